//! What the colours of a finished map mean, from its report alone.

use crate::display::{Bar, KeyEntry, key_bar};
use crate::model::{Color, Experiment};
use crate::report::{Report, RunReport};

/// The whole legend of one run's map, for a page, or a plot that another library draws.
pub fn stored_legend(
    experiment: &Experiment,
    report: &Report,
    run: &RunReport,
) -> (Vec<(Color, String)>, Option<Bar>) {
    let style = experiment.presentation.style;
    let key = run.account().key(report, run, style);
    let middle = |(shades, caption): KeyEntry| {
        (
            *shades.get(shades.len() / 2).unwrap_or(&Color::WHITE),
            caption,
        )
    };
    let entries = key.all_entries(&report.solutions, &run.statistics, style);
    (
        entries.into_iter().map(middle).collect(),
        key_bar(&key.shades, style),
    )
}
