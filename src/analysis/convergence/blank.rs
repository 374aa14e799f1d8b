//! Why a picture shows next to nothing, and what to try.

use crate::analysis::study::NEARLY_ALL;
use crate::basin::Statistics;
use crate::method::Failure;
use crate::model::Experiment;
use crate::solve::Solution;
use crate::text::percent;

/// `None` if the map has something to see.
pub fn why_blank(
    experiment: &Experiment,
    solutions: &[Solution],
    statistics: &Statistics,
    is_flat: bool,
) -> Option<String> {
    if statistics.converged > 1.0 - NEARLY_ALL {
        return is_flat.then(|| {
            "Every start here ends alike, at the same cost. Zoom out to find a boundary.".to_owned()
        });
    } else if experiment.follows_critical_points() {
        let is_black = statistics
            .critical_orbits
            .first()
            .is_some_and(|&none| none > NEARLY_ALL);
        return is_black.then(|| {
            "No critical orbit converges here. Zoom out, or raise the budget.".to_owned()
        });
    } else if statistics.undrawn > 0.5 {
        return Some(format!(
            "{} of the starts reach a solution that the config leaves white.",
            percent(statistics.undrawn)
        ));
    }
    let share = |failure: &Failure| statistics.share_failing(*failure);
    let failure = Failure::ALL
        .into_iter()
        .max_by(|a, b| share(a).total_cmp(&share(b)))?;
    let has_none = experiment.plane.is_none() && solutions.is_empty();
    let (cause, remedy) = match failure {
        Failure::Budget => (
            "use up their budget",
            "Raise it, change the step, or click a pixel to see where its iterates go.",
        ),
        Failure::NotFinite => (
            "overflow, or leave the formula's domain",
            "Try a shorter step, a line search or another window.",
        ),
        Failure::Singular => (
            "meet a singular Jacobian",
            "Move nearer to a solution, or try levenberg-marquardt.",
        ),
        Failure::Stalled => (
            "stall, as at a local minimum of the residual",
            "Try another method, or less noise.",
        ),
        Failure::Saddle => (
            "end at a critical point that is no minimiser",
            "Try a method of descent, such as bfgs.",
        ),
        Failure::Unlisted => (
            "reach solutions beyond `max_solutions`",
            "Move back towards the config's window.",
        ),
        Failure::FalseConvergence => (
            "pass the stopping test away from any solution",
            "Lower the tolerance.",
        ),
    };
    let remedy = if has_none {
        "No solution was found, and there may be none."
    } else {
        remedy
    };
    Some(format!(
        "{} of the starts {cause}. {remedy}",
        percent(share(&failure))
    ))
}
