//! The box whose shares `dynamics` samples, where the config gives none.

use crate::dynamics::System;
use crate::model::Experiment;

/// The window's width does not suit a variable whose orbits span this many times more, or less.
const UNLIKE: f64 = 8.0;

/// It is the window, and in each other variable as wide again. But an angle gets one turn, a variable of
/// another scale gets the range of the window's orbits, and one that keeps its sign keeps it here too.
pub(super) fn usual_box(experiment: &Experiment, system: &System) -> Vec<[f64; 2]> {
    let (grid, mut sides) = (&experiment.grid, experiment.search.bounds.ends());
    let is_fixed =
        |k: usize| !experiment.search.has_box && grid.axes.iter().all(|axis| axis[k] == 0.0);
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
    sides
}
