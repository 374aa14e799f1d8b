//! The table that compares runs, for a paper or a page.

use super::{Report, RunReport};
use crate::text::{decimals, percent};

/// A column's value in a row: its text, and the number to sort by.
pub type Cell = (String, Option<f64>);

pub const HEADINGS: [&str; 11] = [
    "Run",
    "Converged",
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

pub fn row(run: &RunReport) -> [Cell; HEADINGS.len()] {
    let (statistics, geometry) = (&run.statistics, &run.statistics.geometry);
    let share = |value: Option<f64>| (value.map_or("-".to_owned(), percent), value);
    let number = |value: Option<f64>, places: usize| (decimals(value, places), value);
    [
        (run.name.clone(), None),
        share(Some(statistics.converged)),
        number(statistics.mean_evaluations, 1),
        number(statistics.evaluation_quantiles.map(|quantiles| quantiles.median.into()), 0),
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
    let escaped =
        |(text, _): Cell| text.chars().map(|c| escape(c).unwrap_or(c.to_string())).collect::<String>();
    report.runs.iter().map(|run| row(run).map(escaped).join(separator)).collect()
}

pub fn markdown(report: &Report) -> String {
    let rows = lines(report, |c| r"\`*_[]<>|&~$".contains(c).then(|| format!("\\{c}")), " | ");
    let rule = format!(":--{}", " | --:".repeat(HEADINGS.len() - 1));
    [HEADINGS.join(" | "), rule].into_iter().chain(rows).map(|row| format!("| {row} |\n")).collect()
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
    let rows: String = lines(report, escape, " & ").iter().map(|row| format!("{row} \\\\\n")).collect();
    let headings =
        HEADINGS.map(|heading| format!("\\shortstack{{{}}}", heading.replace(' ', "\\\\"))).join(" & ");
    format!(
        "\\begin{{tabular}}{{l{}}}\n\\hline\n{headings} \\\\\n\\hline\n{rows}\\hline\n\\end{{tabular}}\n",
        "r".repeat(HEADINGS.len() - 1)
    )
}
