//! Compiles a method that is typed as formulas into a tick, and into a map for proofs.

mod factored;
pub mod proof;
pub mod tick;
