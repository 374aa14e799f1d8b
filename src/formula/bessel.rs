//! Bessel's functions of whole order, in primitives.
//!
//! The orders 0 and 1 are polynomial fits, and the others follow from the three-term recurrence.
//! Where a function oscillates, its error is a few roundings of its amplitude.

use std::f64::consts::{FRAC_1_PI, FRAC_2_PI};

use super::elementary::{abs, log, negate, polynomial, sin_cos, times_sign};
use super::fits::{
    BESSEL_J0, BESSEL_J1, BESSEL_Y0, BESSEL_Y1, HANKEL_P0, HANKEL_P1, HANKEL_Q0, HANKEL_Q1,
};
use super::graph::Expr;

/// Below this argument a function is fitted itself, and above it the amplitudes of Hankel's form.
const HANKEL_FROM: f64 = 8.0;
/// The continued fraction for Jₙ/Jₙ₋₁ has converged to rounding with this many terms, and half the
/// order more.
const CONTINUED_TERMS: u32 = 20;

/// J₀, J₁, Y₀ and Y₁ at x ≥ 0.
fn lowest_orders(x: Expr<'_>) -> [Expr<'_>; 4] {
    let u = x.square().mul_add(2.0 / (HANKEL_FROM * HANKEL_FROM), -1.0);
    let (j0, j1) = (polynomial(u, &BESSEL_J0), x * polynomial(u, &BESSEL_J1));
    let y0 = (log(x) * j0).mul_add(FRAC_2_PI, polynomial(u, &BESSEL_Y0));
    let y1 = (log(x) * j1 - 1.0 / x).mul_add(FRAC_2_PI, x * polynomial(u, &BESSEL_Y1));

    let v = (2.0 * HANKEL_FROM * HANKEL_FROM) / x.square() - 1.0;
    let [p0, q0, p1, q1] =
        [&HANKEL_P0, &HANKEL_Q0, &HANKEL_P1, &HANKEL_Q1].map(|fit| polynomial(v, fit));
    let (q0, q1, amplitude) = (q0 / x, q1 / x, (FRAC_1_PI / x).sqrt());
    // √2 times the cosine and the sine of x − π/4.
    let (sin, cos) = sin_cos(x);
    let (c, s) = (amplitude * (cos + sin), amplitude * (sin - cos));
    let is_near = x.lt(HANKEL_FROM);
    [
        (j0, p0 * c - q0 * s),
        (j1, p1 * s + q1 * c),
        (y0, p0 * s + q0 * c),
        (y1, q1 * s - p1 * c),
    ]
    .map(|(near, far)| is_near.select(near, far))
}

/// Cₖ₊₁ = (2k/x)·Cₖ − Cₖ₋₁, from the orders 0 and 1.
fn upward<'g>(order: u8, x: Expr<'g>, first: Expr<'g>, second: Expr<'g>) -> Expr<'g> {
    let next = |(before, last): (Expr<'g>, Expr<'g>), k: u8| {
        (last, (2.0 / x * f64::from(k)).mul_add(last, negate(before)))
    };
    (1..=order).fold((first, second), next).0
}

pub(super) fn first_kind(order: u8, x: Expr<'_>) -> Expr<'_> {
    let size = abs(x);
    let [j0, j1, ..] = lowest_orders(size);
    let mut value = upward(order, size, j0, j1);
    if order > 1 {
        // Below its order the function decays, and only the backward recurrence is stable.
        let (mut ratio, mut product) = (x.graph.constant(0.0), x.graph.constant(1.0));
        let next = |k: u32, ratio| size / (2.0 * f64::from(k) - size * ratio);
        for k in (2..=u32::from(order) * 3 / 2 + CONTINUED_TERMS).rev() {
            ratio = next(k, ratio);
            if k <= order.into() {
                product = product * ratio;
            }
        }
        let decayed = product * abs(j0).gt(abs(j1)).select(j0 * next(1, ratio), j1);
        value = size.lt(f64::from(order)).select(decayed, value);
    }
    if order.is_multiple_of(2) {
        value
    } else {
        times_sign(value, x)
    }
}

pub(super) fn second_kind(order: u8, x: Expr<'_>) -> Expr<'_> {
    let [.., y0, y1] = lowest_orders(x);
    upward(order, x, y0, y1)
}
