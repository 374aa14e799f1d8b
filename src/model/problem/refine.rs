//! Takes one point as close to a zero as doubles allow, even where the Jacobian is singular.

use nalgebra::{DMatrix, DVector, Dyn, SVD};

use super::evaluator::{Evaluator, Linearization};
use super::point::scale;

/// Singular values below this share of the largest count as zero.
const SINGULAR: f64 = 1e-9;

/// A root at zero is approached for ever, so a step this short ends the refinement.
const SHORTEST_STEP: f64 = 1e-60;

/// The most sweeps of a singular value or eigenvalue decomposition. It only guards against a hang.
pub const MAX_SWEEPS: usize = 1000;
/// Enough for a multiple root, which Newton's method nears only linearly.
const MAX_STEPS: usize = 200;
/// A step is halved up to this often. One below this share of the point is only rounding, and is
/// not halved.
const HALVINGS: i32 = 8;
const NEGLIGIBLE_STEP: f64 = 1e-9;
/// Even a multiple root's residual falls by more than half with each step. After this many steps
/// that leave more than this share of it, there is no zero to reach.
const SLOW_DECREASE: f64 = 0.6;
const MAX_SLOW_STEPS: usize = 10;
/// A projection ends after this many steps, or with one that no longer changes the point.
const MAX_PROJECTION_STEPS: usize = 60;
const BELOW_ROUNDING: f64 = 1e-16;
/// The reciprocal of a row that is shorter than this would overflow.
const SHORTEST_ROW: f64 = 1e-300;
/// Above this condition number, a zero is examined as if it were singular.
const LARGEST_REGULAR_CONDITION: f64 = 1e6;

/// Newton's method with the pseudo-inverse, halving a step that would raise the residual.
pub fn refine(evaluator: &Evaluator, start: &[f64]) -> Vec<f64> {
    let mut x = DVector::from_column_slice(start);
    let mut at = evaluator.at(start);
    let mut slow_steps = 0;
    for _ in 0..MAX_STEPS {
        let weights = row_weights(&at.jacobian);
        let merit = |at: &Linearization| at.residual.component_mul(&weights).norm();
        let step = scaled_svd(&at).and_then(|svd| {
            svd.solve(&at.residual.component_mul(&weights), SINGULAR)
                .ok()
        });
        let Some(step) = step.filter(|step| step.amax() > SHORTEST_STEP) else {
            break;
        };
        let halvings = if step.amax() < NEGLIGIBLE_STEP * scale(x.as_slice()) {
            1
        } else {
            HALVINGS
        };
        let points: Vec<_> = (0..halvings)
            .map(|k| (&x - &step / f64::from(1 << k)).data.as_vec().clone())
            .collect();
        let Some((better, point)) = evaluator
            .at_each(&points)
            .into_iter()
            .zip(points)
            .find(|(trial, _)| merit(trial) < merit(&at))
        else {
            break;
        };
        slow_steps += usize::from(merit(&better) > SLOW_DECREASE * merit(&at));
        (at, x) = (better, DVector::from_vec(point));
        if slow_steps == MAX_SLOW_STEPS {
            break;
        }
    }
    // Adding zero turns −0 into 0.
    x.iter().map(|x| x + 0.0).collect()
}

/// Newton's method that never moves along the flattest direction, and so lands on a curve of zeros
/// beside `start` rather than sliding along it.
pub fn project(evaluator: &Evaluator, start: &[f64]) -> Vec<f64> {
    let mut x = DVector::from_column_slice(start);
    for _ in 0..MAX_PROJECTION_STEPS {
        let at = evaluator.at(x.as_slice());
        let Some(svd) = at
            .is_finite()
            .then(|| at.jacobian.try_svd(true, true, f64::EPSILON, MAX_SWEEPS))
            .flatten()
        else {
            break;
        };
        let cutoff = svd
            .singular_values
            .min()
            .max(SINGULAR * svd.singular_values.max());
        match svd.solve(&at.residual, cutoff) {
            Ok(step) if step.amax() > BELOW_ROUNDING * scale(start) => x -= step,
            _ => break,
        }
    }
    x.as_slice().to_vec()
}

fn row_weights(jacobian: &DMatrix<f64>) -> DVector<f64> {
    DVector::from_iterator(
        jacobian.nrows(),
        jacobian.row_iter().map(|row| {
            if row.amax() > SHORTEST_ROW {
                1.0 / row.amax()
            } else {
                1.0
            }
        }),
    )
}

fn scaled_svd(at: &Linearization) -> Option<SVD<f64, Dyn, Dyn>> {
    let scaled = DMatrix::from_diagonal(&row_weights(&at.jacobian)) * &at.jacobian;
    at.is_finite()
        .then(|| scaled.try_svd(true, true, f64::EPSILON, MAX_SWEEPS))?
}

/// The largest distance, to first order, from the point to an equation's zero set.
pub fn gap(at: &Linearization) -> f64 {
    let gaps = at
        .residual
        .iter()
        .zip(at.jacobian.row_iter())
        .map(|(&value, row)| {
            if value == 0.0 {
                0.0
            } else {
                value.abs() / row.amax()
            }
        });
    gaps.map(|gap| if gap.is_nan() { f64::INFINITY } else { gap })
        .fold(0.0, f64::max)
}

/// The unit direction along which the residual changes least.
pub fn flattest_direction(at: &Linearization) -> Vec<f64> {
    let n = at.residual.len();
    match scaled_svd(at).and_then(|svd| svd.v_t) {
        Some(directions) => directions.row(n - 1).iter().copied().collect(),
        None => (0..n).map(|axis| f64::from(axis == 0)).collect(),
    }
}

/// Whether the Jacobian is far from singular, as it stands.
pub fn is_regular(at: &Linearization) -> bool {
    let inverse = at
        .is_finite()
        .then(|| at.jacobian.clone().try_inverse())
        .flatten();
    inverse.is_some_and(|inverse| {
        inverse.amax() * at.jacobian.amax().max(1.0) < LARGEST_REGULAR_CONDITION
    })
}
