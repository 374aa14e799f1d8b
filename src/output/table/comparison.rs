//! The table that compares runs, for a paper or a page.

use crate::output::report::render::{Report, RunReport};
use crate::text::{decimals, percent};

/// A column's value in a row: its text, and the number to sort by.
pub type Cell = (String, Option<f64>);

const HEADINGS: [&str; 12] = [
    "Run",
    "Converged",
    "Converged (undrawn)",
    "Mean evaluations",
    "Median evaluations",
    "Mean iterations",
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
        (run.name.clone(), None),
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
        share(statistics.nearest_share),
        number(geometry.basin_entropy, 3),
        number(geometry.boundary_entropy, 3),
        number(geometry.uncertainty_exponent, 3),
        share(geometry.wada.map(|wada| wada.share)),
        number(run.order, 2),
    ]
}

fn lines(report: &Report, escape: fn(char) -> Option<String>, separator: &str) -> Vec<String> {
    let escaped = |(text, _): Cell| {
        text.chars()
            .map(|c| escape(c).unwrap_or(c.to_string()))
            .collect::<String>()
    };
    let columns = Columns::for_runs(&report.runs);
    report
        .runs
        .iter()
        .map(|run| {
            columns
                .row(run)
                .into_iter()
                .map(escaped)
                .collect::<Vec<_>>()
                .join(separator)
        })
        .collect()
}

pub fn markdown(report: &Report) -> String {
    let rows = lines(
        report,
        |c| r"\`*_[]<>|&~$".contains(c).then(|| format!("\\{c}")),
        " | ",
    );
    let headings = Columns::for_runs(&report.runs).headings();
    let rule = format!(":--{}", " | --:".repeat(headings.len() - 1));
    [headings.join(" | "), rule]
        .into_iter()
        .chain(rows)
        .map(|row| format!("| {row} |\n"))
        .collect()
}

/// A `tabular` that needs no package.
pub fn latex(report: &Report) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => Some(format!("\\{c}")),
        '<' | '>' => Some(format!("${c}$")),
        '~' | '^' => Some(format!("\\{c}{{}}")),
        // After `\\` a bracket would open an option.
        '[' => Some("{[}".to_owned()),
        _ => None,
    };
    let rows: String = lines(report, escape, " & ")
        .iter()
        .map(|row| format!("{row} \\\\\n"))
        .collect();
    let stacked = |heading: &str| format!("\\shortstack{{{}}}", heading.replace(' ', "\\\\"));
    let headings: Vec<_> = Columns::for_runs(&report.runs)
        .headings()
        .into_iter()
        .map(stacked)
        .collect();
    format!(
        "\\begin{{tabular}}{{l{}}}\n\\hline\n{} \\\\\n\\hline\n{rows}\\hline\n\\end{{tabular}}\n",
        "r".repeat(headings.len() - 1),
        headings.join(" & ")
    )
}
