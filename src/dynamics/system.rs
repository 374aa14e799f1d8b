//! The map that `dynamics` iterates, and the conditions that end an orbit.
//!
//! A flow is a map too: a forced one is sampled once a period, and any other at a fixed interval.
//! All of this folder works on the *state*, which is every variable in the problem's [`Units`].

use fastrand::Rng;

use crate::eval::Backend;
use crate::formula::{Expr, Template, Vector};
use crate::system::{Angles, ErrorControl, Halt, Problem, Units};

/// An orbit that is not finite has escaped if it was this many sizes away one step before.
const OVERFLOWING: f64 = 30.0;
/// How often the exits are tested within a step of the integrator.
const EXIT_TESTS: usize = 8;
/// Where large points may come back, only this is far enough.
pub const OVERFLOW: f64 = 1e100;
/// How a careful route changes a flow's tolerance, its limit on steps and its radius of escape.
const TIGHTER: f64 = 1e-3;
const TIGHTEST: f64 = 1e-16;
const MORE_STEPS: u32 = 8;
const FURTHER: f64 = 100.0;
/// A population below this share of its size is measured and nudged in proportion to itself.
pub const RARE: f64 = 1e-4;

/// What one step of a system is.
#[derive(Clone, Copy, PartialEq)]
pub enum Clock {
    Iteration,
    /// A period of the forcing, or a return to a plane.
    Return,
    /// An interval of a flow that has no forcing. Where it ends has no meaning.
    Interval,
}

/// Why an orbit cannot be followed further.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    /// It left the formula's domain, or the integrator gave up.
    Lost,
    Escape,
    Exit(usize),
}

impl Ending {
    /// Never 0, which stands for an orbit that goes on.
    pub fn code(self) -> usize {
        match self {
            Self::Lost => 1,
            Self::Escape => 2,
            Self::Exit(index) => 3 + index,
        }
    }

    pub fn from_code(code: usize) -> Option<Self> {
        match code {
            0 => None,
            1 => Some(Self::Lost),
            2 => Some(Self::Escape),
            _ => Some(Self::Exit(code - 3)),
        }
    }
}

#[derive(Clone)]
pub struct System {
    /// One step.
    pub problem: Problem,
    /// The problem with the section that the config gives it.
    pub stated: Problem,
    pub clock: Clock,
    pub units: Units,
    /// The extent of the motion in each variable, roughly. Distances are relative to these.
    pub sizes: Vec<f64>,
    /// For each variable, 1 or −1 if sample orbits from the window all keep that sign, and else 0.
    pub signs: Vec<f64>,
    /// Whether a population crashed to exactly 0 on many of those orbits, and did not dwindle to it.
    pub underflows: bool,
    /// The populations that are 0 in every start of a search.
    pub extinct: Vec<usize>,
    /// The least and the greatest value of each variable on the bounded ones among those orbits.
    pub ranges: Vec<[f64; 2]>,
    /// An orbit has escaped beyond this many sizes.
    pub escape_radius: f64,
    /// A Lyapunov exponent that is neither small nor large for this system, in the user's time.
    pub exponent_scale: f64,
    /// Whether its attractors are only wanted for a first look, and get few tests and no proofs.
    pub is_draft: bool,
    pub backend: Backend,
}

impl System {
    pub fn dimension(&self) -> usize {
        self.problem.dimension
    }

    /// The time that a step takes, unless it is a return to a plane.
    pub fn step_time(&self) -> f64 {
        self.problem.flow().map_or(1.0, |flow| flow.time)
    }

    /// The user's time for a step of a flow, unless that is a return to a plane.
    pub fn interval(&self) -> Option<f64> {
        let flow = self.problem.flow().filter(|flow| flow.plane.is_none())?;
        Some(flow.time * self.units.time)
    }

    /// The largest difference in any variable, in its sizes.
    pub fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        relative_distance(a, b, &self.sizes, &self.problem.angles)
    }

    /// Each entry as a share of its variable's size.
    pub fn in_sizes<'g>(&self, vector: Vector<'g>) -> Vector<'g> {
        vector
            .iter()
            .zip(&self.sizes)
            .map(|(x, size)| x.rounded() * (1.0 / size))
            .collect()
    }

    fn weights(&self) -> impl Iterator<Item = f64> {
        let weight =
            |(k, size): (usize, &f64)| self.problem.angles.get(k).map_or(1.0 / size, |_| 0.0);
        self.sizes.iter().enumerate().map(weight)
    }

    /// The squared length in sizes, without the angles.
    pub fn remoteness(&self, state: &[f64]) -> f64 {
        state
            .iter()
            .zip(self.weights())
            .map(|(x, weight)| (x * weight).powi(2))
            .sum()
    }

    /// As [`Self::remoteness`], in a formula.
    pub fn remoteness_of<'g>(&self, state: Vector<'g>) -> Expr<'g> {
        let weighted: Vector = state
            .iter()
            .zip(self.weights())
            .map(|(x, weight)| x * weight)
            .collect();
        weighted.norm_squared()
    }

    /// The bits of the [code](Ending::code) of a step's ending, or else those of `otherwise`.
    pub fn ending<'g>(
        &self,
        before: Vector<'g>,
        after: Vector<'g>,
        otherwise: Expr<'g>,
    ) -> Expr<'g> {
        let code = |ending: Ending| before.graph.bits(ending.code() as u64);
        let is_far = self.remoteness_of(after).gt(self.escape_radius.powi(2));
        let was_far = self.remoteness_of(before).gt(OVERFLOWING.powi(2));
        let undefined = was_far.select(code(Ending::Escape), code(Ending::Lost));
        let sum = after.sum();
        let ending = is_far.select(
            code(Ending::Escape),
            sum.equals(sum).select(otherwise, undefined),
        );
        // A start may lie in an exit already.
        [after, before].into_iter().fold(ending, |later, state| {
            let exits = self.problem.exits.at(state).into_iter().enumerate();
            exits.rfold(later, |later, (index, holds)| {
                holds.select(code(Ending::Exit(index)), later)
            })
        })
    }

    /// The same system with another radius of escape. A flow's integration stops at any ending.
    pub fn escaping_at(mut self, radius: f64) -> Self {
        self.escape_radius = radius;
        let Problem {
            exits,
            angles,
            dimension,
            ..
        } = &self.problem;
        let condition = Template::build(*dimension, |state| {
            let is_far = self.remoteness_of(state).gt(radius * radius);
            let ends = exits
                .at(angles.reduced(state))
                .into_iter()
                .fold(is_far, |any, holds| any | holds);
            [ends.0].into_iter().collect()
        });
        let tests = if exits.names.is_empty() {
            1
        } else {
            EXIT_TESTS
        };
        self.problem = self
            .problem
            .with_flow(|flow| flow.halt = Some(Halt { condition, tests }));
        self
    }

    /// The same system by a more careful route. Orbits go much further before they have escaped. A
    /// flow has tighter steps, more of them, and an error that is relative to each variable.
    pub fn careful(&self) -> Self {
        let problem = self.problem.with_flow(|flow| {
            flow.step_tolerance = (flow.step_tolerance * TIGHTER).max(TIGHTEST);
            flow.control = ErrorControl::EachVariable;
            flow.max_step = flow.max_step.min(flow.time) / 2.0;
            flow.max_steps = flow.max_steps.map(|steps| steps.saturating_mul(MORE_STEPS));
        });
        let further = if problem.is_flow() { FURTHER } else { OVERFLOW };
        Self {
            problem,
            ..self.clone()
        }
        .escaping_at((self.escape_radius * further).min(OVERFLOW))
    }

    /// The variables that keep their sign, and that sample orbits have taken very near 0.
    pub fn rare_populations(&self) -> impl Iterator<Item = usize> {
        let least = |k: usize| self.ranges[k][0].abs().min(self.ranges[k][1].abs());
        (0..self.dimension())
            .filter(move |&k| self.signs[k] != 0.0 && least(k) < RARE * self.sizes[k])
    }

    /// What a search may start from in place of `x` in variable `k`. A population must not be negative.
    pub fn admissible(&self, k: usize, x: f64) -> f64 {
        match self.signs[k] {
            _ if self.extinct.contains(&k) => 0.0,
            0.0 => x,
            sign => x.copysign(sign),
        }
    }

    /// A random state within half of so many sizes.
    pub fn nudged(&self, state: &[f64], sizes: f64, rng: &mut Rng) -> Vec<f64> {
        let nudge = |k: usize| {
            let is_a_population = self.signs[k] != 0.0 && state[k].is_normal();
            let size = if is_a_population {
                self.sizes[k].min(state[k].abs() / RARE)
            } else {
                self.sizes[k]
            };
            let x = state[k] + sizes * size * (rng.f64() - 0.5);
            self.admissible(k, x)
        };
        (0..self.dimension()).map(nudge).collect()
    }

    /// The same flow in shorter intervals.
    pub fn subdivided(&self, parts: f64) -> Self {
        Self {
            problem: self.problem.with_flow(|flow| flow.time /= parts),
            ..self.clone()
        }
    }

    /// The state of a point that is in the user's units. It is NaN where an integral's level has
    /// none.
    pub fn state_of<'g>(&self, point: Vector<'g>) -> Vector<'g> {
        let scaled: Vector = point
            .iter()
            .zip(&self.units.variables)
            .map(|(x, unit)| x * (1.0 / unit))
            .collect();
        let flow = self
            .stated
            .flow()
            .filter(|_| self.dimension() > point.len());
        let Some((flow, plane)) = flow.and_then(|flow| Some((flow, flow.plane.as_ref()?))) else {
            return scaled;
        };
        let lifted = flow
            .integral
            .as_ref()
            .map_or(scaled, |integral| integral.lift(scaled, plane.at));
        lifted
            .iter()
            .chain([point.graph.constant(plane.at)])
            .collect()
    }
}

pub fn relative_distance(a: &[f64], b: &[f64], sizes: &[f64], angles: &Angles) -> f64 {
    let differences = sizes
        .iter()
        .enumerate()
        .map(|(k, size)| angles.difference(k, a[k], b[k]).abs() / size);
    differences.fold(0.0, |largest, difference| {
        if difference <= largest {
            largest
        } else if difference.is_nan() {
            f64::INFINITY
        } else {
            difference
        }
    })
}

/// The points that a flow's orbit gets for each step. It is no round number, which a period might
/// be.
pub const SUBSTEPS: f64 = 16.180_339_9;
