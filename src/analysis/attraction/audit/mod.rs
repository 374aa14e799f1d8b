//! A second opinion on a sample of a map's pixels.

pub mod findings;
pub mod trails;
mod twins;
