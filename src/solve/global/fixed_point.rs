//! Algorithms 0 to 5 of Ayres and Figueiredo (2020), for the fixed points of a map's power.

use super::engine::{Test, Verdict, split_evenly};
use super::leaf::Leaf;
use super::rule::Rule;
use super::tolerances::Tolerances;
use crate::formula::{Regularity, Template, enclose};
use crate::interval::{Interval, Rectangle};
use crate::proof::{Function, Intervals, Torus, ranges};
use crate::system::Problem;

/// The paper's λ, η and h.
const CONTRACTION: f64 = 0.5;
const FIRST_RADIUS: f64 = 1e-15;
const INFLATION: f64 = 0.25;
const MAX_ITERATIONS: usize = 2000;
/// Picard's steps that no longer shrink are rounding if they are below this, in units. An enclosure
/// this narrow is as good as doubles give.
const ROUNDING: f64 = 1e-12;
/// Interval iteration ends when it leaves this share of the width, or at the origin this width.
const STAGNATION: f64 = 0.99;
const NARROW_ENOUGH: f64 = 1e-30;

pub struct FixedPoints {
    algorithm: u8,
    tolerances: Tolerances,
    torus: Torus,
    period: usize,
    holomorphic: bool,
    map: Template,
    /// The map with its Jacobian.
    step: Template,
    escape_radius: f64,
}

impl FixedPoints {
    /// `None` unless the problem is a map. `escape_radius` is read by Algorithm 5 alone.
    pub fn new(
        problem: &Problem,
        algorithm: u8,
        tolerances: Tolerances,
        escape_radius: f64,
    ) -> Option<Self> {
        let (map, step, period) = (
            problem.map()?.clone(),
            problem.step_formula()?,
            problem.period()?,
        );
        Some(Self {
            algorithm,
            tolerances,
            torus: problem.angles.torus(),
            period,
            holomorphic: problem.holomorphic,
            map,
            step,
            escape_radius,
        })
    }

    /// The image of the box under the power, and whether that is continuous on it. `Err` if no
    /// point comes back.
    fn image(&self, region: &Intervals) -> Result<(Intervals, bool), Rule> {
        let (mut image, mut is_continuous) = (region.clone(), true);
        for _ in 0..self.period {
            image = match image
                .is_finite()
                .then(|| enclose(&self.map, &image.entries))
                .flatten()
            {
                Some(found) => {
                    is_continuous &= found.regularity < Regularity::Broken;
                    found.values.into_iter().collect()
                }
                None => {
                    is_continuous = false;
                    ranges(&self.map, &image.entries)
                        .ok_or(Rule::Domain)?
                        .into_iter()
                        .filter_map(|value| value.hull())
                        .collect()
                }
            };
            if self.algorithm == 5
                && Rectangle::new(image.entries[0], image.entries[1])
                    .modulus()
                    .lo
                    > self.escape_radius
            {
                return Err(Rule::Escape);
            }
        }
        // Of an angle, only the copy of the image that is nearest the box counts, if no other can
        // meet it.
        image = self.torus.nearest_copy(&image, region);
        for (k, side) in image.entries.iter_mut().enumerate() {
            if self
                .torus
                .period(k)
                .is_some_and(|period| (*side - region.entries[k]).magnitude() >= period.lo)
            {
                (*side, is_continuous) = (Interval::ENTIRE, false);
            }
        }
        Ok((image, is_continuous))
    }

    /// Whether the power is proved to contract on the box, or to attract nowhere on it.
    pub fn attracts(&self, region: &Intervals) -> Option<bool> {
        let (mut image, mut jacobian) = (
            region.clone(),
            Intervals::identity(region.rows(), region.rows()),
        );
        let mut modulus = Interval::ONE;
        for _ in 0..self.period {
            let next = self.step.over(&image)?;
            if self.holomorphic {
                modulus = modulus
                    * Rectangle::new(next.jacobian[(0, 0)], next.jacobian[(1, 0)]).modulus();
            } else {
                jacobian = &next.jacobian * &jacobian;
            }
            image = next.value;
        }
        match self.holomorphic {
            true => (modulus.hi < 1.0 || modulus.lo >= 1.0).then_some(modulus.hi < 1.0),
            false => (jacobian.row_norm() < 1.0 || jacobian.is_contraction()).then_some(true),
        }
    }

    /// Whether Brouwer's theorem puts a fixed point in the box.
    pub fn maps_into_itself(&self, region: &Intervals) -> bool {
        self.image(region)
            .is_ok_and(|(image, is_continuous)| is_continuous && image.is_within(region))
    }

    /// Picard's iteration, inflation, then interval iteration, in a box that Banach's theorem holds
    /// on.
    fn attracting_point(
        &self,
        region: &Intervals,
        steps: &mut Vec<(Rule, f64)>,
    ) -> Option<Intervals> {
        let image = |part: &Intervals| self.image(part).ok().map(|(image, _)| image);
        let (mut point, mut last_step) = (region.centre(), f64::INFINITY);
        for _ in 0..MAX_ITERATIONS {
            let next = image(&point)?.centre();
            let step = (next.clone() - &point).magnitude();
            if step >= last_step && step < ROUNDING * next.magnitude().max(1.0) {
                break;
            }
            (point, last_step) = (next, step);
        }
        let mut enclosure = point.map(|x| x + Interval::symmetric(FIRST_RADIUS));
        steps.push((Rule::Picard, enclosure.width()));
        while enclosure.is_within(region) && !self.maps_into_itself(&enclosure) {
            enclosure =
                enclosure.map(|side| side + Interval::symmetric(INFLATION * enclosure.width()));
            steps.push((Rule::Inflation, enclosure.width()));
        }
        if !enclosure.is_within(region) {
            enclosure = region.clone();
        }
        for _ in 0..MAX_ITERATIONS {
            let next = image(&enclosure)?.zip(&enclosure, Interval::intersection);
            if next.width() >= STAGNATION * enclosure.width() || next.width() < NARROW_ENOUGH {
                return Some(next)
                    .filter(|next| self.tolerances.cover(next) || next.width() <= ROUNDING);
            }
            steps.push((Rule::Refinement, next.width()));
            enclosure = next;
        }
        None
    }
}

impl Test for FixedPoints {
    type Leaf = Leaf;

    fn examine(&self, region: &Intervals) -> Verdict<Leaf> {
        let (image, is_continuous) = match self.image(region) {
            Ok((image, _)) if !image.meets(region) => return Verdict::excluded(Rule::Range),
            Ok(found) => found,
            Err(rule) => return Verdict::excluded(rule),
        };
        if self.algorithm == 5 && self.attracts(region) == Some(false) {
            return Verdict::excluded(Rule::NotAttracting);
        }
        let rest = if self.algorithm >= 2 {
            region.zip(&image, Interval::intersection)
        } else {
            region.clone()
        };
        let is_invariant = self.algorithm >= 1 && is_continuous && image.is_within(region);
        let mut steps = if is_invariant {
            vec![(Rule::Brouwer, region.width())]
        } else {
            Vec::new()
        };
        if self.algorithm >= 4
            && is_invariant
            && !self.tolerances.cover(&rest)
            && self.attracts(region) == Some(true)
        {
            let tight = self.attracting_point(region, &mut steps);
            if let Some(found) = tight.and_then(|tight| Leaf::unique(tight, region, "banach")) {
                return Verdict {
                    steps,
                    ..Verdict::found(Rule::Banach, found)
                };
            }
            steps.truncate(1);
        }
        let parts = split_evenly(&rest);
        let verdict = if self.tolerances.cover(&rest) || parts.is_empty() {
            Verdict::found(Rule::Accepted, Leaf::Undecided(rest))
        } else if self.algorithm >= 3 && rest.width() < CONTRACTION * region.width() {
            Verdict::parts(Rule::Contracted, [rest])
        } else {
            Verdict::parts(Rule::Split, parts)
        };
        Verdict { steps, ..verdict }
    }
}
