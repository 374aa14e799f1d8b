//! A series as a table, a row for each frame.

use std::collections::BTreeSet;

use super::csv::{as_text, to_csv};
use super::layout::table;
use crate::output::report::render::{Report, RunReport};
use crate::output::report::series::{Frame, Series};
use crate::text::{decimals, percent};

impl Series {
    /// A row for each frame and run, with a column for each track.
    pub(crate) fn to_csv(&self, report: &Report) -> String {
        let tracks = self
            .frames
            .iter()
            .flat_map(|frame| &frame.tracks)
            .max()
            .map_or(0, |last| last + 1);
        let header = ["value", "run", "converged", "mean_evaluations"]
            .map(str::to_owned)
            .into_iter()
            .chain((0..tracks).map(|track| format!("share_{track}")))
            .chain(["undrawn".to_owned()]);
        let header: Vec<_> = header.collect();
        let charted = self
            .frames
            .iter()
            .flat_map(|frame| &frame.runs)
            .flat_map(|run| run.statistics.keys());
        let charted: BTreeSet<_> = charted.filter(|name| !header.contains(name)).collect();
        let header = header
            .into_iter()
            .chain(charted.iter().map(|&name| name.clone()));
        let mut rows = vec![header.collect::<Vec<_>>()];
        for frame in &self.frames {
            for (run, figures) in report.runs.iter().zip(&frame.runs) {
                let value = if frame.value.parse::<f64>().is_ok() {
                    frame.value.clone()
                } else {
                    as_text(&frame.value)
                };
                let mut shares = vec![String::new(); tracks];
                frame
                    .tracks
                    .iter()
                    .zip(&figures.shares)
                    .for_each(|(&track, share)| shares[track] = share.to_string());
                let cost = figures
                    .mean_evaluations
                    .map_or(String::new(), |cost| cost.to_string());
                rows.push(
                    [
                        value,
                        as_text(&run.name),
                        figures.converged.to_string(),
                        cost,
                    ]
                    .into_iter()
                    .chain(shares)
                    .chain([figures.undrawn.to_string()])
                    .chain(charted.iter().map(|&name| {
                        figures
                            .statistics
                            .get(name)
                            .map_or(String::new(), f64::to_string)
                    }))
                    .collect(),
                );
            }
        }
        to_csv(&rows)
    }

    /// A heading, and then a row for each frame: the share converged and the mean cost of each run.
    pub(crate) fn rows(&self, report: &Report) -> Vec<Vec<String>> {
        let heading = [self.parameter.clone(), "solutions".to_owned()]
            .into_iter()
            .chain(report.runs.iter().map(RunReport::title));
        let row = |frame: &Frame| {
            let cells = frame.runs.iter().map(|run| {
                let undrawn = if run.undrawn > 0.0 {
                    format!(" (+{} undrawn)", percent(run.undrawn))
                } else {
                    String::new()
                };
                format!(
                    "{} in {}{undrawn}",
                    percent(run.converged),
                    decimals(run.mean_evaluations, 1)
                )
            });
            let first = [
                frame.value.split_whitespace().collect::<Vec<_>>().join(" "),
                frame.tracks.len().to_string(),
            ];
            first.into_iter().chain(cells).collect()
        };
        [heading.collect()]
            .into_iter()
            .chain(self.frames.iter().map(row))
            .collect()
    }

    pub(crate) fn summary(&self, report: &Report) -> String {
        format!(
            "That is the first frame. Converged, and mean evaluations, along the series:\n{}",
            table(&self.rows(report), 1)
        )
    }
}
