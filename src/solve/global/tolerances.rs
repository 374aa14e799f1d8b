//! How finely a search subdivides.

use crate::interval::Interval;
use crate::model::SearchPlan;
use crate::proof::Intervals;
use crate::system::{Units, decade};

/// As a share of the largest size that a variable has in the box, rounded down to a power of ten.
const DEFAULT_WIDTH: f64 = 1e-12;

/// In each variable, a box that is narrower than `width` is not split.
#[derive(Clone, Debug)]
pub struct Tolerances {
    pub width: Vec<f64>,
    /// While another side is wide, one may be split down to this. A generous box needs that, since
    /// its `width` is far above the scale of its solutions.
    pub finest: Vec<f64>,
    /// Undecided boxes this close are one cluster.
    pub cluster: Vec<f64>,
    /// In one variable, a smaller value counts as zero.
    pub value: f64,
}

impl Tolerances {
    /// The plan's tolerances in these units, for a search of `domain`, which is in the user's.
    pub fn new(plan: &SearchPlan, domain: &Intervals, units: &Units) -> Self {
        let in_units = |given: Option<f64>| {
            let default = |side: &Interval| decade(DEFAULT_WIDTH * side.magnitude());
            domain
                .entries
                .iter()
                .zip(&units.variables)
                .map(|(side, unit)| given.unwrap_or(default(side)) / unit)
                .collect()
        };
        Self {
            width: in_units(plan.tolerance),
            finest: in_units(plan.tolerance.or(Some(DEFAULT_WIDTH))),
            cluster: in_units(plan.cluster_tolerance.or(plan.tolerance)),
            value: plan.value_tolerance / units.equations[0],
        }
    }
    /// Whether no side of the box is wider than the tolerance.
    pub fn cover(&self, region: &Intervals) -> bool {
        region
            .entries
            .iter()
            .zip(&self.width)
            .all(|(side, &width)| side.width() <= width)
    }
}
