//! Runs a formula with any number of digits. Nothing here is a proof.

pub mod complex;
pub mod formula;
pub mod number;
pub(super) mod series;
