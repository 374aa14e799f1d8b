//! Takes one point as close to a zero as doubles allow, even where the Jacobian is singular.

use nalgebra::{DMatrix, DVector, Dyn, SVD};

use super::scale;
use crate::eval::Backend;
use crate::problem::{Angles, Evaluator, Form, Linearization, Problem, Units};

/// Singular values below this share of the largest count as zero.
const SINGULAR: f64 = 1e-9;

/// A root at zero is approached for ever, so a step this short ends the refinement.
const SHORTEST_STEP: f64 = 1e-60;

/// Newton's method with the pseudo-inverse, halving a step that would raise the residual.
pub(super) fn refine(evaluator: &Evaluator, start: &[f64]) -> Vec<f64> {
    let mut x = DVector::from_column_slice(start);
    let mut at = evaluator.at(start);
    let mut slow_steps = 0;
    for _ in 0..200 {
        let weights = row_weights(&at.jacobian);
        let merit = |at: &Linearization| at.residual.component_mul(&weights).norm();
        let step =
            scaled_svd(&at).and_then(|svd| svd.solve(&at.residual.component_mul(&weights), SINGULAR).ok());
        let Some(step) = step.filter(|step| step.amax() > SHORTEST_STEP) else { break };
        let halvings = if step.amax() < 1e-9 * scale(x.as_slice()) { 1 } else { 8 };
        let points: Vec<_> =
            (0..halvings).map(|k| (&x - &step / f64::from(1 << k)).data.as_vec().clone()).collect();
        let Some((better, point)) =
            evaluator.at_each(&points).into_iter().zip(points).find(|(trial, _)| merit(trial) < merit(&at))
        else {
            break;
        };
        // Even a multiple root's residual falls by more than half with each step.
        slow_steps += usize::from(merit(&better) > 0.6 * merit(&at));
        (at, x) = (better, DVector::from_vec(point));
        if slow_steps == 10 {
            break;
        }
    }
    // Adding zero turns −0 into 0.
    x.iter().map(|x| x + 0.0).collect()
}

/// Newton's method that never moves along the flattest direction, and so lands on a curve of zeros
/// beside `start` rather than sliding along it.
pub(super) fn project(evaluator: &Evaluator, start: &[f64]) -> Vec<f64> {
    let mut x = DVector::from_column_slice(start);
    for _ in 0..60 {
        let at = evaluator.at(x.as_slice());
        let Some(svd) = at.is_finite().then(|| at.jacobian.try_svd(true, true, f64::EPSILON, 1000)).flatten()
        else {
            break;
        };
        let cutoff = svd.singular_values.min().max(SINGULAR * svd.singular_values.max());
        match svd.solve(&at.residual, cutoff) {
            Ok(step) if step.amax() > 1e-16 * scale(start) => x -= step,
            _ => break,
        }
    }
    x.as_slice().to_vec()
}

fn row_weights(jacobian: &DMatrix<f64>) -> DVector<f64> {
    DVector::from_iterator(
        jacobian.nrows(),
        jacobian.row_iter().map(|row| if row.amax() > 1e-300 { 1.0 / row.amax() } else { 1.0 }),
    )
}

fn scaled_svd(at: &Linearization) -> Option<SVD<f64, Dyn, Dyn>> {
    let scaled = DMatrix::from_diagonal(&row_weights(&at.jacobian)) * &at.jacobian;
    at.is_finite().then(|| scaled.try_svd(true, true, f64::EPSILON, 1000))?
}

/// The largest distance, to first order, from the point to an equation's zero set.
pub(super) fn gap(at: &Linearization) -> f64 {
    let gaps = at
        .residual
        .iter()
        .zip(at.jacobian.row_iter())
        .map(|(&value, row)| if value == 0.0 { 0.0 } else { value.abs() / row.amax() });
    gaps.map(|gap| if gap.is_nan() { f64::INFINITY } else { gap }).fold(0.0, f64::max)
}

/// The unit direction along which the residual changes least.
pub(super) fn flattest_direction(at: &Linearization) -> Vec<f64> {
    let n = at.residual.len();
    match scaled_svd(at).and_then(|svd| svd.v_t) {
        Some(directions) => directions.row(n - 1).iter().copied().collect(),
        None => (0..n).map(|axis| f64::from(axis == 0)).collect(),
    }
}

/// Whether the Jacobian is far from singular, as it stands.
pub(super) fn is_regular(at: &Linearization) -> bool {
    let inverse = at.is_finite().then(|| at.jacobian.clone().try_inverse()).flatten();
    inverse.is_some_and(|inverse| inverse.amax() * at.jacobian.amax().max(1.0) < 1e6)
}

pub(super) fn moved(point: &[f64], by: f64, direction: &[f64]) -> Vec<f64> {
    point.iter().zip(direction).map(|(x, d)| x + by * d).collect()
}

/// The solution near `hint`, and the eigenvectors of the objective's Hessian there with the largest
/// and the smallest eigenvalue.
pub fn principal_axes(problem: &Problem, hint: &[f64]) -> Option<(Vec<f64>, [Vec<f64>; 2])> {
    let units = Units::of(problem, &hint.iter().map(|&x| [x; 2]).collect::<Vec<_>>());
    // A config is read before a back end is chosen, and one point does not repay native code.
    let evaluator = Evaluator::new(&problem.rescaled(&units).tightened(), Backend::Interpreter);
    let scaled = refine(&evaluator, &units.scale_point(hint));
    let at = Some(evaluator.at(&scaled)).filter(|at| at.is_finite() && gap(at) <= 1e-6 * scale(&scaled))?;
    let of_residual = units.of_residual(problem);
    let jacobian = at.jacobian.map_with_location(|i, j, slope| slope * of_residual[i] / units.variables[j]);
    // At a zero, the Hessian of ΣF² is 2JᵀJ.
    let hessian = if matches!(problem.form, Form::Minima(_)) { jacobian } else { jacobian.tr_mul(&jacobian) };
    let eigen = hessian.try_symmetric_eigen(f64::EPSILON, 10_000)?;
    let mut order: Vec<_> = (0..hint.len()).collect();
    order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
    let axes = [order[0], order[hint.len() - 1]].map(|index| {
        let axis = eigen.eigenvectors.column(index);
        axis.iter().map(|entry| entry * axis[axis.iamax()].signum() + 0.0).collect()
    });
    Some((units.restore_point(&scaled), axes))
}

/// The points of the orbit from `point`, end to end. Iterating stretches its errors, so Newton's
/// method then corrects all the points together.
pub(super) fn refine_orbit(
    single_step: &Evaluator,
    point: &[f64],
    period: usize,
    angles: &Angles,
) -> Vec<f64> {
    let (n, size) = (point.len(), period * point.len());
    let next =
        |point: &Vec<f64>| Some(angles.reduce(&moved(point, 1.0, single_step.at(point).residual.as_slice())));
    let mut orbit =
        DVector::from_iterator(size, std::iter::successors(Some(point.to_vec()), next).flatten().take(size));
    for _ in 0..2 {
        let steps = single_step.at_each(&orbit.as_slice().chunks(n).collect::<Vec<_>>());
        let gaps = DVector::from_fn(size, |i, _| {
            angles.difference(i % n, steps[i / n].residual[i % n], orbit[(i + n) % size] - orbit[i])
        });
        let own = |i: usize, j: usize| {
            if i / n == j / n { steps[i / n].jacobian[(i % n, j % n)] + f64::from(i == j) } else { 0.0 }
        };
        let jacobian = DMatrix::from_fn(size, size, |i, j| own(i, j) - f64::from(j == (i + n) % size));
        // A long step would lead to another orbit.
        let Some(step) =
            jacobian.lu().solve(&gaps).filter(|step| step.rows(0, n).norm() < 1e-9 * scale(point))
        else {
            break;
        };
        orbit -= step;
    }
    orbit.as_slice().to_vec()
}
