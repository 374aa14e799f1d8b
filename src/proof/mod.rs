//! The proofs that rest on interval arithmetic.

mod attraction;
mod balls;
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
mod preimage;
mod propagate;
mod radius;
mod rectangle;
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
pub use pieces::{Pieces, excludes_zero, ranges};
pub use poincare::{PoincareMap, Section};
pub use propagate::Bounds;
pub use radius::prove_radius;
pub use rectangle::Rectangle;
pub use spectrum::eigenvalues_inside;
pub use torus::Torus;
