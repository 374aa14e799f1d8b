//! An experiment from end to end: discover, render, measure, write.

mod appearance;
mod attractor_report;
mod attractor_tracks;
mod branches;
mod completeness;
mod difference;
mod discovery;
mod errors;
mod explore;
mod figures;
mod frame;
pub mod gallery;
mod options;
mod orders;
mod passes;
mod precise_order;
mod problems;
mod radii;
mod render;
mod results;
mod run_files;
mod series;
mod shards;
mod solve;
mod solve_figures;
mod stored_maps;
mod trace;
mod traced;
mod tracks;
mod verbs;
mod writer;

pub use errors::{errors_in_doubles, read_start, split_start, write_errors};
pub use explore::{Explorer, View};
pub use options::{Options, Progress};
pub use render::check_listed_solutions;
pub use shards::{ShardSet, render_shard};
pub use traced::Trace;
#[cfg(feature = "python")]
pub use {stored_maps::stored_legend, trace::trace};
