//! A point that has been scrutinised, with what is known of it.

use super::{Orbit, Proof, Solution, distance};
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
    pub(super) fn explains(&self, point: &[f64]) -> bool {
        let well_inside =
            |(side, x): (&Interval, &f64)| (x - side.midpoint()).abs() < 0.25 * (side.hi - side.lo);
        distance(&self.point, point) <= self.blur
            || self.isolating.as_ref().is_some_and(|alone| alone.entries.iter().zip(point).all(well_inside))
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        match (&self.enclosure, &other.enclosure) {
            _ if self.sort == Sort::Continuum && other.sort == Sort::Continuum => true,
            (Some(a), Some(b)) if self.proof == Proof::Unique && other.proof == Proof::Unique => {
                a.all(b, Interval::overlaps)
            }
            _ => distance(&self.point, &other.point) <= self.blur.max(other.blur),
        }
    }

    pub(super) fn describe(&self) -> Solution {
        Solution {
            reason: self.reason.map(str::to_owned),
            continuum: self.sort == Sort::Continuum,
            orbit: self.orbit.clone(),
            ..Solution::new(self.point.clone(), self.proof, self.enclosure.as_ref(), self.isolating.as_ref())
        }
    }
}
