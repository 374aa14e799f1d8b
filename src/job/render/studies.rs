//! The analyses of one frame, each with its runs.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::Arc;

use crate::analysis::{Beginning, Facts, Marks, News, Purpose, Study, analysis};
use crate::basin::{Engine, FailedRuns, Labeller, RunState, Scene};
use crate::disk::fingerprint;
use crate::error::ConfigError;
use crate::eval::Backend;
use crate::job::options::Options;
use crate::job::second_opinion::{RunningOpinion, WITHDRAWN};
use crate::model::{AnalysisKind, Experiment};
use crate::supervision::announce;

/// The most passes at full size, and the most coarse ones. One more than the first is rare.
pub const MAX_PASSES: usize = 5;

/// What each analysis has left for the next picture. One that sits a picture out keeps its own.
pub type Bequests = BTreeMap<AnalysisKind, Arc<dyn Any + Send + Sync>>;

pub struct Studies {
    pub engine: Arc<Engine>,
    pub runs: Vec<RunState>,
    pub second_opinion: RunningOpinion,
    /// Whether the last pass pointed to new labels.
    pub is_unsettled: bool,
    studies: BTreeMap<AnalysisKind, Box<dyn Study>>,
    inherited: Bequests,
}

impl Studies {
    pub fn new(
        experiment: &Experiment,
        backend: Backend,
        inherited: Bequests,
        purpose: Purpose,
    ) -> Result<Self, ConfigError> {
        announce("preparing the problem");
        let engine = Arc::new(Engine::new(experiment, backend));
        let begin = |kind: AnalysisKind| {
            let beginning = Beginning {
                experiment,
                engine: &engine,
                bequest: inherited.get(&kind).map(Arc::as_ref),
                purpose,
            };
            Ok((kind, analysis(kind).begin(beginning)?))
        };
        let studies: BTreeMap<_, _> = experiment
            .analyses()
            .into_iter()
            .map(begin)
            .collect::<Result<_, ConfigError>>()?;
        let runs = experiment
            .runs()
            .into_iter()
            .map(|plan| studies[&plan.method.analysis()].run_state(plan));
        Ok(Self {
            runs: runs.collect(),
            second_opinion: RunningOpinion::default(),
            is_unsettled: false,
            engine,
            studies,
            inherited,
        })
    }

    pub fn all(&self) -> impl Iterator<Item = &dyn Study> {
        self.studies.values().map(Box::as_ref)
    }

    /// The run with this index, and its study.
    pub fn of(&self, run: usize) -> (&dyn Study, &RunState) {
        let run = &self.runs[run];
        (&*self.studies[&run.plan.method.analysis()], run)
    }

    /// One for each run.
    pub fn labellers<'a>(&'a self, scene: Scene<'a>) -> Vec<Labeller<'a>> {
        (0..self.runs.len())
            .map(|run| self.of(run))
            .map(|(study, run)| study.labeller(run, scene))
            .collect()
    }

    /// The second opinion comes before anything is drawn or reported, so that nothing shows a proof that is
    /// in doubt.
    pub fn begin_pass(&mut self, experiment: &Experiment, options: &Options) {
        self.runs
            .iter_mut()
            .for_each(|run| run.counted_traps = run.traps.len());
        self.studies
            .values_mut()
            .for_each(|study| study.begin_pass(experiment));
        let points = self
            .all()
            .flat_map(|study| study.claimed_points())
            .collect();
        self.second_opinion.extend_to(points, experiment, options);
        if self.second_opinion.voids_proofs() {
            self.studies
                .values_mut()
                .for_each(|study| study.withdraw_proofs(WITHDRAWN));
        }
    }

    /// `failed_runs` are those of each run, or of none.
    pub fn learn(&mut self, experiment: &Experiment, failed_runs: Vec<FailedRuns>) -> News {
        let (mut runs, mut news): (Vec<_>, _) = (
            self.runs.iter_mut().zip(failed_runs).collect(),
            News::Nothing,
        );
        for (&kind, study) in &mut self.studies {
            let own = runs.extract_if(.., |(run, _)| run.plan.method.analysis() == kind);
            news = news.max(study.learn(experiment, own.collect()));
        }
        self.is_unsettled = news == News::Labels;
        news
    }

    /// It covers all that a tile of this frame depends on beyond the config.
    pub fn fingerprint(&self, experiment: &Experiment, frame: usize) -> u64 {
        let mut facts = Facts::default();
        self.all()
            .for_each(|study| study.add_facts(experiment, &mut facts));
        fingerprint(&facts.into_bytes(frame, &self.runs))
    }

    pub fn marks(&self) -> Marks<'_> {
        self.all()
            .map(|study| study.marks())
            .fold(Marks::default(), |mut all, own| {
                all.sets.extend(own.sets);
                if all.solutions.is_empty() {
                    all.solutions = own.solutions;
                }
                all
            })
    }

    pub fn keep_colors(&mut self) {
        self.studies
            .values_mut()
            .for_each(|study| study.keep_colors());
    }

    pub fn bequests(&self) -> Bequests {
        let own = self
            .studies
            .iter()
            .filter_map(|(&kind, study)| Some((kind, study.bequest()?)));
        self.inherited.clone().into_iter().chain(own).collect()
    }
}
