//! Existence and uniqueness of a zero, by the Krawczyk (1969) operator.
//!
//! For F smooth on a box X, any point x in it and any matrix C, let
//! K = x − C·F(x) + (I − C·F′(X))·(X − x). Every zero in X lies in K. If K lies strictly inside X,
//! then X holds exactly one zero.

use nalgebra::DMatrix;

use super::{Enclosure, Interval, Regularity, enclose};
use crate::formula::Template;

/// A square system of equations.
pub struct Equations {
    pub residual: Template,
    /// The residual, then its Jacobian by rows.
    pub with_jacobian: Template,
}

impl Equations {
    /// The residual over the box of this radius around `point`.
    pub fn around(&self, point: &[f64], radius: f64) -> Option<Enclosure> {
        enclose(&self.residual, &point.iter().map(|&x| Interval::symmetric(radius) + x).collect::<Vec<_>>())
    }

    /// The Jacobian by rows, if the residual is smooth over the box.
    pub fn jacobian(&self, region: &[Interval]) -> Option<Vec<Interval>> {
        let enclosure = enclose(&self.with_jacobian, region)?;
        (enclosure.regularity == Regularity::Smooth).then(|| enclosure.values[region.len()..].to_vec())
    }

    /// Whether the residual is proved to be zero at exactly this point.
    pub fn vanishes_exactly(&self, point: &[f64]) -> bool {
        let is_zero = |enclosure: Enclosure| enclosure.values.iter().all(|&value| value == Interval::ZERO);
        // Zero times a factor that may be undefined is no zero.
        self.around(point, 0.0)
            .is_some_and(|enclosure| enclosure.regularity < Regularity::Broken && is_zero(enclosure))
    }

    /// A tight box near `point` that holds exactly one zero, even after its ends are printed in decimal.
    pub fn prove_unique(&self, point: &[f64]) -> Option<Vec<Interval>> {
        let n = point.len();
        let centre: Vec<Interval> = point.iter().map(|&x| x.into()).collect();
        let at_centre = self.jacobian(&centre)?;
        let inverse = DMatrix::from_fn(n, n, |i, j| at_centre[i * n + j].midpoint()).try_inverse()?;
        let residual = enclose(&self.residual, &centre)?.values;
        let sum = |term: &dyn Fn(usize) -> Interval| (0..n).fold(Interval::ZERO, |sum, k| sum + term(k));
        let correction: Vec<_> = (0..n).map(|i| -sum(&|k| residual[k] * inverse[(i, k)])).collect();

        // ε-inflation (Rump 1998): each box is a little larger than the last image.
        let mut offsets = correction.clone();
        for _ in 0..8 {
            let radius =
                |i: usize| 2.0 * offsets[i].magnitude() + 16.0 * f64::EPSILON * point[i].abs() + 1e-300;
            let region: Vec<_> = (0..n).map(|i| centre[i] + Interval::symmetric(radius(i))).collect();
            let jacobian = self.jacobian(&region)?;
            let contraction =
                |i: usize, j: usize| -sum(&|k| jacobian[k * n + j] * inverse[(i, k)]) + f64::from(i == j);
            offsets = (0..n)
                .map(|i| correction[i] + sum(&|j| contraction(i, j) * (region[j] - centre[j])))
                .collect();
            let image: Vec<_> = (0..n).map(|i| (centre[i] + offsets[i]).widened()).collect();
            if image.iter().zip(&region).all(|(image, &region)| image.is_strictly_inside(region)) {
                return Some(image);
            }
        }
        None
    }
}

/// Whether every symmetric matrix within these entries is positive definite: all pivots are positive.
pub fn is_positive_definite(mut entries: Vec<Interval>) -> bool {
    let n = entries.len().isqrt();
    (0..n).all(|k| {
        let pivot = entries[k * n + k];
        for i in k + 1..n {
            for j in k + 1..n {
                entries[i * n + j] = entries[i * n + j] - entries[i * n + k] * entries[k * n + j] / pivot;
            }
        }
        pivot.lo > 0.0
    })
}
