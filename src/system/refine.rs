//! Takes one point as close to a zero as doubles allow, even where the Jacobian is singular.

use nalgebra::DVector;

use super::evaluator::{Evaluator, Linearization};
use super::newton::{Guard, Inverse, Newton, Next, scaled_svd};
use super::point::scale;

/// A root at zero is approached for ever, so a step this short ends the refinement.
const SHORTEST_STEP: f64 = 1e-60;

/// Enough for a multiple root, which Newton's method nears only linearly.
const MAX_STEPS: usize = 200;
const MAX_SLOW_STEPS: usize = 10;
/// A projection ends after this many steps, or with one that no longer changes the point.
const MAX_PROJECTION_STEPS: usize = 60;
const BELOW_ROUNDING: f64 = 1e-16;
/// Above this condition number, a zero is examined as if it were singular.
const LARGEST_REGULAR_CONDITION: f64 = 1e6;

/// The zero near `start`, or else the point at which the residual stops falling.
pub fn refine(evaluator: &Evaluator, start: &[f64]) -> Vec<f64> {
    let newton = Newton {
        most_steps: MAX_STEPS,
        inverse: Inverse::Pseudo,
        guard: Guard::Halving {
            most_slow_steps: MAX_SLOW_STEPS,
        },
    };
    let refined = newton.solve(start, |x| Some(evaluator.at(x)), longer_than(SHORTEST_STEP));
    // Adding zero turns −0 into 0.
    refined.point.iter().map(|x| x + 0.0).collect()
}

/// The point of a curve of zeros that lies beside `start`.
pub fn project(evaluator: &Evaluator, start: &[f64]) -> Vec<f64> {
    let newton = Newton {
        most_steps: MAX_PROJECTION_STEPS,
        inverse: Inverse::AcrossTheFlattest,
        guard: Guard::None,
    };
    newton
        .solve(
            start,
            |x| Some(evaluator.at(x)),
            longer_than(BELOW_ROUNDING * scale(start)),
        )
        .point
}

fn longer_than(shortest: f64) -> impl Fn(&[f64], &DVector<f64>) -> Next {
    move |_, step| {
        if step.amax() > shortest {
            Next::Take
        } else {
            Next::End
        }
    }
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
