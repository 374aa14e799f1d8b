//! Follows each run from one start, and draws its path on its map.

use std::path::{Path, PathBuf};

use super::Options;
use super::survey::Survey;
use crate::figure::{FigurePlan, Subject};
use crate::method::Failure;
use crate::problem::Evaluator;
use crate::render::{BasinMap, Grid, Iterate, RunPlan, iterates, render};
use crate::report::Folder;
use crate::solution::Solution;
use crate::{ConfigError, Error, Experiment};

/// The most iterates that a figure joins up.
const LONGEST_PATH: usize = 20_000;

pub(crate) struct Trace {
    pub run: String,
    pub iterates: Vec<Iterate>,
    /// The noise-free objective at each iterate.
    pub objectives: Vec<f64>,
    pub evaluations: u32,
    pub ending: Result<(usize, Solution), Failure>,
    pub figure: PathBuf,
}

impl Experiment {
    /// `at` is a place in the window, or a whole point.
    pub(crate) fn trace(&self, at: &[f64], folder: &Path, options: &Options) -> Result<Vec<Trace>, Error> {
        let start = match *at {
            [a, b] if !self.grid.is_strip() => self.grid.point(a, b),
            _ if at.len() == self.problem.dimension => at.to_vec(),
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
            let mut survey = Survey::new(self, options)?;
            let folder = Folder::create(folder)?;
            // A grid of one pixel, centred on the start, ends each run just as the map does.
            let lone =
                Grid { origin: start.clone(), x: [-1.0, 1.0], y: [-1.0, 1.0], ..self.grid.resized(1, 1) };
            let pixel = self.grid.pixel_at(self.grid.project(&start));
            let (outputs, ends) = survey.settled(|survey| {
                let (outputs, mut leads) = survey.stage_runs(&folder)?;
                let (ends, more) = survey.with_scene(&lone, pixel, |scene| {
                    render(scene, &survey.runs, &|_| Ok(BasinMap::default()), &|_, _| {})
                })?;
                leads.merge(more, &survey.region);
                Ok(((outputs, ends), leads))
            })?;
            let evaluator = Evaluator::new(&survey.problem, options.backend);
            let trace = |(index, run): (usize, &RunPlan)| {
                let (end, output) = (&ends[index], &outputs[index]);
                let iterates =
                    survey.with_scene(&lone, pixel, |scene| iterates(scene, run, end.iterations[0]));
                let mut panel = survey.map_panel(index, &output.statistics, &output.png)?;
                panel.path =
                    iterates.iter().take(LONGEST_PATH).map(|iterate| iterate.point.clone()).collect();
                let plan = FigurePlan::single(
                    &format!("trace-{}", run.name),
                    self.title.clone(),
                    Subject::Run(run.name.clone()),
                );
                let files = survey.stage_figure(&folder, &plan, &[&panel], &[&output.statistics])?;
                let figure = files[1].path.clone();
                files.into_iter().try_for_each(|file| file.commit())?;
                let label = end.labels[0];
                let ending = Failure::from_label(label)
                    .map_or_else(|| Ok((label as usize, survey.solutions[label as usize].clone())), Err);
                let points: Vec<_> = iterates.iter().map(|iterate| &iterate.point).collect();
                let objectives = evaluator.at_each(&points).iter().map(|at| at.objective).collect();
                Ok(Trace {
                    run: run.name.clone(),
                    iterates,
                    objectives,
                    evaluations: end.evaluations[0],
                    ending,
                    figure,
                })
            };
            survey.runs.iter().enumerate().map(trace).collect()
        })
    }
}
