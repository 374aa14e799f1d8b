//! What the iterative methods found, in sentences.

use crate::basin::Trap;
use crate::method::StrangeFixedPoint;
use crate::model::AnalysisKind;
use crate::report::{Reading, Report, RunReport};
use crate::solve::Proof;
use crate::text::{counted, decimals, percent, place, significant};

pub fn findings(report: &Report) -> Vec<String> {
    let branch = report
        .read_as
        .as_ref()
        .map_or(String::new(), Reading::on_its_branch);
    let of_search = report
        .completeness
        .iter()
        .flat_map(|search| search.sentences(report.solutions.len(), &branch));
    [on_solutions(report)]
        .into_iter()
        .chain(of_search)
        .chain(on_methods(report))
        .collect()
}

fn on_solutions(report: &Report) -> String {
    let all = report.solutions.len();
    let unique = report
        .solutions
        .iter()
        .filter(|solution| solution.proof == Proof::Unique);
    let proved = match unique.count() {
        _ if all == 0 => return "No solution was found.".to_owned(),
        0 if all == 1 => "not proved unique".to_owned(),
        0 => "none of them proved unique".to_owned(),
        1 if all == 1 => "proved unique in its enclosure".to_owned(),
        unique if unique == all => "each proved unique in its enclosure".to_owned(),
        unique => format!("{unique} of them proved unique"),
    };
    let place = match report.grid.parameters {
        Some(_) => " at the config's own parameters",
        None => "",
    };
    format!("Found {}{place}, {proved}.", counted(all, "solution"))
}

/// The runs that reach a solution most often, drawn or not; and the cheapest, unless it gets there
/// half as often.
fn on_methods(report: &Report) -> Vec<String> {
    let starts = report.grid.size[0] as f64 * report.grid.size[1] as f64;
    let share = |run: &RunReport| {
        (starts * (run.statistics.converged + run.statistics.elsewhere())).round() / starts
    };
    let cost = |run: &RunReport| run.statistics.mean_evaluations.unwrap_or(f64::INFINITY);
    let mut runs = report.runs_of(AnalysisKind::Convergence);
    runs.sort_by(|a, b| {
        share(b)
            .total_cmp(&share(a))
            .then(cost(a).total_cmp(&cost(b)))
    });
    let surest = runs[0];
    if runs.len() == 1 || share(surest) == 0.0 {
        return Vec::new();
    }
    let price = |run: &RunReport| {
        let aim = if run.statistics.elsewhere() > 0.0 {
            " to a drawn solution"
        } else {
            ""
        };
        format!(
            "{} evaluations{aim}",
            decimals(run.statistics.mean_evaluations, 1)
        )
    };
    let account = |run: &RunReport, merit: &str| {
        let price = if cost(run).is_finite() {
            format!(", with {}", price(run))
        } else {
            String::new()
        };
        format!(
            "{} {merit}: {} of starts{price}.",
            run.title(),
            percent(share(run))
        )
    };
    let tied = &runs[..runs.partition_point(|run| share(run) == share(surest))];
    let mut sentences = Vec::new();
    if tied.len() > 1 {
        let most = percent(share(surest));
        sentences.push(format!(
            "{} runs converge most often, from {most} of starts.",
            tied.len()
        ));
        if cost(surest) < cost(tied[1]) {
            sentences.push(format!(
                "Of those, {} costs least: {}.",
                surest.title(),
                price(surest)
            ));
        }
    } else {
        sentences.push(account(surest, "converges most often"));
    }
    let rivals = runs
        .iter()
        .filter(|run| share(run) >= 0.5 * share(surest) && cost(run) < cost(surest));
    let cheapest = rivals.min_by(|a, b| cost(a).total_cmp(&cost(b)));
    sentences.extend(cheapest.map(|run| account(run, "costs less")));
    sentences
}

/// For each run with traps, a sentence on the largest; and those on the runs' dynamics.
pub fn trap_sentences(report: &Report) -> Vec<String> {
    const NAMED: usize = 2;
    let sentence = |run: &RunReport| {
        let mut traps: Vec<_> = run.traps.iter().collect();
        traps.sort_by(|a, b| b.share.unwrap_or(0.0).total_cmp(&a.share.unwrap_or(0.0)));
        let part = |trap: &&Trap| {
            format!(
                "{} to {}",
                trap.share.map_or("a few starts".to_owned(), percent),
                trap.caption()
            )
        };
        let more = (traps.len() > NAMED)
            .then(|| format!("more to {}", counted(traps.len() - NAMED, "other trap")));
        format!(
            "{} loses {}.",
            run.title(),
            traps
                .iter()
                .take(NAMED)
                .map(part)
                .chain(more)
                .collect::<Vec<_>>()
                .join(", and ")
        )
    };
    report
        .runs
        .iter()
        .filter(|run| !run.traps.is_empty())
        .map(sentence)
        .chain(report.runs.iter().flat_map(on_critical_orbits))
        .collect()
}

/// On its critical orbits and its strange fixed points.
fn on_critical_orbits(run: &RunReport) -> Vec<String> {
    const NAMED: usize = 12;
    let mut sentences = Vec::new();
    if let [none, .., all] = run.statistics.critical_orbits[..] {
        let points = counted(
            run.statistics.critical_orbits.len() - 1,
            "free critical point",
        );
        sentences.push(format!(
            "{} has {points}: all converge at {} of the pixels, and none at {}.",
            run.title(),
            percent(all),
            percent(none)
        ));
    }
    if let Some(points) = &run.strange_fixed_points {
        let describe = |fixed: &StrangeFixedPoint| {
            let size = fixed.multiplier[0].hypot(fixed.multiplier[1]);
            format!(
                "{} with |multiplier| {}{}",
                fixed.point.map_or("∞".to_owned(), |point| place(&point)),
                significant(size),
                if size < 1.0 - 1e-9 {
                    ", attracting"
                } else {
                    ""
                }
            )
        };
        let mut parts: Vec<_> = points.iter().take(NAMED).map(describe).collect();
        parts.extend((points.len() > NAMED).then(|| "results.json has the rest".to_owned()));
        let list = if parts.is_empty() {
            String::new()
        } else {
            format!(": {}", parts.join("; "))
        };
        sentences.push(format!(
            "At the config's own parameters {} has {}{list}.",
            run.title(),
            counted(points.len(), "strange fixed point")
        ));
    }
    sentences
}
