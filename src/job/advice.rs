//! Names what makes a render of little use, or puts a part of it in doubt.

use super::discovery::Discovery;
use crate::eval::Backend;
use crate::method::Failure;
use crate::model::{Evaluator, Experiment, is_regular};
use crate::output::{Report, RunReport};
use crate::solve::Proof;
use crate::text::joined;

/// The starts at which a slice is tried.
const SLICE_STARTS: usize = 16;

pub fn advice(
    experiment: &Experiment,
    discovery: &Discovery,
    report: &Report,
    backend: Backend,
) -> Vec<String> {
    let advice = [
        unwrapped_angles(experiment, discovery),
        singular_slice(experiment, discovery, report, backend),
        jumping_field(experiment, report),
    ];
    advice.into_iter().flatten().collect()
}

/// If there are too many solutions because they repeat with a turn of some variables.
fn unwrapped_angles(experiment: &Experiment, discovery: &Discovery) -> Option<String> {
    if !discovery.has_overflowed() || experiment.zoom.is_complex {
        return None;
    }
    let problem = &experiment.problem;
    let repeating = (0..problem.dimension)
        .filter(|&k| problem.angles.get(k).is_none() && problem.repeats_with_a_turn(k));
    let names: Vec<_> = repeating.map(|k| &experiment.variables[k]).collect();
    (!names.is_empty()).then(|| {
        format!(
            "the solutions repeat every 2π in {}; to list each once, add `wrap: {{{}}}` to the problem",
            joined(names.iter().map(|name| format!("`{name}`"))),
            names.iter().map(|name| format!("{name}: [-pi, pi]")).collect::<Vec<_>>().join(", "),
        )
    })
}

/// If derivatives were taken across jumps. A proved orbit meets none, and the attractors of a grid of
/// starts are measured by differences.
fn jumping_field(experiment: &Experiment, report: &Report) -> Option<String> {
    let is_affected = experiment.plane.is_some()
        || report
            .solutions
            .iter()
            .any(|one| one.proof != Proof::Unique);
    (is_affected && experiment.problem.flow()?.may_jump()).then(|| {
        "derivatives leave out the jumps of the field. If it has any, an orbit that crosses one may have wrong \
         multipliers, and in a parameter plane a wrong exponent or class".to_owned()
    })
}

/// If the Jacobian is singular on the slice but not beside it.
fn singular_slice(
    experiment: &Experiment,
    discovery: &Discovery,
    report: &Report,
    backend: Backend,
) -> Option<String> {
    let meets_singular_matrices =
        |run: &&RunReport| run.statistics.share_failing(Failure::Singular) > 0.0;
    if !report.is_a_slice() || !report.methods().iter().any(meets_singular_matrices) {
        return None;
    }
    let (region, evaluator) = (
        &discovery.engine.region,
        Evaluator::new(&discovery.engine.scaled, backend),
    );
    let on_slice: Vec<_> = experiment
        .grid
        .samples(SLICE_STARTS)
        .iter()
        .map(|start| region.units.scale_point(start))
        .collect();
    // The shares are unrelated, so that the direction is no special one.
    let aside = |point: &Vec<f64>| {
        (0..)
            .zip(point)
            .map(|(k, x)| x + 0.1 + 0.3 * (0.618 * f64::from(k)).fract())
            .collect::<Vec<_>>()
    };
    let is_ever_regular = |points: &[Vec<f64>]| evaluator.at_each(points).iter().any(is_regular);
    (!is_ever_regular(&on_slice)
        && is_ever_regular(&on_slice.iter().map(aside).collect::<Vec<_>>()))
    .then(|| {
        "the Jacobian is singular all over this slice, so Newton's method cannot start from it; \
         `grid.at` moves the slice"
            .to_owned()
    })
}
