//! Runs an experiment from end to end: survey, render, measure, write.

mod completeness;
mod figures;
mod files;
mod options;
mod radii;
mod solve;
mod survey;
mod trace;

use std::path::Path;

pub use options::{Options, Progress};
use survey::Survey;
pub(crate) use trace::Trace;

use crate::gallery::{CONFIG_FILE, Section, page};
use crate::render::BasinMap;
use crate::report::{FORMAT, Folder, GridReport, Report, RunReport, comparison, stats_csv};
use crate::stats::{Statistics, Tally};
use crate::{Error, Experiment};

impl Experiment {
    /// Renders every run into `folder`. Its files are replaced only once all are complete.
    pub fn render(&self, folder: impl AsRef<Path>, options: &Options) -> Result<Report, Error> {
        let folder = folder.as_ref();
        options.on_threads(|| {
            let mut survey = Survey::new(self, options)?;
            let folder = Folder::create(folder)?;
            let outputs = survey.settled(|survey| survey.stage_runs(&folder))?;
            let statistics = outputs.iter().map(|output| output.statistics.clone()).collect();
            let mut report = survey.with_proved_radii(survey.report(statistics));
            let plans = self.figure_plans(options.figures);
            report.figures = plans.iter().map(|plan| plan.name.clone()).collect();
            let mut files = survey.stage_figures(
                &folder,
                &plans,
                &report,
                &outputs.iter().map(|output| &output.png).collect::<Vec<_>>(),
            )?;
            files.extend(outputs.into_iter().flat_map(|output| [Some(output.png), output.npz]).flatten());

            let section = Section {
                name: None,
                report: &report,
                config: Some(&self.source.text),
                prefix: String::new(),
            };
            // results.json comes last, so that its presence says the rest are there.
            for (name, text) in [
                (CONFIG_FILE, self.source.text.clone()),
                ("stats.csv", stats_csv(&report)),
                ("table.md", comparison::markdown(&report)),
                ("table.tex", comparison::latex(&report)),
                ("index.html", page(&[section], &[])),
                ("results.json", report.to_json()),
            ] {
                files.push(folder.stage_bytes(name, text.as_bytes())?);
            }
            files.into_iter().try_for_each(|file| file.commit())?;
            Ok(report)
        })
    }

    /// Computes every run in memory and writes nothing. The maps are in the order of [`Report::runs`].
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
            Ok((survey.with_proved_radii(survey.report(maps.iter().map(measure).collect())), maps))
        })
    }
}

impl Survey<'_> {
    fn tally(&self) -> Tally<'_> {
        Tally::new(&self.experiment.grid, &self.solutions, &self.experiment.box_sizes)
    }

    fn report(&self, statistics: Vec<Statistics>) -> Report {
        let Experiment { title, variables, grid, .. } = self.experiment;
        let runs =
            self.runs.iter().zip(&self.scales).zip(statistics).map(|((run, scale), statistics)| RunReport {
                name: run.name.clone(),
                method: run.method.name.to_owned(),
                label: run.label.clone(),
                sigma: run.noise.map_or(0.0, |noise| noise.sigma),
                statistics,
                shade_limits: scale.0.to_vec(),
            });
        let report = Report {
            format: FORMAT,
            completeness: None,
            title: title.clone(),
            variables: variables.clone(),
            grid: GridReport {
                x: grid.x,
                y: grid.y,
                size: [grid.width, grid.height],
                step: grid.step(),
                origin: grid.origin.clone(),
                axes: grid.axes.clone(),
            },
            integration: self.integration,
            solutions: self.solutions.clone(),
            runs: runs.collect(),
            figures: Vec::new(),
            warnings: self.warnings(),
        };
        Report { completeness: self.completeness(&report), ..report }
    }
}
