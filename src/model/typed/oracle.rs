//! Whoever answers a typed method's questions about the problem: a run, a proof or a check.

use super::steps::Question;
use crate::formula::{Expr, Graph, Matrix, Vector};
use crate::system::Problem;

pub trait Oracle<'g> {
    /// A derivative has the entries that `Problem::derivative_formula` gives.
    fn answer(&self, question: Question, x: Vector<'g>) -> Vector<'g>;

    fn solve(&self, matrix: Matrix<'g>, right: Vector<'g>) -> Vector<'g>;

    /// Hears of a division, which fails where `magnitude` is zero.
    fn divide_by(&self, _magnitude: Expr<'g>) {}

    /// What is asked until [`Self::leave_branch`] is asked only where the truth value `condition`
    /// is 1.
    fn enter_branch(&self, _condition: Expr<'g>) {}

    fn leave_branch(&self) {}

    /// Two numbers that differ by less than this share have no digits left to divide by.
    fn resolution(&self, graph: &'g Graph) -> Expr<'g> {
        graph.constant(4096.0 * f64::EPSILON)
    }
}

/// The answer as a formula, free of noise. The problem must be no flow.
pub fn exact_answer<'g>(
    problem: &Problem,
    question: Question,
    as_scalar: bool,
    x: Vector<'g>,
) -> Vector<'g> {
    let answer = match question {
        Question::Derivative(order) => problem
            .derivative_formula(order, as_scalar)
            .map(|formula| formula.apply(x)),
        Question::Objective => problem
            .evaluate_formula(x)
            .map(|at| [at.objective].into_iter().collect()),
        Question::Gradient => problem.evaluate_formula(x).map(|at| at.gradient),
    };
    answer.expect("the problem is no flow")
}
