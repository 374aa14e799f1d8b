//! Draws, measures and certifies the basins of convergence of iterative methods.
//!
//! An [`Experiment`] is a checked config. [`Experiment::render`] writes its pictures and tables to a
//! folder, and [`Experiment::compute`] keeps everything in memory:
//!
//! ```
//! use basin_atlas::{Experiment, Options, Proof};
//!
//! let experiment = Experiment::from_yaml("problem: {kind: complex, equation: z^3 - 1}")?
//!     .with_size(200, 200)?
//!     .with_methods(&["newton", "bfgs"])?;
//! let (report, maps) = experiment.compute(&Options::default())?;
//!
//! // The three roots are found and proved.
//! assert_eq!(report.solutions.len(), 3);
//! assert!(report.solutions.iter().all(|solution| solution.proof == Proof::Unique));
//!
//! // From the middle of the right edge, Newton's method reaches the root 1.
//! let label = maps[0].labels[100 * 200 + 199];
//! assert_eq!(report.solutions[label as usize].point, [1.0, 0.0]);
//! assert!(report.runs[0].statistics.converged > 0.99);
//! # Ok::<(), basin_atlas::Error>(())
//! ```

#[doc(hidden)]
pub mod cli;
mod config;
mod error;
mod eval;
mod figure;
mod formula;
mod gallery;
mod interval;
mod job;
mod listing;
mod method;
mod picture;
mod polynomial;
mod problem;
mod proof;
mod render;
mod report;
mod search;
mod solution;
mod stats;
mod store;
mod suggest;
mod text;
mod view;

pub use config::Experiment;
pub use error::{ConfigError, Error};
pub use eval::Backend;
pub use job::{Options, Progress};
pub use method::Failure;
pub use problem::Integration;
pub use render::{BasinMap, Trap};
pub use report::{
    Completeness, Frame, FrameRun, GridReport, Report, RunReport, SearchReport, Series, Undecided,
};
pub use solution::{Orbit, Proof, Root, Solution, Stability};
pub use stats::{Basin, Fit, Geometry, Quantiles, Statistics, Wada};
