//! One real variable, after Mascarenhas (2020): monotonicity, signs at the ends, and clusters.

use super::engine::{Test, Verdict};
use super::leaf::Leaf;
use super::residual::Residual;
use super::rule::Rule;
use super::system::INFLATION;
use super::tolerances::Tolerances;
use crate::formula::{Regularity, enclose};
use crate::interval::Interval;
use crate::polynomial::Expander;
use crate::proof::{Function, Intervals, Pieces};

/// A value within this many times its own enclosure's width is negligible.
const NOISE: f64 = 16.0;
/// Every third step of narrowing is a bisection, so these halve the bracket over 130 times.
const MAX_NARROWINGS: usize = 400;
/// Around a zero at the origin there is no rounding to reach, so narrowing ends at this share of
/// the tolerance.
const NARROW_ENOUGH: f64 = 1e-30;
/// An interval that Newton's step shrinks to this share of its width is not split.
const CONTRACTION: f64 = 0.6;

pub struct Monotone<'a> {
    pub residual: &'a Residual,
    /// For a polynomial, whose Taylor form is far tighter than its formula over an interval.
    pub expander: Option<&'a Expander>,
    pub tolerances: &'a Tolerances,
}

/// A function over an interval, seen from a centre.
struct Centred {
    at_centre: Interval,
    slope: Interval,
    derivative: Interval,
}

fn boxed(side: Interval) -> Intervals {
    [side].into_iter().collect()
}

fn sign(value: Interval) -> Option<bool> {
    (!value.contains(0.0)).then_some(value.lo > 0.0)
}

impl Monotone<'_> {
    fn at(&self, x: f64) -> Option<Interval> {
        let found = enclose(self.residual.formula.as_ref()?, &[x.into()])?;
        (found.regularity < Regularity::Broken).then(|| found.values[0])
    }

    fn over(&self, side: Interval, centre: f64) -> Option<Centred> {
        let (at_centre, derivative) = (
            self.at(centre)?,
            self.residual.over(&boxed(side))?.jacobian.entries[0],
        );
        let Some(taylor) = self.expander.map(|expander| expander.at(centre.into())) else {
            return Some(Centred {
                at_centre,
                slope: derivative,
                derivative,
            });
        };
        let derivative = derivative.intersection(taylor.derivative().real_range(0, side - centre));
        Some(Centred {
            at_centre,
            slope: derivative.intersection(taylor.real_range(1, side - centre)),
            derivative,
        })
    }

    fn is_negligible(&self, value: Interval) -> bool {
        value.abs().lo <= self.tolerances.value.max(NOISE * value.width())
    }

    /// Narrows the bracket of a function that rises, or falls, by secant steps that bisection
    /// backs.
    fn narrow(&self, mut ends: [(f64, f64); 2], rises: bool) -> Interval {
        let mut hidden: Option<Interval> = None;
        for step in 0..MAX_NARROWINGS {
            let [(lo, f_lo), (hi, f_hi)] = ends;
            let secant = lo - f_lo * ((hi - lo) / (f_hi - f_lo));
            let x = match hidden {
                None if step % 3 != 2 && lo < secant && secant < hi => secant,
                None => lo.midpoint(hi),
                // Rounding hides the sign in there, so step out of it by ever more.
                Some(hidden) => {
                    let reach = hidden
                        .width()
                        .max(f64::EPSILON * hidden.magnitude())
                        .max(NARROW_ENOUGH * self.tolerances.width[0]);
                    if hidden.lo - lo > hi - hidden.hi {
                        hidden.lo - reach
                    } else {
                        hidden.hi + reach
                    }
                }
            };
            let Some(value) = self
                .at(x)
                .filter(|_| lo < x && x < hi && hi - lo > NARROW_ENOUGH * self.tolerances.width[0])
            else {
                break;
            };
            match sign(value) {
                Some(is_positive) => {
                    ends[usize::from(is_positive == rises)] = (x, value.midpoint());
                    // Enclosures vary in width, so an end may pass a point whose sign was hidden.
                    hidden = hidden.filter(|hidden| ends[0].0 < hidden.lo && hidden.hi < ends[1].0);
                }
                None => hidden = Some(hidden.map_or(x.into(), |hidden| hidden.hull(x.into()))),
            }
        }
        Interval::new(ends[0].0, ends[1].0)
    }

    /// The end of the cluster around `centre`, towards `limit`.
    fn expand_zero(&self, centre: f64, limit: f64) -> f64 {
        let (mut x, mut step) = (
            centre,
            self.tolerances.cluster[0].max(4.0 * f64::EPSILON * centre.abs()),
        );
        loop {
            x += step.copysign(limit - centre);
            if (x - centre).abs() >= (limit - centre).abs() {
                return limit;
            } else if !self.at(x).is_some_and(|value| self.is_negligible(value)) {
                return x;
            }
            // Longer steps keep the work small where the noise is far wider than the tolerance.
            step = step.max(0.5 * (x - centre).abs());
        }
    }

    fn split(&self, side: Interval) -> Verdict<Leaf> {
        if side.width() <= self.tolerances.width[0] || !side.can_be_split() {
            return Verdict::found(Rule::Accepted, Leaf::Undecided(boxed(side)));
        }
        Verdict::parts(Rule::Split, boxed(side).halves(0))
    }

    /// The function is strictly monotone on `wide`. `None` if rounding hides a sign at an end.
    fn by_signs(&self, wide: Interval) -> Option<Verdict<Leaf>> {
        let (left, right) = (self.at(wide.lo)?, self.at(wide.hi)?);
        if sign(left)? == sign(right)? {
            return Some(Verdict::excluded(Rule::Monotone));
        }
        let tight = self.narrow(
            [(wide.lo, left.midpoint()), (wide.hi, right.midpoint())],
            right.lo > 0.0,
        );
        Some(Verdict::found(
            Rule::Unique,
            Leaf::unique(boxed(tight), &boxed(wide), "monotone")?,
        ))
    }
}

impl Test for Monotone<'_> {
    type Leaf = Leaf;

    fn examine(&self, region: &Intervals) -> Verdict<Leaf> {
        if let Some(rule) = self.residual.excludes(region) {
            return Verdict::excluded(rule);
        }
        let (side, centre) = (region.entries[0], region.entries[0].midpoint());
        // The margin puts a root on a cut or on the domain's edge between two signs.
        let wide = side
            + Interval::symmetric(side.width() * INFLATION + 8.0 * f64::EPSILON * side.magnitude());
        let Some(Centred {
            at_centre,
            slope,
            derivative,
        }) = self.over(wide, centre)
        else {
            return self.split(side);
        };
        if !(at_centre + slope * (side - centre)).contains(0.0) {
            return Verdict::excluded(Rule::CentredForm);
        } else if let Some(verdict) = sign(derivative).and_then(|_| self.by_signs(wide)) {
            return verdict;
        } else if self.is_negligible(at_centre) {
            let [lo, hi] = [side.lo, side.hi].map(|limit| self.expand_zero(centre, limit));
            let rest = [Interval::new(side.lo, lo), Interval::new(hi, side.hi)]
                .into_iter()
                .filter(|rest| rest.width() > 0.0);
            return Verdict {
                found: Some(Leaf::Undecided(boxed(Interval::new(lo, hi)))),
                ..Verdict::parts(Rule::Accepted, rest.map(boxed))
            };
        }
        // Newton's step leaves up to two parts, with a gap around the centre.
        let pieces = Pieces::quotient(-at_centre, slope)
            .iter()
            .map(|piece| piece + centre);
        let parts: Vec<_> = pieces
            .filter(|piece| piece.overlaps(side))
            .map(|piece| piece.intersection(side))
            .collect();
        match parts[..] {
            [] => Verdict::excluded(Rule::Operator),
            [_, _] if side.width() < self.tolerances.cluster[0] => {
                Verdict::found(Rule::Accepted, Leaf::Undecided(region.clone()))
            }
            _ if side.width() <= self.tolerances.width[0]
                || parts
                    .iter()
                    .any(|part| part.width() > CONTRACTION * side.width()) =>
            {
                self.split(side)
            }
            _ => Verdict::parts(Rule::Contracted, parts.into_iter().map(boxed)),
        }
    }
}
