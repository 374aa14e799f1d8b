//! What the terminal, the page and the tables ask of an analysis about a finished report.

use crate::display::{Heading, Listed, MapKey, PageTable, Screen};
use crate::model::{Experiment, Style};
use crate::report::{Frame, Report, RunReport};

/// It is only asked about a report that has runs of it, and about its own runs.
pub trait Account {
    /// The heading of a page that has no title.
    fn title(&self) -> &'static str;

    /// What it looks for, as in "the … of the map".
    fn sought(&self, experiment: &Experiment) -> String;

    /// The sentences that open the page and the terminal's summary.
    fn findings(&self, report: &Report) -> Vec<String>;

    /// Those that follow the table of runs.
    fn remarks(&self, _report: &Report) -> Vec<String> {
        Vec::new()
    }

    /// Its sections of the terminal's summary.
    fn sections(&self, report: &Report, screen: Screen) -> Vec<String>;

    fn page_table(&self, report: &Report) -> Option<PageTable>;

    /// What the explorer lists, with no more than `most` entries.
    fn listed(&self, _report: &Report, _most: usize) -> Vec<Listed> {
        Vec::new()
    }

    /// One sentence on the colours of its maps.
    fn meaning_of_colors(&self, report: &Report) -> &'static str;

    /// The words below a run's map.
    fn outcome(&self, run: &RunReport) -> String;

    fn key(&self, report: &Report, run: &RunReport, style: Style) -> MapKey;

    /// Whether a run's labels are indices of the report's solutions, or else what they are.
    fn check_shows_solutions(&self, run: &RunReport) -> Result<(), String> {
        Err(format!("`{}` shows no solutions to compare", run.method))
    }

    /// The columns of the comparison that it has other words for. An empty heading leaves one out.
    fn rewordings(&self) -> &'static [(&'static str, Heading)] {
        &[]
    }

    /// The figure that sums up a run, if the comparison has no column for it.
    fn headline(&self, _run: &RunReport) -> Option<Headline> {
        None
    }

    /// The last columns of `stats.csv`, which describe a run's labels.
    fn label_columns(&self, _run: &RunReport) -> Vec<(String, Option<f64>)> {
        Vec::new()
    }

    /// What the table of a series counts in each frame, and how many this one has.
    fn count(&self, _frame: &Frame) -> Option<(&'static str, usize)> {
        None
    }
}

/// A share that gets a column in every table.
pub struct Headline {
    /// Its name in the CSV files.
    pub column: &'static str,
    pub heading: Heading,
    pub share: f64,
}
