//! Turns what a subdivision found into solutions, each once, and the regions that stay undecided.

use rayon::prelude::*;

use super::ceval::Ceval;
use super::clusters::{cover, neighbourhoods};
use super::engine::{Budget, Test, Verdict};
use super::fixed_point::FixedPoints;
use super::leaf::{Leaf, merge, reduced, unique_solution};
use super::residual::Residual;
use super::rule::Rule;
use crate::formula::{Regularity, enclose};
use crate::interval::Interval;
use crate::model::Angles;
use crate::polynomial::Expander;
use crate::proof::{Function, Intervals, LEAST_MARGIN, decimal_zero, vanishes_exactly};
use crate::proof::{changes_sign_across, holds_a_minimum, is_only_a_hole, winding_number};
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

/// The boxes around a cluster grow by this factor, from at least this share of the domain.
const GROWTH: f64 = 16.0;
const SMALLEST_SURROUNDING: f64 = 1e-30;
const LOWER_INSIDE: &str = "lower than its boundary";

pub const BUDGET: &str = "the budget ran out here";
const HIDDEN: &str =
    "no test decides it: a multiple root, a near miss, a pole, or solutions that are not isolated";
const CURVES: &str = "the solutions here are not isolated, as far as rounding can tell: they form curves or surfaces";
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
    pub is_holomorphic: bool,
    /// Whether the search set any box aside.
    pub has_flat_boxes: bool,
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
                        unique_in(self.residual, &region).map(Some)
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
            if let Some(unique) = unique_in(self.residual, &one.bounds()) {
                *one = unique;
            }
        }
        solutions.retain(|one| {
            let is_sought = match self.fixed_points.as_ref().filter(|_| self.only_attracting) {
                Some(map) => map.attracts(&one.bounds()),
                None if one.theorem_name() == LOWER_INSIDE => Some(true),
                None => self.residual.is_sought(&one.bounds()),
            };
            degenerate.extend(is_sought.is_none().then(|| one.bounds()));
            is_sought == Some(true)
        });
        let curves = open
            .extract_if(.., |region| self.has_flat_boxes && !self.is_small(region))
            .collect();
        (
            solutions,
            undecided(curves, CURVES)
                .chain(undecided(open, HIDDEN))
                .chain(undecided(degenerate, DEGENERATE))
                .collect(),
        )
    }

    fn is_small(&self, region: &Intervals) -> bool {
        region.all(self.domain, |side, whole| {
            side.width() <= WIDEST_CLUSTER * whole.width()
        })
    }

    /// Ever larger boxes around a cluster, in the domain's proportions. On the edge of the smallest,
    /// rounding may hide the values.
    fn surroundings<'s>(&'s self, region: &'s Intervals) -> impl Iterator<Item = Intervals> + 's {
        let share = |(side, whole): (&Interval, &Interval)| {
            side.width().max(ROOM * side.magnitude()) / whole.width()
        };
        let least = region
            .entries
            .iter()
            .zip(&self.domain.entries)
            .map(share)
            .fold(SMALLEST_SURROUNDING, f64::max);
        let shares = std::iter::successors(Some(least), |share| Some(share * GROWTH));
        let around = |share: f64| {
            region.zip(self.domain, |side, whole| {
                side + Interval::symmetric(share * whole.width())
            })
        };
        shares
            .map(around)
            .take_while(|around| self.is_small(around))
    }

    /// By the argument principle, for a complex function.
    fn count_zeros(&self, region: &Intervals) -> Option<Option<Solution>> {
        let counted = |around: Intervals| {
            // It must hold as many once its ends are printed.
            let printed = around.map(|side| side.widened().widened());
            self.residual.over(&printed)?;
            let count = usize::try_from(winding_number(
                self.residual.formula.as_ref()?,
                self.residual,
                &around,
            )?)
            .ok()?;
            let proof = if count == 1 {
                Proof::Unique
            } else {
                Proof::Exists
            };
            Some((count > 0).then(|| Solution {
                count: Some(count),
                ..Solution::enclosed(&around, proof, "argument principle")
            }))
        };
        self.surroundings(region).find_map(counted)
    }

    /// A box around the region that holds a solution, by a theorem that needs no derivative.
    fn by_topology(&self, region: &Intervals) -> Option<Solution> {
        let formula = self.residual.formula.as_ref()?;
        self.surroundings(region).find_map(|around| {
            let theorem = match &self.residual.objective {
                Some(objective) => holds_a_minimum(objective, &around).then_some(LOWER_INSIDE),
                None if around.rows() == 2 => winding_number(formula, self.residual, &around)
                    .filter(|&turns| turns != 0)
                    .map(|_| "degree"),
                None => changes_sign_across(formula, &around).then_some("miranda"),
            }?;
            Some(Solution::enclosed(
                &around.map(Interval::widened),
                Proof::Exists,
                theorem,
            ))
        })
    }

    /// `Some(None)` if the region holds no solution after all.
    fn cluster_in(&self, region: &Intervals) -> Option<Option<Solution>> {
        let formula = self
            .residual
            .formula
            .as_ref()
            .filter(|_| self.is_small(region))?;
        if self.residual.objective.is_some() {
            return self.by_topology(region).map(Some);
        } else if is_only_a_hole(formula, region, self.units) {
            return Some(None);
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
        if let Some(counted) = self
            .is_holomorphic
            .then(|| self.count_zeros(region))
            .flatten()
        {
            return Some(counted);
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
        let at_a_decimal = || {
            let zero = decimal_zero(formula, &simple.bounds(), self.units)?;
            let enclosure = Some(zero.zip(&simple.bounds(), Interval::hull).ends());
            Some(Solution {
                enclosure,
                ..Solution::enclosed(&zero, Proof::Exists, simple.theorem_name())
            })
        };
        by_continuity.or_else(|| {
            at_a_decimal()
                .or_else(|| (region.rows() > 1).then(|| self.by_topology(region))?)
                .map(Some)
        })
    }
}

/// The only solution that the region may hold.
pub fn unique_in(residual: &Residual, region: &Intervals) -> Option<Solution> {
    let tight = residual.prove_unique(region.midpoints().as_slice())?;
    let around = region.zip(&tight, |side, tight| {
        let side = side.hull(tight);
        side + Interval::symmetric(ROOM * side.magnitude() + LEAST_MARGIN)
    });
    residual
        .is_injective(&around)
        .then(|| unique_solution(&tight, &around, "krawczyk"))?
}

/// The test of a box whose only solution is known already.
pub struct OnlyOne(pub Solution);

impl Test for OnlyOne {
    type Leaf = Leaf;

    fn examine(&self, _: &Intervals) -> Verdict<Leaf> {
        Verdict::found(Rule::Unique, Leaf::Unique(Box::new(self.0.clone())))
    }
}
