//! Runs an experiment from end to end: survey, render, measure, write.

mod behaviour;
mod completeness;
mod explore;
mod figures;
mod files;
mod options;
mod radii;
mod series;
mod solve;
mod survey;
mod trace;
mod tracks;

use std::path::Path;

pub(crate) use explore::{Explorer, View};
pub use options::{Options, Progress};
use rayon::prelude::*;
use survey::Survey;
pub(crate) use trace::Trace;
use tracks::Tracks;

use crate::gallery::{CONFIG_FILE, Section, page};
use crate::render::BasinMap;
use crate::report::{FORMAT, Folder, GridReport, Report, RunReport, StagedFile, comparison, stats_csv};
use crate::stats::{Statistics, Tally};
use crate::{Error, Experiment};

impl Experiment {
    /// Renders every run into `folder`. Its files are replaced only once all are complete.
    /// Of a series, this returns the first frame's report with [`Report::series`].
    pub fn render(&self, folder: impl AsRef<Path>, options: &Options) -> Result<Report, Error> {
        let folder = folder.as_ref();
        options.on_threads(|| {
            let mut survey = Survey::new(self, options)?;
            let folder = Folder::create(folder)?;
            if self.sweep.is_some() { self.render_series(survey, &folder) } else { survey.write(&folder) }
        })
    }

    /// Computes every run in memory and writes nothing. The maps are in the order of [`Report::runs`].
    /// Of a series, this computes the first frame.
    pub fn compute(&self, options: &Options) -> Result<(Report, Vec<BasinMap>), Error> {
        options.on_threads(|| {
            let mut survey = Survey::new(self, options)?;
            let maps =
                survey.settled(|survey| survey.render(&self.grid, &|_| Ok(BasinMap::default()), true))?;
            let measure = |map: &BasinMap| {
                let mut tally = survey.tally();
                tally.add(map);
                tally.finish()
            };
            Ok((survey.report(maps.iter().map(measure).collect()), maps))
        })
    }
}

impl Survey {
    fn write(&mut self, folder: &Folder) -> Result<Report, Error> {
        let outputs = self.settled(|survey| survey.stage_runs(folder))?;
        let mut report = self.report(outputs.iter().map(|output| output.statistics.clone()).collect());
        let plans = self.experiment.figure_plans(self.options.figures);
        report.figures = plans.iter().map(|plan| plan.name.clone()).collect();
        let maps: Vec<_> = outputs.iter().map(|output| &output.png).collect();
        let mut files = self.stage_figures(folder, &plans, &report, &maps)?;
        files.extend(outputs.into_iter().flat_map(|output| [Some(output.png), output.npz]).flatten());
        self.commit(folder, &report, files)?;
        Ok(report)
    }

    /// Adds the files that hold the report, and gives all their names.
    fn commit(&self, folder: &Folder, report: &Report, mut files: Vec<StagedFile>) -> Result<(), Error> {
        let config = &self.experiment.source.text;
        let section = Section { name: None, report, config: Some(config), prefix: String::new() };
        // results.json comes last, so that its presence says the rest are there.
        for (name, text) in [
            (CONFIG_FILE, config.clone()),
            ("stats.csv", stats_csv(report)),
            ("table.md", comparison::markdown(report)),
            ("table.tex", comparison::latex(report)),
            ("index.html", page(&[section], &[])),
            ("results.json", report.to_json()),
        ] {
            files.push(folder.stage_bytes(name, text.as_bytes())?);
        }
        files.into_iter().try_for_each(|file| file.commit())
    }

    fn tally(&self) -> Tally<'_> {
        Tally::new(&self.experiment.grid, &self.solutions, &self.experiment.box_sizes)
    }

    fn report(&self, statistics: Vec<Statistics>) -> Report {
        let Experiment { title, variables, grid, .. } = &self.experiment;
        let runs =
            statistics.into_par_iter().zip(&self.runs).enumerate().map(|(index, (mut statistics, run))| {
                RunReport {
                    name: run.name.clone(),
                    method: run.method.name.clone(),
                    label: run.label.clone(),
                    sigma: run.noise.map_or(0.0, |noise| noise.sigma),
                    order: self.measure_order(run, &mut statistics),
                    traps: self.traps(index, &statistics),
                    statistics,
                    shade_limits: self.scales[index].0.to_vec(),
                }
            });
        let report = Report {
            format: FORMAT,
            completeness: None,
            series: None,
            title: title.clone(),
            variables: variables.clone(),
            grid: GridReport {
                x: grid.x,
                y: grid.y,
                size: [grid.width, grid.height],
                step: grid.step(),
                origin: grid.origin.clone(),
                axes: grid.axes.clone(),
                parameters: grid.is_parametric.then(|| grid.names.clone()),
            },
            integration: self.integration,
            solutions: self.solutions.clone(),
            runs: runs.collect(),
            figures: Vec::new(),
            warnings: self.warnings(),
        };
        self.with_proved_radii(Report { completeness: self.completeness(&report), ..report })
    }
}
