//! The rotation number: the mean advance of an angle along an orbit.
//!
//! The mean is weighted by a bump that vanishes at both ends of the run (Das, Saiki, Sander and Yorke 2017).
//! A plain mean of n steps has an error of 1/n. This one forgets a transient, and on a cycle or a torus it
//! converges as a high power of 1/n.

use std::f64::consts::TAU;

use super::classes::LOCKED;
use super::growth::oblique;
use super::meter::{Quantity, Reading};
use crate::basin::End;
use crate::dynamics::{Clock, OVERFLOW, System};
use crate::error::ConfigError;
use crate::formula::{Expr, Graph, Vector};
use crate::method::Run;
use crate::model::{Experiment, Grid, Turning};
use crate::system::{Advance, Angle, Angles, BatchFormula, Problem};
use crate::text::place;

/// A mean is given as a fraction if it is within this many turns a step, or within so many times its own
/// error. In that case it must also have slipped by less than this part of a turn in the whole run.
const STILL: f64 = 1e-9;
const ERRORS: f64 = 10.0;
const MOST_SLIP: f64 = 0.02;
/// An orbit is locked if its number is a fraction with no larger denominator, to this relative error.
pub const LARGEST_DENOMINATOR: u32 = 16;
const FRACTION_ERROR: f64 = 2.0 * f32::EPSILON as f64;
/// It keeps the turning speed finite at the centre itself.
const LEAST_SQUARE: f64 = 1e-300;

#[derive(Clone, Copy)]
pub struct Rotation {
    turning: Turning,
    budget: u32,
}

/// What the config asks for, or else the first angle, the only variable, or the turns around the origin.
fn chosen_turning(experiment: &Experiment, system: &System) -> Turning {
    let only = (system.dimension() == 1).then_some(0);
    let variable = system.problem.angles.iter().map(|(k, _)| k).next().or(only);
    experiment
        .turning
        .or(variable.map(Turning::Variable))
        .unwrap_or(Turning::Around([0.0; 2]))
}

/// A rotation number, with the system whose orbits it is measured along.
pub struct Winding {
    pub rotation: Rotation,
    pub system: System,
    pub start: BatchFormula,
    /// What is counted, in words.
    pub subject: String,
}

impl Winding {
    pub fn new(
        experiment: &Experiment,
        mut system: System,
        start: &BatchFormula,
    ) -> Result<Self, ConfigError> {
        let names: Vec<_> = experiment
            .variables
            .iter()
            .chain(&experiment.hidden_variables)
            .collect();
        let (mut turning, n) = (chosen_turning(experiment, &system), system.dimension());
        let subject =
            match turning {
                Turning::Variable(k) if k < n && system.problem.angles.get(k).is_some() => {
                    format!("the turns of {}", names[k])
                }
                Turning::Variable(k) if k < n => {
                    // The variable that advances does not escape.
                    system = system.escaping_at(OVERFLOW);
                    format!("the advance of {}", names[k])
                }
                Turning::Around(centre) if n > 1 => format!(
                    "the turns of ({}, {}) around {}",
                    names[0],
                    names[1],
                    place(&centre)
                ),
                _ => return Err(ConfigError::new(
                    "in a parameter plane, `rotation` sees only the variables within the section",
                )
                .help("remove the `section`")),
            };
        if let Turning::Variable(k) = turning {
            system.problem.angles = without_shearing_angles(&system.problem, k, &experiment.grid);
        }
        let mut start = start.then(|start| start);
        if let Turning::Around(centre) = &mut turning {
            *centre = [0, 1].map(|k| centre[k] / system.units.variables[k]);
        }
        // A flow may turn many times in a step, so its phase is integrated as one more variable.
        if let Turning::Around(centre) = turning
            && system.interval().is_some()
        {
            start = start.then(|start| {
                start
                    .iter()
                    .take(n)
                    .chain([start.graph.constant(0.0)])
                    .chain(start.iter().skip(n))
                    .collect()
            });
            (system, turning) = (with_phase(system, centre), Turning::Variable(n));
        }
        Ok(Self {
            rotation: Rotation {
                turning,
                budget: experiment.stop.most_steps(),
            },
            system,
            start,
            subject,
        })
    }
}

/// The angles of a map, less those whose whole turns add to the advance of the variable `k`, as the
/// momentum's do in the standard map. Wrapping one would give an orbit across its seam a wrong mean.
fn without_shearing_angles(problem: &Problem, k: usize, grid: &Grid) -> Angles {
    let (graph, n) = (Graph::default(), problem.dimension);
    graph.bind_coordinates([grid.x, grid.y].map(|[low, high]| graph.constant(0.5 * (low + high))));
    let point = Vector::constant(&graph, oblique(n, 0).as_slice());
    let shears = |j: usize, angle: &Angle| {
        let map = problem.map().filter(|_| j != k)?;
        let change = map.apply(point.with(j, point.get(j) + angle.period)) - map.apply(point);
        let [of_k, own] = [k, j].map(|i| change.get(i).approximate());
        let turn = problem.angles.get(k).map_or(1.0, |angle| angle.period);
        Some(of_k?.abs() > 0.5 * turn && angle.turns(own?) == 1.0)
    };
    (0..n)
        .map(|j| {
            problem
                .angles
                .get(j)
                .filter(|angle| shears(j, angle) != Some(true))
                .cloned()
        })
        .collect()
}

/// The same flow with one more variable: the angle of the first two around the centre, in turns.
fn with_phase(mut system: System, centre: [f64; 2]) -> System {
    let (n, graph) = (system.dimension(), Graph::default());
    system.problem = system.problem.with_flow(|flow| {
        let places: Vec<_> = (0..n).chain([n + 1]).collect();
        flow.embed(n + 1, &places, |inputs, rates| {
            let [x, y] = [0, 1].map(|k| inputs.get(k) - centre[k]);
            let speed =
                (x * rates.get(1) - y * rates.get(0)) / (x.square() + y.square() + LEAST_SQUARE);
            rates.iter().chain([speed * (1.0 / TAU)]).collect()
        });
        // Near the centre the phase needs shorter steps.
        flow.max_steps = flow.max_steps.map(|steps| steps.saturating_mul(4));
    });
    let angles = (0..n).map(|k| system.problem.angles.get(k).cloned());
    system.problem.angles = angles
        .chain([Angle::new(graph.constant(0.0), graph.constant(1.0))])
        .collect();
    system.problem.dimension += 1;
    system.sizes.push(0.5);
    system.units.variables.push(1.0);
    let radius = system.escape_radius;
    system.escaping_at(radius)
}

impl Rotation {
    /// What one step adds: in turns, or in the user's units if the variable is no angle.
    pub fn advance<'g>(self, system: &System, before: Vector<'g>, step: &Advance<'g>) -> Expr<'g> {
        match self.turning {
            Turning::Variable(k) => {
                let unit = system
                    .problem
                    .angles
                    .get(k)
                    .map_or(system.units.variables[k], |angle| 1.0 / angle.period);
                (step.lifted.get(k) - before.get(k)).rounded() * unit
            }
            Turning::Around(centre) => {
                let [[x, y], [u, v]] = [before, step.image]
                    .map(|state| [0, 1].map(|k| (state.get(k) - centre[k]).rounded()));
                (x * v - y * u).atan2(x * u + y * v) * (1.0 / TAU)
            }
        }
    }

    /// The advance that counts as one turn.
    pub fn turn(self, system: &System) -> f64 {
        match self.turning {
            Turning::Variable(k) if system.problem.angles.get(k).is_none() => {
                system.sizes[k] * system.units.variables[k]
            }
            _ => 1.0,
        }
    }
}

/// What the advance of a step is divided by. A flow without forcing has its number for each unit of time.
pub fn duration(system: &System) -> f64 {
    system
        .interval()
        .filter(|_| system.clock == Clock::Interval)
        .unwrap_or(1.0)
}

impl Quantity for Rotation {
    fn step<'g>(&self, run: &Run<'g>, system: &System) -> Reading<'g> {
        let (before, step) = (run.point(), run.advance(false));
        let elapsed = (run.iterations() - 0.5) * (1.0 / f64::from(self.budget));
        // A second mean, with a flatter bump, shows the error of the first.
        let flatter = (elapsed * (1.0 - elapsed)).rounded().square().square();
        let (weight, advance) = (flatter.square(), self.advance(system, before, &step));
        let sum_of = |term: Expr<'g>| {
            let sum = run.number(0.0);
            sum.set(sum.get().rounded() + term);
            sum.get()
        };
        Reading {
            is_chaotic: run.graph().truth(false),
            gauges: [weight * advance, weight, flatter * advance, flatter]
                .map(sum_of)
                .to_vec(),
        }
    }

    fn value(&self, end: &End, system: &System) -> f64 {
        let [mean, second] = [0, 2].map(|k| end.gauge(k) / end.gauge(k + 1));
        let fraction = (1..=LARGEST_DENOMINATOR)
            .map(f64::from)
            .find_map(|denominator| {
                let numerator = if system.clock == Clock::Interval {
                    0.0
                } else {
                    (mean * denominator).round()
                };
                let most = MOST_SLIP * self.turn(system) / (denominator * f64::from(self.budget));
                let slack = (ERRORS * (mean - second).abs())
                    .min(most)
                    .max(STILL * self.turn(system));
                // Adding 0 takes the sign from −0.
                Some(numerator / denominator + 0.0)
                    .filter(|fraction| (mean - fraction).abs() < slack)
            });
        fraction.unwrap_or(mean) / duration(system)
    }

    /// Only the turns in a step of a map, or in a period of a forcing, can be locked at anything but 0.
    fn label(&self, value: f32, system: &System) -> Option<i32> {
        let value = f64::from(value);
        let is_near = |denominator: u32| {
            let numerator = value * f64::from(denominator);
            (numerator - numerator.round()).abs() <= FRACTION_ERROR * numerator.abs()
        };
        let is_locked = value == 0.0
            || system.clock != Clock::Interval && (1..=LARGEST_DENOMINATOR).any(is_near);
        is_locked.then_some(LOCKED)
    }
}
