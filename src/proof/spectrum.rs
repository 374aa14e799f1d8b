//! Where the eigenvalues of every matrix within an enclosure lie.
//!
//! For a monic p of degree n and distinct points zᵢ, the discs around them of radius n·|p(zᵢ)|/∏|zᵢ
//! − zⱼ| hold all its roots, and any k that are apart from the rest hold k (Braess and Hadeler
//! 1973).

use super::matrix::Intervals;
use crate::interval::{Interval, Rectangle};

/// Repeated eigenvalues need their guesses spread out. These distances are tried in turn.
const SPREADS: [f64; 4] = [0.0, 1e-6, 1e-4, 1e-2];

/// How many lie inside the unit circle, if none lies on it. `guesses` are all of them, roughly.
pub fn eigenvalues_inside(matrix: &Intervals, guesses: &[[f64; 2]]) -> Option<usize> {
    let polynomial = characteristic_polynomial(matrix);
    SPREADS.into_iter().find_map(|spread| {
        let points: Vec<_> = (0..)
            .zip(guesses)
            .map(|(k, &[re, im])| Rectangle::new(re + spread * f64::from(k), im))
            .collect();
        (0..points.len()).try_fold(0, |inside, i| {
            let value = points[i]
                .horner(polynomial.iter().map(|&term| Rectangle::new(term, 0.0)))
                .modulus();
            let others = (0..points.len()).filter(|&j| j != i);
            let radius = others.fold(value * points.len() as f64, |rest, j| {
                rest / (points[i] - points[j]).modulus()
            });
            let moduli = points[i].modulus() + Interval::symmetric(radius.hi);
            (!moduli.contains(1.0)).then_some(inside + usize::from(moduli.hi < 1.0))
        })
    })
}

/// From the constant term up, by the Faddeev–LeVerrier recurrence.
fn characteristic_polynomial(matrix: &Intervals) -> Vec<Interval> {
    let n = matrix.columns;
    let (identity, mut coefficients) = (Intervals::identity(n, n), vec![Interval::ONE]);
    let mut factor = identity.clone();
    for k in 1..=n {
        let product = matrix * &factor;
        let coefficient = -product.trace() / k as f64;
        factor = product + &identity.map(|entry| entry * coefficient);
        coefficients.insert(0, coefficient);
    }
    coefficients
}
