//! The iterative methods at work on one experiment.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::account::Convergence;
use super::advice::advice;
use super::blank::why_blank;
use super::claim::claim;
use super::completeness::{completeness, short_search};
use super::discovery::{Discovery, critical_points};
use super::legend::{key, legend_of_counts};
use super::orders::measure_orders;
use super::radii::prove_radii;
use super::trace::trace;
use super::tracks::Tracks;
use crate::analysis::facts::Facts;
use crate::analysis::study::{Analysis, Beginning, Marks, News, Purpose, Study, Tracked};
use crate::basin::{
    Basin, Engine, FailedRuns, Labeller, Labels, RunState, Scene, SingleRun, Statistics, Tally,
    Trap,
};
use crate::display::{Legend, MapKey, Scale, TRAP_COLORS, solution_legend};
use crate::error::ConfigError;
use crate::eval::Backend;
use crate::method::{CriticalPoints, strange_fixed_points};
use crate::model::{
    AnalysisKind, Color, Experiment, Method, RunPlan, StopTest, Style, Value, keys,
};
use crate::proved::Claim;
use crate::report::{Frame, Report, RunReport, Trace};
use crate::solve::{Solution, tolerance_warnings};
use crate::supervision::announce;

impl Analysis for Convergence {
    fn begin(&self, beginning: Beginning) -> Result<Box<dyn Study>, ConfigError> {
        let Beginning {
            experiment,
            engine,
            bequest,
            purpose,
        } = beginning;
        let is_interactive = purpose != Purpose::Render;
        announce("finding and proving the solutions");
        let search = || {
            (!is_interactive)
                .then(|| short_search(experiment, engine.backend))
                .flatten()
        };
        let inherited = bequest
            .and_then(|tracks| tracks.downcast_ref::<Tracks>())
            .cloned()
            .map(|tracks| {
                if is_interactive {
                    tracks.after_edit(experiment)
                } else {
                    tracks.after_frame(experiment)
                }
            });
        Ok(Box::new(Methods {
            discovery: Discovery::new(experiment, engine, search)?,
            critical: all_critical_points(experiment)?,
            style: experiment.presentation.style,
            is_a_plane: experiment.plane.is_some(),
            solutions: Vec::new(),
            inherited: inherited.unwrap_or_default(),
            tracks: Tracks::default(),
            track_of: Vec::new(),
        }))
    }

    /// Each listed solution must exist, and critical points must be found.
    fn check(&self, experiment: &Experiment) -> Result<(), ConfigError> {
        if !experiment.listing.hints.is_empty() {
            Discovery::new(
                experiment,
                &Arc::new(Engine::new(experiment, Backend::default())),
                || None,
            )?;
        }
        all_critical_points(experiment).map(drop)
    }

    fn settings(&self) -> &'static [crate::model::Key] {
        &[
            keys::problem::PERIOD,
            keys::stop::TOLERANCE,
            keys::noise::SIGMA,
            keys::picture::SHADING,
            keys::picture::FAILURES,
        ]
    }
}

/// By the label of each method.
fn all_critical_points(
    experiment: &Experiment,
) -> Result<BTreeMap<String, Option<CriticalPoints>>, ConfigError> {
    let methods = experiment
        .methods
        .iter()
        .filter(|entry| is_own(&entry.method));
    methods
        .map(|entry| Ok((entry.label.clone(), critical_points(experiment, entry)?)))
        .collect()
}

fn is_own(method: &Method) -> bool {
    method.analysis() == AnalysisKind::Convergence
}

struct Methods {
    discovery: Discovery,
    critical: BTreeMap<String, Option<CriticalPoints>>,
    style: Style,
    is_a_plane: bool,
    /// Those of the last pass, named and coloured.
    solutions: Vec<Solution>,
    /// The tracks before this picture and after it, and the track of each solution.
    inherited: Tracks,
    tracks: Tracks,
    track_of: Vec<usize>,
}

impl Methods {
    /// Only the traps that the last pass knew have a share and a colour.
    fn traps(&self, run: &RunState, statistics: &Statistics) -> Vec<Trap> {
        let describe = |(index, trap): (usize, &Trap)| {
            let is_counted = index < run.counted_traps;
            Trap {
                share: is_counted.then_some(statistics.trapped[index]),
                color: (is_counted && self.style.traps).then(|| TRAP_COLORS[index].to_string()),
                ..trap.clone()
            }
        };
        run.traps.iter().enumerate().map(describe).collect()
    }

    fn complete_run(&self, experiment: &Experiment, run: &RunState, report: &mut RunReport) {
        let scene = self
            .discovery
            .scene(self.discovery.engine.scene(&experiment.grid));
        report.order = measure_orders(&self.discovery, &scene, run, &mut report.statistics);
        report.traps = self.traps(run, &report.statistics);
        if experiment.follows_critical_points() || experiment.presentation.fixed_points {
            // They are those at the config's own parameters.
            let nominal = experiment
                .plane
                .iter()
                .flat_map(|plane| &plane.nominal_methods)
                .find(|entry| entry.label == run.plan.label);
            let method = nominal.map_or(&run.plan.method, |entry| &entry.method);
            report.strange_fixed_points = strange_fixed_points(method, &experiment.problem);
        }
    }
}

impl Study for Methods {
    fn run_state(&self, plan: RunPlan) -> RunState {
        let critical = self.critical[&plan.label].clone();
        RunState::new(plan, critical)
    }

    fn begin_pass(&mut self, experiment: &Experiment) {
        self.discovery.begin_pass();
        (self.solutions, self.tracks) = (self.discovery.solutions.clone(), self.inherited.clone());
        self.track_of = self.tracks.follow(
            &mut self.solutions,
            experiment,
            &self.discovery.engine.region,
        );
    }

    fn labeller<'a>(&'a self, _: &RunState, scene: Scene<'a>) -> Labeller<'a> {
        self.discovery.labeller(scene)
    }

    fn learn(
        &mut self,
        experiment: &Experiment,
        mut runs: Vec<(&mut RunState, FailedRuns)>,
    ) -> News {
        let has_new_traps = self.discovery.find_traps(&mut runs, &experiment.grid);
        if self
            .discovery
            .find_solutions(runs.into_iter().map(|(_, failed)| failed))
        {
            News::Labels
        } else if has_new_traps && self.style.traps {
            News::Colors
        } else {
            News::Nothing
        }
    }

    fn add_facts(&self, experiment: &Experiment, facts: &mut Facts) {
        self.discovery.add_facts(experiment, facts);
    }

    fn claimed_points(&self) -> Vec<Vec<f64>> {
        let undefined_at = self
            .discovery
            .search
            .iter()
            .flat_map(|answer| &answer.undefined_at);
        undefined_at
            .chain(self.solutions.iter().map(|solution| &solution.point))
            .cloned()
            .collect()
    }

    fn withdraw_proofs(&mut self, reason: &str) {
        self.solutions
            .iter_mut()
            .for_each(|solution| solution.withdraw_proof(reason));
        self.discovery.search = None;
    }

    fn labels(&self, run: &RunState) -> Labels<'_> {
        if let Some(all) = run.critical.as_ref().map(CriticalPoints::count) {
            return Labels {
                is_drawn: (0..=all).map(|count| count == all).collect(),
                undrawn_have_failed: true,
                ..Labels::default()
            };
        }
        let isolated = (0..)
            .zip(&self.solutions)
            .filter(|(_, solution)| solution.drawn && !solution.continuum && !self.is_a_plane);
        Labels {
            is_drawn: self
                .solutions
                .iter()
                .map(|solution| solution.drawn)
                .collect(),
            points: isolated
                .map(|(label, solution)| (label, &solution.point[..]))
                .collect(),
            ..Labels::default()
        }
    }

    fn statistics(&self, run: &RunState, tally: &Tally) -> Statistics {
        match &run.critical {
            Some(critical) => Statistics {
                critical_orbits: (0..=critical.count())
                    .map(|count| tally.share(count))
                    .collect(),
                ..tally.without_basins()
            },
            None => tally.finish(),
        }
    }

    fn complete(&self, experiment: &Experiment, runs: &[RunState], report: &mut Report) {
        let Discovery {
            engine,
            search,
            solutions,
            ..
        } = &self.discovery;
        (report.solutions, report.integration) = (self.solutions.clone(), engine.integration);
        let own = runs
            .par_iter()
            .zip(&mut report.runs)
            .filter(|(run, _)| is_own(&run.plan.method));
        own.for_each(|(run, report)| self.complete_run(experiment, run, report));
        // In a parameter plane, each pixel has other solutions.
        if !self.is_a_plane && experiment.stop.test == StopTest::Distance {
            report
                .warnings
                .extend(tolerance_warnings(solutions, &engine.region));
        }
        report.warnings.extend(self.discovery.warnings());
        report
            .warnings
            .extend(advice(experiment, &self.discovery, report));
        report.completeness = search
            .as_ref()
            .map(|answer| completeness(experiment, answer, report));
        let unlisted = report
            .runs_of(AnalysisKind::Convergence)
            .into_iter()
            .filter(|run| {
                experiment.presentation.fixed_points && run.strange_fixed_points.is_none()
            });
        let reason = "it is no rational map of a moderate degree";
        let warnings: Vec<_> = unlisted
            .map(|run| {
                format!(
                    "the fixed points of `{}` are not listed: {reason}",
                    run.label
                )
            })
            .collect();
        report.warnings.extend(warnings);
    }

    fn prove_radii(&self, experiment: &Experiment, report: &mut Report) -> bool {
        let engine = &self.discovery.engine;
        prove_radii(
            experiment,
            &engine.region.units.sizes,
            engine.backend,
            report,
        )
    }

    fn claim(&self, experiment: &Experiment, run: &RunState) -> Result<Claim, String> {
        claim(
            experiment,
            &run.plan,
            &self.solutions,
            &self.discovery.engine.region.units.sizes,
        )
    }

    fn label_keys(&self) -> Vec<(Color, String)> {
        let color = |solution: &Solution| Color::parse(&solution.color).unwrap_or(Color::WHITE);
        self.solutions
            .iter()
            .map(color)
            .zip(Solution::captions(&self.solutions))
            .collect()
    }

    fn trace(&self, single: &SingleRun) -> Trace {
        trace(&self.discovery, &self.solutions, single)
    }

    fn legend(&self, run: &RunState) -> Legend {
        match &run.critical {
            Some(critical) => legend_of_counts(critical.count(), self.style),
            None => solution_legend(&self.solutions, self.style),
        }
    }

    fn is_shaded(&self, run: &RunState, _: &Legend, label: i32) -> bool {
        match &run.critical {
            Some(critical) => label == critical.count() as i32,
            None => usize::try_from(label).is_ok_and(|index| self.solutions[index].drawn),
        }
    }

    fn key(&self, run: &RunState, statistics: &Statistics, scale: Scale) -> MapKey {
        key(
            &run.plan.label,
            statistics,
            &self.traps(run, statistics),
            self.style,
            scale,
        )
    }

    fn marks(&self) -> Marks<'_> {
        Marks {
            solutions: &self.solutions,
            sets: Vec::new(),
        }
    }

    fn why_blank(
        &self,
        experiment: &Experiment,
        statistics: &Statistics,
        is_flat: bool,
    ) -> Option<String> {
        why_blank(experiment, &self.solutions, statistics, is_flat)
    }

    fn bequest(&self) -> Option<Arc<dyn Any + Send + Sync>> {
        Some(Arc::new(self.tracks.clone()))
    }

    fn keep_colors(&mut self) {
        self.inherited = self.tracks.clone();
    }

    fn restate(&self, _: &Experiment, config: &mut Value) {
        let entry = |solution: &Solution| {
            let mut entry = Value::table([(keys::solution::AT, solution.point.clone())]);
            if let Some(name) = &solution.name {
                entry.set(&[keys::solution::NAME], name);
            }
            entry.set(&[keys::solution::COLOR], &solution.color);
            entry
        };
        config.set(
            &[keys::root::SOLUTIONS],
            self.solutions.iter().map(entry).collect::<Value>(),
        );
    }

    fn tracked(&self, run: &RunReport, setting: &str) -> Vec<Tracked> {
        let captions = Solution::captions_in(&self.solutions, self.style.is_complex);
        let tracked = |basin: &Basin| Tracked {
            track: self.track_of[basin.solution],
            color: Color::parse(&self.solutions[basin.solution].color).unwrap_or(Color::WHITE),
            caption: Some(format!("{} at {setting}", captions[basin.solution])),
            share: basin.share,
            box_share: None,
            marks: Vec::new(),
        };
        run.statistics.basins.iter().map(tracked).collect()
    }

    fn add_tracks(&self, frame: &mut Frame) {
        frame.tracks = self.track_of.clone();
    }
}
