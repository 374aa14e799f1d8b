//! Finds the attractors of a map or a flow, measures them, and proves those that are periodic.

mod attractor;
mod ball;
mod census;
mod cover;
mod cycle;
mod description;
mod extent;
mod limit;
mod linear;
mod orbits;
mod section;
mod setup;
mod spread;
mod system;
mod tangent;
mod time_step;

pub use attractor::{Attractor, AttractorKind, Period};
pub use ball::Ball;
pub use census::Census;
pub use cover::{Cover, Lattice};
pub use description::{marked_variable, shows_maxima, thinned};
pub use limit::{Limit, Shape};
pub use setup::Setup;
pub use spread::SUBSTEPS;
pub use system::{Clock, Ending, System};
