//! What a report says of a run of `dynamics` besides its attractors: the shares of a box, the
//! audit, and the warnings. It also warns where `picard` was taken for the dynamics.

use crate::basin::{AuditReport, Basin, Findings, Follower, Sampled, Statistics};
use crate::dynamics::{Attractor, Fate, Shape};
use crate::method::Failure;
use crate::model::{Experiment, Integration, Sampling};
use crate::output::{BoxShares, Report, RunReport, SampledShare};
use crate::solve::Stability;
use crate::text::{counted, percent, significant};

/// Starts that do not settle, or have no orbit, get a warning from this share on.
const NOTICEABLE: f64 = 0.01;
/// Single pixels get one if this share of them are sensitive.
const MANY_SENSITIVE: f64 = 0.1;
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

/// Adds the audit to the run of `dynamics`, and the warnings to the report.
pub fn audit_dynamics(experiment: &Experiment, follower: Option<&Follower>, report: &mut Report) {
    let picard = report
        .runs
        .iter()
        .filter(|run| run.method == "picard" && run.sigma == 0.0 && experiment.plane.is_none());
    let mut warnings: Vec<_> = picard.filter_map(|run| of_picard(run, report)).collect();
    if let Some((follower, run)) =
        follower.zip(report.runs.iter_mut().find(|run| run.is_dynamics()))
    {
        let findings = follower.findings(&experiment.grid, &run.statistics.audited_labels);
        run.audit = findings.as_ref().map(|findings| findings.report);
        warnings.extend(
            findings
                .as_ref()
                .and_then(|findings| of_audit(findings, follower, &report.attractors)),
        );
        warnings.extend(of_starts(
            experiment,
            follower,
            &run.statistics,
            findings.as_ref(),
        ));
        warnings.extend(of_attractors(follower, &run.statistics));
        warnings.extend(of_flow(follower));
    } else if !experiment.problem.exits.names.is_empty() {
        warnings.push("only `dynamics` heeds the `exits`".to_owned());
    }
    report.warnings.extend(warnings);
}

/// It names the commonest disagreement.
fn of_audit(findings: &Findings, follower: &Follower, attractors: &[Attractor]) -> Option<String> {
    let (
        AuditReport {
            starts,
            agreed,
            sensitive,
        },
        all,
    ) = (findings.report, &findings.disagreements);
    let Some(&(label, fate)) = all
        .iter()
        .max_by_key(|&one| all.iter().filter(|&other| other == one).count())
    else {
        return (sensitive as f64 > MANY_SENSITIVE * starts as f64).then(|| {
            format!(
                "{sensitive} of {starts} audited pixels go elsewhere in tighter steps, as do starts right beside \
                 them. So single pixels are not reliable (see `integrator.accuracy`)")
        });
    };
    let name = |label: usize| match &attractors[label] {
        class if follower.is_in_plane() || !class.kind.is_bounded() => {
            format!("`{}`", class.caption())
        }
        _ => format!("attractor #{label}"),
    };
    let drawn = match Failure::from_label(label) {
        None => name(label as usize),
        Some(Failure::NotFinite) => "not finite".to_owned(),
        Some(_) => "not settled".to_owned(),
    };
    let found = match fate {
        None => "behave otherwise in the long run, as after a long transient (see `stop.max_iterations`)".to_owned(),
        Some(Fate::Limit(index)) => {
            let label = follower.listed.iter().position(|&own| own == index);
            format!("get to {}", label.map_or("an attractor that is not listed".to_owned(), name))
        }
        Some(Fate::Lost) => "cannot be followed".to_owned(),
        Some(Fate::AtRest) => "come to rest at no known attractor".to_owned(),
        Some(Fate::Wandering) => "settle on no known attractor".to_owned(),
    };
    Some(format!(
        "{} of {starts} audited pixels disagree with a longer and more careful run, so about {} of the \
         picture may be wrong. Most often, those drawn as {drawn} {found}",
        starts - agreed,
        percent((starts - agreed) as f64 / starts as f64)
    ))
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

/// Why starts have not settled, from what became of those that the audit followed on.
fn cause_of_unsettled(
    experiment: &Experiment,
    follower: &Follower,
    findings: Option<&Findings>,
) -> String {
    let (census, budget) = (&follower.census, follower.budget as usize);
    let unsettled = findings.iter().flat_map(|findings| &findings.unsettled);
    let followed: Vec<_> = unsettled.filter(|&&(_, steps)| steps > budget).collect();
    let share = |is_meant: fn(Fate) -> bool| {
        followed.iter().filter(|(fate, _)| is_meant(*fate)).count() as f64 / followed.len() as f64
    };
    let names: Vec<_> = experiment
        .variables
        .iter()
        .chain(&experiment.hidden_variables)
        .collect();

    let extinct = |label: usize| census.limits[follower.listed[label]].extinct();
    if let Some(label) = (0..follower.listed.len()).find(|&label| !extinct(label).is_empty()) {
        let dying: Vec<_> = extinct(label)
            .iter()
            .map(|&k| format!("`{}`", names[k]))
            .collect();
        return format!(
            "they linger beside attractor #{label}, where {} may die out or recover. Its basin is riddled, and \
        its share will be larger in a longer run (see `stop.max_iterations`)",
            dying.join(" and ")
        );
    }
    match census.drifting_variable.and_then(|variable| names.get(variable)) {
        _ if census.keeps_volumes => "the system keeps volumes or an integral, so nothing attracts them".to_owned(),
        _ if follower.system().underflows => {
"a population crashes to exactly 0. If that is an underflow below 1e-308, follow its logarithm".to_owned()
}
_ if share(|fate| fate == Fate::AtRest) > 0.5 => {
            "they come to rest where nothing attracts, as on a line of equilibria, or at a saddle \
             from a line of symmetry".to_owned()
        }
        _ if share(|fate| matches!(fate, Fate::Limit(_))) > 0.25 => {
            "they are slow, and many settle in twice as long (see `stop.max_iterations`)".to_owned()
        }
        Some(name) => format!("`{name}` drifts away; if it is an angle, `wrap` it, or else give an exit"),
        None if follower.system().dimension() > MANY_VARIABLES => {
            "they are slow, or their attractor has too many dimensions to be found".to_owned()
        }
        None if followed.is_empty() => "they are slow, or nothing attracts them (see `stop.max_iterations`)".to_owned(),
        None => "most still wander after twice as long. They are slower yet (see `stop.max_iterations`), \
                 or on a set that is not found to attract".to_owned(),
    }
}

fn of_starts(
    experiment: &Experiment,
    follower: &Follower,
    statistics: &Statistics,
    findings: Option<&Findings>,
) -> Vec<String> {
    let (system, mut warnings) = (follower.system(), Vec::new());
    let [unsettled, lost] =
        [Failure::Budget, Failure::NotFinite].map(|failure| statistics.share_failing(failure));
    if unsettled >= NOTICEABLE && !follower.census.overflowed {
        let cause = cause_of_unsettled(experiment, follower, findings);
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

fn of_attractors(follower: &Follower, statistics: &Statistics) -> Vec<String> {
    let (census, mut warnings) = (&follower.census, Vec::new());
    if census.overflowed {
        let rest =
            statistics.share_failing(Failure::Unlisted) + statistics.share_failing(Failure::Budget);
        warnings.push(format!(
            "there are more attractors than `max_solutions` allows, and {} of the starts get to none \
             of those that are listed", percent(rest)));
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
