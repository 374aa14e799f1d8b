//! How solutions and periodic orbits change with a parameter: their branches, and where those bifurcate.
//!
//! `branch.rs` follows one branch, and `diagram.rs` all that are joined to some seeds. In two parameters `locus.rs`
//! follows the bifurcations themselves. `defining.rs` proves them.

mod branch;
mod defining;
mod describe;
mod diagram;
mod locus;
mod offspring;
mod seeds;

pub use defining::enclose_orbit;
pub use describe::{bifurcation_report, branch_report, locus_report};
pub use diagram::Diagram;
pub use locus::Loci;
pub use seeds::{attractor_seed, scanned_seeds, solution_seed};
