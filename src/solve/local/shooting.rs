//! Refines a whole periodic orbit at once, by multiple shooting.

use nalgebra::{DMatrix, DVector};

use crate::model::{Angles, Evaluator, moved, scale};

/// The first point is already refined, so two of Newton's steps take the others to rounding.
const CORRECTIONS: usize = 2;
/// A step that moves the first point by more than this share of its size would lead to another
/// orbit.
const LONGEST_CORRECTION: f64 = 1e-9;

/// The points of the orbit from `point`, end to end. Iterating stretches its errors, so Newton's
/// method then corrects all the points together.
pub(super) fn refine_orbit(
    single_step: &Evaluator,
    point: &[f64],
    period: usize,
    angles: &Angles,
) -> Vec<f64> {
    let (n, size) = (point.len(), period * point.len());
    let next = |point: &Vec<f64>| {
        Some(angles.reduce(&moved(
            point,
            1.0,
            single_step.at(point).residual.as_slice(),
        )))
    };
    let mut orbit = DVector::from_iterator(
        size,
        std::iter::successors(Some(point.to_vec()), next)
            .flatten()
            .take(size),
    );
    for _ in 0..CORRECTIONS {
        let steps = single_step.at_each(&orbit.as_slice().chunks(n).collect::<Vec<_>>());
        let gaps = DVector::from_fn(size, |i, _| {
            angles.difference(
                i % n,
                steps[i / n].residual[i % n],
                orbit[(i + n) % size] - orbit[i],
            )
        });
        let own = |i: usize, j: usize| {
            if i / n == j / n {
                steps[i / n].jacobian[(i % n, j % n)] + f64::from(i == j)
            } else {
                0.0
            }
        };
        let jacobian = DMatrix::from_fn(size, size, |i, j| {
            own(i, j) - f64::from(j == (i + n) % size)
        });

        let Some(step) = jacobian
            .lu()
            .solve(&gaps)
            .filter(|step| step.rows(0, n).norm() < LONGEST_CORRECTION * scale(point))
        else {
            break;
        };
        orbit -= step;
    }
    orbit.as_slice().to_vec()
}
