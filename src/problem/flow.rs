//! An ODE with its section, and the choice of integrator settings that meet a stated accuracy.

use serde::Serialize;

use super::{Evaluator, Form, Problem};
use crate::eval::Backend;
use crate::formula::Template;

#[derive(Clone, Debug)]
pub struct Flow {
    /// The right-hand sides, as a function of the variables and then the time.
    pub field: Template,
    /// The Poincaré map integrates from time 0 to this.
    pub time: f64,
    /// The error allowed in the image of a point, relative where that is larger than 1.
    pub accuracy: f64,
    /// The error allowed in one step.
    pub step_tolerance: f64,
    pub max_step: f64,
    /// An orbit that needs more steps for one return is taken to have no image.
    pub max_steps: u32,
}

/// How closely a flow's integrator agreed with a much tighter one on sample starts.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Integration {
    /// The error that the config allows.
    pub accuracy: f64,
    /// The largest error found.
    pub measured_error: f64,
}

const TIGHTEST_STEP_TOLERANCE: f64 = 1e-16;

impl Problem {
    /// The same problem; a flow is integrated as closely as doubles allow.
    pub fn tightened(&self) -> Self {
        let mut problem = self.clone();
        if let Form::Flow { flow, .. } = &mut problem.form {
            flow.step_tolerance = TIGHTEST_STEP_TOLERANCE;
            flow.max_step = flow.max_step.min(flow.time / 32.0);
            flow.max_steps = flow.max_steps.saturating_mul(4);
        }
        problem
    }

    /// Tightens a flow's steps until it meets its accuracy at all `samples`, or can go no further.
    pub fn calibrate(&mut self, samples: &[Vec<f64>], backend: Backend) -> Option<Integration> {
        let Form::Flow { .. } = self.form else { return None };
        let reference = Evaluator::new(&self.tightened(), backend).at_each(samples);
        let mut previous_error = f64::INFINITY;
        loop {
            let results = Evaluator::new(self, backend).at_each(samples);
            let errors = samples.iter().zip(results.iter().zip(&reference)).map(|(x, (result, exact))| {
                let image = &exact.residual + nalgebra::DVector::from_column_slice(x);
                (&result.residual - &exact.residual).amax() / image.amax().max(1.0)
            });
            // An orbit that blows up has no image to compare.
            let measured_error = errors.filter(|error| error.is_finite()).fold(0.0, f64::max);
            let Form::Flow { flow, .. } = &mut self.form else { return None };
            if measured_error <= flow.accuracy || flow.step_tolerance <= TIGHTEST_STEP_TOLERANCE {
                return Some(Integration { accuracy: flow.accuracy, measured_error });
            }
            // If tightening did not help, the steps pass over something brief.
            if measured_error > 0.9 * previous_error {
                flow.max_step = flow.max_step.min(flow.time / 32.0);
            }
            previous_error = measured_error;
            let factor = (0.5 * flow.accuracy / measured_error).max(1e-3);
            flow.step_tolerance = (flow.step_tolerance * factor).max(TIGHTEST_STEP_TOLERANCE);
        }
    }
}
