//! Runs a tape on lanes of floats: as native code where it can, else in an interpreter.

mod backend;
mod columns;
mod interpreter;
mod kernel;
#[cfg(target_arch = "x86_64")]
mod native;
#[cfg(test)]
mod tests;

pub use backend::Backend;
pub use columns::{Columns, GROUP};
pub use kernel::Kernel;
