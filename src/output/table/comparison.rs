//! The table that compares runs, for a paper or a page.

use super::latex::{LatexColumn, tabulars};
use crate::output::report::render::{Report, RunReport};
use crate::text::{decimals, percent};

/// A column's value in a row: its text, and the number to sort by.
pub type Cell = (String, Option<f64>);

/// Each with its meaning.
const HEADINGS: [(&str, &str); 14] = [
    ("Run", ""),
    (
        "Converged",
        "The share of starts that reach a drawn solution within the budget, or for dynamics an attractor.",
    ),
    (
        "Converged (undrawn)",
        "The share that reach a solution which has no colour.",
    ),
    (
        "Mean evaluations",
        "The cost of a start that converges. A residual counts 1, and a Jacobian as many as there are variables.",
    ),
    (
        "Median evaluations",
        "Half of the starts that converge cost no more than this.",
    ),
    ("Mean iterations", "The steps of a start that converges."),
    (
        "Mean iterations (all)",
        "The same over all starts. A failed one counts as max_iterations, if that is set.",
    ),
    (
        "Failed starts",
        "The number of starts that reach no solution.",
    ),
    (
        "Nearest",
        "The share of starts that reach the drawn solution nearest to them.",
    ),
    (
        "Basin entropy",
        "How uncertain the outcome is within a small box of pixels, on average. It is 0 if every box has one colour (Daza et al. 2016).",
    ),
    (
        "Boundary entropy",
        "The same over the boxes that have several colours. Above ln 2 = 0.693 the boundary is fractal.",
    ),
    (
        "Uncertainty exponent",
        "2 minus the dimension of the boundary: 1 if it is smooth, and near 0 if it fills the plane.",
    ),
    (
        "Wada share",
        "The share of the boundary that lies near every basin. From 95% up it is evidence of the Wada property, at this resolution.",
    ),
    (
        "Order",
        "The measured order of convergence: 1 is linear, and at 2 the correct digits double with each step.",
    ),
];
/// The place of the column for solutions that are not drawn.
const ELSEWHERE: usize = 2;

/// The columns that `dynamics` has other words for. Those without any would only repeat its steps.
const OF_DYNAMICS: [(usize, (&str, &str)); 6] = [
    (
        1,
        (
            "Settled",
            "The share of orbits that get to an attractor, escape or exit within the budget.",
        ),
    ),
    (
        3,
        (
            "Mean steps",
            "How long those orbits take, in steps of the map or of the flow's time.",
        ),
    ),
    (
        4,
        ("Median steps", "Half of them take no longer than this."),
    ),
    (5, ("", "")),
    (6, ("", "")),
    (7, ("Unsettled starts", "The number of the others.")),
];

/// The heading and the meaning of each column. One that is left out has no heading.
#[derive(Clone, Copy)]
pub struct Columns([(&'static str, &'static str); HEADINGS.len()]);

impl Columns {
    /// That for solutions which are not drawn is there only if some run reaches one.
    fn for_runs<'a>(runs: impl IntoIterator<Item = &'a RunReport>) -> Self {
        let mut headings = HEADINGS;
        if runs.into_iter().any(|run| run.statistics.elsewhere() > 0.0) {
            headings[ELSEWHERE - 1].0 = "Converged (drawn)";
        } else {
            headings[ELSEWHERE].0 = "";
        }
        Self(headings)
    }

    /// For a page, which also does without those in which no run has a figure.
    pub fn with_figures<'a>(runs: impl IntoIterator<Item = &'a RunReport> + Clone) -> Self {
        let Self(mut headings) = Self::for_runs(runs.clone());
        if runs.clone().into_iter().all(RunReport::is_dynamics) {
            OF_DYNAMICS
                .into_iter()
                .for_each(|(place, words)| headings[place] = words);
        }
        let rows: Vec<_> = runs.into_iter().map(cells).collect();
        for (place, (heading, _)) in headings.iter_mut().enumerate().skip(1) {
            if rows.iter().all(|row| row[place].1.is_none()) {
                *heading = "";
            }
        }
        Self(headings)
    }

    fn select<T>(self, cells: [T; HEADINGS.len()]) -> Vec<T> {
        let cells = cells.into_iter().zip(self.0);
        cells
            .filter_map(|(cell, (heading, _))| (!heading.is_empty()).then_some(cell))
            .collect()
    }

    /// The headings, each with its meaning.
    pub fn explained(self) -> Vec<(&'static str, &'static str)> {
        self.select(self.0)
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
        share(geometry.wada.and_then(|wada| wada.meaningful_share())),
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
            .chain(columns.explained().into_iter().map(|(heading, _)| heading))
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
