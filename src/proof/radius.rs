//! A ball around a solution from every point of which an iteration x ← N(x) converges to it.
//!
//! Where ‖N′‖ < 1 on a ball around the fixed point, N contracts that ball. The ball then grows: boxes
//! are taken in order of their distance, and each is iterated into what is already proved.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Function, Interval, Intervals};

/// The most boxes to iterate, and the most iterations of one.
const MAX_BOXES: usize = 30_000;
const MAX_ITERATIONS: usize = 12;
/// A box is not split below this share of the limit.
const FINEST: f64 = 1e-3;

/// The radius, at most `limit`, of such an open ball. `solution` must enclose a fixed point of N.
pub fn prove_radius(iteration: &dyn Function, solution: &Intervals, limit: f64) -> Option<f64> {
    let around = |radius: f64| solution.map(|side| side + Interval::symmetric(radius));
    let contracts =
        |&radius: &f64| iteration.over(&around(radius)).is_some_and(|image| is_contraction(&image.jacobian));
    let mut proved = (0..60).map(|halvings| limit * 0.5f64.powi(halvings)).find(contracts)?;
    let distances = |region: &Intervals| {
        (region.clone() - solution)
            .entries
            .iter()
            .fold(Interval::ZERO, |sum, side| sum + side.square())
            .sqrt()
    };

    let mut pending = BTreeMap::from([((Reverse(0), 0), around(limit))]);
    for serial in 1..MAX_BOXES {
        // Every point nearer than the nearest box that is left has been proved.
        let Some(((Reverse(nearest), _), region)) = pending.pop_last() else { return Some(limit) };
        proved = proved.max(f64::from_bits(nearest));
        if proved >= limit {
            return Some(limit);
        }
        let images = std::iter::successors(Some(region.clone()), |image| {
            advance(iteration, image).filter(|next| next.width() < limit)
        });
        if images.take(MAX_ITERATIONS).any(|image| distances(&image).hi < proved) {
            continue;
        } else if region.width() < FINEST * limit {
            break;
        }
        for (k, half) in halves(&region).into_iter().enumerate() {
            pending.insert((Reverse(distances(&half).lo.abs().to_bits()), 2 * serial + k), half);
        }
    }
    Some(proved)
}

/// Whether every matrix A within has ‖A‖₂ < 1; its square is at most any norm of AᵀA.
fn is_contraction(jacobian: &Intervals) -> bool {
    (&jacobian.transpose() * jacobian).row_norm() < 1.0
}

/// The image of a box, by the mean-value form.
fn advance(iteration: &dyn Function, region: &Intervals) -> Option<Intervals> {
    let (whole, centre) = (iteration.over(region)?, region.centre());
    let image = &whole.jacobian * &(region.clone() - &centre) + &iteration.over(&centre)?.value;
    Some(image.zip(&whole.value, Interval::intersection))
}

fn halves(region: &Intervals) -> [Intervals; 2] {
    let widest = region.entries.iter().position(|side| side.hi - side.lo == region.width()).unwrap_or(0);
    let side = region.entries[widest];
    [Interval::new(side.lo, side.midpoint()), Interval::new(side.midpoint(), side.hi)].map(|half| {
        let mut part = region.clone();
        part.entries[widest] = half;
        part
    })
}
