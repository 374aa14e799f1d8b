//! Runs a method from every start of a grid, and classifies where each run ends.

mod classifier;
mod continuation;
mod driver;
mod engine;
mod failed_runs;
mod map;
mod near_solution;
mod order;
mod path;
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
pub use map::BasinMap;
pub use path::{RunPath, Tracer};
pub use pipeline::{Pass, Sink, TileStore};
pub use run_state::RunState;
pub use scene::Scene;
pub use stats::boundary::Geometry;
pub use stats::boxes::Wada;
pub use stats::costs::{IterationHistogram, Quantiles};
pub use stats::dimension::Fit;
pub use stats::statistics::{Basin, Statistics};
pub use stats::tally::Tally;
pub use targets::Targets;
pub use trap::{MOST_TRAPS, Trap};
