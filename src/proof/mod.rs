//! The proofs that rest on interval arithmetic.

mod attraction;
mod balls;
mod blow_up;
mod decimal_zero;
mod existence;
mod germ;
mod hole;
mod iteration;
mod krawczyk;
mod level;
mod lohner;
mod matrix;
mod network;
mod operator;
mod periodic;
mod pieces;
mod poincare;
mod pole;
mod preimage;
mod propagate;
mod radius;
mod relaxation;
mod simplex;
mod spectrum;
mod taylor;
#[cfg(test)]
mod tests;
mod torus;

pub use attraction::{contracts, decays, lyapunov_form};
pub use decimal_zero::decimal_zero;
pub use existence::{changes_sign_across, holds_a_minimum, winding_number};
pub use hole::is_only_a_hole;
pub use iteration::{Correction, Gain, Iteration, TypedMap};
pub use krawczyk::{Function, LEAST_MARGIN, Linear, is_positive_definite, vanishes_exactly};
pub use level::Level;
pub use matrix::Intervals;
pub use network::Network;
pub use operator::{Image, Operator, Preconditioner};
pub use periodic::{Iterated, MOST_UNKNOWNS, Shooting};
pub use pieces::{NoZero, Pieces, excludes_zero, ranges};
pub use poincare::{PoincareMap, Section};
pub use pole::boxes_around_poles;
pub use propagate::Bounds;
pub use radius::prove_radius;
pub use spectrum::eigenvalues_inside;
pub use torus::Torus;
