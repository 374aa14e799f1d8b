//! The gamma function and Bessel's functions of a complex argument, as a tape computes them. The formulas are
//! those of Olver et al. (2010), chapters 5 and 10.

use std::f64::consts::{FRAC_PI_2, PI};

use super::complex::Complex;
use super::operation::Holomorphic;
use super::special::{
    LOG_SQRT_TWO_PI, STIRLING_FROM, cotangent_derivative, euler_maclaurin_terms, stirling_terms,
};
use crate::interval::neumann_weight;

/// From this modulus up, Hankel's expansions reach rounding within so many terms.
const HANKEL_FROM: f64 = 20.0;
const HANKEL_TERMS: u32 = 24;
/// The recurrence up to the order n magnifies errors by about exp(n²/|z|). That exponent stays below this.
const LARGEST_LOSS: f64 = 7.0;
/// It takes the place of a divisor that is exactly 0, as at a zero of J, and is lost in any other.
const ALMOST_ZERO: f64 = 1e-100;

pub(super) fn value(function: Holomorphic, z: Complex<'_>) -> Complex<'_> {
    match function {
        Holomorphic::Gamma => gamma(z),
        Holomorphic::Polygamma(order) => polygamma(order, z),
        Holomorphic::BesselJ(order) => by_symmetry(bessel_j, order, z),
        Holomorphic::EntirePartOfY(order) => by_symmetry(entire_part_of_y, order, z),
    }
}

/// A real constant in the graph of `z`.
fn real(z: Complex<'_>, value: f64) -> Complex<'_> {
    z.re.graph.constant(value).into()
}

fn polynomial<'g>(z: Complex<'g>, ascending: &[f64]) -> Complex<'g> {
    ascending.iter().rfold(real(z, 0.0), |sum, &coefficient| {
        sum * z + real(z, coefficient)
    })
}

/// A quotient whose divisor is too large to square.
fn quotient<'g>(above: Complex<'g>, below: Complex<'g>) -> Complex<'g> {
    let scale = 1.0 / (below.re.abs() + below.im.abs());
    above.scale(scale) / below.scale(scale)
}

/// π times the exact distance of `z` from the nearest integer, and −1 to the power of that integer.
fn reduced_angle(z: Complex<'_>) -> [Complex<'_>; 2] {
    let nearest = (z.re + 0.5).floor();
    let sign = 1.0 - 2.0 * (nearest - 2.0 * (nearest * 0.5).floor());
    [(z - nearest.into()) * real(z, PI), sign.into()]
}

/// Stirling's series some steps to the right, and on the left Γ(z)·Γ(1 − z) = π/sin πz.
fn gamma(z: Complex<'_>) -> Complex<'_> {
    let is_left = z.re.lt(0.5);
    let w = (z.one() - z).if_else(is_left, z);
    let steps = (0..STIRLING_FROM).fold(z.one(), |product, k| product * (w + real(z, k.into())));
    let far = w + real(z, STIRLING_FROM.into());
    let small = z.one() / far;
    let logarithm = (far - real(z, 0.5)) * far.log() - far
        + real(z, LOG_SQRT_TWO_PI)
        + small * polynomial(small * small, &stirling_terms());
    // The whole exponential may overflow where the result does not.
    let root = logarithm.scale(is_left.select(-0.5, 0.5)).exp();
    let [angle, sign] = reduced_angle(z);
    let factor = quotient(
        (steps * real(z, PI)).if_else(is_left, z.one()),
        (angle.sin() * sign).if_else(is_left, steps),
    );
    root * factor * root
}

/// As for a real argument.
fn polygamma(order: u8, z: Complex<'_>) -> Complex<'_> {
    let (n, is_left) = (i64::from(order), z.re.lt(0.0));
    let w = (z.one() - z).if_else(is_left, z);
    let inverse_at = |steps: u32| z.one() / (w + real(z, steps.into()));
    let shift = u32::from(STIRLING_FROM) + u32::from(order);
    let far = inverse_at(shift);
    let rest = far * (far * polynomial(far * far, &euler_maclaurin_terms(order)) + real(z, 0.5));
    let rest = match order {
        0 => far.log() + rest,
        _ => far.powi(n) * (rest + real(z, 1.0 / f64::from(order))),
    };
    let sum = (0..shift)
        .rev()
        .fold(rest, |sum, k| sum + inverse_at(k).powi(n + 1));
    let sum = sum * real(z, -(1..=order).map(f64::from).product::<f64>());
    let cotangent = reduced_angle(z)[0].times_i().coth().times_i();
    let on_the_right = if order.is_multiple_of(2) { sum } else { -sum };
    (sum - polynomial(cotangent, &cotangent_derivative(order))).if_else(is_left, on_the_right)
}

/// A function that is real on the real axis, and even or odd as its order is, from its values in the first
/// quadrant.
fn by_symmetry<'g>(
    function: fn(u8, Complex<'g>) -> Complex<'g>,
    order: u8,
    z: Complex<'g>,
) -> Complex<'g> {
    let Complex { re, im } = function(
        order,
        Complex {
            re: z.re.abs(),
            im: z.im.abs(),
        },
    );
    let (across, up) = (z.re.sign(), z.im.sign());
    if order.is_multiple_of(2) {
        Complex {
            re,
            im: im * across * up,
        }
    } else {
        Complex {
            re: re * across,
            im: im * up,
        }
    }
}

fn bessel_j(order: u8, z: Complex<'_>) -> Complex<'_> {
    let reach = HANKEL_FROM.max(f64::from(order).powi(2) / LARGEST_LOSS);
    let Miller { j0, ratios } = Miller::new(z, reach);
    let near = ratios[..usize::from(order)]
        .iter()
        .fold(j0, |value, &ratio| value * ratio);
    let far = z.bessel_upward(order, [0, 1].map(|order| hankel(order, z)[0]));
    near.if_else(z.norm_squared().lt(reach * reach), far)
}

fn entire_part_of_y(order: u8, z: Complex<'_>) -> Complex<'_> {
    let Miller { j0, ratios } = Miller::new(z, HANKEL_FROM);
    let weight = |k: u32| {
        real(
            z,
            if k % 2 == u32::from(order) {
                neumann_weight(k).midpoint()
            } else {
                0.0
            },
        )
    };
    let [j, y] = hankel(order, z);
    let pole = if order == 1 {
        hankel(0, z)[0] / z
    } else {
        real(z, 0.0)
    };
    let far = y * real(z, FRAC_PI_2) - z.log() * j + pole;
    (j0 * weighted_sum(&ratios, weight))
        .if_else(z.norm_squared().lt(HANKEL_FROM * HANKEL_FROM), far)
}

/// Miller's backward recurrence, as ratios so that it cannot overflow.
struct Miller<'g> {
    j0: Complex<'g>,
    /// J₁/J₀, J₂/J₁, …
    ratios: Vec<Complex<'g>>,
}

impl<'g> Miller<'g> {
    /// For a point in the upper half plane, whose modulus is below `reach`.
    fn new(z: Complex<'g>, reach: f64) -> Self {
        // By this order, Jₖ has fallen to the rounding of J₀.
        let last = (reach + 12.0 * reach.cbrt()) as u32 + 2;
        let mut ratio = real(z, 0.0);
        let next = |k: u32| {
            ratio = z / (real(z, f64::from(2 * k)) - z * ratio + real(z, ALMOST_ZERO));
            ratio
        };
        let mut ratios: Vec<_> = (1..=last).rev().map(next).collect();
        ratios.reverse();
        // exp(−iz) = J₀ + 2·Σ (−i)ᵏ·Jₖ, and in this half plane its terms do not cancel.
        let weight = |k: u32| {
            (0..k % 4).fold(real(z, if k == 0 { 1.0 } else { 2.0 }), |weight, _| {
                -weight.times_i()
            })
        };
        Self {
            j0: (-z.times_i()).exp() / weighted_sum(&ratios, weight),
            ratios,
        }
    }
}

/// Σ weight(k)·Jₖ/J₀.
fn weighted_sum<'g>(ratios: &[Complex<'g>], weight: impl Fn(u32) -> Complex<'g>) -> Complex<'g> {
    let last = ratios.len() as u32;
    (0..last)
        .zip(ratios)
        .rfold(weight(last), |sum, (k, &ratio)| weight(k) + ratio * sum)
}

/// J and Y of the order 0 or 1, far from the origin in the right half plane.
fn hankel(order: u8, z: Complex<'_>) -> [Complex<'_>; 2] {
    let (mut coefficient, mut series) = (1.0, [Vec::new(), Vec::new()]);
    for k in 0..HANKEL_TERMS {
        series[k as usize % 2].push(coefficient);
        coefficient *=
            (f64::from(4 * order) - f64::from(2 * k + 1).powi(2)) / f64::from(8 * (k + 1));
    }
    let small = z.one() / z;
    let [p, q] = series.map(|terms| polynomial(-(small * small), &terms));
    let (q, amplitude) = (q * small, (small * real(z, 1.0 / PI)).sqrt());
    // √2 times the cosine and the sine of z − π/4, and for the order 1 those of z − 3π/4.
    let (cos, sin) = (z.cos() + z.sin(), z.sin() - z.cos());
    let (cos, sin) = if order == 0 { (cos, sin) } else { (sin, -cos) };
    [p * cos - q * sin, p * sin + q * cos].map(|value| amplitude * value)
}
