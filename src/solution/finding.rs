//! A point that has been scrutinised, with what is known of it.

use super::{Orbit, Proof, Region, Solution};
use crate::problem::Units;
use crate::proof::{Interval, Intervals};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sort {
    Isolated,
    Continuum,
    /// A critical point of an objective that is no minimiser.
    Saddle,
}

#[derive(Clone, Debug)]
pub(super) struct Finding {
    pub point: Vec<f64>,
    pub sort: Sort,
    pub proof: Proof,
    pub enclosure: Option<Intervals>,
    /// These two are filled in by `Scrutineer::complete`.
    pub isolating: Option<Intervals>,
    pub orbit: Option<Orbit>,
    pub reason: Option<&'static str>,
    /// Points this close cannot be told from it.
    pub blur: f64,
}

impl Finding {
    /// Whether a lead at this point can only be this solution.
    pub(super) fn explains(&self, point: &[f64], region: &Region) -> bool {
        let well_inside = |(k, side): (usize, &Interval)| {
            region.angles.difference(k, point[k], side.midpoint()).abs() < 0.25 * side.width()
        };
        region.distance(&self.point, point) <= self.blur
            || self.isolating.as_ref().is_some_and(|alone| alone.entries.iter().enumerate().all(well_inside))
    }

    pub(super) fn is_unique_solution(&self) -> bool {
        self.proof == Proof::Unique && self.sort == Sort::Isolated
    }

    pub(super) fn is_same(&self, other: &Self, region: &Region) -> bool {
        match (&self.enclosure, &other.enclosure) {
            _ if self.sort == Sort::Continuum && other.sort == Sort::Continuum => true,
            (Some(a), Some(b)) if self.proof == Proof::Unique && other.proof == Proof::Unique => {
                region.angles.torus().may_meet(a, b)
            }
            _ => region.distance(&self.point, &other.point) <= self.blur.max(other.blur),
        }
    }

    /// The solution in the user's units.
    pub(super) fn describe(&self, units: &Units) -> Solution {
        let enclosure = self.enclosure.as_ref().map(|sides| units.restore_box(&sides.entries));
        let isolating = self.isolating.as_ref().map(|sides| units.restore_box(&sides.entries));
        Solution {
            reason: self.reason.map(str::to_owned),
            continuum: self.sort == Sort::Continuum,
            orbit: self.orbit.clone().map(|orbit| orbit.restored(units)),
            blur: self.blur,
            ..Solution::new(
                units.restore_point(&self.point),
                self.proof,
                enclosure.as_ref(),
                isolating.as_ref(),
            )
        }
    }
}
