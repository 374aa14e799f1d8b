//! The classifier of `dynamics` on a grid of starts: a run ends once an attractor has captured it.
//!
//! The tick tests the endings and the balls itself. For the covers it hashes the state's cell, and
//! only a cell that may be in one gets a look.

use std::sync::Arc;

use super::census::ball::Ball;
use super::census::cover::{Cover, Lattice};
use super::census::limit::Shape;
use super::census::search::Census;
use super::ending_shade::EndingShade;
use crate::basin::{
    AlertTable, Alerts, Alike, Classifier, Depth, End, FailedRuns, OpenTile, Scene, Trap, Verdict,
    lanes_signalling,
};
use crate::dynamics::{Ending, System};
use crate::formula::{Expr, INTEGER_BITS, Primitive, Vector};
use crate::method::{Failure, Lanes, Run, Stepper, Watch};

/// The digests after those of the endings.
const RESTING: usize = 125;
const UNLISTED: usize = 126;
const UNSETTLED: usize = 127;
const FIRST_BALL: usize = 128;
const FIRST_CELL: usize = 1 << 14;
/// If there are too many attractors, an orbit that moves by fewer sizes in a step has got to one.
const AT_REST: f64 = 1e-12;
/// Odd, and far from each other's small multiples.
const HASH_STEPS: [f64; 4] = [1.0, 181.0, 6373.0, 10_009.0];

pub struct Captures<'a> {
    system: &'a System,
    shade: EndingShade<'a>,
    budget: u32,
    patience: usize,
    /// Whether some attractors have no ball, for want of room.
    overflowed: bool,
    /// Whether orbits are known to rest on a set of equilibria.
    has_rest: bool,
    balls: Vec<&'a Ball>,
    covers: Vec<(&'a Cover, Verdict)>,
    /// Every cell of a cover lies in one cell of this.
    lattice: Option<Lattice>,
    /// For each digest below [`FIRST_CELL`].
    verdicts: Vec<Verdict>,
    alerts: Box<AlertTable>,
}

impl<'a> Captures<'a> {
    /// `listed` has the limit of each label. A run that gets to another is kept for the review.
    pub fn new(census: &'a Census, listed: &[usize], budget: u32) -> Self {
        let mut verdicts = vec![Verdict::Final(Failure::NotFinite.label()); FIRST_BALL];
        verdicts[UNSETTLED] = Verdict::Provisional(Failure::Budget.label());
        verdicts[UNLISTED] = Verdict::Final(Failure::Unlisted.label());
        let (mut balls, mut covers) = (Vec::new(), Vec::new());
        for (index, limit) in census.limits.iter().enumerate() {
            let label = listed.iter().position(|&own| own == index);
            let verdict = label.map_or(Verdict::Provisional(Failure::Unlisted.label()), |label| {
                Verdict::Final(label as i32)
            });
            match &limit.shape {
                Shape::Ending(ending) => verdicts[ending.code()] = verdict,
                Shape::Points(_, own) => {
                    balls.extend(own);
                    verdicts.resize(FIRST_BALL + balls.len(), verdict);
                }
                Shape::Spread(spread) => covers.push((&spread.cover, verdict)),
                // The review sees whether some of these runs rest at an attractor that is not yet known.
                Shape::Rest(_) => {
                    verdicts[RESTING] = Verdict::Provisional(
                        label.map_or(Failure::Unlisted.label(), |label| label as i32),
                    )
                }
            }
        }
        let lattice = covers
            .iter()
            .map(|(cover, _)| cover.lattice.clone())
            .reduce(|mut coarsest, next| {
                coarsest
                    .cells_per_unit
                    .iter_mut()
                    .zip(next.cells_per_unit)
                    .for_each(|(cells, own)| *cells = cells.min(own));
                coarsest
            });
        let mut alerts: Box<AlertTable> = Box::new([1; _]);
        alerts[Stepper::FIRST_DIGEST] = 0;
        alerts[Stepper::FIRST_DIGEST + FIRST_CELL..].fill(0);
        for (lattice, member) in lattice.iter().flat_map(|lattice| {
            covers
                .iter()
                .flat_map(|(cover, _)| &cover.members)
                .map(move |member| (lattice, member))
        }) {
            let terms = lattice
                .places(member.iter().copied())
                .enumerate()
                .map(|(k, place)| (place + 0.5).floor() * hash_step(k));
            let hash =
                terms.fold(INTEGER_BITS, |sum, term| sum + term).to_bits() as usize % FIRST_CELL;
            alerts[Stepper::FIRST_DIGEST + FIRST_CELL + hash] = 1;
        }
        Self {
            system: census.system(),
            shade: EndingShade::new(census.system()),
            budget,
            patience: census.patience,
            overflowed: census.overflowed,
            has_rest: census.index_of_rest().is_some(),
            balls,
            covers,
            lattice,
            verdicts,
            alerts,
        }
    }

    fn cell_digest<'g>(&self, state: Vector<'g>) -> Expr<'g> {
        let Some(Lattice {
            origin,
            cells_per_unit,
        }) = &self.lattice
        else {
            return state.graph.bits(0);
        };
        let term = |(k, x): (usize, Expr<'g>)| {
            ((x.rounded() - origin[k]) * cells_per_unit[k]).floor() * hash_step(k)
        };
        let sum = state
            .iter()
            .enumerate()
            .map(term)
            .fold(state.graph.constant(INTEGER_BITS), |sum, term| sum + term);
        sum.and_bits(FIRST_CELL as u64 - 1)
            .binary(Primitive::Or, state.graph.bits(FIRST_CELL as u64))
    }
}

fn hash_step(variable: usize) -> f64 {
    HASH_STEPS[variable % HASH_STEPS.len()] + (variable / HASH_STEPS.len() * 1234) as f64
}

impl Classifier for Arc<Captures<'_>> {
    fn tick<'g>(&self, run: &Run<'g>) -> Watch<'g> {
        let before = run.point();
        let (step, code) = (run.advance(false), |digest: usize| {
            run.graph().bits(digest as u64)
        });
        let (state, angles) = (step.image.map(Expr::rounded), &self.system.problem.angles);
        let (before, iterations) = (before.map(Expr::rounded), run.iterations());
        let mut free = self.cell_digest(state);
        if self.patience > 0 {
            free = iterations.ge(self.patience as f64).select(free, code(0));
        }
        if self.overflowed {
            let has_stopped = self
                .system
                .in_sizes(angles.shortest(state - before))
                .max_norm()
                .lt(AT_REST);
            free = has_stopped.select(code(UNLISTED), free);
        }
        let mut is_unsettled = iterations.ge(f64::from(self.budget));
        // On a line of equilibria, a flow soon maps its state to the very same one, and would do so to the end.
        let may_skip = self.system.problem.is_flow() && self.lattice.is_none() && !self.overflowed;
        if may_skip {
            is_unsettled = is_unsettled | (state - before).map(Expr::abs).sum().equals(0.0);
        }
        let mut free = is_unsettled.select(code(UNSETTLED), free);
        if self.has_rest {
            free = self.system.rests(before, state).select(code(RESTING), free);
        }
        let captured = self
            .balls
            .iter()
            .enumerate()
            .rfold(free, |otherwise, (index, ball)| {
                ball.level_of(state, angles)
                    .le(1.0)
                    .select(code(FIRST_BALL + index), otherwise)
            });
        let digest = self.system.ending(before, state, captured);
        if may_skip {
            let has_ended = digest.integer_to_float().equals(UNSETTLED as f64);
            run.skip_steps(has_ended.select(f64::from(self.budget) - iterations, 0.0));
        }
        Watch {
            gauges: self.shade.gauges(before, &step).into(),
            ..Watch::of(digest)
        }
    }

    fn alerts(&self) -> Alerts<'_> {
        match self.lattice {
            Some(_) => Alerts::Listed(&self.alerts),
            None => Alerts::AllButDigestZero,
        }
    }

    #[inline(always)]
    fn judge(&self, point: impl Iterator<Item = f64> + Clone, signal: usize) -> Option<Verdict> {
        let direct = self.verdicts.get(signal - Stepper::FIRST_DIGEST).copied();
        direct.or_else(|| {
            self.covers
                .iter()
                .find(|(cover, _)| cover.holds(point.clone()))
                .map(|&(_, verdict)| verdict)
        })
    }

    #[inline(always)]
    fn judge_together(&self, lanes: &Lanes, alert_lane: usize) -> Option<Alike> {
        let signal = lanes.signal(alert_lane);
        let Verdict::Final(label) = *self
            .verdicts
            .get(signal.checked_sub(Stepper::FIRST_DIGEST)?)?
        else {
            return None;
        };
        Some(Alike::ended(label, lanes_signalling(lanes, signal)))
    }

    fn judge_failure(&self, _: &[f64], failure: Failure, _: bool) -> Verdict {
        Verdict::Final(failure.label())
    }

    #[inline(always)]
    fn depth(&self, end: &End) -> Depth {
        match end.signal - Stepper::FIRST_DIGEST {
            digest @ FIRST_BALL..FIRST_CELL => {
                let ball = self.balls[digest - FIRST_BALL];
                let steps = ball.steps_inside(ball.level(end.point, &self.system.problem.angles));
                // At a point that attracts at once, it is no number.
                Depth::Known(if steps > 0.0 {
                    steps.min(1.0) as f32
                } else {
                    0.0
                })
            }
            code if code < RESTING => Ending::from_code(code)
                .map_or(Depth::Known(0.0), |ending| self.shade.depth(ending, end)),
            _ => Depth::Known(0.5),
        }
    }

    fn pending_depths(&self, numbers: &[[f64; 2]]) -> Vec<f64> {
        self.shade.pending_depths(numbers)
    }

    fn review(&self, scene: &Scene, _: &Stepper, _: &[Trap], tile: &mut OpenTile) -> FailedRuns {
        let (mut failed_runs, first_pixel) = (
            FailedRuns::default(),
            (tile.first_row * scene.grid.width) as u64,
        );
        for (&index, end) in tile
            .provisional
            .iter()
            .zip(tile.ends.chunks(self.system.dimension()))
        {
            // An orbit that has overflowed is followed up from the largest numbers.
            let end: Vec<_> = end
                .iter()
                .map(|x| if x.is_finite() { *x } else { f64::MAX })
                .collect();
            failed_runs.add_end(first_pixel + index as u64, &end, scene.region);
        }
        failed_runs
    }
}
