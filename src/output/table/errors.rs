//! The table of errors: a block for each quantity, with the methods side by side.

use super::csv::{as_text, to_csv};
use super::latex::{LatexColumn, tabulars};
use crate::display::{Screen, printable};
use crate::report::{ErrorTable, Iterate, with_digits};
use crate::text::decimals;

/// The digits of a length in a table that people read.
const SHOWN_DIGITS: usize = 3;
/// A table for a paper has no more iterates than these, so that it fits its page.
const MOST_IN_LATEX: usize = 9;

/// Each quantity's name, its symbol in LaTeX, and the first iterate that has it.
const QUANTITIES: [(&str, &str, usize); 4] = [
    ("error", r"$\|x_n - x^*\|$", 0),
    ("step", r"$\|x_n - x_{n-1}\|$", 1),
    ("residual", r"$\|f(x_n)\|$", 0),
    ("order", "order", 2),
];

impl ErrorTable {
    /// An error that is only rounding is shown as a bound.
    fn cell(&self, quantity: &str, iterate: Option<&Iterate>) -> String {
        let Some(iterate) = iterate else {
            return String::new();
        };
        let length = match quantity {
            "order" => return decimals(iterate.order, 3),
            "error" | "residual" if iterate.is_rounding => return "≈0".to_owned(),
            "error" => &iterate.error,
            "step" => &iterate.step,
            _ => &iterate.residual,
        };
        length
            .as_ref()
            .map_or("-".to_owned(), |length| with_digits(length, SHOWN_DIGITS))
    }

    /// For each quantity and iterate: the quantity's place if this is its first row, the iterate's
    /// number, and the cells.
    fn rows(&self, most: usize) -> Vec<(Option<usize>, usize, Vec<String>)> {
        let count = self
            .traces
            .iter()
            .map(|trace| trace.iterates.len())
            .max()
            .unwrap_or(0)
            .min(most);
        let mut rows = Vec::new();
        for (place, &(quantity, _, first)) in QUANTITIES.iter().enumerate() {
            for n in first..count {
                let cells = self
                    .traces
                    .iter()
                    .map(|trace| self.cell(quantity, trace.iterates.get(n)));
                rows.push(((n == first).then_some(place), n, cells.collect()));
            }
        }
        rows
    }

    /// The text that `basins trace --digits` prints.
    pub fn to_text(&self) -> String {
        self.fitted(Screen::default())
    }

    pub(crate) fn fitted(&self, screen: Screen) -> String {
        let names = self.traces.iter().map(|trace| printable(&trace.name));
        let mut rows = vec![
            [String::new(), "n".to_owned()]
                .into_iter()
                .chain(names)
                .collect::<Vec<_>>(),
        ];
        for (place, n, cells) in self.rows(usize::MAX) {
            rows.push(
                [
                    place.map_or("", |place| QUANTITIES[place].0).to_owned(),
                    n.to_string(),
                ]
                .into_iter()
                .chain(cells)
                .collect(),
            );
        }
        let mut text = screen.keyed_table(&rows, 1, 2) + "\n";
        for trace in &self.traces {
            let shorten = |x: &String| x.parse::<f64>().map_or(x.clone(), |x| format!("{x:?}"));
            let last: Vec<_> = trace
                .iterates
                .last()
                .into_iter()
                .flat_map(|last| &last.point)
                .map(shorten)
                .collect();
            text += &screen.prose(&format!(
                "{} ends at ({}): {}.",
                printable(&trace.name),
                last.join(", "),
                trace.ending
            ));
        }
        text
    }

    /// A row for each run and iterate. Its coordinates come last, with all their digits.
    pub fn to_csv(&self) -> String {
        let dimension = self
            .traces
            .first()
            .map_or(0, |trace| trace.iterates[0].point.len());
        let headings = ["name", "n", "error", "step", "residual", "order"]
            .map(str::to_owned)
            .into_iter();
        let mut rows = vec![
            headings
                .chain((1..=dimension).map(|k| format!("x{k}")))
                .collect::<Vec<_>>(),
        ];
        for trace in &self.traces {
            for (
                n,
                Iterate {
                    point,
                    error,
                    step,
                    residual,
                    order,
                    ..
                },
            ) in trace.iterates.iter().enumerate()
            {
                let figures = [
                    error.clone(),
                    step.clone(),
                    residual.clone(),
                    order.map(|order| order.to_string()),
                ]
                .map(Option::unwrap_or_default);
                rows.push(
                    [as_text(&trace.name), n.to_string()]
                        .into_iter()
                        .chain(figures)
                        .chain(point.clone())
                        .collect(),
                );
            }
        }
        to_csv(&rows)
    }

    /// Tabulars that need no package, and fit the text width of `article`. They show the first
    /// eight iterations.
    pub fn to_latex(&self) -> String {
        let mut columns = vec![
            LatexColumn::of_markup("", 62.0),
            LatexColumn::of_markup("$n$", 10.0),
        ];
        columns.extend(
            self.traces
                .iter()
                .map(|trace| LatexColumn::new(&trace.name)),
        );
        let mut rules = Vec::new();
        for (row, (place, n, cells)) in self.rows(MOST_IN_LATEX).into_iter().enumerate() {
            rules.extend(place.map(|_| row));
            columns[0].push_markup(place.map_or("", |place| QUANTITIES[place].1));
            columns[1].push_markup(&n.to_string());
            columns[2..]
                .iter_mut()
                .zip(cells)
                .for_each(|(column, cell)| column.push_number(&cell));
        }
        tabulars(&columns, 2, &rules)
    }
}
