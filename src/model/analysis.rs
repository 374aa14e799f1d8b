//! The questions that can be asked of a system.

use serde::{Deserialize, Serialize};

/// Each method belongs to one. Reports tell of them in this order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum AnalysisKind {
    #[default]
    Convergence,
    Attraction,
    Indicator,
}

/// What the config says that a rotation number counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Turning {
    /// The advance of the variable with this index.
    Variable(usize),
    /// The turns of the first two variables around this point.
    Around([f64; 2]),
}
