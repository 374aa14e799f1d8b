//! Chaotic sets on which some populations have died out.
//!
//! Beside such a set the logarithm of those populations is a random walk. If it drifts down the set
//! attracts, but an orbit may climb back from a great depth, so that the basin is riddled (Alexander et
//! al. 1992; Ott et al. 1993). Probes that start a cell away cannot show such a set. The drift and the
//! diffusion do, and they give the depth from which few orbits return.

use super::spread::{Examiner, Finding, Taken};
use crate::dynamics::{Path, System, mean};

/// A population is dying if it stays below this many sizes.
const DYING: f64 = 1e-6;
/// The walk is measured at this many sizes, to which it is set back after each stage.
const DEPTH: f64 = 1e-120;
const STAGES: usize = 64;
const WALKERS: usize = 256;
/// The drift must be this many standard errors below 0.
const SIGNIFICANT: f64 = 3.0;
/// This share of the captured orbits may come back, unless the depth for that is below the least here.
const RETURNING: f64 = 0.05;
const DEEPEST: f64 = 1e-250;

/// The attractor that this orbit is sinking to, if it is such a set.
pub fn examine(examiner: &Examiner, tail: &Path, is_taken: Taken) -> Option<Finding> {
    let system = &examiner.system;
    let is_dying = |&k: &usize| {
        system.signs[k] != 0.0
            && tail
                .points()
                .all(|state| state[k].abs() < DYING * system.sizes[k])
    };
    let extinct: Vec<_> = (0..system.dimension()).filter(is_dying).collect();
    if extinct.is_empty() || extinct.len() == system.dimension() {
        return None;
    }
    let without = Examiner::new(System {
        extinct: extinct.clone(),
        ..system.clone()
    });
    let Finding::Spread(mut spread) = without.examine(tail, is_taken)? else {
        return None;
    };
    let states: Vec<_> = spread.paths.iter().flat_map(Path::points).collect();
    if states
        .iter()
        .any(|state| extinct.iter().any(|&k| state[k] != 0.0))
    {
        return None;
    }
    let depth = depth_of_no_return(examiner, &states, &extinct)?;
    spread.cover.ceilings = extinct
        .iter()
        .map(|&k| (k, depth * system.sizes[k]))
        .collect();
    Some(Finding::Spread(spread))
}

/// In sizes. `None` unless the populations decline in the mean.
fn depth_of_no_return(examiner: &Examiner, states: &[&[f64]], extinct: &[usize]) -> Option<f64> {
    let (system, [_, stage]) = (&examiner.system, examiner.effort());
    let level = |state: &[f64]| {
        extinct
            .iter()
            .map(|&k| state[k].abs() / system.sizes[k])
            .sum::<f64>()
            / DEPTH
    };
    let mut walkers: Vec<_> = states
        .iter()
        .step_by(states.len().div_ceil(WALKERS))
        .map(|state| state.to_vec())
        .collect();
    for state in &mut walkers {
        extinct
            .iter()
            .for_each(|&k| state[k] = DEPTH * system.signs[k] * system.sizes[k]);
    }
    let mut climbs = vec![0.0; walkers.len()];
    for _ in 0..STAGES {
        walkers = examiner
            .orbits
            .advance(&walkers, stage)
            .into_iter()
            .map(Result::ok)
            .collect::<Option<_>>()?;
        for (state, climb) in walkers.iter_mut().zip(&mut climbs) {
            // One that has fallen through the doubles starts again.
            let factor = level(state).max(DEPTH);
            *climb += factor.ln();
            for &k in extinct {
                state[k] = if factor > DEPTH {
                    state[k] / factor
                } else {
                    DEPTH * system.signs[k] * system.sizes[k]
                };
            }
        }
    }
    let drift = mean(climbs.iter().copied());
    let variance = mean(climbs.iter().map(|climb| (climb - drift).powi(2)));
    let declines = drift < -SIGNIFICANT * (variance / climbs.len() as f64).sqrt();
    // A walk ever climbs by h with the probability exp(2·drift·h / variance).
    declines.then(|| (DYING * RETURNING.powf(variance / (-2.0 * drift))).max(DEEPEST))
}
