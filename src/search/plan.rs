//! What a config asks of a search.

use crate::problem::{Units, decade};
use crate::proof::{Interval, Intervals, Operator, Preconditioner};

/// As a share of the largest size that a variable has in the box, rounded down to a power of ten.
const DEFAULT_TOLERANCE: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Algorithm {
    Auto,
    Exclusion,
    Centred,
    Operator(Operator),
    /// Constraint propagation, then Hansen–Sengupta.
    Propagation,
    FixedPoint(u8),
    Monotone,
    Yakoubsohn,
    Ceval,
    Aberth,
}

pub const ALGORITHMS: [(&str, Algorithm); 17] = [
    ("auto", Algorithm::Auto),
    ("exclusion", Algorithm::Exclusion),
    ("centred", Algorithm::Centred),
    ("interval-newton", Algorithm::Operator(Operator::Newton)),
    ("krawczyk", Algorithm::Operator(Operator::Krawczyk(Preconditioner::Centre))),
    ("hansen-sengupta", Algorithm::Operator(Operator::HansenSengupta)),
    ("propagation", Algorithm::Propagation),
    ("fixed-point-0", Algorithm::FixedPoint(0)),
    ("fixed-point-1", Algorithm::FixedPoint(1)),
    ("fixed-point-2", Algorithm::FixedPoint(2)),
    ("fixed-point-3", Algorithm::FixedPoint(3)),
    ("fixed-point-4", Algorithm::FixedPoint(4)),
    ("fixed-point-5", Algorithm::FixedPoint(5)),
    ("monotone", Algorithm::Monotone),
    ("yakoubsohn", Algorithm::Yakoubsohn),
    ("ceval", Algorithm::Ceval),
    ("aberth", Algorithm::Aberth),
];

impl Algorithm {
    pub fn name(self) -> &'static str {
        ALGORITHMS.iter().find(|(_, known)| *known == self).map_or("krawczyk", |&(name, _)| name)
    }
}

/// In each variable, a box that is narrower than `width` is not split.
#[derive(Clone, Debug)]
pub struct Tolerances {
    pub width: Vec<f64>,
    /// While another side is wide, one may be split down to this. A generous box needs that, since its
    /// `width` is far above the scale of its solutions.
    pub finest: Vec<f64>,
    /// Undecided boxes this close are one cluster.
    pub cluster: Vec<f64>,
    /// In one variable, a smaller value counts as zero.
    pub value: f64,
}

impl Tolerances {
    /// Whether no side of the box is wider than the tolerance.
    pub fn cover(&self, region: &Intervals) -> bool {
        region.entries.iter().zip(&self.width).all(|(side, &width)| side.width() <= width)
    }
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub algorithm: Algorithm,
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
}

impl Plan {
    /// The box to search. It also holds the bounds as JSON prints them.
    pub fn domain(&self) -> Intervals {
        self.bounds.map(|side| Interval::as_printed(side.lo).hull(Interval::as_printed(side.hi)))
    }

    /// The tolerances in these units, for a search of `domain`, which is in the user's.
    pub(super) fn tolerances(&self, domain: &Intervals, units: &Units) -> Tolerances {
        let in_units = |given: Option<f64>| {
            let default = |side: &Interval| decade(DEFAULT_TOLERANCE * side.magnitude());
            domain
                .entries
                .iter()
                .zip(&units.variables)
                .map(|(side, unit)| given.unwrap_or(default(side)) / unit)
                .collect()
        };
        Tolerances {
            width: in_units(self.tolerance),
            finest: in_units(self.tolerance.or(Some(DEFAULT_TOLERANCE))),
            cluster: in_units(self.cluster_tolerance.or(self.tolerance)),
            value: self.value_tolerance / units.equations[0],
        }
    }
}
