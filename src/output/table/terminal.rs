//! A short account of a report in plain text.

use super::{boundaries, proved};
use crate::display::{Screen, printable};
use crate::report::{Reading, Report, RunReport};
use crate::text::{decimals, joined, percent};

/// What was found comes first, and then the details of each analysis.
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
        sections.extend(
            report
                .accounts()
                .flat_map(|account| account.sections(report, screen)),
        );
        sections.extend(proved::in_the_terminal(report, screen));
        sections.push(boundaries::in_the_terminal(report, screen));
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
