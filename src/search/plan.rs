//! What a config asks of a search.

use crate::proof::{Intervals, Operator, Preconditioner};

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

#[derive(Clone, Copy, Debug)]
pub struct Tolerances {
    /// A narrower box is not split.
    pub width: f64,
    /// Undecided boxes this close are one cluster.
    pub cluster: f64,
    /// In one variable, a smaller value counts as zero.
    pub value: f64,
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub algorithm: Algorithm,
    pub preconditioner: Preconditioner,
    pub domain: Intervals,
    /// Whether the config gave the domain as `search.box`, or as a window.
    pub has_box: bool,
    pub has_window: bool,
    pub tolerances: Tolerances,
    pub max_boxes: Option<u64>,
    pub max_seconds: f64,
}
