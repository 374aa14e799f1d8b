//! Refines a whole periodic orbit at once, by multiple shooting.

use nalgebra::{DMatrix, DVector};

use crate::proof::MOST_UNKNOWNS;
use crate::system::{
    Angles, Evaluator, Guard, Inverse, Linearization, Newton, Next, Refinement, moved, scale,
};

/// The first point is already refined, so two of Newton's steps take the others to rounding.
const CORRECTIONS: usize = 2;
/// A step that moves the first point by more than this share of its size would lead to another
/// orbit.
const LONGEST_CORRECTION: f64 = 1e-9;

/// From a rough point, Newton's method gets this many steps, and has converged with one below this
/// share of the orbit's size.
const MOST_STEPS: usize = 16;
const CONVERGED: f64 = 1e-10;

/// The points of the orbit from `point`, end to end. Iterating stretches its errors, so Newton's
/// method then corrects all the points together.
pub(super) fn refine_orbit(
    single_step: &Evaluator,
    point: &[f64],
    period: usize,
    angles: &Angles,
) -> Vec<f64> {
    let judge = |_: &[f64], step: &DVector<f64>| match step.rows(0, point.len()).norm()
        < LONGEST_CORRECTION * scale(point)
    {
        true => Next::Take,
        false => Next::End,
    };
    corrected(single_step, point, period, angles, CORRECTIONS, judge).point
}

/// The same from a point that is only near a periodic one. `None` if it does not converge.
pub fn shoot(
    single_step: &Evaluator,
    point: &[f64],
    period: usize,
    angles: &Angles,
) -> Option<Vec<f64>> {
    let judge = |orbit: &[f64], step: &DVector<f64>| match step.amax() {
        _ if !step.iter().all(|x| x.is_finite()) => Next::End,
        length if length <= CONVERGED * scale(&moved(orbit, -1.0, step.as_slice())) => {
            Next::TakeAndEnd
        }
        _ => Next::Take,
    };
    let shot = (period * point.len() <= MOST_UNKNOWNS)
        .then(|| corrected(single_step, point, period, angles, MOST_STEPS, judge))?;
    shot.has_settled.then_some(shot.point)
}

fn corrected(
    single_step: &Evaluator,
    point: &[f64],
    period: usize,
    angles: &Angles,
    most_steps: usize,
    judge: impl Fn(&[f64], &DVector<f64>) -> Next,
) -> Refinement {
    let newton = Newton {
        most_steps,
        inverse: Inverse::Exact,
        guard: Guard::None,
    };
    newton.solve(
        iterates(single_step, point, period, angles).as_slice(),
        |orbit| Some(gaps(single_step, orbit, point.len(), angles)),
        judge,
    )
}

fn iterates(
    single_step: &Evaluator,
    point: &[f64],
    period: usize,
    angles: &Angles,
) -> DVector<f64> {
    let size = period * point.len();
    let next = |point: &Vec<f64>| {
        Some(angles.reduce(&moved(
            point,
            1.0,
            single_step.at(point).residual.as_slice(),
        )))
    };
    DVector::from_iterator(
        size,
        std::iter::successors(Some(point.to_vec()), next)
            .flatten()
            .take(size),
    )
}

/// How far each point's image is from the next point. Each has `n` variables.
fn gaps(single_step: &Evaluator, orbit: &[f64], n: usize, angles: &Angles) -> Linearization {
    let size = orbit.len();
    let steps = single_step.at_each(&orbit.chunks(n).collect::<Vec<_>>());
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

    Linearization::of(gaps, jacobian)
}
