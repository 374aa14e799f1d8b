//! From what a frame's passes have found to its report.

use rayon::prelude::*;

use super::advice::advice;
use super::appearance::Appearance;
use super::attractor_report::{audit_dynamics, sampling_report};
use super::completeness::completeness;
use super::discovery::Discovery;
use super::options::Options;
use super::orders::measure_orders;
use super::radii::prove_radii;
use crate::basin::{BasinMap, Labels, Statistics, Tally, Trap};
use crate::method::{StrangeFixedPoint, strange_fixed_points};
use crate::model::{Experiment, RunPlan, StopTest, in_decimal};
use crate::output::{FORMAT, GridReport, Reading, Report, RunReport};
use crate::solve::tolerance_warnings;
use crate::text::plain_decimal;

/// All that reports, figures and files are made from, besides the maps.
#[derive(Clone, Copy)]
pub struct Results<'a> {
    pub experiment: &'a Experiment,
    pub options: &'a Options,
    pub discovery: &'a Discovery,
    pub appearance: &'a Appearance,
}

impl<'a> Results<'a> {
    pub fn tally(self, run: usize) -> Tally<'a> {
        let state = &self.discovery.runs[run];
        let labels = match &state.critical {
            Some(critical) => Labels::Counts(critical.count()),
            None if state.plan.method.is_dynamics() => {
                Labels::Attractors(&self.appearance.attractors)
            }
            None => Labels::Solutions(&self.appearance.solutions),
        };
        Tally::new(self.experiment, labels)
    }

    /// Those of a whole map in memory.
    pub fn statistics(self, run: usize, map: &BasinMap) -> Statistics {
        let mut tally = self.tally(run);
        tally.add(map);
        tally.finish()
    }

    pub fn plan(self, run: usize) -> &'a RunPlan {
        &self.discovery.runs[run].plan
    }

    pub fn traps(self, run: usize, statistics: &Statistics) -> Vec<Trap> {
        self.appearance.traps(
            &self.discovery.runs[run],
            self.discovery.counted_traps[run],
            statistics,
        )
    }

    /// `statistics` are those of each run.
    pub fn report(self, statistics: Vec<Statistics>) -> Report {
        let Experiment {
            presentation,
            variables,
            grid,
            ..
        } = self.experiment;
        let engine = &self.discovery.engine;
        let runs = statistics.into_par_iter().enumerate();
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
            },
            integration: engine.integration.or(engine
                .follower
                .as_ref()
                .and_then(|follower| follower.integration)),
            attractors: self.appearance.attractors.clone(),
            solutions: self.appearance.solutions.clone(),
            runs: runs
                .map(|(run, statistics)| self.run_report(run, statistics))
                .collect(),
            figures: Vec::new(),
            warnings: self.warnings(),
        };
        audit_dynamics(self.experiment, engine.follower.as_ref(), &mut report);
        let advice = advice(
            self.experiment,
            self.discovery,
            &report,
            self.options.backend,
        );
        report.warnings.extend(advice);
        let search = self.discovery.search.as_ref();
        report.completeness = search.map(|answer| completeness(self.experiment, answer, &report));
        for run in report.runs.iter().filter(|run| {
            presentation.fixed_points && !run.is_dynamics() && run.strange_fixed_points.is_none()
        }) {
            let reason = "it is no rational map of a moderate degree";
            report.warnings.push(format!(
                "the fixed points of `{}` are not listed: {reason}",
                run.label
            ));
        }
        if self.options.prove_radius && !self.discovery.second_opinion.voids_proofs() {
            prove_radii(self.experiment, &mut report);
        }
        report
    }

    fn run_report(self, run: usize, mut statistics: Statistics) -> RunReport {
        let plan = self.plan(run);
        let scene = self.discovery.engine.scene(&self.experiment.grid);
        let follower = self
            .discovery
            .engine
            .follower
            .as_ref()
            .filter(|_| plan.method.is_dynamics());
        RunReport {
            time_step: follower.and_then(|follower| follower.system().interval()),
            sampling: follower.and_then(|follower| sampling_report(follower, self.experiment)),
            audit: None,
            name: plan.name.clone(),
            method: plan.method.name.clone(),
            label: plan.label.clone(),
            sigma: plan.noise.map_or(0.0, |noise| noise.sigma),
            order: measure_orders(self.discovery, &scene, run, &mut statistics),
            traps: self.traps(run, &statistics),
            seconds: None,
            strange_fixed_points: self.strange_fixed_points(plan),
            statistics,
            shade_limits: self.appearance.scales[run].0.to_vec(),
        }
    }

    /// At the config's own parameters.
    fn strange_fixed_points(self, plan: &RunPlan) -> Option<Vec<StrangeFixedPoint>> {
        let experiment = self.experiment;
        if !(experiment.follows_critical_points() || experiment.presentation.fixed_points)
            || plan.method.is_dynamics()
        {
            return None;
        }
        let nominal = experiment
            .plane
            .iter()
            .flat_map(|plane| &plane.nominal_methods)
            .find(|entry| entry.label == plan.label);
        strange_fixed_points(
            nominal.map_or(&plan.method, |entry| &entry.method),
            &experiment.problem,
        )
    }

    fn warnings(self) -> Vec<String> {
        let mut warnings = self.experiment.warnings.clone();
        // In a parameter plane, each pixel has other solutions.
        if self.experiment.plane.is_none() && self.experiment.stop.test == StopTest::Distance {
            warnings.extend(tolerance_warnings(
                &self.discovery.solutions,
                &self.discovery.engine.region,
            ));
        }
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
        warnings.extend(self.discovery.warnings());
        warnings
    }
}
