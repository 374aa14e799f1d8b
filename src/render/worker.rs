//! One thread's part of a run: it draws starts from one tile after another, and hands in finished tiles.

use std::ops::Range;

use super::driver::{Runs, drive};
use super::loose_ends::LooseEnds;
use super::{BasinMap, Scene};
use crate::method::{Batch, Failure, Stepper};
use crate::solution::Leads;

/// Where a worker gets its tiles and leaves them.
pub(super) trait Tiles {
    fn next(&mut self) -> Option<Range<usize>>;
    fn finished(&mut self, first_row: usize, map: BasinMap, leads: Leads);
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

struct Worker<'a, T> {
    scene: &'a Scene<'a>,
    alerts: &'a [u16],
    tiles: T,
    open: Vec<Option<OpenTile>>,
    /// The slot in `open` that starts are drawn from, and its rows that are not begun.
    slot: usize,
    rows: Range<usize>,
    /// The next start: its column, its place in the tile, and its number in the grid.
    column: usize,
    index: usize,
    pixel: u64,
    row_coordinate: f64,
    column_coordinates: Vec<f64>,
    point: Vec<f64>,
    loose_ends: LooseEnds<'a>,
}

/// Works until `tiles` has no more.
pub(super) fn work(scene: &Scene, stepper: &Stepper, tiles: impl Tiles) {
    let grid = scene.grid;
    let mut worker = Worker {
        scene,
        alerts: &scene.targets.alerts,
        tiles,
        open: Vec::new(),
        slot: 0,
        rows: 0..0,
        column: grid.width,
        index: 0,
        pixel: 0,
        row_coordinate: 0.0,
        column_coordinates: (0..grid.width).map(|column| grid.column_coordinate(column)).collect(),
        point: grid.origin.clone(),
        loose_ends: LooseEnds::new(scene, stepper),
    };
    drive(&mut stepper.batch(), &mut worker);
}

impl<T: Tiles> Worker<'_, T> {
    #[cold]
    fn next_row(&mut self) -> Option<()> {
        let grid = self.scene.grid;
        if self.rows.is_empty() {
            self.rows = self.tiles.next()?;
            let map = BasinMap::blank(grid.width, self.rows.len());
            let tile = OpenTile {
                first_row: self.rows.start,
                unfinished: map.labels.len(),
                map,
                failed: Vec::new(),
                ends: Vec::new(),
            };
            self.slot = self.open.iter().position(Option::is_none).unwrap_or(self.open.len());
            self.open.resize_with(self.open.len().max(self.slot + 1), || None);
            self.open[self.slot] = Some(tile);
            (self.index, self.pixel) = (0, self.rows.start as u64 * grid.width as u64);
        }
        (self.row_coordinate, self.column) = (grid.row_coordinate(self.rows.next()?), 0);
        Some(())
    }

    #[cold]
    fn close(&mut self, slot: usize) {
        if let Some(mut tile) = self.open[slot].take() {
            let leads = self.loose_ends.tie_up(&mut tile);
            self.tiles.finished(tile.first_row, tile.map, leads);
        }
    }
}

impl<T: Tiles> Runs for Worker<'_, T> {
    /// The tile's slot, and the place in the tile.
    type Ticket = (u32, u32);

    #[inline(always)]
    fn start(&mut self, batch: &mut Batch, lane: usize) -> Option<Self::Ticket> {
        if self.column == self.column_coordinates.len() {
            self.next_row()?;
        }
        self.scene.grid.write_point(
            self.column_coordinates[self.column],
            self.row_coordinate,
            &mut self.point,
        );
        batch.start(lane, self.pixel, &self.point);
        let ticket = (self.slot as u32, self.index as u32);
        (self.column, self.index, self.pixel) = (self.column + 1, self.index + 1, self.pixel + 1);
        Some(ticket)
    }

    #[inline(always)]
    fn is_alert(&self, signal: usize) -> bool {
        self.alerts[signal] != 0
    }

    #[inline(always)]
    fn has_ended(&mut self, batch: &Batch, lane: usize, (slot, index): Self::Ticket) -> bool {
        let signal = batch.signals()[lane].to_bits() as usize;
        batch.read_point(lane, &mut self.point);
        let evaluations = batch.evaluations(lane);
        let tile = self.open[slot as usize].as_mut().expect("a tile is open while it has runs");
        let label = if signal >= Stepper::FIRST_DIGEST {
            let Some(label) = self.scene.targets.reached(&self.point, self.alerts[signal]) else {
                return false;
            };
            label
        } else if let Some(label) =
            self.scene.targets.find(&self.point).filter(|_| evaluations <= self.scene.limits.evaluations)
        {
            label
        } else {
            let label = -(signal as i32);
            if label != Failure::NotFinite.label() {
                tile.failed.push(index as usize);
                tile.ends.extend(&self.point);
            }
            label
        };
        tile.map.set(index as usize, label, evaluations, batch.iterations(lane));
        tile.unfinished -= 1;
        if tile.unfinished == 0 {
            self.close(slot as usize);
        }
        true
    }
}
