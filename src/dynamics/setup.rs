//! Fits a [`System`] to an experiment: its time step, its integrator, its sizes and its radius of
//! escape. All come from sample orbits.

use std::sync::Arc;

use fastrand::Rng;

use super::dither::dithered;
use super::extent::fit_extent;
use super::orbits::Orbits;
use super::system::{Clock, OVERFLOW, System};
use super::time_step::fit_integrator;
use crate::error::ConfigError;
use crate::eval::Backend;
use crate::formula::Template;
use crate::model::{Experiment, Grid, ParameterPlane, start_at};
use crate::solve::Region;
use crate::system::{BatchFormula, Clocked, Hybrid, Integration, Problem, without_section};

const SEED: u64 = 0x5eed;
/// The starts that are drawn from the window, and from around it.
const WINDOW_SEEDS: usize = 256;
const SURROUNDING_SEEDS: usize = 128;
/// The surroundings reach from 2⁻² to 2² times a variable's typical size.
const SURROUNDING_OCTAVES: f64 = 2.0;
/// A usual Lyapunov exponent, for an iteration or a return.
const USUAL_EXPONENT: f64 = 0.2;

pub struct Setup {
    pub system: System,
    /// From a place of the grid to what its run starts from: the state, and in a parameter plane
    /// the place itself.
    pub start: BatchFormula,
    pub integration: Option<Integration>,
    /// The states of starts in the window.
    pub seeds: Vec<Vec<f64>>,
    /// States that are the same for any window of an ordinary size.
    pub surroundings: Vec<Vec<f64>>,
}

impl Setup {
    pub fn new(
        experiment: &Experiment,
        region: &Region,
        backend: Backend,
    ) -> Result<Self, ConfigError> {
        let plane = experiment.plane.as_ref();
        let in_units = |problem: &Problem| problem.with_period(1).rescaled(&region.units);
        let stated = in_units(plane.map_or(&experiment.problem, |plane| &plane.problem));
        // Only the returns to a plane can tell the periods in a parameter plane.
        let keeps_section = plane.is_some()
            && stated.exits.names.is_empty()
            && !experiment.measures_means()
            && stated
                .flow()
                .is_some_and(|flow| flow.plane.is_some() && flow.integral.is_none());
        let followed = |problem: &Problem| {
            let unknown = || {
                ConfigError::new("the forcing of a parameter plane needs a period")
                    .help("add it, such as `section: {time: 2*pi}`")
            };
            let mut clocked = problem.with_clocks().ok_or_else(unknown)?;
            if clocked
                .problem
                .flow()
                .is_some_and(|flow| !flow.is_forced && !keeps_section)
            {
                clocked.problem = without_section(&clocked.problem);
            }
            Ok::<_, ConfigError>(clocked)
        };
        let Clocked {
            problem,
            relaxation,
        } = followed(&stated)?;
        let clock = match problem.flow() {
            None => Clock::Iteration,
            Some(flow) if flow.is_forced || keeps_section => Clock::Return,
            Some(_) => Clock::Interval,
        };
        let mut units = region.units.clone();
        for _ in units.variables.len()..problem.dimension {
            units.variables.push(1.0);
            units.sizes.push(relaxation.map_or(1.0, |rate| 8.0 / rate));
        }
        let size = |k: usize| {
            problem
                .angles
                .get(k)
                .map_or(units.sizes[k] / units.variables[k], |angle| {
                    0.5 * angle.period
                })
        };
        let walls = problem
            .flow()
            .filter(|flow| !flow.events.is_empty() && plane.is_none())
            .and_then(|flow| Hybrid::of(flow)?.walls());
        let mut system = System {
            sizes: (0..problem.dimension).map(size).collect(),
            units,
            relaxation,
            walls: walls.map(|walls| {
                Arc::new(BatchFormula::new(problem.dimension, backend, |state| {
                    walls.apply(state)
                }))
            }),
            signs: vec![0.0; problem.dimension],
            underflows: false,
            extinct: Vec::new(),
            ranges: Vec::new(),
            escape_radius: OVERFLOW,
            exponent_scale: USUAL_EXPONENT,
            is_costly: clock == Clock::Return,
            is_draft: false,
            problem,
            stated,
            clock,
            backend,
        };
        let start = start_formula(experiment, &system)?;
        let rng = &mut Rng::with_seed(SEED);
        let seeds = finite(start.apply_to_each(&places(experiment.fitted_grid(), rng)));
        let mut surroundings = match plane {
            Some(_) => Vec::new(),
            None => finite(start.apply_to_each(&around(region, &mut Rng::with_seed(SEED)))),
        };
        // What lies beyond a wall has no bearing on the window.
        surroundings.retain(|state| {
            seeds
                .first()
                .is_none_or(|seed| system.beside(seed, state.clone()) == *state)
        });
        let integration = fit_integrator(
            &mut system,
            followed(&in_units(&experiment.problem))?.problem,
            &seeds,
            experiment,
            region,
        );
        let orbits = Orbits::new(&system.clone().escaping_at(OVERFLOW));
        let system = dithered(fit_extent(system, &orbits, &seeds, rng), &orbits, &seeds);
        Ok(Self {
            system,
            start,
            integration,
            seeds,
            surroundings,
        })
    }
}

fn finite(mut states: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    states.retain(|state| state.iter().all(|x| x.is_finite()));
    states
}

fn start_formula(experiment: &Experiment, system: &System) -> Result<BatchFormula, ConfigError> {
    let n = experiment.problem.dimension;
    let Some(plane) = &experiment.plane else {
        return Ok(BatchFormula::new(n, system.backend, |point| {
            system.state_of(point)
        }));
    };
    let start = start_of_plane(experiment, plane)?;
    Ok(BatchFormula::new(2, system.backend, |place| {
        system
            .state_of(start_at(start, place, n))
            .iter()
            .chain(place.iter())
            .collect()
    }))
}

/// They are random, so that none lies on a line of symmetry.
fn places(grid: &Grid, rng: &mut Rng) -> Vec<Vec<f64>> {
    let mut within = |[low, high]: [f64; 2]| low + rng.f64() * (high - low);
    (0..WINDOW_SEEDS)
        .map(|_| grid.point(within(grid.x), within(grid.y)))
        .collect()
}

fn around(region: &Region, rng: &mut Rng) -> Vec<Vec<f64>> {
    let point = |_| {
        let reach = (SURROUNDING_OCTAVES * (2.0 * rng.f64() - 1.0)).exp2();
        region
            .typical
            .iter()
            .map(|size| size * reach * (2.0 * rng.f64() - 1.0))
            .collect()
    };
    (0..SURROUNDING_SEEDS).map(point).collect()
}

/// Where the orbit of each pixel starts: at the config's `start`, or else at the map's critical point.
pub fn start_of_plane<'a>(
    experiment: &Experiment,
    plane: &'a ParameterPlane,
) -> Result<&'a Template, ConfigError> {
    plane.start.as_ref().or(plane.critical_point.as_ref()).ok_or_else(|| {
let message = "the plane needs a `start`, since the map has no single critical point that is known";
experiment.source().error(plane.span.clone(), message).help("it is a formula, as in `start: 0` or `start: -c/3`") })
}
