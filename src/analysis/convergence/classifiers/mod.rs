//! The stopping tests of iterative methods.

pub mod continuation;
mod cores;
pub mod near_solution;
pub mod plane;
pub mod small_change;
pub mod targets;
