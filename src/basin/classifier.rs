//! The seam between the engine, which runs a method, and whatever decides where a run has ended.

use super::driver::AlertTable;
use super::failed_runs::FailedRuns;
use super::map::BasinMap;
use super::patch::LaneSet;
use super::scene::Scene;
use super::trap::Trap;
use crate::formula::Vector;
use crate::method::{Failure, Lanes, Run, Stepper, Watch};

/// Decides when a run has ended, and gives it a label.
///
/// It works in three steps, each far rarer than the one before. [`Self::watch`] is compiled into
/// the tick, and sees every iterate. Ordinary code looks only at the lanes whose digest is alert.
/// [`Self::review`] comes once for each tile.
///
/// It only borrows what it knows, so that each worker can keep a copy at hand.
pub trait Classifier: Copy + Sync {
    /// What it adds to the tick that has taken `run` on from the point `before`. A lane signals the
    /// digest plus [`Stepper::FIRST_DIGEST`].
    fn watch<'g>(&self, run: &Run<'g>, before: Vector<'g>) -> Watch<'g>;

    /// The signals that need a look. Those of failures must be among them.
    fn alerts(&self) -> &AlertTable;

    /// A first look at an alert lane. It should not branch, since its answer cannot be predicted.
    fn may_have_ended(&self, _point: impl ExactSizeIterator<Item = f64>, _signal: usize) -> bool {
        true
    }

    /// The verdict on a run that has not failed, or `None` if it is to go on.
    fn judge(&self, point: impl Iterator<Item = f64> + Clone, signal: usize) -> Option<Verdict>;

    /// The final label of a lane that is alert, with lanes of the same patch that surely have it too.
    /// It is vector code for the usual case, and need not find them all.
    fn judge_together(&self, _lanes: &Lanes, _alert_lane: usize) -> Option<(i32, LaneSet)> {
        None
    }

    /// The verdict on a run that cannot go on. It may have arrived all the same.
    fn judge_failure(&self, point: &[f64], failure: Failure, is_within_budget: bool) -> Verdict;

    /// For smooth shading: how much of its last iteration a run could have spared, from 0 to 1.
    fn depth(&self, _end: End) -> f32 {
        0.0
    }

    /// Settles the provisional labels of a tile whose runs have all ended.
    fn review(
        &self,
        scene: &Scene,
        stepper: &Stepper,
        traps: &[Trap],
        tile: &mut OpenTile,
    ) -> FailedRuns;
}

/// What a lane holds when its run has ended.
pub struct End<'a> {
    pub point: &'a [f64],
    pub label: i32,
    pub signal: usize,
    /// That of the [`Watch`].
    pub gauge: f64,
}

/// A run's label.
#[derive(Clone, Copy)]
pub enum Verdict {
    Final(i32),
    /// The run's last point is kept for [`Classifier::review`].
    Provisional(i32),
}

/// A tile stays open until its slowest run ends, while the lanes go on to the next.
pub struct OpenTile {
    pub first_row: usize,
    pub map: BasinMap,
    /// The runs whose labels are provisional, and their last points end to end.
    pub provisional: Vec<usize>,
    pub ends: Vec<f64>,
}
