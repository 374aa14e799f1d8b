//! The cube root, asinh, the error function and the gamma function, in primitives.
//!
//! Where Γ is large, its error is that of a change of its argument in the last places.

use std::f64::consts::{LN_2, PI};

use super::elementary::{abs, clamp, exp, log, negate, polynomial, sin_cos, times_sign};
use super::fits::{ERF, ERFC, RECIPROCAL_GAMMA};
use super::graph::Expr;
use crate::interval::BERNOULLI;

/// From here up, Stirling's series and its derivatives reach rounding.
pub(super) const STIRLING_FROM: u8 = 13;
pub(super) const LOG_SQRT_TWO_PI: f64 = 0.918_938_533_204_672_8;

pub(super) fn cbrt(x: Expr<'_>) -> Expr<'_> {
    let size = abs(x);
    let rough = exp(log(size) * (1.0 / 3.0));
    // One step of Newton's method removes the logarithm's rounding.
    let root = (size / rough.square() - rough).mul_add(1.0 / 3.0, rough);
    times_sign(
        (size.gt(0.0) & size.lt(f64::INFINITY)).select(root, size),
        x,
    )
}

pub(super) fn asinh(x: Expr<'_>) -> Expr<'_> {
    let size = abs(x);
    // asinh x = log(1 + u). The second term gives back what 1 + u has rounded away.
    let u = size + size.square() / (size.mul_add(size, 1.0).sqrt() + 1.0);
    let is_huge = size.gt(1e9);
    let logarithm = log(is_huge.select(size, u + 1.0));
    times_sign(
        logarithm + is_huge.select(LN_2, (u - (u + 1.0 - 1.0)) / (u + 1.0)),
        x,
    )
}

/// erfc |x|.
fn tail(x: Expr<'_>) -> Expr<'_> {
    // Beyond this it is below the least double.
    let x = abs(clamp(x, 28.0));
    let (square, t) = (x.square(), (x - 4.0) / (x + 4.0));
    let gaussian = exp(negate(square)) * (1.0 - x.mul_add(x, negate(square)));
    polynomial(t, &ERFC) / x.mul_add(2.0, 1.0) * gaussian
}

pub(super) fn erf(x: Expr<'_>) -> Expr<'_> {
    abs(x).lt(1.0).select(
        x * polynomial(x.square(), &ERF),
        times_sign(1.0 - tail(x), x),
    )
}

pub(super) fn erfc(x: Expr<'_>) -> Expr<'_> {
    x.lt(0.0).select(2.0 - tail(x), tail(x))
}

/// sin πx and cos πx, from the exact distance to the nearest integer.
fn sin_cos_pi(x: Expr<'_>) -> (Expr<'_>, Expr<'_>) {
    let nearest = (x + 0.5).floor();
    let sign = 1.0 - 2.0 * (nearest - 2.0 * (nearest * 0.5).floor());
    let (sin, cos) = sin_cos((x - nearest) * PI);
    (sign * sin, sign * cos)
}

/// The coefficients of 1/x, 1/x³, … in Stirling's series for log Γ.
pub(super) fn stirling_terms() -> Vec<f64> {
    (1..)
        .zip(BERNOULLI)
        .map(|(k, (top, bottom))| top / bottom / f64::from(2 * k * (2 * k - 1)))
        .collect()
}

pub(super) fn gamma(x: Expr<'_>) -> Expr<'_> {
    let size = abs(x);
    // Γ(x) = (x − 1)·Γ(x − 1), down to where 1/Γ(x + 1) is a polynomial.
    let (mut rest, mut product) = (size, x.graph.constant(1.0));
    for _ in 1..STIRLING_FROM {
        let is_above = rest.ge(2.0);
        rest = is_above.select(rest - 1.0, rest);
        product = is_above.select(product * rest, product);
    }
    let is_below = rest.lt(1.0);
    let fraction = is_below.select(rest, rest - 1.0);
    let reciprocal =
        (fraction * (fraction - 1.0)).mul_add(polynomial(fraction - 0.5, &RECIPROCAL_GAMMA), 1.0);
    let small = product / (reciprocal * is_below.select(rest, 1.0));

    let large = clamp(size, 200.0);
    let correction = polynomial(1.0 / large.square(), &stirling_terms()) / large;
    let large = exp((large - 0.5).mul_add(log(large) - 1.0, correction + (LOG_SQRT_TWO_PI - 0.5)));
    let positive = size.lt(f64::from(STIRLING_FROM)).select(small, large);
    // Γ(x)·Γ(−x) = −π/(x sin πx).
    x.lt(0.0)
        .select(PI / (size * sin_cos_pi(x).0) / positive, positive)
}

fn power(x: Expr<'_>, exponent: u8) -> Expr<'_> {
    match exponent {
        1 => x,
        _ if exponent.is_multiple_of(2) => power(x, exponent / 2).square(),
        _ => power(x, exponent - 1) * x,
    }
}

pub(super) fn polygamma(order: u8, x: Expr<'_>) -> Expr<'_> {
    let (n, is_negative) = (f64::from(order), x.lt(0.0));
    let y = is_negative.select(1.0 - x, x);

    // The sum is (−1)ⁿ⁺¹·ψ⁽ⁿ⁾(y)/n!: the first terms of Σ (y + k)⁻ⁿ⁻¹, and Euler and Maclaurin's
    // series for the rest.
    let shift = u32::from(STIRLING_FROM) + u32::from(order);
    let far = 1.0 / (y + f64::from(shift));
    let rest = far * far.mul_add(polynomial(far.square(), &euler_maclaurin_terms(order)), 0.5);
    let rest = if order == 0 {
        log(far) + rest
    } else {
        power(far, order) * (rest + 1.0 / n)
    };
    let sum = (0..shift).rev().fold(rest, |sum, k| {
        sum + power(1.0 / (y + f64::from(k)), order + 1)
    });
    let factorial: f64 = (1..=order).map(f64::from).product();

    // ψ(x) = ψ(1 − x) − π cot πx.
    let (sin, cos) = sin_cos_pi(x);
    let sign = if order.is_multiple_of(2) { -1.0 } else { 1.0 };
    is_negative.select(
        sum * -factorial - polynomial(cos / sin, &cotangent_derivative(order)),
        sum * (sign * factorial),
    )
}

/// The coefficients of x⁻ⁿ⁻², x⁻ⁿ⁻⁴, … in the series for Σ (x + k)⁻ⁿ⁻¹.
pub(super) fn euler_maclaurin_terms(order: u8) -> Vec<f64> {
    let (n, mut weight) = (f64::from(order), 1.0);
    let terms = (1..).zip(BERNOULLI).map(|(k, (top, bottom))| {
        let k = f64::from(2 * k);
        weight *= (n + k - 1.0) * if k > 2.0 { n + k - 2.0 } else { 1.0 } / (k * (k - 1.0));
        weight * top / bottom
    });
    terms.collect()
}

/// This derivative of π cot πx, as a polynomial in the cotangent.
pub(super) fn cotangent_derivative(order: u8) -> Vec<f64> {
    let mut cotangent = vec![0.0, PI];
    for _ in 0..order {
        let slope =
            |k: Option<usize>| k.map_or(0.0, |k| k as f64 * cotangent.get(k).unwrap_or(&0.0));
        cotangent = (0..=cotangent.len())
            .map(|k| -PI * (slope(Some(k + 1)) + slope(k.checked_sub(1))))
            .collect();
    }
    cotangent
}
