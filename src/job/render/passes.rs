//! Runs passes over a grid for a job: tells of their progress, and keeps their tiles.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use super::studies::Studies;
use crate::basin::{FailedRuns, Pass, Sink, TileStore, run_pass};
use crate::disk::Store;
use crate::error::Error;
use crate::job::options::Options;
use crate::model::{Experiment, Grid};
use crate::supervision::announce;

/// What a pass gives: the output of each run's sink, and what each run's failures point to.
pub type Outcome<T> = Result<(Vec<T>, Vec<FailedRuns>), Error>;

#[derive(Clone, Copy, PartialEq)]
pub enum PassKind {
    /// A coarse pass, or a few rows for the explorer. Its tiles are not kept.
    Preview,
    FullSize,
}

#[derive(Clone)]
pub struct Passes {
    pub options: Options,
    pub store: Arc<Store>,
    /// Which frame of how many is being rendered.
    pub frame: usize,
    pub frames: usize,
}

impl Passes {
    pub fn new(options: &Options) -> Self {
        Self {
            options: options.clone(),
            store: Arc::default(),
            frame: 0,
            frames: 1,
        }
    }

    /// One pass of every run over these tiles of `grid`.
    pub fn run<S: Sink>(
        &self,
        experiment: &Experiment,
        studies: &Studies,
        grid: &Grid,
        tiles: &[Range<usize>],
        open_sink: &(dyn Fn(usize) -> Result<S, Error> + Sync),
        kind: PassKind,
    ) -> Outcome<S::Output> {
        let (options, runs) = (&self.options, &studies.runs);
        announce(match kind {
            PassKind::Preview => "compiling the methods, and trying them on a coarse grid",
            PassKind::FullSize => "rendering the first rows",
        });
        let starts = tiles
            .iter()
            .map(|rows| (rows.len() * grid.width) as f64)
            .sum::<f64>();
        let total = starts * runs.iter().map(|run| run.work_per_start).sum::<u64>() as f64;
        let done = AtomicU64::new(0);
        let progress = |run: usize, starts: u64| {
            let work = starts * runs[run].work_per_start;
            let share = (done.fetch_add(work, Ordering::Relaxed) + work) as f64 / total;
            match kind {
                PassKind::Preview => announce(format_args!(
                    "trying the methods on a coarse grid: {:.0}%",
                    100.0 * share
                )),
                PassKind::FullSize => options.report_progress(
                    &runs[run].plan.name,
                    (self.frame as f64 + share) / self.frames as f64,
                ),
            }
        };
        let store = (kind == PassKind::FullSize).then(|| {
            self.store
                .tile_store(studies.fingerprint(experiment, self.frame))
        });
        let pass = Pass {
            region: &studies.engine.region,
            labellers: &studies.labellers(studies.engine.scene(grid)),
            store: store.as_ref().map(|store| store as &dyn TileStore),
            progress: &progress,
            runs,
            tiles,
            open_sink,
        };
        run_pass(&pass)
    }

    /// The seconds that each run takes over a whole grid, alone and with nothing drawn, measured or kept.
    pub fn time(&self, studies: &Studies, grid: &Grid) -> Result<Vec<f64>, Error> {
        let (tiles, labellers) = (
            grid.tiles(self.options.tile_rows),
            studies.labellers(studies.engine.scene(grid)),
        );
        let time = |(runs, labellers)| {
            let began = Instant::now();
            let pass = Pass {
                region: &studies.engine.region,
                runs,
                labellers,
                tiles: &tiles,
                store: None,
                open_sink: &|_| Ok(()),
                progress: &|_, _| {},
            };
            run_pass(&pass).map(|_| began.elapsed().as_secs_f64())
        };
        studies
            .runs
            .chunks(1)
            .zip(labellers.chunks(1))
            .map(time)
            .collect()
    }
}
