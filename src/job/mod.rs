//! An experiment from end to end: discover, render, measure, write.

mod advice;
mod appearance;
mod applicable;
mod attractor_report;
mod attractor_tracks;
mod blank;
mod branches;
mod completeness;
mod difference;
mod discovery;
mod dynamical_plane;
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
mod second_opinion;
mod series;
mod shards;
mod solve;
mod solve_figures;

mod trace;
mod traced;
mod tracks;
mod verbs;
mod writer;

pub use applicable::applicable_methods;
pub use blank::why_blank;
pub use dynamical_plane::dynamical_plane;
pub use errors::{errors_in_doubles, read_start, split_start, write_errors};
pub use explore::{Explorer, Sketch, View};
pub use figures::lettering_warnings;
pub use options::{Options, Progress};
#[cfg(feature = "python")]
pub use options::{Question, Witness};
pub use render::check_listed_solutions;
pub use shards::{ShardSet, render_shard};
#[cfg(feature = "python")]
pub use trace::trace;
pub use traced::Trace;
