//! Whoever answers a typed method's questions about the problem: a run, a proof or a check.

use crate::formula::{Expr, Matrix, Vector};

pub trait Oracle<'g> {
    /// The entries that [`Problem::derivative_formula`] has.
    fn derivative(&self, order: usize, x: Vector<'g>) -> Vector<'g>;
    fn solve(&self, matrix: Matrix<'g>, right: Vector<'g>) -> Vector<'g>;
    /// Hears of a division, which fails where `magnitude` is zero.
    fn divide_by(&self, magnitude: Expr<'g>);
}
