//! Plain text in aligned columns, for a terminal.

use textwrap::core::display_width;

use crate::solve::Solution;
use crate::text::{distinctly, without_controls};

/// The blanks between two columns.
pub const GAP: usize = 2;

/// Of a longer point only the beginning is printed.
const MOST_COORDINATES: usize = 64;
const FIRST_COORDINATES: usize = 8;

/// Each solution's point, with these decimals or more: as many as it takes to tell them apart.
pub fn coordinates(solutions: &[Solution], decimals: usize) -> Vec<String> {
    let is_moderate = |x: &f64| *x == 0.0 || (1e-3..1e4).contains(&x.abs());
    let are_moderate = solutions
        .iter()
        .all(|solution| solution.point.iter().all(is_moderate));
    let width = if are_moderate { decimals + 3 } else { 15 };
    let print = |point: &[f64], more: usize| {
        let coordinate = |&x: &f64| match is_moderate(&x) {
            true => format!("{:>width$.1$}", x + 0.0, decimals + more),
            false => format!("{x:>width$.0$e}", 8 + more),
        };
        let is_long = point.len() > MOST_COORDINATES;
        let shown = if is_long {
            &point[..FIRST_COORDINATES]
        } else {
            point
        };
        let more = is_long.then(|| "…".to_owned());
        shown
            .iter()
            .map(coordinate)
            .chain(more)
            .collect::<Vec<_>>()
            .join(" ")
    };
    distinctly(
        &solutions
            .iter()
            .map(|solution| &solution.point)
            .collect::<Vec<_>>(),
        print,
    )
}

/// A config's text must not steer the terminal.
pub fn printable(text: &str) -> String {
    without_controls(text.trim())
}

/// Drops the last column if it has nothing but its heading.
pub fn without_empty_notes(mut rows: Vec<Vec<String>>) -> Vec<Vec<String>> {
    if rows[1..]
        .iter()
        .all(|row| row.last().is_some_and(String::is_empty))
    {
        rows.iter_mut().for_each(|row| _ = row.pop());
    }
    rows
}

pub fn column_widths(rows: &[Vec<String>]) -> Vec<usize> {
    let width = |column: usize| rows.iter().map(|row| display_width(&row[column])).max();
    (0..rows[0].len()).filter_map(width).collect()
}

/// The first `left` columns are aligned left, the rest right.
pub fn table(rows: &[Vec<String>], left: usize) -> String {
    let widths = column_widths(rows);
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .zip(&widths)
            .enumerate()
            .map(|(column, (cell, &width))| {
                let padding = " ".repeat(width - display_width(cell));
                if column < left {
                    format!("{cell}{padding}")
                } else {
                    format!("{padding}{cell}")
                }
            });
        let cells: Vec<_> = cells.collect();
        cells.join(&" ".repeat(GAP)).trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
