//! Interval arithmetic with outward rounding, and the proofs that rest on it.

mod elementary;
mod enclose;
mod interval;
mod iteration;
mod krawczyk;
mod level;
mod lohner;
mod matrix;
mod operator;
mod periodic;
mod pieces;
mod poincare;
mod propagate;
mod radius;
mod rectangle;
mod rounding;
mod spectrum;
mod taylor;
#[cfg(test)]
mod tests;

pub use enclose::{Enclosure, Regularity, enclose};
pub use interval::Interval;
pub use iteration::{Correction, Gain, Iteration, TypedMap};
pub use krawczyk::{Function, Linear, is_positive_definite, vanishes_exactly};
pub use level::Level;
pub use matrix::Intervals;
pub use operator::{Image, Operator, Preconditioner};
pub use periodic::{Iterated, Shooting};
pub use pieces::{Pieces, ranges};
pub use poincare::{PoincareMap, Section};
pub use propagate::Propagator;
pub use radius::prove_radius;
pub use rectangle::Rectangle;
pub use spectrum::eigenvalues_inside;
