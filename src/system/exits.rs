//! The named conditions under which `dynamics` stops following an orbit.

use super::units::rescaled;
use crate::formula::{Mask, Template, Vector};

#[derive(Clone, Debug, Default)]
pub struct Exits {
    pub names: Vec<String>,
    /// The truth of each as 1 or 0, as a function of all the variables.
    pub conditions: Option<Template>,
}

impl Exits {
    /// Where each of them holds.
    pub fn at<'g>(&self, state: Vector<'g>) -> Vec<Mask<'g>> {
        let truths = self
            .conditions
            .iter()
            .flat_map(|formula| formula.apply(state).iter());
        truths.map(|truth| truth.equals(1.0)).collect()
    }

    pub(super) fn in_units(&self, units: &[f64]) -> Self {
        let ones = vec![1.0; self.names.len()];
        Self {
            names: self.names.clone(),
            conditions: self
                .conditions
                .as_ref()
                .map(|formula| rescaled(formula, units, &ones)),
        }
    }
}
