//! Flows that are smooth only in pieces: those with switches, events or exits.
//!
//! A step never crosses a surface. It begins by choosing its *regime*: a side of each surface, and the surfaces that
//! hold the orbit. Within a regime the motion is smooth, and some *margins* stay positive. The step ends where one of
//! them reaches zero, and its *arrival* there applies the resets and the saltation matrix.

mod arrival;
mod margin;
mod motion;
mod regime;

pub use arrival::Bundle;
pub use margin::{Margin, longest_safe_step, may_vanish};
pub use motion::Hybrid;
pub use regime::Regime;
