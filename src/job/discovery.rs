//! What is known of a problem's solutions, and of the traps and the costs of its runs.
//!
//! It starts from the config's list, a short search and Newton's method. The runs that fail in a
//! pass may then point to more.

use std::sync::LazyLock;

use rayon::prelude::*;

use super::second_opinion::RunningOpinion;
use crate::basin::{Engine, FailedRuns, Follower, RunState, Scene, Targets, Tracer};
use crate::disk::fingerprint;
use crate::dynamics::Limit;
use crate::error::ConfigError;
use crate::eval::Backend;
use crate::method::CriticalPoints;
use crate::model::{ErrorControl, Experiment, Form, Grid, Integration, Limits, Norm, RunPlan};
use crate::solve::{Answer, Candidates, Catalogue, Solution};

/// The most passes at full size, and the most coarse ones. One more than the first is rare.
pub const MAX_PASSES: usize = 5;

/// The evaluations that a run may spend when it is followed to a trap or to a solution: enough for
/// 2,500 gradients by differences. A flow's cost a thousand times more, and it gets fewer.
const FOLLOWED_GRADIENTS: u32 = 2500;
const FOLLOWED_FLOW_EVALUATIONS: u32 = 400;

pub struct Discovery {
    pub engine: Engine,
    pub search: Option<Answer>,
    pub second_opinion: RunningOpinion,
    /// Those that the last pass knew, so that its labels point into them.
    pub solutions: Vec<Solution>,
    pub runs: Vec<RunState>,
    /// For each run, how many of its traps the last pass knew.
    pub counted_traps: Vec<usize>,
    /// Whether the last pass pointed to a new solution.
    pub is_unsettled: bool,
    /// `None` if only `dynamics` is run.
    catalogue: Option<Catalogue>,
    norm: Norm,
}

/// The solutions that the config lists, that a search has proved, and that Newton's method finds.
fn first_catalogue(
    experiment: &Experiment,
    engine: &Engine,
    search: Option<&Answer>,
    backend: Backend,
) -> Result<Catalogue, ConfigError> {
    let mut catalogue = Catalogue::new(&engine.scaled, &engine.region, backend);
    let hints = &experiment.listing.hints;
    let points: Vec<_> = hints.iter().map(|hint| &hint.at[..]).collect();
    catalogue.list(&points).map_err(|(index, error)| {
        experiment
            .source()
            .error(hints[index].span.clone(), error.message)
            .help(error.help)
    })?;
    if let Some(answer) = search {
        answer
            .solutions
            .iter()
            .for_each(|solution| catalogue.adopt(solution));
        let undecided = answer.undecided.iter().map(|(region, _)| region.clone());
        catalogue.trust_search(&experiment.search.domain(), undecided);
    }
    catalogue.absorb(engine.newton().seeds(experiment.space(), &engine.region));
    let proved = search.iter().flat_map(|answer| &answer.solutions);
    catalogue.absorb_points(proved.map(|solution| solution.point.clone()));
    Ok(catalogue)
}

impl Discovery {
    /// It fails if a solution that the config lists does not exist.
    pub fn new(
        experiment: &Experiment,
        search: Option<Answer>,
        backend: Backend,
    ) -> Result<Self, ConfigError> {
        let engine = Engine::new(experiment, backend)?;
        let catalogue = experiment
            .seeks_solutions()
            .then(|| first_catalogue(experiment, &engine, search.as_ref(), backend))
            .transpose()?;
        let run = |plan: RunPlan| {
            let plane = experiment
                .plane
                .as_ref()
                .filter(|plane| plane.start.is_none() && !plan.method.is_dynamics());
            let critical = plane
                .map(|plane| CriticalPoints::of(&plan.method, &plane.problem))
                .transpose()
                .map_err(|cause| {
                    let message =
                        format!("the plane needs a `start`, since `{}` {cause}", plan.label);
                    experiment
                        .source()
                        .error(plane.map_or(0..0, |plane| plane.span.clone()), message)
                        .help("it is a formula, as in `start: 0` or `start: -c/3`")
                })?;
            Ok(RunState::new(plan, critical))
        };
        Ok(Self {
            runs: experiment
                .runs()
                .into_iter()
                .map(run)
                .collect::<Result<_, ConfigError>>()?,
            solutions: Vec::new(),
            counted_traps: Vec::new(),
            second_opinion: RunningOpinion::default(),
            is_unsettled: false,
            norm: experiment.stop.norm,
            engine,
            search,
            catalogue,
        })
    }

    /// Fixes the solutions, the attractors and the traps that the next pass will know.
    pub fn begin_pass(&mut self) {
        self.solutions = self
            .catalogue
            .as_ref()
            .map_or(Vec::new(), Catalogue::solutions);
        self.engine
            .follower
            .iter_mut()
            .for_each(Follower::begin_pass);
        self.counted_traps = self.runs.iter().map(|run| run.traps.len()).collect();
    }

    pub fn targets(&self) -> Targets {
        Targets::new(
            &self.solutions,
            self.saddles(),
            self.has_overflowed(),
            &self.engine.region,
            self.norm,
        )
    }

    fn saddles(&self) -> Vec<Vec<f64>> {
        self.catalogue
            .as_ref()
            .map_or(Vec::new(), Catalogue::saddles)
    }

    pub fn has_overflowed(&self) -> bool {
        self.catalogue
            .as_ref()
            .is_some_and(|catalogue| catalogue.overflowed)
    }

    /// A way to follow a run far beyond the config's budget.
    pub fn tracer<'a>(&self, scene: &'a Scene<'a>, run: &RunState) -> Tracer<'a> {
        let problem = &self.engine.problem;
        let evaluations = if problem.is_flow() {
            FOLLOWED_FLOW_EVALUATIONS
        } else {
            FOLLOWED_GRADIENTS * (problem.dimension as u32 + 1)
        };
        Tracer::new(
            scene,
            run,
            Limits {
                evaluations,
                iterations: None,
            },
        )
    }

    /// Follows a sample of each run's failures to their traps. Returns whether any trap is new.
    pub fn find_traps(&mut self, failed_runs: &[FailedRuns], grid: &Grid) -> bool {
        let (scene, targets) = (self.engine.scene(grid), LazyLock::new(|| self.targets()));
        let new_traps = |(run, failed): (&RunState, &FailedRuns)| {
            let ends: Vec<_> = failed.ends().map(<[f64]>::to_vec).collect();
            if ends.is_empty() || run.plan.noise.is_some() || run.plan.method.is_dynamics() {
                return Vec::new();
            }
            self.tracer(&scene, run)
                .new_traps(&ends, &run.traps, &targets, self.engine.newton())
        };
        let found: Vec<_> = self
            .runs
            .par_iter()
            .zip(failed_runs)
            .map(new_traps)
            .collect();
        drop(targets);
        let any = found.iter().any(|traps| !traps.is_empty());
        for (run, traps) in self.runs.iter_mut().zip(found) {
            run.traps.extend(traps);
        }
        any
    }

    /// Certifies the zeros that failed runs ended near, and follows the orbits that did not settle.
    /// Returns whether any solution or attractor is new.
    pub fn find_limits(&mut self, failed_runs: Vec<FailedRuns>) -> bool {
        let unsettled = self
            .runs
            .iter()
            .zip(&failed_runs)
            .find(|(run, _)| run.plan.method.is_dynamics());
        let follower = self.engine.follower.as_mut().zip(unsettled);
        let has_new_attractors =
            follower.is_some_and(|(follower, (_, failed))| follower.learn_from(failed));
        let mut candidates = Candidates::default();
        for failed in failed_runs {
            candidates.merge(failed.candidates, &self.engine.region);
        }
        self.is_unsettled = self
            .catalogue
            .as_mut()
            .is_some_and(|catalogue| catalogue.absorb(candidates))
            || has_new_attractors;
        self.is_unsettled
    }

    /// It covers all that a tile of this frame depends on beyond the config. Shards hold it, so it
    /// is part of their format.
    pub fn fingerprint(&self, frame: usize) -> u64 {
        let solutions: Vec<_> = self
            .solutions
            .iter()
            .map(|solution| (&solution.point, solution.continuum))
            .collect();
        let traps: Vec<Vec<_>> = self
            .runs
            .iter()
            .map(|run| run.traps.iter().map(|trap| &trap.points).collect())
            .collect();
        let facts = (
            frame,
            solutions,
            self.saddles(),
            self.has_overflowed(),
            traps,
        );
        if let Some(Follower {
            census,
            listed,
            is_careful,
            ..
        }) = &self.engine.follower
        {
            let firsts: Vec<_> = census.limits.iter().map(Limit::first_state).collect();
            match (census.patience, is_careful, census.overflowed) {
                (0, false, false) => fingerprint(&(facts, firsts, listed)),
                route => fingerprint(&(facts, firsts, listed, route)),
            }
        } else if self.is_labelled_as_ever() {
            fingerprint(&facts)
        } else {
            fingerprint(&(facts, "with units and angles"))
        }
    }

    /// Whether every release gives these runs the same labels and costs, so that any shard's tiles
    /// will do.
    fn is_labelled_as_ever(&self) -> bool {
        let Engine {
            problem, region, ..
        } = &self.engine;
        let is_plain = match &problem.form {
            Form::Minima(_) => false,
            Form::Flow { flow, .. } => {
                flow.control == ErrorControl::Overall
                    && flow
                        .plane
                        .as_ref()
                        .is_none_or(|plane| plane.angle.is_none())
            }
            Form::Zeros(_) | Form::Map { .. } => true,
        };
        is_plain
            && problem.angles.is_empty()
            && region.units.are_unchanged()
            && self
                .solutions
                .iter()
                .all(|solution| solution.tolerance.is_none())
            && self.runs.iter().all(|run| run.plan.method.typed.is_none())
    }

    /// Where the list of solutions or a flow's integration falls short.
    pub fn warnings(&self) -> Vec<String> {
        let doubt = self.second_opinion.doubt.iter();
        let mut warnings: Vec<_> = doubt.map(|doubt| doubt.warning.clone()).collect();
        if self.has_overflowed() {
            let limit = self.engine.region.max_solutions;
            warnings.push(format!(
                "there are more than {limit} solutions; runs that reach the farther ones \
                 count as `unlisted` (see `max_solutions`)"
            ));
        }
        if self.is_unsettled {
            warnings.push(format!(
                "new solutions or attractors still turned up after {MAX_PASSES} passes; runs that \
                 reach them count as failed"
            ));
        }
        if let Some(Integration {
            accuracy,
            measured_error,
            without_image,
            max_steps,
            ..
        }) = self.engine.integration
        {
            if measured_error > accuracy {
                warnings.push(format!(
                    "the flow is too sensitive to integrate to {accuracy:.1e}; its error \
                     reaches {measured_error:.1e}"
                ));
            }
            if without_image > 0.0 {
                let percent = 100.0 * without_image;
                warnings.push(format!(
                    "{percent:.1}% of the starts sampled have no image and count as not \
                     finite: their orbits blow up, never return, miss the level or need over \
                     {max_steps} steps"
                ));
            }
        }
        warnings
    }
}
