//! Checks that a job has worked on the problem as it was typed.
//!
//! The theorems are about the graph, which has been rewritten on its way from the text. So at seeded
//! points and at the solutions, the graph is held against the plain meaning of the text. If the text
//! was traced from a function, that function is asked too.

mod comparison;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use fastrand::Rng;
use rayon::prelude::*;

use super::options::{Options, Question};
use crate::eval::{Backend, NoValue, Number, Outcome};
use crate::model::Experiment;
use crate::system::{Angles, BatchFormula};
use crate::text::{joined, significant};
use comparison::Comparison;

const SEEDED_POINTS: usize = 12;
/// Of many solutions or a long formula, about so many operations are evaluated in all.
const MOST_OPERATIONS: usize = 20_000;
const LEAST_POINTS: usize = 2;
/// Doubles get a warning only if they have lost more than half of their digits.
const NOTICEABLE_ERROR: f64 = 1e-8;

/// Why a solution or an attractor has no proof, and why a search has decided nothing.
pub const WITHDRAWN: &str = "the second opinion on the formula disagrees";

#[derive(Clone, Debug)]
pub struct Doubt {
    pub warning: String,
    /// If not, only the runs in doubles are in doubt.
    pub voids_proofs: bool,
}

/// The second opinion on a render, which finds its solutions in several passes.
#[derive(Default)]
pub struct RunningOpinion {
    /// The bits of the places that have been offered to it, once it has begun.
    places: Option<BTreeSet<Vec<u64>>>,
    pub doubt: Option<Doubt>,
}

impl RunningOpinion {
    pub fn extend_to(&mut self, places: Vec<Vec<f64>>, experiment: &Experiment, options: &Options) {
        let (is_first, known) = (self.places.is_none(), self.places.get_or_insert_default());
        let is_new = |place: &&[f64]| known.insert(place.iter().map(|x| x.to_bits()).collect());
        let new: Vec<_> = places.iter().map(Vec::as_slice).filter(is_new).collect();
        if (is_first || !new.is_empty()) && !self.voids_proofs() {
            self.doubt = second_opinion(experiment, &new, options).or(self.doubt.take());
        }
    }

    pub fn voids_proofs(&self) -> bool {
        self.doubt.as_ref().is_some_and(|doubt| doubt.voids_proofs)
    }
}

/// The gravest disagreement. `places` are the solutions and the other points that a claim rests on.
pub fn second_opinion(
    experiment: &Experiment,
    places: &[&[f64]],
    options: &Options,
) -> Option<Doubt> {
    let (transcript, points) = (
        &experiment.formulation.transcript,
        points(experiment, places),
    );
    let formula = experiment.problem.formula();
    let in_doubles = BatchFormula::new(points[0].len(), Backend::Interpreter, |x| formula.apply(x))
        .apply_to_each(&points);
    let parts = 1 + usize::from(transcript.is_complex);
    let doubt_at = |(point, in_doubles): (&Vec<f64>, &Vec<f64>)| {
        let comparison = Comparison::new(transcript, &experiment.problem, point);
        let named: Vec<_> = transcript
            .inputs
            .iter()
            .map(String::as_str)
            .zip(pairs(point, parts))
            .collect();
        let place = || {
            joined(
                named
                    .iter()
                    .map(|&(name, value)| format!("{name} = {}", number(value))),
            )
        };
        let of = |k: usize| match transcript.equations.len() {
            1 => "the formula".to_owned(),
            _ => format!("formula {}", transcript.places[k] + 1),
        };
        let doubt = |warning: String, voids_proofs: bool| {
            Some(Doubt {
                warning,
                voids_proofs,
            })
        };

        if let Some(k) = comparison.against_enclosures() {
            let typed = stated(&comparison.values[k]);
            return doubt(
                format!(
                    "nothing is proved, and no picture can be trusted: at {}, {} as typed {typed}, and \
                 its compiled form does not agree. That is a bug in Basin Atlas",
                    place(),
                    of(k)
                ),
                true,
            );
        }
        if let Some(own) = witnessed(experiment, &comparison, &named, options)
            && let Some(k) = comparison.against_function(&own)
        {
            return doubt(
                format!(
                    "nothing is proved, since the function does not do what was traced from it: at {} \
                 it gives {}, and {} {}. Runs follow the formula, which the result shows",
                    place(),
                    number(own[k]),
                    of(k),
                    stated(&comparison.values[k])
                ),
                true,
            );
        }
        let found = pairs(in_doubles, parts);
        let k = comparison.against_doubles(&found, NOTICEABLE_ERROR)?;
        doubt(
            format!(
                "runs cannot be trusted around {}: there {} {}, and in doubles it gives {}",
                place(),
                of(k),
                stated(&comparison.values[k]),
                number(found[k])
            ),
            false,
        )
    };
    let doubts: Vec<_> = points
        .par_iter()
        .zip(&in_doubles)
        .filter_map(doubt_at)
        .collect();
    doubts.into_iter().min_by_key(|doubt| !doubt.voids_proofs)
}

/// The value of each equation, as the function that it was traced from gives it.
fn witnessed(
    experiment: &Experiment,
    comparison: &Comparison,
    inputs: &[(&str, [f64; 2])],
    options: &Options,
) -> Option<Vec<[f64; 2]>> {
    let transcript = &experiment.formulation.transcript;
    let answers = options.witness.as_ref()?(Question {
        title: experiment.presentation.title.as_deref(),
        is_complex: transcript.is_complex,
        inputs,
        parameters: &comparison.parameters().collect::<Vec<_>>(),
    });
    // An equation that came from no function has only the plain value.
    let value = |(&place, plain): (&usize, &Outcome)| {
        let plain = || plain.as_ref().map_or([f64::NAN; 2], Number::to_doubles);
        answers.get(place).copied().flatten().unwrap_or_else(plain)
    };
    answers.iter().any(Option::is_some).then(|| {
        transcript
            .places
            .iter()
            .zip(&comparison.values)
            .map(value)
            .collect()
    })
}

/// Seeded points of the window and of the search's box, and some of the `places`. Each has all the
/// inputs of the formula.
fn points(experiment: &Experiment, places: &[&[f64]]) -> Vec<Vec<f64>> {
    let (rng, problem) = (&mut Rng::with_seed(0x0e1a), &experiment.problem);
    let size = experiment.formulation.transcript.size();
    let affordable = (MOST_OPERATIONS / size).max(LEAST_POINTS);
    let (window, sides) = (experiment.space(), experiment.search.bounds.ends());
    let mut within = |[low, high]: [f64; 2]| low + rng.f64() * (high - low);
    let mut points: Vec<Vec<f64>> = (0..SEEDED_POINTS.min(affordable))
        .map(|k| match k % 2 {
            0 => sides.iter().map(|&side| within(side)).collect(),
            _ => window.point(within(window.x), within(window.y)),
        })
        .collect();
    let stride = places.len().div_ceil(affordable).max(1);
    points.extend(places.iter().step_by(stride).map(|place| place.to_vec()));
    for point in &mut points {
        *point = within_ranges(point, &problem.angles);
        if let Some(flow) = problem.flow() {
            let solved_for = flow.integral.iter().map(|integral| integral.near);
            let hidden: Vec<_> = solved_for
                .chain(flow.plane.iter().map(|plane| plane.at))
                .collect();
            // An attractor that misses the section has these already.
            point.extend(&hidden[point.len() - problem.dimension..]);
            point.push(within([0.0, flow.time]));
        }
    }
    points
}

/// The formulas are read with each angle inside its range, and may jump just below it.
fn within_ranges(point: &[f64], angles: &Angles) -> Vec<f64> {
    let mut point = angles.reduce(point);
    for (k, angle) in angles.iter() {
        let low = angle.low_enclosure.hi;
        if !(low..(angle.low_enclosure + angle.period_enclosure).lo).contains(&point[k]) {
            point[k] = low;
        }
    }
    point
}

/// Real or complex numbers from their coordinates.
fn pairs(coordinates: &[f64], parts: usize) -> Vec<[f64; 2]> {
    let pair = |own: &[f64]| [own[0], own.get(1).copied().unwrap_or(0.0)];
    coordinates.chunks(parts).map(pair).collect()
}

fn number([re, im]: [f64; 2]) -> String {
    match im {
        _ if re.is_nan() || im.is_nan() => "no number".to_owned(),
        0.0 => significant(re),
        ..0.0 => format!("{} - {}i", significant(re), significant(-im)),
        _ => format!("{} + {}i", significant(re), significant(im)),
    }
}

fn stated(value: &Outcome) -> String {
    match value {
        Ok(value) => format!("is {}", number(value.to_doubles())),
        Err(NoValue::Undefined | NoValue::Unknown) => "is undefined".to_owned(),
    }
}
