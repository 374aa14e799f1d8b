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
pub use graph::{Expr, Graph, Mask, Node};
pub use linear::{Matrix, Vector};
pub use operation::{Function, INTEGER_BITS, Primitive};
pub use scope::{Definitions, Scope, parse};
pub use syntax::{FormulaError, Operation, Syntax};
pub use tape::{Column, Instruction, Operand, Tape};
pub use taylor::{taylor_coefficients, variational_field};
pub use template::Template;
pub use vocabulary::{Vocabulary, is_reserved, names_in, spellings};
