//! The box whose shares `dynamics` samples.

use std::collections::BTreeMap;

use crate::dynamics::System;
use crate::model::{Experiment, Sampling};
use crate::report::{BoxShares, SampledShare};

/// The window's width does not suit a variable whose orbits span this many times more, or less.
const UNLIKE: f64 = 8.0;

/// The box where the config gives none.
///
/// It is the window, and in each other variable as wide again. But an angle gets one turn, a variable of
/// another scale gets the range of the window's orbits, and one that keeps its sign keeps it here too.
pub fn usual_box(experiment: &Experiment, system: &System) -> Vec<[f64; 2]> {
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
