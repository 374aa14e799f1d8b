//! Follows each run from one start, and draws its path on its map.

use std::path::{Path, PathBuf};

use super::Options;
use super::survey::Survey;
use crate::figure::{FigurePlan, Subject};
use crate::method::Failure;
use crate::problem::Evaluator;
use crate::render::{BasinMap, Clues, Grid, Scene, Tracer, render};
use crate::report::Folder;
use crate::solution::Solution;
use crate::{ConfigError, Error, Experiment};

/// The most iterates that a figure joins up.
const LONGEST_PATH: usize = 20_000;
/// The most that are kept, so that a budget of 10⁹ does not fill the memory.
const MOST_ITERATES: usize = 1_000_000;

#[derive(serde::Serialize)]
pub(crate) struct Trace {
    pub run: String,
    /// The start and the iterates, with the cost so far and the noise-free objective at each.
    pub points: Vec<Vec<f64>>,
    pub costs: Vec<u32>,
    /// It is empty in a parameter plane.
    pub objectives: Vec<f64>,
    pub iterations: u32,
    pub evaluations: u32,
    pub ending: String,
}

/// One start, as a grid of one pixel that ends each run just as the map does.
pub(super) struct Lone {
    grid: Grid,
    /// It keys the noise.
    pixel: u64,
}

impl Lone {
    pub(super) fn new(map: &Grid, start: Vec<f64>) -> Self {
        let pixel = map.pixel_at(map.project(&start));
        let ([x, y], origin) = match start[..] {
            [a, b] if map.is_parametric => ([[a; 2], [b; 2]], map.origin.clone()),
            _ => ([[-1.0, 1.0]; 2], start),
        };
        Self { grid: Grid { origin, x, y, ..map.resized(1, 1) }, pixel }
    }
}

impl Experiment {
    /// `at` is a place in the window, or a whole point. Each trace comes with its figure.
    pub(crate) fn trace(
        &self,
        at: &[f64],
        folder: &Path,
        options: &Options,
    ) -> Result<Vec<(Trace, PathBuf)>, Error> {
        let start = match *at {
            [a, b] if !self.grid.is_strip() => self.grid.point(a, b),
            _ if at.len() == self.grid.origin.len() => at.to_vec(),
            _ => {
                let wanted = if self.grid.is_strip() {
                    self.variables[0].clone()
                } else {
                    self.grid.names.join(" and ")
                };
                return Err(ConfigError::new(format!(
                    "--at needs {wanted}, or a whole point, not {} numbers",
                    at.len()
                ))
                .into());
            }
        };
        options.on_threads(|| {
            let (mut survey, lone) = (Survey::new(self, options)?, Lone::new(&self.grid, start));
            let folder = Folder::create(folder)?.stamping(self.origin().stamp());
            let (outputs, ends) = survey.settled(|survey| {
                let ((outputs, mut clues), (ends, more)) =
                    (survey.stage_runs(&folder)?, survey.run_alone(&lone)?);
                clues.iter_mut().zip(more).for_each(|(clues, more)| clues.merge(more, &survey.region));
                Ok(((outputs, ends), clues))
            })?;
            let draw = |index: usize| {
                let (trace, output) =
                    (survey.trace(&lone, index, &ends[index], MOST_ITERATES), &outputs[index]);
                let mut panel = survey.map_panel(index, &output.statistics, &output.png)?;
                panel.path = if self.grid.is_parametric {
                    vec![lone.grid.start(0, 0)]
                } else {
                    trace.points.iter().take(LONGEST_PATH).cloned().collect()
                };
                let plan = FigurePlan::single(
                    &format!("trace-{}", trace.run),
                    self.title.clone(),
                    Subject::Run(trace.run.clone()),
                );
                let files = survey.stage_figure(&folder, &plan, &[&panel], &[&output.statistics])?;
                let figure = files[1].path.clone();
                folder.commit(files.into())?;
                Ok((trace, figure))
            };
            (0..survey.runs.len()).map(draw).collect()
        })
    }
}

impl Survey {
    pub(super) fn run_alone(&self, lone: &Lone) -> Result<(Vec<BasinMap>, Vec<Clues>), Error> {
        self.with_scene(&lone.grid, |scene| {
            let scene = Scene { first_pixel: lone.pixel, tiles: &lone.grid.tiles(None), ..*scene };
            render(&scene, &self.runs, &|_| Ok(BasinMap::default()), &|_, _| {})
        })
    }

    /// `end` is what [`Self::run_alone`] gave for the run.
    pub(super) fn trace(&self, lone: &Lone, run: usize, end: &BasinMap, most_iterates: usize) -> Trace {
        let (run, label, iterations) = (&self.runs[run], end.labels[0], end.iterations[0]);
        let paths = self.with_scene(&lone.grid, |scene| {
            let scene = Scene { first_pixel: lone.pixel, ..*scene };
            Tracer::new(&scene, run, scene.limits)
                .follow(&[scene.first_start()], most_iterates.min(iterations as usize))
        });
        let points: Vec<_> = paths[0].points().map(<[f64]>::to_vec).collect();
        let ending = match (Failure::from_label(label), end.trapped.first()) {
            (None, _) => {
                let how =
                    if lone.grid.is_parametric { "a zero that continues to solution" } else { "solution" };
                format!(
                    "converged to {how} #{label}, {}",
                    Solution::captions(&self.solutions)[label as usize]
                )
            }
            (Some(failure), Some(&(_, trap))) => {
                format!("failed: {}, in {}", failure.words(), run.traps[trap].caption())
            }
            (Some(failure), None) => format!("failed: {}", failure.words()),
        };
        let objectives = if lone.grid.is_parametric {
            Vec::new()
        } else {
            Evaluator::new(&self.problem, self.options.backend).at_each(&points)
        };
        let objectives = objectives.iter().map(|at| at.objective).collect();
        Trace {
            run: run.name.clone(),
            points,
            costs: paths[0].evaluations.clone(),
            objectives,
            iterations,
            evaluations: end.evaluations[0],
            ending,
        }
    }
}
