//! Methods that are typed as formulas, and what their steps mean.

mod check;
pub mod interpreter;
mod inverse;
pub mod oracle;
mod quantity;
pub mod steps;
