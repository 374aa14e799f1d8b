//! The solutions known so far, each once and in a fixed order.

use super::finding::{Finding, Sort};
use super::scrutiny::Scrutineer;
use super::{Leads, Region, Solution, distance};
use crate::eval::Backend;
use crate::problem::Problem;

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

    /// Scrutinises the leads. Returns whether that changes what a run could reach.
    pub fn absorb(&mut self, leads: Leads) -> bool {
        let mut changed = false;
        let centre = self.region.centre.clone();
        let remoteness = |finding: &Finding| {
            if finding.sort == Sort::Continuum { 0.0 } else { distance(&finding.point, &centre) }
        };
        for point in leads.into_points() {
            let too_remote = |last: &Finding| self.overflowed && distance(&point, &centre) > remoteness(last);
            if self.discovered.last().is_some_and(too_remote)
                || self.all().any(|known| known.explains(&point))
            {
                continue;
            }
            let Some(finding) = self.scrutineer.examine(&point) else { continue };
            if self.all().any(|known| known.is_same(&finding)) {
                continue;
            }
            let is_solution = finding.sort != Sort::Saddle;
            let room = if is_solution {
                self.region.max_solutions.saturating_sub(self.listed.len())
            } else {
                self.region.max_solutions
            };
            let kept = if is_solution { &mut self.discovered } else { &mut self.saddles };
            let place = kept.partition_point(|known| remoteness(known) <= remoteness(&finding));
            kept.insert(place, if place < room { self.scrutineer.complete(finding) } else { finding });
            let overflows = is_solution && kept.len() > room;
            kept.truncate(room);
            changed |= place < room || overflows && !self.overflowed;
            self.overflowed |= overflows;
        }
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
