//! A series as a table, a row for each frame.

use std::collections::BTreeSet;

use super::csv::{as_text, to_csv};
use crate::display::Screen;
use crate::report::{Frame, FrameRun, Report, RunReport, Series};
use crate::text::{decimals, percent};

impl Series {
    /// A row for each frame and run, with a column for each track.
    pub(crate) fn to_csv(&self, report: &Report) -> String {
        let count = |tracks: fn(&Frame) -> &Vec<usize>| {
            self.frames
                .iter()
                .flat_map(tracks)
                .max()
                .map_or(0, |last| last + 1)
        };
        let (tracks, attractors) = (
            count(|frame| &frame.tracks),
            count(|frame| &frame.attractor_tracks),
        );
        let header = ["value", "run", "converged", "mean_evaluations"]
            .map(str::to_owned)
            .into_iter()
            .chain((0..tracks).map(|track| format!("share_{track}")))
            .chain(["undrawn".to_owned()])
            .chain((0..attractors).map(|track| format!("attractor_share_{track}")));
        let header: Vec<_> = header.collect();
        let runs = self.frames.iter().flat_map(|frame| &frame.runs);
        let sampled = if runs.clone().any(|run| !run.box_shares.is_empty()) {
            attractors
        } else {
            0
        };
        let charted = runs.flat_map(|run| run.statistics.keys());
        let charted: BTreeSet<_> = charted.filter(|name| !header.contains(name)).collect();
        let header = header
            .into_iter()
            .chain(charted.iter().map(|&name| name.clone()))
            .chain((0..sampled).map(|track| format!("box_share_{track}")));
        let mut rows = vec![header.collect::<Vec<_>>()];
        for frame in &self.frames {
            for (run, figures) in report.runs.iter().zip(&frame.runs) {
                let value = if frame.value.parse::<f64>().is_ok() {
                    frame.value.clone()
                } else {
                    as_text(&frame.value)
                };
                let by_track = |count: usize, tracks: &[usize], shares: &[f64]| {
                    let mut cells = vec![String::new(); count];
                    tracks
                        .iter()
                        .zip(shares)
                        .for_each(|(&track, share)| cells[track] = share.to_string());
                    cells
                };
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
                    .chain(by_track(tracks, &frame.tracks, &figures.shares))
                    .chain([figures.undrawn.to_string()])
                    .chain(by_track(
                        attractors,
                        &frame.attractor_tracks,
                        &figures.attractor_shares,
                    ))
                    .chain(charted.iter().map(|&name| {
                        figures
                            .statistics
                            .get(name)
                            .map_or(String::new(), f64::to_string)
                    }))
                    .chain(by_track(
                        sampled,
                        &frame.attractor_tracks,
                        &figures.box_shares,
                    ))
                    .collect(),
                );
            }
        }
        to_csv(&rows)
    }

    /// A heading, and then a row for each frame: the headline of each run, or else its share converged and
    /// its mean cost.
    pub(crate) fn rows(&self, report: &Report) -> Vec<Vec<String>> {
        let count = |frame: &Frame| report.accounts().find_map(|account| account.count(frame));
        let counted = self
            .frames
            .first()
            .and_then(count)
            .map(|(things, _)| things.to_owned());
        let heading = [self.parameter.clone()]
            .into_iter()
            .chain(counted)
            .chain(report.runs.iter().map(RunReport::title));
        let cell = |(figures, run): (&FrameRun, &RunReport)| {
            if let Some(headline) = run.headline()
                && let Some(&share) = figures.statistics.get(headline.column)
            {
                return format!("{}: {}", headline.heading.0.to_lowercase(), percent(share));
            }
            let undrawn = if figures.undrawn > 0.0 {
                format!(" (+{} undrawn)", percent(figures.undrawn))
            } else {
                String::new()
            };
            format!(
                "{} in {}{undrawn}",
                percent(figures.converged),
                decimals(figures.mean_evaluations, 1)
            )
        };
        let row = |frame: &Frame| {
            let value = frame.value.split_whitespace().collect::<Vec<_>>().join(" ");
            [value]
                .into_iter()
                .chain(count(frame).map(|(_, count)| count.to_string()))
                .chain(frame.runs.iter().zip(&report.runs).map(cell))
                .collect()
        };
        [heading.collect()]
            .into_iter()
            .chain(self.frames.iter().map(row))
            .collect()
    }

    /// What the cells of those rows are.
    pub(crate) fn caption(report: &Report) -> &'static str {
        if report.runs.iter().all(|run| run.headline().is_some()) {
            "Along the series:"
        } else {
            "Converged, and mean evaluations, along the series:"
        }
    }

    pub(crate) fn summary(&self, report: &Report, screen: Screen) -> String {
        screen.prose(Self::caption(report)) + &screen.bounded().table(&self.rows(report), 1)
    }
}
