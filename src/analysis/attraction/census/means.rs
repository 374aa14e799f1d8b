//! The means of the observables on an attractor.

use super::limit::{Limit, Shape};
use crate::dynamics::{Means, System, mean};
use crate::report::{Attractor, AttractorKind};
use crate::system::{Measure, thinned};

/// A set that is not periodic is averaged along so many orbits, for so many steps.
const ORBITS: usize = 32;
const STEPS: usize = 4096;

/// A cycle is followed for one period by two routes, whose difference is the error. On any other set that is the
/// scatter among orbits.
pub fn observe(attractor: &mut Attractor, limit: &Limit, system: &System) {
    let observables = &system.problem.observables.all;
    // Along a heteroclinic cycle a mean has no limit, and on a set of equilibria it has many.
    if observables.is_empty()
        || !limit.kind().is_bounded()
        || matches!(
            limit.kind(),
            AttractorKind::Heteroclinic | AttractorKind::Equilibria
        )
    {
        return;
    }
    let starts: Vec<_> = thinned(&limit.states(), ORBITS)
        .into_iter()
        .map(<[f64]>::to_vec)
        .collect();
    let by_two_routes = |system: &System, start: &Vec<f64>, steps: usize| {
        let route = |system: &System| {
            Means::new(system)
                .over(std::slice::from_ref(start), steps)
                .pop()?
                .ok()
        };
        (
            route(system)
                .into_iter()
                .chain(route(&system.careful()))
                .collect(),
            Some(steps as f64 * system.step_time() * system.time_unit()),
        )
    };
    let (measured, period): (Vec<Vec<f64>>, _) = match &limit.shape {
        Shape::Points(cycle, _) => by_two_routes(system, &starts[0], cycle.points.len()),
        Shape::Spread(spread) if spread.cycle.is_some() => {
            let time = spread.cycle.as_ref().map_or(0.0, |(_, cycle)| cycle.time);
            let problem = system
                .problem
                .with_flow(|flow| (flow.time, flow.max_steps) = (time, None));
            // The first state is on the section, where a condition may be just becoming true.
            by_two_routes(
                &System {
                    problem,
                    ..system.clone()
                },
                &starts[starts.len() / 3],
                1,
            )
        }
        _ => (
            Means::new(system)
                .over(&starts, STEPS)
                .into_iter()
                .flatten()
                .collect(),
            None,
        ),
    };
    for (k, observable) in observables
        .iter()
        .enumerate()
        .filter(|_| measured.len() > 1)
    {
        let values = || measured.iter().map(|means| means[k]);
        let (value, error) = match period {
            Some(_) => (measured[1][k], (measured[1][k] - measured[0][k]).abs()),
            None => {
                let value = mean(values());
                (
                    value,
                    (mean(values().map(|own| (own - value).powi(2))) / (measured.len() - 1) as f64)
                        .sqrt(),
                )
            }
        };
        let (value, error) = match (observable.measure, period) {
            (Measure::Count, Some(period)) => ((value * period).round(), (error * period).round()),
            (Measure::Count, None) => continue,
            _ => (value, error),
        };
        attractor.set_mean(&observable.name, value, error);
    }
}
