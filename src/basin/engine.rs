//! An experiment's problem, made ready to run from any grid.

use super::scene::Scene;
use crate::eval::Backend;
use crate::model::{Experiment, Grid, Limits, Shading, StopTest};
use crate::solve::{DEFAULT_TOLERANCE, Region};
use crate::system::{Integration, Problem, decade};

/// The starts on which a flow's integrator is calibrated.
const CALIBRATION_STARTS: usize = 16 * 16;

pub struct Engine {
    /// At the config's own parameters, in the user's units.
    pub problem: Problem,
    /// The same problem in the region's units.
    pub scaled: Problem,
    pub region: Region,
    pub integration: Option<Integration>,
    /// That of the stopping test, for each variable or each equation.
    pub tolerance: Vec<f64>,
    limits: Limits,
    pub backend: Backend,
    with_depths: bool,
}

impl Engine {
    pub fn region_of(experiment: &Experiment) -> Region {
        let window = experiment.fitted_space();
        Region::new(
            &experiment.problem,
            window.centre(),
            window.half_widths(),
            experiment.stop.length(),
            experiment.listing.max_solutions,
        )
    }

    pub fn new(experiment: &Experiment, backend: Backend) -> Self {
        let (stop, window, region) = (
            experiment.stop,
            experiment.fitted_space(),
            Self::region_of(experiment),
        );
        let mut scaled = experiment.problem.rescaled(&region.units);
        let samples = window.samples(CALIBRATION_STARTS);
        let samples: Vec<_> = samples
            .iter()
            .map(|start| region.units.scale_point(start))
            .collect();
        // Whoever follows orbits fits an integrator of their own.
        let integration = experiment
            .seeks_solutions()
            .then(|| scaled.calibrate(&samples, region.resolution(), backend))
            .flatten();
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
            tolerance,
            problem: ready(&experiment.problem, &scaled, &region),
            limits: stop.limits,
            with_depths: experiment.presentation.style.shading == Shading::Smooth,
            scaled,
            region,
            integration,
            backend,
        }
    }

    /// Another form of its problem, such as that of a parameter plane, made ready in the same way.
    pub fn ready(&self, problem: &Problem) -> Problem {
        ready(problem, &self.scaled, &self.region)
    }

    pub fn scene<'a>(&'a self, grid: &'a Grid) -> Scene<'a> {
        Scene {
            problem: &self.problem,
            region: &self.region,
            limits: self.limits,
            backend: self.backend,
            with_depths: self.with_depths,
            start: None,
            grid,
            first_pixel: 0,
        }
    }
}

fn ready(problem: &Problem, calibrated: &Problem, region: &Region) -> Problem {
    Problem {
        typical: region.typical.clone(),
        units: region.units.clone(),
        ..problem.integrated_like(calibrated, &region.units)
    }
    .finished()
}
