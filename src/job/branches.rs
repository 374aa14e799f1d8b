//! Gathers the attractors of a series, frame by frame, for its charts.

use std::collections::{BTreeMap, BTreeSet};

use super::results::Results;
use crate::dynamics::{marked_variable, shows_maxima};
use crate::model::Color;
use crate::output::{Branch, Panel, Report, bifurcation_diagram};

pub const TRACKS_NAMED: usize = 24;

/// The colour of each drawn track, and where it was first seen.
pub type NamedTracks = BTreeMap<usize, (Color, String)>;

#[derive(Default)]
pub struct Branches {
    pub key: NamedTracks,
    /// What each bounded attractor takes, by its frame and its track.
    marks: BTreeMap<[usize; 2], Vec<f64>>,
}

impl Branches {
    /// `setting` names the frame, and `tracks` are those of its attractors.
    pub fn add(&mut self, frame: usize, setting: &str, report: &Report, tracks: &[usize]) {
        let basins = report
            .follower()
            .into_iter()
            .flat_map(|run| &run.statistics.attractors);
        for ((attractor, &track), basin) in report.attractors.iter().zip(tracks).zip(basins) {
            let color = Color::parse(&attractor.color).unwrap_or(Color::WHITE);
            if !attractor.marks.is_empty() {
                self.marks.insert([frame, track], attractor.marks.clone());
                self.key
                    .entry(track)
                    .or_insert_with(|| (color, format!("{} at {setting}", attractor.caption())));
            } else if basin.share > 0.0 {
                self.key
                    .entry(track)
                    .or_insert_with(|| (color, attractor.caption()));
            }
        }
    }

    /// It takes each frame's place on the axis, and the name of that axis.
    pub fn diagram(&self, results: Results, (places, axis): (Vec<f64>, String)) -> Option<Panel> {
        let system = results
            .discovery
            .engine
            .follower
            .as_ref()
            .filter(|_| !self.marks.is_empty())?
            .system();
        let tracks: BTreeSet<_> = self.marks.keys().map(|[_, track]| track).collect();
        let names = tracks
            .into_iter()
            .take(TRACKS_NAMED)
            .map(|track| self.key[track].clone())
            .collect();
        let branch = |(&[frame, track], marks): (&[usize; 2], &Vec<f64>)| Branch {
            place: places[frame],
            color: self.key[&track].0,
            marks: marks.clone(),
        };
        let variable = &results.experiment.variables[marked_variable(system)];
        let variable = if shows_maxima(system) {
            format!("local maxima of {variable}")
        } else {
            variable.clone()
        };
        Some(bifurcation_diagram(
            [axis, variable],
            &places,
            &self.marks.iter().map(branch).collect::<Vec<_>>(),
            names,
        ))
    }
}
