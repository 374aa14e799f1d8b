//! Gathers the labels of one run of a series, frame by frame, for its charts.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::Tracked;
use crate::model::Color;
use crate::output::{Branch, Panel, bifurcation_diagram};

const TRACKS_NAMED: usize = 24;

#[derive(Default)]
pub struct Branches {
    /// The colour of each drawn track, and where it was first seen.
    key: BTreeMap<usize, (Color, String)>,
    /// The labels of each frame, by their tracks.
    frames: Vec<BTreeMap<usize, Tracked>>,
}

impl Branches {
    pub fn add_frame(&mut self, labels: Vec<Tracked>) {
        for Tracked {
            track,
            color,
            caption,
            ..
        } in &labels
        {
            if let Some(caption) = caption {
                self.key.entry(*track).or_insert((*color, caption.clone()));
            }
        }
        self.frames.push(
            labels
                .into_iter()
                .map(|label| (label.track, label))
                .collect(),
        );
    }

    /// For each frame, the colour and the share of each drawn track.
    pub fn bars(&self, share: impl Fn(&Tracked) -> Option<f64>) -> Vec<Vec<(Color, f64)>> {
        let part = |label: &Tracked| Some((self.key.get(&label.track)?.0, share(label)?));
        self.frames
            .iter()
            .map(|labels| labels.values().filter_map(part).collect())
            .collect()
    }

    pub fn names(&self) -> impl Iterator<Item = (Color, String)> {
        self.key.values().take(TRACKS_NAMED).cloned()
    }

    /// `axes` are the names of the parameter and of the marks, and `places` those of the frames.
    pub fn diagram(&self, axes: [String; 2], places: &[f64]) -> Option<Panel> {
        let marked = || {
            places
                .iter()
                .zip(&self.frames)
                .flat_map(|(&place, labels)| labels.values().map(move |label| (place, label)))
                .filter(|(_, label)| !label.marks.is_empty())
        };
        let tracks: BTreeSet<_> = marked().map(|(_, label)| label.track).collect();
        let names = tracks
            .iter()
            .take(TRACKS_NAMED)
            .map(|track| self.key[track].clone());
        let branch = |(place, label): (f64, &Tracked)| Branch {
            place,
            color: self.key[&label.track].0,
            marks: label.marks.clone(),
        };
        (!tracks.is_empty()).then(|| {
            bifurcation_diagram(
                axes,
                places,
                &marked().map(branch).collect::<Vec<_>>(),
                names.collect(),
            )
        })
    }
}
