//! Text that fits a terminal: wrapped sentences, tables in parts, and colour.

use console::Style;
use textwrap::core::display_width;

use super::layout::{GAP, column_widths, table};
use crate::model::Color;

const USUAL_WIDTH: usize = 80;
/// A column of words is not wrapped to less than this.
const NARROWEST_WORDS: usize = 20;

/// Where text goes. The default is a file or a pipe, in which a script expects whole lines.
#[derive(Clone, Copy, Default)]
pub struct Screen {
    pub width: Option<usize>,
    pub is_colored: bool,
}

impl Screen {
    pub fn room(self) -> usize {
        self.width.unwrap_or(USUAL_WIDTH)
    }

    /// For a table that only people read, which should fit wherever it is pasted.
    pub fn bounded(self) -> Self {
        Self {
            width: Some(self.room()),
            ..self
        }
    }

    fn styled(self, style: Style, text: &str) -> String {
        let style = style.force_styling(self.is_colored && !text.is_empty());
        style.apply_to(text).to_string()
    }

    pub fn strong(self, text: &str) -> String {
        self.styled(Style::new().bold(), text)
    }

    pub fn verdict(self, text: &str, is_proved: bool) -> String {
        let style = Style::new();
        let style = if is_proved {
            style.green()
        } else {
            style.yellow()
        };
        self.styled(style, text)
    }

    /// A basin's number, after a square of its colour.
    pub fn numbered(self, number: usize, color: &str) -> String {
        match Color::parse(color).filter(|_| self.is_colored) {
            // Not every terminal has more than the cube of 6 × 6 × 6 colours.
            Some(Color(channels)) => {
                let level = |channel: u8| channel.saturating_sub(35) / 40;
                let [red, green, blue] = channels.map(level);
                let style = Style::new().color256(16 + 36 * red + 6 * green + blue);
                format!("{} {number}", self.styled(style, "■"))
            }
            None => number.to_string(),
        }
    }

    /// Each of the lines, wrapped and ended.
    pub fn prose(self, text: &str) -> String {
        let width = self.width.unwrap_or(usize::MAX);
        let lines = text.lines().flat_map(|line| wrapped(line, width, "  "));
        lines.map(|line| line + "\n").collect()
    }

    pub fn fits(self, rows: &[Vec<String>]) -> bool {
        span(&column_widths(rows)) <= self.room()
    }

    /// The first row has the headings, and the first `left` columns are words. If the table is too
    /// wide, those are wrapped; and then it is cut into parts, which repeat the first column.
    pub fn table(self, rows: &[Vec<String>], left: usize) -> String {
        self.keyed_table(rows, left, 1)
    }

    /// Each part repeats the first `keys` columns.
    pub fn keyed_table(self, rows: &[Vec<String>], left: usize, keys: usize) -> String {
        let room = self.width.unwrap_or(usize::MAX);
        let mut widths = column_widths(rows);
        let mut narrowed = widths.clone();
        // Notes come last, and give way first.
        for column in (0..left.min(widths.len())).rev() {
            let words = rows.iter().flat_map(|row| row[column].split(' '));
            let least = words.map(display_width).fold(NARROWEST_WORDS, usize::max);
            let excess = span(&narrowed).saturating_sub(room);
            let wanted = widths[column].saturating_sub(excess);
            narrowed[column] = wanted.max(least).min(widths[column]);
        }
        if span(&narrowed) <= room {
            widths = narrowed;
        }
        let (mut parts, mut next) = (Vec::new(), keys.min(widths.len()));
        while parts.is_empty() || next < widths.len() {
            let mut columns: Vec<_> = (0..keys.min(widths.len())).collect();
            let taken = |columns: &[usize]| columns.iter().map(|&k| widths[k] + GAP).sum::<usize>();
            while next < widths.len()
                && (columns.len() == keys || taken(&columns) + widths[next] <= room)
            {
                columns.push(next);
                next += 1;
            }
            // A column that is too wide even for a part of its own is wrapped.
            let rest = room.saturating_sub(taken(&columns[..keys.min(columns.len())]));
            let width = |column: usize| match column < keys {
                true => widths[column],
                false => widths[column].min(rest.max(NARROWEST_WORDS)),
            };
            let lines = rows.iter().enumerate().flat_map(|(index, row)| {
                let cells = columns.iter().map(|&k| wrapped(&row[k], width(k), ""));
                self.lines_of(cells.collect(), index == 0)
            });
            let words = columns.iter().filter(|&&column| column < left).count();
            parts.push(table(&lines.collect::<Vec<_>>(), words));
        }
        parts.join("\n")
    }

    /// A row whose cells have several lines, as several rows.
    fn lines_of(self, cells: Vec<Vec<String>>, is_heading: bool) -> Vec<Vec<String>> {
        let height = cells.iter().map(Vec::len).max().unwrap_or(1);
        let text = |cell: &Vec<String>, line: usize| match cell.get(line) {
            Some(text) if is_heading => self.strong(text),
            text => text.cloned().unwrap_or_default(),
        };
        (0..height)
            .map(|line| cells.iter().map(|cell| text(cell, line)).collect())
            .collect()
    }
}

fn span(widths: &[usize]) -> usize {
    widths.iter().sum::<usize>() + GAP * widths.len().saturating_sub(1)
}

/// A number or a path is never cut, so that it can be copied.
fn wrapped(text: &str, width: usize, indent: &str) -> Vec<String> {
    if display_width(text) <= width {
        return vec![text.to_owned()];
    }
    let options = textwrap::Options::new(width)
        .subsequent_indent(indent)
        .break_words(false)
        .word_splitter(textwrap::WordSplitter::NoHyphenation);
    let lines = textwrap::wrap(text, options);
    lines.into_iter().map(String::from).collect()
}
