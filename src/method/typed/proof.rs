//! A typed method without memory, as the map that a proof of convergence reads.

use super::factored::slope_formula;
use crate::formula::{Expr, Graph, Matrix, Template, Vector, jacobian};
use crate::model::{Interpreter, Oracle, Question, TypedMethod, exact_answer};
use crate::proof::TypedMap;
use crate::system::Problem;

struct Exact<'a, 'g> {
    problem: &'a Problem,
    is_scalar: bool,
    /// A point that is taken to be a solution.
    solution: Option<Vector<'g>>,
}

/// The next iterate from `x`, which may be taken for a `solution`.
fn next<'g>(
    typed: &TypedMethod,
    problem: &Problem,
    x: Vector<'g>,
    solution: Option<Vector<'g>>,
) -> Option<Vector<'g>> {
    if typed.has_memory() || problem.is_flow() {
        return None;
    }
    let oracle = Exact {
        problem,
        is_scalar: typed.is_scalar(problem),
        solution,
    };
    Some(
        Interpreter::new(typed, problem, &oracle, x)
            .iterate()
            .ok()?
            .0,
    )
}

pub fn typed_step(typed: &TypedMethod, problem: &Problem) -> Option<Template> {
    let graph = Graph::default();
    next(
        typed,
        problem,
        Vector::inputs(&graph, 0..problem.dimension),
        None,
    )
    .map(Template::new)
}

pub fn typed_map(typed: &TypedMethod, problem: &Problem) -> Option<TypedMap> {
    let (graph, scratch) = (Graph::default(), Graph::default());
    let [x, s] = [&graph, &scratch].map(|graph| Vector::inputs(graph, 0..problem.dimension));
    let image = next(typed, problem, x, None)?;
    Some(TypedMap {
        keeps_solutions: next(typed, problem, s, Some(s))? == s,
        formula: Template::new(
            image
                .iter()
                .chain(jacobian(image, x).entries.iter())
                .collect(),
        ),
        slope: typed
            .is_scalar(problem)
            .then(|| slope_formula(typed, problem))
            .flatten(),
    })
}

impl<'g> Oracle<'g> for Exact<'_, 'g> {
    fn answer(&self, question: Question, x: Vector<'g>) -> Vector<'g> {
        if question == Question::RESIDUAL && self.solution == Some(x) {
            return x.map(|_| x.graph.constant(0.0));
        }
        exact_answer(self.problem, question, self.is_scalar, x)
    }

    fn solve(&self, matrix: Matrix<'g>, right: Vector<'g>) -> Vector<'g> {
        let solution = matrix.solve_without_pivots(right);
        if right.iter().all(Expr::is_zero) {
            right
        } else {
            solution
        }
    }
}
