//! Keeps rounding from draining the orbits of a map such as 2x mod 1.
//!
//! Doubling is exact in binary, so each step shifts one digit of a start out, and after 53 every orbit
//! sits on a point that repels. A factor just below 1 feeds new digits in, and changes a step by far less
//! than a pixel or an exponent can show.

use fastrand::Rng;

use super::extent::TRIAL_STEPS;
use super::orbits::Orbits;
use super::system::{Clock, System};
use crate::formula::Template;
use crate::system::Form;

/// One nearer to 1 would feed in only a digit or two, and orbits would soon close.
const FACTOR: f64 = 1.0 - 1e-12;
/// A coordinate is drained if so many of its last bits are zero.
const DRAINED_BITS: u32 = 32;
/// A drained orbit repels if one that starts this many sizes beside it gets this far from it.
const NUDGE: f64 = 1e-9;
const DEPARTED: f64 = 1e-3;
const TRIED: usize = 16;

/// The same system, dithered if the orbits from these random seeds need that.
pub fn dithered(mut system: System, orbits: &Orbits, seeds: &[Vec<f64>]) -> System {
    if system.clock == Clock::Iteration
        && !system.problem.in_plane
        && is_drained(&system, orbits, seeds)
        && let Form::Map { map, .. } = &mut system.problem.form
    {
        *map = Template::build(map.outputs.len(), |x| FACTOR * map.apply(x));
    }
    system
}

fn is_drained(system: &System, orbits: &Orbits, seeds: &[Vec<f64>]) -> bool {
    let (is_short, rng) = (
        |x: f64| x.to_bits().trailing_zeros() >= DRAINED_BITS,
        &mut Rng::with_seed(6),
    );
    let mut pairs = Vec::new();
    for (end, seed) in orbits.advance(seeds, TRIAL_STEPS).into_iter().zip(seeds) {
        let Ok(end) = end else { continue };
        let drained = (0..end.len()).find(|&k| is_short(end[k]) && !is_short(seed[k]));
        if let Some(k) = drained.filter(|_| pairs.len() < TRIED) {
            let mut beside = end.clone();
            beside[k] = system.nudged(&end, NUDGE, rng)[k];
            pairs.push((k, [end, beside]));
        }
    }
    let starts: Vec<_> = pairs.iter().flat_map(|(_, pair)| pair.clone()).collect();
    let paths = orbits.record(&starts, TRIAL_STEPS / 2);
    pairs.iter().zip(paths.chunks(2)).any(|(&(k, _), paths)| {
        let gap = |(a, b): (&[f64], &[f64])| system.problem.angles.difference(k, a[k], b[k]).abs();
        paths[0]
            .points()
            .zip(paths[1].points())
            .map(gap)
            .any(|gap| gap > DEPARTED * system.sizes[k])
    })
}
