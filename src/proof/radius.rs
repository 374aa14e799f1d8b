//! A ball around a solution from every point of which an iteration x ← N(x) converges to it.
//!
//! Where ‖N′‖ < 1 on a ball around the fixed point, N contracts that ball. The ball then grows:
//! boxes are taken in order of their distance, and each is iterated into what is already proved.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::iteration::Iteration;
use super::matrix::Intervals;
use crate::interval::Interval;
use crate::supervision::must_stop;

/// The most iterations of one box.
const MAX_ITERATIONS: usize = 12;
/// A box is not split below this share of the limit.
const FINEST: f64 = 1e-3;

/// The radius, at most `limit`, of such an open ball. `solution` must enclose a fixed point of N.
pub fn prove_radius(
    iteration: &dyn Iteration,
    solution: &Intervals,
    limit: f64,
    max_boxes: usize,
) -> Option<f64> {
    let around = |radius: f64| solution.map(|side| side + Interval::symmetric(radius));
    let contracts = |&radius: &f64| {
        iteration
            .slopes(&around(radius))
            .is_some_and(|slopes| slopes.is_contraction())
    };
    let mut proved = (0..60)
        .map(|halvings| limit * 0.5f64.powi(halvings))
        .find(contracts)?;
    let distances = |region: &Intervals| {
        (region.clone() - solution)
            .entries
            .iter()
            .fold(Interval::ZERO, |sum, side| sum + side.square())
            .sqrt()
    };

    let mut pending = BTreeMap::from([((Reverse(0), 0), around(limit))]);
    for serial in (1..max_boxes).take_while(|_| !must_stop()) {
        // Every point nearer than the nearest box that is left has been proved.
        let Some(((Reverse(nearest), _), region)) = pending.pop_last() else {
            return Some(limit);
        };
        proved = proved.max(f64::from_bits(nearest));
        if proved >= limit {
            return Some(limit);
        }
        let images = std::iter::successors(Some(region.clone()), |image| {
            iteration.image(image).filter(|next| next.width() < limit)
        });
        if images
            .take(MAX_ITERATIONS)
            .any(|image| distances(&image).hi < proved)
        {
            continue;
        } else if region.width() < FINEST * limit {
            break;
        }
        for (k, half) in region.halves(region.widest()).into_iter().enumerate() {
            pending.insert(
                (Reverse(distances(&half).lo.abs().to_bits()), 2 * serial + k),
                half,
            );
        }
    }
    Some(proved)
}
