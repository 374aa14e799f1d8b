//! The order of work on one frame: discover, preview, then pass over the grid until nothing is new.
//!
//! A coarse pass of every run comes first: it finds most solutions, and sets the shades. A pass
//! whose failed runs point to a new solution is repeated, so that solution's pixels get what they
//! would have got had it been listed.

use std::ops::Range;

use super::appearance::Appearance;
use super::boundaries::add_boundaries;
use super::passes::{Outcome, PassKind, Passes};
use super::results::Results;
use super::run_files::{RunFiles, RunOutput};
use super::studies::{Bequests, MAX_PASSES, Studies};
use super::writer::Writer;
use crate::analysis::{News, Purpose};
use crate::basin::{BasinMap, FailedRuns, Sink, Statistics};
use crate::disk::{Folder, StagedFile};
use crate::error::Error;
use crate::job::options::Options;
use crate::model::{Experiment, Grid};
use crate::report::Report;
use crate::supervision::{announce, check_not_stopped, must_stop};

const PREVIEW_STARTS: usize = 40 * 40;

pub struct FrameJob {
    pub experiment: Experiment,
    pub passes: Passes,
    pub studies: Studies,
    pub appearance: Appearance,
    /// Whether it was stopped while it was learning something, which may then be only half known.
    pub is_spoilt: bool,
}

impl FrameJob {
    /// The first frame, ready for a pass at full size.
    pub fn new(experiment: &Experiment, options: &Options) -> Result<Self, Error> {
        Self::previewed(experiment, Passes::new(options), Bequests::default())
    }

    fn previewed(
        experiment: &Experiment,
        passes: Passes,
        inherited: Bequests,
    ) -> Result<Self, Error> {
        let mut job = Self::unpreviewed(experiment, passes, inherited, Purpose::Render)?;
        job.preview(&experiment.grid.coarsened(PREVIEW_STARTS))?;
        Ok(job)
    }

    pub fn unpreviewed(
        experiment: &Experiment,
        passes: Passes,
        inherited: Bequests,
        purpose: Purpose,
    ) -> Result<Self, Error> {
        Ok(Self {
            studies: Studies::new(experiment, passes.options.backend, inherited, purpose)?,
            experiment: experiment.clone(),
            passes,
            appearance: Appearance::default(),
            is_spoilt: false,
        })
    }

    /// Goes on to this frame of `series` from the one before, and keeps its colours and shades.
    /// A shard and a single render must step alike.
    pub fn at_frame(mut self, series: &Experiment, frame: usize) -> Result<Self, Error> {
        (self.passes.frame, self.passes.frames) = (frame, series.frames());
        if frame == 0 {
            return Ok(self);
        }
        let mut next =
            Self::previewed(&series.frame(frame)?, self.passes, self.studies.bequests())?;
        next.appearance.keep_scales(&self.appearance);
        Ok(next)
    }

    /// A coarse pass, which sets the shades and measures the costs.
    pub fn preview(&mut self, grid: &Grid) -> Result<Vec<BasinMap>, Error> {
        let maps = self.settled(|job| job.maps(grid, PassKind::Preview))?;
        self.appearance
            .fit_scales(&maps, &self.studies, &self.experiment.presentation);
        for (run, map) in self.studies.runs.iter_mut().zip(&maps) {
            run.measure_costs(map);
        }
        Ok(maps)
    }

    /// Fixes, names and colours what has been discovered so far.
    pub fn begin_pass(&mut self) {
        self.studies
            .begin_pass(&self.experiment, &self.passes.options);
        self.appearance.recolor(&self.studies);
    }

    /// One pass of every run over these tiles of `grid`.
    pub fn pass<S: Sink>(
        &self,
        grid: &Grid,
        tiles: &[Range<usize>],
        open_sink: &(dyn Fn(usize) -> Result<S, Error> + Sync),
        kind: PassKind,
    ) -> Outcome<S::Output> {
        self.passes.run(
            &self.experiment,
            &self.studies,
            grid,
            tiles,
            open_sink,
            kind,
        )
    }

    /// Each run's map of a whole grid, in memory.
    pub fn maps(&self, grid: &Grid, kind: PassKind) -> Outcome<BasinMap> {
        self.pass(
            grid,
            &grid.tiles(self.passes.options.tile_rows),
            &|_| Ok(BasinMap::default()),
            kind,
        )
    }

    /// Repeats a pass until its failed runs point to nothing new.
    pub fn settled<T>(
        &mut self,
        pass: impl Fn(&Self) -> Result<(T, Vec<FailedRuns>), Error>,
    ) -> Result<T, Error> {
        let mut passes = 0;
        loop {
            self.learn(Self::begin_pass)?;
            let (output, failed_runs) = pass(self)?;
            passes += 1;
            announce("following failed runs, to find cycles and new solutions");
            let news = self.learn(|job| job.studies.learn(&job.experiment, failed_runs))?;
            if news == News::Nothing || passes == MAX_PASSES {
                return Ok(output);
            }
        }
    }

    /// A step that changes what is known.
    fn learn<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> Result<T, Error> {
        check_not_stopped()?;
        let outcome = step(self);
        self.is_spoilt |= must_stop();
        check_not_stopped().map(|()| outcome)
    }

    pub fn results(&self) -> Results<'_> {
        let Self {
            experiment,
            passes,
            studies,
            appearance,
            ..
        } = self;
        Results {
            experiment,
            options: &passes.options,
            studies,
            appearance,
        }
    }

    /// One pass of every run at full size, into files.
    pub fn stage_runs(&self, folder: &Folder) -> Outcome<RunOutput> {
        let (grid, results) = (&self.experiment.grid, self.results());
        let tiles = grid.tiles(self.passes.options.tile_rows);
        self.pass(
            grid,
            &tiles,
            &|run| RunFiles::open(folder, results, run),
            PassKind::FullSize,
        )
    }

    /// Renders the frame, and stages all its files in `folder`.
    pub fn stage(&mut self, folder: &Folder) -> Result<(Report, Vec<StagedFile>), Error> {
        let outputs = self.settled(|job| job.stage_runs(folder))?;
        announce("measuring orders, drawing figures and writing files");
        let mut report = self.report(
            outputs
                .iter()
                .map(|output| output.statistics.clone())
                .collect(),
        )?;
        let files = Writer {
            results: self.results(),
            folder,
        }
        .stage_frame(&mut report, outputs)?;
        Ok((report, files))
    }

    /// `statistics` are those of each run.
    pub fn report(&self, statistics: Vec<Statistics>) -> Result<Report, Error> {
        let mut report = self.results().report(statistics);
        if self.passes.options.boundaries {
            add_boundaries(self.results(), &mut report);
            check_not_stopped()?;
        }
        if self.passes.options.time {
            let seconds = self.passes.time(&self.studies, &self.experiment.grid)?;
            report
                .runs
                .iter_mut()
                .zip(seconds)
                .for_each(|(run, seconds)| run.seconds = Some(seconds));
        }
        Ok(report)
    }
}
