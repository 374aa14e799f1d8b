//! `dynamics` at work on one experiment.

use std::any::Any;
use std::sync::Arc;

use super::account::Attraction;
use super::census::description::{marked_variable, shows_maxima};
use super::claim::claim;
use super::discovery::Discovery;
use super::edge::edge_states;
use super::groups::Groups;
use super::legend::{key, legend};
use super::sample_box::sampling_report;
use super::shares::statistics;
use super::shock::add_shocks;
use super::tracks::AttractorTracks;
use super::warnings::warnings;
use crate::analysis::boundary::Edges;
use crate::analysis::facts::Facts;
use crate::analysis::study::{
    Analysis, Beginning, Marks, NEARLY_ALL, News, Purpose, Study, Tracked,
};
use crate::basin::{
    AttractorBasin, BasinMap, FailedRuns, Labeller, Labels, RunState, Scene, SingleRun, Statistics,
    Tally,
};
use crate::display::{EXTREME, Legend, MapKey, Scale};
use crate::error::ConfigError;
use crate::method::Failure;
use crate::model::{AnalysisKind, Color, Coloring, Experiment, Style, Value, keys};
use crate::proved::Claim;
use crate::report::{Attractor, Frame, Report, RunReport, Trace};
use crate::system::Family;
use crate::text::percent;

/// Long times to escape draw the dust of a Julia set.
const LONG_ORBIT: u32 = 20;

impl Analysis for Attraction {
    fn begin(&self, beginning: Beginning) -> Result<Box<dyn Study>, ConfigError> {
        let Beginning {
            experiment,
            engine,
            bequest,
            purpose,
        } = beginning;
        if experiment.measures_means() {
            return Ok(Box::new(Groups::new(experiment, engine, purpose)?));
        }
        let inherited: AttractorTracks = bequest
            .and_then(|tracks| tracks.downcast_ref())
            .cloned()
            .unwrap_or_default();
        let mut discovery = Discovery::new(
            experiment,
            &engine.region,
            engine.backend,
            purpose == Purpose::Draft,
        )?;
        // The surroundings fix the colours, unless those are handed down. A view searches as its saved config will.
        discovery.search(experiment, inherited.is_empty() || purpose == Purpose::View);
        Ok(Box::new(Basins {
            discovery,
            style: experiment.presentation.style,
            attractors: Vec::new(),
            inherited,
            tracks: AttractorTracks::default(),
            track_of: Vec::new(),
        }))
    }

    fn settings(&self) -> &'static [crate::model::Key] {
        &[
            keys::problem::EXITS,
            keys::problem::OBSERVABLES,
            keys::picture::SHADING,
            keys::picture::COLOR_BY,
            keys::picture::COLORMAP,
        ]
    }
}

struct Basins {
    discovery: Discovery,
    style: Style,
    /// Those of the last pass, named and coloured.
    attractors: Vec<Attractor>,
    /// The tracks before this picture and after it, and the track of each attractor.
    inherited: AttractorTracks,
    tracks: AttractorTracks,
    track_of: Vec<usize>,
}

impl Study for Basins {
    fn begin_pass(&mut self, experiment: &Experiment) {
        self.discovery.begin_pass();
        (self.attractors, self.tracks) = (self.discovery.attractors(), self.inherited.clone());
        self.track_of = self
            .tracks
            .follow(&mut self.attractors, &self.discovery, experiment);
    }

    fn labeller<'a>(&'a self, _: &RunState, scene: Scene<'a>) -> Labeller<'a> {
        self.discovery.labeller(scene)
    }

    fn learn(&mut self, _: &Experiment, runs: Vec<(&mut RunState, FailedRuns)>) -> News {
        if runs
            .iter()
            .any(|(_, failed)| self.discovery.learn_from(failed))
        {
            News::Labels
        } else {
            News::Nothing
        }
    }

    fn add_facts(&self, _: &Experiment, facts: &mut Facts) {
        self.discovery.add_facts(facts);
    }

    fn claimed_points(&self) -> Vec<Vec<f64>> {
        self.attractors
            .iter()
            .filter_map(|attractor| attractor.points.first())
            .cloned()
            .collect()
    }

    fn withdraw_proofs(&mut self, reason: &str) {
        self.attractors
            .iter_mut()
            .for_each(|attractor| attractor.withdraw_proof(reason));
    }

    fn labels(&self, _: &RunState) -> Labels<'_> {
        Labels {
            is_drawn: vec![true; self.attractors.len()],
            sets: self
                .attractors
                .iter()
                .map(|attractor| &attractor.points[..])
                .collect(),
            is_audited: true,
            ..Labels::default()
        }
    }

    fn statistics(&self, _: &RunState, tally: &Tally) -> Statistics {
        statistics(self.attractors.len(), tally)
    }

    fn complete(&self, experiment: &Experiment, _: &[RunState], report: &mut Report) {
        let discovery = &self.discovery;
        report.attractors = self.attractors.clone();
        report.integration = report.integration.or(discovery.integration);
        for run in report
            .runs
            .iter_mut()
            .filter(|run| run.analysis() == AnalysisKind::Attraction)
        {
            let findings = discovery.findings(&experiment.grid, &run.statistics.audited_labels);
            run.time_step = discovery.system().interval();
            run.sampling = discovery
                .sampled
                .as_ref()
                .map(|sampled| sampling_report(sampled, &discovery.listed, experiment));
            run.audit = findings.as_ref().map(|findings| findings.report);
            report.warnings.extend(warnings(
                experiment,
                discovery,
                &self.attractors,
                &run.statistics,
                findings.as_ref(),
            ));
        }
    }

    fn claim(&self, experiment: &Experiment, _: &RunState) -> Result<Claim, String> {
        claim(experiment, &self.discovery, &self.attractors)
    }

    fn label_keys(&self) -> Vec<(Color, String)> {
        let key = |own: &Attractor| {
            (
                Color::parse(&own.color).unwrap_or(Color::WHITE),
                own.caption(),
            )
        };
        self.attractors.iter().map(key).collect()
    }

    fn boundaries(
        &self,
        experiment: &Experiment,
        family: Option<&Family>,
        no_proof: Option<&str>,
        report: &mut Report,
    ) -> Option<Edges> {
        let discovery = &self.discovery;
        if discovery.is_in_plane() {
            return None;
        }
        add_shocks(discovery, &mut report.attractors);
        // The clocks of its forcing are no variables of the family.
        let family = family.filter(|family| family.dimension == discovery.system().dimension());
        let edges;
        (report.edge_states, edges) = edge_states(discovery, &experiment.grid, family?, no_proof);
        Some(edges)
    }

    fn trace(&self, single: &SingleRun) -> Trace {
        let label = single.end.labels[0];
        let ending = match Failure::from_label(label) {
            None => format!(
                "got to attractor #{label}, {}",
                self.attractors[label as usize].caption()
            ),
            Some(Failure::Budget) => "has not settled".to_owned(),
            Some(failure) => format!("failed: {}", failure.words()),
        };
        Trace {
            attractor: usize::try_from(label)
                .ok()
                .map(|label| self.attractors[label].clone()),
            ..self
                .discovery
                .follower
                .trace(self.discovery.system(), single, ending)
        }
    }

    fn legend(&self, _: &RunState) -> Legend {
        legend(&self.attractors, self.style, self.discovery.is_in_plane())
    }

    fn value_range(&self, _: &RunState, _: &BasinMap) -> Option<[f64; 2]> {
        let extreme = EXTREME * self.discovery.system().exponent_scale;
        (self.style.coloring == Coloring::Exponent).then_some([-extreme, extreme])
    }

    fn key(&self, run: &RunState, statistics: &Statistics, scale: Scale) -> MapKey {
        key(&self.attractors, statistics, &self.legend(run), scale)
    }

    fn marks(&self) -> Marks<'_> {
        let sets = self
            .attractors
            .iter()
            .map(|attractor| (&attractor.color[..], &attractor.dots[..]));
        Marks {
            solutions: &[],
            sets: sets.collect(),
        }
    }

    fn why_blank(&self, _: &Experiment, statistics: &Statistics, is_flat: bool) -> Option<String> {
        let [unsettled, lost] =
            [Failure::Budget, Failure::NotFinite].map(|failure| statistics.share_failing(failure));
        let is_empty = statistics.converged <= 1.0 - NEARLY_ALL;
        if is_empty && unsettled >= lost {
            return Some(format!(
                "{} of the starts have not settled. Raise the budget. A system that conserves volume has no \
                 attractor to settle on: try the method ftle.",
                percent(unsettled)
            ));
        } else if is_empty {
            return Some(format!(
                "{} of the starts overflow, or leave the formula's domain. Try another window.",
                percent(lost)
            ));
        }
        let is_dull = statistics
            .evaluation_quantiles
            .is_none_or(|steps| steps.max < LONG_ORBIT);
        let only = &self.attractors[statistics
            .attractors
            .iter()
            .find(|basin| basin.share == 1.0)?
            .attractor];
        (is_flat || is_dull && !only.kind.is_bounded()).then(|| {
            format!(
                "Every orbit here ends alike: {}. Zoom out, or change a parameter.",
                only.caption()
            )
        })
    }

    fn bequest(&self) -> Option<Arc<dyn Any + Send + Sync>> {
        Some(Arc::new(self.tracks.clone()))
    }

    fn is_draft(&self) -> bool {
        self.discovery.system().is_draft && !self.discovery.is_in_plane()
    }

    fn keep_colors(&mut self) {
        self.inherited = self.tracks.clone();
    }

    fn restate(&self, experiment: &Experiment, config: &mut Value) {
        let entry = |attractor: &Attractor| {
            let at = attractor
                .points
                .first()
                .filter(|at| at.len() == experiment.problem.dimension)?;
            let mut entry = Value::table([(keys::attractor::AT, at.clone())]);
            if let Some(name) = &attractor.name {
                entry.set(&[keys::attractor::NAME], name);
            }
            entry.set(&[keys::attractor::COLOR], &attractor.color);
            Some(entry)
        };
        config.set(
            &[keys::root::ATTRACTORS],
            self.attractors.iter().filter_map(entry).collect::<Value>(),
        );
    }

    fn tracked(&self, run: &RunReport, setting: &str) -> Vec<Tracked> {
        let tracked = |&AttractorBasin {
                           attractor: label,
                           share,
                           ..
                       }: &AttractorBasin| {
            let attractor = &self.attractors[label];
            let caption = match attractor.marks[..] {
                [] => (share > 0.0).then(|| attractor.caption()),
                _ => Some(format!("{} at {setting}", attractor.caption())),
            };
            Tracked {
                track: self.track_of[label],
                color: Color::parse(&attractor.color).unwrap_or(Color::WHITE),
                caption,
                share,
                box_share: run
                    .sampling
                    .as_ref()
                    .map(|sampling| sampling.attractors[label].share),
                marks: attractor.marks.clone(),
            }
        };
        run.statistics.attractors.iter().map(tracked).collect()
    }

    fn add_tracks(&self, frame: &mut Frame) {
        frame.attractor_tracks = self.track_of.clone();
    }

    fn marked_quantity(&self, experiment: &Experiment) -> Option<String> {
        let system = self.discovery.system();
        let variable = &experiment.variables[marked_variable(system)];
        Some(if shows_maxima(system) {
            format!("local maxima of {variable}")
        } else {
            variable.clone()
        })
    }
}
