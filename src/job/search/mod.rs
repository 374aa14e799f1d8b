//! The search of a box for all solutions.

mod figures;
pub mod solve;
