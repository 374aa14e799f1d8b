//! Where a map of attractors is in doubt, and why.

use super::audit::findings::Findings;
use super::audit::trails::Fate;
use super::census::limit::Shape;
use super::discovery::Discovery;
use crate::basin::{AuditReport, Statistics};
use crate::dynamics::{NOTICEABLE, warning_of_integration, warning_of_lost_starts};
use crate::method::Failure;
use crate::model::Experiment;
use crate::report::Attractor;
use crate::system::Flow;
use crate::text::{counted, percent, significant};

/// Single pixels get a warning if this share of them are sensitive.
const MANY_SENSITIVE: f64 = 0.1;
/// Beyond this, orbits on a chaotic set may never come near each other.
const MANY_VARIABLES: usize = 8;

pub fn warnings(
    experiment: &Experiment,
    discovery: &Discovery,
    attractors: &[Attractor],
    statistics: &Statistics,
    findings: Option<&Findings>,
) -> Vec<String> {
    let mut warnings =
        Vec::from_iter(findings.and_then(|findings| of_audit(findings, discovery, attractors)));
    warnings.extend(of_starts(experiment, discovery, statistics, findings));
    warnings.extend(warning_of_lost_starts(discovery.system(), statistics));
    warnings.extend(of_attractors(discovery, statistics));
    warnings.extend(warning_of_integration("dynamics", discovery.integration));
    // The attractors of a grid of starts are measured by differences.
    if discovery.is_in_plane()
        && experiment
            .problem
            .flow()
            .is_some_and(Flow::has_hidden_jumps)
    {
        warnings.push("derivatives leave out a jump of the field that lies under a root, a power or another jump. An orbit that crosses it may have a \
             wrong exponent or class".to_owned());
    }
    warnings
}

/// It names the commonest disagreement.
fn of_audit(
    findings: &Findings,
    discovery: &Discovery,
    attractors: &[Attractor],
) -> Option<String> {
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
            let (change, advice) = match discovery.system().problem.is_flow() {
true => ("in tighter steps, as do starts right beside them", " (see `integrator.accuracy`)"),
false => ("if their last digit changes", ", though the shares are"),
};
format!("{sensitive} of {starts} audited pixels go elsewhere {change}. So single pixels are not reliable{advice}")
        });
    };
    let name = |label: usize| match &attractors[label] {
        class if discovery.is_in_plane() || !class.kind.is_bounded() => {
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
            let label = discovery.listed.iter().position(|&own| own == index);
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

/// Why starts have not settled, from what became of those that the audit followed on.
fn cause_of_unsettled(
    experiment: &Experiment,
    discovery: &Discovery,
    findings: Option<&Findings>,
) -> String {
    let (census, budget) = (&discovery.census, discovery.follower.budget as usize);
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

    let extinct = |label: usize| census.limits[discovery.listed[label]].extinct();
    if let Some(label) = (0..discovery.listed.len()).find(|&label| !extinct(label).is_empty()) {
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
        _ if census.keeps_volumes => "the system keeps volumes or an integral, so nothing attracts them. The methods `ftle`, `fli`, `sali` \
             and `rotation` map its order and chaos".to_owned(),
        _ if discovery.system().underflows || findings.is_some_and(|findings| 2 * findings.extinguished > findings.unsettled.len()) => {
"a population falls to exactly 0, from where it cannot recover. If that is rounding, as below 1e-308 or in \
 1 - exp(-x) for a tiny x, follow its logarithm or rewrite the formula".to_owned() }
_ if share(|fate| fate == Fate::AtRest) > 0.5 => {
            "they come to rest where nothing attracts, as on a line of equilibria, or at a saddle \
             from a line of symmetry".to_owned()
        }
        _ if share(|fate| matches!(fate, Fate::Limit(_))) > 0.25 => {
            "they are slow, and many settle in twice as long (see `stop.max_iterations`)".to_owned()
        }
        Some(name) => format!("`{name}` drifts away; if it is an angle, `wrap` it, or else give an exit"),
        None if discovery.system().dimension() > MANY_VARIABLES => {
            "they are slow, or their attractor has too many dimensions to be found; `group_by` classes them by a mean".to_owned()
        }
        None if followed.is_empty() => "they are slow, or nothing attracts them (see `stop.max_iterations`)".to_owned(),
        None => "most still wander after twice as long. They are slower yet (see `stop.max_iterations`), \
                 or on a set that is not found to attract; the method `ftle` shows which of them are chaotic, and `group_by` classes them by a mean".to_owned(),
    }
}

fn of_starts(
    experiment: &Experiment,
    discovery: &Discovery,
    statistics: &Statistics,
    findings: Option<&Findings>,
) -> Option<String> {
    let (unsettled, budget) = (
        statistics.share_failing(Failure::Budget),
        discovery.follower.budget,
    );
    (unsettled >= NOTICEABLE && !discovery.census.overflowed).then(|| {
        let cause = cause_of_unsettled(experiment, discovery, findings);
        let time = discovery.system().interval().map_or(String::new(), |step| {
            format!(", a time of {}", significant(step * f64::from(budget)))
        });
        format!(
            "{} of the starts have not settled after {}{time}: {cause}",
            percent(unsettled),
            counted(budget as usize, "step")
        )
    })
}

fn of_attractors(discovery: &Discovery, statistics: &Statistics) -> Vec<String> {
    let (census, mut warnings) = (&discovery.census, Vec::new());
    if census.overflowed {
        let rest =
            statistics.share_failing(Failure::Unlisted) + statistics.share_failing(Failure::Budget);
        warnings.push(format!(
            "there are more attractors than `max_solutions` allows, and {} of the starts get to none \
             of those that are listed", percent(rest)));
    }
    for (label, &index) in discovery.listed.iter().enumerate() {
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
    for (entry, named) in discovery.named.iter().enumerate() {
        if named.is_none() || discovery.named[..entry].contains(named) {
            warnings.push(format!(
                "entry {} of `attractors` leads to no attractor of its own",
                entry + 1
            ));
        }
    }
    warnings
}
