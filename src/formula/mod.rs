//! Text to a shared expression graph, its derivatives, and a flat tape.

mod advice;
mod builtin;
mod circle;
mod complex;
mod constant;
mod derivative;
mod elementary;
mod enclose;
mod expr;
mod graph;
mod identity;
mod lexer;
mod linear;
mod literal;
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

pub use circle::parse_angle;
pub use complex::Complex;
pub use derivative::{directional_derivative, gradient, jacobian};
pub use enclose::{Enclosure, Regularity, enclose, enclose_function};
pub use expr::{Expr, Mask};
pub use graph::{Graph, Node, NodeId};
pub use linear::{Matrix, Vector};
pub use literal::Literal;
pub use operation::{Function, Primitive};
pub use scope::{Definitions, Scope, parse};
pub use syntax::{FormulaError, Operation, Syntax};
pub use tape::{Column, Instruction, Operand, Tape};
pub use taylor::{taylor_coefficients, variational_field};
pub use template::Template;
pub use vocabulary::{Vocabulary, is_reserved, names_in, spellings};

/// Adding this to a float below 2⁵¹ rounds it and leaves the integer in the low bits.
pub const INTEGER_BITS: f64 = 1.5 * (1u64 << 52) as f64;
