//! A short account of a report in plain text.

use super::attractors::{attractor_rows, attractor_sentences, shown_labels};
use super::layout::{coordinates, printable, table};
use crate::interval::Interval;
use crate::method::Failure;
use crate::output::report::render::{Report, RunReport};
use crate::solve::Proof;
use crate::text::{decimals, percent, plain_decimal};

/// More solutions than this are left to the files.
const SOLUTIONS_SHOWN: usize = 24;
const ATTRACTORS_SHOWN: usize = 16;
const BASINS_PER_TABLE: usize = 5;

pub fn summary(report: &Report) -> String {
    if !report.problems.is_empty() {
        return problems(report);
    }
    let mut sections: Vec<String> = report
        .title
        .iter()
        .map(|title| printable(title) + "\n")
        .collect();
    let claim = report
        .completeness
        .as_ref()
        .map_or(String::new(), |search| {
            search.sentences(report.solutions.len()) + "\n"
        });
    if !report.methods().is_empty() {
        sections.push(solutions(report) + &claim);
        sections.push(runs(report));
    }
    sections.extend(Some(report.trap_sentences().join("\n") + "\n").filter(|text| text.len() > 1));
    sections.extend(basins(report));
    sections.extend(proved_radii(report));
    sections.extend(report.follower().map(|run| attractors(report, run)));
    sections.extend(times(report));
    sections.extend(report.series.as_ref().map(|series| series.summary(report)));
    sections.join("\n")
}

fn attractors(report: &Report, run: &RunReport) -> String {
    let [all, shown] = &[usize::MAX, ATTRACTORS_SHOWN].map(|most| shown_labels(report, run, most));
    let rows = attractor_rows(report, run, shown);
    let words = rows[0].iter().position(|heading| heading == "share");
    let mut text = words.map_or("No attractor was found.\n".to_owned(), |words| {
        table(&rows, words)
    });
    if shown.len() < all.len() {
        text += &format!("results.json has all {}.\n", all.len());
    }
    attractor_sentences(report, run, shown)
        .iter()
        .fold(text, |text, sentence| text + sentence + "\n")
}

fn problems(report: &Report) -> String {
    let mut rows = vec![
        [
            "problem",
            "run",
            "converged",
            "failed starts",
            "iterations (all)",
            "evaluations",
            "order",
        ]
        .map(str::to_owned)
        .to_vec(),
    ];
    for (problem, run) in report.all_runs() {
        let statistics = &run.statistics;
        rows.push(vec![
            printable(problem.unwrap_or_default()),
            run.title(),
            percent(statistics.converged + statistics.elsewhere()),
            statistics.failed_starts.unwrap_or(0).to_string(),
            decimals(statistics.mean_iterations_all, 2),
            decimals(statistics.mean_evaluations, 1),
            decimals(run.order, 2),
        ]);
    }
    let title = report.title.iter().map(|title| printable(title) + "\n");
    title
        .chain([table(&rows, 2)])
        .chain(times(report))
        .collect::<Vec<_>>()
        .join("\n")
}

fn times(report: &Report) -> Option<String> {
    let row = |(problem, run): (Option<&str>, &RunReport)| {
        let name = problem.map_or(run.title(), |problem| {
            format!("{}: {}", printable(problem), run.title())
        });
        Some(vec![name, decimals(Some(run.seconds?), 3)])
    };
    let rows = [Some(vec!["run".to_owned(), "seconds".to_owned()])]
        .into_iter()
        .chain(report.all_runs().into_iter().map(row));
    Some(table(&rows.collect::<Option<Vec<_>>>()?, 1))
}

fn solutions(report: &Report) -> String {
    if report.solutions.is_empty() {
        return "No solution was found.\n".to_owned();
    }
    let shown = &report.solutions[..report.solutions.len().min(SOLUTIONS_SHOWN)];
    let mut rows = vec![
        ["#", "solution", "proof", "notes"]
            .map(str::to_owned)
            .to_vec(),
    ];
    for ((index, solution), point) in shown.iter().enumerate().zip(coordinates(shown)) {
        rows.push(vec![
            index.to_string(),
            point,
            solution.proof.name().to_owned(),
            printable(&solution.notes()),
        ]);
    }
    let mut text = table(&rows, 4);
    if shown.len() < report.solutions.len() {
        let unique = report
            .solutions
            .iter()
            .filter(|solution| solution.proof == Proof::Unique)
            .count();
        text += &format!(
            "results.json has all {}, of which {unique} are proved unique.\n",
            report.solutions.len()
        );
    }
    let mut reasons: Vec<&str> = Vec::new();
    for reason in shown
        .iter()
        .filter_map(|solution| solution.reason.as_deref())
    {
        if !reasons.contains(&reason) {
            let indices: Vec<_> = (0..shown.len())
                .filter(|&k| shown[k].reason.as_deref() == Some(reason))
                .map(|k| format!("#{k}"))
                .collect();
            text += &format!("{}: {reason}.\n", indices.join(", "));
            reasons.push(reason);
        }
    }
    text
}

/// A length, to a tenth of the grid's `step`.
fn length(value: f64, step: f64) -> String {
    match step {
        _ if value == 0.0 => "0".to_owned(),
        // A radius may be set by an axis in far smaller units than the step's.
        1e-7..1e4 if value >= 0.1 * step => {
            format!("{value:.0$}", (1.0 - step.log10()).max(0.0) as usize)
        }
        _ => format!("{value:.2e}"),
    }
}

fn runs(report: &Report) -> String {
    let occurs = |failure: &Failure| {
        failure.label() >= Failure::Stalled.label() && !report.counts_orbits()
            || report
                .runs
                .iter()
                .any(|run| run.statistics.share_failing(*failure) > 0.0)
    };
    let failures: Vec<_> = Failure::ALL.into_iter().filter(occurs).collect();
    let any_undrawn = report.solutions.iter().any(|solution| !solution.drawn);
    let mut header = vec!["run".to_owned(), "converged".to_owned()];
    header.extend(any_undrawn.then(|| "not drawn".to_owned()));
    header.extend(failures.iter().map(|failure| failure.words()));
    header.extend(["evaluations", "iterations", "order", "nearest"].map(str::to_owned));
    let mut rows = vec![header];
    for run in report.methods() {
        let statistics = &run.statistics;
        let mut row = vec![run.title(), percent(statistics.converged)];
        row.extend(any_undrawn.then(|| percent(statistics.undrawn)));
        row.extend(
            failures
                .iter()
                .map(|failure| percent(statistics.share_failing(*failure))),
        );
        row.extend(
            [statistics.mean_evaluations, statistics.mean_iterations].map(|mean| decimals(mean, 1)),
        );
        row.push(decimals(run.order, 2));
        row.push(statistics.nearest_share.map_or("-".to_owned(), percent));
        rows.push(row);
    }
    table(&rows, 1)
}

/// Tables of a few basins each, so that lines stay short.
fn basins(report: &Report) -> Vec<String> {
    let runs = report.methods();
    let count = runs.first().map_or(0, |run| {
        run.statistics
            .basins
            .iter()
            .filter(|basin| basin.solution < SOLUTIONS_SHOWN)
            .count()
    });

    let mut tables = Vec::new();
    for first in (0..count).step_by(BASINS_PER_TABLE) {
        let columns = first..count.min(first + BASINS_PER_TABLE);
        let numbers = runs[0].statistics.basins[columns.clone()]
            .iter()
            .map(|basin| format!("#{}", basin.solution));
        let mut rows = vec![
            ["share, radius".to_owned()]
                .into_iter()
                .chain(numbers)
                .collect::<Vec<_>>(),
        ];
        for run in &runs {
            let cells = run.statistics.basins[columns.clone()].iter().map(|basin| {
                let bound = if basin.radius_is_lower_bound {
                    '≥'
                } else {
                    ' '
                };
                format!(
                    "{} {}",
                    percent(basin.share),
                    basin.radius.map_or(" -".to_owned(), |radius| format!(
                        "{bound}{}",
                        length(radius, report.grid.step)
                    ))
                )
            });
            rows.push([run.title()].into_iter().chain(cells).collect());
        }
        tables.push(table(&rows, 1));
    }
    if let Some(last) = tables
        .last_mut()
        .filter(|_| report.grid.parameters.is_none())
    {
        *last += &format!(
            "Radii are good to the grid's step, {:.2e}; ≥ means that the window's edge came \
             first.\n",
            report.grid.step
        );
    }
    tables
}

fn proved_radii(report: &Report) -> Option<String> {
    let mut rows = vec![
        ["run", "solution", "proved radius", "sampled"]
            .map(str::to_owned)
            .to_vec(),
    ];
    for run in &report.runs {
        for basin in run
            .statistics
            .basins
            .iter()
            .filter(|basin| basin.solution < SOLUTIONS_SHOWN)
        {
            // Rounding up would claim too much.
            let below = |radius: f64| {
                plain_decimal(&Interval::new(0.99999 * radius, radius).shortest_decimal())
            };
            rows.extend(
                basin
                    .proved_radius
                    .zip(basin.radius)
                    .map(|(proved, sampled)| {
                        vec![
                            run.title(),
                            format!("#{}", basin.solution),
                            below(proved),
                            below(sampled),
                        ]
                    }),
            );
        }
    }
    (rows.len() > 1).then(|| table(&rows, 2))
}
