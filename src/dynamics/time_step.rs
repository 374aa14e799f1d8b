//! How a flow is stepped: the time of a step, and the settings of its integrator.

use super::extent::TRIAL_STEPS;
use super::orbits::{Orbits, Path};
use super::sampling::median;
use super::system::{OVERFLOW, System};
use crate::eval::{Backend, GROUP};
use crate::formula::{Graph, Vector};
use crate::model::Experiment;
use crate::solve::Region;
use crate::system::{
    ErrorControl, Evaluator, Flow, Integration, Linearization, MANY_VARIABLES, Problem, Stepping,
    eigenvalues, equilibria, scale, spectral_radius, thinned, without_section,
};

/// A flow without forcing is sampled about this often in the time of its fastest local motion.
const SAMPLES_PER_TIME_SCALE: f64 = 0.5;
/// An orbit creeps if it moves by fewer sizes than this in a step, and keeps this share of its pace through half a
/// trial. The step then gets eight times as long. A rough integration shows it.
const CREEPING: f64 = 2e-3;
const STEADY: f64 = 0.9;
/// So many steps must last for the slowest time scale, so that the usual budget lasts for twenty of them.
const STEPS_PER_SLOW_SCALE: f64 = 256.0;
/// An eigenvalue below this share of the largest is a zero, as of a symmetry.
const ZERO_EIGENVALUE: f64 = 1e-11;
/// The step grows by at most these factors: if each costs more for it, and if the flow is stiff.
const MOST_LENGTHENING: [f64; 2] = [512.0, 1e12];
const ROUGH_STEP_TOLERANCE: f64 = 1e-8;
/// An interval is costly if its steps times the square of the variables exceed this.
const COSTLY: f64 = 64.0;
/// In many variables, the eigenvalues are found at only so many states.
const FEW_STATES: usize = 16;
/// One interval may be a single step of the integrator, whose error no tolerance would change.
const CALIBRATED_INTERVALS: f64 = 4.0;
/// An attractor may lie where orbits move faster than at any sample start.
const STEP_ALLOWANCE: u32 = 4;
const LEAST_STEP_LIMIT: u32 = 512;
/// A flow without forcing takes about so many intervals to come round.
const INTERVALS_PER_RETURN: f64 = 8.0;

/// `nominal` is the system at the config's own parameters.
pub fn fit_integrator(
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
    let (time, stepping) = if flow.has_section {
        (flow.time, None)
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
    let mut fitted = nominal.with_flow(|flow| {
        (flow.time, flow.max_step) = (span, flow.max_step.min(span));
        if let Some(stepping) = stepping {
            (flow.stepping, flow.is_stepping_given) = (stepping, true);
        }
    });
    // The error must not move the boundaries by a pixel.
    let pixel = experiment.fitted_grid().step() / region.units.variables[0];
    let resolution = if experiment.plane.is_some() {
        region.resolution()
    } else {
        region.resolution().min(pixel)
    };
    let mut integration = fitted.calibrate(&states, resolution, system.backend)?;
    let fitted = fitted.flow()?;
    if !is_limit_given {
        integration.max_steps =
            (STEP_ALLOWANCE * integration.max_steps).max(least_step_limit(fitted.stepping));
    }
    let has_a_population = has_a_population(flow, &states);
    system.problem = system.problem.with_flow(|flow| {
        flow.integrate_like(fitted);
        (flow.time, flow.max_steps) = (time, Some(integration.max_steps));
        if has_a_population {
            flow.control = ErrorControl::EachVariable;
        }
    });
    if !system.is_costly && (nominal.dimension > 3 || stepping.is_some() || fitted.may_jump()) {
        // The derivatives grow as the square of the variables, and surfaces add to each step.
        let steps = Flow {
            time,
            ..fitted.clone()
        }
        .mean_steps(&states, system.backend);
        system.is_costly =
            steps * nominal.dimension.pow(2) as f64 * if fitted.may_jump() { 4.0 } else { 1.0 }
                > COSTLY;
    }
    Some(integration)
}

/// A stiff flow's orbit may creep for a long time, and then leap within one interval.
fn least_step_limit(stepping: Stepping) -> u32 {
    LEAST_STEP_LIMIT * if stepping == Stepping::Stiff { 16 } else { 1 }
}

/// Whether the rates of some variables vanish with them, as those of the exposed and the infected do.
/// They can then fall to 1e-16 and recover, long after the steps on which the integrator was tried.
/// Several count only if each is positive in all the `starts`.
fn has_a_population(flow: &Flow, starts: &[Vec<f64>]) -> bool {
    let (graph, n) = (Graph::default(), flow.field.outputs.len());
    let inputs = Vector::inputs(&graph, 0..n + 1);
    let some_stay_at_zero = |mut variables: Vec<usize>| loop {
        let without = variables
            .iter()
            .fold(inputs, |state, &k| state.with(k, graph.constant(0.0)));
        let (rates, before) = (flow.field.apply(without), variables.len());
        variables.retain(|&k| rates.get(k).is_zero());
        if variables.len() == before {
            return before > 0;
        }
    };
    let is_positive = |&k: &usize| {
        starts
            .iter()
            .all(|start| start.get(k).is_some_and(|&x| x > 0.0))
    };
    (0..n).any(|k| some_stay_at_zero(vec![k]))
        || some_stay_at_zero((0..n).filter(is_positive).collect())
}

fn affordable<T: Clone>(states: &[T], problem: &Problem) -> Vec<T> {
    thinned(
        states,
        if problem.dimension > MANY_VARIABLES {
            FEW_STATES
        } else {
            states.len().max(1)
        },
    )
}

/// A power of two, from the median over `states` of the largest eigenvalue of the field's Jacobian.
fn time_step(problem: &Problem, states: &[Vec<f64>], backend: Backend) -> f64 {
    let states = &affordable(states, problem);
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

/// In a slow–fast flow the fastest motion has soon died out, or is not all that matters. The step grows until orbits
/// get somewhere in it, and until the slowest motion is within the budget. The method is chosen along the way.
fn lengthened(
    first: f64,
    system: &System,
    nominal: &Problem,
    states: &[Vec<f64>],
) -> (f64, Option<Stepping>) {
    let (mut time, mut states) = (first, states[..states.len().min(GROUP)].to_vec());
    let mut stepping = nominal
        .flow()
        .map_or(Stepping::Taylor, |flow| flow.stepping);
    let slopes = Evaluator::new(&equilibria(nominal), system.backend);
    loop {
        let problem = nominal.with_flow(|flow| {
            (flow.time, flow.step_tolerance) = (time, ROUGH_STEP_TOLERANCE);
            if time > first && stepping == Stepping::Taylor {
                stepping = flow.best_stepping(&states, system.backend);
            }
            (flow.stepping, flow.max_steps) = (stepping, Some(least_step_limit(stepping)));
        });
        let orbits = Orbits::new(
            &System {
                problem,
                ..system.clone()
            }
            .escaping_at(OVERFLOW),
        );
        let (all, mut paths) = (states.len(), orbits.record(&states, TRIAL_STEPS));
        paths.retain(|path| path.ending.is_none());
        states = paths.iter().map(|path| path.last().to_vec()).collect();
        let pace =
            |path: &Path, back: usize| system.distance(path.recent(back), path.recent(back + 1));
        // An orbit that is coming to rest needs no more time.
        paths.retain(|path| {
            pace(path, 0) > 0.25 * pace(path, TRIAL_STEPS / 2)
                && pace(path, 0) > f64::EPSILON.sqrt()
                || pace(path, 0) > CREEPING
        });
        let creeping = paths
            .iter()
            .filter(|path| {
                pace(path, 0) < CREEPING && pace(path, 0) > STEADY * pace(path, TRIAL_STEPS / 2)
            })
            .count();
        let places: Vec<_> = paths
            .iter()
            .flat_map(|path| path.points().skip(TRIAL_STEPS / 2).step_by(TRIAL_STEPS / 8))
            .collect();
        let factor = if 2 * creeping > all {
            8.0
        } else if 2 * paths.len() > all {
            let slowest = median(
                slopes
                    .at_each(&affordable(&places, nominal))
                    .iter()
                    .filter_map(slowest_rate)
                    .collect(),
            );
            slowest.map_or(1.0, |rate| {
                (-(STEPS_PER_SLOW_SCALE * rate * time).log2())
                    .round()
                    .exp2()
                    .min(8.0)
            })
        } else {
            1.0
        };
        if factor <= 1.0
            || factor * time > first * MOST_LENGTHENING[usize::from(stepping == Stepping::Stiff)]
        {
            // If nothing was slow, it is left to the calibration to find the flow stiff.
            return (time, (time > first).then_some(stepping));
        }
        time *= factor;
    }
}

fn slowest_rate(at: &Linearization) -> Option<f64> {
    let rates: Vec<_> = eigenvalues(&at.jacobian)?
        .iter()
        .map(|[re, im]| re.hypot(*im))
        .collect();
    let fastest = rates.iter().copied().fold(0.0, f64::max);
    rates
        .into_iter()
        .filter(|&rate| rate > ZERO_EIGENVALUE * fastest)
        .reduce(f64::min)
}
