//! Turns what a subdivision found into solutions, each once, and the regions that stay undecided.

use rayon::prelude::*;

use super::clusters::{cover, neighbourhoods};
use super::engine::{Test, Verdict};
use super::fixed_point::FixedPoints;
use super::leaf::{Leaf, merge, reduced, unique_solution};
use super::multiple::{Cluster, LOWER_INSIDE, ROOM};
use super::residual::Residual;
use super::rule::Rule;
use crate::interval::Interval;
use crate::polynomial::Expander;
use crate::proof::{Function, Intervals, LEAST_MARGIN};
use crate::solve::solution::{Proof, Solution};
use crate::supervision::must_stop;
use crate::system::Angles;

/// The undecided regions of one kind are joined until there are at most 2 to this power.
const LISTED: u32 = 6;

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
            must_stop() || !solutions.iter().any(|one| one.is_alone_in(region))
        };
        let cluster = Cluster {
            residual: self.residual,
            domain: self.domain,
            units: self.units,
            expander: self.expander,
            fixed_points: self.fixed_points.as_ref(),
            is_holomorphic: self.is_holomorphic,
        };
        let mut open = Vec::new();
        // First as they lie, so that neighbouring simple roots stay apart; then as clusters.
        for (gap, as_clusters) in [
            (&vec![0.0; self.domain.rows()][..], false),
            (self.cluster_tolerance, true),
        ] {
            let mut regions = neighbourhoods(std::mem::take(&mut unsettled), gap);
            if as_clusters {
                regions = cluster.join_specks(regions);
            }
            let regions = regions
                .into_par_iter()
                .filter(|region| is_open(region, &solutions));
            let answer = |region: Intervals| {
                let answer = || {
                    if !as_clusters {
                        unique_in(self.residual, &region).map(Some)
                    } else {
                        cluster.settle(&region)
                    }
                };
                (!must_stop()).then(answer).flatten().ok_or(region)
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
            .extract_if(.., |region| {
                self.has_flat_boxes && !cluster.is_small(region)
            })
            .collect();
        (
            solutions,
            undecided(curves, CURVES)
                .chain(undecided(open, HIDDEN))
                .chain(undecided(degenerate, DEGENERATE))
                .collect(),
        )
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
