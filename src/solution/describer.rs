//! The orbits of periodic points that a search has proved.

use super::{Orbit, Proof, Prover, Region, Solution, distance, scale};
use crate::eval::Backend;
use crate::problem::{Evaluator, Problem};
use crate::proof::Intervals;

pub struct Describer {
    prover: Prover,
    single_step: Evaluator,
    period: usize,
    size: f64,
}

impl Describer {
    pub fn new(problem: &Problem, region: &Region) -> Self {
        let single_step = Evaluator::new(&problem.with_period(1).tightened(), Backend::Auto);
        Self {
            prover: Prover::new(problem),
            single_step,
            period: problem.period().unwrap_or(1),
            size: region.size(),
        }
    }

    pub fn orbit(
        &self,
        point: &[f64],
        enclosure: &Intervals,
        alone_in: Option<&Intervals>,
        proof: Proof,
    ) -> Option<Orbit> {
        let mut orbit =
            Orbit::of(point, 2.0 * enclosure.width() * point.len() as f64, self.period, &self.single_step)?;
        let is_short = proof == Proof::Unique && orbit.minimal_period < self.period;
        let isolating = is_short.then(|| self.prover.isolate(enclosure, self.size));
        let wider = alone_in.into_iter().chain(&isolating).max_by(|a, b| a.width().total_cmp(&b.width()));
        self.prover.confirm(&mut orbit, enclosure, wider);
        Some(orbit)
    }
}

/// For each orbit, the indices of its listed points in their order. The match is in floating point.
pub fn group_orbits(solutions: &[Solution]) -> Vec<Vec<usize>> {
    let mut sorted: Vec<_> = (0..solutions.len()).collect();
    sorted.sort_by(|&a, &b| solutions[a].point[0].total_cmp(&solutions[b].point[0]));
    let index_of = |point: &Vec<f64>| {
        let reach = 1e-6 * scale(point);
        let first = sorted.partition_point(|&k| solutions[k].point[0] < point[0] - reach);
        let near = sorted[first..].iter().take_while(|&&k| solutions[k].point[0] <= point[0] + reach);
        let distances = near
            .map(|&k| (distance(&solutions[k].point, point), k))
            .filter(|&(distance, _)| distance <= reach);
        distances.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, k)| k)
    };
    let (mut orbits, mut is_taken) = (Vec::new(), vec![false; solutions.len()]);
    for first in (0..solutions.len()).filter(|&k| solutions[k].orbit.is_some()) {
        // Each point names only the next, since a long orbit's later images drift.
        let next = |&k: &usize| solutions[k].orbit.as_ref()?.points[1..].iter().find_map(index_of);
        let members = std::iter::successors(Some(first), next)
            .take_while(|&k| !std::mem::replace(&mut is_taken[k], true));
        orbits.extend(Some(members.collect::<Vec<_>>()).filter(|members| !members.is_empty()));
    }
    orbits
}
