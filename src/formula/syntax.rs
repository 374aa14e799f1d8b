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
    /// One of `+ - * / ^`, or the element-wise `⊙` and `⊘`.
    Binary(char),
    /// A function and the number of its arguments.
    Call(String, usize),
    /// One of `< ≤ > ≥ ≡ ≠`, which gives 1 or 0. It may compare the modulus of its first argument.
    Compare {
        sign: char,
        of_modulus: bool,
    },
    /// These two pass on the condition of an `if` and its first branch, and mark where the next
    /// branch begins.
    Then,
    Else,
    /// An entry of a vector, or of a matrix's row, counted from 1.
    Component(usize),
    /// It stands in the body of a [`Macro`], until that is used.
    Argument(usize),
}

impl Operation {
    pub(super) fn arity(&self) -> usize {
        match self {
            Self::Number(_) | Self::Name(_) | Self::Argument(_) => 0,
            Self::Negate | Self::Then | Self::Else | Self::Component(_) => 1,
            Self::Binary(_) | Self::Compare { .. } => 2,
            Self::Call(_, arguments) => *arguments,
        }
    }
}

/// A named part of a formula, or a function that the user has defined. The parser writes it out
/// where it is used.
#[derive(Clone, Debug)]
pub struct Macro {
    pub name: String,
    pub arity: usize,
    pub body: Syntax,
}

impl Macro {
    /// A function that stays a call, for a formula that is only shown.
    pub fn opaque(name: &str, arity: usize) -> Self {
        let arguments = (0..arity).map(Operation::Argument);
        let operations = arguments.chain([Operation::Call(name.to_owned(), arity)]);
        Self {
            name: name.to_owned(),
            arity,
            body: Syntax(operations.map(|operation| (operation, 0..0)).collect()),
        }
    }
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
            let rest = stack.len() - operation.arity();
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

/// The name of the call that makes a vector of its arguments. After `f` or `F` it names a divided
/// difference.
pub const VECTOR: &str = "[]";
