//! What can be added to a search: solutions that it did not reach, and the orbits of its periodic
//! points.

use super::certifier::Certifier;
use super::region::Region;
use super::sameness::{are_same, explains};
use super::sorted_points::SortedPoints;
use crate::eval::Backend;
use crate::proof::Intervals;
use crate::solve::orbit::Orbit;
use crate::solve::solution::{Proof, Solution, blur_of};
use crate::supervision::must_stop;
use crate::system::{Problem, Units};

/// An image this close to a listed point, in units, is that point.
const SAME_POINT: f64 = 1e-6;

pub struct SearchSupplement {
    certifier: Certifier,
    units: Units,
}

impl SearchSupplement {
    /// `scaled` is the problem in the region's units.
    pub fn new(scaled: &Problem, region: &Region, backend: Backend) -> Self {
        let certifier = Certifier::new(scaled, region, backend);
        Self {
            certifier,
            units: region.units.clone(),
        }
    }

    /// The enclosures of the solutions that the candidates are proved to lie at, each once.
    pub fn unique_solutions(&self, candidates: impl Iterator<Item = Vec<f64>>) -> Vec<Intervals> {
        let (certifier, mut solutions) = (&self.certifier, Vec::new());
        for candidate in candidates.take_while(|_| !must_stop()) {
            let point = certifier.refined(&self.units.scale_point(&candidate));
            if solutions
                .iter()
                .any(|known: &Solution| explains(known, &point, &certifier.region))
            {
                continue;
            }
            let solution = certifier
                .classify(point)
                .filter(|solution| solution.proof == Proof::Unique && solution.is_isolated());
            let is_new = |new: &_| {
                !solutions
                    .iter()
                    .any(|known| are_same(known, new, &certifier.region))
            };
            solutions.extend(solution.filter(is_new));
        }
        solutions
            .iter()
            .filter_map(|solution| Some(self.units.restore_box(&solution.enclosing()?.entries)))
            .collect()
    }

    /// The orbit of a solution that a search has enclosed.
    pub fn orbit(&self, solution: &Solution) -> Option<Orbit> {
        let Certifier {
            prover,
            periodic,
            region,
            ..
        } = &self.certifier;
        let (period, single_step) = periodic.as_ref()?;
        let scaled = |sides: Intervals| self.units.scale_box::<Intervals>(&sides.entries);
        let (enclosure, alone_in) = (scaled(solution.bounds()), solution.isolating().map(scaled));
        let mut orbit = Orbit::of(
            &self.units.scale_point(&solution.point),
            blur_of(&enclosure),
            *period,
            single_step,
            &region.angles,
        )?;
        let is_short = solution.proof == Proof::Unique && orbit.minimal_period < *period;
        let isolating = is_short.then(|| prover.isolate(&enclosure, region.size()));
        let wider = alone_in
            .iter()
            .chain(&isolating)
            .max_by(|a, b| a.width().total_cmp(&b.width()));
        prover.confirm(&mut orbit, &enclosure, wider);
        Some(orbit.restored(&self.units))
    }
}

/// For each orbit, the indices of its listed points in their order. The match is in floating point.
pub fn group_orbits(solutions: &[Solution], region: &Region) -> Vec<Vec<usize>> {
    let points = solutions
        .iter()
        .zip(0..)
        .map(|(solution, index)| (solution.point.clone(), index));
    let lengths: Vec<_> = region.units.variables[..region.centre.len()]
        .iter()
        .map(|unit| SAME_POINT * unit)
        .collect();
    let sorted = SortedPoints::new(points.collect(), &lengths, &region.angles);
    let index_of = |point: &Vec<f64>| {
        let reach = region.scale(point);
        sorted
            .nearest(point, reach, |_| true)
            .filter(|&(_, distance)| distance <= reach)
            .map(|(index, _)| index as usize)
    };
    let (mut orbits, mut is_taken) = (Vec::new(), vec![false; solutions.len()]);
    for first in (0..solutions.len()).filter(|&k| solutions[k].orbit.is_some()) {
        // Each point names only the next, since a long orbit's later images drift.
        let next = |&k: &usize| {
            solutions[k].orbit.as_ref()?.points[1..]
                .iter()
                .find_map(index_of)
        };
        let members = std::iter::successors(Some(first), next)
            .take_while(|&k| !std::mem::replace(&mut is_taken[k], true));
        orbits.extend(Some(members.collect::<Vec<_>>()).filter(|members| !members.is_empty()));
    }
    orbits
}
