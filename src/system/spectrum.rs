//! Eigenvalues and eigenvectors of a real matrix, in floating point.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

/// The most sweeps of a singular value or eigenvalue decomposition. It only guards against a hang.
pub const MAX_SWEEPS: usize = 1000;
/// Eigenvalues within this share of the matrix's size are one, with several eigenvectors.
const REPEATED: f64 = 1e-7;

/// An eigenvalue with an eigenvector. Each number is `[re, im]`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Eigenpair {
    /// The eigenvalue.
    pub value: [f64; 2],
    /// A right eigenvector, whose largest entry is 1. A defective matrix repeats one.
    pub vector: Vec<[f64; 2]>,
}

/// Each as its real and its imaginary part.
pub fn eigenvalues(matrix: &DMatrix<f64>) -> Option<Vec<[f64; 2]>> {
    if !matrix.iter().all(|x| x.is_finite()) {
        return None;
    } else if matrix.amax() == 0.0 {
        return Some(vec![[0.0; 2]; matrix.nrows()]);
    }
    // The decomposition's thresholds are absolute, and a power of two scales without rounding.
    let size = matrix.amax().max(f64::MIN_POSITIVE).log2().floor().exp2();

    // The shifts may go round in a circle on a symmetry or a repeated eigenvalue. A reflection breaks that.
    let schur = (matrix / size)
        .try_schur(f64::EPSILON, 10 * MAX_SWEEPS)
        .or_else(|| {
            let axis =
                DVector::from_fn(matrix.nrows(), |k, _| (k as f64 + 2.0).sqrt().fract() + 0.1)
                    .normalize();
            let mirror = DMatrix::identity(axis.len(), axis.len()) - 2.0 * &axis * axis.transpose();
            (&mirror * (matrix / size) * &mirror).try_schur(16.0 * f64::EPSILON, 10 * MAX_SWEEPS)
        })?;
    Some(
        schur
            .complex_eigenvalues()
            .iter()
            .map(|z| [z.re * size, z.im * size + 0.0])
            .collect(),
    )
}

/// From the largest modulus down, and of a conjugate pair the upper first.
pub fn sorted_eigenvalues(matrix: &DMatrix<f64>) -> Option<Vec<[f64; 2]>> {
    let (mut values, modulus) = (eigenvalues(matrix)?, |&[re, im]: &[f64; 2]| re.hypot(im));
    values.sort_by(|a, b| {
        modulus(b)
            .total_cmp(&modulus(a))
            .then(b[1].total_cmp(&a[1]))
    });
    Some(values)
}

pub fn spectral_radius(matrix: &DMatrix<f64>) -> Option<f64> {
    Some(
        eigenvalues(matrix)?
            .iter()
            .fold(0.0, |largest, &[re, im]| re.hypot(im).max(largest)),
    )
}

/// In the order of [`sorted_eigenvalues`]. Each vector spans the null space of the matrix less its eigenvalue.
pub fn eigenpairs(matrix: &DMatrix<f64>) -> Option<Vec<Eigenpair>> {
    // Variables in unlike units would hide the small entries of a vector.
    let (mut balanced, n) = (
        Some(matrix.clone()).filter(|matrix| matrix.iter().all(|x| x.is_finite()))?,
        matrix.nrows(),
    );
    let units = balance(&mut balanced);
    let (values, negligible) = (sorted_eigenvalues(&balanced)?, REPEATED * balanced.amax());
    let pair = |(index, &[re, im]): (usize, &[f64; 2])| {
        // A complex system of n equations is a real one of 2n.
        let parts = if im == 0.0 { 1 } else { 2 };
        let entry = |i: usize, j: usize| {
            let on_diagonal = f64::from(i % n == j % n);
            match (i / n, j / n) {
                (0, 1) => im * on_diagonal,
                (1, 0) => -im * on_diagonal,
                _ => balanced[(i % n, j % n)] - re * on_diagonal,
            }
        };
        let svd = DMatrix::from_fn(parts * n, parts * n, entry).try_svd(
            false,
            true,
            f64::EPSILON,
            MAX_SWEEPS,
        )?;
        let repeats = values[..index]
            .iter()
            .filter(|own| (own[0] - re).hypot(own[1] - im) <= negligible)
            .count();
        let (last, own) = (
            parts * n - 1,
            (parts * n - 1).saturating_sub(parts * repeats),
        );
        let row = svd
            .v_t?
            .row(if svd.singular_values[own] <= negligible {
                own
            } else {
                last
            })
            .clone_owned();
        let vector: Vec<_> = (0..n)
            .map(|k| Complex64::new(row[k], if parts == 2 { row[n + k] } else { 0.0 }) * units[k])
            .collect();
        let largest = *vector.iter().max_by(|a, b| a.norm().total_cmp(&b.norm()))?;
        Some(Eigenpair {
            value: [re, im],
            vector: vector
                .iter()
                .map(|entry| entry / largest)
                .map(|z| [z.re, z.im])
                .collect(),
        })
    };
    values.iter().enumerate().map(pair).collect()
}

/// Scales the variables by powers of two until each row is about as long as its column (Parlett and
/// Reinsch 1969), and returns their units.
fn balance(matrix: &mut DMatrix<f64>) -> Vec<f64> {
    let (n, mut units) = (matrix.nrows(), vec![1.0; matrix.nrows()]);
    for _ in 0..MAX_SWEEPS {
        let mut has_changed = false;
        for (k, unit) in units.iter_mut().enumerate() {
            let length = |entry: &dyn Fn(usize) -> f64| {
                (0..n)
                    .filter(|&j| j != k)
                    .map(|j| entry(j).abs())
                    .sum::<f64>()
            };
            let ratio = length(&|j| matrix[(k, j)]) / length(&|j| matrix[(j, k)]);
            if ratio.is_normal() && !(0.25..=4.0).contains(&ratio) {
                let factor = (0.5 * ratio.log2()).round().exp2();
                matrix.column_mut(k).scale_mut(factor);
                matrix.row_mut(k).unscale_mut(factor);
                (*unit, has_changed) = (*unit * factor, true);
            }
        }
        if !has_changed {
            break;
        }
    }
    units
}

#[cfg(test)]
mod tests {
    use super::*;
    use nalgebra::DVector;

    #[test]
    fn eigenvectors_hold_in_any_units() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for n in (1..=6).cycle().take(60) {
            let (plain, units): (_, Vec<_>) = (
                DMatrix::from_fn(n, n, |_, _| rng.f64() - 0.5),
                (0..n).map(|_| 10f64.powi(rng.i32(-40..40))).collect(),
            );
            let rate = 10f64.powi(rng.i32(-100..100));
            let matrix = plain.map_with_location(|i, j, entry| rate * entry * units[i] / units[j]);
            let pairs = eigenpairs(&matrix).unwrap();
            assert!(
                (pairs.iter().map(|pair| pair.value[0]).sum::<f64>() / rate - plain.trace()).abs()
                    < 1e-12
            );
            for Eigenpair { value, vector } in pairs {
                let x = DVector::from_fn(n, |k, _| {
                    Complex64::new(vector[k][0], vector[k][1]) / units[k]
                });
                let miss = |i: usize| {
                    ((0..n).map(|j| plain[(i, j)] * x[j]).sum::<Complex64>()
                        - Complex64::new(value[0], value[1]) / rate * x[i])
                        .norm()
                };
                assert!((0..n).all(|i| miss(i) < 1e-10 * x.camax()));
            }
        }
    }

    #[test]
    fn a_double_eigenvalue_has_two_vectors_unless_it_is_defective() {
        let spanned = |corner: f64| {
            let pairs =
                eigenpairs(&DMatrix::from_row_slice(2, 2, &[3.0, corner, 0.0, 3.0])).unwrap();
            let [a, b] = [0, 1].map(|k| &pairs[k].vector);
            (a[0][0] * b[1][0] - a[1][0] * b[0][0]).abs()
        };
        assert_eq!((spanned(0.0), spanned(1.0)), (1.0, 0.0));
    }
}
