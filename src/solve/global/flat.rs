//! Tells where rounding cannot separate the zeros: on a curve of solutions, or around a multiple
//! one. Smaller boxes would decide nothing there. This is no proof, and only ever leaves a box
//! undecided.

use nalgebra::{DMatrix, DVector};

use crate::interval::Interval;
use crate::proof::{Function, Intervals};
use crate::system::MAX_SWEEPS;

/// So many starts are scattered over the box, and must lead to so many distinct zeros.
const STARTS: usize = 6;
const ZEROS: usize = 3;
/// Zeros are distinct if they are this far apart, and belong to the box if this near its centre, in
/// half widths.
const APART: f64 = 0.1;
const NEAR: f64 = 3.0;
/// Even towards a double zero, a step is at most this share of the one before.
const SLOWEST: f64 = 0.8;
const MOST_STEPS: usize = 60;
const SINGULAR: f64 = 1e-9;

/// Whether three distinct points in or beside the box are zeros, as far as rounding can tell.
pub fn is_flat(function: &dyn Function, region: &Intervals) -> bool {
    let (mut random, mut zeros) = (fastrand::Rng::with_seed(0), Vec::<DVector<f64>>::new());
    for count in 0..STARTS {
        let start = DVector::from_fn(region.rows(), |_, _| {
            if count == 0 {
                0.0
            } else {
                2.0 * random.f64() - 1.0
            }
        });
        match nearest_zero(function, region, start) {
            None if count == 0 => return false,
            zero => zeros.extend(
                zero.filter(|zero| zeros.iter().all(|other| (zero - other).amax() > APART)),
            ),
        }
    }
    zeros.len() >= ZEROS
}

/// Gauss–Newton steps that never slide along a curve. Places are in the box's half widths from its
/// centre.
fn nearest_zero(
    function: &dyn Function,
    region: &Intervals,
    mut place: DVector<f64>,
) -> Option<DVector<f64>> {
    let (n, mut last) = (region.rows(), f64::INFINITY);
    let radius = |k: usize| 0.5 * region.entries[k].width();
    for _ in 0..MOST_STEPS {
        let around = |k: usize| {
            let x = region.entries[k].midpoint() + place[k] * radius(k);
            Interval::symmetric(4.0 * f64::EPSILON * x.abs().max(radius(k))) + x
        };
        let at = function.over(&(0..n).map(around).collect())?;
        let unmet: Vec<_> = (0..n)
            .filter(|&i| !at.value.entries[i].contains(0.0))
            .collect();
        if unmet.is_empty() {
            return Some(place);
        }
        let entry = |i: usize, j: usize| at.jacobian[(unmet[i], j)].midpoint() * radius(j);
        let lengths: Vec<_> = (0..unmet.len())
            .map(|i| (0..n).map(|j| entry(i, j).abs()).sum::<f64>())
            .collect();
        let rows = Some(DMatrix::from_fn(unmet.len(), n, |i, j| {
            entry(i, j) / lengths[i]
        }))
        .filter(|rows| rows.iter().all(|entry| entry.is_finite()))?;
        let svd = rows.try_svd(true, true, f64::EPSILON, MAX_SWEEPS)?;
        let cutoff = if unmet.len() == n && n > 1 {
            svd.singular_values.min()
        } else {
            0.0
        };
        let values = DVector::from_fn(unmet.len(), |i, _| {
            at.value.entries[unmet[i]].midpoint() / lengths[i]
        });
        let step = svd.solve(&values, cutoff.max(SINGULAR)).ok()?;
        place -= &step;
        if !(step.amax() < SLOWEST * last && place.amax() < NEAR) {
            return None;
        }
        last = step.amax();
    }
    None
}
