//! The box whose shares `dynamics` samples.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::dynamics::System;
use crate::model::{Experiment, Sampling};
use crate::report::{BoxShares, SampledShare};
use crate::supervision::must_stop;

/// The window's width does not suit a variable whose orbits span this many times more, or less.
const UNLIKE: f64 = 8.0;
const SAMPLES_AT_A_TIME: usize = 1 << 16;
/// The first samples of a batch are searched before all are followed.
pub const SEARCHED_SAMPLES: usize = 256;

/// For each variable, its two ends.
type Sides = Vec<[f64; 2]>;

/// The box where the config gives none.
///
/// It is the window, and in each other variable as wide again. But an angle gets one turn, a variable of
/// another scale gets the range of the window's orbits, and one that keeps its sign keeps it here too.
fn usual_box(experiment: &Experiment, system: &System) -> Vec<[f64; 2]> {
    let (grid, mut sides) = (&experiment.grid, experiment.search.bounds.ends());
    let is_fixed = |k: usize| {
        !experiment.search.has_box
            && grid.chart.is_none()
            && grid.axes.iter().all(|axis| axis[k] == 0.0)
    };
    for (k, side) in sides.iter_mut().enumerate().filter(|&(k, _)| is_fixed(k)) {
        let [low, high] = system.ranges[k].map(|end| end * system.units.variables[k]);
        let ratio = (high - low) / (side[1] - side[0]);
        *side = match experiment.problem.angles.get(k) {
            Some(angle) => [angle.low, angle.low + angle.period],
            None if ratio > 0.0 && !(1.0 / UNLIKE..=UNLIKE).contains(&ratio) => [low, high],
            None if system.signs[k] > 0.0 => [side[0].max(0.0), side[1]],
            None if system.signs[k] < 0.0 => [side[0], side[1].min(0.0)],
            None => *side,
        };
    }
    // Starts that are formulas may wind an angle round many times, and part of a turn would count twice.
    if grid.chart.is_some() && !experiment.search.has_box {
        for (k, angle) in experiment.problem.angles.iter() {
            sides[k] = [angle.low, angle.low + angle.period];
        }
    }
    sides
}

/// The box to sample, if there is one, and its random points in batches.
pub fn box_of_samples(
    experiment: &Experiment,
    system: &System,
) -> Option<(Sides, impl Iterator<Item = Vec<Vec<f64>>> + use<>)> {
    let Sampling {
        sides,
        samples,
        seed,
        ..
    } = experiment.presentation.sampling.clone();
    let usual = (experiment.problem.dimension > 2).then(|| usual_box(experiment, system));
    let sides = sides
        .or(usual)
        .filter(|_| samples > 0 && experiment.plane.is_none())?;
    let (own, mut rng) = (sides.clone(), Rng::with_seed(seed));
    let batch = move |first: usize| {
        let draw = |_| {
            own.iter()
                .map(|[low, high]| low + rng.f64() * (high - low))
                .collect()
        };
        (first..samples.min(first + SAMPLES_AT_A_TIME))
            .map(draw)
            .collect()
    };
    Some((
        sides,
        (0..samples)
            .step_by(SAMPLES_AT_A_TIME)
            .take_while(|_| !must_stop())
            .map(batch),
    ))
}

/// Where random starts in a box went.
pub struct Sampled {
    pub sides: Vec<[f64; 2]>,
    /// How many got to each limit, or to none.
    pub counts: BTreeMap<Option<usize>, usize>,
}

/// `listed` has the limit of each label.
pub fn sampling_report(sampled: &Sampled, listed: &[usize], experiment: &Experiment) -> BoxShares {
    let Sampled { sides, counts } = sampled;
    let Sampling { samples, seed, .. } = experiment.presentation.sampling;
    let share = |limit: Option<usize>| {
        counts
            .get(&limit)
            .map_or(0.0, |&count| count as f64 / samples as f64)
    };
    let sampled = |(attractor, &limit): (usize, &usize)| {
        let share = share(Some(limit));
        SampledShare {
            attractor,
            share,
            standard_error: (share * (1.0 - share) / samples as f64).sqrt(),
        }
    };
    BoxShares {
        bounds: sides.clone(),
        samples,
        seed,
        attractors: listed.iter().enumerate().map(sampled).collect(),
        unsettled: share(None),
    }
}
