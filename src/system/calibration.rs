//! Chooses the integrator's settings for a flow, so that sample orbits meet a stated accuracy.

use nalgebra::DVector;
use serde::{Deserialize, Serialize};

use super::angle::Angles;
use super::evaluator::Evaluator;
use super::flow::{ErrorControl, Flow, MOST_STEPS, TIGHTEST_STEP_TOLERANCE};
use super::problem::{Form, Problem};
use crate::eval::Backend;

/// By default an orbit may take this many times the steps that any sample needs. A method that is
/// thrown far from the window would otherwise spend hours on orbits that turn ever faster.
const STEP_ALLOWANCE: u32 = 4;
/// The default accuracy is this many times finer than the stopping test's tolerance, within these
/// bounds.
const FINER: f64 = 100.0;
const DEFAULT_ACCURACIES: [f64; 2] = [1e-13, 1e-5];
/// A variable that is below this in every image is measured against its own size, and not against
/// 1.
const TINY: f64 = 1e-3;

/// Tightening has not helped if it leaves this share of the error.
const STAGNATION: f64 = 0.9;
/// Each round aims a little below the half of the accuracy that is needed, and tightens by at most
/// this factor.
const AIM: f64 = 0.4;
const STRONGEST_TIGHTENING: f64 = 1e-3;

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

/// The image of each sample, if it has one.
type Images = Vec<Option<DVector<f64>>>;

struct Calibration<'a> {
    problem: &'a Problem,
    period: usize,
    samples: &'a [Vec<f64>],
    accuracy: f64,
    backend: Backend,
}

/// A flow's settings, and how they did.
pub struct Fit {
    flow: Flow,
    images: Images,
    error: f64,
}

impl Problem {
    /// Fits a flow's integrator to the orbits from `samples`. `tolerance` is that of the stopping
    /// test.
    pub fn calibrate(
        &mut self,
        samples: &[Vec<f64>],
        tolerance: f64,
        backend: Backend,
    ) -> Option<Integration> {
        let Form::Flow { flow, period } = &self.form else {
            return None;
        };
        let [tightest, loosest] = DEFAULT_ACCURACIES;
        let accuracy = flow
            .accuracy
            .unwrap_or((tolerance / FINER).clamp(tightest, loosest));
        // Images are compared on the real line, where a rotating orbit does not jump.
        let problem = Self {
            angles: Angles::default(),
            ..self.clone()
        };
        let calibration = Calibration {
            problem: &problem,
            period: *period,
            samples,
            accuracy,
            backend,
        };

        let Fit {
            flow,
            images,
            error,
        } = calibration.best_fit(&Flow {
            // A point on a level of an integral lacks a variable, and such a flow is not stiff.
            stepping: if flow.integral.is_none() {
                flow.best_stepping(samples, backend)
            } else {
                flow.stepping
            },
            ..(**flow).clone()
        });
        let with_image = images.iter().flatten().count();
        let max_steps = flow
            .max_steps
            .unwrap_or_else(|| calibration.steps_needed(&flow, with_image));
        self.form = Form::Flow {
            flow: Box::new(Flow {
                max_steps: Some(max_steps),
                ..flow
            }),
            period: *period,
        };
        let without_image = 1.0 - with_image as f64 / samples.len() as f64;
        Some(Integration {
            accuracy,
            measured_error: error,
            max_steps,
            without_image,
        })
    }
}

impl Calibration<'_> {
    fn images(&self, flow: &Flow) -> Images {
        let form = Form::Flow {
            flow: flow.clone().into(),
            period: self.period,
        };
        let evaluator = Evaluator::new(
            &Problem {
                form,
                ..self.problem.clone()
            },
            self.backend,
        );
        // Derivatives shorten the steps, so settings that suffice without them suffice with them.
        let evaluator = if flow.is_large() || flow.switches().is_some() {
            evaluator.without_jacobian()
        } else {
            evaluator
        };
        let results = evaluator.at_each(self.samples);
        let images = results.into_iter().zip(self.samples);
        images
            .map(|(at, x)| {
                at.is_finite()
                    .then(|| at.residual + DVector::from_column_slice(x))
            })
            .collect()
    }

    /// The overall control is the faster. It gives way if the other shows that it loses small
    /// variables.
    fn best_fit(&self, flow: &Flow) -> Fit {
        let [overall, careful] =
            [ErrorControl::Overall, ErrorControl::EachVariable].map(|control| Flow {
                control,
                step_tolerance: self.accuracy,
                ..flow.clone()
            });
        let (mut fast, reference) = rayon::join(
            || {
                self.fit(overall.clone(), &self.images(&overall.tightened()), |_| {
                    None
                })
            },
            // Most variables of a network's slice are small, and the code for a second control is slow to make.
            || (!flow.is_large()).then(|| self.images(&careful.tightened())),
        );
        let Some(reference) = reference else {
            return fast;
        };
        let largest = |k: usize| {
            reference
                .iter()
                .flatten()
                .map(|image| image[k].abs())
                .fold(0.0, f64::max)
        };
        let tiny: Vec<_> = (0..self.problem.dimension)
            .map(|k| Some(largest(k)).filter(|&size| size < TINY))
            .collect();
        let shortfall = |images: &Images| {
            let lost = images
                .iter()
                .zip(&reference)
                .filter(|(image, exact)| image.is_none() && exact.is_some());
            (lost.count(), largest_error(images, &reference, |k| tiny[k]))
        };
        let (lost, error) = shortfall(&fast.images);
        if lost == 0 && error <= self.accuracy {
            return fast;
        }
        let slow = self.fit(careful, &reference, |k| tiny[k]);
        // Where both fall short alike, the flow is merely sensitive.
        let is_closer = error > self.accuracy && slow.error <= self.accuracy.max(error / FINER);
        if is_closer || shortfall(&slow.images).0 < lost {
            return slow;
        }
        fast.error = fast
            .error
            .max(largest_error(&fast.images, &reference, |_| None));
        fast
    }

    /// Tightens the steps until the images agree with `reference`, or no tighter ones exist.
    fn fit(
        &self,
        mut flow: Flow,
        reference: &Images,
        own_size: impl Fn(usize) -> Option<f64> + Copy,
    ) -> Fit {
        let mut previous_error = f64::INFINITY;
        loop {
            let images = self.images(&flow);
            let error = largest_error(&images, reference, own_size);
            // The margin is for the starts that are not sampled.
            if error <= 0.5 * self.accuracy || flow.step_tolerance <= TIGHTEST_STEP_TOLERANCE {
                return Fit {
                    flow,
                    images,
                    error,
                };
            }
            // If tightening did not help, the steps pass over something brief.
            if error > STAGNATION * previous_error {
                flow.max_step = flow.tightened().max_step;
            }
            let factor = (AIM * self.accuracy / error).max(STRONGEST_TIGHTENING);
            flow.step_tolerance = (flow.step_tolerance * factor).max(TIGHTEST_STEP_TOLERANCE);
            previous_error = error;
        }
    }

    fn steps_needed(&self, flow: &Flow, with_image: usize) -> u32 {
        let suffices = |&steps: &u32| {
            self.images(&Flow {
                max_steps: Some(steps),
                ..flow.clone()
            })
            .iter()
            .flatten()
            .count()
                == with_image
        };
        // Few starts chatter, and each of those takes hundreds of impacts.
        let least = if flow.events.is_empty() { 3 } else { 10 };
        STEP_ALLOWANCE
            * (least..MOST_STEPS.ilog2())
                .map(|power| 1 << power)
                .find(suffices)
                .unwrap_or(MOST_STEPS)
    }
}

/// Each error is relative to its variable's `own_size`, or else to the image where that exceeds 1.
fn largest_error(
    images: &Images,
    reference: &Images,
    own_size: impl Fn(usize) -> Option<f64>,
) -> f64 {
    let pairs = images
        .iter()
        .zip(reference)
        .filter_map(|(image, exact)| image.as_ref().zip(exact.as_ref()));
    let error = |(image, exact): (&DVector<f64>, &DVector<f64>)| {
        let errors = (0..exact.len())
            .map(|k| (image[k] - exact[k]).abs() / own_size(k).unwrap_or(exact.amax().max(1.0)));
        errors.fold(0.0, f64::max)
    };
    pairs.map(error).fold(0.0, f64::max)
}
