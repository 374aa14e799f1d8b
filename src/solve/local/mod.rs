//! Finds, refines and certifies one solution at a time, from a start near it.

pub mod batch_newton;
pub mod candidates;
pub mod catalogue;
pub mod certifier;
pub mod precise_root;
pub mod prover;
pub mod region;
mod sameness;
pub(super) mod shooting;
mod singular;
pub mod sorted_points;
pub mod supplement;
pub mod tolerance;
mod valley;
