//! The solutions known so far, each once and in a fixed order.

use super::finding::{Finding, Sort};
use super::scrutiny::Scrutineer;
use super::{Leads, Proof, Region, Solution, distance};
use crate::eval::Backend;
use crate::problem::Problem;
use crate::proof::Intervals;

/// A hint may be this share of the window away from its solution.
const HINT_REACH: f64 = 0.05;

/// Why a listed point cannot be used.
pub struct HintError {
    pub message: String,
    pub help: String,
}

pub struct Catalogue {
    scrutineer: Scrutineer,
    region: Region,
    listed: Vec<Finding>,
    /// These two are sorted by their distance from the window's centre.
    discovered: Vec<Finding>,
    saddles: Vec<Finding>,
    /// Whether some solution was left out for `max_solutions`.
    pub overflowed: bool,
    /// A box whose solutions are all known from a search. An unproved zero in it is only rounding.
    pub searched: Option<Intervals>,
}

impl Catalogue {
    pub fn new(problem: &Problem, region: &Region, backend: Backend) -> Self {
        Self {
            scrutineer: Scrutineer::new(problem, region, backend),
            region: region.clone(),
            listed: Vec::new(),
            discovered: Vec::new(),
            saddles: Vec::new(),
            overflowed: false,
            searched: None,
        }
    }

    /// Adds the solution near a listed point. All hints come before any lead.
    pub fn list(&mut self, hint: &[f64]) -> Result<(), HintError> {
        let error = |message: &str, help: String| Err(HintError { message: message.to_owned(), help });
        let reach = (HINT_REACH * self.region.size()).max(1e-3 * super::scale(hint));
        let Some(finding) = self.scrutineer.examine(hint) else {
            return error(
                "no solution is near this point",
                "remove `solutions` to see which are found".to_owned(),
            );
        };
        if finding.sort == Sort::Saddle {
            return error(
                "this is no minimiser",
                format!("the objective has a saddle or a maximum at {:.6?}", finding.point),
            );
        }
        if distance(&finding.point, hint) > reach {
            return error(
                "no solution is near this point",
                format!("Newton's method goes from here to {:.6?}", finding.point),
            );
        }
        if let Some(earlier) = self.listed.iter().position(|listed| listed.is_same(&finding)) {
            let help = match finding.sort {
                Sort::Continuum => "solutions that are not isolated share one entry".to_owned(),
                _ => format!("both lead to {:.6?}", finding.point),
            };
            return error(&format!("this is the same solution as entry {} of the list", earlier + 1), help);
        }
        self.listed.push(self.scrutineer.complete(finding));
        Ok(())
    }

    /// Takes a solution that a search has proved, if rounding hides it from Newton's method.
    pub fn adopt(&mut self, point: &[f64], enclosure: &Intervals, proof: Proof) {
        let finding = Finding {
            point: point.to_vec(),
            sort: Sort::Isolated,
            proof,
            enclosure: Some(enclosure.clone()),
            isolating: None,
            orbit: None,
            reason: (proof != Proof::Unique).then_some("a multiple root or a cluster"),
            blur: 2.0 * enclosure.width() * point.len() as f64,
        };
        let is_seen = |seen: Finding| seen.enclosure.is_some_and(|own| own.meets(enclosure));
        if !self.all().any(|known| known.is_same(&finding))
            && !self.scrutineer.examine(point).is_some_and(is_seen)
        {
            self.keep(finding);
        }
    }

    /// Scrutinises the leads. Returns whether that changes what a run could reach.
    pub fn absorb(&mut self, leads: Leads) -> bool {
        let mut changed = false;
        for point in leads.into_points() {
            let too_remote = |last: &Finding| {
                self.overflowed && distance(&point, &self.region.centre) > remoteness(last, &self.region)
            };
            if self.discovered.last().is_some_and(too_remote)
                || self.all().any(|known| known.explains(&point))
            {
                continue;
            }
            let Some(finding) = self.scrutineer.examine(&point) else { continue };
            let is_mirage = |searched: &Intervals| {
                finding.proof == Proof::None && Intervals::around(&finding.point, 0.0).is_within(searched)
            };
            if !self.searched.as_ref().is_some_and(is_mirage)
                && !self.all().any(|known| known.is_same(&finding))
            {
                changed |= self.keep(finding);
            }
        }
        changed
    }

    /// Returns whether it changes what a run could reach.
    fn keep(&mut self, finding: Finding) -> bool {
        let is_solution = finding.sort != Sort::Saddle;
        let room = self.region.max_solutions.saturating_sub(if is_solution { self.listed.len() } else { 0 });
        let kept = if is_solution { &mut self.discovered } else { &mut self.saddles };
        let place = kept
            .partition_point(|known| remoteness(known, &self.region) <= remoteness(&finding, &self.region));
        kept.insert(place, if place < room { self.scrutineer.complete(finding) } else { finding });
        let overflows = is_solution && kept.len() > room;
        kept.truncate(room);
        let changed = place < room || overflows && !self.overflowed;
        self.overflowed |= overflows;
        changed
    }

    fn all(&self) -> impl Iterator<Item = &Finding> {
        self.listed.iter().chain(&self.discovered).chain(&self.saddles)
    }

    /// The listed solutions, those in the window from right to left, then the rest by distance.
    /// They are not yet named or coloured.
    pub fn solutions(&self) -> Vec<Solution> {
        let (mut inside, outside): (Vec<_>, Vec<_>) = self
            .discovered
            .iter()
            .partition(|finding| self.region.contains(&finding.point) || finding.sort == Sort::Continuum);
        let step = 1e-7 * self.region.size();
        inside.sort_by_cached_key(|finding| {
            finding.point.iter().map(|x| (-x / step).round() as i64).collect::<Vec<_>>()
        });
        self.listed.iter().chain(inside).chain(outside).map(Finding::describe).collect()
    }

    pub fn saddles(&self) -> impl Iterator<Item = &[f64]> {
        self.saddles.iter().map(|saddle| saddle.point.as_slice())
    }
}

fn remoteness(finding: &Finding, region: &Region) -> f64 {
    if finding.sort == Sort::Continuum { 0.0 } else { distance(&finding.point, &region.centre) }
}
