//! The table that compares runs, for a paper or a page.

use super::latex::{LatexColumn, tabulars};
use crate::analysis::Headline;
use crate::display::{Cell, Heading};
use crate::report::{Report, RunReport};
use crate::text::{decimals, percent};

/// Each with its meaning.
const HEADINGS: [(&str, &str); 14] = [
    ("Run", ""),
    (
        "Converged",
        "The share of starts that reach a drawn solution within the budget, or for orbits any label.",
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
        "The same over the boxes that have several colours. Above ln 2 = 0.693 the boundary is fractal, unless whole basins are hardly wider than a box.",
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
        "The measured order of convergence, in the basin of the median start: 1 is linear, and at 2 the correct digits double with each step.",
    ),
];
/// The place of the column for solutions that are not drawn.
const ELSEWHERE: usize = 2;

/// The heading and the meaning of each column. One that is left out has no heading. After the usual
/// ones come those of the runs' headlines.
pub struct Columns(Vec<Heading>);

impl Columns {
    /// That for solutions which are not drawn is there only if some run reaches one.
    fn for_runs(runs: &[&RunReport]) -> Self {
        let mut headings = HEADINGS.to_vec();
        if runs.iter().any(|run| run.statistics.elsewhere() > 0.0) {
            headings[ELSEWHERE - 1].0 = "Converged (drawn)";
        } else {
            headings[ELSEWHERE].0 = "";
        }
        for headline in runs.iter().flat_map(|run| headlines(run)) {
            if !headings.contains(&headline.heading) {
                headings.push(headline.heading);
            }
        }
        Self(headings)
    }

    /// For a page, which also does without those in which no run has a figure.
    pub fn with_figures(runs: &[&RunReport]) -> Self {
        let mut columns = Self::for_runs(runs);
        if let [first, rest @ ..] = runs
            && rest.iter().all(|run| run.analysis() == first.analysis())
        {
            for (heading, (usual, _)) in columns.0.iter_mut().zip(HEADINGS) {
                let own = first
                    .account()
                    .rewordings()
                    .iter()
                    .find(|(old, _)| *old == usual);
                *heading = own.map_or(*heading, |&(_, words)| words);
            }
        }
        let rows: Vec<_> = runs.iter().map(|run| columns.cells(run)).collect();
        for (place, (heading, _)) in columns.0.iter_mut().enumerate().skip(1) {
            if rows.iter().all(|row| row[place].1.is_none()) {
                *heading = "";
            }
        }
        columns
    }

    fn cells(&self, run: &RunReport) -> Vec<Cell> {
        let of_headline = |heading: &Heading| {
            let own = headlines(run).find(|headline| headline.heading == *heading);
            own.map_or(("-".to_owned(), None), |headline| {
                (percent(headline.share), Some(headline.share))
            })
        };
        cells(run)
            .into_iter()
            .chain(self.0[HEADINGS.len()..].iter().map(of_headline))
            .collect()
    }

    /// The headings, each with its meaning.
    pub fn explained(&self) -> Vec<Heading> {
        self.0
            .iter()
            .copied()
            .filter(|(heading, _)| !heading.is_empty())
            .collect()
    }

    pub fn row(&self, run: &RunReport) -> Vec<Cell> {
        let cells = self.cells(run).into_iter().zip(&self.0);
        cells
            .filter_map(|(cell, (heading, _))| (!heading.is_empty()).then_some(cell))
            .collect()
    }
}

fn headlines(run: &RunReport) -> impl Iterator<Item = Headline> {
    run.headline().into_iter().chain(run.proved_headline())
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
    let columns = Columns::for_runs(&runs.iter().map(|&(_, run)| run).collect::<Vec<_>>());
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
