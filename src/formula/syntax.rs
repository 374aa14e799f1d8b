//! A formula that has been read: its operations in the order in which they are applied.

use std::ops::Range;

/// What is wrong with a formula, and at which of its bytes.
#[derive(Debug)]
pub struct FormulaError {
    pub span: Range<usize>,
    pub message: String,
    pub help: Option<String>,
}

impl FormulaError {
    pub(super) fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        Self {
            span,
            message: message.into(),
            help: None,
        }
    }

    /// An error that [`Syntax::fold`] places at the operation.
    pub fn here(message: impl Into<String>) -> Self {
        Self::new(0..0, message)
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Operation {
    Number(String),
    Name(String),
    Negate,
    /// One of `+ - * / ^`.
    Binary(char),
    /// A function and the number of its arguments.
    Call(String, usize),
}

/// It is flat, so that a long sum needs no deep recursion.
#[derive(Clone, Debug, PartialEq)]
pub struct Syntax(pub(super) Vec<(Operation, Range<usize>)>);

impl Syntax {
    pub fn operations(&self) -> impl Iterator<Item = &Operation> {
        self.0.iter().map(|(operation, _)| operation)
    }

    /// The formula's value, where `apply` gives that of each operation on its arguments.
    pub fn fold<V>(
        &self,
        mut apply: impl FnMut(&Operation, &[V]) -> Result<V, FormulaError>,
    ) -> Result<V, FormulaError> {
        let mut stack = Vec::new();
        for (operation, span) in &self.0 {
            let rest = stack.len()
                - match operation {
                    Operation::Number(_) | Operation::Name(_) => 0,
                    Operation::Negate => 1,
                    Operation::Binary(_) => 2,
                    Operation::Call(_, arguments) => *arguments,
                };
            let value = apply(operation, &stack[rest..]).map_err(|error| FormulaError {
                span: span.clone(),
                ..error
            })?;
            stack.truncate(rest);
            stack.push(value);
        }
        Ok(stack.pop().expect("a formula has a value"))
    }
}
