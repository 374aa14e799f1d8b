//! Tells the orbits on a chaotic set from regular ones beside it, by a twin of each.
//!
//! A cycle or a torus may run so close to a chaotic set that it meets the same cells. But only on the
//! chaotic set does an orbit part from a twin that starts beside it.

use fastrand::Rng;

use crate::analysis::attraction::census::search::Census;
use crate::analysis::attraction::census::spectrum::Stretching;
use crate::dynamics::{Orbits, Reached};

/// A twin starts this many sizes away, and has parted beyond this many.
const OFFSET: f64 = 1e-9;
const PARTED: f64 = 1e-4;
/// The twins get the steps in which the set's exponent stretches by e to this power.
const STRETCH: f64 = 16.0;
/// They take about so many steps in all. Weak chaos so gets fewer orbits, but no fewer than the least
/// here; and none if each would take more steps than the most.
const STEPS_IN_ALL: usize = 500_000;
const LEAST_ORBITS: usize = 32;
const MOST_STEPS: f64 = 40_000.0;
/// Chaos that comes in bursts is calm between them, and there twins may even merge in rounding. So an
/// orbit's own exponent must then stay below this share of the set's: for so many times as long, and for
/// at least these steps.
const CALM: f64 = 0.1;
const LONGER: usize = 4;
const LEAST_STEPS: usize = 2000;

/// The index of each state whose orbit is regular, and where that has got to. `exponent` is that of the
/// chaotic set, for each step.
pub fn calm_orbits(
    orbits: &Orbits,
    census: &Census,
    states: &[Vec<f64>],
    exponent: f64,
) -> Vec<(usize, Vec<f64>)> {
    let (system, steps, rng) = (census.system(), STRETCH / exponent, &mut Rng::with_seed(10));
    if !(0.0..=MOST_STEPS).contains(&steps) {
        return Vec::new();
    }
    let steps = steps.ceil() as usize;
    let stride = states
        .len()
        .div_ceil((STEPS_IN_ALL / (2 * steps)).max(LEAST_ORBITS));
    let tried = (0..states.len()).step_by(stride.max(1));
    let with_twin = |index: usize| {
        [
            states[index].clone(),
            system.nudged(&states[index], OFFSET, rng),
        ]
    };
    let ends = orbits.advance(
        &tried.clone().flat_map(with_twin).collect::<Vec<_>>(),
        steps,
    );
    let stay_together = |(index, ends): (usize, &[Reached])| match ends {
        [Ok(own), Ok(twin)] if system.distance(own, twin) < PARTED => Some((index, own.clone())),
        _ => None,
    };
    let (together, ends): (Vec<_>, Vec<_>) =
        tried.zip(ends.chunks(2)).filter_map(stay_together).unzip();
    if together.is_empty() {
        return Vec::new();
    }
    let measured = census
        .spectrum()
        .measure_each(&ends, (LONGER * steps).max(LEAST_STEPS));
    let calm = |(index, orbit): (usize, Option<Stretching>)| {
        orbit
            .filter(|orbit| orbit.exponents[0] < CALM * exponent)
            .map(|orbit| (index, orbit.end))
    };
    together
        .into_iter()
        .zip(measured)
        .filter_map(calm)
        .collect()
}
