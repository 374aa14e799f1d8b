//! The measured order of convergence: the slope of ln eₖ₊₁ against ln eₖ, over runs from around a
//! solution.

use crate::basin::Tracer;
use crate::system::distance;

const STARTS: usize = 32;
const ITERATIONS: usize = 80;
/// An error below this share of the basin's radius is taken to be in the asymptotic range.
const NEAR: f64 = 3e-3;

/// Each start turns by this angle from the last, and each axis by a right angle from the one
/// before.
const GOLDEN_ANGLE: f64 = 2.399_963;
const AXIS_TURN: f64 = 1.571;
/// The first start lies this share of the radius away, and each further one this share of the
/// last's distance.
const FARTHEST_START: f64 = 0.4;
const START_RATIO: f64 = 0.9;
/// A run counts only if it ends below this share of its first error.
const LEAST_PROGRESS: f64 = 0.9;
/// A slope is fitted only to this many pairs of errors, whose logarithms have this variance.
const LEAST_PAIRS: usize = 6;
const LEAST_VARIANCE: f64 = 0.02;

impl Tracer<'_> {
    /// `radius` is in units. Errors below `floor`, relative to the solution, are rounding. `None`
    /// if too few runs converge to it.
    pub fn order(&self, solution: &[f64], radius: f64, floor: f64) -> Option<f64> {
        let region = self.scene.region;
        let floor = floor * region.scale(solution);
        let start = |k: usize| {
            // Distances spread over a decade and more, in directions that turn by the golden angle.
            let direction: Vec<_> = (0..solution.len())
                .map(|axis| {
                    (GOLDEN_ANGLE * (k * (1 + axis / 2)) as f64 + AXIS_TURN * axis as f64).cos()
                })
                .collect();
            let length = FARTHEST_START * radius * START_RATIO.powi(k as i32)
                / distance(&direction, &vec![0.0; solution.len()]);
            solution
                .iter()
                .zip(region.units.restore_point(&direction))
                .map(|(x, along)| x + length * along)
                .collect()
        };
        let mut pairs = Vec::new();
        for path in self.follow(&(0..STARTS).map(start).collect::<Vec<_>>(), ITERATIONS) {
            let errors: Vec<_> = path
                .points()
                .map(|point| region.distance(point, solution))
                .collect();
            let usable = errors
                .iter()
                .position(|&error| error <= floor || error.is_nan())
                .unwrap_or(errors.len());
            let converges = errors.get(usable).unwrap_or(&errors[errors.len() - 1])
                < &(LEAST_PROGRESS * errors[0]);
            // A method of high order reaches rounding from outside that range, and its last step is
            // all there is.
            let steps = (1..usable).filter(|&k| {
                converges && (errors[k - 1] < NEAR * radius && k > 2 || k + 1 == usable)
            });
            pairs.extend(steps.map(|k| [errors[k - 1].ln(), errors[k].ln()]));
        }
        let mean = [0, 1]
            .map(|part| pairs.iter().map(|pair| pair[part]).sum::<f64>() / pairs.len() as f64);
        let moment = |part: usize| {
            pairs
                .iter()
                .map(|pair| (pair[0] - mean[0]) * (pair[part] - mean[part]))
                .sum::<f64>()
        };
        (pairs.len() >= LEAST_PAIRS && moment(0) > LEAST_VARIANCE * pairs.len() as f64)
            .then(|| (100.0 * moment(1) / moment(0)).round() / 100.0)
    }
}
