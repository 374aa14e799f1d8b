//! The solutions known so far, each once and in a fixed order.
//!
//! It takes and gives points in the user's units, and keeps them in the region's.

use super::finding::{Finding, Sort};
use super::scrutiny::Scrutineer;
use super::{Leads, Proof, Region, Solution, fit_tolerances};
use crate::eval::Backend;
use crate::problem::{Problem, Units};
use crate::proof::Intervals;
use crate::text::place;

/// A hint may be this share of the window away from its solution.
const HINT_REACH: f64 = 0.05;
/// The most solutions that one find may lead to, each within the tolerance of the last.
const LARGEST_CROWD: usize = 16;

/// Why a listed point cannot be used.
pub struct HintError {
    pub message: String,
    pub help: String,
}

/// A box in which a search has proved every solution that is not in one of the undecided regions.
struct Searched {
    domain: Intervals,
    undecided: Vec<Intervals>,
}

pub struct Catalogue {
    scrutineer: Scrutineer,
    /// In the user's units. The scrutineer has it rescaled.
    region: Region,
    listed: Vec<Finding>,
    /// These two are sorted by their distance from the window's centre.
    discovered: Vec<Finding>,
    saddles: Vec<Finding>,
    /// Whether some solution was left out for `max_solutions`.
    pub overflowed: bool,
    searched: Option<Searched>,
}

impl Catalogue {
    /// `scaled` is the problem in the region's units.
    pub fn new(scaled: &Problem, region: &Region, backend: Backend) -> Self {
        Self {
            scrutineer: Scrutineer::new(scaled, region, backend),
            region: region.clone(),
            listed: Vec::new(),
            discovered: Vec::new(),
            saddles: Vec::new(),
            overflowed: false,
            searched: None,
        }
    }

    fn units(&self) -> &Units {
        &self.region.units
    }

    /// Adds the solution near a listed point. All hints come before any lead.
    pub fn list(&mut self, hint: &[f64]) -> Result<(), HintError> {
        let error = |message: &str, help: String| Err(HintError { message: message.to_owned(), help });
        let reach = (HINT_REACH * self.region.size()).max(1e-3 * self.region.scale(hint));
        let Some(finding) = self.scrutineer.examine(&self.units().scale_point(hint)) else {
            return error(
                "no solution is near this point",
                "remove `solutions` to see which are found".to_owned(),
            );
        };
        let point = self.units().restore_point(&finding.point);
        if finding.sort == Sort::Saddle {
            let help = format!("the objective has a saddle or a maximum at {}", place(&point));
            return error("this is no minimiser", help);
        }
        if self.region.distance(&point, hint) > reach {
            let help = format!("Newton's method goes from here to {}", place(&point));
            return error("no solution is near this point", help);
        }
        if let Some(earlier) =
            self.listed.iter().position(|listed| listed.is_same(&finding, &self.scrutineer.region))
        {
            let help = match finding.sort {
                Sort::Continuum => "solutions that are not isolated share one entry".to_owned(),
                _ => format!("both lead to {}", place(&point)),
            };
            return error(&format!("this is the same solution as entry {} of the list", earlier + 1), help);
        }
        self.listed.push(self.scrutineer.complete(finding));
        Ok(())
    }

    /// Takes a solution that a search has proved, if rounding hides it from Newton's method.
    pub fn adopt(&mut self, point: &[f64], enclosure: &Intervals, proof: Proof) {
        let enclosure: Intervals = self.units().scale_box(&enclosure.entries);
        let finding = Finding {
            point: self.units().scale_point(point),
            sort: Sort::Isolated,
            proof,
            enclosure: Some(enclosure.clone()),
            isolating: None,
            orbit: None,
            reason: (proof != Proof::Unique).then_some("a multiple root or a cluster"),
            blur: 2.0 * enclosure.width() * point.len() as f64,
        };
        let torus = self.scrutineer.region.angles.torus();
        let is_seen = |seen: Finding| {
            seen.proof == proof && seen.enclosure.is_some_and(|own| torus.may_meet(&own, &enclosure))
        };
        if !self.is_too_remote(&finding.point)
            && !self.is_known(&finding)
            && !self.scrutineer.examine(&finding.point).is_some_and(is_seen)
        {
            self.keep(finding);
        }
    }

    /// From here on, a zero without a proof in `domain` is only rounding, unless it is in an undecided region.
    pub fn trust_search(&mut self, domain: &Intervals, undecided: impl Iterator<Item = Intervals>) {
        let scaled = |region: &Intervals| self.units().scale_box(&region.entries);
        self.searched =
            Some(Searched { domain: scaled(domain), undecided: undecided.map(|one| scaled(&one)).collect() });
    }

    /// Scrutinises the leads. Returns whether that changes what a run could reach.
    pub fn absorb(&mut self, leads: Leads) -> bool {
        self.absorb_points(leads.into_points())
    }

    pub fn absorb_points(&mut self, points: impl IntoIterator<Item = Vec<f64>>) -> bool {
        let mut changed = false;
        for point in points {
            let mut pending = vec![self.units().scale_point(&point)];
            let mut crowd = 0;
            while let Some(start) = pending.pop().filter(|_| crowd < LARGEST_CROWD) {
                let Some(finding) = self.new_finding(&start) else { continue };
                // Leads within the tolerance of each other are merged, so a close neighbour needs a look of its own.
                pending.extend(self.scrutineer.starts_for_close_neighbours(&finding));
                changed |= self.keep(finding);
                crowd += 1;
            }
        }
        changed
    }

    fn new_finding(&self, start: &[f64]) -> Option<Finding> {
        let region = &self.scrutineer.region;
        let is_explained = |point: &[f64]| self.all().any(|known| known.explains(point, region));
        if self.is_too_remote(start) || is_explained(start) {
            return None;
        }
        let point = Some(self.scrutineer.refined(start)).filter(|point| !is_explained(point))?;
        self.scrutineer.classify(point).filter(|finding| !self.is_mirage(finding) && !self.is_known(finding))
    }

    fn is_too_remote(&self, point: &[f64]) -> bool {
        let region = &self.scrutineer.region;
        let is_beyond = |last: &Finding| region.distance(point, &region.centre) > remoteness(last, region);
        self.overflowed && self.discovered.last().is_some_and(is_beyond)
    }

    fn is_known(&self, finding: &Finding) -> bool {
        self.all().any(|known| known.is_same(finding, &self.scrutineer.region))
    }

    fn is_mirage(&self, finding: &Finding) -> bool {
        let torus = self.scrutineer.region.angles.torus();
        let (point, blurred) =
            (Intervals::around(&finding.point, 0.0), Intervals::around(&finding.point, finding.blur));
        let rules_out = |searched: &Searched| {
            torus.may_meet(&point, &searched.domain)
                && !searched.undecided.iter().any(|region| torus.may_meet(&blurred, region))
        };
        finding.proof == Proof::None
            && finding.sort != Sort::Saddle
            && self.searched.as_ref().is_some_and(rules_out)
    }

    /// Returns whether it changes what a run could reach.
    fn keep(&mut self, finding: Finding) -> bool {
        let (is_solution, region) = (finding.sort != Sort::Saddle, &self.scrutineer.region);
        let room = region.max_solutions.saturating_sub(if is_solution { self.listed.len() } else { 0 });
        let kept = if is_solution { &mut self.discovered } else { &mut self.saddles };
        let place = kept.partition_point(|known| remoteness(known, region) <= remoteness(&finding, region));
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
        let region = &self.scrutineer.region;
        let (mut inside, outside): (Vec<_>, Vec<_>) = self
            .discovered
            .iter()
            .partition(|finding| region.contains(&finding.point) || finding.sort == Sort::Continuum);
        // Coordinates that differ only by rounding, as those of conjugate roots do, leave the order to the next.
        let step = 1e-7 * region.size();
        let coarse =
            |finding: &Finding| finding.point.iter().map(|x| (-x / step).round() as i64).collect::<Vec<_>>();
        inside.sort_by(|a, b| b.point.partial_cmp(&a.point).unwrap_or(std::cmp::Ordering::Equal));
        inside.sort_by_cached_key(|finding| coarse(finding));
        let findings = self.listed.iter().chain(inside).chain(outside);
        let mut solutions: Vec<_> = findings.map(|finding| finding.describe(self.units())).collect();
        fit_tolerances(&mut solutions, &self.saddles(), &self.region);
        solutions
    }

    pub fn saddles(&self) -> Vec<Vec<f64>> {
        self.saddles.iter().map(|saddle| self.units().restore_point(&saddle.point)).collect()
    }
}

fn remoteness(finding: &Finding, region: &Region) -> f64 {
    if finding.sort == Sort::Continuum { 0.0 } else { region.distance(&finding.point, &region.centre) }
}
