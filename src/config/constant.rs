//! Constant formulas on the command line.

use crate::formula::{Graph, Scope, parse};
use crate::interval::Interval;

/// The value of a constant formula on the command line.
pub fn constant(text: &str) -> Result<f64, String> {
    Ok(evaluated(text)?.0)
}

/// An interval that holds it.
pub fn enclosed_constant(text: &str) -> Result<Interval, String> {
    Ok(evaluated(text)?.1)
}

fn evaluated(text: &str) -> Result<(f64, Interval), String> {
    let graph = Graph::default();
    let value = parse(text, &Scope::new(&graph, false))
        .map_err(|error| error.message)?
        .re;
    let evaluated = value.approximate().zip(value.tight_enclosure());
    evaluated
        .filter(|(nearest, enclosure)| nearest.is_finite() && enclosure.is_finite())
        .ok_or_else(|| "it is infinite or undefined".to_owned())
}
