//! An experiment's problem, made ready to run from any grid.

use std::cell::LazyCell;
use std::sync::OnceLock;

use super::continuation::Continuation;
use super::failed_runs::FailedRuns;
use super::follower::Follower;
use super::near_solution::NearSolution;
use super::pipeline::{Labeller, Pass, Sink, run_pass};
use super::plane::PlanePrograms;
use super::run_state::RunState;
use super::scene::Scene;
use super::small_change::SmallChange;
use super::targets::Targets;
use crate::error::{ConfigError, Error};
use crate::eval::Backend;
use crate::model::{
    Experiment, Grid, Integration, Limits, ParameterPlane, Problem, Shading, StopTest, decade,
};
use crate::solve::{BatchNewton, DEFAULT_TOLERANCE, Region};

/// The starts on which a flow's integrator is calibrated.
const CALIBRATION_STARTS: usize = 16 * 16;

pub struct Engine {
    /// At the config's own parameters, in the user's units.
    pub problem: Problem,
    /// The same problem in the region's units.
    pub scaled: Problem,
    pub region: Region,
    pub integration: Option<Integration>,
    newton: OnceLock<BatchNewton>,
    /// If a run follows the dynamics.
    pub follower: Option<Follower>,
    plane: Option<PlanePrograms>,
    test: StopTest,
    /// That of the test, for each variable or each equation.
    pub tolerance: Vec<f64>,
    limits: Limits,
    backend: Backend,
    with_depths: bool,
}

impl Engine {
    pub fn new(experiment: &Experiment, backend: Backend) -> Result<Self, ConfigError> {
        let (stop, window) = (experiment.stop, experiment.space());
        let max_solutions = experiment.listing.max_solutions;
        let region = Region::new(
            &experiment.problem,
            window.centre(),
            window.half_widths(),
            stop.length(),
            max_solutions,
        );
        let mut scaled = experiment.problem.rescaled(&region.units);
        let samples = window.samples(CALIBRATION_STARTS);
        let samples: Vec<_> = samples
            .iter()
            .map(|start| region.units.scale_point(start))
            .collect();
        let seeks_solutions = experiment.seeks_solutions();
        let integration = seeks_solutions
            .then(|| scaled.calibrate(&samples, region.resolution(), backend))
            .flatten();
        let follower = experiment
            .seeks_attractors()
            .then(|| Follower::new(experiment, &region, backend))
            .transpose()?;
        let ready = |problem: &Problem| {
            Problem {
                typical: region.typical.clone(),
                units: region.units.clone(),
                ..problem.integrated_like(&scaled, &region.units)
            }
            .finished()
        };
        let programs = |plane: &ParameterPlane| {
            PlanePrograms::new(plane, ready(&plane.problem), &region, stop.norm, backend)
        };
        let tolerance = match stop.test {
            StopTest::Residual => {
                let units = region.units.of_residual(&experiment.problem).into_iter();
                units
                    .map(|unit| stop.tolerance.unwrap_or(decade(DEFAULT_TOLERANCE * unit)))
                    .collect()
            }
            StopTest::Distance | StopTest::Step => region.tolerance.clone(),
        };
        Ok(Self {
            follower,
            test: stop.test,
            tolerance,
            problem: ready(&experiment.problem),
            newton: OnceLock::new(),
            plane: experiment
                .plane
                .as_ref()
                .filter(|_| seeks_solutions)
                .map(programs),
            limits: stop.limits,
            with_depths: experiment.presentation.style.shading == Shading::Smooth,
            scaled,
            region,
            integration,
            backend,
        })
    }

    pub fn newton(&self) -> &BatchNewton {
        self.newton
            .get_or_init(|| BatchNewton::new(&self.scaled, &self.region, self.backend))
    }

    pub fn scene<'a>(&'a self, grid: &'a Grid) -> Scene<'a> {
        Scene {
            problem: self
                .plane
                .as_ref()
                .map_or(&self.problem, |plane| &plane.problem),
            region: &self.region,
            limits: self.limits,
            backend: self.backend,
            with_depths: self.with_depths,
            start: self.plane.as_ref().and_then(|plane| plane.start.as_ref()),
            grid,
            first_pixel: 0,
        }
    }

    /// Runs a pass, with the classifier that suits each run.
    pub fn run<S: Sink>(
        &self,
        pass: &Pass<S>,
        targets: &Targets,
    ) -> Result<(Vec<S::Output>, Vec<FailedRuns>), Error> {
        let scene = &pass.scene;
        let of_methods = LazyCell::new(|| self.labeller(scene, targets));
        let following = self
            .follower
            .as_ref()
            .map(|follower| (follower.scene(scene), follower.judge()));
        let of_dynamics = following
            .as_ref()
            .map(|(scene, judge)| judge.labeller(scene));
        let labeller = |run: &RunState| {
            of_dynamics
                .as_deref()
                .filter(|_| run.plan.method.is_dynamics())
                .unwrap_or_else(|| &**of_methods)
        };
        run_pass(pass, &pass.runs.iter().map(labeller).collect::<Vec<_>>())
    }

    fn labeller<'a>(&'a self, scene: &'a Scene, targets: &'a Targets) -> Box<dyn Labeller + 'a> {
        match &self.plane {
            Some(programs) => Box::new((scene, Continuation { programs, targets })),
            None if self.test != StopTest::Distance => Box::new((
                scene,
                SmallChange {
                    targets,
                    newton: self.newton(),
                    test: self.test,
                    tolerance: &self.tolerance,
                },
            )),
            None => Box::new((
                scene,
                NearSolution {
                    targets,
                    newton: self.newton(),
                },
            )),
        }
    }
}
