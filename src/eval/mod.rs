//! Runs a tape on lanes of floats: as native code where it can, else in an interpreter.

mod backend;
mod big;
mod columns;
mod interpreter;
mod kernel;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod native;
mod plain;
#[cfg(test)]
mod tests;

pub use backend::Backend;
pub use big::complex::Number;
pub use big::formula::evaluate_precisely;
pub use big::number::{Big, log2_distance, log2_norm};
pub use columns::{Columns, GROUP};
pub use kernel::Kernel;
pub use plain::{NoValue, Outcome, PlainEvaluator};
