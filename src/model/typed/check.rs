//! Tries a typed method on unknown values, to find its mistakes before it is compiled.

use std::cell::Cell;

use super::interpreter::Interpreter;
use super::oracle::Oracle;
use super::steps::{Question, StepError, TypedMethod};
use crate::formula::{FormulaError, Graph, Matrix, Vector};
use crate::system::Problem;

/// The most values and derivatives that one iteration may ask for, and so many more for each
/// variable, since a divided difference takes one for each.
const MAX_EVALUATIONS: usize = 100;
const FOR_EACH_VARIABLE: usize = 8;

impl TypedMethod {
    /// Finds every mistake that compiling it with this problem could meet.
    pub fn check(&self, problem: &Problem) -> Result<(), StepError> {
        let graph = Graph::default();
        let oracle = UnknownValues {
            size: if self.is_scalar(problem) {
                1
            } else {
                problem.dimension
            },
            evaluations: Cell::new(0),
        };
        let mut interpreter = Interpreter::new(
            self,
            problem,
            &oracle,
            Vector::inputs(&graph, 0..problem.dimension),
        );
        let memories = self.earlier_iterates.len() + self.earlier_steps.len();
        let first = (0..memories).map(|index| {
            let value = interpreter.first_value(index)?;
            interpreter.recall(
                index,
                value.with_entries(oracle.unknown(&graph, value.entries().len())),
            );
            Ok(value)
        });
        let first = first.collect::<Result<Vec<_>, StepError>>()?;
        let before = oracle.evaluations.get();
        let (_, steps) = interpreter.iterate()?;
        for ((step, _), first) in self
            .earlier_steps
            .iter()
            .zip(&first[self.earlier_iterates.len()..])
        {
            if first.sort() != steps[*step].sort()
                || first.entries().len() != steps[*step].entries().len()
            {
                let message = format!(
                    "this is {}, but its value in `first` is {}",
                    steps[*step].sort(),
                    first.sort()
                );
                return Err((self.steps[*step].formula.place, FormulaError::here(message)));
            }
        }
        let most = MAX_EVALUATIONS + FOR_EACH_VARIABLE * oracle.size;
        let message = match oracle.evaluations.get() - before {
            0 => "the method never evaluates the problem: use `f(z)`".to_owned(),
            count if count <= most => return Ok(()),
            _ => {
                format!("an iteration may ask for at most {most} values and derivatives")
            }
        };
        Err((
            self.steps[self.steps.len() - 1].formula.place,
            FormulaError::here(message),
        ))
    }
}

/// Answers with unknowns, so that a check needs none of the problem's formulas.
struct UnknownValues {
    size: usize,
    evaluations: Cell<usize>,
}

impl UnknownValues {
    fn unknown<'g>(&self, graph: &'g Graph, entries: usize) -> Vector<'g> {
        Vector::inputs(graph, graph.size()..graph.size() + entries)
    }
}

impl<'g> Oracle<'g> for UnknownValues {
    fn answer(&self, question: Question, x: Vector<'g>) -> Vector<'g> {
        self.evaluations.set(self.evaluations.get() + 1);
        let entries = match question {
            Question::Derivative(order) => x.len() * self.size.pow(order as u32),
            Question::Objective => 1,
            Question::Gradient => x.len(),
        };
        self.unknown(x.graph, entries)
    }

    fn solve(&self, matrix: Matrix<'g>, right: Vector<'g>) -> Vector<'g> {
        matrix.solve(right).0
    }
}
