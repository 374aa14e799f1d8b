//! From what a frame's passes have found to its report.

use super::appearance::Appearance;
use super::studies::{MAX_PASSES, Studies};
use crate::basin::{BasinMap, Statistics, Tally};
use crate::display::MapKey;
use crate::job::options::Options;
use crate::model::{Experiment, RunPlan, in_decimal};
use crate::report::{FORMAT, GridReport, Reading, Report, RunReport};
use crate::text::plain_decimal;

/// All that reports, figures and files are made from, besides the maps.
#[derive(Clone, Copy)]
pub struct Results<'a> {
    pub experiment: &'a Experiment,
    pub options: &'a Options,
    pub studies: &'a Studies,
    pub appearance: &'a Appearance,
}

impl<'a> Results<'a> {
    pub fn tally(self, run: usize) -> Tally<'a> {
        let (study, run) = self.studies.of(run);
        Tally::new(self.experiment, study.labels(run))
    }

    pub fn statistics_of(self, run: usize, tally: &Tally) -> Statistics {
        let (study, run) = self.studies.of(run);
        study.statistics(run, tally)
    }

    /// Those of a whole map in memory.
    pub fn statistics(self, run: usize, map: &BasinMap) -> Statistics {
        let mut tally = self.tally(run);
        tally.add(map);
        self.statistics_of(run, &tally)
    }

    pub fn plan(self, run: usize) -> &'a RunPlan {
        &self.studies.runs[run].plan
    }

    /// The sets that are drawn over a run's map, each with its points end to end.
    pub fn drawn_sets(self, run: usize) -> Vec<&'a [f64]> {
        let sets = self.studies.of(run).0.marks().sets.into_iter();
        let are_drawn = self.experiment.presentation.style.attractors;
        sets.filter(|_| are_drawn).map(|(_, dots)| dots).collect()
    }

    pub fn key(self, run: usize, statistics: &Statistics) -> MapKey {
        let (study, state) = self.studies.of(run);
        study.key(state, statistics, self.appearance.scales[run])
    }

    /// `statistics` are those of each run.
    pub fn report(self, statistics: Vec<Statistics>) -> Report {
        let Experiment {
            presentation,
            variables,
            grid,
            ..
        } = self.experiment;
        let Studies {
            engine,
            second_opinion,
            ..
        } = self.studies;
        let runs = statistics.into_iter().enumerate();
        let mut report = Report {
            format: FORMAT,
            completeness: None,
            series: None,
            problems: Vec::new(),
            pyramid: None,
            tiles: [0; 2],
            leftovers: Vec::new(),
            tolerance: engine.tolerance.clone(),
            title: presentation.title.clone(),
            read_as: Some(Reading::of(self.experiment)),
            variables: variables.clone(),
            grid: GridReport {
                x: grid.x,
                y: grid.y,
                size: [grid.width, grid.height],
                step: grid.step(),
                origin: grid.origin.clone(),
                origin_digits: grid.is_deep().then(|| {
                    grid.origin
                        .iter()
                        .zip(&grid.origin_low)
                        .map(|(&high, &low)| plain_decimal(&in_decimal([high, low])))
                        .collect()
                }),
                axes: grid.axes.clone(),
                parameters: grid.is_parametric.then(|| grid.names.clone()),
                coordinates: grid.chart.as_ref().map(|_| grid.names.clone()),
            },
            integration: None,
            attractors: Vec::new(),
            edge_states: Vec::new(),
            unstable_orbits: Vec::new(),
            manifolds: Vec::new(),
            solutions: Vec::new(),
            runs: runs
                .map(|(run, statistics)| self.run_report(run, statistics))
                .collect(),
            figures: Vec::new(),
            warnings: self.warnings(),
        };
        for study in self.studies.all() {
            study.complete(self.experiment, &self.studies.runs, &mut report);
        }
        if self.options.prove_radius && !second_opinion.voids_proofs() {
            self.prove_radii(&mut report);
        }
        report
    }

    /// Its study fills in the rest.
    fn run_report(self, run: usize, statistics: Statistics) -> RunReport {
        let (plan, scale) = (self.plan(run), self.appearance.scales[run]);
        RunReport {
            name: plan.name.clone(),
            method: plan.method.name.clone(),
            label: plan.label.clone(),
            sigma: plan.noise.map_or(0.0, |noise| noise.sigma),
            analysis: Some(plan.method.analysis()),
            statistics,
            shade_limits: scale.costs.to_vec(),
            value_range: scale.values,
            value_meaning: None,
            time_step: None,
            sampling: None,
            audit: None,
            proved_share: None,
            basin_proof: None,
            order: None,
            traps: Vec::new(),
            seconds: None,
            strange_fixed_points: None,
        }
    }

    fn prove_radii(self, report: &mut Report) {
        if self
            .studies
            .all()
            .filter(|study| study.prove_radii(self.experiment, report))
            .count()
            == 0
        {
            let which = "`newton`, `cauchy`, `picard` and formulas without memory, with exact \
                         derivatives and no noise";
            report.warnings.push(format!(
                "no radius was proved: that is possible for {which}"
            ));
        }
    }

    fn warnings(self) -> Vec<String> {
        let mut warnings = self.experiment.warnings.clone();

        let Experiment {
            zoom,
            grid,
            problem,
            ..
        } = self.experiment;
        if grid.is_deep() && zoom.merges_pixels([grid.width, grid.height], problem, true) {
            warnings.push(
                "one step of the map takes neighbouring pixels to one point, even in \
                 double-doubles, so the picture may be blocky"
                    .to_owned(),
            );
        }
        warnings.extend(
            self.studies
                .second_opinion
                .doubt
                .iter()
                .map(|doubt| doubt.warning.clone()),
        );
        if self.studies.is_unsettled {
            warnings.push(format!(
                "new solutions or attractors still turned up after {MAX_PASSES} passes; runs that \
                 reach them count as failed"
            ));
        }
        warnings
    }
}
