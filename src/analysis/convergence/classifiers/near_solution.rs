//! The classifier of a grid of starts: a run has converged once it is within the tolerance of a
//! solution.
//!
//! Its review sees to what the hot loop leaves out: starts that lie on a solution, and runs that
//! ended at a saddle, in a trap, or at a solution which is not listed.

use super::targets::Targets;
use crate::basin::{
    Alerts, Alike, Classifier, Depth, End, FailedRuns, OpenTile, Runs, Scene, Trap, Verdict, drive,
};
use crate::formula::Expr;
use crate::method::{Failure, Lanes, Run, Stepper, Watch};
use crate::model::Grid;
use crate::solve::BatchNewton;

/// A failed run is followed up if Newton's steps from its end stay within this many tolerances.
const REACH: f64 = 100.0;
/// A run that ends within this many tolerances of a trap has fallen into it.
const TRAP_REACH: f64 = 10.0;

/// Under a very fine tolerance it is this far, in units, since runs close in on a cycle slowly.
const LEAST_TRAP_REACH: f64 = 1e-6;

/// The rows and columns that a solution's tolerance covers are found with this margin for rounding.
const BALL_MARGIN: f64 = 1.001;

#[derive(Clone, Copy)]
pub struct NearSolution<'a> {
    pub targets: &'a Targets,
    pub newton: &'a BatchNewton,
}

impl Classifier for NearSolution<'_> {
    fn tick<'g>(&self, run: &Run<'g>) -> Watch<'g> {
        run.tick();
        Watch::of(self.targets.digest(run.point().map(Expr::rounded)))
    }

    fn alerts(&self) -> Alerts<'_> {
        Alerts::Listed(&self.targets.alerts)
    }

    #[inline(always)]
    fn may_have_ended(&self, point: impl ExactSizeIterator<Item = f64>, signal: usize) -> bool {
        self.targets.confirms(point, signal)
    }

    #[inline(always)]
    fn judge(&self, point: impl Iterator<Item = f64>, signal: usize) -> Option<Verdict> {
        self.targets.reached(point, signal).map(Verdict::Final)
    }

    #[inline(always)]
    fn judge_together(&self, lanes: &Lanes, alert_lane: usize) -> Option<Alike> {
        self.targets
            .reached_together(lanes, lanes.signal(alert_lane))
    }

    #[inline]
    fn judge_failure(&self, point: &[f64], failure: Failure, is_within_budget: bool) -> Verdict {
        match self.targets.find(point).filter(|_| is_within_budget) {
            Some(label) => Verdict::Final(label),
            None if failure == Failure::NotFinite => Verdict::Final(failure.label()),
            None => Verdict::Provisional(failure.label()),
        }
    }

    fn depth(&self, end: &End) -> Depth {
        Depth::Known(self.targets.depth(end.point, end.label))
    }

    fn review(
        &self,
        scene: &Scene,
        stepper: &Stepper,
        traps: &[Trap],
        tile: &mut OpenTile,
    ) -> FailedRuns {
        let mut failed_runs = self.follow_failures(scene, stepper, tile);
        self.label_starts_on_solutions(scene.grid, tile);
        mark_trapped(scene, traps, tile, &mut failed_runs);
        failed_runs
    }
}

impl NearSolution<'_> {
    /// Runs Newton's method from where each run failed, to see if it failed beside a zero.
    fn follow_failures(&self, scene: &Scene, stepper: &Stepper, tile: &mut OpenTile) -> FailedRuns {
        let (Self { targets, newton }, region, n) = (*self, scene.region, scene.problem.dimension);
        let mut failed_runs = FailedRuns::default();
        let mut replays = Vec::new();
        for (k, candidate) in newton.converge(&tile.ends, REACH * region.reach()) {
            let index = tile.provisional[k];
            if targets.is_saddle(&candidate.point) {
                if targets.is_saddle(&tile.ends[k * n..][..n]) {
                    tile.map.labels[index] = Failure::Saddle.label();
                }
            } else if targets.find(&candidate.point).is_none() {
                replays.extend(targets.label_elsewhere(&candidate).map(|label| Replay {
                    index,
                    label,
                    zero: candidate.point.clone(),
                }));
                failed_runs.candidates.insert(candidate, region);
            }
        }
        if !replays.is_empty() {
            let point = vec![0.0; n];
            drive(
                &mut stepper.batch(),
                Alerts::All,
                &mut Replays {
                    scene,
                    targets,
                    tile,
                    replays,
                    next: 0,
                    point,
                },
            );
        }

        failed_runs
    }

    fn label_starts_on_solutions(&self, grid: &Grid, tile: &mut OpenTile) {
        let targets = self.targets;
        let balls = targets.balls().flat_map(|(solution, tolerance)| {
            // These hold the tolerance in either norm.
            let along = |axis: &Vec<f64>| {
                BALL_MARGIN
                    * axis
                        .iter()
                        .zip(&tolerance)
                        .map(|(part, reach)| part.abs() * reach)
                        .sum::<f64>()
            };
            let radii = grid.axes.each_ref().map(along);
            grid.copies(&solution)
                .into_iter()
                .map(move |at| (at, radii))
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

/// Notes the runs that ended in a known trap, and samples where the others got stuck.
pub fn mark_trapped(
    scene: &Scene,
    traps: &[Trap],
    tile: &mut OpenTile,
    failed_runs: &mut FailedRuns,
) {
    let Scene {
        grid,
        region,
        problem,
        ..
    } = *scene;
    let reach = (TRAP_REACH * region.reach()).max(LEAST_TRAP_REACH);
    let (first_pixel, map) = (tile.first_row as u64 * grid.width as u64, &mut tile.map);
    for (&index, end) in tile
        .provisional
        .iter()
        .zip(tile.ends.chunks(problem.dimension))
    {
        if ![Failure::Budget.label(), Failure::Stalled.label()].contains(&map.labels[index]) {
            continue;
        }
        match traps
            .iter()
            .position(|trap| trap.is_near(end, reach, region))
        {
            Some(trap) => map.trapped.push((index, trap)),
            None => failed_runs.add_end(first_pixel + index as u64, end, region),
        }
    }
    map.trapped.sort_unstable();
}

/// A run that ended at a zero without an entry of its own, as on a curve of solutions.
struct Replay {
    index: usize,
    label: i32,
    zero: Vec<f64>,
}

/// Runs such starts again, to find the cost at which each first comes within the tolerance of its
/// zero.
struct Replays<'a> {
    scene: &'a Scene<'a>,
    targets: &'a Targets,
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
            let (column, row) = (
                replay.index % grid.width,
                self.tile.first_row + replay.index / grid.width,
            );
            let start = grid.starts_in_row(row, column..column + 1);
            if !self
                .targets
                .within(&start[..replay.zero.len()], &replay.zero)
            {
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
        let arrived = self.targets.within(&self.point, &replay.zero);
        if arrived && lanes.cost(lane)[0] <= self.scene.limits.evaluations {
            self.tile
                .map
                .set(replay.index, replay.label, lanes.cost(lane));
        }
        arrived || lanes.signal(lane) < Stepper::FIRST_DIGEST
    }
}
