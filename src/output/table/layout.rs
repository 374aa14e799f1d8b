//! Plain text in aligned columns, for a terminal.

use crate::solve::Solution;
use crate::text::distinctly;

/// Each solution's point, with nine significant digits or more: as many as it takes to tell them
/// apart.
pub fn coordinates(solutions: &[Solution]) -> Vec<String> {
    let print = |point: &[f64], more: usize| {
        let coordinate = |&x: &f64| match x.abs() {
            0.0 | 1e-3..1e4 => format!("{:>15.1$}", x + 0.0, 12 + more),
            _ => format!("{x:>15.0$e}", 8 + more),
        };
        point.iter().map(coordinate).collect::<Vec<_>>().join(" ")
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
    text.trim().replace(char::is_control, " ")
}

/// The first `left` columns are aligned left, the rest right.
pub fn table(rows: &[Vec<String>], left: usize) -> String {
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .zip(&widths)
            .enumerate()
            .map(|(column, (cell, &width))| {
                let padding = " ".repeat(width - cell.chars().count());
                if column < left {
                    format!("{cell}{padding}")
                } else {
                    format!("{padding}{cell}")
                }
            });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
