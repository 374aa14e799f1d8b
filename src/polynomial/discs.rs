//! The proof that nodes are near roots.
//!
//! The discs around distinct nodes bᵢ of radius n·|p(bᵢ)|/|aₙ∏(bᵢ − bⱼ)| hold all roots of p, and
//! any k of them that are apart from the rest hold exactly k (Braess and Hadeler 1973).
//!
//! Each gap is within 2⁻⁴⁰ of its modulus, and each wide product within 2⁻⁵¹, with no overflow or
//! underflow. So up to a degree of a million, a radius is within 2⁻¹⁹ of its true value, and rounding
//! it outward by [`MARGIN`] makes it a bound.

use num_complex::Complex64;
use num_traits::{Signed, Zero};
use rayon::prelude::*;

use super::aberth::Node;
use super::dyadic::{Dyadic, bits, scale_interval};
use super::exact::{MAX_DEGREE, Polynomial};
use super::nodes::{Gaps, Nodes};
use super::wide::{Number, Wide};
use crate::interval::{Interval, Rectangle};

const MARGIN: f64 = 1.0 + 1.0 / 1024.0;
const _: () = assert!(MAX_DEGREE < 1_000_000);
/// The radius of a node that has no disc, as a power of two.
const UNBOUNDED: i64 = 1 << 40;
const MOST_DECIMALS: i64 = 25_000;

/// Roots that are in no other cluster.
pub struct Cluster {
    pub enclosure: Rectangle,
    pub point: [f64; 2],
    /// With multiplicity.
    pub count: usize,
    /// Whether they are proved to be real, or proved not to be.
    pub is_real: Option<bool>,
    /// The centre and the radius of a disc around it, if it is a single root.
    disc: Option<(Dyadic, Wide)>,
}

impl Cluster {
    pub(super) fn origin(count: usize) -> Self {
        Self {
            enclosure: Rectangle::new(0.0, 0.0),
            point: [0.0; 2],
            count,
            is_real: Some(true),
            disc: Some((Dyadic::default(), Wide::ZERO)),
        }
    }

    /// A single root's parts in decimal, and a radius around those that holds it.
    pub fn digits(&self) -> Option<([String; 2], f64)> {
        let (centre, radius) = self.disc.as_ref()?;
        let places = if centre.mantissa.is_zero() {
            300
        } else {
            (-3 * radius.exponent / 10).clamp(0, MOST_DECIMALS) as usize
        };
        let unit: f64 = format!("2e-{places}").parse().ok()?;
        let radius = scale_interval(radius.mantissa.re.into(), radius.exponent);
        Some((
            centre.decimals(places),
            (Interval::from(unit).widened() + radius).hi.next_up(),
        ))
    }

    /// The same for a single root that is too large for doubles, with the radius in decimal too.
    pub fn large_digits(&self) -> Option<([String; 2], String)> {
        let (centre, radius) = self.disc.as_ref()?;
        let size = bits(&centre.mantissa) - centre.places;
        // The radius is below 10 to this power, and so is the rounding to its multiples.
        let power = (radius.exponent.max(size - 60) + 1) * 30_103 / 100_000 + 1;
        (size > 1000 && radius.exponent < size - 40)
            .then(|| (centre.scientific(power as u32), format!("2e{power}")))
    }
}

/// Each root of the polynomial counts `multiplicity` times.
pub fn certify(polynomial: &Polynomial, nodes: &[Node], multiplicity: usize) -> Vec<Cluster> {
    let (n, leading) = (nodes.len(), &polynomial.moduli(nodes.len())[0]);
    let points = Nodes::<Wide>::new(nodes.iter().map(|node| node.at.clone()).collect());
    let disc = |i: usize| {
        let Gaps { product, nearest } = points.gaps_around(i);
        let divisor = Wide::of(&leading.clone().into(), 0) * product.modulus();
        let radius = nodes[i].value.bound() * divisor.reciprocal() * Wide::real(MARGIN * n as f64);
        (
            if leading.is_positive() && radius.mantissa.is_finite() {
                radius
            } else {
                Wide::two_to(UNBOUNDED)
            },
            nearest,
        )
    };
    let (radii, nearest): (Vec<_>, Vec<_>) =
        (0..n).into_par_iter().with_min_len(32).map(disc).unzip();
    let largest = radii.iter().fold(Wide::ZERO, |largest, &radius| {
        if radius.exceeds(largest) {
            radius
        } else {
            largest
        }
    });
    // The margin in the radii also covers the rounding of these tests.
    let meet = |i: usize, times: f64, j: usize| {
        !points
            .gap(i, j)
            .modulus()
            .exceeds(radii[i] * Wide::real(times) + radii[j])
    };
    let is_far_from_all = |i: usize| nearest[i].exceeds(largest * Wide::real(16.0));
    let is_real =
        polynomial.is_exact() && polynomial.coefficients.iter().all(|term| term.im.is_zero());

    let (mut clusters, mut left) = (Vec::new(), (0..n).collect::<Vec<_>>());
    while let Some(first) = left.pop() {
        let (mut members, mut next) = (vec![first], 0);
        while let Some(&member) = members.get(next).filter(|_| !is_far_from_all(first)) {
            members.extend(left.extract_if(.., |&mut other| meet(member, 1.0, other)));
            next += 1;
        }
        let rectangles = members.iter().map(|&i| {
            nodes[i]
                .at
                .enclosure(radii[i].mantissa.re, radii[i].exponent)
        });
        let enclosure = rectangles
            .reduce(|a, b| Rectangle::new(a.re.hull(b.re), a.im.hull(b.im)))
            .expect("it has a member");
        // A root's conjugate is a root. If the mirrored disc meets no other, the two are one.
        let is_own_mirror = || {
            is_real
                && (is_far_from_all(first) || (0..n).all(|j| j == first || !meet(first, 4.0, j)))
        };
        let is_off_axis = |&i: &usize| {
            Wide::of(&nodes[i].at.mantissa.im.clone().into(), -nodes[i].at.places).exceeds(radii[i])
        };
        let near = members
            .iter()
            .map(|&i| Complex64::from(points.near[i]))
            .sum::<Complex64>()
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
            is_real: if members.iter().all(is_off_axis) {
                Some(false)
            } else {
                is_own_mirror().then_some(true)
            },
            disc: (members.len() == 1).then(|| (nodes[first].at.clone(), radii[first])),
        });
    }
    clusters
}
