//! Subdivision for a complex polynomial by the sizes of its Taylor coefficients: the exclusion of
//! Yakoubsohn (2005), and CEVAL (Sagraloff and Yap 2011) as Kamath (2010) states it.

use std::f64::consts::SQRT_2;

use num_complex::Complex64;

use super::engine::{Test, Verdict, split_evenly};
use super::leaf::Leaf;
use super::rule::Rule;
use crate::interval::{Interval, Rectangle};
use crate::polynomial::{Expander, Taylor};
use crate::proof::Intervals;

/// Newton's method starts where it converges quadratically, and needs far fewer steps than these.
const MAX_NEWTON_STEPS: usize = 30;
/// Around a root at the origin there is no rounding to reach, so a step ends it at this share of
/// the radius.
const NARROW_ENOUGH: f64 = 1e-20;
/// Each expansion is made sharp enough for a disc of this many roundings, which the last test will
/// need.
const SHARPNESS: f64 = 1e3;
/// Roots are counted in a disc of at least this share of its centre, and in these multiples of it.
const LEAST_COUNTING_RADIUS: f64 = 64.0 * f64::EPSILON;
const COUNTING_RADII: [f64; 5] = [1.0, 2.0, 4.0, 16.0, 64.0];
/// Above √2 with room for rounding: the circle of this many radii holds the square around the disc.
const AROUND_THE_SQUARE: f64 = 1.6;
/// Below 8/√2: the square of this many radii lies in CEVAL's disc of 8.
const ISOLATING_HALF_SIDE: f64 = 4.5;

pub struct Ceval<'a> {
    pub expander: &'a Expander,
    /// Without it this is Yakoubsohn's method.
    pub eight_point_test: bool,
    pub least_width: f64,
}

/// The centre and the radius of a disc that holds the box.
fn disc(region: &Intervals) -> (Complex64, f64) {
    let centre = region.centre();
    let offsets = (region.clone() - &centre).entries;
    (
        Complex64::new(centre.entries[0].lo, centre.entries[1].lo),
        Rectangle::new(offsets[0], offsets[1]).modulus().hi,
    )
}

fn square(centre: Complex64, half_side: f64) -> Intervals {
    Intervals::around(&[centre.re, centre.im], half_side)
}

/// Whether the zero curves of the two parts cross the circle twice each, in turn. `None` if a sign
/// is hidden.
fn passes_eight_points(taylor: &Taylor, radius: f64) -> Option<bool> {
    let (axial, diagonal) = (Interval::from(radius), Interval::from(0.5).sqrt() * radius);
    let (mut points, mut quadrants) = (
        [
            Rectangle::new(axial, 0.0),
            Rectangle::new(diagonal, diagonal),
        ],
        Vec::new(),
    );
    for _ in 0..4 {
        for point in &mut points {
            let Rectangle { re, im } = point.horner(taylor.terms.iter().copied());
            if re.contains(0.0) || im.contains(0.0) {
                return None;
            }
            quadrants.push(2 * i32::from(im.lo < 0.0) + i32::from((re.lo < 0.0) != (im.lo < 0.0)));
            *point = Rectangle::new(-point.im, point.re);
        }
    }
    let turns: Vec<_> = (0..8)
        .map(|k| (quadrants[(k + 1) % 8] - quadrants[k]).rem_euclid(4))
        .collect();
    Some(turns.iter().all(|&turn| turn <= 1) && turns.iter().sum::<i32>() == 4)
}

impl Ceval<'_> {
    /// A small square with a root in it, by Newton's method from `centre`.
    fn tighten(&self, mut centre: Complex64, radius: f64) -> Option<Intervals> {
        let near = |z: Rectangle| Complex64::new(z.re.midpoint(), z.im.midpoint());
        let least =
            |centre: Complex64| (f64::EPSILON * centre.l1_norm()).max(NARROW_ENOUGH * radius);
        let mut taylor = self.expander.decisive_at(centre, radius);
        for _ in 0..MAX_NEWTON_STEPS {
            let step = near(taylor.terms[0]).fdiv(near(taylor.terms[1]));
            if step.l1_norm() <= least(centre) {
                break;
            }
            centre -= step;
            taylor = self
                .expander
                .decisive_at(centre, step.l1_norm().min(SHARPNESS * least(centre)));
        }
        let radius =
            2.0 * (taylor.terms[0].modulus() / taylor.terms[1].modulus()).hi + least(centre);
        taylor
            .dominates(1, 1.0, radius)
            .then(|| square(centre, radius))
    }

    /// A square around the box, and the number of roots in it.
    pub fn count_roots(expander: &Expander, region: &Intervals) -> Option<(Intervals, usize)> {
        let (centre, radius) = disc(region);
        let radius = radius.max(LEAST_COUNTING_RADIUS * centre.l1_norm());
        COUNTING_RADII.into_iter().find_map(|times| {
            let (radius, taylor) = (times * radius, expander.decisive_at(centre, times * radius));
            // The square lies between two circles with the same count.
            let count = (0..taylor.terms.len()).find(|&k| {
                taylor.dominates(k, 1.0, radius)
                    && taylor.dominates(k, 1.0, AROUND_THE_SQUARE * radius)
            })?;
            Some((square(centre, radius).map(Interval::widened), count))
        })
    }
}

impl Test for Ceval<'_> {
    type Leaf = Leaf;

    fn examine(&self, region: &Intervals) -> Verdict<Leaf> {
        let (centre, radius) = disc(region);
        let taylor = self.expander.decisive_at(centre, radius);
        if taylor.dominates(0, 1.0, radius) {
            return Verdict::excluded(Rule::TaylorTest);
        }
        let derivative = taylor.derivative();
        // The paper's two conditions on the derivative: T′₆ on four radii, and T′ with √2 on eight.
        if self.eight_point_test
            && derivative.dominates(0, 6.0, 4.0 * radius)
            && derivative.dominates(0, SQRT_2.next_up(), 8.0 * radius)
        {
            // The disc of 8 radii holds at most one root, and so does this square within it.
            let alone_in = square(centre, ISOLATING_HALF_SIDE * radius);
            let found = || {
                Leaf::unique(
                    self.tighten(centre, radius)
                        .filter(|_| radius > f64::EPSILON * centre.l1_norm())?,
                    &alone_in,
                    "eight-point",
                )
            };
            match passes_eight_points(&taylor, 4.0 * radius) {
                Some(false) => return Verdict::excluded(Rule::EightPoints),
                _ => {
                    if let Some(found) = found() {
                        return Verdict::found(Rule::Unique, found);
                    }
                }
            }
        }
        let is_hidden = taylor.terms[0].re.width()
            > 4.0
                * radius
                * Rectangle::new(radius, 0.0)
                    .horner(
                        derivative
                            .terms
                            .iter()
                            .map(|z| Rectangle::new(z.modulus(), 0.0)),
                    )
                    .re
                    .hi;
        if region.width()
            <= self
                .least_width
                .max(2.0 * f64::EPSILON * region.magnitude())
            || is_hidden
        {
            return Verdict::found(Rule::Accepted, Leaf::Undecided(region.clone()));
        }
        Verdict::parts(Rule::Split, split_evenly(region))
    }
}
