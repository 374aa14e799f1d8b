//! How far a system's orbits go: the sizes of its variables, and its radius of escape.

use fastrand::Rng;

use super::orbits::{Orbits, Path};
use super::sampling::{direction, median};
use super::system::{Clock, Ending, OVERFLOW, System};

/// The steps for which sample orbits are followed to see how far they go.
pub const TRIAL_STEPS: usize = 128;
const STEPS_TO_AN_EXIT: usize = 2048;
/// The radius of escape is this many times the furthest that any of them goes and stays finite.
const ESCAPE_MARGIN: f64 = 100.0;
/// An orbit is still growing if its second half goes this many times as far as its first. It is then
/// followed for so many more steps, to see whether it escapes.
const GROWING: f64 = 3.0;
const STEPS_TO_ESCAPE: usize = 2048;
/// An orbit that stops growing beyond this many sizes has only overflowed within its formula, as 1/(1 + x⁴) does.
const FURTHEST_BOUNDED: f64 = 1e30;
/// Infinity attracts if all but this share of the points at the radius move on outward.
const MOST_RETURNING: f64 = 0.1;
const MANY_CRASHES: f64 = 0.01;
const ESCAPE_PROBES: usize = 64;
const ESCAPE_PROBE_STEPS: usize = 8;

/// Widens the sizes to where orbits go, since the window may be only a zoom, and sets the signs, the
/// ranges and the radius of escape. The `orbits` end only at an exit or an overflow.
pub fn fit_extent(
    mut system: System,
    orbits: &Orbits,
    seeds: &[Vec<f64>],
    rng: &mut Rng,
) -> System {
    let paths = orbits.record(seeds, TRIAL_STEPS);
    let bounded = paths
        .iter()
        .zip(seeds)
        .filter(|(path, _)| path.ending.is_none());
    let bounded_seeds: Vec<_> = bounded
        .map(|(_, seed)| &seed[..system.dimension()])
        .collect();
    let paths = bounded_orbits(&system, orbits, paths, seeds);
    let range = |k: usize| {
        let states = paths
            .iter()
            .flat_map(Path::points)
            .chain(bounded_seeds.iter().copied());
        states.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], state| {
            [low.min(state[k]), high.max(state[k])]
        })
    };
    system.ranges = (0..system.dimension()).map(range).collect();
    let sign = |(k, &[low, high]): (usize, &[f64; 2])| match system.problem.angles.get(k) {
        None if low < high => f64::from(low >= 0.0) - f64::from(high <= 0.0),
        _ => 0.0,
    };
    system.signs = system.ranges.iter().enumerate().map(sign).collect();
    system.underflows = paths.iter().filter(|path| crashes(&system, path)).count() as f64
        > MANY_CRASHES * paths.len() as f64;
    for k in (0..system.dimension()).filter(|&k| system.problem.angles.get(k).is_none()) {
        let extent = |path: &Path| {
            path.points()
                .skip(TRIAL_STEPS / 2)
                .fold(0.0, |most, state| state[k].abs().max(most))
        };
        system.sizes[k] =
            system.sizes[k].max(median(paths.iter().map(extent).collect()).unwrap_or(0.0));
    }
    if system.problem.holomorphic {
        system.sizes = vec![system.sizes[0].max(system.sizes[1]); 2];
    }
    let states = paths.iter().flat_map(Path::points);
    let furthest = states
        .map(|state| system.remoteness(state))
        .fold(furthest_exit(&system, orbits, seeds), f64::max)
        .sqrt();
    let radius = (ESCAPE_MARGIN * furthest).min(OVERFLOW);
    // A flow cannot jump there from beside a pole.
    let is_final =
        system.clock != Clock::Iteration || keeps_growing(&system, orbits, radius, seeds, rng);
    system.escaping_at(if is_final { radius } else { OVERFLOW })
}

/// Whether a population goes from above its size to 0 in one step.
fn crashes(system: &System, path: &Path) -> bool {
    let steps = || path.points().zip(path.points().skip(1));
    system.rare_populations().any(|k| {
        steps().any(|(before, after)| before[k].abs() > system.sizes[k] && after[k] == 0.0)
    })
}

/// Those of the `paths` from the `seeds` that do not escape, however slowly. One that was still growing
/// is replaced by a later stretch of it.
fn bounded_orbits(
    system: &System,
    orbits: &Orbits,
    paths: Vec<Path>,
    seeds: &[Vec<f64>],
) -> Vec<Path> {
    let reach = |path: &Path, skipped: usize| {
        let half = path.points().skip(skipped).take(TRIAL_STEPS / 2);
        half.map(|state| system.remoteness(state))
            .fold(0.0, f64::max)
            .sqrt()
    };
    let (mut bounded, mut growing) = (Vec::new(), Vec::new());
    for (path, seed) in paths
        .into_iter()
        .zip(seeds)
        .filter(|(path, _)| path.ending.is_none())
    {
        if reach(&path, TRIAL_STEPS / 2) <= GROWING * reach(&path, 0) {
            bounded.push(path);
        } else {
            // In a parameter plane a seed ends with its pixel's place.
            growing.push([path.last(), &seed[system.dimension()..]].concat());
        }
    }
    let later = orbits
        .record(&growing, STEPS_TO_ESCAPE)
        .into_iter()
        .filter(|path| path.ending.is_none());
    let has_levelled_off = |path: &Path| {
        reach(path, STEPS_TO_ESCAPE - TRIAL_STEPS / 2) <= GROWING * reach(path, STEPS_TO_ESCAPE / 2)
    };
    bounded.extend(
        later
            .filter(has_levelled_off)
            .map(|path| path.ending_with(TRIAL_STEPS)),
    );
    bounded.retain(|path| reach(path, TRIAL_STEPS / 2) < FURTHEST_BOUNDED);
    bounded
}

/// The greatest remoteness on the way to an exit, or 1. No escape must come before that.
fn furthest_exit(system: &System, orbits: &Orbits, seeds: &[Vec<f64>]) -> f64 {
    if system.problem.exits.names.is_empty() {
        return 1.0;
    }
    let look = |furthest: &mut f64, state: &[f64]| {
        *furthest = furthest.max(system.remoteness(state));
        true
    };
    let furthest_from = |factor: f64| {
        let moved = |seed: &Vec<f64>| seed.iter().map(|x| x * factor).collect();
        let watched = orbits
            .watch(
                &seeds.iter().map(moved).collect::<Vec<_>>(),
                [STEPS_TO_AN_EXIT, 1],
                look,
            )
            .into_iter();
        watched
            .filter(|(reached, _)| matches!(reached, Err(Ending::Exit(_))))
            .map(|(_, own)| own)
            .reduce(f64::max)
    };
    // In doubles, the orbits of a deep zoom at the origin may never leave it.
    [1.0, 1e8, 1e16, 1e24]
        .into_iter()
        .find_map(furthest_from)
        .map_or(1.0, |furthest| furthest.max(1.0))
}

/// Whether orbits from this radius move on outward.
fn keeps_growing(
    system: &System,
    orbits: &Orbits,
    radius: f64,
    seeds: &[Vec<f64>],
    rng: &mut Rng,
) -> bool {
    let probe = |seed: &Vec<f64>| {
        let mut state = seed.clone();
        for (k, part) in direction(system.dimension(), rng).into_iter().enumerate() {
            state[k] = part * radius * system.sizes[k];
        }
        state
    };
    let probes: Vec<_> = seeds.iter().take(ESCAPE_PROBES).map(probe).collect();
    let returns = |(path, probe): &(Path, &Vec<f64>)| {
        let start = system.remoteness(probe);
        path.ending.is_none() && system.remoteness(path.last()) <= start
            || path
                .points()
                .any(|state| system.remoteness(state) < start / ESCAPE_MARGIN)
                && path.ending != Some(Ending::Escape)
    };
    let returning = orbits
        .record(&probes, ESCAPE_PROBE_STEPS)
        .into_iter()
        .zip(&probes)
        .filter(returns)
        .count();
    returning as f64 <= MOST_RETURNING * probes.len() as f64
}
