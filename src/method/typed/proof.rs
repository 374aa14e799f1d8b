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

pub fn typed_map(typed: &TypedMethod, problem: &Problem) -> Option<TypedMap> {
    if typed.has_memory() || problem.is_flow() {
        return None;
    }
    let (graph, scratch, is_scalar) =
        (Graph::default(), Graph::default(), typed.is_scalar(problem));
    let [x, s] = [&graph, &scratch].map(|graph| Vector::inputs(graph, 0..problem.dimension));
    let next = |x, solution| {
        Interpreter::new(
            typed,
            problem,
            &Exact {
                problem,
                is_scalar,
                solution,
            },
            x,
        )
        .iterate()
        .ok()
        .map(|(next, _)| next)
    };
    let image = next(x, None)?;
    Some(TypedMap {
        keeps_solutions: next(s, Some(s))? == s,
        formula: Template::new(
            image
                .iter()
                .chain(jacobian(image, x).entries.iter())
                .collect(),
        ),
        slope: is_scalar.then(|| slope_formula(typed, problem)).flatten(),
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
        let solution = matrix.solve_in_order(right);
        if right.iter().all(Expr::is_zero) {
            right
        } else {
            solution
        }
    }
}
