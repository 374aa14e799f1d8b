//! All solutions in a box, with a proof that none is missing.

mod ceval;
mod choice;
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
mod undefined;

pub use curve::{Curve, zero_curves};
use engine::Budget;
pub use engine::Observer;
use located::Found;
pub use located::Located;
use plan::Tolerances;
pub use plan::{ALGORITHMS, Algorithm, Plan};
use residual::Residual;
pub use rule::Rule;
pub use searcher::{Answer, Searcher};
