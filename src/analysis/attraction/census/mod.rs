//! Finds the attractors of a map or a flow, measures them, and proves those that are periodic.

pub mod ball;
pub mod cover;
pub mod cycle;
pub mod description;
mod exponents;
mod extinction;
mod floquet;
pub mod limit;
mod means;
mod rest;
pub mod search;
mod section;
pub mod spectrum;
mod spread;
mod tangent;
