//! The ways in which a box is dealt with.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    Range,
    Domain,
    Pole,
    Propagation,
    CentredForm,
    Operator,
    Monotone,
    NoMinimum,
    Rotation,
    Escape,
    NotAttracting,
    TaylorTest,
    EightPoints,
    Split,
    Contracted,
    Brouwer,
    Unique,
    Banach,
    Picard,
    Inflation,
    Refinement,
    Accepted,
    Flat,
    Unexamined,
}

impl Rule {
    /// Its name in a report, and its colour in a figure as `0xrrggbb`.
    pub fn style(self) -> (&'static str, u32) {
        match self {
            Self::Range => ("excluded by range", 0xdfe7f2),
            Self::Domain => ("outside the domain", 0xbfbfbf),
            Self::Pole => ("excluded beside a pole", 0x8f8f8f),
            Self::Propagation => ("excluded by propagation", 0xcfe8c4),
            Self::CentredForm => ("excluded by centred form", 0x9cc4ea),
            Self::Operator => ("excluded by operator", 0xb9a3e3),
            Self::Monotone => ("excluded by monotonicity", 0x9fdccb),
            Self::NoMinimum => ("no minimum", 0xf0e2bc),
            Self::Rotation => ("sought from another point", 0xf0e2bc),
            Self::Escape => ("escapes", 0xf0e2bc),
            Self::NotAttracting => ("not attracting", 0xe9b4d0),
            Self::TaylorTest => ("excluded by T₁", 0xdfe7f2),
            Self::EightPoints => ("excluded by eight points", 0xb9a3e3),
            Self::Split => ("split", 0x6b7f99),
            Self::Contracted => ("contracted", 0xf7d774),
            Self::Brouwer => ("Brouwer holds", 0x8a5220),
            Self::Unique => ("proved unique", 0x1f9e3a),
            Self::Banach => ("Banach holds", 0x12b5c9),
            Self::Picard => ("Picard iteration", 0x2b5fe8),
            Self::Inflation => ("inflation", 0xee55b5),
            Self::Refinement => ("interval iteration", 0x1f9e3a),
            Self::Accepted => ("too small to split", 0xf58a12),
            Self::Flat => ("set aside as flat", 0xc46a00),
            Self::Unexamined => ("unexamined", 0xe0282e),
        }
    }
}
