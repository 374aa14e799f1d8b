//! What the hot loop leaves out: starts that lie on a solution, and runs that ended at an unknown one.

use super::driver::{Runs, drive};
use super::worker::OpenTile;
use super::{Clues, Grid, Scene, Trap};
use crate::method::{Failure, Lanes, Stepper};
use crate::problem::Machine;

/// A failed run is followed up if Newton's steps from its end stay within this many tolerances.
const REACH: f64 = 100.0;
/// A run that ends within this many tolerances of a trap has fallen into it.
const TRAP_REACH: f64 = 10.0;

pub(super) struct LooseEnds<'a> {
    scene: &'a Scene<'a>,
    stepper: &'a Stepper,
    traps: &'a [Trap],
    machine: Machine,
}

impl<'a> LooseEnds<'a> {
    pub(super) fn new(scene: &'a Scene<'a>, stepper: &'a Stepper, traps: &'a [Trap]) -> Self {
        Self { scene, stepper, traps, machine: scene.polisher.machine() }
    }

    /// Completes the tile's labels, and returns what its failed runs point to.
    pub(super) fn tie_up(&mut self, tile: &mut OpenTile) -> Clues {
        let Scene { targets, polisher, region, .. } = *self.scene;
        let n = self.scene.problem.dimension;
        let mut clues = Clues::default();
        let mut replays = Vec::new();
        for (k, lead) in polisher.polish(&mut self.machine, &tile.ends, REACH * region.reach()) {
            let index = tile.failed[k];
            if targets.is_saddle(&lead.point) {
                if targets.is_saddle(&tile.ends[k * n..][..n]) {
                    tile.map.labels[index] = Failure::Saddle.label();
                }
            } else if targets.find(&lead.point).is_none() {
                replays.extend(targets.label_elsewhere(&lead).map(|label| Replay {
                    index,
                    label,
                    zero: lead.point.clone(),
                }));
                clues.leads.insert(lead, region);
            }
        }
        if !replays.is_empty() {
            let point = vec![0.0; n];
            drive(
                &mut self.stepper.batch(),
                &[1; _],
                self.scene.cancelled,
                &mut Replays { scene: self.scene, tile, replays, next: 0, point },
            );
        }
        self.label_starts_on_solutions(tile);
        self.mark_trapped(tile, &mut clues);
        clues
    }

    fn mark_trapped(&self, tile: &mut OpenTile, clues: &mut Clues) {
        let reach = (TRAP_REACH * self.scene.region.reach()).max(1e-6);
        let Scene { grid, region, problem, .. } = *self.scene;
        let (first_pixel, map) = (tile.first_row as u64 * grid.width as u64, &mut tile.map);
        for (&index, end) in tile.failed.iter().zip(tile.ends.chunks(problem.dimension)) {
            if ![Failure::Budget.label(), Failure::Stalled.label()].contains(&map.labels[index]) {
                continue;
            }
            match self.traps.iter().position(|trap| trap.is_near(end, reach, region)) {
                Some(trap) => map.trapped.push((index, trap)),
                None => clues.add_end(first_pixel + index as u64, end, region),
            }
        }
        map.trapped.sort_unstable();
    }

    fn label_starts_on_solutions(&self, tile: &mut OpenTile) {
        let Scene { grid, targets, .. } = *self.scene;
        let balls = targets.balls().flat_map(|(solution, tolerance)| {
            // These hold the tolerance in either norm.
            let along = |axis: &Vec<f64>| {
                1.001 * axis.iter().zip(&tolerance).map(|(part, reach)| part.abs() * reach).sum::<f64>()
            };
            let radii = grid.axes.each_ref().map(along);
            grid.copies(&solution).into_iter().map(move |at| (at, radii))
        });
        for (at, [across, up]) in balls {
            for row in (0..tile.map.height())
                .filter(|row| (grid.row_coordinate(tile.first_row + row) - at.b).abs() <= up)
            {
                for column in grid.columns_near(at.a, across) {
                    if let Some(label) = targets.find(&grid.start(column, tile.first_row + row)) {
                        tile.map.set(row * grid.width + column, label, [0; 2]);
                    }
                }
            }
        }
    }
}

/// A run that ended at a zero without an entry of its own, as on a curve of solutions.
struct Replay {
    index: usize,
    label: i32,
    zero: Vec<f64>,
}

/// Runs such starts again, to find the cost at which each first comes within the tolerance of its zero.
struct Replays<'a> {
    scene: &'a Scene<'a>,
    tile: &'a mut OpenTile,
    replays: Vec<Replay>,
    next: usize,
    point: Vec<f64>,
}

impl Runs for Replays<'_> {
    type Ticket = usize;

    fn start(&mut self, lanes: &mut Lanes, lane: usize) -> Option<usize> {
        let grid: &Grid = self.scene.grid;
        loop {
            let replay = self.replays.get(self.next)?;
            self.next += 1;
            let (column, row) = (replay.index % grid.width, self.tile.first_row + replay.index / grid.width);
            let start = grid.start(column, row);
            if !self.scene.targets.within(&start, &replay.zero) {
                lanes.start(
                    lane,
                    self.scene.first_pixel + row as u64 * grid.width as u64 + column as u64,
                    &start,
                );
                return Some(self.next - 1);
            }
            self.tile.map.set(replay.index, replay.label, [0; 2]);
        }
    }

    fn has_ended(&mut self, lanes: &Lanes, lane: usize, ticket: usize) -> bool {
        let replay = &self.replays[ticket];
        lanes.read_point(lane, &mut self.point);
        let arrived = self.scene.targets.within(&self.point, &replay.zero);
        if arrived && lanes.cost(lane)[0] <= self.scene.limits.evaluations {
            self.tile.map.set(replay.index, replay.label, lanes.cost(lane));
        }
        arrived || lanes.signal(lane) < Stepper::FIRST_DIGEST
    }
}
