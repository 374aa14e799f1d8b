//! What a config asks of a search.

use super::algorithm::SearchAlgorithm;
use super::value::Value;
use crate::interval::Interval;
use crate::polynomial::Polynomial;
use crate::proof::{Intervals, Preconditioner};
use crate::system::{Angle, Angles};

#[derive(Clone, Debug)]
pub struct SearchPlan {
    pub algorithm: SearchAlgorithm,
    pub preconditioner: Preconditioner,
    /// The narrowest box of doubles that holds the one which was typed.
    pub bounds: Intervals,
    /// Whether the config gave the box as `search.box`, or as a window.
    pub has_box: bool,
    pub has_window: bool,
    /// Without them, the tolerances follow the box's size.
    pub tolerance: Option<f64>,
    pub cluster_tolerance: Option<f64>,
    pub value_tolerance: f64,
    pub max_boxes: Option<u64>,
    pub max_seconds: f64,
    /// The residual, if it came from a `.pol` file and so need not be expanded.
    pub polynomial: Option<Polynomial>,
    /// The keys that a program or a flag has replaced since the statement, with their values.
    pub replaced: Value,
}

impl SearchPlan {
    /// The box to search. It also holds the bounds as JSON prints them.
    pub fn domain(&self) -> Intervals {
        self.bounds
            .map(|side| Interval::as_printed(side.lo).hull(Interval::as_printed(side.hi)))
    }

    /// Whether all of an enclosure lies in the box, both as that was typed and as it is printed.
    pub fn holds(&self, enclosure: &Intervals, angles: &Angles) -> bool {
        let copy = angles.torus().nearest_copy(enclosure, &self.bounds);
        let whole_turns = self.whole_turns(angles);
        (0..copy.rows()).all(|k| {
            whole_turns.contains(&k) || copy.entries[k].is_strictly_inside(self.bounds.entries[k])
        })
    }

    /// The angles whose whole circle the box covers.
    pub fn whole_turns(&self, angles: &Angles) -> Vec<usize> {
        let domain = (!angles.is_empty()).then(|| self.domain());
        let is_covered = |k: usize, angle: &Angle| {
            domain
                .as_ref()
                .is_some_and(|domain| angle.is_covered_by(domain.entries[k]))
        };
        angles
            .iter()
            .filter(|&(k, angle)| is_covered(k, angle))
            .map(|(k, _)| k)
            .collect()
    }
}
