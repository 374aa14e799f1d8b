//! Pages that compare runs, and work offline.

mod certificate;
mod chart;
pub mod page;
