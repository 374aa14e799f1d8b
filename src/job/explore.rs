//! An experiment that is kept ready, to draw one view after another.

use std::ops::Range;

use serde::Deserialize;

use super::figures::{draw_figure, panel_of};
use super::frame::FrameJob;
use super::options::Options;
use super::passes::{PassKind, Passes};
use super::results::Results;
use super::trace::SingleStart;
use super::traced::Trace;
use crate::basin::{BasinMap, Statistics};
use crate::dynamics::Attractor;
use crate::error::{ConfigError, Error};
use crate::model::{
    Color, Document, Experiment, FINEST_PIXEL, FigurePlan, Grid, Subject, Value, in_decimal, keys,
    methods_labelled,
};
use crate::output::{
    LONGEST_PICTURE, Raster, Report, Scale, Setting, ShadeBar, key_bar, occurring_failures,
    solution_entries,
};
use crate::solve::Solution;
use crate::supervision::check_not_stopped;

/// The starts of a first coarse picture; a flow's cost far more.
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

/// A small picture of one run, with the shades that suit its view.
pub struct Sketch {
    pub picture: Raster,
    pub scale: Scale,
    pub statistics: Statistics,
    /// What each colour means, with its shades.
    pub key: Vec<(Vec<Color>, String)>,
    pub bar: Option<ShadeBar>,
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
        // A search for attractors that was cut short must not be check_not_stopped()?;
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

    /// Then it must not be used again.
    pub fn is_spoilt(&self) -> bool {
        self.job.is_spoilt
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

    /// The experiment with another grid, for what measures and draws a map of it.
    fn over(&self, grid: Grid) -> Experiment {
        Experiment {
            grid,
            ..self.experiment().clone()
        }
    }

    fn results<'a>(&'a self, experiment: &'a Experiment) -> Results<'a> {
        Results {
            experiment,
            ..self.job.results()
        }
    }

    /// One for each run, of about so many starts.
    pub fn sketches(&mut self, view: View, starts: Option<usize>) -> Result<Vec<Sketch>, Error> {
        self.check_resolved(view)?;
        self.job.appearance.keep_colors();
        let least = if self.experiment().problem.is_flow() {
            COARSE_FLOW_STARTS
        } else {
            COARSE_STARTS
        };
        let experiment = self.over(self.grid(view).coarsened(least.max(starts.unwrap_or(0))));
        let maps = self.job.preview(&experiment.grid)?;
        let (results, appearance) = (self.results(&experiment), &self.job.appearance);
        let sketch = |(run, map): (usize, &BasinMap)| {
            let (scale, statistics) = (appearance.scales[run], results.statistics(run, map));
            let panel = panel_of(results, run, &statistics, appearance.paint(run, map, scale));
            let mut key = Vec::new();
            if !results.plan(run).method.is_dynamics() && !experiment.follows_critical_points() {
                key = solution_entries(&Setting {
                    failures: &occurring_failures(&[&statistics]),
                    ..Setting::new(&experiment.grid, &appearance.solutions, &appearance.legend)
                });
            }
            key.extend(
                panel
                    .traps
                    .into_iter()
                    .map(|(color, caption)| (vec![color], caption)),
            );
            let bar = key_bar(&panel.key, experiment.presentation.style)
                .filter(|_| statistics.converged > 0.0);
            Sketch {
                picture: panel.picture,
                bar: bar.map(ShadeBar::from),
                scale,
                statistics,
                key,
            }
        };
        Ok(maps.iter().enumerate().map(sketch).collect())
    }

    /// What `render` would report of this view, with about so many starts at most.
    pub fn report(&mut self, view: View, starts: usize) -> Result<Report, Error> {
        let mut grid = self.grid(view);
        let shrink = (starts as f64 / grid.pixels() as f64).sqrt().min(1.0);
        [grid.width, grid.height] = view
            .size
            .map(|side| ((side as f64 * shrink) as usize).max(1));
        let experiment = self.over(grid);
        self.job.appearance.keep_colors();
        let maps = self.job.preview(&experiment.grid)?;
        let results = self.results(&experiment);
        let statistics = maps
            .iter()
            .enumerate()
            .map(|(run, map)| results.statistics(run, map));
        let report = results.report(statistics.collect());
        check_not_stopped()?;
        Ok(report)
    }

    /// A figure fit to print, as SVG, with a panel for each run.
    pub fn figure(&mut self, view: View, scales: &[Scale]) -> Result<Vec<u8>, Error> {
        let parts = view.size[0].max(view.size[1]).div_ceil(LONGEST_PICTURE);
        let size = view.size.map(|side| side.div_ceil(parts));
        let experiment = self.over(self.grid(View { size, ..view }));
        self.job.appearance.keep_colors();
        let maps = self.job.preview(&experiment.grid)?;
        self.job.appearance.scales = scales.to_vec();
        let results = self.results(&experiment);
        let (mut panels, mut shown) = (Vec::new(), Vec::new());
        for (run, map) in maps.iter().enumerate() {
            shown.push(results.statistics(run, map));
            let picture = results.appearance.paint(run, map, scales[run]);
            panels.push(panel_of(results, run, &shown[run], picture));
        }
        let title = experiment.presentation.title.clone();
        let plan = FigurePlan::single("view", title, Subject::Run(results.plan(0).name.clone()));
        let [svg, _] = draw_figure(
            results,
            &plan,
            &Vec::from_iter(&panels),
            &Vec::from_iter(&shown),
        );
        Ok(svg)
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
