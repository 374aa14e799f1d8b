//! The test for any square system: the range, propagation, the centred form, then an operator of
//! Newton's type.

use super::contractor::Contractor;
use super::engine::{Test, Verdict};
use super::flat::is_flat;
use super::leaf::Leaf;
use super::residual::Residual;
use super::rule::Rule;
use super::tolerances::Tolerances;
use crate::interval::Interval;
use crate::proof::{Function, Image, Intervals, LEAST_MARGIN, Operator};

/// A box that the operator shrinks to this share of its width is not split.
const CONTRACTION: f64 = 0.6;
/// A box is inflated by this share of each side, and by this share of its relatively longest side,
/// so that a side which has already been contracted to nothing has an inside too.
pub const INFLATION: f64 = 1.0 / 64.0;
const INFLATION_OF_THIN_SIDES: f64 = 1.0 / 1024.0;
/// In the choice of a side to split, its width only breaks ties between equal smears.
const WEIGHT_OF_WIDTH: f64 = 1e-3;
/// The operator converges quadratically, so far fewer steps than these reach rounding. It has done
/// so when a step leaves more than this share of the width.
const MAX_TIGHTENINGS: usize = 40;
const STAGNATION: f64 = 0.9;
/// Around a zero at the origin there is no rounding to reach. Tightening ends at this share of the
/// tolerance, or of the domain's rounding if that is less.
const NARROW_ENOUGH: f64 = 1e-24;
const DOMAIN_ROUNDING: f64 = 1e-16;
/// A box that stagnates is still tight if the values across it are within this many times the
/// rounding of one value, or if it spans only this share of its place.
const ROUNDINGS_IN_A_TIGHT_BOX: f64 = 1e3;
const TIGHT_SHARE: f64 = 1e-14;
/// Where the values across a box are within this many times the rounding of one, smaller boxes tell
/// no more.
const ROUNDINGS_IN_A_HIDDEN_BOX: f64 = 4.0;

/// A box with a larger share of the domain is not given up, since it may hold isolated solutions too.
const LARGEST_FLAT_BOX: f64 = 1.0 / 64.0;

pub struct System<'a> {
    pub residual: &'a Residual,
    pub domain: &'a Intervals,
    pub tolerances: &'a Tolerances,
    /// Boxes that are proved to hold no zero.
    pub around_poles: &'a [Intervals],
    pub contractor: Option<&'a Contractor>,
    pub centred_form: bool,
    pub operator: Option<Operator>,
}

impl System<'_> {
    /// A side's width as a share of the domain's.
    fn share(&self, region: &Intervals, axis: usize) -> f64 {
        region.entries[axis].width() / self.domain.entries[axis].width()
    }

    fn largest_share(&self, region: &Intervals) -> f64 {
        (0..region.rows())
            .map(|axis| self.share(region, axis))
            .fold(0.0, f64::max)
    }

    /// A little larger, so that a zero on a cut or on the domain's edge can lie strictly inside.
    fn inflated(&self, region: &Intervals) -> Intervals {
        let least = self.largest_share(region) * INFLATION_OF_THIN_SIDES;
        region.zip(self.domain, |side, whole| {
            side + Interval::symmetric(
                side.width() * INFLATION
                    + least * whole.width()
                    + 4.0 * f64::EPSILON * side.magnitude()
                    + LEAST_MARGIN,
            )
        })
    }

    /// Halves across the side that spreads the values most.
    fn split(&self, region: Intervals, jacobian: Option<&Intervals>) -> Verdict<Leaf> {
        let n = region.rows();
        let smear = |axis: usize| {
            let spread = |i: usize, j: usize| {
                jacobian.map_or(0.0, |jacobian| {
                    jacobian[(i, j)].magnitude() * region.entries[j].width()
                })
            };
            let shares =
                (0..n).map(|i| spread(i, axis) / (0..n).map(|j| spread(i, j)).sum::<f64>());
            shares.filter(|share| share.is_finite()).sum::<f64>()
                + WEIGHT_OF_WIDTH * self.share(&region, axis) / self.largest_share(&region)
        };
        let Tolerances { width, finest, .. } = self.tolerances;
        let is_wide = |axis: usize, least: f64| {
            region.entries[axis].width() > least && region.entries[axis].can_be_split()
        };
        let needs_a_split = (0..n).any(|axis| is_wide(axis, width[axis]));
        let axes =
            (0..n).filter(|&axis| needs_a_split && is_wide(axis, width[axis].min(finest[axis])));
        match axes
            .map(|axis| (smear(axis), axis))
            .max_by(|a, b| a.0.total_cmp(&b.0))
        {
            Some((_, axis)) => Verdict::parts(Rule::Split, region.halves(axis)),
            None => Verdict::found(Rule::Accepted, Leaf::Undecided(region)),
        }
    }

    /// Narrows a box around its one zero as far as rounding allows. `None` if it stays wide.
    fn tighten(&self, mut enclosure: Intervals) -> Option<Intervals> {
        for _ in 0..MAX_TIGHTENINGS {
            let centre = enclosure.centre();
            let (whole, at_centre) = (
                self.residual.over(&enclosure)?,
                self.residual.over(&centre)?,
            );
            let (Image::Unique(next) | Image::Within(next)) =
                Operator::HansenSengupta.apply(&enclosure, &whole.jacobian, &centre, &at_centre)
            else {
                return None;
            };
            if self.largest_share(&next) >= STAGNATION * self.largest_share(&enclosure)
                || next.width()
                    < NARROW_ENOUGH
                        * self.tolerances.width[0].min(DOMAIN_ROUNDING * self.domain.width())
            {
                let spread = &whole.jacobian * &(enclosure - &centre);
                return (self.tolerances.cover(&next)
                    || spread.width() <= ROUNDINGS_IN_A_TIGHT_BOX * at_centre.value.width()
                    || next.width() <= TIGHT_SHARE * next.magnitude())
                .then_some(next);
            }
            enclosure = next;
        }
        Some(enclosure).filter(|enclosure| self.tolerances.cover(enclosure))
    }

    /// The tests that need the Jacobian.
    fn linearise(&self, region: &Intervals) -> Verdict<Leaf> {
        let is_flow = self.residual.formula.is_none();
        let wide = self.inflated(region);
        let Some(whole) = (self.centred_form || is_flow)
            .then(|| self.residual.over(&wide))
            .flatten()
        else {
            return self.split(region.clone(), None);
        };
        let misses_zero =
            |values: &Intervals| values.entries.iter().any(|value| !value.contains(0.0));
        if misses_zero(&whole.value) {
            return Verdict::excluded(Rule::Range);
        } else if self.residual.objective.is_some()
            && (0..region.rows()).any(|k| whole.jacobian[(k, k)].hi < 0.0)
        {
            return Verdict::excluded(Rule::NoMinimum);
        }
        let centre = region.centre();
        let Some(at_centre) = self.residual.over(&centre) else {
            return self.split(region.clone(), None);
        };
        let spread = &whole.jacobian * &(region.clone() - &centre);
        if misses_zero(&(spread.clone() + &at_centre.value)) {
            return Verdict::excluded(Rule::CentredForm);
        }
        let mut rest = region.clone();
        if let Some(operator) = self.operator {
            let image = match operator.apply(&wide, &whole.jacobian, &centre, &at_centre) {
                Image::Unique(image) if image.meets(region) => match self
                    .tighten(image.clone())
                    .and_then(|tight| Leaf::unique(tight, &wide, operator.name()))
                {
                    Some(found) => return Verdict::found(Rule::Unique, found),
                    None => image,
                },
                Image::Within(image) if image.meets(region) => image,
                _ => return Verdict::excluded(Rule::Operator),
            };
            rest = rest.zip(&image, Interval::intersection);
        }

        if spread.all(&at_centre.value, |spread, value| {
            spread.width() <= ROUNDINGS_IN_A_HIDDEN_BOX * value.width()
        }) {
            Verdict::found(Rule::Accepted, Leaf::Undecided(rest))
        } else if self.largest_share(&rest) < CONTRACTION * self.largest_share(region)
            && !self.tolerances.cover(region)
        {
            Verdict::parts(Rule::Contracted, [rest])
        } else {
            self.split(rest, Some(&whole.jacobian))
        }
    }
}

impl Test for System<'_> {
    type Leaf = Leaf;

    fn examine(&self, region: &Intervals) -> Verdict<Leaf> {
        if self
            .around_poles
            .iter()
            .any(|around| region.is_within(around))
        {
            return Verdict::excluded(Rule::Pole);
        } else if let Some(rule) = self.residual.excludes(region) {
            return Verdict::excluded(rule);
        }
        match self.contractor.map(|contractor| contractor.narrow(region)) {
            Some(None) => Verdict::excluded(Rule::Propagation),
            Some(Some(narrowed)) => self.linearise(&narrowed),
            None => self.linearise(region),
        }
    }

    fn set_aside(&self, region: &Intervals) -> Option<Verdict<Leaf>> {
        let applies = self.operator.is_some()
            && self.residual.formula.is_some()
            && self.largest_share(region) <= LARGEST_FLAT_BOX;
        (applies && is_flat(self.residual, region))
            .then(|| Verdict::found(Rule::Flat, Leaf::Undecided(region.clone())))
    }

    fn boxes_per_task(&self) -> usize {
        if self.residual.formula.is_none() || self.domain.rows() > 2 {
            1
        } else {
            32
        }
    }
}
