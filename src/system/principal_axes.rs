//! The directions in which a problem is steepest and flattest at a solution, as axes for a grid.

use super::evaluator::Evaluator;
use super::point::scale;
use super::problem::{Form, Problem};
use super::refine::{gap, refine};
use super::units::Units;
use crate::eval::Backend;

/// A refined point counts as a zero within this share of its size. A double root is no nearer than
/// √ε.
const LARGEST_GAP: f64 = 1e-6;

/// The solution near `hint`, and the eigenvectors of the objective's Hessian there with the largest
/// and the smallest eigenvalue.
pub fn principal_axes(problem: &Problem, hint: &[f64]) -> Option<(Vec<f64>, [Vec<f64>; 2])> {
    let units = Units::of(problem, &hint.iter().map(|&x| [x; 2]).collect::<Vec<_>>());
    // A config is read before a back end is chosen, and one point does not repay native code.
    let evaluator = Evaluator::new(&problem.rescaled(&units).tightened(), Backend::Interpreter);
    let scaled = refine(&evaluator, &units.scale_point(hint));
    let at = Some(evaluator.at(&scaled))
        .filter(|at| at.is_finite() && gap(at) <= LARGEST_GAP * scale(&scaled))?;
    let of_residual = units.of_residual(problem);
    let jacobian = at
        .jacobian
        .map_with_location(|i, j, slope| slope * of_residual[i] / units.variables[j]);
    // At a zero, the Hessian of ΣF² is 2JᵀJ.
    let hessian = if matches!(problem.form, Form::Minima(_)) {
        jacobian
    } else {
        jacobian.tr_mul(&jacobian)
    };
    let eigen = hessian.try_symmetric_eigen(f64::EPSILON, 10_000)?;
    let mut order: Vec<_> = (0..hint.len()).collect();
    order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
    let axes = [order[0], order[hint.len() - 1]].map(|index| {
        let axis = eigen.eigenvectors.column(index);
        axis.iter()
            .map(|entry| entry * axis[axis.iamax()].signum() + 0.0)
            .collect()
    });
    Some((units.restore_point(&scaled), axes))
}
