//! What a report says of a run of `dynamics` besides its attractors: the shares of a box, and the
//! warnings. It also warns where `picard` was taken for the dynamics.

use crate::basin::{Basin, Follower, Sampled, Statistics};
use crate::dynamics::Shape;
use crate::method::Failure;
use crate::model::{Experiment, Integration, Sampling};
use crate::output::{BoxShares, Report, RunReport, SampledShare};
use crate::solve::Stability;
use crate::text::{counted, percent, significant};

/// Starts that do not settle, or have no orbit, get a warning from this share on.
const NOTICEABLE: f64 = 0.01;
/// Beyond this, orbits on a chaotic set may never come near each other.
const MANY_VARIABLES: usize = 8;

pub fn sampling_report(follower: &Follower, experiment: &Experiment) -> Option<BoxShares> {
    let Sampled { sides, counts } = follower.sampled.as_ref()?;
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
    Some(BoxShares {
        bounds: sides.clone(),
        samples,
        seed,
        attractors: follower.listed.iter().enumerate().map(sampled).collect(),
        unsettled: share(None),
    })
}

pub fn dynamics_warnings(
    experiment: &Experiment,
    follower: Option<&Follower>,
    report: &Report,
) -> Vec<String> {
    let picard = report
        .runs
        .iter()
        .filter(|run| run.method == "picard" && run.sigma == 0.0 && experiment.plane.is_none());
    let mut warnings: Vec<_> = picard.filter_map(|run| of_picard(run, report)).collect();
    if let Some((follower, run)) = follower.zip(report.runs.iter().find(|run| run.is_dynamics())) {
        warnings.extend(of_starts(experiment, follower, &run.statistics));
        warnings.extend(of_attractors(follower));
        warnings.extend(of_flow(follower));
    } else if !experiment.problem.exits.names.is_empty() {
        warnings.push("only `dynamics` heeds the `exits`".to_owned());
    }
    warnings
}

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

fn of_starts(experiment: &Experiment, follower: &Follower, statistics: &Statistics) -> Vec<String> {
    let (census, system, mut warnings) = (&follower.census, follower.system(), Vec::new());
    let [unsettled, lost] =
        [Failure::Budget, Failure::NotFinite].map(|failure| statistics.share_failing(failure));
    if unsettled >= NOTICEABLE {
        let mut names = experiment
            .variables
            .iter()
            .chain(&experiment.hidden_variables);
        let cause = match census
            .drifting_variable
            .and_then(|variable| names.nth(variable))
        {
            Some(name) => {
                format!("`{name}` drifts away; if it is an angle, `wrap` it, or else give an exit")
            }
            None if census.keeps_volumes => {
                "the system keeps volumes or an integral, so nothing attracts them".to_owned()
            }
            None if system.dimension() > MANY_VARIABLES => {
                "they are slow, or their attractor has too many dimensions to be found".to_owned()
            }
            None => {
                "they are slow, or nothing attracts them (see `stop.max_iterations`)".to_owned()
            }
        };
        let time = system.interval().map_or(String::new(), |step| {
            format!(
                ", a time of {}",
                significant(step * f64::from(follower.budget))
            )
        });
        warnings.push(format!(
            "{} of the starts have not settled after {}{time}: {cause}",
            percent(unsettled),
            counted(follower.budget as usize, "step")
        ));
    }
    if lost >= NOTICEABLE {
        let causes = match system.stated.flow() {
            None => "leave the formula's domain",
            Some(flow) if flow.integral.is_some() => {
                "miss the integral's level, or cannot be integrated"
            }
            Some(_) if system.interval().is_none() => {
                "do not return to the section, as at an equilibrium"
            }
            Some(_) => "leave the formula's domain, or need more than `integrator.max_steps`",
        };
        warnings.push(format!(
            "{} of the starts count as not finite: they {causes}",
            percent(lost)
        ));
    }
    warnings
}

fn of_attractors(follower: &Follower) -> Vec<String> {
    let (census, mut warnings) = (&follower.census, Vec::new());
    if census.overflowed {
        warnings.push(
            "there are too many attractors; the starts that go to the rest count as not \
             settled (see `max_solutions`)"
                .to_owned(),
        );
    }
    for (label, &index) in follower.listed.iter().enumerate() {
        if let Shape::Spread(spread) = &census.limits[index].shape
            && spread.strays > 0.0
        {
            warnings.push(format!(
                "{} of the starts beside attractor #{label} go elsewhere, so its basin may \
                 be riddled and its share too large",
                percent(spread.strays)
            ));
        }
    }
    for (entry, named) in follower.named.iter().enumerate() {
        if named.is_none() || follower.named[..entry].contains(named) {
            warnings.push(format!(
                "entry {} of `attractors` leads to no attractor of its own",
                entry + 1
            ));
        }
    }
    warnings
}

fn of_flow(follower: &Follower) -> Vec<String> {
    let mut warnings = Vec::new();
    if let Some(Integration {
        accuracy,
        measured_error,
        ..
    }) = follower.integration
        && measured_error > accuracy
    {
        warnings.push(format!(
            "`dynamics` cannot integrate the flow to {accuracy:.1e}; the error of a step \
             reaches {measured_error:.1e}"
        ));
    }
    warnings
}
