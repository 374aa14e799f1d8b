//! The orbits from a box, as a validated integration carries them.

use super::krawczyk::Linear;
use super::lohner::Lohner;
use super::matrix::Intervals;
use super::taylor::{SMALLEST_SIZE, Step};
use crate::interval::Interval;

/// The errors of a variable that grows beyond this would swamp those of the others.
const MOST_WITHOUT_SCALING: f64 = 4.0;
/// Interval Newton converges quadratically, and needs no more steps than these for a time of
/// crossing.
pub(super) const CROSSING_STEPS: usize = 12;

/// All orbits from a box, at one time, with their derivatives by the start.
pub(super) struct Bundle {
    /// After a surface, each orbit has a time of its own within this.
    pub time: Interval,
    pub points: Lohner,
    pub derivatives: Lohner,
    /// A power of two for each variable, against which its errors are measured.
    pub sizes: Vec<f64>,
}

impl Bundle {
    pub(super) fn advanced(&self, step: &Step, by: Interval, each_variable: bool) -> Option<Self> {
        let Linear { value, jacobian } = step.at(by);
        let size = |(side, &before): (&Interval, &f64)| {
            let least = if each_variable { SMALLEST_SIZE } else { before };
            f64::from_bits(side.magnitude().max(least).to_bits() >> 52 << 52)
        };
        let sizes: Vec<_> = step
            .reach
            .entries
            .iter()
            .zip(&self.sizes)
            .map(size)
            .collect();
        let scaling = (each_variable || sizes.iter().any(|&size| size > MOST_WITHOUT_SCALING))
            .then_some(&sizes[..]);
        let derivatives =
            self.derivatives
                .mapped(&(&jacobian * &self.derivatives.centre), &jacobian, scaling)?;
        Some(Self {
            time: self.time + by,
            points: self.points.mapped(&value, &jacobian, scaling)?,
            derivatives,
            sizes,
        })
    }

    pub(super) fn points_at(&self, step: &Step, t: Interval) -> Intervals {
        let Linear { value, jacobian } = step.at(t);
        self.points.image_hull(&value, &jacobian)
    }

    pub(super) fn derivatives_at(&self, step: &Step, t: Interval) -> Intervals {
        let jacobian = step.at(t).jacobian;
        self.derivatives
            .image_hull(&(&jacobian * &self.derivatives.centre), &jacobian)
    }
}
