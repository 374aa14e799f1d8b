//! The results of a render or a search, as they are stored in JSON.

pub mod completeness;
pub mod errors;
mod findings;
pub mod reading;
pub mod render;
pub mod sampling;
pub mod search;
pub mod series;
