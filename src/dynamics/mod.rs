//! Finds the attractors of a map or a flow, measures them, and proves those that are periodic.

mod attractor;
mod audit;
mod ball;
mod census;
mod cover;
mod cycle;
mod description;
mod dither;
mod exponents;
mod extent;
mod extinction;
mod floquet;
mod limit;
mod linear;
mod orbits;
mod plane_audit;
mod section;
mod setup;
mod spectrum;
mod spread;
mod system;
mod tangent;
mod time_step;

pub use attractor::{Attractor, AttractorKind, Period};
pub use audit::{Audit, Fate};
pub use ball::Ball;
pub use census::Census;
pub use cover::{Cover, Lattice};
pub use description::{marked_variable, shows_maxima, thinned};
pub use limit::{Limit, Shape};
pub use plane_audit::{LONGEST_PERIOD, behaviours};
pub use setup::Setup;
pub use spread::SUBSTEPS;
pub use system::{Clock, Ending, RARE, System};
