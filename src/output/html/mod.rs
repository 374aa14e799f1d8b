//! Pages that compare runs, and work offline.

mod chart;
pub mod continuation;
pub mod map;
mod mathml;
pub mod page;
pub mod part;
pub mod problem;
