//! The elementary functions in double-doubles: by Taylor series, or by a step of Newton's method
//! from the value in doubles. Errors stay near 1e-31 of the value, or of 1 if that is more.

use std::f64::consts::{FRAC_2_PI, LN_2, LOG2_E};

use super::double_double::DoubleDouble;
use super::elementary::{self, HALF_PI_PARTS, LN_2_REST, clamp, scale, times_sign};
use super::graph::Expr;
use super::lower::{expand, sign_of_power};
use super::operation::{Function, INTEGER_BITS, Primitive};

/// The exponential's series is summed at 2 to the minus this times its argument, with so many
/// terms.
const EXP_HALVINGS: i32 = 4;
const EXP_TERMS: usize = 14;
/// Enough for an angle up to π/4.
const TRIGONOMETRIC_TERMS: usize = 14;
/// Beyond this, tanh is ±1 in all the digits.
const SATURATED: f64 = 40.0;
const LOG_OF_ZERO: f64 = -1e200;

/// `None` for a special function, which exists only in doubles.
pub(super) fn call<'g>(
    function: Function,
    [a, b, c]: [DoubleDouble<'g>; 3],
) -> Option<DoubleDouble<'g>> {
    let (one, half) = (a.like(1.0), a.like(0.5));
    let with_sign = |value: DoubleDouble<'g>| value.map(|part| times_sign(part, a.high));
    let or_nan = |value: DoubleDouble<'g>| value.if_else(a.high.equals(a.high), a);
    Some(match function {
        Function::Neg => -a,
        Function::Abs => a.abs(),
        Function::Min => or_nan(a.if_else(a.compare(Primitive::Less, b), b)),
        Function::Max => or_nan(a.if_else(b.compare(Primitive::Less, a), b)),
        Function::Sign | Function::Step => expand(function, [a.high; 3]).into(),
        Function::If => b.if_else(a.high.equals(1.0), c.if_else(a.high.equals(0.0), a)),
        Function::Exp => exp(a),
        Function::Log => log(a),
        Function::Sin => sin_cos(a)[0],
        Function::Cos => sin_cos(a)[1],
        Function::Sinh => half * (exp(a) - one / exp(a)),
        Function::Cosh => half * (exp(a) + one / exp(a)),
        Function::Sech => {
            let falling = exp(-a.abs());
            (falling + falling) / (one + falling * falling)
        }
        Function::Tanh => {
            let square = exp(a + a);
            with_sign(one).if_else(a.abs().high.gt(SATURATED), (square - one) / (square + one))
        }
        Function::Atan2 => {
            let angle = DoubleDouble::from(elementary::atan2(a.high, b.high));
            let [sin, cos] = sin_cos(angle);
            let along = b * cos + a * sin;
            (angle + (a * cos - b * sin) / along).if_else(along.high.gt(0.0), angle)
        }
        Function::Power => (exp(b * log(a.abs())) * sign_of_power(a.high, b.high).into()).if_else(
            a.abs().high.gt(0.0),
            expand(function, [a.high, b.high, a.high]).into(),
        ),
        Function::Cbrt => {
            let root = DoubleDouble::from(expand(function, [a.high; 3]));
            a.if_else(
                a.high.equals(0.0),
                root + (a / (root * root) - root) / a.like(3.0),
            )
        }
        Function::Asinh => with_sign(log(a.abs() + (a * a + one).sqrt())),
        Function::Erf
        | Function::Erfc
        | Function::Gamma
        | Function::Polygamma(_)
        | Function::BesselJ(_)
        | Function::BesselY(_)
        | Function::RealPart(_)
        | Function::ImaginaryPart(_) => return None,
    })
}

/// 1/k!, which the graph works out at once.
fn inverse_factorial(like: DoubleDouble<'_>, k: usize) -> DoubleDouble<'_> {
    (1..=k).fold(like.like(1.0), |inverse, factor| {
        inverse / like.like(factor as f64)
    })
}

/// Σ xʲ/k! over these k in turn, from j = 0.
fn series<'g>(
    x: DoubleDouble<'g>,
    orders: impl DoubleEndedIterator<Item = usize>,
) -> DoubleDouble<'g> {
    orders
        .rev()
        .map(|k| inverse_factorial(x, k))
        .reduce(|sum, term| sum * x + term)
        .expect("a series has terms")
}

fn nearest_integer(x: Expr<'_>, factor: f64) -> Expr<'_> {
    x.mul_add(factor, INTEGER_BITS) - INTEGER_BITS
}

fn exp(x: DoubleDouble<'_>) -> DoubleDouble<'_> {
    let x = DoubleDouble {
        high: clamp(x.high, 746.0),
        low: clamp(x.low, 1.0),
    };
    let k = nearest_integer(x.high, LOG2_E);
    let rest = [LN_2, LN_2_REST]
        .into_iter()
        .fold(x, |rest, part| rest - x.like(part) * k.into());
    let small = rest * x.like(0.5f64.powi(EXP_HALVINGS));
    // Squaring eˣ − 1, and not eˣ, loses no digits.
    let excess = (0..EXP_HALVINGS).fold(small * series(small, 1..=EXP_TERMS), |excess, _| {
        excess * (excess + x.like(2.0))
    });
    (excess + x.like(1.0)).map(|part| scale(part, k))
}

fn log(x: DoubleDouble<'_>) -> DoubleDouble<'_> {
    let rough = DoubleDouble::from(elementary::log(x.high));
    let excess = x * exp(-rough) - x.like(1.0);
    // A product with −∞ would have no low part, and a power of zero is one.
    let otherwise = x.like(LOG_OF_ZERO).if_else(x.high.equals(0.0), rough);
    (rough + (excess - (excess.high * excess.high * 0.5).into())).if_else(x.high.gt(0.0), otherwise)
}

fn sin_cos(x: DoubleDouble<'_>) -> [DoubleDouble<'_>; 2] {
    let k = nearest_integer(x.high, FRAC_2_PI);
    let rest = HALF_PI_PARTS
        .into_iter()
        .fold(x, |rest, part| rest - x.like(part) * k.into());
    // The clamp keeps the results finite where x is too large to reduce.
    let rest = rest.map(|part| clamp(part, 1.0));
    let square = -(rest * rest);
    let sin = rest * series(square, (0..TRIGONOMETRIC_TERMS).map(|j| 2 * j + 1));
    let cos = series(square, (0..=TRIGONOMETRIC_TERMS).map(|j| 2 * j));
    let quadrant = k - (k * 0.25).floor() * 4.0;
    let is_odd = quadrant.equals(1.0) | quadrant.equals(3.0);
    let (sin, cos) = (cos.if_else(is_odd, sin), (-sin).if_else(is_odd, cos));
    [sin, cos].map(|value| (-value).if_else(quadrant.ge(2.0), value))
}
