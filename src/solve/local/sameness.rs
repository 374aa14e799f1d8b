//! Whether a point or a solution is one that is already known. All is in the region's units.

use super::region::Region;
use crate::interval::Interval;
use crate::solve::solution::{Proof, Solution};

/// A point within this share of an isolating box's width from its middle is well inside it.
const WELL_INSIDE: f64 = 0.25;

/// Whether a candidate at this point can only be the known solution.
pub fn explains(known: &Solution, point: &[f64], region: &Region) -> bool {
    let is_well_inside = |(k, &[lo, hi]): (usize, &[f64; 2])| {
        let side = Interval::new(lo, hi);
        region.angles.difference(k, point[k], side.midpoint()).abs() < WELL_INSIDE * side.width()
    };
    region.distance(&known.point, point) <= known.blur
        || known
            .isolating_box
            .as_ref()
            .is_some_and(|alone| alone.iter().enumerate().all(is_well_inside))
}

pub fn are_same(a: &Solution, b: &Solution, region: &Region) -> bool {
    if a.continuum && b.continuum {
        true
    } else if a.proof == Proof::Unique && b.proof == Proof::Unique {
        a.may_meet(b, &region.angles.torus())
    } else {
        region.distance(&a.point, &b.point) <= a.blur.max(b.blur)
    }
}
