//! The results of a search.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::reading::Reading;
use crate::solve::{FarRoot, Solution};

/// All that a search of a box proved. Unless time ran out, the same config gives the same report.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SearchReport {
    /// The version of this structure as JSON.
    pub format: u32,
    /// Whether every solution in the box is proved to lie in the enclosure of a listed one.
    pub complete: bool,
    /// The config's title.
    pub title: Option<String>,
    /// What the problem was read as. Early reports lack it.
    #[serde(default)]
    pub read_as: Option<Reading>,
    /// What was searched: the equations, then the named parts and the parameters. A very long one is
    /// cut.
    #[serde(default)]
    pub formulas: Vec<String>,
    /// The name of each coordinate of a point.
    pub variables: Vec<String>,
    /// The bounds of each coordinate; `None` for the whole complex plane.
    #[serde(rename = "box")]
    pub bounds: Option<Vec<[f64; 2]>>,
    /// The angles that were searched all the way round, whatever their bounds.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub whole_turns: Vec<String>,
    /// Whether the formula is proved to be undefined on part of the box. A point there is no
    /// solution.
    #[serde(default)]
    pub partly_undefined: bool,
    /// The algorithm that ran.
    pub algorithm: String,
    /// Whether only attracting periodic points were sought.
    pub only_attracting: bool,
    /// By rising coordinates. Their enclosures do not meet.
    pub solutions: Vec<Solution>,
    /// The roots of a polynomial that are too large for an enclosure in doubles. Only a search of the
    /// whole plane has any, and `complete` counts them as listed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub beyond_doubles: Vec<FarRoot>,
    /// Every other solution in the box lies in one of these.
    pub undecided: Vec<Undecided>,
    /// For each periodic orbit, the indices of its points that are in the box, in their order.
    pub orbits: Vec<Vec<usize>>,
    /// The boxes that the algorithm examined.
    pub boxes: u64,
    /// The most steps from the first box to another.
    pub depth: u32,
    /// How many boxes each rule dealt with.
    pub rules: BTreeMap<String, u64>,
    /// The boxes in which a finer search took over what the algorithm left.
    pub second_stage_boxes: u64,
    /// What the reader should know.
    pub warnings: Vec<String>,
}

/// A region that may hold solutions.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Undecided {
    /// The lower and upper bound of each coordinate.
    pub enclosure: Vec<[f64; 2]>,
    /// Why it is not decided.
    pub reason: String,
}

impl SearchReport {
    /// Leaves the solutions listed, and the whole box undecided.
    pub(crate) fn withdraw_proofs(&mut self, reason: &str) {
        self.solutions
            .iter_mut()
            .for_each(|solution| solution.withdraw_proof(reason));
        self.beyond_doubles.clear();
        (self.complete, self.partly_undefined) = (false, false);
        let whole_plane = vec![[f64::MIN, f64::MAX]; self.variables.len()];
        self.undecided = vec![Undecided {
            enclosure: self.bounds.clone().unwrap_or(whole_plane),
            reason: reason.to_owned(),
        }];
    }

    /// The text that `basins solve --json` prints.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a report has only string keys") + "\n"
    }
}
