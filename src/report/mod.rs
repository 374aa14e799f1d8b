//! The results of a render or a search, as they are stored in JSON.

mod attractor;
mod basin_proof;
pub mod completeness;
pub mod errors;
pub mod reading;
pub mod render;
pub mod sampling;
pub mod search;
pub mod series;
mod trace;

pub use attractor::{Attractor, AttractorKind, Period};
pub use basin_proof::BasinProof;
pub use completeness::{Completeness, UNDEFINED, numbers};
pub use errors::{ErrorTable, ErrorTrace, Iterate, Measured, with_digits};
pub use reading::Reading;
pub use render::{FORMAT, GridReport, ProblemReport, Report, RunReport};
pub use sampling::{BoxShares, SampledShare};
pub use search::{SearchReport, Undecided};
pub use series::{Frame, FrameRun, Series};
pub use trace::{LONGEST_PATH, Trace};
