//! All solutions in a box, with a proof that none is missing.

mod ceval;
mod choice;
pub mod clusters;
mod contractor;
pub mod curve;
pub mod engine;
mod fixed_point;
mod flat;
pub mod leaf;
mod monotone;
mod multiple;
mod orbits;
mod residual;
mod resolve;
mod roots;
pub mod rule;
pub mod searcher;
mod system;
mod tolerances;
mod undefined;
