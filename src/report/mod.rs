//! The results of a render or a search, as they are stored in JSON.

mod attractor;
mod basin_proof;
mod boundary;
pub mod completeness;
mod continuation;
pub mod errors;
pub mod reading;
pub mod render;
pub mod sampling;
pub mod search;
pub mod series;
mod trace;

pub use attractor::{Attractor, AttractorKind, Period, Shock};
pub use basin_proof::BasinProof;
pub use boundary::{EdgeState, Manifold, UnstableOrbit};
pub use completeness::{Completeness, UNDEFINED, numbers};
pub use continuation::{
    AttractorEnding, BasinShare, Bifurcation, BifurcationCurve, BifurcationKind, Branch, BranchEnd,
    BranchPoint, CONTINUATION_FORMAT, ContinuationReport, CurvePoint, EndReason, PerParameter,
    ShareFrame,
};
pub use errors::{ErrorTable, ErrorTrace, Iterate, Measured, with_digits};
pub use reading::Reading;
pub use render::{FORMAT, GridReport, ProblemReport, Report, RunReport};
pub use sampling::{BoxShares, SampledShare};
pub use search::{SearchReport, Undecided};
pub use series::{Frame, FrameRun, Series};
pub use trace::{LONGEST_PATH, Trace};
