//! A method typed as formulas: named steps, of which the last is the next iterate.

mod factored;
mod interpreter;
mod proof;
mod quantity;
mod tick;

use std::cell::Cell;

use interpreter::{Interpreter, Oracle};

use crate::formula::{Definitions, Expr, FormulaError, Graph, Matrix, Operation, Syntax, Vector};
use crate::problem::Problem;

/// The functions that ask for the residual or a derivative, with its order.
const EVALUATIONS: [(&str, usize); 6] = [("f", 0), ("F", 0), ("df", 1), ("J", 1), ("d2f", 2), ("d3f", 3)];
pub const FUNCTIONS: [&str; 11] =
    ["f", "F", "df", "J", "d2f", "d3f", "solve", "norm", "dot", "transpose", "switching"];
/// The most values and derivatives that one iteration may ask for.
const MAX_EVALUATIONS: usize = 32;

#[derive(Clone, Debug)]
pub struct Recipe {
    /// The problem's parameters and the method's.
    pub constants: Definitions,
    /// The names of the current iterate.
    pub point_names: Vec<String>,
    /// The last earlier iterate is the oldest.
    pub earlier_iterates: Vec<Memory>,
    /// Steps of the iteration before, each with its index.
    pub earlier_steps: Vec<(usize, Memory)>,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub name: Option<String>,
    pub formula: Formula,
}

/// A value that one iteration leaves to the next.
#[derive(Clone, Debug)]
pub struct Memory {
    pub names: Vec<String>,
    /// Its value in the first iteration. An earlier iterate has a default.
    pub first: Option<Formula>,
}

#[derive(Clone, Debug)]
pub struct Formula {
    pub syntax: Syntax,
    /// Tells whoever read it which formula an error is in.
    pub place: usize,
}

/// An error, and the place of its formula.
pub type Mistake = (usize, FormulaError);

impl Recipe {
    fn calls(&self) -> impl Iterator<Item = &str> {
        let memories =
            self.earlier_iterates.iter().chain(self.earlier_steps.iter().map(|(_, memory)| memory));
        let formulas = self
            .steps
            .iter()
            .map(|step| &step.formula)
            .chain(memories.filter_map(|memory| memory.first.as_ref()));
        formulas.flat_map(|formula| formula.syntax.operations()).filter_map(|operation| match operation {
            Operation::Call(name, _) => Some(name.as_str()),
            _ => None,
        })
    }

    /// `F` and `J` see even a complex problem as real vectors and matrices.
    fn is_scalar(&self, problem: &Problem) -> bool {
        problem.dimension == 1
            || problem.holomorphic && !self.calls().any(|name| ["F", "J", "switching"].contains(&name))
    }

    fn has_memory(&self) -> bool {
        self.earlier_iterates.len() + self.earlier_steps.len() > 0
    }

    /// Finds every mistake that compiling it with this problem could meet.
    pub fn check(&self, problem: &Problem) -> Result<(), Mistake> {
        let graph = Graph::default();
        let oracle = Rehearsal {
            size: if self.is_scalar(problem) { 1 } else { problem.dimension },
            evaluations: Cell::new(0),
        };
        let mut interpreter =
            Interpreter::new(self, problem, &oracle, Vector::inputs(&graph, 0..problem.dimension));
        let memories = self.earlier_iterates.len() + self.earlier_steps.len();
        let first = (0..memories).map(|index| {
            let value = interpreter.first_value(index)?;
            interpreter.recall(index, value.with_entries(oracle.unknown(&graph, value.entries().len())));
            Ok(value)
        });
        let first = first.collect::<Result<Vec<_>, Mistake>>()?;
        let before = oracle.evaluations.get();
        let (_, steps) = interpreter.iterate()?;
        for ((step, _), first) in self.earlier_steps.iter().zip(&first[self.earlier_iterates.len()..]) {
            if first.sort() != steps[*step].sort() {
                let message =
                    format!("this is {}, but its value in `first` is {}", steps[*step].sort(), first.sort());
                return Err((self.steps[*step].formula.place, FormulaError::here(message)));
            }
        }
        let message = match oracle.evaluations.get() - before {
            0 => "the method never evaluates the problem: use `f(z)`".to_owned(),
            1..=MAX_EVALUATIONS => return Ok(()),
            _ => format!("an iteration may ask for at most {MAX_EVALUATIONS} values and derivatives"),
        };
        Err((self.steps[self.steps.len() - 1].formula.place, FormulaError::here(message)))
    }
}

/// Answers with unknowns, so that a check needs none of the problem's formulas.
struct Rehearsal {
    size: usize,
    evaluations: Cell<usize>,
}

impl Rehearsal {
    fn unknown<'g>(&self, graph: &'g Graph, entries: usize) -> Vector<'g> {
        Vector::inputs(graph, graph.size()..graph.size() + entries)
    }
}

impl<'g> Oracle<'g> for Rehearsal {
    fn derivative(&self, order: usize, x: Vector<'g>) -> Vector<'g> {
        self.evaluations.set(self.evaluations.get() + 1);
        self.unknown(x.graph, x.len() * self.size.pow(order as u32))
    }

    fn solve(&self, matrix: Matrix<'g>, right: Vector<'g>) -> Vector<'g> {
        matrix.solve(right).0
    }

    fn divide_by(&self, _: Expr<'g>) {}
}
