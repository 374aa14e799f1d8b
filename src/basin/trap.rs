//! The attracting cycles and extraneous fixed points in which a method's runs get stuck.

use serde::{Deserialize, Serialize};

use crate::solve::Region;
use crate::text::place;

pub const MOST_TRAPS: usize = 8;

/// A cycle of a method, or a fixed point that is no solution, which attracts the starts around it.
/// It is found in floating point, and not proved.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trap {
    /// Its points, in the order in which the method visits them.
    pub points: Vec<Vec<f64>>,
    /// The share of all starts that end in it; `None` if it turned up only after they were counted.
    pub share: Option<f64>,
    /// Its colour as `#rrggbb`, if traps are drawn.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub color: Option<String>,
}

impl Trap {
    #[inline]
    pub(crate) fn is_near(&self, point: &[f64], reach: f64, region: &Region) -> bool {
        let is_near = |own: &[f64], k: usize| {
            region.angles.difference(k, own[k], point[k]).abs() <= reach * region.units.variables[k]
        };
        self.points
            .iter()
            .any(|own| (0..point.len()).all(|k| is_near(own, k)))
    }

    pub(crate) fn caption(&self) -> String {
        match &self.points[..] {
            [] => String::new(),
            [only] => format!("the extraneous fixed point {}", place(only)),
            [first, second] => format!("the cycle {} ↔ {}", place(first), place(second)),
            [first, ..] => format!(
                "a cycle of period {} through {}",
                self.points.len(),
                place(first)
            ),
        }
    }
}
