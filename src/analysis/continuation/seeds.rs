//! The orbits from which branches are followed.

use crate::report::{Attractor, AttractorKind, Period};
use crate::solve::Solution;
use crate::supervision::must_stop;
use crate::system::{BatchFormula, Family, Found, Law, Shape};

/// A render's orbit of a longer period is no seed.
const LONGEST_PERIOD: usize = 32;
/// A map is scanned at so many values of the parameter, from so many starts at each, for so many steps, and for periods
/// up to the last.
const SCANNED_VALUES: usize = 256;
const SCANNED_STARTS: usize = 4;
const SCANNED_STEPS: usize = 400;
const SCANNED_PERIOD: usize = 8;
/// A scanned orbit has closed within this many sizes.
const CLOSED: f64 = 1e-6;

/// `points` are in the user's units. If they lie on a plane section, they lack the variable that is at its `level`.
fn seed(
    family: &Family,
    points: &[Vec<f64>],
    time: Option<f64>,
    level: Option<f64>,
    parameters: &[f64],
) -> Option<Found> {
    let whole = |point: &Vec<f64>| {
        let level = level.filter(|_| point.len() < family.dimension);
        Some(
            family
                .units
                .scale_point(&point.iter().copied().chain(level).collect::<Vec<_>>()),
        )
        .filter(|own| own.len() == family.dimension)
    };
    let points: Vec<_> = points.iter().map(whole).collect::<Option<_>>()?;
    match (family.law, time) {
        (Law::Map | Law::Forced, _) if points.len() <= LONGEST_PERIOD => {
            family.orbit_near(Shape::Periodic(points.len()), &points, 0.0, parameters)
        }
        (Law::Map | Law::Forced, _) => None,
        (_, Some(time)) => family.orbit_near(
            Shape::Cycle,
            points.get(..1)?,
            time / family.units.time,
            parameters,
        ),
        (_, None) => family.orbit_near(Shape::Rest, points.get(..1)?, 0.0, parameters),
    }
}

pub fn attractor_seed(
    family: &Family,
    attractor: &Attractor,
    level: Option<f64>,
    parameters: &[f64],
) -> Option<Found> {
    let time = if let Some(Period::Time(time)) = attractor.period {
        Some(time)
    } else {
        attractor.time
    };
    let is_periodic = attractor.kind == AttractorKind::Point
        || attractor.kind == AttractorKind::Cycle && attractor.period.is_some();
    is_periodic.then(|| seed(family, &attractor.points, time, level, parameters))?
}

pub fn solution_seed(
    family: &Family,
    solution: &Solution,
    level: Option<f64>,
    parameters: &[f64],
) -> Option<Found> {
    match &solution.orbit {
        _ if solution.continuum => None,
        Some(orbit) => seed(
            family,
            &orbit.points,
            orbit.return_time.map(|[low, _]| low),
            level,
            parameters,
        ),
        None => seed(
            family,
            std::slice::from_ref(&solution.point),
            None,
            level,
            parameters,
        ),
    }
}

/// The attracting cycles of a map at many values of one parameter. Their windows may be far narrower than a render's
/// frames are apart. `parameters` has the value of any other.
pub fn scanned_seeds(
    family: &Family,
    starts: &[Vec<f64>],
    parameter: usize,
    parameters: &[f64],
) -> Vec<Found> {
    if family.law != Law::Map || starts.is_empty() {
        return Vec::new();
    }
    let (m, n, [low, high]) = (
        family.parameters(),
        family.dimension,
        family.ranges[parameter],
    );
    let step = BatchFormula::new(m + n, family.backend, |all| {
        let image = family
            .rule
            .apply(all.iter().chain([all.graph.constant(0.0)]).collect());
        all.iter()
            .take(m)
            .chain(family.angles.reduced(image).iter())
            .collect()
    });
    let lane = |index: usize| {
        let mut lane = [parameters, &starts[index % starts.len()]].concat();
        lane[parameter] =
            low + (high - low) * ((index / SCANNED_STARTS) as f64 + 0.5) / SCANNED_VALUES as f64;
        lane
    };
    let first: Vec<_> = (0..SCANNED_VALUES * SCANNED_STARTS)
        .flat_map(lane)
        .collect();
    let steps = std::iter::successors(Some(first), |states| {
        (!must_stop()).then(|| step.apply(states, false))
    });
    let tail: Vec<_> = steps.skip(SCANNED_STEPS).take(SCANNED_PERIOD + 1).collect();
    let (mut seeds, mut before) = (Vec::new(), vec![0; SCANNED_STARTS]);
    for index in (0..SCANNED_VALUES * SCANNED_STARTS).filter(|_| tail.len() > SCANNED_PERIOD) {
        let state = |time: usize| &tail[time][index * (m + n)..][..m + n];
        let closes = |&period: &usize| {
            state(period).iter().all(|x| x.is_finite())
                && family.distance(&state(0)[m..], &state(period)[m..]) < CLOSED
        };
        // Its neighbours mostly have the same cycle.
        if let Some(period) = (1..=SCANNED_PERIOD)
            .find(closes)
            .filter(|period| !before.contains(period))
        {
            before[index % SCANNED_STARTS] = period;
            let points: Vec<_> = (0..period).map(|time| state(time)[m..].to_vec()).collect();
            seeds.extend(family.orbit_near(Shape::Periodic(period), &points, 0.0, &state(0)[..m]));
        }
    }
    seeds
}
