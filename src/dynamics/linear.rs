//! Eigenvalues, directions and averages, in floating point.

use fastrand::Rng;
use nalgebra::{DMatrix, DVector};

use crate::model::MAX_SWEEPS;

/// Each as its real and its imaginary part.
pub(super) fn eigenvalues(matrix: &DMatrix<f64>) -> Option<Vec<[f64; 2]>> {
    // The decomposition's thresholds are absolute.
    let size = Some(matrix.amax().max(f64::MIN_POSITIVE))
        .filter(|_| matrix.iter().all(|x| x.is_finite()))?;
    if matrix.amax() == 0.0 {
        return Some(vec![[0.0; 2]; matrix.nrows()]);
    }
    let schur = (matrix / size).try_schur(f64::EPSILON, 10 * MAX_SWEEPS)?;
    Some(
        schur
            .complex_eigenvalues()
            .iter()
            .map(|z| [z.re * size, z.im * size])
            .collect(),
    )
}

pub(super) fn spectral_radius(matrix: &DMatrix<f64>) -> Option<f64> {
    Some(
        eigenvalues(matrix)?
            .iter()
            .fold(0.0, |largest, &[re, im]| re.hypot(im).max(largest)),
    )
}

/// A random vector of length 1.
pub(super) fn direction(dimension: usize, rng: &mut Rng) -> Vec<f64> {
    // A sum of three uniform numbers is normal enough, and has the same bits on every machine.
    let parts = DVector::from_fn(dimension, |_, _| rng.f64() + rng.f64() + rng.f64() - 1.5);
    parts.normalize().as_slice().to_vec()
}

pub(super) fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

pub(super) fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}
