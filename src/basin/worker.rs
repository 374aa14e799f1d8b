//! One thread's part of a run: it draws starts from one tile after another, and hands in finished
//! tiles.

use std::ops::Range;

use super::classifier::{Alike, Classifier, Depth, End, OpenTile, Verdict};
use super::driver::drive;
use super::failed_runs::FailedRuns;
use super::lockstep::{Lockstep, Neighbours};
use super::map::BasinMap;
use super::patch::{LaneSet, Patch, Patches, members};
use super::run_state::RunState;
use super::scene::Scene;
use crate::method::{Failure, Lanes, Stepper};

/// Where a worker gets its tiles and leaves them.
pub(super) trait Tiles {
    fn next(&mut self) -> Option<Range<usize>>;
    fn finished(&mut self, first_row: usize, map: BasinMap, failed_runs: FailedRuns);
}

/// `P` holds a point: an array for two variables, so that loops over it vanish, or else a `Vec`.
struct Worker<'a, C, P> {
    scene: &'a Scene<'a>,
    classifier: C,
    stepper: &'a Stepper,
    run: &'a RunState,

    tiles: &'a mut dyn Tiles,
    /// Each with the number of its runs that have not ended.
    open: Vec<Option<(OpenTile, usize)>>,
    /// The slot in `open` that starts are drawn from.
    slot: u32,
    patches: Patches<'a>,
    patch: Patch,
    point: P,
}

trait Point: AsRef<[f64]> + AsMut<[f64]> {}

impl Point for [f64; 2] {}
impl Point for Vec<f64> {}

/// Works until `tiles` has no more.
pub(super) fn work(
    scene: &Scene,
    classifier: impl Classifier,
    stepper: &Stepper,
    run: &RunState,
    tiles: &mut dyn Tiles,
) {
    match scene.point_length() {
        2 => work_with(scene, classifier, stepper, run, tiles, [0.0; 2]),
        n => work_with(scene, classifier, stepper, run, tiles, vec![0.0; n]),
    }
}

fn work_with(
    scene: &Scene,
    classifier: impl Classifier,
    stepper: &Stepper,
    run: &RunState,
    tiles: &mut dyn Tiles,
    point: impl Point,
) {
    let worker = Worker {
        scene,
        classifier: classifier.clone(),
        stepper,
        run,
        tiles,
        open: Vec::new(),
        slot: 0,
        patches: Patches::new(scene, run),
        patch: Patch::default(),
        point,
    };
    let alerts = classifier.alerts();
    drive(
        &mut stepper.batch(),
        alerts,
        &mut Lockstep::new(worker, stepper, alerts),
    );
}

impl<C: Classifier, P: Point> Worker<'_, C, P> {
    #[cold]
    fn open_next_tile(&mut self) -> Option<()> {
        let rows = self.tiles.next()?;
        let map = BasinMap::blank(
            self.patches.row_length,
            rows.len(),
            self.scene.with_depths,
            C::FIELDS,
        );
        let runs = map.labels.len();
        let tile = OpenTile {
            first_row: rows.start,
            map,
            provisional: Vec::new(),
            ends: Vec::new(),
            unshaded: Default::default(),
        };
        let slot = self
            .open
            .iter()
            .position(Option::is_none)
            .unwrap_or(self.open.len());
        self.open
            .resize_with(self.open.len().max(slot + 1), || None);
        self.open[slot] = Some((tile, runs));
        self.slot = slot as u32;
        self.patches.begin_tile(rows);
        Some(())
    }

    /// The verdict on a run that signalled a failure at `self.point`.
    #[inline(never)]
    fn judge_failure(&self, signal: usize, evaluations: u32) -> Verdict {
        let (point, failure) = (self.point.as_ref(), Failure::from_label(-(signal as i32)));
        let failure = failure.expect("a low signal is a failure's").at(point);
        self.classifier
            .judge_failure(point, failure, evaluations <= self.scene.limits.evaluations)
    }

    #[cold]
    fn close(&mut self, slot: usize) {
        if let Some((mut tile, _)) = self.open[slot].take() {
            let (runs, numbers) = &tile.unshaded;
            if !runs.is_empty() {
                for (&index, depth) in runs.iter().zip(self.classifier.pending_depths(numbers)) {
                    tile.map.depths[index] = depth as f32;
                }
            }
            let failed_runs =
                self.classifier
                    .review(self.scene, self.stepper, &self.run.traps, &mut tile);
            if let Some(critical) = &self.run.critical {
                tile.map = tile.map.counting_converged(critical.count());
            }
            self.tiles.finished(tile.first_row, tile.map, failed_runs);
        }
    }
}

impl<C: Classifier, P: Point> Neighbours for Worker<'_, C, P> {
    /// The tile's slot, and the place in the tile.
    type Ticket = (u32, u32);

    #[inline(always)]
    fn start_patch(&mut self, lanes: &mut Lanes) -> Option<LaneSet> {
        if self.patches.is_used_up() {
            self.open_next_tile()?;
        }
        self.patch = self.patches.start(lanes);
        Some(self.patch.lanes)
    }

    #[inline(always)]
    fn ticket(&self, lane: usize) -> Self::Ticket {
        (self.slot, self.patch.index(lane))
    }

    #[inline(always)]
    fn end_together(&mut self, lanes: &Lanes, alert: LaneSet) -> [LaneSet; 2] {
        let Some(Alike {
            label,
            ended,
            going,
        }) = self
            .classifier
            .judge_together(lanes, alert.trailing_zeros() as usize)
        else {
            return [0; 2];
        };
        let ended = alert & ended & self.patch.in_whole_strips;
        let (tile, unfinished) = self.open[self.slot as usize]
            .as_mut()
            .expect("a tile is open while it has runs");
        self.patch.record(ended, label, lanes, &mut tile.map);
        if self.scene.with_depths || !C::FIELDS.is_empty() {
            for lane in members(ended) {
                let end = End::of(lanes, lane, label, self.point.as_mut());
                measure(
                    &self.classifier,
                    &end,
                    tile,
                    self.patch.index(lane) as usize,
                );
            }
        }
        *unfinished -= ended.count_ones() as usize;
        if *unfinished == 0 {
            self.close(self.slot as usize);
        }
        [ended, alert & going]
    }

    #[inline(always)]
    fn may_have_ended(&self, lanes: &Lanes, lane: usize) -> bool {
        self.classifier.may_have_ended(
            lanes.point(lane, self.point.as_ref().len()),
            lanes.signal(lane),
        )
    }

    #[inline(always)]
    fn has_ended(&mut self, lanes: &Lanes, lane: usize, (slot, index): Self::Ticket) -> bool {
        let (signal, cost, n) = (
            lanes.signal(lane),
            lanes.cost(lane),
            self.point.as_ref().len(),
        );
        let verdict = if signal < Stepper::FIRST_DIGEST {
            lanes.read_point(lane, self.point.as_mut());
            self.judge_failure(signal, cost[0])
        } else if let Some(verdict) = self.classifier.judge(lanes.point(lane, n), signal) {
            verdict
        } else {
            return false;
        };
        let (tile, unfinished) = self.open[slot as usize]
            .as_mut()
            .expect("a tile is open while it has runs");
        let label = match verdict {
            Verdict::Final(label) => label,
            Verdict::Provisional(label) => {
                tile.provisional.push(index as usize);
                tile.ends.extend(lanes.point(lane, n));
                label
            }
        };
        tile.map.set(index as usize, label, cost);
        if self.scene.with_depths || !C::FIELDS.is_empty() {
            let end = End::of(lanes, lane, label, self.point.as_mut());
            measure(&self.classifier, &end, tile, index as usize);
        }
        *unfinished -= 1;
        if *unfinished == 0 {
            self.close(slot as usize);
        }
        true
    }
}

/// Records the depth and the fields of the run at this place in a tile.
#[inline(always)]
fn measure<C: Classifier>(classifier: &C, end: &End, tile: &mut OpenTile, index: usize) {
    if let Some(own) = tile.map.depths.get_mut(index) {
        match classifier.depth(end) {
            Depth::Known(depth) => *own = depth,
            Depth::Pending(numbers) => {
                tile.unshaded.0.push(index);
                tile.unshaded.1.push(numbers);
            }
        }
    }
    for number in 0..C::FIELDS.len() {
        tile.map.fields[number].values[index] = classifier.field(number, end);
    }
}
