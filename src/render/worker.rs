//! One thread's part of a run: it draws starts from one tile after another, and hands in finished tiles.

use std::ops::Range;

use super::driver::{Runs, drive};
use super::loose_ends::LooseEnds;
use super::{BasinMap, Clues, Scene, Targets, Trap, plane};
use crate::method::{Failure, Lanes, Stepper};

/// Where a worker gets its tiles and leaves them.
pub(super) trait Tiles {
    fn next(&mut self) -> Option<Range<usize>>;
    fn finished(&mut self, first_row: usize, map: BasinMap, clues: Clues);
}

/// A tile stays open until its slowest run ends, while the lanes go on to the next.
pub(super) struct OpenTile {
    pub first_row: usize,
    pub map: BasinMap,
    unfinished: usize,
    /// The runs that failed at a finite point, and those points end to end.
    pub failed: Vec<usize>,
    pub ends: Vec<f64>,
}

/// `P` holds a point: an array for two variables, so that loops over it vanish, or else a `Vec`.
struct Worker<'a, T, P> {
    scene: &'a Scene<'a>,
    targets: &'a Targets,
    tiles: T,
    open: Vec<Option<OpenTile>>,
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
    loose_ends: LooseEnds<'a>,
}

/// Works until `tiles` has no more.
pub(super) fn work(scene: &Scene, stepper: &Stepper, traps: &[Trap], tiles: impl Tiles) {
    match (scene.plane, scene.problem.dimension) {
        (Some(programs), _) => plane::work(scene, programs, stepper, tiles),
        (None, 2) => work_with(scene, stepper, traps, tiles, [0.0; 2]),
        (None, n) => work_with(scene, stepper, traps, tiles, vec![0.0; n]),
    }
}

fn work_with(scene: &Scene, stepper: &Stepper, traps: &[Trap], tiles: impl Tiles, point: impl Point) {
    let grid = scene.grid;
    let base_row: Vec<_> =
        (0..grid.width).flat_map(|column| grid.coordinates(grid.column_coordinate(column), 0.0)).collect();
    let mut worker = Worker {
        scene,
        targets: scene.targets,
        tiles,
        open: Vec::new(),
        slot: 0,
        rows: 0..0,
        starts: base_row.clone(),
        column: grid.width,
        first_index: 0,
        first_pixel: 0,
        base_row,
        point,
        loose_ends: LooseEnds::new(scene, stepper, traps),
    };
    drive(&mut stepper.batch(), &scene.targets.alerts, scene.cancelled, &mut worker);
}

trait Point: AsRef<[f64]> + AsMut<[f64]> {}

impl<P: AsRef<[f64]> + AsMut<[f64]>> Point for P {}

impl<T: Tiles, P: Point> Worker<'_, T, P> {
    #[cold]
    fn next_row(&mut self) -> Option<()> {
        let grid = self.scene.grid;
        if self.rows.is_empty() {
            self.rows = self.tiles.next()?;
            let map = BasinMap::blank(grid.width, self.rows.len(), self.scene.with_depths);
            let tile = OpenTile {
                first_row: self.rows.start,
                unfinished: map.labels.len(),
                map,
                failed: Vec::new(),
                ends: Vec::new(),
            };
            let slot = self.open.iter().position(Option::is_none).unwrap_or(self.open.len());
            self.open.resize_with(self.open.len().max(slot + 1), || None);
            self.open[slot] = Some(tile);
            (self.slot, self.first_index) = (slot as u32, 0);
        } else {
            self.first_index += grid.width as u32;
        }
        let row = self.rows.next()?;
        (self.column, self.first_pixel) = (0, self.scene.first_pixel + row as u64 * grid.width as u64);
        let b = grid.row_coordinate(row);
        self.point.as_mut().iter_mut().zip(&grid.axes[1]).for_each(|(rise, up)| *rise = b * up);
        let rise = self.point.as_ref();
        for (start, base) in
            self.starts.chunks_exact_mut(rise.len()).zip(self.base_row.chunks_exact(rise.len()))
        {
            (0..rise.len()).for_each(|axis| start[axis] = base[axis] + rise[axis]);
        }
        Some(())
    }

    /// The label of a run that signalled a failure at `self.point`: it may have converged all the same.
    #[inline(never)]
    fn judge_failure(&mut self, signal: usize, evaluations: u32, (slot, index): (u32, u32)) -> i32 {
        let point = self.point.as_ref();
        let label = Failure::from_label(-(signal as i32)).map_or(0, |failure| failure.at(point).label());
        if let Some(label) = self.targets.find(point).filter(|_| evaluations <= self.scene.limits.evaluations)
        {
            return label;
        }
        if let Some(tile) = self.open[slot as usize].as_mut().filter(|_| label != Failure::NotFinite.label())
        {
            tile.failed.push(index as usize);
            tile.ends.extend(point);
        }
        label
    }

    #[cold]
    fn close(&mut self, slot: usize) {
        if let Some(mut tile) = self.open[slot].take() {
            let clues = self.loose_ends.tie_up(&mut tile);
            self.tiles.finished(tile.first_row, tile.map, clues);
        }
    }
}

impl<T: Tiles, P: Point> Runs for Worker<'_, T, P> {
    /// The tile's slot, and the place in the tile.
    type Ticket = (u32, u32);

    #[inline(always)]
    fn start(&mut self, lanes: &mut Lanes, lane: usize) -> Option<Self::Ticket> {
        let n = self.point.as_ref().len();
        if self.column * n == self.starts.len() {
            self.next_row()?;
        }
        let column = self.column;
        self.column += 1;
        lanes.start(lane, self.first_pixel + column as u64, &self.starts[column * n..][..n]);
        Some((self.slot, self.first_index + column as u32))
    }

    #[inline(always)]
    fn may_have_ended(&self, lanes: &Lanes, lane: usize) -> bool {
        self.targets.confirms(lanes.point(lane, self.point.as_ref().len()), lanes.signal(lane))
    }

    #[inline(always)]
    fn has_ended(&mut self, lanes: &Lanes, lane: usize, (slot, index): Self::Ticket) -> bool {
        let (signal, cost) = (lanes.signal(lane), lanes.cost(lane));
        let label = if signal < Stepper::FIRST_DIGEST {
            lanes.read_point(lane, self.point.as_mut());
            self.judge_failure(signal, cost[0], (slot, index))
        } else if let Some(label) = self.targets.reached(lanes.point(lane, self.point.as_ref().len()), signal)
        {
            label
        } else {
            return false;
        };
        let tile = self.open[slot as usize].as_mut().expect("a tile is open while it has runs");
        tile.unfinished -= 1;
        tile.map.set(index as usize, label, cost);
        if let Some(depth) = tile.map.depths.get_mut(index as usize) {
            lanes.read_point(lane, self.point.as_mut());
            *depth = self.targets.depth(self.point.as_ref(), label);
        }
        if tile.unfinished == 0 {
            self.close(slot as usize);
        }
        true
    }
}
