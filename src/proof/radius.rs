//! A ball around a solution from every point of which an iteration x ← N(x) converges to it.
//!
//! Boxes are taken in order of their distance, and each is proved or split. All that is nearer than the nearest box
//! left over is then proved.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::iteration::Iteration;
use super::matrix::Intervals;
use crate::interval::Interval;
use crate::supervision::must_stop;

/// The most iterations of one box in intervals.
const MAX_ITERATIONS: usize = 12;
/// A box is not split below this share of the limit.
const FINEST: f64 = 1e-3;

fn distances(region: &Intervals, solution: &Intervals) -> Interval {
    let offsets = (region.clone() - solution).entries;
    offsets
        .iter()
        .fold(Interval::ZERO, |sum, side| sum + side.square())
        .sqrt()
}

/// Grows an open ball around a point of `solution` from a radius that is `proved` towards a `limit`.
///
/// `converge` gets a batch of boxes and the radius so far, and says which are proved.
pub fn grow_ball(
    solution: &Intervals,
    [mut proved, mut limit]: [f64; 2],
    [most_boxes, batch]: [usize; 2],
    converge: impl Fn(&[Intervals], f64) -> Vec<bool>,
) -> f64 {
    let (whole, finest) = (
        solution.map(|side| side + Interval::symmetric(limit)),
        FINEST * limit,
    );
    let (mut pending, mut serial) = (BTreeMap::from([((Reverse(0), 0), whole)]), 0);
    let mut tried = 0;
    loop {
        let nearest = pending
            .last_key_value()
            .map_or(limit, |(&(Reverse(bits), _), _)| f64::from_bits(bits));
        proved = proved.max(nearest.min(limit));
        if proved >= limit || tried >= most_boxes || must_stop() {
            return proved;
        }
        let boxes: Vec<_> = std::iter::from_fn(|| pending.pop_last())
            .take(batch)
            .map(|(_, region)| region)
            .collect();
        tried += boxes.len();
        for (region, _) in boxes
            .iter()
            .zip(converge(&boxes, proved))
            .filter(|&(_, is_proved)| !is_proved)
        {
            if region.width() < finest {
                limit = limit.min(distances(region, solution).lo);
                continue;
            }
            for half in region.halves(region.widest()) {
                serial += 1;
                pending.insert(
                    (
                        Reverse(distances(&half, solution).lo.abs().to_bits()),
                        serial,
                    ),
                    half,
                );
            }
        }
    }
}

/// The radius, at most `limit`, by intervals alone. `solution` must enclose a fixed point of N.
///
/// Where ‖N′‖ < 1 on a ball around it, N contracts that ball. Each box is iterated into what is already proved.
pub fn prove_radius(
    iteration: &dyn Iteration,
    solution: &Intervals,
    limit: f64,
    most_boxes: usize,
) -> Option<f64> {
    let contracts = |&radius: &f64| {
        let slopes = iteration.slopes(&solution.map(|side| side + Interval::symmetric(radius)));
        slopes.is_some_and(|slopes| slopes.is_contraction())
    };
    let first = (0..60)
        .map(|halvings| limit * 0.5f64.powi(halvings))
        .find(contracts)?;
    let converges = |region: &Intervals, proved: f64| {
        let next = |image: &Intervals| iteration.image(image).filter(|next| next.width() < limit);
        let images = std::iter::successors(Some(region.clone()), next);
        images
            .take(MAX_ITERATIONS)
            .any(|image| distances(&image, solution).hi < proved)
    };
    let converge = |boxes: &[Intervals], proved| {
        boxes
            .iter()
            .map(|region| converges(region, proved))
            .collect()
    };
    Some(grow_ball(
        solution,
        [first, limit],
        [most_boxes, 1],
        converge,
    ))
}
