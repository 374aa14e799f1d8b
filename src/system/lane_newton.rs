//! Newton's method for a batch of points, one in each lane.

use super::problem::Problem;
use super::program::{Program, ProgramBuilder};
use crate::eval::Backend;
use crate::formula::{Expr, Graph, Mask, Matrix, Vector};

/// With each row scaled to length 1, a smaller pivot makes Newton's step useless. A
/// Levenberg–Marquardt step with this damping takes its place, and goes to the nearest zero.
const LEAST_PIVOT: f64 = 1e-9;
const DAMPING: f64 = 1e-10;
const SHORTEST_ROW: f64 = 1e-300;

#[derive(Clone, Copy)]
pub enum Solver {
    /// The cheapest step, for points that are already near a regular zero.
    Plain,
    /// One that also serves a singular Jacobian, and says how singular it is.
    Guarded,
}

/// One step. Only [`Solver::Guarded`] gives more than the correction.
pub struct LaneStep<'g> {
    /// It is to be subtracted from the point.
    pub correction: Vector<'g>,
    /// The sum of the distances to each equation's zero set, to first order.
    gap: Expr<'g>,
    smallest_pivot: Expr<'g>,
    /// Whether some equation does not change at all.
    is_flat: Mask<'g>,
}

impl Solver {
    pub fn step<'g>(self, residual: Vector<'g>, jacobian: Matrix<'g>) -> LaneStep<'g> {
        let (graph, n) = (residual.graph, residual.len());
        if let Self::Plain = self {
            let is_zero = residual.map(Expr::abs).sum().equals(0.0);
            return LaneStep {
                correction: residual.if_else(is_zero, jacobian.solve(residual).0),
                gap: graph.constant(0.0),
                smallest_pivot: graph.constant(0.0),
                is_flat: graph.truth(false),
            };
        }
        // Scaled like this, each entry of the residual is the distance to its equation's zero set.
        let lengths: Vector = (0..n).map(|i| jacobian.row(i).max_norm()).collect();
        let weights = lengths.map(|length| 1.0 / length.at_least(SHORTEST_ROW));
        let residual = weights.zip(residual, |weight, value| weight * value);
        let jacobian = Matrix::from_fn(n, |i, j| weights.get(i) * jacobian.get(i, j));
        let (newton, smallest_pivot) = jacobian.eliminate(residual);
        let damping = Matrix {
            entries: DAMPING * Matrix::identity(graph, n).entries,
        };
        let (damped, _) = ((jacobian.transpose() * jacobian).symmetric() + damping)
            .eliminate(jacobian.transpose() * residual);
        LaneStep {
            correction: newton.if_else(smallest_pivot.gt(LEAST_PIVOT), damped),
            smallest_pivot,
            is_flat: lengths
                .iter()
                .fold(graph.truth(false), |any, length| any | length.equals(0.0)),
            gap: residual.map(Expr::abs).sum(),
        }
    }

    /// The step of the builder's problem from `x`.
    pub fn step_at<'g>(self, builder: &ProgramBuilder<'g>, x: Vector<'g>) -> LaneStep<'g> {
        let at = builder.evaluate(x, x.graph.truth(true), true);
        self.step(at.residual, at.jacobian)
    }

    /// A program that takes one step. Its columns are the point and any coordinates of a parameter plane;
    /// and then the step's `length`, its gap, its smallest pivot and the mask of flat equations.
    pub fn compile(
        self,
        problem: &Problem,
        backend: Backend,
        length: impl for<'g> FnOnce(Vector<'g>) -> Expr<'g>,
    ) -> Program {
        let graph = Graph::default();
        let builder = ProgramBuilder::new(&graph, problem);
        let x = Vector::inputs(&graph, builder.add_columns(problem.dimension));
        builder.add_coordinates();
        let columns = builder.add_columns(4);
        let LaneStep {
            correction,
            gap,
            smallest_pivot,
            is_flat,
        } = self.step_at(&builder, x);
        let next = (x - correction).iter().enumerate();
        let findings = columns.zip([length(correction), gap, smallest_pivot, is_flat.0]);
        builder.finish(&next.chain(findings).collect::<Vec<_>>(), backend)
    }
}
