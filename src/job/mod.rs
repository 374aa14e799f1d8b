//! Runs an experiment from end to end: survey, render, measure, write.

mod files;
mod options;
mod survey;

use std::path::Path;

use files::RunFiles;
pub use options::{Options, Progress};
use survey::Survey;

use crate::picture::Legend;
use crate::render::BasinMap;
use crate::report::{FORMAT, Folder, GridReport, Report, RunReport, stats_csv};
use crate::stats::{Statistics, Tally};
use crate::{Error, Experiment};

impl Experiment {
    /// Renders every run into `folder`. Its files are replaced only once all are complete.
    pub fn render(&self, folder: impl AsRef<Path>, options: &Options) -> Result<Report, Error> {
        let folder = folder.as_ref();
        options.on_threads(|| {
            let mut survey = Survey::new(self, options)?;
            let folder = Folder::create(folder)?;
            let outputs = loop {
                let legend = Legend::new(&survey.colors);
                let open = |run: usize| RunFiles::open(&folder, &survey, run, &legend);
                let (outputs, leads) = survey.render(&self.grid, &open, true)?;
                if survey.is_settled(leads) {
                    break outputs;
                }
            };
            let (statistics, files): (Vec<_>, Vec<_>) = outputs.into_iter().unzip();
            let report = survey.report(statistics);
            let tables = [
                folder.stage_bytes("stats.csv", &stats_csv(&report))?,
                folder.stage_bytes("results.json", report.to_json().as_bytes())?,
            ];
            files.into_iter().flatten().chain(tables).try_for_each(|file| file.commit())?;
            Ok(report)
        })
    }

    /// Computes every run in memory and writes nothing. The maps are in the order of [`Report::runs`].
    pub fn compute(&self, options: &Options) -> Result<(Report, Vec<BasinMap>), Error> {
        options.on_threads(|| {
            let mut survey = Survey::new(self, options)?;
            let maps = loop {
                let (maps, leads) = survey.render(&self.grid, &|_| Ok(BasinMap::default()), true)?;
                if survey.is_settled(leads) {
                    break maps;
                }
            };
            let measure = |map: &BasinMap| {
                let mut tally = Tally::new(&self.grid, &survey.solutions);
                tally.add(map);
                tally.finish()
            };
            Ok((survey.report(maps.iter().map(measure).collect()), maps))
        })
    }
}

impl Survey<'_> {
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
        Report {
            format: FORMAT,
            title: title.clone(),
            variables: variables.clone(),
            grid: GridReport { x: grid.x, y: grid.y, size: [grid.width, grid.height], step: grid.step() },
            integration: self.integration,
            solutions: self.solutions.clone(),
            runs: runs.collect(),
            warnings: self.warnings(),
        }
    }
}
