//! An experiment's problem, made ready to run from any grid.

use std::sync::atomic::AtomicBool;

use super::continuation::Continuation;
use super::failed_runs::FailedRuns;
use super::near_solution::NearSolution;
use super::pipeline::{Pass, Sink, run_pass};
use super::plane::PlanePrograms;
use super::scene::Scene;
use super::small_change::SmallChange;
use super::targets::Targets;
use crate::error::Error;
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
    pub newton: BatchNewton,
    plane: Option<PlanePrograms>,
    test: StopTest,
    /// That of the test, for each variable or each equation.
    pub tolerance: Vec<f64>,
    limits: Limits,
    backend: Backend,
    with_depths: bool,
}

impl Engine {
    pub fn new(experiment: &Experiment, backend: Backend) -> Self {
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
        let integration = scaled.calibrate(&samples, region.resolution(), backend);
        let ready = |problem: &Problem| Problem {
            typical: region.typical.clone(),
            units: region.units.clone(),
            ..problem.integrated_like(&scaled, &region.units)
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
        Self {
            test: stop.test,
            tolerance,
            problem: ready(&experiment.problem),
            newton: BatchNewton::new(&scaled, &region, backend),
            plane: experiment.plane.as_ref().map(programs),
            limits: stop.limits,
            with_depths: experiment.presentation.style.shading == Shading::Smooth,
            scaled,
            region,
            integration,
            backend,
        }
    }

    pub fn scene<'a>(&'a self, grid: &'a Grid, cancelled: &'a AtomicBool) -> Scene<'a> {
        Scene {
            problem: self
                .plane
                .as_ref()
                .map_or(&self.problem, |plane| &plane.problem),
            region: &self.region,
            limits: self.limits,
            backend: self.backend,
            with_depths: self.with_depths,
            plane: self.plane.as_ref(),
            grid,
            first_pixel: 0,
            cancelled,
        }
    }

    /// Runs a pass, with the classifier that suits the grid.
    pub fn run<S: Sink>(
        &self,
        pass: &Pass<S>,
        targets: &Targets,
    ) -> Result<(Vec<S::Output>, Vec<FailedRuns>), Error> {
        match &self.plane {
            Some(programs) => run_pass(pass, Continuation { programs, targets }),
            None if self.test != StopTest::Distance => run_pass(
                pass,
                SmallChange {
                    targets,
                    newton: &self.newton,
                    test: self.test,
                    tolerance: &self.tolerance,
                },
            ),
            None => run_pass(
                pass,
                NearSolution {
                    targets,
                    newton: &self.newton,
                },
            ),
        }
    }
}
