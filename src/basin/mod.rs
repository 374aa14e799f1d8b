//! Runs a method from every start of a grid, and classifies where each run ends.

mod captures;
mod classifier;
mod continuation;
mod driver;
mod ending_shade;
mod engine;
mod failed_runs;
mod follower;
mod lockstep;
mod map;
mod near_solution;
mod order;
mod patch;
mod path;
mod periods;
mod pipeline;
mod plane;
mod run_state;
mod scene;
mod small_change;
mod stats;
mod targets;
mod trap;
mod trap_search;
mod worker;

pub use engine::Engine;
pub use failed_runs::FailedRuns;
pub use follower::{Follower, Sampled};
pub use map::BasinMap;
pub use path::{RunPath, Tracer};
pub use pipeline::{Pass, Sink, TileStore};
pub use run_state::RunState;
pub use scene::Scene;
pub use stats::boundary::Geometry;
#[cfg(feature = "python")]
pub use stats::boundary::geometry_of;
pub use stats::boxes::Wada;
pub use stats::costs::{IterationHistogram, Quantiles};
pub use stats::dimension::Fit;
pub use stats::statistics::{AttractorBasin, Basin, Statistics};
pub use stats::tally::{Labels, Tally};
pub use targets::Targets;
pub use trap::{MOST_TRAPS, Trap};
