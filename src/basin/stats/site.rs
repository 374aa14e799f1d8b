//! A solution as a grid sees it.

use crate::model::Projection;

/// A drawn, isolated solution as the grid sees it. With angles, each of its copies is one.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub(super) label: i32,
    pub(super) at: Projection,
}

impl Site {
    pub(super) fn distance_squared(self, a: f64, b: f64) -> f64 {
        (a - self.at.a).powi(2) + (b - self.at.b).powi(2) + self.at.offset_squared
    }
}
