//! Follows each run from one start, and draws its path on its map.

use std::path::Path;

use crate::basin::{BasinMap, Pass, Scene, SingleRun, run_pass};
use crate::disk::{Folder, commit_together};
use crate::error::{ConfigError, Error};
use crate::job::options::Options;
use crate::job::render::figures::{map_panel, stage_figure};
use crate::job::render::frame::FrameJob;
use crate::job::render::passes::Outcome;
use crate::model::{Experiment, FigurePlan, Grid, Subject};
use crate::output::Stamp;
use crate::report::Trace;
use crate::supervision::{announce, check_not_stopped};
use crate::text::counted;

/// The most that are kept, so that a budget of 10⁹ does not fill the memory.
const MOST_ITERATES: usize = 1_000_000;

/// One start, as a grid of one pixel that ends each run just as the map does.
pub struct SingleStart {
    grid: Grid,
    /// It keys the noise.
    pixel: u64,
}

impl SingleStart {
    /// In a deep zoom `start` has its high parts and then its low parts.
    pub fn new(map: &Grid, mut start: Vec<f64>) -> Self {
        let origin_low = start.split_off(map.origin.len());
        let pixel = map.pixel_at(map.project(&start));
        Self {
            grid: Grid {
                origin: start,
                origin_low,
                x: [-1.0, 1.0],
                y: [-1.0, 1.0],
                chart: None,
                ..map.resized(1, 1)
            },
            pixel,
        }
    }

    /// `at` is a place in the window, or a whole point. Each number has a high and a low part.
    pub(super) fn at(experiment: &Experiment, at: &[[f64; 2]]) -> Result<Self, ConfigError> {
        let grid = &experiment.zoom.grid;
        let [mut start, low]: [Vec<f64>; 2] = match *at {
            _ if !at.iter().all(|[x, _]| x.is_finite()) => {
                return Err(ConfigError::new("the start of a trace must be finite"));
            }
            [a, b] if !grid.is_strip() => [
                grid.point(a[0], b[0]),
                grid.axes[0]
                    .iter()
                    .zip(&grid.axes[1])
                    .map(|(across, up)| a[1] * across + b[1] * up)
                    .collect(),
            ],
            _ if at.len() == grid.origin.len() => {
                [0, 1].map(|part| at.iter().map(|x| x[part]).collect())
            }
            _ => {
                let wanted = if grid.is_strip() {
                    experiment.variables[0].clone()
                } else {
                    grid.names.join(" and ")
                };
                return Err(ConfigError::new(format!(
                    "the start of a trace needs {wanted}, or a whole point, not {}",
                    counted(at.len(), "number")
                )));
            }
        };
        start.extend(low.into_iter().filter(|_| experiment.grid.is_deep()));
        Ok(Self::new(&experiment.grid, start))
    }

    fn scene<'a>(&'a self, job: &'a FrameJob) -> Scene<'a> {
        Scene {
            first_pixel: self.pixel,
            ..job.studies.engine.scene(&self.grid)
        }
    }

    /// How each run ends.
    pub fn run(&self, job: &FrameJob) -> Outcome<BasinMap> {
        let pass = Pass {
            region: &job.studies.engine.region,
            labellers: &job.studies.labellers(self.scene(job)),
            runs: &job.studies.runs,
            tiles: &self.grid.tiles(None),
            store: None,
            open_sink: &|_| Ok(BasinMap::default()),
            progress: &|_, _| {},
        };
        run_pass(&pass)
    }

    /// `ends` are what [`Self::run`] gave.
    pub fn traces(&self, job: &FrameJob, ends: &[BasinMap], most_iterates: usize) -> Vec<Trace> {
        announce("following the start");
        let doubt = job
            .studies
            .second_opinion
            .doubt
            .iter()
            .map(|doubt| &doubt.warning);
        let warnings: Vec<_> = job
            .experiment
            .warnings
            .iter()
            .chain(doubt)
            .cloned()
            .collect();
        let trace = |(index, end)| {
            let (study, run) = job.studies.of(index);
            Trace {
                warnings: warnings.clone(),
                ..study.trace(&SingleRun {
                    scene: self.scene(job),
                    run,
                    end,
                    most_iterates,
                })
            }
        };
        ends.iter().enumerate().map(trace).collect()
    }
}

pub fn trace(
    experiment: &Experiment,
    at: &[[f64; 2]],
    options: &Options,
) -> Result<Vec<Trace>, Error> {
    let start = SingleStart::at(experiment, at)?;
    let mut job = FrameJob::new(experiment, options)?;
    let ends = job.settled(|job| start.run(job))?;
    let traces = start.traces(&job, &ends, MOST_ITERATES);
    check_not_stopped()?;
    Ok(traces)
}

pub fn trace_into(
    experiment: &Experiment,
    at: &[[f64; 2]],
    folder: &Path,
    options: &Options,
) -> Result<Vec<Trace>, Error> {
    let start = SingleStart::at(experiment, at)?;
    let mut job = FrameJob::new(experiment, options)?;
    let folder = Folder::create(folder)?.stamping(Stamp::of(experiment.origin()));
    let (outputs, ends) = job.settled(|job| {
        let ((outputs, mut failed_runs), (ends, more)) =
            (job.stage_runs(&folder)?, start.run(job)?);
        for (failed, more) in failed_runs.iter_mut().zip(more) {
            failed.merge(more, &job.studies.engine.region);
        }
        Ok(((outputs, ends), failed_runs))
    })?;
    let mut traces = start.traces(&job, &ends, MOST_ITERATES);
    check_not_stopped()?;
    let mut figures = Vec::new();
    announce("drawing the path");
    for (run, (trace, output)) in traces.iter_mut().zip(&outputs).enumerate() {
        let mut panel = map_panel(job.results(), run, &output.statistics, &output.png)?;
        panel.path = if experiment.grid.is_deep() {
            // Doubles cannot place a point in the window.
            Vec::new()
        } else if experiment.grid.is_parametric {
            vec![start.grid.start(0, 0)]
        } else {
            trace
                .drawn(experiment.problem.dimension)
                .map(<[f64]>::to_vec)
                .collect()
        };
        let title = experiment.presentation.title.clone();
        let plan = FigurePlan::single(
            &format!("trace-{}", trace.run),
            title,
            Subject::Run(trace.run.clone()),
        );
        let files = stage_figure(
            job.results(),
            &folder,
            &plan,
            &[&panel],
            &[&output.statistics],
        )?;
        trace.figure = files.last().map(|file| file.path.clone());
        figures.push(files);
    }
    commit_together(figures)?;
    Ok(traces)
}
