//! The seam between the engine, which runs a method, and whatever decides where a run has ended.

use super::driver::Alerts;
use super::failed_runs::FailedRuns;
use super::map::BasinMap;
use super::patch::LaneSet;
use super::scene::Scene;
use super::trap::Trap;
use crate::method::{Failure, Lanes, Run, Stepper, Watch};

/// Decides when a run has ended, and gives it a label.
///
/// It works in three steps, each far rarer than the one before. [`Self::tick`] is compiled, and
/// sees every iterate. Ordinary code looks only at the lanes whose digest is alert.
/// [`Self::review`] comes once for each tile.
///
/// It borrows or shares what it knows, so that each worker can keep a copy at hand.
pub trait Classifier: Clone + Sync {
    /// The names of the real numbers that it gives each pixel.
    const FIELDS: &'static [&'static str] = &[];

    /// Takes `run` one tick on, and says what to watch. A lane signals the digest plus
    /// [`Stepper::FIRST_DIGEST`].
    fn tick<'g>(&self, run: &Run<'g>) -> Watch<'g>;

    /// The signals that need a look. Those of failures must be among them.
    fn alerts(&self) -> Alerts<'_>;

    /// A first look at an alert lane. It should not branch, since its answer cannot be predicted.
    fn may_have_ended(&self, _point: impl ExactSizeIterator<Item = f64>, _signal: usize) -> bool {
        true
    }

    /// The verdict on a run that has not failed, or `None` if it is to go on.
    fn judge(&self, point: impl Iterator<Item = f64> + Clone, signal: usize) -> Option<Verdict>;

    /// The verdict on a lane that is alert, with lanes of the same patch that surely share it.
    /// It is vector code for the usual case, and need not find them all.
    fn judge_together(&self, _lanes: &Lanes, _alert_lane: usize) -> Option<Alike> {
        None
    }

    /// The verdict on a run that cannot go on. It may have arrived all the same.
    fn judge_failure(&self, point: &[f64], failure: Failure, is_within_budget: bool) -> Verdict;

    /// For smooth shading: how much of its last iteration a run could have spared, from 0 to 1.
    fn depth(&self, _end: &End) -> Depth {
        Depth::Known(0.0)
    }

    /// The depths that were left [pending](Depth::Pending) in a tile.
    fn pending_depths(&self, _numbers: &[[f64; 2]]) -> Vec<f64> {
        Vec::new()
    }

    /// A pixel's value in the field with this index.
    fn field(&self, _index: usize, _end: &End) -> f32 {
        f32::NAN
    }

    /// The fields of a tile from a shard of format 1, which has none.
    fn fields_of_format_1(&self, _tile: &BasinMap) -> Vec<Vec<f32>> {
        Vec::new()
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
    lanes: &'a Lanes<'a>,
    lane: usize,
}

impl<'a> End<'a> {
    /// `point` is room for the lane's.
    #[inline(always)]
    pub(super) fn of(lanes: &'a Lanes, lane: usize, label: i32, point: &'a mut [f64]) -> Self {
        lanes.read_point(lane, point);
        Self {
            point,
            label,
            signal: lanes.signal(lane),
            lanes,
            lane,
        }
    }

    /// One of the gauges of the [`Watch`].
    #[inline(always)]
    pub fn gauge(&self, index: usize) -> f64 {
        self.lanes.gauge(index, self.lane)
    }
}

/// Lanes of a patch that were judged together.
pub struct Alike {
    pub label: i32,
    /// Those that have this label for good.
    pub ended: LaneSet,
    /// Some of those that go on.
    pub going: LaneSet,
}

impl Alike {
    #[inline(always)]
    pub fn ended(label: i32, ended: LaneSet) -> Self {
        Self {
            label,
            ended,
            going: 0,
        }
    }
}

pub enum Depth {
    Known(f32),
    /// One that takes logarithms of these numbers, which are far cheaper for a whole tile at once.
    Pending([f64; 2]),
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
    /// The runs whose depths are pending, and their numbers.
    pub(super) unshaded: (Vec<usize>, Vec<[f64; 2]>),
}
