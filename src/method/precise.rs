//! A method's iteration as a plain formula, and its runs with any number of digits.

use crate::eval::{Big, evaluate_precisely, log2_distance, log2_norm};
use crate::formula::{Expr, Graph, Matrix, Template, Vector};
use crate::model::{Algorithm, Interpreter, Method, Oracle, Question, TypedMethod, exact_answer};
use crate::system::Problem;

/// A run that passes 2 to this power has diverged, as it would have in doubles.
const OVERFLOW: f64 = 1024.0;

/// A run's state is its point, followed by all that the method remembers.
pub struct IterationFormula {
    pub dimension: usize,
    /// From a start to the first state.
    first: Template,
    /// From one state to the next.
    pub next: Template,
    /// From a state to each point at which its iteration evaluates the residual, followed by that
    /// residual.
    substeps: Option<Template>,
}

/// It answers with formulas, and rounds nothing.
struct Unrounded<'a> {
    problem: &'a Problem,
    is_scalar: bool,
    digits: usize,
}

impl<'g> Oracle<'g> for Unrounded<'_> {
    fn answer(&self, question: Question, x: Vector<'g>) -> Vector<'g> {
        exact_answer(self.problem, question, self.is_scalar, x)
    }

    fn solve(&self, matrix: Matrix<'g>, right: Vector<'g>) -> Vector<'g> {
        matrix.solve_as_formula(right)
    }

    fn resolution(&self, graph: &'g Graph) -> Expr<'g> {
        graph.number(&format!("1e-{}", self.digits))
    }
}

impl IterationFormula {
    /// `None` for a flow, and for a method that searches along lines. `digits` are those that it
    /// will be run with.
    pub fn of(method: &Method, problem: &Problem, digits: usize) -> Option<Self> {
        let (graph, dimension) = (Graph::default(), problem.dimension);
        let x = Vector::inputs(&graph, 0..dimension);
        if let Some(typed) = method.typed.as_ref().filter(|_| !problem.is_flow()) {
            return Self::of_steps(
                typed,
                &Unrounded {
                    problem,
                    is_scalar: typed.is_scalar(problem),
                    digits,
                },
                x,
            );
        }
        let at = problem
            .evaluate_formula(x)
            .filter(|_| method.is_a_fixed_step())?;
        let step = graph.number(&format!("{:e}", method.step));
        let next = match method.algorithm {
            Algorithm::Newton => x - step * at.jacobian.solve_as_formula(at.residual),
            Algorithm::Cauchy => x - step * at.gradient,
            _ => x + at.residual,
        };
        Some(Self {
            dimension,
            first: Template::pruned(x),
            next: Template::pruned(next),
            substeps: None,
        })
    }

    fn of_steps(typed: &TypedMethod, oracle: &Unrounded, x: Vector<'_>) -> Option<Self> {
        let [mut starting, mut going] =
            [(); 2].map(|()| Interpreter::new(typed, oracle.problem, oracle, x));
        let (mut first, mut memories): (Vec<_>, Vec<_>) = (x.iter().collect(), Vec::new());
        for index in 0..typed.earlier_iterates.len() + typed.earlier_steps.len() {
            let value = starting.first_value(index).ok()?;
            starting.recall(index, value);
            memories.push(Vector::inputs(
                x.graph,
                first.len()..first.len() + value.entries().len(),
            ));
            going.recall(index, value.with_entries(memories[index]));
            first.extend(value.entries().iter());
        }
        let (point, steps) = going.iterate().ok()?;
        // Each earlier iterate moves back one place.
        let iterates = [point, x]
            .into_iter()
            .chain(memories)
            .take(1 + typed.earlier_iterates.len());
        let next = iterates.chain(
            typed
                .earlier_steps
                .iter()
                .map(|(step, _)| steps[*step].entries()),
        );
        let substeps: Vec<_> = going
            .residuals()
            .flat_map(|(point, residual)| point.iter().chain(residual.iter()))
            .collect();
        Some(Self {
            dimension: x.len(),
            first: Template::pruned(first.into_iter().collect()),
            next: Template::pruned(next.flat_map(Vector::iter).collect()),
            substeps: (!substeps.is_empty())
                .then(|| Template::pruned(substeps.into_iter().collect())),
        })
    }

    pub fn has_memory(&self) -> bool {
        self.next.outputs.len() > self.dimension
    }

    /// The iterates after `start`, until one is undefined or has diverged.
    pub fn iterates(&self, start: &[Big], bits: usize) -> impl Iterator<Item = Vec<Big>> + use<'_> {
        let (n, mut state) = (
            self.dimension,
            Some(evaluate_precisely(&self.first, start, bits)),
        );
        std::iter::from_fn(move || {
            let now = state.take()?;
            let next = evaluate_precisely(&self.next, &now, bits);
            if log2_norm(next[..n].iter().cloned()) < OVERFLOW {
                return Some(state.insert(next)[..n].to_vec());
            }
            // A substep that lands on a solution makes a later one divide 0 by 0. The run then ends
            // at that substep.
            let substeps = evaluate_precisely(self.substeps.as_ref()?, &now, bits);
            let size = |substep: &[Big]| log2_norm(substep[n..].iter().cloned());
            let best = substeps
                .chunks(2 * n)
                .min_by(|a, b| size(a).total_cmp(&size(b)))?;
            (size(best) < f64::INFINITY && log2_distance(&best[..n], &now[..n]).is_finite())
                .then(|| best[..n].to_vec())
        })
    }
}
