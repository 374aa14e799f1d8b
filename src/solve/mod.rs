//! Finds solutions and proves them: locally from a start, and globally by subdividing a box.

mod global;
mod local;
mod orbit;
mod solution;
#[cfg(test)]
mod tests;

pub use global::curve::{Curve, zero_curves};
pub use global::engine::{BoxListener, Observer, ProgressListener};
pub use global::rule::Rule;
pub use global::searcher::{Answer, Searcher};
pub use local::batch_newton::BatchNewton;
pub use local::candidates::{Candidate, Candidates, Rank};
pub use local::catalogue::Catalogue;
pub use local::precise_root::PreciseRoot;
pub use local::prover::Prover;
pub use local::region::{DEFAULT_TOLERANCE, Region};
pub use local::sorted_points::SortedPoints;
pub use local::supplement::{SearchSupplement, group_orbits};
pub use local::tolerance::tolerance_warnings;
pub use orbit::{Orbit, Stability};
pub use solution::{FarRoot, Proof, Root, Solution};
