//! Text to a shared expression graph, its derivatives, and a flat tape.

mod advice;
mod affine;
mod affine_functions;
mod bessel;
mod branch;
mod builtin;
mod circle;
mod complex;
mod complex_special;
mod constant;
mod derivative;
mod diff;
mod double_double;
mod double_functions;
mod elementary;
mod enclose;
mod expr;
mod fits;
mod graph;
mod guards;
mod identity;
mod index;
mod lexer;
mod linear;
mod lower;
mod lower_affine;
mod lower_doubled;
mod names;
mod node;
mod operation;
mod parser;
mod removable;
mod scope;
mod simplify;
mod special;
mod switches;
mod syntax;
mod tape;
mod taylor;
mod template;
#[cfg(test)]
mod tests;
mod transcript;
mod vocabulary;

pub use affine::{Affine, MOST_UNKNOWNS};
pub use circle::parse_angle;
pub use complex::Complex;
pub use derivative::{derivative_count, directional_derivative, gradient, jacobian};
pub use enclose::{Enclosure, Regularity, choose, enclose, enclose_function, enclose_operation};
pub use graph::{Expr, Graph, Mask};
pub use lexer::{check_characters, is_name_character, primes};
pub use linear::{Matrix, Vector};
pub use lower_doubled::LowColumns;
pub use node::{Definition, Literal, Node};
pub use operation::{Function, Holomorphic, INTEGER_BITS, Primitive};
pub use parser::MAX_OPERATIONS;
pub use scope::{Definitions, Scope, parse, parse_condition};
pub use switches::{Piece, Side, Switches};
pub use syntax::{FormulaError, Macro, Operation, Syntax, VECTOR};
pub use tape::{Column, Instruction, Operand, Tape};
pub use taylor::{
    derivative_along_first, taylor_coefficients, taylor_series, variational_field, with_variations,
};
pub use template::Template;
pub use transcript::Transcript;
pub use vocabulary::{Vocabulary, is_reserved, is_well_formed, names_in, spellings, unknown_names};
