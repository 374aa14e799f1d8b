//! An experiment that is kept ready, to draw one view after another.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serde::Deserialize;

use super::frame::FrameJob;
use super::options::Options;
use super::passes::{PassKind, Passes};
use super::trace::SingleStart;
use super::traced::Trace;
use crate::basin::BasinMap;
use crate::dynamics::Attractor;
use crate::error::{ConfigError, Error};
use crate::model::{
    Document, Experiment, FINEST_PIXEL, Grid, Value, in_decimal, keys, methods_labelled,
};
use crate::output::{Raster, Scale};
use crate::solve::Solution;

/// The starts of a coarse picture; a flow's cost far more.
const COARSE_STARTS: usize = 64 * 64;
const COARSE_FLOW_STARTS: usize = 32 * 32;
const MOST_ITERATES: usize = 2000;

/// A window and its pixels.
#[derive(Clone, Copy, Deserialize)]
pub struct View {
    pub x: [f64; 2],
    pub y: [f64; 2],
    pub size: [usize; 2],
}

pub struct Explorer {
    job: FrameJob,
}

impl Explorer {
    /// Solutions keep the colours that they had in `earlier`.
    pub fn new(experiment: &Experiment, earlier: Option<&Self>) -> Result<Self, Error> {
        let tracks = earlier.map(|earlier| {
            earlier
                .job
                .appearance
                .tracks
                .clone()
                .after_edit(earlier.experiment(), experiment)
        });
        let passes = Passes::new(&Options::default());
        let mut experiment = experiment.clone();
        experiment.presentation.sampling.samples = 0;
        let mut job = FrameJob::unpreviewed(&experiment, passes, tracks.unwrap_or_default(), None)?;
        job.begin_pass();
        Ok(Self { job })
    }

    pub fn solutions(&self) -> &[Solution] {
        &self.job.appearance.solutions
    }

    pub fn attractors(&self) -> &[Attractor] {
        &self.job.appearance.attractors
    }

    pub fn experiment(&self) -> &Experiment {
        &self.job.experiment
    }

    /// The work that follows stops once `cancelled` is set.
    pub fn stop_on(&mut self, cancelled: Arc<AtomicBool>) {
        self.job.passes.options.cancelled = cancelled;
    }

    pub fn grid(&self, view: View) -> Grid {
        Grid {
            x: view.x,
            y: view.y,
            ..self.experiment().grid.resized(view.size[0], view.size[1])
        }
    }

    /// It fails beyond the reach of double-doubles. The page itself stops before that of doubles.
    fn check_resolved(&self, view: View) -> Result<(), ConfigError> {
        let grid = self.grid(view);
        if grid.is_deep()
            && grid
                .origin
                .iter()
                .any(|centre| grid.step() < FINEST_PIXEL * centre.abs())
        {
            return Err(
                ConfigError::new("double-doubles cannot tell these pixels apart").help("zoom out"),
            );
        }
        Ok(())
    }

    /// A small picture of each run, with the shades that suit this view.
    pub fn coarse(&mut self, view: View) -> Result<Vec<(Raster, Scale)>, Error> {
        self.check_resolved(view)?;
        self.job.appearance.keep_colors();
        let starts = if self.experiment().problem.is_flow() {
            COARSE_FLOW_STARTS
        } else {
            COARSE_STARTS
        };
        let maps = self.job.preview(&self.grid(view).coarsened(starts))?;
        let appearance = &self.job.appearance;
        Ok(maps
            .iter()
            .zip(&appearance.scales)
            .enumerate()
            .map(|(run, (map, &scale))| (appearance.paint(run, map, scale), scale))
            .collect())
    }

    /// These rows of each run, as `render` draws them.
    pub fn rows(
        &mut self,
        view: View,
        rows: Range<usize>,
        scales: &[Scale],
    ) -> Result<Vec<Raster>, Error> {
        self.job.appearance.keep_colors();
        let grid = self.grid(view);
        let tiles = grid.resized(grid.width, rows.len()).tiles(None);
        let tiles: Vec<_> = tiles
            .iter()
            .map(|tile| rows.start + tile.start..rows.start + tile.end)
            .collect();
        let in_memory = |_| Ok(BasinMap::default());
        let maps = self.job.settled(|job| {
            job.passes
                .run(&job.discovery, &grid, &tiles, &in_memory, PassKind::Preview)
        })?;
        Ok(maps
            .iter()
            .zip(scales)
            .enumerate()
            .map(|(run, (map, &scale))| self.job.appearance.paint(run, map, scale))
            .collect())
    }

    /// Each run from one pixel.
    pub fn traces(&mut self, view: View, [column, row]: [usize; 2]) -> Result<Vec<Trace>, Error> {
        self.job.appearance.keep_colors();
        let grid = self.grid(view);
        let start = SingleStart::new(&grid, grid.starts_in_row(row, column..column + 1));
        let ends = self.job.settled(|job| start.run(job))?;
        Ok(start.traces(&self.job, &ends, MOST_ITERATES))
    }

    /// A config that renders this view with these colours and shades. `root` is the experiment's
    /// config as it was typed.
    pub fn config(&self, mut root: Value, view: View, scales: &[Scale]) -> String {
        use keys::root::{FIGURES, GRID, METHODS, NOISE, PICTURE, SOLUTIONS};
        let runs = self.experiment().runs();
        for ((key, ends), side) in [(keys::grid::X, view.x), (keys::grid::Y, view.y)]
            .into_iter()
            .zip(&self.experiment().zoom.sides)
        {
            if self.experiment().grid.is_deep() {
                root.set(
                    &[GRID, key],
                    ends.map(|offset| format!("{} + {offset:e}", in_decimal(side.centre))),
                );
            } else {
                root.set(&[GRID, key], ends);
            }
        }
        root.set(&[GRID, keys::grid::SIZE], view.size);
        let mut labels: Vec<_> = self.experiment().labels().collect();
        labels.dedup();
        root.set(&[METHODS], methods_labelled(&root, labels.into_iter()));
        match runs[0].noise {
            Some(noise) => root.set(&[NOISE, keys::noise::SIGMA], noise.sigma),
            None => root.remove(&[NOISE]),
        }
        let entry = |solution: &Solution| {
            let mut entry = Value::table([(keys::solution::AT, solution.point.clone())]);
            if let Some(name) = &solution.name {
                entry.set(&[keys::solution::NAME], name);
            }
            entry.set(&[keys::solution::COLOR], &solution.color);
            entry
        };
        root.set(
            &[SOLUTIONS],
            self.solutions().iter().map(entry).collect::<Value>(),
        );
        let entry = |attractor: &Attractor| {
            let at = attractor
                .points
                .first()
                .filter(|at| at.len() == self.experiment().problem.dimension)?;
            let mut entry = Value::table([(keys::attractor::AT, at.clone())]);
            attractor
                .name
                .iter()
                .for_each(|name| entry.set(&[keys::attractor::NAME], name));
            entry.set(&[keys::attractor::COLOR], &attractor.color);
            Some(entry)
        };
        if self.experiment().seeks_attractors() {
            root.set(
                &[keys::root::ATTRACTORS],
                self.attractors()
                    .iter()
                    .filter_map(entry)
                    .collect::<Value>(),
            );
        }
        root.remove(&[FIGURES]);
        root.remove(&[PICTURE, keys::picture::SUPERSAMPLE]);
        for (run, scale) in runs.iter().zip(scales) {
            root.set(
                &[PICTURE.name, keys::picture::SHADE_LIMITS.name, &run.name],
                scale.0,
            );
        }
        Document::written("config", root).source.text
    }
}
