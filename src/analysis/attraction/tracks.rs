//! Follows attractors from one picture to the next, so that each keeps its name and its colour.
//!
//! An attractor is continued by the one that its own points go to, as in Datseris et al. (2023).
//! That carries it through a period doubling, and into chaos.

use std::collections::{BTreeMap, BTreeSet};

use super::discovery::Discovery;
use crate::model::{Color, Experiment, Hint, Palette};
use crate::report::{Attractor, AttractorKind};
use crate::system::{moved, thinned};

/// An attractor that has vanished sends its points far away. One that is continued stays within
/// this many sizes.
const REACH: f64 = 0.5;
/// The points of an attractor that a track keeps.
const SAMPLE: usize = 64;
/// They are moved by this many sizes, since they may now lie on a saddle.
const NUDGE: f64 = 1e-4;
pub const ESCAPE: Color = Color::hex(0xb4b9c4);
/// In a parameter plane: a cycle of an unknown period, a torus, and chaos.
const APERIODIC: [Color; 3] = [
    Color::hex(0x6e5f52),
    Color::hex(0xf3e5ab),
    Color::hex(0x1a1a1a),
];

#[derive(Clone, Default)]
pub struct AttractorTracks(Vec<Track>);

#[derive(Clone)]
struct Track {
    kind: AttractorKind,
    name: Option<String>,
    color: Color,
    /// States in the user's units. It has none unless it was in the last picture.
    sample: Vec<Vec<f64>>,
}

impl AttractorTracks {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Names and colours the discovery's attractors, and returns the track of each.
    pub fn follow(
        &mut self,
        attractors: &mut [Attractor],
        discovery: &Discovery,
        experiment: &Experiment,
    ) -> Vec<usize> {
        let palette = experiment.presentation.style.palette;
        if discovery.is_in_plane() {
            color_classes(attractors, palette);
            return (0..attractors.len()).collect();
        }
        let (census, units) = (&discovery.census, &discovery.system().units);
        let matches = self.matches(attractors, discovery);
        let first_colors = self.is_empty().then(|| first_colors(discovery, experiment));
        self.0.iter_mut().for_each(|track| track.sample.clear());
        let mut tracks = Vec::new();
        for ((attractor, &index), matched) in
            attractors.iter_mut().zip(&discovery.listed).zip(matches)
        {
            let name = hint_of(index, discovery, experiment)
                .and_then(|hint| hint.name.clone())
                .or(attractor.name.clone());
            let color = match &first_colors {
                Some(colors) => colors[&index],
                None if attractor.kind == AttractorKind::Escape => ESCAPE,
                None => self.unused_color(palette),
            };
            let number = matched.unwrap_or(self.0.len());
            self.0.extend(matched.is_none().then_some(Track {
                kind: attractor.kind,
                name,
                color,
                sample: Vec::new(),
            }));
            let track = &mut self.0[number];
            track.sample = thinned(&census.limits[index].states(), SAMPLE)
                .iter()
                .map(|state| units.restore_point(state))
                .collect();
            (attractor.name, attractor.color) = (track.name.clone(), track.color.to_string());
            tracks.push(number);
        }
        tracks
    }

    fn unused_color(&self, palette: Palette) -> Color {
        let taken: Vec<_> = self.0.iter().map(|track| track.color).collect();
        palette.unused(&taken).unwrap_or(ESCAPE)
    }

    /// Where two tracks run into one attractor, the nearer keeps it.
    fn matches(&self, attractors: &[Attractor], discovery: &Discovery) -> Vec<Option<usize>> {
        let (census, system) = (&discovery.census, discovery.system());
        let same_ending = |attractor: &Attractor| {
            let is_same = |track: &Track| {
                track.kind == attractor.kind
                    && (track.kind == AttractorKind::Escape || track.name == attractor.name)
            };
            self.0
                .iter()
                .position(is_same)
                .filter(|_| !attractor.kind.is_bounded())
        };
        let mut matches: Vec<_> = attractors.iter().map(same_ending).collect();
        let mut pairs = Vec::new();
        for (number, track) in self.0.iter().enumerate() {
            let sample: Vec<_> = track
                .sample
                .iter()
                .filter(|state| state.len() == system.dimension())
                .map(|state| system.units.scale_point(state))
                .collect();
            let nudged: Vec<_> = sample
                .iter()
                .map(|state| moved(state, NUDGE, &system.sizes))
                .collect();
            for index in census
                .fates(&nudged)
                .into_iter()
                .flatten()
                .collect::<BTreeSet<_>>()
            {
                let own = thinned(&census.limits[index].states(), SAMPLE);
                let nearest = |state: &Vec<f64>| {
                    own.iter()
                        .map(|other| system.distance(state, other))
                        .fold(f64::INFINITY, f64::min)
                };
                let mean = sample.iter().map(nearest).sum::<f64>() / sample.len() as f64;
                let label = discovery.listed.iter().position(|&listed| listed == index);
                pairs.extend(
                    label
                        .filter(|_| sample.iter().any(|state| nearest(state) <= REACH))
                        .map(|label| (mean.to_bits(), label, number)),
                );
            }
        }
        pairs.sort_unstable();
        for (_, label, number) in pairs {
            if matches[label].is_none() && !matches.contains(&Some(number)) {
                matches[label] = Some(number);
            }
        }
        matches
    }
}

fn hint_of<'a>(
    index: usize,
    discovery: &Discovery,
    experiment: &'a Experiment,
) -> Option<&'a Hint> {
    experiment.listing.attractors.get(
        discovery
            .named
            .iter()
            .position(|&named| named == Some(index))?,
    )
}

/// The colour of each limit. The attractors of the surroundings come first, whether or not the
/// window reaches them, so that a zoom has the colours of the whole.
fn first_colors(discovery: &Discovery, experiment: &Experiment) -> BTreeMap<usize, Color> {
    let (census, mut order) = (&discovery.census, discovery.census.in_order());
    order.sort_by_key(|&index| {
        (
            hint_of(index, discovery, experiment).is_none(),
            !census.limits[index].is_in_surroundings,
        )
    });
    let chosen = |index: usize| hint_of(index, discovery, experiment).and_then(|hint| hint.color);
    let escape = order.extract_if(.., |&mut index| {
        census.limits[index].kind() == AttractorKind::Escape
    });
    let escape: Vec<_> = escape
        .map(|index| (index, chosen(index).unwrap_or(ESCAPE)))
        .collect();
    let colors = experiment
        .presentation
        .style
        .palette
        .assign(&order.iter().map(|&index| chosen(index)).collect::<Vec<_>>());
    order.into_iter().zip(colors).chain(escape).collect()
}

fn color_classes(classes: &mut [Attractor], palette: Palette) {
    let mut colors = palette.assign(&vec![None; classes.len()]).into_iter();
    let has_periods = classes[0].period.is_some();
    for class in classes {
        let color = match class.kind {
            AttractorKind::Cycle if has_periods && class.period.is_none() => APERIODIC[0],
            AttractorKind::Torus => APERIODIC[1],
            AttractorKind::Chaotic | AttractorKind::Strange | AttractorKind::Heteroclinic => {
                APERIODIC[2]
            }
            AttractorKind::Escape => ESCAPE,
            _ => colors.next().unwrap_or(ESCAPE),
        };
        class.color = color.to_string();
    }
}
