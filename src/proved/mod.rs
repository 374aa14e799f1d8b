//! Proofs of whole basins: sets of starts are carried along in lanes until each lies within a target.
//!
//! An analysis states a [`Claim`]: a motion, and its targets. A [`BasinProver`] then labels cells of the window.
//! `docs/proved-basins.md` states the theorem.

mod atlas;
mod cells;
mod claim;
mod core;
mod cycle_watch;
mod driver;
mod escape;
mod flow_step;
mod growth;
mod lane;
mod prover;
mod set;
mod survey;
mod targets;
#[cfg(test)]
mod tests;
mod tick;
mod trap;
mod tube;
mod window;

pub use self::core::Core;
pub use cells::{BAND, Cells};
pub use claim::{Claim, Landmark, Motion, UNDECIDED};
pub use prover::BasinProver;
pub use tube::{Crossing, core_of_a_cycle};
