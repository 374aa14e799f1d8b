//! Runs a method from every start of a grid, and classifies where each run ends.

mod audited;
mod classifier;
mod driver;
mod engine;
mod failed_runs;
mod labeller;
mod lockstep;
mod map;
mod patch;
mod path;
mod pipeline;
mod run_state;
mod scene;
mod stats;
mod trap;
mod worker;

pub use audited::{AuditReport, audited_pixels, audited_places, audited_starts};
pub use classifier::{Alike, Classifier, Depth, End, OpenTile, Verdict};
pub use driver::{AlertTable, Alerts, Runs, drive};
pub use engine::Engine;
pub use failed_runs::FailedRuns;
pub use labeller::Labeller;
pub use map::{BasinMap, PixelField};
pub use patch::{LaneSet, lanes_signalling, lanes_where};
pub use path::{RunPath, SingleRun, Tracer};
pub use pipeline::{Pass, Sink, TileStore, run_pass};
pub use run_state::RunState;
pub use scene::Scene;
pub use stats::boundary::Geometry;
#[cfg(feature = "python")]
pub use stats::boundary::geometry_of;
pub use stats::boxes::Wada;
pub use stats::costs::{IterationHistogram, Quantiles};
pub use stats::dimension::Fit;
pub use stats::statistics::{AttractorBasin, Basin, Class, Statistics};
pub use stats::tally::{Labels, Tally};
pub use trap::{MOST_TRAPS, Trap};
