//! Which solution an iterative method reaches from each start, and at what cost.

pub mod account;
pub mod advice;
pub mod blank;
pub mod claim;
mod classifiers;
pub mod completeness;
mod discovery;
mod findings;
mod legend;
mod order_in_doubles;
pub mod orders;
mod precise_order;
pub mod radii;
pub mod runs;
mod study;
mod terminal;
pub mod trace;
pub mod tracks;
mod trap_search;
