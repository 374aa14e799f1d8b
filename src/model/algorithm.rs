//! The algorithms of a search, by name.

use crate::proof::{Operator, Preconditioner};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SearchAlgorithm {
    Auto,
    Exclusion,
    Centred,
    Operator(Operator),
    /// Constraint propagation, then Hansen–Sengupta.
    Propagation,
    /// The same, with all the points of a periodic orbit as unknowns.
    Orbits,
    FixedPoint(u8),
    Monotone,
    Yakoubsohn,
    Ceval,
    Aberth,
}

pub const SEARCH_ALGORITHMS: [(&str, SearchAlgorithm); 18] = [
    ("auto", SearchAlgorithm::Auto),
    ("exclusion", SearchAlgorithm::Exclusion),
    ("centred", SearchAlgorithm::Centred),
    (
        "interval-newton",
        SearchAlgorithm::Operator(Operator::Newton),
    ),
    (
        "krawczyk",
        SearchAlgorithm::Operator(Operator::Krawczyk(Preconditioner::Centre)),
    ),
    (
        "hansen-sengupta",
        SearchAlgorithm::Operator(Operator::HansenSengupta),
    ),
    ("propagation", SearchAlgorithm::Propagation),
    ("orbits", SearchAlgorithm::Orbits),
    ("fixed-point-0", SearchAlgorithm::FixedPoint(0)),
    ("fixed-point-1", SearchAlgorithm::FixedPoint(1)),
    ("fixed-point-2", SearchAlgorithm::FixedPoint(2)),
    ("fixed-point-3", SearchAlgorithm::FixedPoint(3)),
    ("fixed-point-4", SearchAlgorithm::FixedPoint(4)),
    ("fixed-point-5", SearchAlgorithm::FixedPoint(5)),
    ("monotone", SearchAlgorithm::Monotone),
    ("yakoubsohn", SearchAlgorithm::Yakoubsohn),
    ("ceval", SearchAlgorithm::Ceval),
    ("aberth", SearchAlgorithm::Aberth),
];

impl SearchAlgorithm {
    pub fn name(self) -> &'static str {
        SEARCH_ALGORITHMS
            .iter()
            .find(|(_, known)| *known == self)
            .map_or("krawczyk", |&(name, _)| name)
    }
}
