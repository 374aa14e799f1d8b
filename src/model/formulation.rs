//! A problem in the user's own formulas, which are kept to be shown.

/// A longer formula is cut here, since nobody would read it on a page.
pub const LONGEST_SHOWN: usize = 600;

#[derive(Clone, Debug, Default)]
pub struct Formulation {
    pub equations: Vec<Line>,
    /// The section and the level of an integral.
    pub constraints: Vec<Line>,
    pub parts: Vec<Line>,
    pub parameters: Vec<Line>,
    pub exits: Vec<Line>,
    /// The names that the formulas may use, besides those of the parts.
    pub names: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Line {
    pub head: Head,
    pub formula: String,
}

/// What stands before a formula.
#[derive(Clone, Debug)]
pub enum Head {
    /// The left side of an equation.
    Formula(String),
    /// A variable, whose rate of change or next value follows.
    Rate(String),
    Next(String),
    /// A name, and its arguments if it is a function.
    Definition(String, Vec<String>),
    /// The time, which the section takes at the multiples of the formula.
    Multiples,
    /// An exit's name, before its condition.
    Exit(String),
    Nothing,
}

impl Line {
    pub fn new(head: Head, formula: &str) -> Self {
        Self {
            head,
            formula: shortened(formula),
        }
    }

    pub fn equating(left: &str, right: &str) -> Self {
        Self::new(Head::Formula(shortened(left)), right)
    }
}

/// It keeps one character too many, to show that it was cut.
fn shortened(formula: &str) -> String {
    formula.trim().chars().take(LONGEST_SHOWN + 1).collect()
}
