//! The saddles of a map or a flow, and their stable and unstable manifolds.
//!
//! Whatever needs the basins themselves, as an edge state does, is in `attraction/`.

mod manifold;
mod saddles;

pub use saddles::{Edges, add_saddles};
