//! Text to a shared expression graph, its derivatives, and a flat tape.

mod builtin;
mod complex;
mod derivative;
mod elementary;
mod expr;
mod graph;
mod identity;
mod lexer;
mod linear;
mod lower;
mod operation;
mod parser;
mod scope;
mod simplify;
mod syntax;
mod tape;
mod taylor;
mod template;
#[cfg(test)]
mod tests;
mod vocabulary;

pub use complex::Complex;
pub use derivative::{directional_derivative, gradient, jacobian};
pub use expr::{Expr, Mask};
pub use graph::{Graph, Node, NodeId, literal_value};
pub use identity::exact_decimal;
pub use lexer::is_name_character;
pub use linear::{Matrix, Vector};
pub use operation::{Function, Primitive};
pub use scope::{Definitions, Scope, parse};
pub use syntax::{FormulaError, Operation, Syntax};
pub use tape::{Column, Instruction, Operand, Tape};
pub use taylor::{taylor_coefficients, variational_field};
pub use template::Template;
pub use vocabulary::{Vocabulary, is_reserved, spellings};

/// Adding this to a float below 2⁵¹ rounds it and leaves the integer in the low bits.
pub const INTEGER_BITS: f64 = 1.5 * (1u64 << 52) as f64;
