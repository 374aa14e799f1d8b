//! The measured order of convergence: the slope of ln eₖ₊₁ against ln eₖ, over runs from around a
//! solution.

use super::path::Tracer;
use crate::model::distance;

const STARTS: usize = 32;
const ITERATIONS: usize = 80;
/// An error below this share of the basin's radius is taken to be in the asymptotic range.
const NEAR: f64 = 3e-3;

impl Tracer<'_> {
    /// `radius` is in units. Errors below `floor`, relative to the solution, are rounding. `None`
    /// if too few runs converge to it.
    pub fn order(&self, solution: &[f64], radius: f64, floor: f64) -> Option<f64> {
        let region = self.scene.region;
        let floor = floor * region.scale(solution);
        let start = |k: usize| {
            // Distances spread over a decade and more, in directions that turn by the golden angle.
            let direction: Vec<_> = (0..solution.len())
                .map(|axis| (2.399_963 * (k * (1 + axis / 2)) as f64 + 1.571 * axis as f64).cos())
                .collect();
            let length = 0.4 * radius * 0.9f64.powi(k as i32)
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
            let converges =
                errors.get(usable).unwrap_or(&errors[errors.len() - 1]) < &(0.9 * errors[0]);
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
        (pairs.len() >= 6 && moment(0) > 0.02 * pairs.len() as f64)
            .then(|| (100.0 * moment(1) / moment(0)).round() / 100.0)
    }
}
