//! All solutions in a box, with a proof that none is missing.

mod ceval;
mod clusters;
mod curve;
mod engine;
mod fixed_point;
mod located;
mod monotone;
mod plan;
mod residual;
mod roots;
mod rule;
mod searcher;
mod settle;
mod system;

pub use curve::{Curve, zero_curves};
pub use engine::{Budget, Observer};
use located::Found;
pub use located::Located;
pub use plan::{ALGORITHMS, Algorithm, Plan, Tolerances};
use residual::Residual;
pub use rule::Rule;
pub use searcher::{Answer, Searcher};
