//! A method typed as formulas: named steps, of which the last is the next iterate.

use crate::formula::{Definitions, FormulaError, Operation, Syntax};
use crate::model::problem::residual::Problem;

/// The functions that ask for the residual or a derivative, with its order.
pub const EVALUATIONS: [(&str, usize); 6] = [
    ("f", 0),
    ("F", 0),
    ("df", 1),
    ("J", 1),
    ("d2f", 2),
    ("d3f", 3),
];
pub const FUNCTIONS: [&str; 11] = [
    "f",
    "F",
    "df",
    "J",
    "d2f",
    "d3f",
    "solve",
    "norm",
    "dot",
    "transpose",
    "switching",
];

#[derive(Clone, Debug)]
pub struct TypedMethod {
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
pub type StepError = (usize, FormulaError);

impl TypedMethod {
    pub(crate) fn calls(&self) -> impl Iterator<Item = &str> {
        let memories = self
            .earlier_iterates
            .iter()
            .chain(self.earlier_steps.iter().map(|(_, memory)| memory));
        let formulas = self
            .steps
            .iter()
            .map(|step| &step.formula)
            .chain(memories.filter_map(|memory| memory.first.as_ref()));
        formulas
            .flat_map(|formula| formula.syntax.operations())
            .filter_map(|operation| match operation {
                Operation::Call(name, _) => Some(name.as_str()),
                _ => None,
            })
    }

    /// `F` and `J` see even a complex problem as real vectors and matrices.
    pub(crate) fn is_scalar(&self, problem: &Problem) -> bool {
        problem.dimension == 1
            || problem.holomorphic
                && !self
                    .calls()
                    .any(|name| ["F", "J", "switching"].contains(&name))
    }

    pub(crate) fn has_memory(&self) -> bool {
        self.earlier_iterates.len() + self.earlier_steps.len() > 0
    }
}
