//! The proof that nodes are near roots, in outward-rounded arithmetic.
//!
//! The discs around distinct nodes bᵢ of radius n·|p(bᵢ)|/|aₙ∏(bᵢ − bⱼ)| hold all roots of p, and
//! any k of them that are apart from the rest hold exactly k (Braess and Hadeler 1973).

use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use rayon::prelude::*;

use super::aberth::Node;
use super::dyadic::{Dyadic, exponent_of, scale_interval, split};
use super::exact::Polynomial;
use crate::interval::Interval;
use crate::proof::Rectangle;

/// A distance in doubles will do if its bounds are within this factor.
const SHARP_ENOUGH: f64 = 1.001;

/// Roots that are in no other cluster.
pub struct Cluster {
    pub enclosure: Rectangle,
    pub point: [f64; 2],
    /// With multiplicity.
    pub count: usize,
    /// Whether they are proved to be real, or proved not to be.
    pub is_real: Option<bool>,
    /// The centre and the radius of a disc around it, if it is a single root.
    disc: Option<(Dyadic, f64)>,
}

impl Cluster {
    pub(super) fn origin(count: usize) -> Self {
        let disc = Some((Dyadic::default(), 0.0));
        Self {
            enclosure: Rectangle::new(0.0, 0.0),
            point: [0.0; 2],
            count,
            is_real: Some(true),
            disc,
        }
    }

    /// A single root's parts in decimal, and a radius around those that holds it.
    pub fn digits(&self) -> Option<([String; 2], f64)> {
        let (centre, radius) = self.disc.as_ref()?;
        let places = (-3 * exponent_of(*radius) / 10).clamp(0, 300) as usize;
        let unit: f64 = format!("2e-{places}").parse().ok()?;
        Some((
            centre.decimals(places),
            (Interval::from(unit).widened() + *radius).hi.next_up(),
        ))
    }
}

/// Each root of the polynomial counts `multiplicity` times.
pub fn certify(polynomial: &Polynomial, nodes: &[Node], multiplicity: usize) -> Vec<Cluster> {
    let n = nodes.len();
    let places: Vec<_> = nodes.iter().map(|node| node.at.enclosure()).collect();
    let distance = |i: usize, j: usize| match (places[i] - places[j]).modulus() {
        rough if j == i || rough.hi < SHARP_ENOUGH * rough.lo => rough.lo,
        _ => nodes[i].at.minus(&nodes[j].at).enclosure().modulus().lo,
    };
    let distances: Vec<Vec<_>> = (0..n)
        .into_par_iter()
        .with_min_len(32)
        .map(|i| (0..n).map(|j| distance(i, j)).collect())
        .collect();
    let leading = split(&polynomial.moduli(n)[0]);
    let radii: Vec<_> = (0..n)
        .map(|i| {
            radius(
                &nodes[i],
                leading,
                distances[i][..i].iter().chain(&distances[i][i + 1..]),
            )
        })
        .collect();
    let meet = |i: usize, times: f64, j: usize| distances[i][j] <= (radii[i] * times + radii[j]).hi;
    let is_real =
        polynomial.is_exact() && polynomial.coefficients.iter().all(|term| term.im.is_zero());

    let (mut clusters, mut left) = (Vec::new(), (0..n).collect::<Vec<_>>());
    while let Some(first) = left.pop() {
        let (mut members, mut next) = (vec![first], 0);
        while let Some(&member) = members.get(next) {
            members.extend(left.extract_if(.., |&mut other| meet(member, 1.0, other)));
            next += 1;
        }
        let hull = |part: fn(Rectangle) -> Interval| {
            let side = |i: usize| part(places[i]) + Interval::symmetric(radii[i].hi);
            members
                .iter()
                .fold(side(first), |hull, &i| hull.hull(side(i)))
        };
        let enclosure = Rectangle::new(hull(|z| z.re), hull(|z| z.im));
        // A root's conjugate is a root. If the mirrored disc meets no other, the two are one.
        let is_own_mirror = || is_real && (0..n).all(|j| j == first || !meet(first, 4.0, j));
        let near = members
            .iter()
            .map(|&i| nodes[i].at.approximate())
            .sum::<num_complex::Complex64>()
            / members.len() as f64;
        let cleaned = |side: Interval, x: f64| {
            if side.contains(0.0) {
                0.0
            } else {
                x.clamp(side.lo, side.hi)
            }
        };
        clusters.push(Cluster {
            enclosure,
            point: [
                cleaned(enclosure.re, near.re),
                cleaned(enclosure.im, near.im),
            ],
            count: members.len() * multiplicity,
            is_real: if enclosure.im.contains(0.0) {
                is_own_mirror().then_some(true)
            } else {
                Some(false)
            },
            disc: (members.len() == 1).then(|| (nodes[first].at.clone(), radii[first].hi)),
        });
    }
    clusters
}

/// `distances` are lower bounds, to the other nodes.
fn radius<'a>(
    node: &Node,
    leading: (Interval, i64),
    distances: impl Iterator<Item = &'a f64>,
) -> Interval {
    let value = &node.value;
    let bound = value.value.re.abs()
        + value.value.im.abs()
        + &value.uncertainty
        + (BigInt::from(1) << value.rounding_bits);
    let (mut radius, exponent) = split(&bound);
    let (mut exponent, mut count) = (exponent - value.places - leading.1, 1.0);
    for &distance in distances {
        (radius, count) = (radius / distance, count + 1.0);
        if !radius.is_finite() {
            return Interval::new(0.0, f64::INFINITY);
        } else if !(1e-20..1e20).contains(&radius.hi) {
            let size = exponent_of(radius.hi);
            (radius, exponent) = (scale_interval(radius, -size), exponent + size);
        }
    }
    Interval::new(0.0, scale_interval(radius * count / leading.0, exponent).hi)
}
