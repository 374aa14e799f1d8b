//! The runs from a single start.

pub mod errors;
pub mod start;
