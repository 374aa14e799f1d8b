//! Follows solutions from one picture to the next, so that each keeps its name and its colour.

use crate::model::{Color, Experiment, Listing};
use crate::solve::{Region, Solution};

/// From one picture to the next, a solution may move this share of the window, and this share of
/// its distance from the centre: one that comes in from infinity moves fast.
const REACH: f64 = 0.25;
const REACH_FAR_OUT: f64 = 0.5;
/// A solution is matched with one of this many tracks, so that the pairs to sort stay few.
const NEAREST_TRACKS: usize = 16;

#[derive(Clone, Default)]
pub struct Tracks {
    solutions: Vec<Track>,
    /// Of the last picture: its period, and the places and the `others` of its config's list.
    period: Option<usize>,
    list: (Vec<Vec<f64>>, bool),
}

#[derive(Clone)]
struct Track {
    /// Where it was last seen, and whether that was in the last picture.
    point: Vec<f64>,
    is_current: bool,
    name: Option<String>,
    chosen: Option<Color>,
}

impl Tracks {
    /// The tracks for the next frame. A point of another period is another solution, however near it lies.
    pub fn after_frame(mut self, next: &Experiment) -> Self {
        if self.period != next.problem.period() {
            self.forget_names();
        }
        self
    }

    fn forget_names(&mut self) {
        self.solutions
            .iter_mut()
            .for_each(|track| track.name = None);
    }

    /// The tracks for `next`, an edit of the last config. Names and white belong to a config's
    /// list of solutions, and go with it; the colours stay, unless a new list sets them.
    pub fn after_edit(mut self, next: &Experiment) -> Self {
        if self.list == list(next) {
            return self;
        } else if !next.listing.hints.is_empty() {
            return Self::default();
        }
        self.forget_names();
        self.solutions
            .iter_mut()
            .for_each(|track| _ = track.chosen.take_if(|color| *color == Color::WHITE));
        self
    }

    /// Names and colours the solutions, and returns the track of each.
    pub fn follow(
        &mut self,
        solutions: &mut [Solution],
        experiment: &Experiment,
        region: &Region,
    ) -> Vec<usize> {
        (self.period, self.list) = (experiment.problem.period(), list(experiment));
        let matches = self.matches(solutions, region);
        self.solutions
            .iter_mut()
            .for_each(|track| track.is_current = false);
        let others = (!experiment.listing.draw_others).then_some(Color::WHITE);
        let mut indices = Vec::new();
        for (index, (solution, matched)) in solutions.iter().zip(matches).enumerate() {
            let hint = experiment.listing.hints.get(index);
            let (name, chosen) = match matched {
                Some(track) => (
                    self.solutions[track].name.take(),
                    self.solutions[track].chosen,
                ),
                None => hint.map_or((None, others), |hint| (hint.name.clone(), hint.color)),
            };
            let track = Track {
                point: solution.point.clone(),
                is_current: true,
                name,
                chosen,
            };
            indices.push(matched.unwrap_or(self.solutions.len()));
            match matched {
                Some(matched) => self.solutions[matched] = track,
                None => self.solutions.push(track),
            }
        }
        let colors = experiment.presentation.style.palette.assign(
            &self
                .solutions
                .iter()
                .map(|track| track.chosen)
                .collect::<Vec<_>>(),
        );
        for (solution, &track) in solutions.iter_mut().zip(&indices) {
            solution.name = self.solutions[track].name.clone();
            solution.drawn = colors[track] != Color::WHITE;
            solution.color = colors[track].to_string();
        }
        indices
    }

    /// The nearest pairs come first, and tracks that had ended come last.
    fn matches(&self, solutions: &[Solution], region: &Region) -> Vec<Option<usize>> {
        let mut pairs = Vec::new();
        for (index, solution) in solutions.iter().enumerate() {
            let reach = REACH * region.size()
                + REACH_FAR_OUT * region.distance(&solution.point, &region.centre);
            let comparable = self
                .solutions
                .iter()
                .enumerate()
                .filter(|(_, track)| track.point.len() == solution.point.len());
            let mut near: Vec<_> = comparable
                .map(|(number, track)| {
                    (
                        !track.is_current,
                        region.distance(&track.point, &solution.point),
                        number,
                    )
                })
                .filter(|&(_, distance, _)| distance <= reach)
                .map(|(has_ended, distance, number)| (has_ended, distance.to_bits(), index, number))
                .collect();
            if near.len() > NEAREST_TRACKS {
                near.select_nth_unstable(NEAREST_TRACKS);
            }
            pairs.extend(near.into_iter().take(NEAREST_TRACKS));
        }
        pairs.sort_unstable();
        let (mut matches, mut is_taken) = (
            vec![None; solutions.len()],
            vec![false; self.solutions.len()],
        );
        for (.., index, track) in pairs {
            if matches[index].is_none() && !std::mem::replace(&mut is_taken[track], true) {
                matches[index] = Some(track);
            }
        }
        matches
    }
}

fn list(config: &Experiment) -> (Vec<Vec<f64>>, bool) {
    let Listing {
        hints, draw_others, ..
    } = &config.listing;
    (
        hints.iter().map(|hint| hint.at.clone()).collect(),
        *draw_others,
    )
}
