//! The units in which a problem's numbers are near 1.
//!
//! Finding, proving and integrating all compare sizes: of one variable with another, or of an error
//! with a value. They work on the problem in these units, so that their thresholds do not depend on
//! the user's. Each unit is a power of two, so the change is exact, and a proof carries over as it
//! stands.

use crate::formula::Template;
use crate::interval::Interval;

#[derive(Clone, Debug)]
pub struct Units {
    /// The size of each variable. Those that a flow's point leaves out come last.
    pub sizes: Vec<f64>,
    pub variables: Vec<f64>,
    /// Of each formula: the equations of a system, or an objective.
    pub equations: Vec<f64>,
    pub time: f64,
}

/// The power of ten at or below `size`.
pub fn decade(size: f64) -> f64 {
    // A size such as 1e-3 may have been rounded down.
    let exponent = (size.clamp(f64::MIN_POSITIVE, 1e300) * (1.0 + 1e-9))
        .log10()
        .floor();
    format!("1e{exponent}").parse().unwrap_or(1.0)
}

impl Units {
    /// The user's own units, for a problem of variables with these sizes.
    pub fn unchanged(sizes: Vec<f64>) -> Self {
        Self {
            variables: vec![1.0; sizes.len()],
            equations: vec![1.0; sizes.len()],
            time: 1.0,
            sizes,
        }
    }

    pub fn are_unchanged(&self) -> bool {
        self.variables
            .iter()
            .chain(&self.equations)
            .chain([&self.time])
            .all(|&unit| unit == 1.0)
    }

    pub fn scale_point(&self, point: &[f64]) -> Vec<f64> {
        point
            .iter()
            .zip(&self.variables)
            .map(|(x, unit)| x / unit)
            .collect()
    }

    pub fn restore_point(&self, point: &[f64]) -> Vec<f64> {
        point
            .iter()
            .zip(&self.variables)
            .map(|(x, unit)| x * unit)
            .collect()
    }

    /// A box that holds the given one.
    pub fn scale_box<B: FromIterator<Interval>>(&self, sides: &[Interval]) -> B {
        sides
            .iter()
            .zip(&self.variables)
            .map(|(side, unit)| times(*side, 1.0 / unit))
            .collect()
    }

    /// A box that holds the given one.
    pub fn restore_box<B: FromIterator<Interval>>(&self, sides: &[Interval]) -> B {
        sides
            .iter()
            .zip(&self.variables)
            .map(|(side, &unit)| times(*side, unit))
            .collect()
    }
}

/// A product with a power of two is exact, unless it leaves the normal doubles.
fn times(side: Interval, unit: f64) -> Interval {
    let is_exact = |end: f64| end == 0.0 || (end * unit).is_normal();
    if unit == 1.0 || is_exact(side.lo) && is_exact(side.hi) {
        Interval::new(side.lo * unit, side.hi * unit)
    } else {
        side * unit
    }
}

/// The formula that takes its inputs and gives its outputs in these units.
pub(super) fn rescaled(formula: &Template, inputs: &[f64], outputs: &[f64]) -> Template {
    if inputs.iter().chain(outputs).all(|&unit| unit == 1.0) {
        return formula.clone();
    }
    Template::build(inputs.len().max(1), |u| {
        let x = u
            .iter()
            .enumerate()
            .map(|(k, u)| u * inputs.get(k).copied().unwrap_or(1.0))
            .collect();
        formula
            .apply(x)
            .iter()
            .zip(outputs)
            .map(|(value, unit)| value * (1.0 / unit))
            .collect()
    })
}
