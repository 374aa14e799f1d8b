//! The solutions known so far, each once and in a fixed order.
//!
//! It takes and gives points in the user's units, and keeps them in the region's.

use rayon::prelude::*;

use super::candidates::Candidates;
use super::certifier::Certifier;
use super::region::Region;
use super::sameness::{are_same, explains};
use super::tolerance::fit_tolerances;
use crate::eval::Backend;
use crate::proof::Intervals;
use crate::solve::solution::{Proof, Solution, blur_of};
use crate::supervision::must_stop;
use crate::system::{Problem, Units};
use crate::text::place;

/// A hint may be this share of the window away from its solution.
const HINT_REACH: f64 = 0.05;
/// Far from a small window, it may be rounded to three digits.
const HINT_ROUNDING: f64 = 1e-3;
/// Coordinates within this share of the window, as those of conjugate roots are, leave the order to
/// the next.
const SAME_COORDINATE: f64 = 1e-7;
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

/// A solution, with the points that led to it.
struct Find {
    start: Vec<f64>,
    refined: Vec<f64>,
    solution: Solution,
    /// The same with its whole certificate, if it is likely to be kept.
    completed: Option<Solution>,
}

pub struct Catalogue {
    certifier: Certifier,
    /// In the user's units. The certifier has it rescaled.
    region: Region,
    listed: Vec<Solution>,
    /// These two are sorted by their distance from the window's centre.
    discovered: Vec<Solution>,
    saddles: Vec<Solution>,
    /// Whether some solution was left out for `max_solutions`.
    pub overflowed: bool,
    searched: Option<Searched>,
}

impl Catalogue {
    /// `scaled` is the problem in the region's units.
    pub fn new(scaled: &Problem, region: &Region, backend: Backend) -> Self {
        Self {
            certifier: Certifier::new(scaled, region, backend),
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

    /// Adds the solution near each listed point, before any candidate. The error has the index of the
    /// first point that cannot be used.
    pub fn list(&mut self, hints: &[&[f64]]) -> Result<(), (usize, HintError)> {
        let certify = |hint: &&[f64]| {
            let solution = self.certifier.examine(&self.units().scale_point(hint))?;
            Some(self.certifier.complete(solution))
        };
        let solutions: Vec<_> = hints.par_iter().map(certify).collect();
        for (index, (hint, solution)) in hints.iter().zip(solutions).enumerate() {
            self.list_one(hint, solution)
                .map_err(|error| (index, error))?;
        }
        Ok(())
    }

    fn list_one(&mut self, hint: &[f64], found: Option<Solution>) -> Result<(), HintError> {
        let error = |message: &str, help: String| {
            Err(HintError {
                message: message.to_owned(),
                help,
            })
        };
        let reach = (HINT_REACH * self.region.size()).max(HINT_ROUNDING * self.region.scale(hint));
        let Some(solution) = found else {
            return error(
                "no solution is near this point",
                "remove `solutions` to see which are found".to_owned(),
            );
        };
        let point = self.units().restore_point(&solution.point);
        if solution.is_saddle {
            let help = format!(
                "the objective has a saddle or a maximum at {}",
                place(&point)
            );
            return error("this is no minimiser", help);
        }
        if self.region.distance(&point, hint) > reach {
            let help = format!("Newton's method goes from here to {}", place(&point));
            return error("no solution is near this point", help);
        }
        if let Some(earlier) = self
            .listed
            .iter()
            .position(|listed| are_same(listed, &solution, &self.certifier.region))
        {
            let help = if solution.continuum {
                "solutions that are not isolated share one entry".to_owned()
            } else {
                format!("both lead to {}", place(&point))
            };
            return error(
                &format!(
                    "this is the same solution as entry {} of the list",
                    earlier + 1
                ),
                help,
            );
        }
        self.listed.push(solution);
        Ok(())
    }

    /// Takes a solution that a search has proved, if rounding hides it from Newton's method.
    pub fn adopt(&mut self, proved: &Solution) {
        let enclosure: Intervals = self.units().scale_box(&proved.bounds().entries);
        let solution = Solution {
            reason: (proved.proof != Proof::Unique)
                .then(|| "a multiple root or a cluster".to_owned()),
            blur: blur_of(&enclosure),
            ..Solution::new(
                self.units().scale_point(&proved.point),
                proved.proof,
                Some(&enclosure),
            )
        };
        let torus = self.certifier.region.angles.torus();
        // A cluster of critical points around a saddle is no minimiser, though it may hold some.
        let is_seen = |seen: Solution| {
            (seen.proof == proved.proof || seen.is_saddle) && seen.may_meet(&solution, &torus)
        };
        if !self.is_too_remote(&solution.point)
            && !self.is_known(&solution)
            && !self.certifier.examine(&solution.point).is_some_and(is_seen)
        {
            self.keep(solution, None);
        }
    }

    /// From here on, a zero without a proof in `domain` is only rounding, unless it is in an
    /// undecided region.
    pub fn trust_search(&mut self, domain: &Intervals, undecided: impl Iterator<Item = Intervals>) {
        let scaled = |region: &Intervals| self.units().scale_box(&region.entries);
        self.searched = Some(Searched {
            domain: scaled(domain),
            undecided: undecided.map(|one| scaled(&one)).collect(),
        });
    }

    /// Certifies the candidates. Returns whether that changes what a run could reach.
    pub fn absorb(&mut self, candidates: Candidates) -> bool {
        self.absorb_points(candidates.into_points())
    }

    pub fn absorb_points(&mut self, points: impl IntoIterator<Item = Vec<f64>>) -> bool {
        let (mut changed, points): (_, Vec<_>) = (false, points.into_iter().collect());
        // Each thread certifies a point. The results are taken in order, as if there were one.
        for points in points
            .chunks(rayon::current_num_threads())
            .take_while(|_| !must_stop())
        {
            let finds: Vec<_> = points
                .par_iter()
                .map(|point| self.find(self.units().scale_point(point)))
                .collect();
            for find in finds.into_iter().flatten() {
                changed |= self.absorb_crowd(find);
            }
        }
        changed
    }

    /// Candidates within the tolerance of each other are merged, so a close neighbour needs a look of
    /// its own.
    fn absorb_crowd(&mut self, first: Find) -> bool {
        let (mut next, mut pending, mut changed) = (
            Some(first).filter(|find| self.is_new(find)),
            Vec::new(),
            false,
        );
        for _ in 0..LARGEST_CROWD {
            let Some(find) = next.take().or_else(|| {
                std::iter::from_fn(|| pending.pop()).find_map(|start| self.find(start))
            }) else {
                break;
            };
            pending.extend(self.certifier.starts_for_close_neighbours(&find.solution));
            changed |= self.keep(find.solution, find.completed);
        }
        changed
    }

    /// The solution that `start` leads to, unless it is known.
    fn find(&self, start: Vec<f64>) -> Option<Find> {
        if self.is_too_remote(&start) || self.is_explained(&start) {
            return None;
        }
        let refined =
            Some(self.certifier.refined(&start)).filter(|point| !self.is_explained(point))?;
        let solution = self
            .certifier
            .classify(refined.clone())
            .filter(|solution| !self.is_spurious(solution) && !self.is_known(solution))?;
        let completed = (!self.overflowed).then(|| self.certifier.complete(solution.clone()));
        Some(Find {
            start,
            refined,
            solution,
            completed,
        })
    }

    /// Whether it would still be found, after others have been kept.
    fn is_new(&self, find: &Find) -> bool {
        !(self.is_too_remote(&find.start)
            || self.is_explained(&find.start)
            || self.is_explained(&find.refined)
            || self.is_known(&find.solution))
    }

    fn is_explained(&self, point: &[f64]) -> bool {
        self.all()
            .any(|known| explains(known, point, &self.certifier.region))
    }

    fn is_too_remote(&self, point: &[f64]) -> bool {
        let region = &self.certifier.region;
        let is_beyond =
            |last: &Solution| region.distance(point, &region.centre) > remoteness(last, region);
        self.overflowed && self.discovered.last().is_some_and(is_beyond)
    }

    fn is_known(&self, solution: &Solution) -> bool {
        self.all()
            .any(|known| are_same(known, solution, &self.certifier.region))
    }

    fn is_spurious(&self, solution: &Solution) -> bool {
        let torus = self.certifier.region.angles.torus();
        let (point, blurred) = (
            Intervals::around(&solution.point, 0.0),
            Intervals::around(&solution.point, solution.blur),
        );
        let rules_out = |searched: &Searched| {
            torus.may_meet(&point, &searched.domain)
                && !searched
                    .undecided
                    .iter()
                    .any(|region| torus.may_meet(&blurred, region))
        };
        solution.proof == Proof::None
            && !solution.is_saddle
            && self.searched.as_ref().is_some_and(rules_out)
    }

    /// Returns whether it changes what a run could reach.
    fn keep(&mut self, solution: Solution, completed: Option<Solution>) -> bool {
        let (is_solution, region) = (!solution.is_saddle, &self.certifier.region);
        let room =
            region
                .max_solutions
                .saturating_sub(if is_solution { self.listed.len() } else { 0 });
        let kept = if is_solution {
            &mut self.discovered
        } else {
            &mut self.saddles
        };
        let place = kept
            .partition_point(|known| remoteness(known, region) <= remoteness(&solution, region));
        kept.insert(
            place,
            if place < room {
                completed.unwrap_or_else(|| self.certifier.complete(solution))
            } else {
                solution
            },
        );
        let overflows = is_solution && kept.len() > room;
        kept.truncate(room);
        let changed = place < room || overflows && !self.overflowed;
        self.overflowed |= overflows;
        changed
    }

    fn all(&self) -> impl Iterator<Item = &Solution> {
        self.listed
            .iter()
            .chain(&self.discovered)
            .chain(&self.saddles)
    }

    /// The listed solutions, those in the window from right to left, then the rest by distance.
    /// They are not yet named or coloured.
    pub fn solutions(&self) -> Vec<Solution> {
        let region = &self.certifier.region;
        let (mut inside, outside): (Vec<_>, Vec<_>) = self
            .discovered
            .iter()
            .partition(|solution| region.contains(&solution.point) || solution.continuum);
        let step = SAME_COORDINATE * region.size();
        let coarse = |solution: &Solution| {
            solution
                .point
                .iter()
                .map(|x| (-x / step).round() as i64)
                .collect::<Vec<_>>()
        };
        inside.sort_by(|a, b| {
            b.point
                .partial_cmp(&a.point)
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        inside.sort_by_cached_key(|solution| coarse(solution));
        let in_order = self.listed.iter().chain(inside).chain(outside);
        let mut solutions: Vec<_> = in_order
            .map(|solution| solution.clone().restored(self.units()))
            .collect();
        fit_tolerances(&mut solutions, &self.saddles(), &self.region);
        solutions
    }

    pub fn saddles(&self) -> Vec<Vec<f64>> {
        self.saddles
            .iter()
            .map(|saddle| self.units().restore_point(&saddle.point))
            .collect()
    }
}

fn remoteness(solution: &Solution, region: &Region) -> f64 {
    if solution.continuum {
        0.0
    } else {
        region.distance(&solution.point, &region.centre)
    }
}
