//! A problem in the user's own formulas, which are kept to be shown, and to check what is made of
//! them.

use crate::formula::Transcript;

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
    /// For each event its condition, and then its resets.
    pub events: Vec<Line>,
    pub observables: Vec<Line>,
    /// The names that the formulas may use, besides those of the parts.
    pub names: Vec<String>,
    pub transcript: Transcript,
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

impl Formulation {
    /// The equations, then the named parts and the parameters.
    pub fn in_plain_text(&self) -> Vec<String> {
        let lines = [&self.equations, &self.parts, &self.parameters];
        lines.into_iter().flatten().map(in_plain_text).collect()
    }
}

fn in_plain_text(Line { head, formula }: &Line) -> String {
    let shown = |text: &str| {
        let mark = if text.chars().count() > LONGEST_SHOWN {
            " …"
        } else {
            ""
        };
        text.split_whitespace().collect::<Vec<_>>().join(" ") + mark
    };
    let left = match head {
        Head::Formula(left) => shown(left),
        Head::Rate(variable) => format!("d{variable}/dt"),
        Head::Next(variable) => format!("{variable}'"),
        Head::Definition(name, arguments) if arguments.is_empty() => name.clone(),
        Head::Definition(name, arguments) => format!("{name}({})", arguments.join(", ")),
        Head::Multiples | Head::Exit(_) | Head::Nothing => return shown(formula),
    };
    format!("{left} = {}", shown(formula))
}
