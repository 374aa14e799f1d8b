//! Random directions and averages.

use fastrand::Rng;
use nalgebra::DVector;

/// A random vector of length 1.
pub fn direction(dimension: usize, rng: &mut Rng) -> Vec<f64> {
    // A sum of three uniform numbers is normal enough, and has the same bits on every machine.
    let parts = DVector::from_fn(dimension, |_, _| rng.f64() + rng.f64() + rng.f64() - 1.5);
    parts.normalize().as_slice().to_vec()
}

pub fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

pub fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}
