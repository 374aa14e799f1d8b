//! What can be added to a search: solutions that it did not reach, and the orbits of its periodic points.

use std::time::Instant;

use super::finding::Finding;
use super::scrutiny::Scrutineer;
use super::{Leads, Lineup, Orbit, Proof, Region, Solution};
use crate::eval::Backend;
use crate::problem::{Problem, Units};
use crate::proof::Intervals;

/// An image this close to a listed point, in units, is that point.
const SAME_POINT: f64 = 1e-6;

pub struct Describer {
    scrutineer: Scrutineer,
    units: Units,
    deadline: Instant,
}

impl Describer {
    /// `scaled` is the problem in the region's units. After the deadline, nothing more is proved of a flow.
    pub fn new(scaled: &Problem, region: &Region, deadline: Instant, backend: Backend) -> Self {
        let mut scrutineer = Scrutineer::new(scaled, region, backend);
        scrutineer.prover.stop_at(deadline);
        Self { scrutineer, units: region.units.clone(), deadline }
    }

    /// The enclosures of the solutions that the leads are proved to lie at, each once, while it `is_wanted`.
    pub fn unique_solutions(&self, leads: Leads, is_wanted: impl Fn() -> bool) -> Vec<Intervals> {
        let (scrutineer, mut findings) = (&self.scrutineer, Vec::new());
        for lead in leads.into_points().take_while(|_| Instant::now() < self.deadline && is_wanted()) {
            let point = scrutineer.refined(&self.units.scale_point(&lead));
            if findings.iter().any(|known: &Finding| known.explains(&point, &scrutineer.region)) {
                continue;
            }
            let finding = scrutineer.classify(point).filter(|finding| finding.is_unique_solution());
            let is_new = |new: &_| !findings.iter().any(|known| known.is_same(new, &scrutineer.region));
            findings.extend(finding.filter(is_new));
        }
        findings
            .iter()
            .filter_map(|finding| Some(self.units.restore_box(&finding.enclosure.as_ref()?.entries)))
            .collect()
    }

    pub fn orbit(
        &self,
        point: &[f64],
        enclosure: &Intervals,
        alone_in: Option<&Intervals>,
        proof: Proof,
    ) -> Option<Orbit> {
        let Scrutineer { prover, periodic, region, .. } = &self.scrutineer;
        let (period, single_step) = periodic.as_ref()?;
        let scaled = |sides: &Intervals| self.units.scale_box::<Intervals>(&sides.entries);
        let (enclosure, alone_in) = (scaled(enclosure), alone_in.map(scaled));
        let blur = 2.0 * enclosure.width() * point.len() as f64;
        let mut orbit =
            Orbit::of(&self.units.scale_point(point), blur, *period, single_step, &region.angles)?;
        let is_short = proof == Proof::Unique && orbit.minimal_period < *period;
        let isolating = is_short.then(|| prover.isolate(&enclosure, region.size()));
        let wider = alone_in.iter().chain(&isolating).max_by(|a, b| a.width().total_cmp(&b.width()));
        prover.confirm(&mut orbit, &enclosure, wider);
        Some(orbit.restored(&self.units))
    }
}

/// For each orbit, the indices of its listed points in their order. The match is in floating point.
pub fn group_orbits(solutions: &[Solution], region: &Region) -> Vec<Vec<usize>> {
    let points = solutions.iter().zip(0..).map(|(solution, index)| (solution.point.clone(), index));
    let lengths: Vec<_> =
        region.units.variables[..region.centre.len()].iter().map(|unit| SAME_POINT * unit).collect();
    let lineup = Lineup::new(points.collect(), &lengths, &region.angles);
    let index_of = |point: &Vec<f64>| {
        let reach = region.scale(point);
        lineup
            .nearest(point, reach, |_| true)
            .filter(|&(_, distance)| distance <= reach)
            .map(|(index, _)| index as usize)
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
