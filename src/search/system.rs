//! The test for any square system: the range, propagation, the centred form, then an operator of Newton's type.

use super::engine::{Test, Verdict};
use super::{Found, Residual, Rule, Tolerances};
use crate::proof::{Function, Image, Interval, Intervals, LEAST_MARGIN, Operator, Propagator};

/// A box that the operator shrinks to this share of its width is not split.
const CONTRACTION: f64 = 0.6;

pub struct System<'a> {
    pub residual: &'a Residual,
    pub domain: &'a Intervals,
    pub tolerances: &'a Tolerances,
    pub propagator: Option<&'a Propagator>,
    pub centred_form: bool,
    pub operator: Option<Operator>,
}

impl System<'_> {
    /// A side's width as a share of the domain's.
    fn share(&self, region: &Intervals, axis: usize) -> f64 {
        region.entries[axis].width() / self.domain.entries[axis].width()
    }

    fn largest_share(&self, region: &Intervals) -> f64 {
        (0..region.rows()).map(|axis| self.share(region, axis)).fold(0.0, f64::max)
    }

    /// A little larger, so that a zero on a cut or on the domain's edge can lie strictly inside.
    fn inflated(&self, region: &Intervals) -> Intervals {
        let least = self.largest_share(region) / 1024.0;
        region.zip(self.domain, |side, whole| {
            side + Interval::symmetric(
                side.width() / 64.0
                    + least * whole.width()
                    + 4.0 * f64::EPSILON * side.magnitude()
                    + LEAST_MARGIN,
            )
        })
    }

    /// Halves across the side that spreads the values most.
    fn split(&self, region: Intervals, jacobian: Option<&Intervals>) -> Verdict<Found> {
        let n = region.rows();
        let smear = |axis: usize| {
            let spread = |i: usize, j: usize| {
                jacobian.map_or(0.0, |jacobian| jacobian[(i, j)].magnitude() * region.entries[j].width())
            };
            let shares = (0..n).map(|i| spread(i, axis) / (0..n).map(|j| spread(i, j)).sum::<f64>());
            shares.filter(|share| share.is_finite()).sum::<f64>()
                + 1e-3 * self.share(&region, axis) / self.largest_share(&region)
        };
        let Tolerances { width, finest, .. } = self.tolerances;
        let is_wide = |axis: usize, least: f64| {
            region.entries[axis].width() > least && region.entries[axis].can_be_split()
        };
        let needs_a_split = (0..n).any(|axis| is_wide(axis, width[axis]));
        let axes = (0..n).filter(|&axis| needs_a_split && is_wide(axis, width[axis].min(finest[axis])));
        match axes.map(|axis| (smear(axis), axis)).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((_, axis)) => Verdict::parts(Rule::Split, region.halves(axis)),
            None => Verdict::found(Rule::Accepted, Found::Doubt(region)),
        }
    }

    /// Narrows a box around its one zero as far as rounding allows. `None` if it stays wide.
    fn tighten(&self, mut enclosure: Intervals) -> Option<Intervals> {
        for _ in 0..40 {
            let centre = enclosure.centre();
            let (whole, at_centre) = (self.residual.over(&enclosure)?, self.residual.over(&centre)?);
            let (Image::Unique(next) | Image::Within(next)) =
                Operator::HansenSengupta.apply(&enclosure, &whole.jacobian, &centre, &at_centre)
            else {
                return None;
            };
            if self.largest_share(&next) >= 0.9 * self.largest_share(&enclosure)
                || next.width() < 1e-24 * self.tolerances.width[0].min(1e-16 * self.domain.width())
            {
                let spread = &whole.jacobian * &(enclosure - &centre);
                return (self.tolerances.cover(&next)
                    || spread.width() <= 1e3 * at_centre.value.width()
                    || next.width() <= 1e-14 * next.magnitude())
                .then_some(next);
            }
            enclosure = next;
        }
        Some(enclosure).filter(|enclosure| self.tolerances.cover(enclosure))
    }

    /// The tests that need the Jacobian.
    fn linearise(&self, region: &Intervals) -> Verdict<Found> {
        let is_flow = self.residual.formula.is_none();
        let wide = self.inflated(region);
        let Some(whole) = (self.centred_form || is_flow).then(|| self.residual.over(&wide)).flatten() else {
            return self.split(region.clone(), None);
        };
        let misses_zero = |values: &Intervals| values.entries.iter().any(|value| !value.contains(0.0));
        if misses_zero(&whole.value) {
            return Verdict::excluded(Rule::Range);
        } else if self.residual.objective.is_some()
            && (0..region.rows()).any(|k| whole.jacobian[(k, k)].hi < 0.0)
        {
            return Verdict::excluded(Rule::NoMinimum);
        }
        let centre = region.centre();
        let Some(at_centre) = self.residual.over(&centre) else { return self.split(region.clone(), None) };
        let spread = &whole.jacobian * &(region.clone() - &centre);
        if misses_zero(&(spread.clone() + &at_centre.value)) {
            return Verdict::excluded(Rule::CentredForm);
        }
        let mut rest = region.clone();
        if let Some(operator) = self.operator {
            let image = match operator.apply(&wide, &whole.jacobian, &centre, &at_centre) {
                Image::Unique(image) if image.meets(region) => match self
                    .tighten(image.clone())
                    .and_then(|tight| Found::unique(tight, &wide, operator.name()))
                {
                    Some(found) => return Verdict::found(Rule::Unique, found),
                    None => image,
                },
                Image::Within(image) if image.meets(region) => image,
                _ => return Verdict::excluded(Rule::Operator),
            };
            rest = rest.zip(&image, Interval::intersection);
        }
        // Where rounding hides the values, smaller boxes would tell no more.
        if spread.all(&at_centre.value, |spread, value| spread.width() <= 4.0 * value.width()) {
            Verdict::found(Rule::Accepted, Found::Doubt(rest))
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
    type Found = Found;

    fn examine(&self, region: &Intervals) -> Verdict<Found> {
        if let Some(rule) = self.residual.excludes(region) {
            return Verdict::excluded(rule);
        }
        match self.propagator.map(|propagator| propagator.narrow(region)) {
            Some(None) => Verdict::excluded(Rule::Propagation),
            Some(Some(narrowed)) => self.linearise(&narrowed),
            None => self.linearise(region),
        }
    }

    fn boxes_per_task(&self) -> usize {
        if self.residual.formula.is_none() { 1 } else { 32 }
    }
}
