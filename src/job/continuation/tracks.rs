//! Joins the attractors of the frames to the branches, and says where each ends.

use std::collections::BTreeMap;
use std::ops::Range;

use super::frames::Frame;
use crate::model::Palette;
use crate::report::{AttractorEnding, BifurcationKind, Branch, ContinuationReport};

/// For each label of a frame that lies on a branch: that branch, and the point before it.
pub type Places = BTreeMap<usize, (usize, usize)>;

/// The points around one that have no bifurcation between them, and the bifurcations at their two ends.
fn stretch_around(branch: &Branch, at: usize) -> (Range<usize>, [Option<usize>; 2]) {
    let points = &branch.points;
    let first = points[..=at]
        .iter()
        .rposition(|point| point.bifurcation.is_some());
    let last = (at + 1..points.len()).find(|&own| points[own].bifurcation.is_some());
    let ends = [0, 1].map(|side| {
        [first, last][side].map_or(branch.ends[side].bifurcation, |own| points[own].bifurcation)
    });
    (
        first.map_or(0, |first| first + 1)..last.unwrap_or(points.len()),
        ends,
    )
}

/// The bifurcation at which the stretch around a place ends, between these values of the parameter.
fn end_between(
    report: &ContinuationReport,
    (branch, at): (usize, usize),
    between: [f64; 2],
) -> Option<usize> {
    let is_between = |&own: &usize| {
        let value = report.bifurcations[own].parameter.all()[0];
        (value - between[0]) * (value - between[1]) <= 0.0
    };
    let (_, ends) = stretch_around(&report.branches[branch], at);
    ends.into_iter().flatten().find(is_between)
}

/// A track goes on to whatever takes its points, if that is near. But no attractor passes a fold, so there what seemed
/// to continue it is another, and gets a track and a colour of its own.
pub fn part_at_folds(
    report: &ContinuationReport,
    frames: &mut [Frame],
    places: &[Places],
    palette: Palette,
) {
    for next in 1..frames.len() {
        let between = [next - 1, next].map(|index| frames[index].values[0]);
        let folds = |&(index, label): &(usize, usize)| {
            let end = places[index]
                .get(&label)
                .and_then(|&place| end_between(report, place, between));
            end.is_some_and(|own| report.bifurcations[own].kind == BifurcationKind::Fold)
        };
        let mut parted = Vec::new();
        for (&label, own) in &frames[next - 1].tracked {
            let later = frames[next]
                .tracked
                .iter()
                .find(|(_, other)| other.track == own.track);
            if later.is_some_and(|(&later, _)| [(next - 1, label), (next, later)].iter().any(folds))
            {
                parted.push(own.track);
            }
        }
        for track in parted {
            let all = frames.iter().flat_map(|frame| frame.tracked.values());
            let (tracks, taken): (Vec<_>, Vec<_>) = all.map(|own| (own.track, own.color)).unzip();
            let new = tracks.into_iter().max().map_or(0, |last| last + 1);
            let color = palette.unused(&taken);
            let later = frames[next..]
                .iter_mut()
                .flat_map(|frame| frame.tracked.values_mut());
            for own in later.filter(|own| own.track == track) {
                (own.track, own.color) = (new, color.unwrap_or(own.color));
            }
        }
    }
}

/// Tells the branches which tracks they are, and notes each attractor that a neighbouring frame lacks.
pub fn link(
    report: &mut ContinuationReport,
    frame: &Frame,
    neighbours: [Option<&Frame>; 2],
    places: &Places,
) {
    for (&label, tracked) in frame.tracked.iter().filter(|(_, own)| own.share > 0.0) {
        let (place, track) = (places.get(&label).copied(), tracked.track);
        if let Some((branch, at)) = place {
            let (inside, _) = stretch_around(&report.branches[branch], at);
            for point in &mut report.branches[branch].points[inside] {
                point.track.get_or_insert(track);
            }
        }
        let attractor = frame.report.attractors.get(label);
        let is_an_attractor = attractor.is_some_and(|own| own.kind.is_bounded());
        let lacks_it = |next: &&Frame| {
            is_an_attractor && next.tracked.values().all(|other| other.track != track)
        };
        for next in neighbours.into_iter().flatten().filter(lacks_it) {
            let between = [frame.values[0], next.values[0]];
            let (heir, inherited) = frame.heir(label, next);
            report.endings.push(AttractorEnding {
                track,
                between,
                bifurcation: place.and_then(|place| end_between(report, place, between)),
                heir,
                inherited,
            });
        }
    }
}
