//! The one implementation of each elementary function, in primitives, so that all back ends agree
//! to the bit.
//!
//! The polynomials are Chebyshev fits made with mpmath's `chebyfit`. Errors stay within a few
//! units in the last place; `sin` and `cos` lose that past 2⁵⁰.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, LN_2, LOG2_E, PI, SQRT_2};

use super::graph::Expr;
use super::operation::{INTEGER_BITS, Primitive};

const SIGN: u64 = 1 << 63;
pub(super) const LN_2_REST: f64 = 2.3190468138462996e-17;
pub(super) const HALF_PI_PARTS: [f64; 3] =
    [FRAC_PI_2, 6.123233995736766e-17, -1.4973849048591698e-33];

/// Affine forms rely on these bounds. They are ten times the distance from each fit to its Taylor series, which a
/// test proves, and that leaves room for thousands of roundings. The first is relative to eˣ, to 1 + |log x|, to 1 for
/// the cosine, and to the lesser of 1 and |x| for the sine. The second is absolute.
pub(super) const FIT_ERROR: f64 = 1e-11;
pub(super) const ATAN_ERROR: f64 = 1e-8;
/// Below this, reducing an angle costs only three roundings.
pub(super) const LARGEST_REDUCED: f64 = 1e6;

/// (eʳ − 1 − r)/r² for |r| ≤ ln 2 / 2.
const EXP: [f64; 11] = [
    0.5,
    0.1666666666666667,
    0.04166666666666667,
    0.008333333333326136,
    0.0013888888888883666,
    0.0001984126987481881,
    2.4801587325769872e-05,
    2.7557255402509297e-06,
    2.7557273405637173e-07,
    2.510521604623924e-08,
    2.0914774745970658e-09,
];
/// (2 atanh(s)/s − 2)/s² in s² ≤ 0.0295.
const LOG: [f64; 7] = [
    0.666666666666667,
    0.3999999999989949,
    0.2857142862598255,
    0.22222211133642084,
    0.18182889209266595,
    0.1533171880828007,
    0.14616484198366603,
];
/// (sin(r)/r − 1)/r² in r² ≤ 0.63.
const SIN: [f64; 6] = [
    -0.16666666666666663,
    0.008333333333330684,
    -0.00019841269836362113,
    2.755731589908745e-06,
    -2.5051089888500053e-08,
    1.591513837397633e-10,
];
/// cos(r) in r² ≤ 0.63.
const COS: [f64; 8] = [
    1.0,
    -0.5,
    0.041666666666666664,
    -0.001388888888888723,
    2.480158729851767e-05,
    -2.755731714444461e-07,
    2.0876120020701785e-09,
    -1.1380761312687717e-11,
];
/// (atan(r)/r − 1)/r² in r² ≤ 0.1716.
const ATAN: [f64; 11] = [
    -0.3333333333333333,
    0.19999999999995513,
    -0.1428571428466518,
    0.11111111015146714,
    -0.0909090457366906,
    0.07692183087342026,
    -0.06664509989818045,
    0.058581362519061465,
    -0.05085383488842831,
    0.03922974453661223,
    -0.019174543572021332,
];

pub(super) fn exp(x: Expr<'_>) -> Expr<'_> {
    let (fraction, exponent) = exp_parts(x);
    scale(fraction + 1.0, exponent)
}

pub(super) fn negate(x: Expr<'_>) -> Expr<'_> {
    x.binary(Primitive::Xor, -0.0)
}

pub(super) fn abs(x: Expr<'_>) -> Expr<'_> {
    x.and_bits(!SIGN)
}

/// `x`, negated if the sign bit of `source` is set.
pub(super) fn times_sign<'g>(x: Expr<'g>, source: Expr<'g>) -> Expr<'g> {
    x.binary(Primitive::Xor, source.and_bits(SIGN))
}

/// Keeps a NaN.
pub(super) fn clamp(x: Expr<'_>, limit: f64) -> Expr<'_> {
    let graph = x.graph;
    graph
        .constant(limit)
        .at_most(graph.constant(-limit).at_least(x))
}

pub(super) fn polynomial<'g>(x: Expr<'g>, ascending: &[f64]) -> Expr<'g> {
    let terms = ascending
        .iter()
        .rev()
        .map(|&coefficient| x.graph.constant(coefficient));
    terms
        .reduce(|sum, coefficient| sum.mul_add(x, coefficient))
        .expect("there are coefficients")
}

/// `(q, k)` with eˣ = (1 + q)·2ᵏ.
fn exp_parts(x: Expr<'_>) -> (Expr<'_>, Expr<'_>) {
    let x = clamp(x, 746.0);
    let k = x.mul_add(LOG2_E, INTEGER_BITS) - INTEGER_BITS;
    let r = k.mul_add(-LN_2_REST, k.mul_add(-LN_2, x));
    (r.square().mul_add(polynomial(r, &EXP), r), k)
}

/// `x·2ᵏ`, in two halves so that neither power leaves the normal range.
pub(super) fn scale<'g>(x: Expr<'g>, k: Expr<'g>) -> Expr<'g> {
    let power = |k: Expr<'g>| (k + (INTEGER_BITS + 1023.0)).shift_left(52);
    let half = (k * 0.5).floor();
    x * power(half) * power(k - half)
}

/// sinh and cosh of |x|.
pub(super) fn hyperbolic(x: Expr<'_>) -> (Expr<'_>, Expr<'_>) {
    let (q, k) = exp_parts(abs(x));
    let rising = scale(q + 1.0, k - 1.0);
    let falling = 0.25 / rising;
    // Near zero the difference would cancel; there it equals q/2 + q·falling.
    (
        k.equals(0.0).select(q * (falling + 0.5), rising - falling),
        rising + falling,
    )
}

pub(super) fn log(x: Expr<'_>) -> Expr<'_> {
    let graph = x.graph;
    let subnormal = x.lt(f64::MIN_POSITIVE);
    let normal = subnormal.select(x * (1u64 << 54) as f64, x);
    // x = 2ᵏ·(1 + f), with 1 + f between √½ and √2.
    let shifted = normal.binary(
        Primitive::AddBits,
        graph.bits(1f64.to_bits() - FRAC_1_SQRT_2.to_bits()),
    );
    let k = shifted.shift_right(52).integer_to_float() - subnormal.select(1077.0, 1023.0);
    let f = shifted
        .and_bits((1 << 52) - 1)
        .binary(Primitive::AddBits, FRAC_1_SQRT_2)
        - 1.0;
    let s = f / (f + 2.0);
    let log_fraction = s.mul_add(
        s.square().mul_add(polynomial(s.square(), &LOG), negate(f)),
        f,
    );
    let finite = k.mul_add(LN_2, k.mul_add(LN_2_REST, log_fraction));
    let not_positive = x.equals(0.0).select(f64::NEG_INFINITY, f64::NAN);
    x.gt(0.0)
        .select(x.lt(f64::INFINITY).select(finite, x), not_positive)
}

pub(super) fn sin_cos(x: Expr<'_>) -> (Expr<'_>, Expr<'_>) {
    let quadrant = x.mul_add(FRAC_2_PI, INTEGER_BITS);
    let k = quadrant - INTEGER_BITS;
    // The clamp keeps the results within [−1, 1] where x is too large to reduce.
    let r = clamp(
        HALF_PI_PARTS.iter().fold(x, |r, part| k.mul_add(-part, r)),
        1.0,
    );
    let z = r.square();
    let (sin, cos) = ((r * z).mul_add(polynomial(z, &SIN), r), polynomial(z, &COS));
    let odd = quadrant.shift_left(63).binary(Primitive::Or, 1.0).lt(0.0);
    let next_quadrant = quadrant.binary(Primitive::AddBits, x.graph.bits(1));
    (
        times_sign(odd.select(cos, sin), quadrant.shift_left(62)),
        times_sign(odd.select(sin, cos), next_quadrant.shift_left(62)),
    )
}

pub(super) fn atan2<'g>(y: Expr<'g>, x: Expr<'g>) -> Expr<'g> {
    let steep = abs(x).lt(abs(y));
    let (short, long) = (steep.select(abs(x), abs(y)), steep.select(abs(y), abs(x)));
    // Past π/8, measure from the diagonal. The halves keep the sum finite.
    let diagonal = short.gt(long * (SQRT_2 - 1.0));
    let rise = diagonal.select((short - long) * 0.5, short);
    let run = diagonal.select(short.mul_add(0.5, long * 0.5), long);
    let r = rise / run.equals(0.0).select(1.0, run);
    let angle = (r * r.square()).mul_add(polynomial(r.square(), &ATAN), r)
        + diagonal.select(FRAC_PI_4, 0.0);
    let angle = steep.select(FRAC_PI_2 - angle, angle);
    let angle = x.lt(0.0).select(PI - angle, angle);
    y.lt(0.0).select(negate(angle), angle)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::interval::Interval;

    /// A bound on |fit − series| for arguments up to `reach`. The terms of each series fall by more than half.
    fn distance(fit: &[f64], series: impl Fn(u32) -> Interval, reach: f64) -> f64 {
        let term = |k: u32| {
            let own = fit.get(k as usize).copied().unwrap_or(0.0);
            (series(k) - own).abs() * Interval::from(reach).powi(k)
        };
        (0..40).map(term).fold(term(39), |sum, term| sum + term).hi
    }

    #[test]
    fn each_fit_is_proved_to_lie_near_its_taylor_series() {
        let over_factorial = |n: u32| (1..=n).fold(Interval::ONE, |part, k| part / f64::from(k));
        let sign = |k: u32| if k.is_multiple_of(2) { 1.0 } else { -1.0 };
        let over_odd = |k: u32| Interval::ONE / f64::from(2 * k + 3);
        // Each is multiplied by the powers of the argument that its fit leaves out.
        let errors = [
            distance(&EXP, |k| over_factorial(k + 2), 0.35) * 0.35 * 0.35 / 0.7,
            distance(&LOG, |k| over_odd(k) * 2.0, 0.0295) * 0.0295 * 0.172,
            distance(&SIN, |k| over_factorial(2 * k + 3) * -sign(k), 0.63) * 0.63,
            distance(&COS, |k| over_factorial(2 * k) * sign(k), 0.63),
        ];
        assert!(
            errors.iter().all(|&error| error < FIT_ERROR / 10.0),
            "{errors:?}"
        );
        let of_atan = distance(&ATAN, |k| over_odd(k) * -sign(k), 0.1716) * 0.1716 * 0.415;
        assert!(of_atan < ATAN_ERROR / 10.0, "{of_atan}");
    }
}
