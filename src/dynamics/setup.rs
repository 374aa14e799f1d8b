//! Fits a [`System`] to an experiment: its time step, its integrator, its sizes and its radius of
//! escape. All come from sample orbits.

use fastrand::Rng;

use super::linear::{direction, spectral_radius};
use super::orbits::{Orbits, Path};
use super::section::equilibria;
use super::system::{Clock, Ending, System};
use crate::error::ConfigError;
use crate::eval::{Backend, GROUP};
use crate::model::{
    BatchFormula, Evaluator, Experiment, Flow, Grid, Integration, Linearization, Problem, scale,
    start_at,
};
use crate::solve::Region;

const SEED: u64 = 0x5eed;
/// The starts that are drawn from the window, and from around it.
const WINDOW_SEEDS: usize = 256;
const SURROUNDING_SEEDS: usize = 128;
/// The surroundings reach from 2⁻² to 2² times a variable's typical size.
const SURROUNDING_OCTAVES: f64 = 2.0;
/// A flow without forcing is sampled about this often in the time of its fastest local motion.
const SAMPLES_PER_TIME_SCALE: f64 = 0.5;
/// An orbit creeps if it moves by fewer sizes than this in a step. The step then gets eight times as
/// long, at most so many times. A rough integration shows it.
const CREEPING: f64 = 2e-3;
const MOST_LENGTHENINGS: usize = 3;
const ROUGH_STEP_TOLERANCE: f64 = 1e-8;
/// One interval may be a single step of the integrator, whose error no tolerance would change.
const CALIBRATED_INTERVALS: f64 = 4.0;
/// An attractor may lie where orbits move faster than at any sample start.
const STEP_ALLOWANCE: u32 = 4;
const LEAST_STEP_LIMIT: u32 = 512;
/// The steps for which sample orbits are followed to see how far they go.
const TRIAL_STEPS: usize = 128;
const STEPS_TO_AN_EXIT: usize = 2048;
/// The radius of escape is this many times the furthest that any of them goes and stays finite.
const ESCAPE_MARGIN: f64 = 100.0;
/// Where large points may come back, only this is far enough.
const OVERFLOW: f64 = 1e100;
/// Infinity attracts if all but this share of the points at the radius move on outward.
const MOST_RETURNING: f64 = 0.1;
/// A usual Lyapunov exponent, for an iteration or a return. A return takes about so many intervals.
const USUAL_EXPONENT: f64 = 0.2;
const INTERVALS_PER_RETURN: f64 = 8.0;
const ESCAPE_PROBES: usize = 64;
const ESCAPE_PROBE_STEPS: usize = 8;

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
            && stated
                .flow()
                .is_some_and(|flow| flow.plane.is_some() && flow.integral.is_none());
        let clock = match stated.flow() {
            None => Clock::Iteration,
            Some(flow) if flow.is_forced || keeps_section => Clock::Return,
            Some(_) => Clock::Interval,
        };
        let followed = |problem: &Problem| {
            if clock == Clock::Interval {
                without_section(problem)
            } else {
                problem.clone()
            }
        };
        let problem = followed(&stated);
        let size = |k: usize| {
            problem
                .angles
                .get(k)
                .map_or(region.units.sizes[k] / region.units.variables[k], |angle| {
                    0.5 * angle.period
                })
        };
        let mut system = System {
            sizes: (0..problem.dimension).map(size).collect(),
            units: region.units.clone(),
            escape_radius: OVERFLOW,
            exponent_scale: USUAL_EXPONENT,
            problem,
            stated,
            clock,
            backend,
        };
        let start = start_formula(experiment, &system)?;
        let rng = &mut Rng::with_seed(SEED);
        let seeds = finite(start.apply_to_each(&places(&experiment.grid, rng)));
        let surroundings = match plane {
            Some(_) => Vec::new(),
            None => finite(start.apply_to_each(&around(region, &mut Rng::with_seed(SEED)))),
        };
        let integration = fit_integrator(
            &mut system,
            followed(&in_units(&experiment.problem)),
            &seeds,
            experiment,
            region,
        );
        let system = fit_extent(system, &seeds, rng);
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

/// A flow in all its variables, over its section's time.
fn without_section(problem: &Problem) -> Problem {
    let flow = problem.flow().expect("only a flow has a section");
    let dimension = flow.field.outputs.len();
    let last_angle = flow.plane.as_ref().and_then(|plane| plane.angle.as_ref());
    let angle = |k: usize| {
        problem
            .angles
            .get(k)
            .or(last_angle.filter(|_| k + 1 == dimension))
            .cloned()
    };
    Problem {
        dimension,
        angles: (0..dimension).map(angle).collect(),
        ..problem.with_flow(|flow| {
            flow.has_section &= flow.plane.is_none();
            (flow.plane, flow.integral) = (None, None);
        })
    }
}

fn start_formula(experiment: &Experiment, system: &System) -> Result<BatchFormula, ConfigError> {
    let n = experiment.problem.dimension;
    let Some(plane) = &experiment.plane else {
        return Ok(BatchFormula::new(n, system.backend, |point| {
            system.state_of(point)
        }));
    };
    let start = plane.start.as_ref().or(plane.critical_point.as_ref()).ok_or_else(|| {
        let message = "the plane needs a `start`, since the map has no single critical point that is known";
        experiment.source().error(plane.span.clone(), message).help("it is a formula, as in `start: 0` or `start: -c/3`")
    })?;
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

/// `nominal` is the system at the config's own parameters.
fn fit_integrator(
    system: &mut System,
    nominal: Problem,
    seeds: &[Vec<f64>],
    experiment: &Experiment,
    region: &Region,
) -> Option<Integration> {
    let flow = nominal.flow()?;
    let mut states: Vec<_> = seeds
        .iter()
        .map(|seed| seed[..nominal.dimension].to_vec())
        .collect();
    states.extend(states.is_empty().then(|| system.sizes.clone()));
    let completed = |state: &Vec<f64>| {
        state
            .iter()
            .copied()
            .chain(flow.plane.as_ref().map(|plane| plane.at))
            .collect()
    };
    let interval = || {
        time_step(
            &without_section(&nominal),
            &states.iter().map(completed).collect::<Vec<_>>(),
            system.backend,
        )
    };
    let time = if flow.has_section {
        flow.time
    } else {
        lengthened(interval(), system, &nominal, &states)
    };
    let turn = if flow.is_forced {
        time
    } else {
        INTERVALS_PER_RETURN * if flow.has_section { interval() } else { time }
    };
    system.exponent_scale /= turn * system.units.time;
    let is_limit_given = flow.max_steps.is_some();
    let span = if flow.has_section {
        time
    } else {
        CALIBRATED_INTERVALS * time
    };
    let mut fitted =
        nominal.with_flow(|flow| (flow.time, flow.max_step) = (span, flow.max_step.min(span)));
    // The error must not move the boundaries by a pixel.
    let pixel = experiment.grid.step() / region.units.variables[0];
    let resolution = if experiment.plane.is_some() {
        region.resolution()
    } else {
        region.resolution().min(pixel)
    };
    let mut integration = fitted.calibrate(&states, resolution, system.backend)?;
    if !is_limit_given {
        integration.max_steps = (STEP_ALLOWANCE * integration.max_steps).max(LEAST_STEP_LIMIT);
    }
    let &Flow {
        step_tolerance,
        control,
        max_step,
        ..
    } = fitted.flow()?;
    system.problem = system.problem.with_flow(|flow| {
        (flow.time, flow.max_step, flow.max_steps) = (time, max_step, Some(integration.max_steps));
        (flow.step_tolerance, flow.control) = (step_tolerance, control);
    });
    Some(integration)
}

/// A power of two, from the median over `states` of the largest eigenvalue of the field's Jacobian.
fn time_step(problem: &Problem, states: &[Vec<f64>], backend: Backend) -> f64 {
    let at = Evaluator::new(&equilibria(problem), backend).at_each(states);
    let rate = |(at, state): (&Linearization, &Vec<f64>)| {
        // A constant field has no eigenvalue to go by.
        let speed = at.residual.amax() / scale(state);
        Some(spectral_radius(&at.jacobian)?)
            .filter(|&rate| rate > 0.0)
            .or(Some(speed))
            .filter(|rate| rate.is_normal())
    };
    let rates = at.iter().zip(states).filter_map(rate).collect();
    median(rates).map_or(1.0, |rate| {
        (-(SAMPLES_PER_TIME_SCALE * rate).log2()).round().exp2()
    })
}

/// In a stiff flow the fastest motion has soon died out. The step grows until orbits that are not
/// coming to rest get somewhere in it.
fn lengthened(mut time: f64, system: &System, nominal: &Problem, states: &[Vec<f64>]) -> f64 {
    for _ in 0..MOST_LENGTHENINGS {
        let problem = nominal.with_flow(|flow| {
            (flow.time, flow.step_tolerance, flow.max_steps) =
                (time, ROUGH_STEP_TOLERANCE, Some(LEAST_STEP_LIMIT))
        });
        let orbits = Orbits::new(
            &System {
                problem,
                ..system.clone()
            }
            .escaping_at(OVERFLOW),
        );
        let paths = orbits.record(&states[..states.len().min(GROUP)], TRIAL_STEPS);
        let creeps = |path: &&Path| {
            let pace = |back: usize| system.distance(path.recent(back), path.recent(back + 1));
            path.ending.is_none()
                && pace(0) < CREEPING
                && pace(0) > 0.25 * pace(TRIAL_STEPS / 2)
                && pace(0) > f64::EPSILON.sqrt()
        };
        if 2 * paths.iter().filter(creeps).count() <= paths.len() {
            break;
        }
        time *= 8.0;
    }
    time
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

/// Widens the sizes to where orbits go, since the window may be only a zoom, and sets the radius of
/// escape.
fn fit_extent(mut system: System, seeds: &[Vec<f64>], rng: &mut Rng) -> System {
    let orbits = Orbits::new(&system.clone().escaping_at(OVERFLOW));
    let mut paths = orbits.record(seeds, TRIAL_STEPS);
    paths.retain(|path| path.ending.is_none());
    for k in (0..system.dimension()).filter(|&k| system.problem.angles.get(k).is_none()) {
        let extent = |path: &Path| {
            path.points()
                .skip(TRIAL_STEPS / 2)
                .fold(0.0, |most, state| state[k].abs().max(most))
        };
        system.sizes[k] =
            system.sizes[k].max(median(paths.iter().map(extent).collect()).unwrap_or(0.0));
    }
    if system.problem.holomorphic {
        system.sizes = vec![system.sizes[0].max(system.sizes[1]); 2];
    }
    let states = paths.iter().flat_map(Path::points);
    let furthest = states
        .map(|state| system.remoteness(state))
        .fold(furthest_exit(&system, &orbits, seeds), f64::max)
        .sqrt();
    let radius = (ESCAPE_MARGIN * furthest).min(OVERFLOW);
    // A flow cannot jump there from beside a pole.
    let is_final =
        system.clock != Clock::Iteration || keeps_growing(&system, &orbits, radius, seeds, rng);
    system.escaping_at(if is_final { radius } else { OVERFLOW })
}

/// The greatest remoteness on the way to an exit, or 1. No escape must come before that.
fn furthest_exit(system: &System, orbits: &Orbits, seeds: &[Vec<f64>]) -> f64 {
    if system.problem.exits.names.is_empty() {
        return 1.0;
    }
    let look = |furthest: &mut f64, state: &[f64]| {
        *furthest = furthest.max(system.remoteness(state));
        true
    };
    let watched = orbits.watch(seeds, [STEPS_TO_AN_EXIT, 1], look).into_iter();
    watched
        .filter(|(reached, _)| matches!(reached, Err(Ending::Exit(_))))
        .fold(1.0, |all, (_, own)| all.max(own))
}

/// Whether orbits from this radius move on outward.
fn keeps_growing(
    system: &System,
    orbits: &Orbits,
    radius: f64,
    seeds: &[Vec<f64>],
    rng: &mut Rng,
) -> bool {
    let probe = |seed: &Vec<f64>| {
        let mut state = seed.clone();
        for (k, part) in direction(system.dimension(), rng).into_iter().enumerate() {
            state[k] = part * radius * system.sizes[k];
        }
        state
    };
    let probes: Vec<_> = seeds.iter().take(ESCAPE_PROBES).map(probe).collect();
    let returns = |(path, probe): &(Path, &Vec<f64>)| {
        let start = system.remoteness(probe);
        path.ending.is_none() && system.remoteness(path.last()) <= start
            || path
                .points()
                .any(|state| system.remoteness(state) < start / ESCAPE_MARGIN)
                && path.ending != Some(Ending::Escape)
    };
    let returning = orbits
        .record(&probes, ESCAPE_PROBE_STEPS)
        .into_iter()
        .zip(&probes)
        .filter(returns)
        .count();
    returning as f64 <= MOST_RETURNING * probes.len() as f64
}
