//! Draws, measures and certifies the basins of convergence of iterative methods.
//!
//! # State an experiment
//!
//! An [`Experiment`] is a problem, a window of starts, some methods and a stopping rule. A
//! [builder](ExperimentBuilder) states one, and so does [a config](Experiment::from_file).
//! [`Experiment::compute`] runs every method from every start, and keeps the maps in memory.
//!
//! ```
//! use basin_atlas::{Experiment, Options, ProblemSpec, Proof};
//!
//! let cubic = ProblemSpec::complex("z^3 - c").parameter("c", 1);
//! let experiment = Experiment::builder(cubic)
//!     .window([-2, 2], [-2, 2])
//!     .size(200, 200)
//!     .methods(["newton", "halley"])
//!     .tolerance(1e-6)
//!     .build()?;
//! let (report, maps) = experiment.compute(&Options::default())?;
//!
//! // The three roots are found and proved.
//! assert_eq!(report.solutions.len(), 3);
//! assert!(report.solutions.iter().all(|root| root.proof == Proof::Unique));
//!
//! // From the middle of the right edge, Newton's method reaches the root 1.
//! let label = maps[0].labels[100 * 200 + 199];
//! assert_eq!(report.solutions[label as usize].point, [1.0, 0.0]);
//! # Ok::<(), basin_atlas::Error>(())
//! ```
//!
//! # Change it, and follow one start
//!
//! ```
//! # use basin_atlas::{Experiment, Options, ProblemSpec};
//! # let cubic = ProblemSpec::complex("z^3 - c").parameter("c", 1);
//! # let experiment = Experiment::builder(cubic).build()?;
//! let eight = experiment.to_builder().parameter("c", 8).build()?;
//! let traces = eight.trace(&[1.0, 0.0], &Options::default())?;
//!
//! // Newton's first step goes from 1 to 10/3, and the run ends at the root 2.
//! assert!((traces[0].points[1][0] - 10.0 / 3.0).abs() < 1e-15);
//! assert!(traces[0].outcome.as_ref().is_ok_and(|root| root.point == [2.0, 0.0]));
//! # Ok::<(), basin_atlas::Error>(())
//! ```
//!
//! # Prove that no solution is missing
//!
//! [`Options`] can report progress, and let another thread cancel the work.
//!
//! ```
//! # use basin_atlas::{Experiment, Options, ProblemSpec};
//! use std::sync::{Arc, atomic::AtomicBool};
//!
//! let circle_and_parabola = ProblemSpec::system(["x", "y"], ["x^2 + y^2 - 1", "y - x^2"]);
//! let cancelled = Arc::new(AtomicBool::new(false));
//! let options = Options::default()
//!     .on_progress(|progress| eprintln!("{:.0}% decided", 100.0 * progress.fraction))
//!     .cancel_on(cancelled.clone());
//! let search = Experiment::builder(circle_and_parabola).build()?.solve(&options)?;
//! assert!(search.complete && search.solutions.len() == 2);
//! # Ok::<(), basin_atlas::Error>(())
//! ```
//!
//! # Write the pictures, the tables and a page
//!
//! ```
//! # use basin_atlas::{Experiment, Options};
//! let folder = tempfile::tempdir()?;
//! let henon = Experiment::preset("henon")?.with_size(60, 60)?;
//! henon.with_methods(&["newton"])?.render(&folder, &Options::default())?;
//! assert!(folder.path().join("newton.png").exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Much of `job` and `output` serves only the faces that a feature may leave out.
#![cfg_attr(not(feature = "explorer"), allow(dead_code, unused_imports))]

mod analysis;
mod basin;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod config;
mod disk;
mod display;
mod dynamics;
mod error;
mod eval;
mod formula;
mod interval;
mod job;
mod method;
mod model;
mod output;
mod polynomial;
mod proof;
mod proved;
#[cfg(feature = "python")]
mod python;
mod report;
mod solve;
mod suggest;
mod supervision;
mod system;
mod text;
mod vectorised;
#[cfg(feature = "explorer")]
mod view;

pub use basin::{
    AttractorBasin, AuditReport, Basin, BasinMap, Class, Fit, Geometry, IterationHistogram,
    Quantiles, Statistics, Trap, Wada,
};
pub use error::{ConfigError, Error};
pub use eval::Backend;
pub use job::{Options, Progress};
pub use method::{Failure, StrangeFixedPoint};
pub use model::{Experiment, ExperimentBuilder, MethodSpec, ProblemSpec, Value};
pub use report::{
    Attractor, AttractorEnding, AttractorKind, BasinProof, BasinShare, Bifurcation,
    BifurcationCurve, BifurcationKind, BoxShares, Branch, BranchEnd, BranchPoint, Completeness,
    ContinuationReport, CurvePoint, EdgeState, EndReason, ErrorTable, ErrorTrace, Frame, FrameRun,
    GridReport, Iterate, Manifold, PerParameter, Period, ProblemReport, Reading, Report, RunReport,
    SampledShare, SearchReport, Series, ShareFrame, Shock, Trace, Undecided, UnstableOrbit,
};
pub use solve::{FarRoot, Orbit, Proof, Root, Solution, Stability};
pub use system::{Eigenpair, Integration, LocalSystem, ParametricSystem};
