//! The Poincaré sections of a flow without forcing.

use super::cycle::CycleFinder;
use crate::dynamics::{Path, System};
use crate::formula::{Template, Vector};
use crate::system::{Plane, Problem};

/// An orbit that has not returned after so many of the system's steps has no image.
const LONGEST_RETURN: f64 = 16_384.0;

/// In each of those steps, an idle variable shrinks by this share.
const IDLE_DECAY: f64 = 0.0625;

/// A step that is this many times as long as the one before holds a reset.
const LONGEST_SMOOTH: f64 = 4.0;

/// A plane on which one variable is constant. A point on it leaves that variable out.
pub struct Section {
    pub problem: Problem,
    pub finder: CycleFinder,
    pub variable: usize,
    pub at: f64,
    /// Whether it is the config's.
    pub is_stated: bool,
    /// Those of the flow.
    variables: usize,
}

impl Section {
    /// The config's section if these orbits cross it, with a crossing.
    pub fn stated(system: &System, paths: &[Path]) -> Option<(Self, Vec<f64>)> {
        let flow = system.stated.flow()?;
        let (plane, variable) = (flow.plane.as_ref()?, system.dimension() - 1);
        let point = crossing(system, paths, variable, plane)?;
        Some((
            Self::new(
                system,
                variable,
                plane.clone(),
                Some(flow.exact_section.clone()),
            ),
            point,
        ))
    }

    /// A section through the middle of the variable that changes most, with a crossing.
    pub fn across(system: &System, paths: &[Path]) -> Option<(Self, Vec<f64>)> {
        let range = |k: usize| {
            let values = || {
                paths
                    .iter()
                    .flat_map(Path::points)
                    .map(move |state| state[k])
            };
            (
                k,
                values().fold(f64::MAX, f64::min),
                values().fold(f64::MIN, f64::max),
            )
        };
        let breadth = |&(k, low, high): &(usize, f64, f64)| (high - low) / system.sizes[k];
        // A variable that only resets change crosses nothing.
        let moves = |&(k, ..): &(usize, f64, f64)| smooth_steps(system, paths, k).next().is_some();
        let (variable, low, high) = (0..system.dimension())
            .map(range)
            .filter(moves)
            .max_by(|a, b| breadth(a).total_cmp(&breadth(b)))?;
        // A round number reads better. An angle that swings across the end of its range may miss
        // the middle.
        let grain = ((high - low) / 8.0).log2().floor().exp2();
        // The surfaces of switches and events have round numbers too, and a section must keep clear of them.
        let flow = system.problem.flow()?;
        let shift = if flow.switches().is_some() {
            0.3125
        } else {
            0.0
        };
        let levels = [0.5, 0.9, 0.1]
            .map(|share| (((low + share * (high - low)) / grain).round() + shift) * grain);
        let planes = levels
            .into_iter()
            .flat_map(|at| [1.0, -1.0].map(|direction| (at, direction)));
        planes.into_iter().find_map(|(at, direction)| {
            let plane = Plane {
                at,
                direction,
                angle: system.problem.angles.get(variable).cloned(),
            };
            let mut point = crossing(system, paths, variable, &plane)?;
            point.resize(point.len().max(1), 0.0);
            let section = Self::new(system, variable, plane, None);
            // What looks like a crossing may be a reset.
            (flow.events.is_empty() || section.finder.orbit(&point, 1).is_some())
                .then_some((section, point))
        })
    }

    fn new(system: &System, variable: usize, plane: Plane, exact: Option<Template>) -> Self {
        let (n, at, is_stated) = (system.dimension(), plane.at, exact.is_some());
        // The integrator takes the section's variable last. If that is the only one, an idle one comes first.
        let order: Vec<_> = (0..n.max(2))
            .filter(|&k| k != variable)
            .chain([variable])
            .collect();
        let on_it = &order[..order.len() - 1];
        let place = |k: usize| {
            order
                .iter()
                .position(|&own| own == k)
                .filter(|_| k < n)
                .unwrap_or(order.len())
        };
        let problem = Problem {
            dimension: on_it.len(),
            angles: on_it
                .iter()
                .map(|&k| system.problem.angles.get(k).cloned())
                .collect(),
            ..system.problem.with_flow(|flow| {
                let (places, decay) = (
                    (0..=n).map(place).collect::<Vec<_>>(),
                    IDLE_DECAY / flow.time,
                );
                flow.embed(order.len(), &places, |point, rates| {
                    order
                        .iter()
                        .map(|&k| {
                            if k < n {
                                rates.get(k)
                            } else {
                                -decay * point.get(0)
                            }
                        })
                        .collect()
                });
                flow.exact_section = exact
                    .unwrap_or_else(|| Template::build(1, |x| Vector::constant(x.graph, &[at])));
                (flow.plane, flow.max_steps) = (Some(plane), None);
                flow.time *= LONGEST_RETURN;
            })
        };
        let sizes = on_it
            .iter()
            .map(|&k| system.sizes.get(k).copied().unwrap_or(1.0))
            .collect();
        Self {
            finder: CycleFinder::new(&problem, sizes, system.backend),
            problem,
            variable,
            at,
            is_stated,
            variables: n,
        }
    }

    /// A point on it with all its variables. `at` stands for the section's.
    pub fn completed<T: Clone>(&self, point: &[T], at: T) -> Vec<T> {
        [
            &point[..self.variable],
            &[at],
            &point[self.variable..self.variables - 1],
        ]
        .concat()
    }
}

/// The steps in which a variable moves, from the last. A reset shows by being far longer than the step before.
fn smooth_steps<'a>(
    system: &'a System,
    paths: &'a [Path],
    variable: usize,
) -> impl Iterator<Item = (&'a [f64], &'a [f64])> {
    let has_events = system
        .problem
        .flow()
        .is_some_and(|flow| !flow.events.is_empty());
    let rise = move |(before, after): (&[f64], &[f64])| {
        system
            .problem
            .angles
            .difference(variable, after[variable], before[variable])
    };
    let steps = |path: &'a Path| path.points().zip(path.points().skip(1)).rev();
    let pairs = paths
        .iter()
        .flat_map(move |path| steps(path).zip(steps(path).skip(1)));
    let is_smooth = move |&(step, earlier): &_| {
        rise(step) != 0.0
            && (!has_events || (0.0..LONGEST_SMOOTH).contains(&(rise(step) / rise(earlier))))
    };
    pairs.filter(is_smooth).map(|(step, _)| step)
}

/// Roughly where the orbits last cross a plane.
fn crossing(system: &System, paths: &[Path], variable: usize, plane: &Plane) -> Option<Vec<f64>> {
    let angles = &system.problem.angles;
    smooth_steps(system, paths, variable).find_map(|(before, after)| {
        let below = plane.direction * angles.difference(variable, plane.at, before[variable]);
        let rise = plane.direction * angles.difference(variable, after[variable], before[variable]);
        let between =
            |k: usize| before[k] + below / rise * angles.difference(k, after[k], before[k]);
        (0.0 < below && below <= rise).then(|| {
            (0..before.len())
                .filter(|&k| k != variable)
                .map(between)
                .collect()
        })
    })
}
