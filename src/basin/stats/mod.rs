//! Numbers from a basin map, gathered a row at a time.

pub mod boundary;
pub mod boxes;
pub mod clearance;
pub mod costs;
pub mod dimension;
mod nearest;
mod radius;
mod site;
pub mod statistics;
pub mod tally;
#[cfg(test)]
mod tests;
