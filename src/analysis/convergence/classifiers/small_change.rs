//! The classifier of the stopping tests that programs use: a short step, or a small residual.
//!
//! Neither says where a run is. A run that passes one belongs to the solution which Newton's method
//! reaches from its last point, if that is near. Otherwise its convergence is false.

use super::near_solution::mark_trapped;
use super::targets::Targets;
use crate::basin::{
    Alerts, Alike, Classifier, FailedRuns, OpenTile, Scene, Trap, Verdict, lanes_where,
};
use crate::formula::Vector;
use crate::method::{Failure, Lanes, Run, Stepper, Watch};
use crate::model::{Norm, StopTest};
use crate::solve::BatchNewton;

/// "Near" is within this share of the window, or this many tolerances. A slow method stops many
/// steps short.
const NEAR: f64 = 0.01;
const NEAR_IN_TOLERANCES: f64 = 10.0;
/// The residual is small much further from a multiple root: 1e-3 at a distance of 0.1 from a triple
/// one.
const NEAR_A_MULTIPLE_ROOT: f64 = 0.05;
/// Within this share of the window a run is at a solution, whatever Newton's method says. Under a
/// tolerance near rounding, that may never settle.
const AT_A_SOLUTION: f64 = 1e-9;

#[derive(Clone, Copy)]
pub struct SmallChange<'a> {
    pub targets: &'a Targets,
    pub newton: &'a BatchNewton,
    pub test: StopTest,
    /// That of each entry of the step or the residual.
    pub tolerance: &'a [f64],
}

impl Classifier for SmallChange<'_> {
    fn tick<'g>(&self, run: &Run<'g>) -> Watch<'g> {
        let before = run.tick();
        let (builder, after) = (run.builder, run.point());
        let change = match self.test {
            StopTest::Residual => {
                builder
                    .evaluate(after, builder.graph.truth(true), false)
                    .residual
            }
            _ => builder.problem.angles.shortest(after - before),
        };
        let shares: Vector = change
            .iter()
            .zip(self.tolerance)
            .map(|(entry, tolerance)| entry * (1.0 / tolerance))
            .collect();
        let passes = match self.targets.norm {
            Norm::Euclidean => shares.norm_squared().lt(1.0),
            Norm::Max => shares.is_finite() & shares.max_norm().lt(1.0),
        };
        Watch {
            passes: Some(passes),
            ..Watch::of(run.graph().bits(0))
        }
    }

    fn alerts(&self) -> Alerts<'_> {
        Alerts::AllButDigestZero
    }

    #[inline(always)]
    fn judge(&self, point: impl Iterator<Item = f64> + Clone, _: usize) -> Option<Verdict> {
        let unsure = Verdict::Provisional(Failure::FalseConvergence.label());
        Some(
            self.targets
                .core_around(point)
                .map_or(unsure, Verdict::Final),
        )
    }

    #[inline(always)]
    fn judge_together(&self, lanes: &Lanes, alert_lane: usize) -> Option<Alike> {
        let (label, inside) = self.targets.core_of_lanes(lanes, alert_lane)?;
        let signals = lanes.signal_bits();
        let has_passed =
            |lane: usize| signals[lane].to_bits() as i64 > Stepper::FIRST_DIGEST as i64;
        Some(Alike::ended(label, inside & lanes_where(has_passed)))
    }

    /// A method that is exactly at a solution may divide 0 by 0 in place of its step of zero.
    fn judge_failure(&self, point: &[f64], failure: Failure, is_within_budget: bool) -> Verdict {
        let may_have_arrived =
            self.test == StopTest::Step && is_within_budget && failure != Failure::Budget;
        match self.targets.find(point).filter(|_| may_have_arrived) {
            Some(label) => Verdict::Final(label),
            None if failure == Failure::NotFinite => Verdict::Final(failure.label()),
            None => Verdict::Provisional(failure.label()),
        }
    }

    fn review(
        &self,
        scene: &Scene,
        _: &Stepper,
        traps: &[Trap],
        tile: &mut OpenTile,
    ) -> FailedRuns {
        let (targets, region, mut failed_runs) =
            (self.targets, scene.region, FailedRuns::default());
        let [near, near_a_multiple_root] = [NEAR, NEAR_A_MULTIPLE_ROOT]
            .map(|share| (share * region.size()).max(NEAR_IN_TOLERANCES * region.reach()));
        let mut zeros = vec![None; tile.provisional.len()];
        for (k, zero) in self.newton.converge(&tile.ends, near) {
            zeros[k] = Some(zero);
        }
        for ((&index, end), zero) in tile
            .provisional
            .iter()
            .zip(tile.ends.chunks(scene.problem.dimension))
            .zip(zeros)
        {
            let zero = zero.filter(|zero| region.distance(&zero.point, end) <= near);
            let has_passed = tile.map.labels[index] == Failure::FalseConvergence.label();
            // A run that has failed keeps its label, and matters only if it points to a zero.
            if !has_passed && zero.is_none() {
                continue;
            }
            let beside_multiple_root =
                || targets.nearest_multiple_root(end, region, near_a_multiple_root);
            let at_a_solution =
                |point| targets.nearest_in_reach(point, region, AT_A_SOLUTION * region.size());
            let label = match &zero {
                Some(zero) if targets.is_saddle(&zero.point) => Some(Failure::Saddle.label()),
                Some(zero) => targets
                    .find(&zero.point)
                    .or_else(beside_multiple_root)
                    .or_else(|| {
                        // It may also be a new solution, very near a known one.
                        failed_runs.candidates.insert(zero.clone(), region);
                        at_a_solution(&zero.point).or(targets.label_elsewhere(zero))
                    }),
                None => beside_multiple_root().or_else(|| at_a_solution(end)),
            };
            if has_passed {
                tile.map.labels[index] = label.unwrap_or(Failure::FalseConvergence.label());
            }
        }
        mark_trapped(scene, traps, tile, &mut failed_runs);
        failed_runs
    }
}
