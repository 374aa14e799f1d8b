//! What a series adds to a report.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// One render for each value of a parameter.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Series {
    /// The parameter that changes; of several, the first.
    pub parameter: String,
    /// In the order of the config's values.
    pub frames: Vec<Frame>,
}

/// One render of a series.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Frame {
    /// The parameter's value, as a formula.
    pub value: String,
    /// Its folder, within that of the series.
    pub folder: String,
    /// For each of its solutions, a number that the solution keeps along the series.
    pub tracks: Vec<usize>,
    /// The same for its attractors.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub attractor_tracks: Vec<usize>,
    /// In the order of [`Report::runs`](crate::Report::runs).
    pub runs: Vec<FrameRun>,
}

/// The main figures of a run in a frame.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FrameRun {
    /// The share that reaches a drawn solution.
    pub converged: f64,
    /// The share that reaches any other solution.
    #[serde(default)]
    pub undrawn: f64,
    /// The mean cost of the starts that reach a drawn one.
    pub mean_evaluations: Option<f64>,
    /// The share of each of the frame's solutions; 0 for one that is not drawn.
    pub shares: Vec<f64>,
    /// For `dynamics`, the share of each of the frame's attractors.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub attractor_shares: Vec<f64>,
    /// The same for the [sampled box](crate::BoxShares), if there is one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub box_shares: Vec<f64>,
    /// The statistics that the config charts, where the run has them.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub statistics: BTreeMap<String, f64>,
}
