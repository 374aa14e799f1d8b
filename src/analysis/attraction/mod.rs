//! Where the orbits of a map or a flow end up. Its runs are the method `dynamics`.

pub mod account;
mod audit;
mod captures;
pub mod census;
mod claim;
mod discovery;
mod edge;
mod ending_shade;
mod groups;
mod legend;
mod plane;
pub mod sample_box;
mod shares;
mod shock;
mod study;
pub mod table;
#[cfg(test)]
mod tests;
pub mod tracks;
mod warnings;
