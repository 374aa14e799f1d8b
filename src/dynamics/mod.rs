//! A map or a flow, fitted to a window so that its orbits can be followed. The analyses that follow
//! orbits share it.

mod dither;
mod extent;
mod follower;
mod means;
mod orbits;
mod sampling;
mod setup;
mod system;
mod time_step;

pub use follower::{Follower, NOTICEABLE, warning_of_integration, warning_of_lost_starts};
pub use means::Means;
pub use orbits::{Orbits, Path, Reached};
pub use sampling::{direction, mean, median};
pub use setup::{Setup, start_of_plane};
pub use system::{Clock, Ending, OVERFLOW, RARE, SUBSTEPS, System, relative_distance};
