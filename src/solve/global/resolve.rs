//! Turns what a subdivision found into solutions, each once, and the regions that stay undecided.

use rayon::prelude::*;

use super::ceval::Ceval;
use super::clusters::{cover, neighbourhoods};
use super::engine::Budget;
use super::fixed_point::FixedPoints;
use super::leaf::{Leaf, merge, reduced, unique_solution};
use super::residual::Residual;
use crate::formula::{Regularity, enclose};
use crate::interval::Interval;
use crate::model::Angles;
use crate::polynomial::Expander;
use crate::proof::{Function, Intervals, LEAST_MARGIN, decimal_zero, vanishes_exactly};
use crate::solve::solution::{Proof, Solution};

/// A cluster wider than this share of the domain is no answer, even if a solution is proved in it.
const WIDEST_CLUSTER: f64 = 0.01;
/// The undecided regions of one kind are joined until there are at most 2 to this power.
const LISTED: u32 = 6;

/// The margin around an enclosure, relative to it, that leaves room to print its ends and to move
/// an angle by a turn.
const ROOM: f64 = 16.0 * f64::EPSILON;
/// A solution on a cluster's edge needs room around it. These margins are tried, in widths of the
/// cluster.
const MARGINS: [f64; 3] = [0.0, 1.0, 16.0];

pub const BUDGET: &str = "the budget ran out here";
const HIDDEN: &str =
    "no test decides it: a multiple root, a near miss, a pole, or solutions that are not isolated";
const DEGENERATE: &str = "it holds a critical point whose type is not proved";

pub struct Resolver<'a> {
    pub residual: &'a Residual,
    pub domain: &'a Intervals,
    pub angles: &'a Angles,
    /// What turns each coordinate into the user's.
    pub units: &'a [f64],
    /// For a complex polynomial.
    pub expander: Option<&'a Expander>,
    /// For a map.
    pub fixed_points: Option<FixedPoints>,
    pub only_attracting: bool,
    pub cluster_tolerance: &'a [f64],
    pub budget: Budget<'a>,
}

pub type OpenRegion = (Intervals, &'static str);

pub fn undecided(
    mut regions: Vec<Intervals>,
    reason: &'static str,
) -> impl Iterator<Item = OpenRegion> {
    cover(&mut regions, LISTED)
        .into_iter()
        .map(move |region| (region, reason))
}

impl Resolver<'_> {
    pub fn settle(&self, found: Vec<Leaf>) -> (Vec<Solution>, Vec<OpenRegion>) {
        let (mut solutions, mut unsettled) = (Vec::new(), Vec::new());
        found.into_iter().for_each(|found| match found {
            Leaf::Unique(one) => solutions.push(*one),
            Leaf::Undecided(region) => unsettled.push(region),
        });
        let is_open = |region: &Intervals, solutions: &[Solution]| {
            self.budget.deadline.is_past() || !solutions.iter().any(|one| one.is_alone_in(region))
        };
        let mut open = Vec::new();
        // First as they lie, so that neighbouring simple roots stay apart; then as clusters.
        for (gap, as_clusters) in [
            (&vec![0.0; self.domain.rows()][..], false),
            (self.cluster_tolerance, true),
        ] {
            let regions = neighbourhoods(std::mem::take(&mut unsettled), gap)
                .into_par_iter()
                .filter(|region| is_open(region, &solutions));
            let answer = |region: Intervals| {
                let answer = || {
                    if !as_clusters {
                        self.unique_in(&region).map(Some)
                    } else {
                        self.cluster_in(&region)
                    }
                };
                (!self.budget.deadline.is_past())
                    .then(answer)
                    .flatten()
                    .ok_or(region)
            };
            for answer in regions.map(answer).collect::<Vec<_>>() {
                match answer {
                    Ok(answer) => solutions.extend(answer),
                    Err(region) if !as_clusters => unsettled.push(region),
                    Err(region) => open.push(region),
                }
            }
        }
        let mut degenerate = Vec::new();
        solutions.retain(|one| one.bounds().meets(self.domain));
        let mut solutions = merge(
            solutions
                .into_iter()
                .map(|one| reduced(one, self.angles))
                .collect(),
            false,
        );
        // A solution at both ends of an angle's range was found twice, and the two may have been
        // joined.
        for one in solutions
            .iter_mut()
            .filter(|one| one.proof == Proof::Exists && !self.angles.is_empty())
        {
            if let Some(unique) = self.unique_in(&one.bounds()) {
                *one = unique;
            }
        }
        solutions.retain(|one| {
            let is_sought = match self.fixed_points.as_ref().filter(|_| self.only_attracting) {
                Some(map) => map.attracts(&one.bounds()),
                None => self.residual.is_sought(&one.bounds()),
            };
            degenerate.extend(is_sought.is_none().then(|| one.bounds()));
            is_sought == Some(true)
        });
        (
            solutions,
            undecided(open, HIDDEN)
                .chain(undecided(degenerate, DEGENERATE))
                .collect(),
        )
    }

    /// The only solution that the region may hold.
    fn unique_in(&self, region: &Intervals) -> Option<Solution> {
        let tight = self.residual.prove_unique(region.midpoints().as_slice())?;
        let around = region.zip(&tight, |side, tight| {
            let side = side.hull(tight);
            side + Interval::symmetric(ROOM * side.magnitude() + LEAST_MARGIN)
        });
        self.residual
            .is_injective(&around)
            .then(|| unique_solution(&tight, &around, "krawczyk"))?
    }

    /// `Some(None)` if the region holds no solution after all.
    fn cluster_in(&self, region: &Intervals) -> Option<Option<Solution>> {
        let formula = self
            .residual
            .formula
            .as_ref()
            .filter(|_| self.residual.objective.is_none())?;
        if !region.all(self.domain, |side, whole| {
            side.width() <= WIDEST_CLUSTER * whole.width()
        }) {
            return None;
        }
        if let Some((square, count)) = self
            .expander
            .and_then(|expander| Ceval::count_roots(expander, region))
        {
            let proof = if count == 1 {
                Proof::Unique
            } else {
                Proof::Exists
            };
            return Some((count > 0).then(|| Solution {
                count: Some(count),
                ..Solution::enclosed(&square, proof, "pellet")
            }));
        }
        let exists = |region: &Intervals, theorem| {
            Solution::enclosed(&region.map(Interval::widened), Proof::Exists, theorem)
        };
        let simple = exists(region, "exact zero");
        if vanishes_exactly(formula, &simple.point) {
            return Some(Some(simple));
        }
        let by_continuity = MARGINS.into_iter().find_map(|margin| {
            let around =
                Intervals::around(&vec![0.0; region.rows()], margin * region.width()) + region;
            let values = |inputs: &[Interval]| {
                enclose(formula, inputs).filter(|found| found.regularity < Regularity::Broken)
            };
            let changes_sign = |side: Interval| {
                let [left, right] =
                    [side.lo, side.hi].map(|x| values(&[x.into()]).map(|found| found.values[0]));
                let (left, right) = values(&[side]).and(left.zip(right))?;
                Some(left.hi < 0.0 && right.lo > 0.0 || left.lo > 0.0 && right.hi < 0.0)
            };
            match around.entries[..] {
                [side] => (changes_sign(side)?).then(|| Some(exists(&around, "sign change"))),
                _ => self
                    .fixed_points
                    .as_ref()?
                    .maps_into_itself(&around)
                    .then(|| Some(exists(&around, "brouwer"))),
            }
        });
        by_continuity.or_else(|| {
            let zero = decimal_zero(formula, &simple.bounds(), self.units)?;
            let enclosure = Some(zero.zip(&simple.bounds(), Interval::hull).ends());
            Some(Some(Solution {
                enclosure,
                ..Solution::enclosed(&zero, Proof::Exists, simple.theorem_name())
            }))
        })
    }
}
