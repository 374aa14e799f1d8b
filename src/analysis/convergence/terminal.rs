//! The solutions and the runs of the iterative methods, in plain text.

use super::findings::trap_sentences;
use super::runs::{Column, basin_rows, rows_of};
use crate::display::{Screen, coordinates, printable, without_empty_notes};
use crate::interval::Interval;
use crate::method::Failure;
use crate::model::AnalysisKind;
use crate::report::{Report, RunReport};
use crate::solve::Proof;
use crate::text::{decimals, percent, plain_decimal};

/// More solutions than this are left to the files.
const SOLUTIONS_SHOWN: usize = 24;
const MOST_LINES_OF_BASINS: usize = 30;
const LEAST_SHARE: f64 = 0.005;

/// How the methods did comes first, and then the details.
pub fn sections(report: &Report, screen: Screen) -> Vec<String> {
    let first = [
        runs(report, screen),
        screen.prose(&trap_sentences(report).join("\n")),
        solutions(report, screen),
    ];
    first
        .into_iter()
        .chain(basins(report, screen))
        .chain(proved_radii(report, screen))
        .collect()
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
    let runs = report.runs_of(AnalysisKind::Convergence);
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
    if report.grid.parameters.is_none() && report.grid.coordinates.is_none() {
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
