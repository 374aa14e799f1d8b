//! What is known of a problem's solutions, and of the traps and the costs of its runs.
//!
//! It starts from the config's list, a short search and Newton's method. The runs that fail in a
//! pass may then point to more.

use std::sync::Arc;

use rayon::prelude::*;

use super::classifiers::continuation::Continuation;
use super::classifiers::near_solution::NearSolution;
use super::classifiers::plane::PlanePrograms;
use super::classifiers::small_change::SmallChange;
use super::classifiers::targets::Targets;
use crate::analysis::facts::Facts;
use crate::basin::{Engine, FailedRuns, Labeller, RunState, Scene, Tracer};
use crate::error::ConfigError;
use crate::method::CriticalPoints;
use crate::model::{Experiment, Grid, Limits, MethodEntry, ParameterPlane, Stop, StopTest};
use crate::solve::{Answer, BatchNewton, Candidates, Catalogue, Proof, Solution};
use crate::system::{ErrorControl, Form, Integration};

/// The evaluations that a run may spend when it is followed to a trap or to a solution: enough for
/// 2,500 gradients by differences. A flow's cost a thousand times more, and it gets fewer.
const FOLLOWED_GRADIENTS: u32 = 2500;
const FOLLOWED_FLOW_EVALUATIONS: u32 = 400;

pub struct Discovery {
    pub engine: Arc<Engine>,
    pub search: Option<Answer>,
    /// Those that the last pass knew, so that its labels point into them.
    pub solutions: Vec<Solution>,
    pub targets: Targets,
    catalogue: Catalogue,
    newton: BatchNewton,
    plane: Option<PlanePrograms>,
    stop: Stop,
}

/// The solutions that the config lists, that a search has proved, and that Newton's method finds.
fn first_catalogue(
    experiment: &Experiment,
    engine: &Engine,
    seeds: Candidates,
    search: Option<&Answer>,
) -> Result<Catalogue, ConfigError> {
    let mut catalogue = Catalogue::new(&engine.scaled, &engine.region, engine.backend);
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
        // Minimisers with a singular Hessian have no proof, and may hide in any cluster of critical points.
        let clusters = answer.solutions.iter().filter(|solution| {
            solution.proof != Proof::Unique && matches!(experiment.problem.form, Form::Minima(_))
        });
        catalogue.trust_search(
            &experiment.search.domain(),
            undecided.chain(clusters.map(Solution::bounds)),
        );
    }
    catalogue.absorb(seeds);
    let proved = search.iter().flat_map(|answer| &answer.solutions);
    catalogue.absorb_points(proved.map(|solution| solution.point.clone()));
    Ok(catalogue)
}

impl Discovery {
    /// It fails if a solution that the config lists does not exist. The `search` runs beside Newton's method.
    pub fn new(
        experiment: &Experiment,
        engine: &Arc<Engine>,
        search: impl FnOnce() -> Option<Answer> + Send,
    ) -> Result<Self, ConfigError> {
        let (
            stop,
            Engine {
                region, backend, ..
            },
        ) = (experiment.stop, &**engine);
        let (search, (seeds, newton)) = rayon::join(search, || {
            let newton = BatchNewton::new(&engine.scaled, region, *backend);
            (newton.seeds(experiment.space(), region), newton)
        });
        let programs = |plane: &ParameterPlane| {
            PlanePrograms::new(
                plane,
                engine.ready(&plane.problem),
                region,
                stop.norm,
                *backend,
            )
        };
        Ok(Self {
            catalogue: first_catalogue(experiment, engine, seeds, search.as_ref())?,
            plane: experiment.plane.as_ref().map(programs),
            solutions: Vec::new(),
            targets: Targets::new(&[], Vec::new(), false, region, stop.norm),
            engine: engine.clone(),
            search,
            newton,
            stop,
        })
    }

    /// Fixes the solutions that the next pass will know.
    pub fn begin_pass(&mut self) {
        self.solutions = self.catalogue.solutions();
        self.targets = Targets::new(
            &self.solutions,
            self.catalogue.saddles(),
            self.has_overflowed(),
            &self.engine.region,
            self.stop.norm,
        );
    }

    /// In a parameter plane, each pixel has its own problem and its own start.
    pub fn scene<'a>(&'a self, pass: Scene<'a>) -> Scene<'a> {
        self.plane.as_ref().map_or(pass, |plane| Scene {
            problem: &plane.problem,
            start: plane.start.as_ref(),
            ..pass
        })
    }

    pub fn labeller<'a>(&'a self, pass: Scene<'a>) -> Labeller<'a> {
        let (scene, targets, newton) = (self.scene(pass), &self.targets, &self.newton);
        match (&self.plane, self.stop.test) {
            (Some(programs), _) => Labeller::new(scene, Continuation { programs, targets }),
            (None, StopTest::Distance) => Labeller::new(scene, NearSolution { targets, newton }),
            (None, test) => Labeller::new(
                scene,
                SmallChange {
                    targets,
                    newton,
                    test,
                    tolerance: &self.engine.tolerance,
                },
            ),
        }
    }

    pub fn has_overflowed(&self) -> bool {
        self.catalogue.overflowed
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
    pub fn find_traps(&self, runs: &mut [(&mut RunState, FailedRuns)], grid: &Grid) -> bool {
        let scene = self.scene(self.engine.scene(grid));
        let add_traps = |(run, failed): &mut (&mut RunState, FailedRuns)| {
            let ends: Vec<_> = failed.ends().map(<[f64]>::to_vec).collect();
            if ends.is_empty() || run.plan.noise.is_some() {
                return false;
            }
            let traps =
                self.tracer(&scene, run)
                    .new_traps(&ends, &run.traps, &self.targets, &self.newton);
            let any = !traps.is_empty();
            run.traps.extend(traps);
            any
        };
        runs.par_iter_mut()
            .map(add_traps)
            .reduce(|| false, |a, b| a | b)
    }

    /// Certifies the zeros that failed runs ended near. Returns whether any solution is new.
    pub fn find_solutions(&mut self, failed_runs: impl Iterator<Item = FailedRuns>) -> bool {
        let mut candidates = Candidates::default();
        for failed in failed_runs {
            candidates.merge(failed.candidates, &self.engine.region);
        }
        self.catalogue.absorb(candidates)
    }

    pub fn add_facts(&self, experiment: &Experiment, facts: &mut Facts) {
        facts.solutions = self
            .solutions
            .iter()
            .map(|solution| (solution.point.clone(), solution.continuum))
            .collect();
        (facts.saddles, facts.has_overflowed) = (self.catalogue.saddles(), self.has_overflowed());
        facts.revision = (!self.is_labelled_as_ever(experiment)).then_some("with units and angles");
    }

    /// Whether every release gives these runs the same labels and costs, so that any shard's tiles
    /// will do.
    fn is_labelled_as_ever(&self, experiment: &Experiment) -> bool {
        let Engine {
            problem, region, ..
        } = &*self.engine;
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
            && experiment
                .methods
                .iter()
                .all(|entry| entry.method.typed.is_none())
    }

    /// Where the list of solutions or a flow's integration falls short.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.has_overflowed() {
            let limit = self.engine.region.max_solutions;
            warnings.push(format!(
                "there are more than {limit} solutions; runs that reach the farther ones \
                 count as `unlisted` (see `max_solutions`)"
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

/// The starts of a method in a parameter plane that has no `start`.
pub fn critical_points(
    experiment: &Experiment,
    entry: &MethodEntry,
) -> Result<Option<CriticalPoints>, ConfigError> {
    let Some(plane) = experiment
        .plane
        .as_ref()
        .filter(|plane| plane.start.is_none())
    else {
        return Ok(None);
    };
    CriticalPoints::of(&entry.method, &plane.problem)
        .map(Some)
        .map_err(|cause| {
            let message = format!("the plane needs a `start`, since `{}` {cause}", entry.label);
            experiment
                .source()
                .error(plane.span.clone(), message)
                .help("it is a formula, as in `start: 0` or `start: -c/3`")
        })
}
