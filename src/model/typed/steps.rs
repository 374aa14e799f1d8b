//! A method typed as formulas: named steps, of which the last is the next iterate.

use crate::formula::{Definitions, FormulaError, Operation, Syntax, VECTOR};
use crate::system::Problem;

/// No step or parameter may have one of these names.
pub const RESERVED_FUNCTIONS: &[&str] = FUNCTIONS.split_at(11).0;

pub const FUNCTIONS: [&str; 32] = [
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
    "objective",
    "gradient",
    "sum",
    "inv",
    "d4f",
    "d5f",
    "d6f",
    "d7f",
    "d8f",
    "d9f",
    "d10f",
    "d11f",
    "d12f",
    "d13f",
    "d14f",
    "d15f",
    "d16f",
    "d17f",
    "d18f",
    "d19f",
    "d20f",
];
pub const HIGHEST_DERIVATIVE: usize = 20;

/// With any of these, even a complex problem is seen as real vectors and matrices.
const OF_VECTORS: [&str; 7] = [
    "F",
    "J",
    "F[]",
    VECTOR,
    "switching",
    "objective",
    "gradient",
];

/// What a method may ask of the problem at a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Question {
    /// That of the residual. The order 0 is its value.
    Derivative(usize),
    Objective,
    Gradient,
}

impl Question {
    pub const RESIDUAL: Self = Self::Derivative(0);

    /// What the function of this name asks, if anything.
    pub fn of(function: &str) -> Option<Self> {
        Some(match function {
            "f" | "F" => Self::RESIDUAL,
            "df" | "J" => Self::Derivative(1),
            "objective" => Self::Objective,
            "gradient" => Self::Gradient,
            _ => Self::Derivative(
                function
                    .strip_prefix('d')?
                    .strip_suffix('f')?
                    .parse()
                    .ok()?,
            ),
        })
    }
}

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

    pub(crate) fn is_scalar(&self, problem: &Problem) -> bool {
        problem.dimension == 1
            || problem.holomorphic && !self.calls().any(|name| OF_VECTORS.contains(&name))
    }

    pub(crate) fn has_memory(&self) -> bool {
        self.earlier_iterates.len() + self.earlier_steps.len() > 0
    }
}
