//! What the user measures along orbits.

use super::units::rescaled;
use crate::formula::Template;

#[derive(Clone, Debug, Default)]
pub struct Observables {
    pub all: Vec<Observable>,
    /// The one by whose mean starts are classed.
    pub group_by: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Observable {
    pub name: String,
    pub measure: Measure,
    /// A value or a truth, as a function of the variables and then the time.
    pub formula: Template,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Mean,
    /// How often a condition becomes true: in a unit of time, or in a period.
    Rate,
    Count,
}

impl Observables {
    /// A total is held in this unit, so that however it grows, it neither loosens a flow's tolerance nor escapes.
    pub const UNIT_OF_A_TOTAL: f64 = 1.0 / (1u128 << 120) as f64;

    /// `units` are those of the variables and the time.
    pub(super) fn in_units(&self, units: &[f64]) -> Self {
        let own = |one: &Observable| Observable {
            formula: rescaled(&one.formula, units, &[1.0]),
            ..one.clone()
        };
        Self {
            all: self.all.iter().map(own).collect(),
            ..*self
        }
    }
}
