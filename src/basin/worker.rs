//! One thread's part of a run: it draws starts from one tile after another, and hands in finished
//! tiles.

use std::ops::Range;

use super::classifier::{Classifier, End, OpenTile, Verdict};
use super::driver::{Runs, drive};
use super::failed_runs::FailedRuns;
use super::map::BasinMap;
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
    /// The runs in a row: one for each pixel, or for each of its critical points.
    row_length: usize,
    tiles: &'a mut dyn Tiles,
    /// Each with the number of its runs that have not ended.
    open: Vec<Option<(OpenTile, usize)>>,
    /// The slot in `open` that starts are drawn from, and its rows that are not begun.
    slot: u32,
    rows: Range<usize>,
    /// The starts of the current row, end to end, and the column of the next.
    starts: Vec<f64>,
    column: usize,
    /// The row's first start: its place in the tile, and its number in the grid.
    first_index: u32,
    first_pixel: u64,
    /// The starts of a row through the plane's origin.
    base_row: Vec<f64>,
    point: P,
}

trait Point: AsRef<[f64]> + AsMut<[f64]> {
    fn start_length(scene: &Scene) -> usize;
}

impl Point for [f64; 2] {
    #[inline(always)]
    fn start_length(_: &Scene) -> usize {
        2
    }
}

impl Point for Vec<f64> {
    #[inline(always)]
    fn start_length(scene: &Scene) -> usize {
        scene.start_length()
    }
}

/// Works until `tiles` has no more.
pub(super) fn work(
    scene: &Scene,
    classifier: impl Classifier,
    stepper: &Stepper,
    run: &RunState,
    tiles: &mut dyn Tiles,
) {
    match scene.point_length() {
        2 if !scene.grid.is_deep() => work_with(scene, classifier, stepper, run, tiles, [0.0; 2]),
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
    let grid = scene.grid;
    let row_length = grid.width * run.starts_per_pixel();
    let mut worker = Worker {
        scene,
        classifier,
        stepper,
        run,
        row_length,
        tiles,
        open: Vec::new(),
        slot: 0,
        rows: 0..0,
        starts: vec![0.0; row_length * scene.start_length()],
        column: row_length,
        first_index: 0,
        first_pixel: 0,
        base_row: (0..grid.width)
            .flat_map(|column| grid.coordinates(grid.column_coordinate(column), 0.0))
            .collect(),
        point,
    };
    drive(
        &mut stepper.batch(),
        classifier.alerts(),
        scene.cancelled,
        &mut worker,
    );
}

impl<C: Classifier, P: Point> Worker<'_, C, P> {
    #[cold]
    fn next_row(&mut self) -> Option<()> {
        let grid = self.scene.grid;
        if self.rows.is_empty() {
            self.open_next_tile()?;
        } else {
            self.first_index += self.row_length as u32;
        }
        let row = self.rows.next()?;
        (self.column, self.first_pixel) = (
            0,
            self.scene.first_pixel + row as u64 * self.row_length as u64,
        );
        if !self.scene.has_plain_starts(self.run) {
            self.starts = self.scene.starts(self.run, row, 0..grid.width);
            return Some(());
        }
        let b = grid.row_coordinate(row);
        self.point
            .as_mut()
            .iter_mut()
            .zip(&grid.axes[1])
            .for_each(|(rise, up)| *rise = b * up);
        let rise = self.point.as_ref();
        for (start, base) in self
            .starts
            .chunks_exact_mut(rise.len())
            .zip(self.base_row.chunks_exact(rise.len()))
        {
            (0..rise.len()).for_each(|axis| start[axis] = base[axis] + rise[axis]);
        }
        Some(())
    }

    fn open_next_tile(&mut self) -> Option<()> {
        self.rows = self.tiles.next()?;
        let map = BasinMap::blank(self.row_length, self.rows.len(), self.scene.with_depths);
        let runs = map.labels.len();
        let tile = OpenTile {
            first_row: self.rows.start,
            map,
            provisional: Vec::new(),
            ends: Vec::new(),
        };
        let slot = self
            .open
            .iter()
            .position(Option::is_none)
            .unwrap_or(self.open.len());
        self.open
            .resize_with(self.open.len().max(slot + 1), || None);
        self.open[slot] = Some((tile, runs));
        (self.slot, self.first_index) = (slot as u32, 0);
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

impl<C: Classifier, P: Point> Runs for Worker<'_, C, P> {
    /// The tile's slot, and the place in the tile.
    type Ticket = (u32, u32);

    #[inline(always)]
    fn start(&mut self, lanes: &mut Lanes, lane: usize) -> Option<Self::Ticket> {
        let n = P::start_length(self.scene);
        if self.column * n == self.starts.len() {
            self.next_row()?;
        }
        let column = self.column;
        self.column += 1;
        lanes.start(
            lane,
            self.first_pixel + column as u64,
            &self.starts[column * n..][..n],
        );
        Some((self.slot, self.first_index + column as u32))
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
        if let Some(depth) = tile.map.depths.get_mut(index as usize) {
            lanes.read_point(lane, self.point.as_mut());
            *depth = self.classifier.depth(End {
                point: self.point.as_ref(),
                label,
                signal,
                gauge: lanes.gauge(lane),
            });
        }
        *unfinished -= 1;
        if *unfinished == 0 {
            self.close(slot as usize);
        }
        true
    }
}
