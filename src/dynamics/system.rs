//! The map that `dynamics` iterates, and the conditions that end an orbit.
//!
//! A flow is a map too: a forced one is sampled once a period, and any other at a fixed interval.
//! All of this folder works on the *state*, which is every variable in the problem's [`Units`].

use std::sync::Arc;

use fastrand::Rng;

use crate::eval::Backend;
use crate::formula::{Expr, Mask, Template, Vector};
use crate::system::{Angles, BatchFormula, ErrorControl, Halt, Problem, Stepping, Units};

/// An orbit that is not finite has escaped if it was this many sizes away one step before.
const OVERFLOWING: f64 = 30.0;

/// Where large points may come back, only this is far enough.
pub const OVERFLOW: f64 = 1e100;
/// How a careful route changes a flow's tolerance, its limit on steps and its radius of escape.
const TIGHTER: f64 = 1e-3;
const TIGHTEST: f64 = 1e-16;
const TIGHTEST_IF_STIFF: f64 = 1e-10;
const MORE_STEPS: u32 = 8;
const FURTHER: f64 = 100.0;
/// A population below this share of its size is measured and nudged in proportion to itself.
pub const RARE: f64 = 1e-4;

/// An orbit is at rest if a step moves it by fewer sizes than this, and no population grows by more than this factor.
const AT_REST: f64 = 1e-8;
const RECOVERY: f64 = 1.0 + 1e-6;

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
    /// If its forcing levels off, the rate at which the clock of that comes to rest.
    pub relaxation: Option<f64>,
    /// The heights above the surfaces on which there are impacts.
    pub walls: Option<Arc<BatchFormula>>,
    /// Whether a step takes so much work that attractors get fewer tests.
    pub is_costly: bool,
    /// Whether its attractors are only wanted for a first look, and get few tests and no proofs.
    pub is_draft: bool,
    pub backend: Backend,
}

impl System {
    pub fn dimension(&self) -> usize {
        self.problem.dimension
    }

    /// The variables of the config. Any clocks come after them.
    pub fn typed_variables(&self) -> usize {
        self.stated
            .flow()
            .map_or(self.stated.dimension, |flow| flow.field.outputs.len())
    }

    /// The time that a step takes, unless it is a return to a plane.
    pub fn step_time(&self) -> f64 {
        self.problem.flow().map_or(1.0, |flow| flow.time)
    }

    /// The user's time in a unit of its own.
    pub fn time_unit(&self) -> f64 {
        if self.clock == Clock::Iteration {
            1.0
        } else {
            self.units.time
        }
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
        let exits = exits
            .conditions
            .as_ref()
            .map(|truths| Template::build(*dimension, |state| truths.apply(angles.reduced(state))));
        self.problem = self
            .problem
            .with_flow(|flow| flow.halt = Some(Halt { condition, exits }));
        self
    }

    /// The same system by a more careful route. Orbits go much further before they have escaped. A
    /// flow has tighter steps, more of them, and an error that is relative to each variable.
    pub fn careful(&self) -> Self {
        let problem = self.problem.with_flow(|flow| {
            let tightest = if flow.stepping == Stepping::Stiff {
                TIGHTEST_IF_STIFF.min(0.1 * flow.step_tolerance)
            } else {
                TIGHTEST
            };
            flow.step_tolerance = (flow.step_tolerance * TIGHTER).max(tightest);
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
        self.beside(state, (0..self.dimension()).map(nudge).collect())
    }

    /// The `probe`, unless a wall parts it from `state`. Then its mirror image in that state, or else the state itself.
    pub fn beside(&self, state: &[f64], probe: Vec<f64>) -> Vec<f64> {
        let Some(walls) = &self.walls else {
            return probe;
        };
        let mirrored = state
            .iter()
            .zip(&probe)
            .map(|(own, other)| 2.0 * own - other)
            .collect();
        let candidates = [probe, mirrored, state.to_vec()];
        let heights = walls.apply_to_each(&candidates);
        let is_within = |own: &Vec<f64>| own.iter().zip(&heights[2]).all(|(a, b)| a * b >= 0.0);
        candidates[heights.iter().position(is_within).unwrap_or(2)].clone()
    }

    /// Whether a step has left the state where it was, and no population is recovering.
    pub fn is_at_rest(&self, before: &[f64], after: &[f64]) -> bool {
        let recovers =
            |k: usize| self.signs[k] != 0.0 && after[k].abs() > RECOVERY * before[k].abs();
        self.distance(before, after) < AT_REST && !(0..self.dimension()).any(recovers)
    }

    /// As [`Self::is_at_rest`], in a formula.
    pub fn rests<'g>(&self, before: Vector<'g>, after: Vector<'g>) -> Mask<'g> {
        let is_still = self
            .in_sizes(self.problem.angles.shortest(after - before))
            .max_norm()
            .lt(AT_REST);
        let populations = (0..self.dimension()).filter(|&k| self.signs[k] != 0.0);
        populations.fold(is_still, |rests, k| {
            rests & after.get(k).abs().le(RECOVERY * before.get(k).abs())
        })
    }

    /// The same system with the total of each observable as a further variable.
    pub fn with_totals(&self) -> Self {
        let mut system = Self {
            problem: self.problem.with_totals(self.typed_variables()),
            walls: None,
            ..self.clone()
        };
        let n = system.dimension();
        system.sizes.resize(n, 1.0);
        system.signs.resize(n, 0.0);
        system.units.variables.resize(n, 1.0);
        system.problem = system.problem.with_flow(|flow| {
            flow.max_steps = flow.max_steps.map(|steps| steps.saturating_mul(MORE_STEPS))
        });
        system.escaping_at(self.escape_radius)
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
            // Any further variables are clocks.
            return scaled
                .iter()
                .chain((point.len()..self.dimension()).map(|_| point.graph.constant(0.0)))
                .collect();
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
