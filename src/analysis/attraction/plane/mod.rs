//! A parameter plane, in which each pixel has its own attractor.

pub mod behaviour;
pub mod cycles;
pub mod periods;
mod slow_cycle;
