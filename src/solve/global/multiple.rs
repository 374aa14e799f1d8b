//! What can be proved of a cluster where the Jacobian is singular: a count of zeros, that one exists,
//! or that it is only a hole.

use super::ceval::Ceval;
use super::clusters::{group, hull};
use super::fixed_point::FixedPoints;
use super::residual::Residual;
use crate::formula::{Regularity, enclose};
use crate::interval::Interval;
use crate::polynomial::Expander;
use crate::proof::{
    Function, Intervals, changes_sign_across, decimal_zero, holds_a_minimum, is_only_a_hole,
    vanishes_exactly, winding_number,
};
use crate::solve::solution::{Proof, Solution};
use crate::supervision::must_stop;

/// A cluster wider than this share of the domain is no answer, even if a solution is proved in it.
const WIDEST_CLUSTER: f64 = 0.01;
/// The margin around an enclosure, relative to it, that leaves room to print its ends and to move
/// an angle by a turn.
pub(super) const ROOM: f64 = 16.0 * f64::EPSILON;
/// The theorem that a box holds a minimum.
pub(super) const LOWER_INSIDE: &str = "lower than its boundary";

/// A solution on a cluster's edge needs room around it. These margins are tried, in widths of the
/// cluster.
const MARGINS: [f64; 3] = [0.0, 1.0, 16.0];

/// The boxes around a cluster grow by this factor, from at least this share of the domain.
const GROWTH: f64 = 16.0;
const SMALLEST_SURROUNDING: f64 = 1e-30;

/// Specks may belong together if they lie within this share of the domain. Each is tried with so many
/// clusters at most.
const REACH_OF_SPECKS: f64 = 1e-3;
const MOST_TRIED: usize = 16;

pub(super) struct Cluster<'a> {
    pub residual: &'a Residual,
    pub domain: &'a Intervals,
    /// What turns each coordinate into the user's.
    pub units: &'a [f64],
    /// For a complex polynomial.
    pub expander: Option<&'a Expander>,
    /// For a map.
    pub fixed_points: Option<&'a FixedPoints>,
    pub is_holomorphic: bool,
}

impl Cluster<'_> {
    pub(super) fn is_small(&self, region: &Intervals) -> bool {
        region.all(self.domain, |side, whole| {
            side.width() <= WIDEST_CLUSTER * whole.width()
        })
    }

    /// Around a multiple zero the values are mere rounding, and a search excludes some boxes there by luck.
    /// This joins the specks that it leaves. A larger region only ever claims less.
    pub(super) fn join_specks(&self, regions: Vec<Intervals>) -> Vec<Intervals> {
        if self.residual.formula.is_none() {
            return regions;
        }
        let reach = |region: &Intervals, axis: usize| {
            region.entries[axis]
                + Interval::symmetric(REACH_OF_SPECKS * self.domain.entries[axis].width())
        };
        let mut joined = Vec::new();
        for nearby in group(regions, self.domain.rows(), reach) {
            let mut clusters: Vec<Vec<Intervals>> = Vec::new();
            for speck in nearby {
                let mut latest = clusters.iter_mut().rev().take(MOST_TRIED);
                match latest.find(|cluster| self.rounding_hides_the_gap(&cluster[0], &speck)) {
                    Some(cluster) => cluster.push(speck),
                    None => clusters.push(vec![speck]),
                }
            }
            joined.extend(clusters.iter().map(hull));
        }
        joined
    }

    /// Whether a box like these two, halfway between them, holds a zero as far as rounding can tell.
    fn rounding_hides_the_gap(&self, first: &Intervals, second: &Intervals) -> bool {
        let between = first.zip(second, |a, b| (a + b) * 0.5);
        let centre = between
            .centre()
            .map(|x| x + Interval::symmetric(ROOM * x.magnitude()));
        let values = || {
            let (whole, at_centre) = (self.residual.over(&between)?, self.residual.over(&centre)?);
            Some(&whole.jacobian * &(between.clone() - &centre) + &at_centre.value)
        };
        !must_stop()
            && self.is_small(&hull([first, second]))
            && values().is_some_and(|values| values.entries.iter().all(|value| value.contains(0.0)))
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
    pub(super) fn settle(&self, region: &Intervals) -> Option<Option<Solution>> {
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
                    .fixed_points?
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
