//! An experiment from end to end: discover, render, measure, write.

mod continuation;
mod explore;
mod gallery;
mod options;
mod render;
mod search;
mod second_opinion;
mod trace;
mod verbs;

pub use explore::applicable::applicable_methods;
pub use explore::dynamical_plane::dynamical_plane;
pub use explore::explorer::{Explorer, ProvedRows, Sketch, View};
pub use gallery::join::join;
pub use options::{Options, Progress};
#[cfg(feature = "python")]
pub use options::{Question, Witness};
pub use render::figures::lettering_warnings;
pub use render::shards::{ShardSet, render_shard};
pub use render::staging::check_with_analyses;
pub use render::studies::Bequests;
pub use trace::errors::{errors_in_doubles, read_start, split_start, write_errors};
#[cfg(feature = "python")]
pub use trace::start::trace;
