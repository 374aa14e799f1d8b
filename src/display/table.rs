//! Tables for a page, as plain text.

use crate::model::Color;

pub struct PageTable {
    pub title: &'static str,
    /// The classes of its markup.
    pub class: &'static str,
    /// Whether it comes after the statistics of the runs.
    pub is_a_detail: bool,
    pub headings: Vec<String>,
    pub rows: Vec<PageRow>,
    /// The words of its headings, each with its meaning.
    pub terms: Vec<(&'static str, &'static str)>,
    pub sentences: Vec<String>,
}

#[derive(Default)]
pub struct PageRow {
    pub color: Option<Color>,
    pub cells: Vec<String>,
    /// A line for each side.
    pub enclosure: Vec<String>,
}

impl PageTable {
    pub fn has_enclosures(&self) -> bool {
        self.rows.iter().any(|row| !row.enclosure.is_empty())
    }
}

/// A heading, and what it means.
pub type Heading = (&'static str, &'static str);

/// A column's value in a row: its text, and the number to sort by.
pub type Cell = (String, Option<f64>);
