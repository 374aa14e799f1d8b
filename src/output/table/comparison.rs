//! The table that compares runs, for a paper or a page.

use super::latex::{LatexColumn, tabulars};
use crate::output::report::render::{Report, RunReport};
use crate::text::{decimals, percent};

/// A column's value in a row: its text, and the number to sort by.
pub type Cell = (String, Option<f64>);

const HEADINGS: [&str; 14] = [
    "Run",
    "Converged",
    "Converged (undrawn)",
    "Mean evaluations",
    "Median evaluations",
    "Mean iterations",
    "Mean iterations (all)",
    "Failed starts",
    "Nearest",
    "Basin entropy",
    "Boundary entropy",
    "Uncertainty exponent",
    "Wada share",
    "Order",
];
/// The place of the column for solutions that are not drawn.
const ELSEWHERE: usize = 2;

/// The columns of a table. That for solutions which are not drawn is there only if some run reaches
/// one.
#[derive(Clone, Copy)]
pub struct Columns {
    has_elsewhere: bool,
}

impl Columns {
    pub fn for_runs<'a>(runs: impl IntoIterator<Item = &'a RunReport>) -> Self {
        Self {
            has_elsewhere: runs.into_iter().any(|run| run.statistics.elsewhere() > 0.0),
        }
    }

    fn select<T>(self, cells: [T; HEADINGS.len()]) -> Vec<T> {
        (0..)
            .zip(cells)
            .filter(|&(place, _)| place != ELSEWHERE || self.has_elsewhere)
            .map(|(_, cell)| cell)
            .collect()
    }

    pub fn headings(self) -> Vec<&'static str> {
        let mut headings = self.select(HEADINGS);
        if self.has_elsewhere {
            headings[ELSEWHERE - 1] = "Converged (drawn)";
        }
        headings
    }

    pub fn row(self, run: &RunReport) -> Vec<Cell> {
        self.select(cells(run))
    }
}

fn cells(run: &RunReport) -> [Cell; HEADINGS.len()] {
    let (statistics, geometry) = (&run.statistics, &run.statistics.geometry);
    let share = |value: Option<f64>| (value.map_or("-".to_owned(), percent), value);
    let number = |value: Option<f64>, places: usize| (decimals(value, places), value);
    [
        (run.title(), None),
        share(Some(statistics.converged)),
        share(Some(statistics.elsewhere())),
        number(statistics.mean_evaluations, 1),
        number(
            statistics
                .evaluation_quantiles
                .map(|quantiles| quantiles.median.into()),
            0,
        ),
        number(statistics.mean_iterations, 1),
        number(statistics.mean_iterations_all, 2),
        number(statistics.failed_starts.map(|count| count as f64), 0),
        share(statistics.nearest_share),
        number(geometry.basin_entropy, 3),
        number(geometry.boundary_entropy, 3),
        number(geometry.uncertainty_exponent, 3),
        share(geometry.wada.map(|wada| wada.share)),
        number(run.order, 2),
    ]
}

/// The headings, and then a row for each run. Several problems have a column before the rest.
pub fn rows(report: &Report) -> Vec<Vec<String>> {
    let runs = report.all_runs();
    let columns = Columns::for_runs(runs.iter().map(|&(_, run)| run));
    let problem = (!report.problems.is_empty()).then_some("Problem");
    let mut rows = vec![
        problem
            .into_iter()
            .chain(columns.headings())
            .map(str::to_owned)
            .collect::<Vec<_>>(),
    ];
    for (problem, run) in runs {
        rows.push(
            problem
                .map(str::to_owned)
                .into_iter()
                .chain(columns.row(run).into_iter().map(|(text, _)| text))
                .collect(),
        );
    }
    rows
}

/// The columns that name a row.
fn leading(report: &Report) -> usize {
    1 + usize::from(!report.problems.is_empty())
}

pub fn markdown(report: &Report) -> String {
    let escaped = |text: &String| {
        text.chars()
            .flat_map(|c| {
                r"\`*_[]<>|&~$"
                    .contains(c)
                    .then_some('\\')
                    .into_iter()
                    .chain([c])
            })
            .collect::<String>()
    };
    let mut rows: Vec<Vec<_>> = rows(report)
        .iter()
        .map(|row| row.iter().map(escaped).collect())
        .collect();
    let rule = (0..rows[0].len()).map(|column| {
        if column < leading(report) {
            ":--"
        } else {
            "--:"
        }
        .to_owned()
    });
    rows.insert(1, rule.collect());
    rows.iter()
        .map(|row| format!("| {} |\n", row.join(" | ")))
        .collect()
}

/// Of several problems it has the columns that method papers print, so that it fits on one page.
pub fn latex(report: &Report) -> String {
    let rows = rows(report);
    let mut columns: Vec<_> = rows[0]
        .iter()
        .map(|heading| LatexColumn::new(heading))
        .collect();
    let mut rules = Vec::new();
    for (index, row) in rows[1..].iter().enumerate() {
        let repeats_problem = !report.problems.is_empty() && index > 0 && row[0] == rows[index][0];
        rules.extend(
            (index == 0 || !report.problems.is_empty() && !repeats_problem).then_some(index),
        );
        for (place, (column, text)) in columns.iter_mut().zip(row).enumerate() {
            column.push(if place == 0 && repeats_problem {
                ""
            } else {
                text
            });
        }
    }
    let is_kept = |heading: &String| {
        report.problems.is_empty()
            || [
                "Problem",
                "Run",
                "Converged",
                "Mean iterations (all)",
                "Failed",
                "Order",
            ]
            .iter()
            .any(|start| heading.starts_with(start))
    };
    let columns: Vec<_> = columns
        .into_iter()
        .zip(&rows[0])
        .filter(|(_, heading)| is_kept(heading))
        .map(|(column, _)| column)
        .collect();
    tabulars(&columns, leading(report), &rules)
}
