//! `dynamics` at work on an experiment that has `group_by`, or is coloured by an observable.

use std::collections::BTreeMap;

use super::classes::RESOLUTION;
use super::classifier::ByMean;
use super::grouping::{Fate, Grouping, Member};
use crate::analysis::attraction::legend::{MEAN, key, legend};
use crate::analysis::attraction::sample_box::{
    SEARCHED_SAMPLES, Sampled, box_of_samples, sampling_report,
};
use crate::analysis::attraction::shares::statistics;
use crate::analysis::attraction::tracks::ESCAPE;
use crate::analysis::facts::Facts;
use crate::analysis::study::{NEARLY_ALL, News, Purpose, Study, Tracked};
use crate::basin::{
    AttractorBasin, AuditReport, BasinMap, Engine, FailedRuns, Labeller, Labels, RunState, Scene,
    SingleRun, Statistics, Tally, audited_starts,
};
use crate::display::{Legend, MapKey, Scale, bulk, round_ends};
use crate::dynamics::{
    Follower, Means, NOTICEABLE, Setup, System, mean, warning_of_integration,
    warning_of_lost_starts,
};
use crate::error::ConfigError;
use crate::method::Failure;
use crate::model::{AnalysisKind, Color, Coloring, Experiment, Style};
use crate::report::{Attractor, AttractorKind, Frame, Report, RunReport, Trace};
use crate::supervision::announce;
use crate::system::{Integration, Measure};
use crate::text::{counted, measured, percent, significant};

/// The audit waits this many times as long as the render.
const MORE_PATIENT: usize = 4;
/// The orbits of a class whose last states are reported.
const MOST_POINTS: usize = 16;

pub struct Groups {
    /// Without the totals.
    system: System,
    grouping: Grouping,
    shown: usize,
    follower: Follower,
    integration: Option<Integration>,
    /// The sampled box, and the fates of its starts.
    sampled: Option<(Vec<[f64; 2]>, Vec<Fate>)>,
    style: Style,
    /// The classes of the last pass, then the exits and escape.
    attractors: Vec<Attractor>,
}

impl Groups {
    pub fn new(
        experiment: &Experiment,
        engine: &Engine,
        purpose: Purpose,
    ) -> Result<Self, ConfigError> {
        let Setup {
            system,
            start,
            integration,
            seeds,
            ..
        } = Setup::new(experiment, &engine.region, engine.backend)?;
        let style = experiment.presentation.style;
        let colored = if let Coloring::Observable(index) = style.coloring {
            Some(index)
        } else {
            None
        };
        let observable = system
            .problem
            .observables
            .group_by
            .or(colored)
            .expect("the experiment measures means");
        let mut grouping = Grouping::new(
            &system,
            observable,
            experiment.stop.most_steps() as usize,
            colored.is_some(),
        );
        grouping.fit_scale(&system, &seeds);
        let means = &grouping.means;
        let seeds = seeds
            .iter()
            .map(|seed| means.completed(seed, 0.0))
            .collect();
        let start = start.then(|own| {
            means
                .completed(&own.iter().collect::<Vec<_>>(), own.graph.constant(0.0))
                .into_iter()
                .collect()
        });
        let follower = Follower::new(experiment, &engine.region, &means.system, start);
        grouping.learn(seeds);
        let mut groups = Self {
            shown: colored.unwrap_or(observable),
            system,
            grouping,
            follower,
            integration,
            sampled: None,
            style,
            attractors: Vec::new(),
        };
        if let Some((sides, batches)) =
            box_of_samples(experiment, &groups.system).filter(|_| purpose != Purpose::Draft)
        {
            groups.sampled = Some((
                sides,
                batches.flat_map(|points| groups.sample(&points)).collect(),
            ));
        }
        Ok(groups)
    }

    /// For each point, the mean by which it is classed.
    fn sample(&mut self, points: &[Vec<f64>]) -> Vec<Fate> {
        let (starts, grouping) = (
            self.follower.start.apply_to_each(points),
            &mut self.grouping,
        );
        grouping.learn(starts.iter().take(SEARCHED_SAMPLES).cloned().collect());
        let fates_of = |grouping: &Grouping, starts: &[Vec<f64>]| {
            grouping.fates(
                &grouping.means,
                starts,
                [grouping.patience, grouping.budget],
            )
        };
        let mut fates = fates_of(grouping, &starts);
        // Those in no class get a search, and a second run.
        let is_open =
            |&k: &usize| fates[k].is_ok_and(|mean| grouping.classes.index_of(mean).is_none());
        let open: Vec<_> = (0..starts.len()).filter(is_open).collect();
        let open_starts: Vec<_> = open.iter().map(|&k| starts[k].clone()).collect();
        if grouping.learn(open_starts.iter().take(SEARCHED_SAMPLES).cloned().collect()) {
            open.iter()
                .zip(fates_of(grouping, &open_starts))
                .for_each(|(&k, fate)| fates[k] = fate);
        }
        fates
    }

    fn classifier(&self) -> ByMean<'_> {
        ByMean {
            grouping: &self.grouping,
            shown: self.shown,
        }
    }

    fn label_of(&self, fate: Fate) -> i32 {
        match fate {
            Ok(mean) => self
                .grouping
                .classes
                .index_of(mean)
                .map_or(Failure::Budget.label(), |class| class as i32),
            Err(ending) => self.classifier().label_of(ending),
        }
    }

    fn describe(&self, class: usize) -> Attractor {
        let (grouping, observables) = (&self.grouping, &self.system.problem.observables);
        let members: Vec<&Member> = grouping
            .members
            .iter()
            .filter(|member| grouping.class_of(member) == Some(class))
            .collect();
        let mut attractor = Attractor::of_kind(AttractorKind::Group);
        for (k, observable) in observables
            .all
            .iter()
            .enumerate()
            .filter(|(_, one)| one.measure != Measure::Count)
        {
            let value = mean(members.iter().map(|member| member.means[k]));
            let own_error = if k == grouping.observable {
                mean(members.iter().map(|member| member.measurement.error))
            } else {
                0.0
            };
            let scatter = mean(
                members
                    .iter()
                    .map(|member| (member.means[k] - value).powi(2)),
            )
            .sqrt();
            attractor.set_mean(&observable.name, value, scatter.max(own_error));
        }
        let (name, [low, high]) = (
            &observables.all[grouping.observable].name,
            grouping.classes.ranges[class],
        );
        attractor.name = Some(match attractor.observables.get(name) {
            _ if observables.group_by.is_none() => "the orbits that last".to_owned(),
            Some(&value) if !grouping.classes.are_bins => {
                format!(
                    "{name} ≈ {}",
                    measured(
                        value,
                        attractor.observables_error[name].max(RESOLUTION * grouping.scale)
                    )
                    .0
                )
            }
            _ if low == f64::NEG_INFINITY => format!("{name} below {}", significant(high)),
            _ if high == f64::INFINITY => format!("{name} above {}", significant(low)),
            _ => format!("{name} from {} to {}", significant(low), significant(high)),
        });
        if !self.system.problem.in_plane {
            let end = |member: &&Member| {
                self.system
                    .units
                    .restore_point(&member.state[..self.system.typed_variables()])
            };
            attractor.points = members.iter().take(MOST_POINTS).map(end).collect();
        }
        attractor
    }

    /// Follows the audited pixels for longer, by the careful route.
    fn audit(&self, experiment: &Experiment, labels: &[i32]) -> AuditReport {
        announce("auditing the classes");
        let (grouping, starts) = (
            &self.grouping,
            audited_starts(&experiment.grid, &self.follower.start),
        );
        let patience = (MORE_PATIENT * grouping.patience).min(2 * grouping.budget);
        let fates = grouping.fates(
            &Means::new(&self.system.careful()),
            &starts,
            [patience, 2 * grouping.budget],
        );
        let agrees = |&(&label, fate): &(&i32, Fate)| {
            let careful = self.label_of(fate);
            // A pixel that has not settled claims nothing, and a mean may lie on the edge of a bin.
            let is_a_neighbour = grouping.classes.are_bins
                && fate.is_ok()
                && label >= 0
                && label.abs_diff(careful) == 1;
            label == careful
                || is_a_neighbour
                || [Failure::Budget, Failure::Unlisted]
                    .map(Failure::label)
                    .contains(&label)
        };
        AuditReport {
            starts: labels.len(),
            agreed: labels.iter().zip(fates).filter(agrees).count(),
            sensitive: 0,
        }
    }

    fn warnings(
        &self,
        statistics: &Statistics,
        audit: Option<AuditReport>,
    ) -> impl Iterator<Item = String> {
        let name = &self.system.problem.observables.all[self.grouping.observable].name;
        let open =
            statistics.share_failing(Failure::Budget) + statistics.share_failing(Failure::Unlisted);
        let warnings = [
            audit.filter(|audit| audit.agreed < audit.starts).map(|AuditReport { starts, agreed, .. }| {
                format!("{} of {starts} audited pixels are in another class after a longer and more careful run, so about {} of the picture may be wrong",
                    starts - agreed, percent((starts - agreed) as f64 / starts as f64))
            }),
            self.grouping.classes.are_bins.then(|| format!("the means of `{name}` vary continuously, so its classes are only equal parts of their range. `picture: {{color_by: {name}}}` draws the means themselves")),
            (open >= NOTICEABLE).then(|| {
                format!("{} of the starts are in no class after {}: their mean of `{name}` still changes (see `stop.max_iterations`), or is rare", percent(open), counted(self.grouping.budget, "step"))
            }),
            warning_of_lost_starts(&self.system, statistics),
            warning_of_integration("dynamics", self.integration),
        ];
        warnings.into_iter().flatten()
    }
}

impl Study for Groups {
    fn begin_pass(&mut self, _: &Experiment) {
        let exit = |name: &String| Attractor {
            name: Some(name.clone()),
            ..Attractor::of_kind(AttractorKind::Exit)
        };
        let classes = (0..self.grouping.classes.ranges.len()).map(|class| self.describe(class));
        let mut attractors: Vec<_> = classes
            .chain(self.system.problem.exits.names.iter().map(exit))
            .collect();
        let colors = self.style.palette.assign(&vec![None; attractors.len()]);
        attractors.push(Attractor::of_kind(AttractorKind::Escape));
        for (attractor, color) in attractors
            .iter_mut()
            .zip(colors.into_iter().chain([ESCAPE]))
        {
            attractor.color = color.to_string();
        }
        self.attractors = attractors;
    }

    fn labeller<'a>(&'a self, _: &RunState, scene: Scene<'a>) -> Labeller<'a> {
        Labeller::new(
            self.follower.scene(&self.grouping.means.system, scene),
            self.classifier(),
        )
    }

    fn learn(&mut self, _: &Experiment, runs: Vec<(&mut RunState, FailedRuns)>) -> News {
        let ends: Vec<_> = runs
            .iter()
            .flat_map(|(_, failed)| failed.ends())
            .map(<[f64]>::to_vec)
            .collect();
        // The end of a run in a parameter plane lacks its place.
        if ends.is_empty() || self.system.problem.in_plane {
            return News::Nothing;
        }
        let grouping = &mut self.grouping;
        let (members, before) = (
            grouping.members.len(),
            (
                grouping.classes.clone(),
                grouping.patience,
                grouping.settling,
                grouping.scale,
            ),
        );
        if grouping.learn(ends) {
            return News::Labels;
        }
        // The labels of the last pass must keep their meaning.
        grouping.members.truncate(members);
        (
            grouping.classes,
            grouping.patience,
            grouping.settling,
            grouping.scale,
        ) = before;
        News::Nothing
    }

    fn add_facts(&self, _: &Experiment, facts: &mut Facts) {
        let ends: Vec<_> = self
            .grouping
            .classes
            .ranges
            .iter()
            .flatten()
            .map(|end| end.to_bits())
            .collect();
        facts.add(&(ends, self.grouping.patience));
    }

    fn labels(&self, _: &RunState) -> Labels<'_> {
        Labels {
            is_drawn: vec![true; self.attractors.len()],
            sets: vec![&[]; self.attractors.len()],
            is_audited: true,
            ..Labels::default()
        }
    }

    fn statistics(&self, _: &RunState, tally: &Tally) -> Statistics {
        statistics(self.attractors.len(), tally)
    }

    fn complete(&self, experiment: &Experiment, _: &[RunState], report: &mut Report) {
        report.attractors = self.attractors.clone();
        report.integration = report.integration.or(self.integration);
        for run in report
            .runs
            .iter_mut()
            .filter(|run| run.analysis() == AnalysisKind::Attraction)
        {
            run.time_step = self.system.interval();
            run.sampling = self.sampled.as_ref().map(|(sides, fates)| {
                let mut counts = BTreeMap::new();
                fates.iter().for_each(|&fate| {
                    *counts
                        .entry(usize::try_from(self.label_of(fate)).ok())
                        .or_default() += 1
                });
                sampling_report(
                    &Sampled {
                        sides: sides.clone(),
                        counts,
                    },
                    &(0..self.attractors.len()).collect::<Vec<_>>(),
                    experiment,
                )
            });
            run.audit = (!experiment.grid.is_deep())
                .then(|| self.audit(experiment, &run.statistics.audited_labels));
            report
                .warnings
                .extend(self.warnings(&run.statistics, run.audit));
        }
    }

    fn trace(&self, single: &SingleRun) -> Trace {
        let attractor = usize::try_from(single.end.labels[0])
            .ok()
            .map(|label| self.attractors[label].clone());
        let ending = attractor
            .as_ref()
            .map_or("is in no class".to_owned(), |own| {
                format!("is in the class `{}`", own.caption())
            });
        Trace {
            attractor,
            ..self
                .follower
                .trace(&self.grouping.means.system, single, ending)
        }
    }

    fn legend(&self, _: &RunState) -> Legend {
        legend(&self.attractors, self.style, self.system.problem.in_plane)
    }

    fn value_range(&self, _: &RunState, map: &BasinMap) -> Option<[f64; 2]> {
        matches!(self.style.coloring, Coloring::Observable(_))
            .then_some(round_ends(bulk(map.field(MEAN)?)))
    }

    fn key(&self, run: &RunState, statistics: &Statistics, scale: Scale) -> MapKey {
        key(&self.attractors, statistics, &self.legend(run), scale)
    }

    fn why_blank(&self, _: &Experiment, statistics: &Statistics, _: bool) -> Option<String> {
        (statistics.converged <= 1.0 - NEARLY_ALL).then(|| {
            "Hardly any mean has settled. Raise the budget, or try another observable.".to_owned()
        })
    }

    fn tracked(&self, run: &RunReport, setting: &str) -> Vec<Tracked> {
        let name = &self.system.problem.observables.all[self.grouping.observable].name;
        let tracked = |&AttractorBasin {
                           attractor: label,
                           share,
                           ..
                       }: &AttractorBasin| {
            let attractor = &self.attractors[label];
            Tracked {
                track: label,
                color: Color::parse(&attractor.color).unwrap_or(Color::WHITE),
                caption: (share > 0.0).then(|| format!("{} at {setting}", attractor.caption())),
                share,
                box_share: run
                    .sampling
                    .as_ref()
                    .map(|sampling| sampling.attractors[label].share),
                marks: attractor
                    .observables
                    .get(name)
                    .copied()
                    .into_iter()
                    .collect(),
            }
        };
        run.statistics.attractors.iter().map(tracked).collect()
    }

    fn add_tracks(&self, frame: &mut Frame) {
        frame.attractor_tracks = (0..self.attractors.len()).collect();
    }

    fn marked_quantity(&self, _: &Experiment) -> Option<String> {
        Some(format!(
            "mean of {}",
            self.system.problem.observables.all[self.grouping.observable].name
        ))
    }
}
