//! Existence and uniqueness of a zero, by the Krawczyk (1969) operator.
//!
//! For F smooth on a box X, any point x in it and any matrix C, let
//! K = x − C·F(x) + (I − C·F′(X))·(X − x). Every zero in X lies in K. If K lies strictly inside X,
//! then X holds exactly one zero.

use nalgebra::DMatrix;

use super::matrix::Intervals;
use crate::formula::{Regularity, Template, enclose};
use crate::interval::Interval;

/// The least room around a unique zero. It outlasts a change of units, in which an end at zero
/// underflows.
pub const LEAST_MARGIN: f64 = 1e-200;

/// A proof that fails after this many inflations would fail after more.
const INFLATIONS: usize = 6;
/// Each box has room for this many roundings of its centre.
const ROUNDINGS: f64 = 16.0;

/// A function's values and Jacobians over a box.
#[derive(Clone)]
pub struct Linear {
    pub value: Intervals,
    pub jacobian: Intervals,
}

/// A function from n numbers to n.
pub trait Function: Sync {
    /// `None` unless it is proved smooth over the box.
    fn over(&self, region: &Intervals) -> Option<Linear>;

    /// Whether one enclosure is worth a thread.
    fn is_slow(&self) -> bool {
        false
    }

    /// A tight box near `point` that holds exactly one zero, even after its ends are printed in
    /// decimal.
    fn prove_unique(&self, point: &[f64]) -> Option<Intervals> {
        let centre = Intervals::around(point, 0.0);
        let at_centre = self.over(&centre)?;
        let inverse = at_centre.jacobian.approximate_inverse()?;
        let correction = (&inverse * &at_centre.value).map(|entry| -entry);

        // ε-inflation (Rump 1998): each box is a little larger than the last image.
        let mut offsets = correction.clone();
        for _ in 0..INFLATIONS {
            let inflate = |x: Interval, offset: Interval| {
                x + Interval::symmetric(
                    2.0 * offset.magnitude()
                        + ROUNDINGS * f64::EPSILON * x.magnitude()
                        + LEAST_MARGIN,
                )
            };
            let region = centre.zip(&offsets, inflate);
            let contraction = Intervals::identity(point.len(), point.len())
                - &(&inverse * &self.over(&region)?.jacobian);
            offsets = &contraction * &(region.clone() - &centre) + &correction;
            let image = (centre.clone() + &offsets).map(Interval::widened);
            if image.all(&region, Interval::is_strictly_inside) {
                return Some(image);
            }
        }
        None
    }

    /// Whether it is proved to have at most one zero in the box, since it takes no value twice there.
    fn is_injective(&self, region: &Intervals) -> bool {
        self.over(region)
            .is_some_and(|found| is_regular(&found.jacobian))
    }
}

/// Whether every matrix A within is regular. That holds if |I − C·A| shrinks some positive vector.
pub(super) fn is_regular(matrix: &Intervals) -> bool {
    let (n, Some(inverse)) = (matrix.columns, matrix.approximate_inverse()) else {
        return false;
    };
    let excess =
        (Intervals::identity(n, n) - &(&inverse * matrix)).map(|entry| entry.magnitude().into());
    // Any positive vector will do, so floats may choose it.
    let sizes = excess.midpoints();
    let weights = (0..4).fold(DMatrix::repeat(n, 1, 1.0), |weights, _| {
        &sizes * &weights + 0.1 * weights
    });
    let weights = Intervals::from(&weights);
    (&excess * &weights).all(&weights, |image, weight| image.hi < weight.lo)
}

impl<F: Function + ?Sized> Function for &F {
    fn over(&self, region: &Intervals) -> Option<Linear> {
        F::over(self, region)
    }
}

/// A formula whose outputs are its values, then its Jacobian by rows.
impl Function for Template {
    fn over(&self, region: &Intervals) -> Option<Linear> {
        let mut values = enclose(self, &region.entries)
            .filter(|found| found.regularity == Regularity::Smooth)?
            .values;
        let jacobian = Intervals {
            columns: region.rows(),
            entries: values.split_off(region.rows()),
        };
        Some(Linear {
            value: values.into_iter().collect(),
            jacobian,
        })
    }
}

/// Whether `residual` is proved to be zero at exactly this point.
pub fn vanishes_exactly(residual: &Template, point: &[f64]) -> bool {
    // Zero times a factor that may be undefined is no zero.
    enclose(residual, &Intervals::around(point, 0.0).entries).is_some_and(|found| {
        found.regularity < Regularity::Broken
            && found.values.iter().all(|&value| value == Interval::ZERO)
    })
}

/// Whether every symmetric matrix within these entries is positive definite: all pivots are
/// positive.
pub fn is_positive_definite(matrix: Intervals) -> bool {
    let Intervals {
        columns: n,
        mut entries,
    } = matrix;
    (0..n).all(|k| {
        let pivot = entries[k * n + k];
        for i in k + 1..n {
            for j in k + 1..n {
                entries[i * n + j] =
                    entries[i * n + j] - entries[i * n + k] * entries[k * n + j] / pivot;
            }
        }
        pivot.lo > 0.0
    })
}
