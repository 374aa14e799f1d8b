//! A short account of a report in plain text.

use super::attractors::{attractor_rows, attractor_sentences, shown_labels};
use super::layout::{coordinates, printable, without_empty_notes};
use super::runs::{Column, basin_rows, rows_of};
use super::screen::Screen;
use crate::interval::Interval;
use crate::method::Failure;
use crate::output::report::reading::Reading;
use crate::output::report::render::{Report, RunReport};
use crate::solve::Proof;
use crate::text::{decimals, joined, percent, plain_decimal};

/// More solutions than this are left to the files.
const SOLUTIONS_SHOWN: usize = 24;
const ATTRACTORS_SHOWN: usize = 16;
const MOST_LINES_OF_BASINS: usize = 30;
const LEAST_SHARE: f64 = 0.005;

/// What was found comes first, then how the methods did, and then the details.
pub fn summary(report: &Report, screen: Screen) -> String {
    let title = report
        .title
        .iter()
        .map(|title| screen.prose(&screen.strong(&printable(title))));
    let mut sections = vec![title.collect::<String>()];
    if report.problems.is_empty() {
        let reading = report.read_as.iter().map(Reading::sentence);
        let sentences: Vec<_> = reading.chain(report.findings()).collect();
        sections[0] += &screen.prose(&sentences.join("\n"));
        if !report.methods().is_empty() {
            sections.push(runs(report, screen));
            sections.push(screen.prose(&report.trap_sentences().join("\n")));
            sections.push(solutions(report, screen));
            sections.extend(basins(report, screen));
            sections.extend(proved_radii(report, screen));
        }
        sections.extend(report.follower().map(|run| attractors(report, run, screen)));
    } else {
        sections[0] += &screen.prose(&readings(report));
        sections.push(problems(report, screen));
    }
    sections.extend(times(report, screen));
    sections.extend(
        report
            .series
            .iter()
            .map(|series| series.summary(report, screen)),
    );
    sections.retain(|section| !section.is_empty());
    sections.join("\n")
}

fn attractors(report: &Report, run: &RunReport, screen: Screen) -> String {
    let [all, shown] = &[usize::MAX, ATTRACTORS_SHOWN].map(|most| shown_labels(report, run, most));
    let mut rows = attractor_rows(report, run, shown);
    for (row, &label) in rows[1..].iter_mut().zip(shown) {
        row[0] = screen.numbered(label, &report.attractors[label].color);
    }
    let words = rows[0].iter().position(|heading| heading == "share");
    let table = words.map_or(String::new(), |words| screen.bounded().table(&rows, words));
    let mut sentences = attractor_sentences(report, run, shown);
    if shown.len() < all.len() {
        sentences.insert(0, format!("results.json has all {}.", all.len()));
    }
    table + &screen.prose(&sentences.join("\n"))
}

/// A sentence for each way in which several problems were read.
fn readings(report: &Report) -> String {
    let mut groups: Vec<(String, Vec<String>)> = Vec::new();
    for problem in &report.problems {
        let Some(words) = problem.report.read_as.as_ref().map(Reading::words) else {
            continue;
        };
        match groups.iter_mut().find(|(own, _)| *own == words) {
            Some((_, names)) => names.push(printable(&problem.name)),
            None => groups.push((words, vec![printable(&problem.name)])),
        }
    }
    let sentence = |(words, names)| format!("Read as {words}: {}.\n", joined(names));
    groups.into_iter().map(sentence).collect()
}

fn problems(report: &Report, screen: Screen) -> String {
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
    screen.bounded().keyed_table(&rows, 2, 2)
}

fn times(report: &Report, screen: Screen) -> Option<String> {
    let row = |(problem, run): (Option<&str>, &RunReport)| {
        let name = problem.map_or(run.title(), |problem| {
            format!("{}: {}", printable(problem), run.title())
        });
        Some(vec![name, decimals(Some(run.seconds?), 3)])
    };
    let rows = [Some(vec!["run".to_owned(), "seconds".to_owned()])]
        .into_iter()
        .chain(report.all_runs().into_iter().map(row));
    Some(screen.table(&rows.collect::<Option<Vec<_>>>()?, 1))
}

fn solutions(report: &Report, screen: Screen) -> String {
    if report.solutions.is_empty() {
        return String::new();
    }
    let shown = &report.solutions[..report.solutions.len().min(SOLUTIONS_SHOWN)];
    let mut rows = vec![
        ["#", "solution", "proof", "notes"]
            .map(str::to_owned)
            .to_vec(),
    ];
    for ((index, solution), point) in shown.iter().enumerate().zip(coordinates(shown, 9)) {
        rows.push(vec![
            screen.numbered(index, &solution.color),
            point,
            screen.verdict(solution.proof.name(), solution.proof == Proof::Unique),
            printable(&solution.notes()),
        ]);
    }
    let mut text = String::new();
    if shown.len() < report.solutions.len() {
        text += &format!("results.json has all {}.\n", report.solutions.len());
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
    screen.bounded().table(&without_empty_notes(rows), 4) + &screen.prose(&text)
}

/// The reasons of failure get a table of their own if they do not fit beside the rest.
fn runs(report: &Report, screen: Screen) -> String {
    let runs = report.methods();
    let column = |heading: &str, cell: &dyn Fn(&RunReport) -> String| -> Column {
        (
            heading.to_owned(),
            runs.iter().map(|run| cell(run)).collect(),
        )
    };
    let outcomes = [
        column("converged", &|run| percent(run.statistics.converged)),
        column("not drawn", &|run| percent(run.statistics.undrawn)),
        column("evaluations", &|run| {
            decimals(run.statistics.mean_evaluations, 1)
        }),
        column("iterations", &|run| {
            decimals(run.statistics.mean_iterations, 1)
        }),
        column("order", &|run| decimals(run.order, 2)),
        column("nearest", &|run| {
            run.statistics.nearest_share.map_or("-".to_owned(), percent)
        }),
    ];
    let failures = Failure::ALL.map(|failure| {
        column(&failure.words(), &|run| {
            percent(run.statistics.share_failing(failure))
        })
    });
    let (screen, whole) = (
        screen.bounded(),
        rows_of("run", &runs, &[&outcomes[..], &failures].concat()),
    );
    if screen.fits(&whole) {
        return screen.table(&whole, 1);
    }
    let tables = [
        rows_of("run", &runs, &outcomes),
        rows_of("failures", &runs, &failures),
    ];
    let tables = tables.iter().filter(|rows| !rows.is_empty());
    tables
        .map(|rows| screen.table(rows, 1))
        .collect::<Vec<_>>()
        .join("\n")
}

/// A long table would push the rest off the screen, and is left to the page.
fn basins(report: &Report, screen: Screen) -> Option<String> {
    let [rows, all] = [LEAST_SHARE, 0.0].map(|least| basin_rows(report, SOLUTIONS_SHOWN, least));
    let table = (!rows.is_empty()).then(|| screen.bounded().table(&rows, 1))?;
    if table.lines().count() > MOST_LINES_OF_BASINS {
        return Some(screen.prose("The page has the share and the radius of each basin."));
    }
    let mut note = String::new();
    if report.grid.parameters.is_none() {
        note = format!(
            "Radii are good to the grid's step, {:.2e}.\n",
            report.grid.step
        );
    }
    if table.contains('≥') {
        note += "≥ means that the window's edge came first.\n";
    }
    if rows[0].len() < all[0].len() {
        note += "The page has the smaller basins too.\n";
    }
    Some(table + &screen.prose(&note))
}

fn proved_radii(report: &Report, screen: Screen) -> Option<String> {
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
    (rows.len() > 1).then(|| screen.keyed_table(&rows, 2, 2))
}
