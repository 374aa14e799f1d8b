//! An ODE with its section, and the choice of integrator settings that meet a stated accuracy.

use nalgebra::DVector;
use serde::{Deserialize, Serialize};

use super::{Evaluator, Form, Integral, Problem};
use crate::eval::Backend;
use crate::formula::Template;

#[derive(Clone, Debug)]
pub struct Flow {
    /// The right-hand sides, as a function of the variables and then the time.
    pub field: Template,
    /// The Poincaré map integrates from time 0 to this, or else to a plane that must come sooner.
    pub time: f64,
    pub plane: Option<Plane>,
    pub integral: Option<Integral>,
    /// The plane's place, or else the time, as the constant formula that a proof encloses.
    pub exact_section: Template,
    /// The error allowed in the image of a point, relative where that is larger than 1.
    pub accuracy: f64,
    /// The error allowed in one step.
    pub step_tolerance: f64,
    pub max_step: f64,
    /// An orbit that needs more steps for one return is taken to have no image.
    /// Calibration sets it if the config does not.
    pub max_steps: Option<u32>,
}

/// The section on which the last variable of the field equals `at`. A point leaves that variable out.
#[derive(Clone, Copy, Debug)]
pub struct Plane {
    pub at: f64,
    /// 1 if orbits cross it upward, −1 if downward.
    pub direction: f64,
}

/// How closely a flow's integrator agreed with a much tighter one on sample starts.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Integration {
    /// The error that the config allows.
    pub accuracy: f64,
    /// The largest error found.
    pub measured_error: f64,
    /// An orbit that needs more steps than this for one return counts as not finite.
    pub max_steps: u32,
    /// The share of the samples that have no image.
    pub without_image: f64,
}

const TIGHTEST_STEP_TOLERANCE: f64 = 1e-16;

/// The most steps that calibration gives an orbit.
const MOST_STEPS: u32 = 1 << 16;

/// By default an orbit may take this many times the steps that any sample needs. A method that is
/// thrown far from the window would otherwise spend hours on orbits that turn ever faster.
const STEP_ALLOWANCE: u32 = 4;

impl Flow {
    pub(super) fn step_limit(&self) -> u32 {
        self.max_steps.unwrap_or(MOST_STEPS)
    }

    fn tightened(&self) -> Self {
        let (max_step, max_steps) =
            (self.max_step.min(self.time / 32.0), Some(self.step_limit().saturating_mul(8)));
        Self { step_tolerance: TIGHTEST_STEP_TOLERANCE, max_step, max_steps, ..self.clone() }
    }
}

impl Problem {
    /// The same problem; a flow is integrated as closely as doubles allow.
    pub fn tightened(&self) -> Self {
        let mut problem = self.clone();
        if let Form::Flow { flow, .. } = &mut problem.form {
            *flow = flow.tightened();
        }
        problem
    }

    /// Integrates a flow with the steps that were fitted to `other`.
    pub fn calibrate_like(&mut self, other: &Self) {
        if let (Form::Flow { flow, .. }, Form::Flow { flow: fitted, .. }) = (&mut self.form, &other.form) {
            (flow.step_tolerance, flow.max_step, flow.max_steps) =
                (fitted.step_tolerance, fitted.max_step, fitted.max_steps);
        }
    }

    /// Fits a flow's integrator to the orbits from `samples`.
    pub fn calibrate(&mut self, samples: &[Vec<f64>], backend: Backend) -> Option<Integration> {
        let Form::Flow { flow, period } = &self.form else { return None };
        let images = |flow: &Flow| -> Vec<Option<DVector<f64>>> {
            let problem = Self { form: Form::Flow { flow: flow.clone(), period: *period }, ..self.clone() };
            let results = Evaluator::new(&problem, backend).at_each(samples);
            results
                .into_iter()
                .zip(samples)
                .map(|(at, x)| at.is_finite().then(|| at.residual + DVector::from_column_slice(x)))
                .collect()
        };
        let reference = images(&flow.tightened());
        let mut flow = flow.clone();
        let mut measured_error = f64::INFINITY;
        let with_image = loop {
            let results = images(&flow);
            let error = |(image, exact): (&Option<DVector<f64>>, &Option<DVector<f64>>)| {
                Some((image.as_ref()? - exact.as_ref()?).amax() / exact.as_ref()?.amax().max(1.0))
            };
            let previous_error = measured_error;
            measured_error = results.iter().zip(&reference).filter_map(error).fold(0.0, f64::max);
            // The margin is for the starts that are not sampled.
            if measured_error <= 0.5 * flow.accuracy || flow.step_tolerance <= TIGHTEST_STEP_TOLERANCE {
                break results.iter().flatten().count();
            }
            // If tightening did not help, the steps pass over something brief.
            if measured_error > 0.9 * previous_error {
                flow.max_step = flow.tightened().max_step;
            }
            let factor = (0.4 * flow.accuracy / measured_error).max(1e-3);
            flow.step_tolerance = (flow.step_tolerance * factor).max(TIGHTEST_STEP_TOLERANCE);
        };
        let max_steps = flow.max_steps.unwrap_or_else(|| {
            let suffices = |&steps: &u32| {
                images(&Flow { max_steps: Some(steps), ..flow.clone() }).iter().flatten().count()
                    == with_image
            };
            STEP_ALLOWANCE
                * (3..MOST_STEPS.ilog2()).map(|power| 1 << power).find(suffices).unwrap_or(MOST_STEPS)
        });
        let without_image = 1.0 - with_image as f64 / samples.len() as f64;
        let integration = Integration { accuracy: flow.accuracy, measured_error, max_steps, without_image };
        self.form = Form::Flow { flow: Flow { max_steps: Some(max_steps), ..flow }, period: *period };
        Some(integration)
    }
}
