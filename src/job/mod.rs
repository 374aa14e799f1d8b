//! Runs an experiment from end to end: survey, render, measure, write.

mod behaviour;
mod completeness;
mod explore;
mod figures;
mod files;
mod options;
mod pyramids;
mod radii;
mod series;
mod shards;
mod solve;
mod solve_figures;
mod survey;
mod trace;
mod tracks;

use std::path::Path;
use std::sync::Arc;

pub(crate) use explore::{Explorer, View};
pub(crate) use options::Stage;
pub use options::{Options, Progress};
use rayon::prelude::*;
pub(crate) use shards::Merge;
use survey::Survey;
pub(crate) use trace::Trace;
use tracks::Tracks;

use crate::config::Origin;
use crate::gallery::{CONFIG_FILE, Section, page};
use crate::render::BasinMap;
use crate::report::{
    FORMAT, Folder, GridReport, Report, RunReport, StagedFile, comparison, leftovers, stats_csv,
};
use crate::stats::{Statistics, Tally};
use crate::store::{Journal, Shard, Store};
use crate::{Error, Experiment};

impl Experiment {
    /// Renders every run into `folder`. Its files are replaced only once all are complete.
    /// Of a series, this returns the first frame's report with [`Report::series`].
    pub fn render(&self, folder: impl AsRef<Path>, options: &Options) -> Result<Report, Error> {
        self.render_from(&[], folder.as_ref(), options)
    }

    /// Takes what tiles it can from `shards`.
    fn render_from(&self, shards: &[Shard], folder: &Path, options: &Options) -> Result<Report, Error> {
        options.on_threads(|| {
            let mut survey = Survey::new(self, options)?;
            let folder = Folder::create(folder)?.stamping(self.origin().stamp());
            let journal =
                (!options.starts_afresh).then(|| Journal::new(folder.scratch(), &self.origin(), false));
            let store = Arc::new(Store::new(journal, shards)?);
            survey.options.store = store.clone();
            survey.options.figures |= self.all_figures;
            let (report, files) = if self.sweep.is_some() {
                self.stage_series(survey, &folder)
            } else {
                survey.stage(&folder)
            }?;
            options.check_not_cancelled()?;
            let leftovers = leftovers(&folder.path, &files);
            folder.commit(files)?;
            store.close();
            Ok(Report { tiles: store.counts(), leftovers, ..report })
        })
    }

    /// Checks what reading the config cannot: that each listed solution exists.
    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.hints.is_empty() {
            return Ok(());
        }
        Survey::unpreviewed(self, &Options::default(), Tracks::default(), None).map(drop)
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
    fn stage(&mut self, folder: &Folder) -> Result<(Report, Vec<StagedFile>), Error> {
        let outputs = self.settled(|survey| survey.stage_runs(folder))?;
        self.options.announce(Stage::Reporting);
        let mut report = self.report(outputs.iter().map(|output| output.statistics.clone()).collect());
        let plans = self.experiment.figure_plans(self.options.figures);
        report.figures = plans.iter().map(|plan| plan.name.clone()).collect();
        report.pyramid = self.pyramid_size();
        let maps: Vec<_> = outputs.iter().map(|output| &output.png).collect();
        let origin = Origin { figures: self.options.figures, ..self.experiment.origin() };
        let mut files = self.stage_figures(&folder.stamping(origin.stamp()), &plans, &report, &maps)?;
        files.extend(self.stage_pyramids(folder, &maps)?);
        files.extend(outputs.into_iter().flat_map(|output| [Some(output.png), output.npz]).flatten());
        files.extend(self.stage_report(folder, &report)?);
        Ok((report, files))
    }

    fn stage_report(&self, folder: &Folder, report: &Report) -> Result<Vec<StagedFile>, Error> {
        let config = &self.experiment.source.text;
        let section = Section { name: None, report, config: Some(config), prefix: String::new() };
        // results.json comes last, so that its presence says the rest are there.
        let texts = [
            (CONFIG_FILE, config.clone()),
            ("stats.csv", stats_csv(report)),
            ("table.md", comparison::markdown(report)),
            ("table.tex", comparison::latex(report)),
            ("index.html", page(&[section], &[])),
            ("results.json", report.to_json()),
        ];
        texts.iter().map(|(name, text)| folder.stage_bytes(name, text.as_bytes())).collect()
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
            pyramid: None,
            tiles: [0; 2],
            leftovers: Vec::new(),
            tolerance: self.region.tolerance.clone(),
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
