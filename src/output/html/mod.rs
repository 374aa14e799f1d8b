//! Pages that compare runs, and work offline.

mod chart;
pub mod map;
mod mathml;
pub mod page;
pub mod part;
pub mod problem;
