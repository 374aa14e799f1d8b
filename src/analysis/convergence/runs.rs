//! Tables with a row for each run.

use crate::basin::Basin;
use crate::model::AnalysisKind;
use crate::report::{Report, RunReport};
use crate::text::percent;

/// A column: its heading, and its cell for each run.
pub type Column = (String, Vec<String>);

/// A row for each run, without the columns that say nothing. Runs with nothing to say are left out.
pub fn rows_of(heading: &str, runs: &[&RunReport], columns: &[Column]) -> Vec<Vec<String>> {
    let is_telling = |cell: &String| !["-", "0%"].contains(&cell.as_str());
    let columns = columns
        .iter()
        .filter(|(heading, cells)| heading == "converged" || cells.iter().any(is_telling));
    let mut rows = vec![vec![heading.to_owned()]];
    rows.extend(runs.iter().map(|run| vec![run.title()]));
    for (heading, cells) in columns {
        for (row, cell) in rows.iter_mut().zip([heading].into_iter().chain(cells)) {
            row.push(cell.clone());
        }
    }
    if !rows[0].iter().any(|heading| heading == "converged") {
        rows.retain(|row| row[1..].iter().any(is_telling));
    }
    rows
}

/// The share and the radius of each basin of the first so many solutions, if some run gives it
/// the `least` share. It may have no rows.
pub fn basin_rows(report: &Report, solutions: usize, least: f64) -> Vec<Vec<String>> {
    let runs = report.runs_of(AnalysisKind::Convergence);
    let cell = |basin: &Basin| match basin.radius {
        // The lower bound of a solution outside the window is zero.
        Some(radius) if basin.share > 0.0 && !(basin.radius_is_lower_bound && radius == 0.0) => {
            let bound = if basin.radius_is_lower_bound {
                '≥'
            } else {
                ' '
            };
            format!(
                "{} {bound}{}",
                percent(basin.share),
                length(radius, report.grid.step)
            )
        }
        _ => percent(basin.share),
    };
    let column = |(place, first): (usize, &Basin)| {
        let cells = runs.iter().map(|run| cell(&run.statistics.basins[place]));
        (format!("#{}", first.solution), cells.collect())
    };
    let basins = runs
        .iter()
        .take(1)
        .flat_map(|run| &run.statistics.basins)
        .enumerate();
    let is_large = |place: usize| {
        runs.iter()
            .any(|run| run.statistics.basins[place].share >= least)
    };
    let columns: Vec<_> = basins
        .filter(|&(place, basin)| basin.solution < solutions && is_large(place))
        .map(column)
        .collect();
    let heading = if report.grid.parameters.is_none() {
        "share, radius"
    } else {
        "share"
    };
    rows_of(heading, &runs, &columns)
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
