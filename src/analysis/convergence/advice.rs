//! Names what makes a render of little use, or puts a part of it in doubt.

use super::discovery::Discovery;
use crate::basin::Basin;
use crate::method::Failure;
use crate::model::{AnalysisKind, Experiment};
use crate::report::{Report, RunReport};
use crate::solve::{Proof, Stability};
use crate::system::{Evaluator, is_regular};
use crate::text::{joined, percent};

/// The starts at which a slice is tried.
const SLICE_STARTS: usize = 16;

pub fn advice(experiment: &Experiment, discovery: &Discovery, report: &Report) -> Vec<String> {
    let picard = report
        .runs
        .iter()
        .filter(|run| run.method == "picard" && run.sigma == 0.0 && experiment.plane.is_none());
    let ignores_exits = !(experiment.problem.exits.names.is_empty() || experiment.follows_orbits());
    let advice = [
        ignores_exits.then(|| "only `dynamics` and the indicators heed the `exits`".to_owned()),
        unwrapped_angles(experiment, discovery),
        singular_slice(experiment, discovery, report),
        jumping_field(experiment, report),
    ];
    picard
        .map(|run| of_picard(run, report))
        .chain(advice)
        .flatten()
        .collect()
}

/// If `picard` was taken for the dynamics.
fn of_picard(run: &RunReport, report: &Report) -> Option<String> {
    let repels = |basin: &&Basin| {
        let orbit = report.solutions[basin.solution].orbit.as_ref();
        orbit.is_some_and(|orbit| {
            matches!(
                orbit.stability,
                Stability::Hyperbolic | Stability::Repelling
            )
        })
    };
    let credited: f64 = run
        .statistics
        .basins
        .iter()
        .filter(repels)
        .map(|basin| basin.share)
        .sum();
    let faults = [
        (credited > 0.0).then(|| {
            format!(
                "credits {} of the starts to points that do not attract",
                percent(credited)
            )
        }),
        (!run.traps.is_empty())
            .then(|| "counts the starts that a cycle attracts as failures".to_owned()),
    ];
    let faults: Vec<_> = faults.into_iter().flatten().collect();
    (!faults.is_empty()).then(|| {
        format!(
            "`{}` {}; for the basins of attraction use `dynamics`",
            run.label,
            faults.join(", and ")
        )
    })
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

/// If derivatives were taken across jumps. A proved orbit meets none.
fn jumping_field(experiment: &Experiment, report: &Report) -> Option<String> {
    let is_affected = experiment.plane.is_some()
        || report
            .solutions
            .iter()
            .any(|one| one.proof != Proof::Unique);
    (is_affected && experiment.problem.flow()?.has_hidden_jumps()).then(|| {
        "derivatives leave out the jumps of the field. If it has any, an orbit that crosses one may have wrong \
         multipliers".to_owned()
    })
}

/// If the Jacobian is singular on the slice but not beside it.
fn singular_slice(
    experiment: &Experiment,
    discovery: &Discovery,
    report: &Report,
) -> Option<String> {
    let meets_singular_matrices =
        |run: &&RunReport| run.statistics.share_failing(Failure::Singular) > 0.0;
    if !report.is_a_slice()
        || !report
            .runs_of(AnalysisKind::Convergence)
            .iter()
            .any(meets_singular_matrices)
    {
        return None;
    }
    let (region, evaluator) = (
        &discovery.engine.region,
        Evaluator::new(&discovery.engine.scaled, discovery.engine.backend),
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
         `grid.at` moves the slice, and `grid.start` gives another"
            .to_owned()
    })
}
