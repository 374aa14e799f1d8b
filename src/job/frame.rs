//! The order of work on one frame: discover, preview, then pass over the grid until nothing is new.
//!
//! A coarse pass of every run comes first: it finds most solutions, and sets the shades. A pass
//! whose failed runs point to a new solution is repeated, so that solution's pixels get what they
//! would have got had it been listed.

use super::appearance::Appearance;
use super::completeness::short_search;
use super::discovery::{Discovery, MAX_PASSES};
use super::options::Options;
use super::passes::{Outcome, PassKind, Passes};
use super::results::Results;
use super::run_files::{RunFiles, RunOutput};
use super::second_opinion::WITHDRAWN;
use super::tracks::Tracks;
use super::writer::Writer;
use crate::basin::{BasinMap, FailedRuns, Statistics};
use crate::disk::{Folder, StagedFile};
use crate::error::Error;
use crate::model::{Experiment, Grid};
use crate::output::Report;
use crate::solve::Answer;
use crate::supervision::{announce, check_not_stopped, must_stop};

const PREVIEW_STARTS: usize = 40 * 40;

pub struct FrameJob {
    pub experiment: Experiment,
    pub passes: Passes,
    pub discovery: Discovery,
    pub appearance: Appearance,
    /// Whether it was stopped while it was learning something, which may then be only half known.
    pub is_spoilt: bool,
}

impl FrameJob {
    /// The first frame, ready for a pass at full size.
    pub fn new(experiment: &Experiment, options: &Options) -> Result<Self, Error> {
        Self::previewed(experiment, Passes::new(options), Tracks::default())
    }

    fn previewed(
        experiment: &Experiment,
        passes: Passes,
        inherited: Tracks,
    ) -> Result<Self, Error> {
        announce("finding and proving the solutions");
        let search = short_search(experiment, passes.options.backend);
        let mut job = Self::unpreviewed(experiment, passes, inherited, search)?;
        job.preview(&experiment.grid.coarsened(PREVIEW_STARTS))?;
        Ok(job)
    }

    pub fn unpreviewed(
        experiment: &Experiment,
        passes: Passes,
        inherited: Tracks,
        search: Option<Answer>,
    ) -> Result<Self, Error> {
        let mut discovery = Discovery::new(experiment, search, passes.options.backend)?;
        if let Some(follower) = &mut discovery.engine.follower {
            // The surroundings fix the colours, unless those are handed down.
            follower.search(experiment, inherited.attractors.is_empty());
        }
        let appearance = Appearance::new(experiment.presentation.style, &discovery.runs, inherited);
        Ok(Self {
            experiment: experiment.clone(),
            passes,
            discovery,
            appearance,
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
        let (experiment, mut tracks) = (series.frame(frame)?, self.appearance.tracks.clone());
        // A point of another period is another solution, however near it lies.
        if experiment.problem.period() != self.experiment.problem.period() {
            tracks.forget_names();
        }
        let mut next = Self::previewed(&experiment, self.passes, tracks)?;
        next.appearance.keep_shades(&self.appearance);
        Ok(next)
    }

    /// A coarse pass, which sets the shades and measures the costs.
    pub fn preview(&mut self, grid: &Grid) -> Result<Vec<BasinMap>, Error> {
        let maps = self.settled(|job| job.passes.maps(&job.discovery, grid, PassKind::Preview))?;
        self.appearance
            .fit_shades(&maps, &self.discovery.runs, &self.experiment.presentation);
        for (run, map) in self.discovery.runs.iter_mut().zip(&maps) {
            run.measure_costs(map);
        }
        Ok(maps)
    }

    /// Hands what has been discovered so far on to be named and coloured.
    pub fn begin_pass(&mut self) {
        self.discovery.begin_pass();
        let Discovery {
            solutions, engine, ..
        } = &self.discovery;
        self.appearance
            .assign(solutions, &self.experiment, &engine.region);
        if let Some(follower) = &engine.follower {
            self.appearance
                .assign_attractors(follower, &self.experiment);
        }
        self.take_second_opinion();
    }

    /// It comes before anything is drawn or reported, so that nothing shows a proof that is in doubt.
    fn take_second_opinion(&mut self) {
        let Appearance {
            solutions,
            attractors,
            ..
        } = &mut self.appearance;
        let undefined_at = self
            .discovery
            .search
            .iter()
            .flat_map(|answer| &answer.undefined_at);
        let places: Vec<_> = undefined_at
            .chain(solutions.iter().map(|solution| &solution.point))
            .chain(
                attractors
                    .iter()
                    .filter_map(|attractor| attractor.points.first()),
            )
            .cloned()
            .collect();
        let opinion = &mut self.discovery.second_opinion;
        opinion.extend_to(places, &self.experiment, &self.passes.options);
        if opinion.voids_proofs() {
            solutions
                .iter_mut()
                .for_each(|solution| solution.withdraw_proof(WITHDRAWN));
            attractors
                .iter_mut()
                .for_each(|attractor| attractor.withdraw_proof(WITHDRAWN));
            self.discovery.search = None;
        }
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
            let (has_new_traps, has_new_limits) = self.learn(|job| {
                let has_new_traps = job.discovery.find_traps(&failed_runs, &job.experiment.grid);
                (has_new_traps, job.discovery.find_limits(failed_runs))
            })?;
            let lacks_colors = has_new_traps && self.experiment.presentation.style.traps;
            if !(has_new_limits || lacks_colors) || passes == MAX_PASSES {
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
            discovery,
            appearance,
            ..
        } = self;
        Results {
            experiment,
            options: &passes.options,
            discovery,
            appearance,
        }
    }

    /// One pass of every run at full size, into files.
    pub fn stage_runs(&self, folder: &Folder) -> Outcome<RunOutput> {
        let (grid, results) = (&self.experiment.grid, self.results());
        let tiles = grid.tiles(self.passes.options.tile_rows);
        self.passes.run(
            &self.discovery,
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
        if self.passes.options.time {
            let seconds = self.passes.time(&self.discovery, &self.experiment.grid)?;
            report
                .runs
                .iter_mut()
                .zip(seconds)
                .for_each(|(run, seconds)| run.seconds = Some(seconds));
        }
        Ok(report)
    }
}
