//! An experiment's problem, made ready to run from any grid.

use std::sync::atomic::AtomicBool;

use super::continuation::Continuation;
use super::failed_runs::FailedRuns;
use super::near_solution::NearSolution;
use super::pipeline::{Pass, Sink, run_pass};
use super::plane::PlanePrograms;
use super::scene::Scene;
use super::targets::Targets;
use crate::error::Error;
use crate::eval::Backend;
use crate::model::{Experiment, Grid, Integration, Limits, ParameterPlane, Problem, Shading};
use crate::solve::{BatchNewton, Region};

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
            stop.tolerance,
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
        Self {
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
