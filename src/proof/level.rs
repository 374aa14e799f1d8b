//! A Poincaré map on a level of a first integral H, with one variable w solved for.
//!
//! The image of a point lies on the same level. If H is monotone in w between the image's w and the
//! one that is solved for there, the two are equal. So a fixed point in the other variables is a
//! fixed point in all.

use super::krawczyk::Linear;
use super::matrix::Intervals;
use crate::formula::{Regularity, Template, enclose};
use crate::interval::Interval;

/// As many as the integrator takes, so that both find the same branch.
const NEWTON_STEPS: usize = 24;
/// The trial interval has this share of its centre as room for rounding.
const ROUNDING: f64 = 1e-14;

pub struct Level {
    /// H minus its level, then its gradient. The caller has proved that the flow conserves H.
    pub excess: Template,
    /// The branch of w is the one that H reaches monotonically from here.
    pub near: f64,
    /// The section's variable, which follows w.
    pub plane: Interval,
}

impl Level {
    fn at(&self, others: &[Interval], w: Interval) -> Option<Vec<Interval>> {
        let found = enclose(
            &self.excess,
            &[others, &[w, self.plane, Interval::ZERO]].concat(),
        )?;
        (found.regularity == Regularity::Smooth).then_some(found.values)
    }

    fn is_on_branch(&self, others: &[Interval], w: Interval) -> bool {
        self.at(others, w.hull(self.near.into()))
            .is_some_and(|values| !values[1 + others.len()].contains(0.0))
    }

    /// The box with w after it, by interval Newton.
    pub(super) fn lift(&self, region: &Intervals) -> Option<Intervals> {
        let (others, slope) = (&region.entries[..], 1 + region.rows());
        let centre = region.centre().entries;
        let newton = |w: f64, _| {
            self.at(&centre, w.into())
                .map(|values| w - values[0].midpoint() / values[slope].midpoint())
        };
        let middle = Interval::from((0..NEWTON_STEPS).try_fold(self.near, newton)?);
        let excess = self.at(others, middle)?[0];
        let first = middle - excess / self.at(others, middle)?[slope];
        let range = middle
            + Interval::symmetric(
                2.0 * (first - middle).magnitude() + ROUNDING * middle.magnitude() + 1e-300,
            );
        let w = middle - excess / self.at(others, range)?[slope];
        (w.is_strictly_inside(range) && self.is_on_branch(others, range))
            .then(|| others.iter().copied().chain([w]).collect())
    }

    /// The derivatives of w by the other variables, over a lifted box.
    pub(super) fn slopes(&self, lifted: &Intervals) -> Option<Vec<Interval>> {
        let n = lifted.rows() - 1;
        let values = self.at(&lifted.entries[..n], lifted.entries[n])?;
        Some(
            values[1..=n]
                .iter()
                .map(|&slope| -slope / values[1 + n])
                .collect(),
        )
    }

    /// The image of a lifted box and its Jacobian along the level, without w.
    pub(super) fn reduce(&self, image: &Linear) -> Option<Linear> {
        let n = image.jacobian.columns;
        let jacobian = Intervals::from_fn(n, n, |i, j| image.jacobian[(i, j)]);
        let others = &image.value.entries[..n];
        self.is_on_branch(others, image.value.entries[n])
            .then(|| Linear {
                value: others.iter().copied().collect(),
                jacobian,
            })
    }
}
