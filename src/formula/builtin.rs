//! The functions that a formula may call.

use super::complex::Complex;
use super::graph::Expr;
use super::operation::{Function, Holomorphic};

/// Functions of one argument that are holomorphic away from their cuts.
const ANALYTIC: [&str; 12] = [
    "sqrt", "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh",
];
const OTHER_UNARY: [&str; 6] = ["abs", "sign", "floor", "re", "im", "conj"];
const BINARY: [&str; 4] = ["atan2", "min", "max", "mod"];

/// A config may use the names of these three lists for its own, as `gamma` often is.
const RARER_ANALYTIC: [&str; 13] = [
    "pow", "log10", "log2", "cbrt", "cot", "sec", "csc", "sech", "csch", "coth", "asinh", "acosh",
    "atanh",
];
const SPECIAL: [&str; 3] = ["erf", "erfc", "gamma"];
const RARER_BINARY: [&str; 3] = ["hypot", "besselj", "bessely"];

/// Above it, the enclosures of a function and its Taylor coefficients would be too wide.
const HIGHEST_BESSEL_ORDER: i64 = 50;

/// Near the imaginary axis, the recurrence for Y loses up to 0.6 digits for each order.
const HIGHEST_COMPLEX_Y_ORDER: i64 = 8;

pub(super) fn reserved_names() -> impl Iterator<Item = &'static str> {
    ANALYTIC.into_iter().chain(OTHER_UNARY).chain(BINARY)
}

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    reserved_names()
        .chain(RARER_ANALYTIC)
        .chain(SPECIAL)
        .chain(RARER_BINARY)
        .chain(["if", "diff"])
}

pub(super) fn arity(name: &str) -> usize {
    1 + usize::from(BINARY.contains(&name) || RARER_BINARY.contains(&name) || name == "pow")
}

pub(super) fn is_analytic(name: &str) -> bool {
    ANALYTIC.contains(&name)
        || RARER_ANALYTIC.contains(&name)
        || matches!(name, "gamma" | "besselj" | "bessely")
}

/// That of the Bessel function `name` at `z`.
pub(super) fn highest_order(name: &str, z: Complex<'_>) -> i64 {
    if name == "bessely" && !z.is_real() {
        HIGHEST_COMPLEX_Y_ORDER
    } else {
        HIGHEST_BESSEL_ORDER
    }
}

/// The size of a Bessel function's order, and the factor that its sign brings.
fn bessel_order(order: Expr<'_>) -> (u8, Expr<'_>) {
    let whole = whole(order).expect("the scope checked the order");
    let sign = if whole < 0 && whole % 2 != 0 {
        -1.0
    } else {
        1.0
    };
    (whole.unsigned_abs() as u8, order.graph.constant(sign))
}

/// Applies a known function; a unary one ignores `b`. `None` if it needs real arguments.
pub(super) fn call<'g>(
    name: &str,
    a: Complex<'g>,
    b: Complex<'g>,
    complex: bool,
) -> Option<Complex<'g>> {
    let logarithm =
        |base: f64| Some(call("log", a, a, complex)? / a.re.graph.constant(base).log().into());
    let of = |name| call(name, a, a, complex);
    match name {
        "cot" if a.is_real() => return Some(of("cos")? / of("sin")?),
        "cot" => return Some(a.times_i().coth().times_i()),
        "sec" => return Some(a.one() / of("cos")?),
        "csc" => return Some(a.one() / of("sin")?),
        "sech" if a.is_real() => return Some(a.re.apply(Function::Sech).into()),
        "sech" => return Some(a.one() / of("cosh")?),
        "csch" => return Some(a.one() / of("sinh")?),
        "coth" if a.is_real() => return Some(a.one() / of("tanh")?),
        "coth" => return Some(a.coth()),
        "log10" => return logarithm(10.0),
        "log2" => return logarithm(2.0),
        _ => {}
    }
    // In a complex formula a real argument may still give a complex value, as in sqrt(-2).
    let within = |low: f64, high: f64| {
        a.real_constant()
            .is_some_and(|value| low <= value.lo && value.hi <= high)
    };
    let stays_real = match name {
        "acosh" if complex => within(1.0, f64::INFINITY),
        "sqrt" | "cbrt" | "log" if complex => within(0.0, f64::INFINITY),
        "asin" | "acos" | "atanh" if complex => within(-1.0, 1.0),
        _ => true,
    };
    if a.is_real() && b.is_real() && stays_real {
        return Some(real(name, a.re, b.re).into());
    }
    Some(match name {
        "sqrt" => a.sqrt(),
        "exp" => a.exp(),
        "log" => a.log(),
        "sin" => a.sin(),
        "cos" => a.cos(),
        "tan" => a.rotated(Complex::tanh),
        "asin" => a.asin(),
        "acos" => a.acos(),
        "atan" => a.rotated(Complex::atanh),
        "sinh" => a.sinh(),
        "cosh" => a.cosh(),
        "tanh" => a.tanh(),
        "cbrt" => (a.log() / a.re.graph.constant(3.0).into()).exp(),
        "asinh" => a.rotated(Complex::asin),
        "acosh" => a.acosh(),
        "atanh" => a.atanh(),
        "gamma" => a.apply(Holomorphic::Gamma),
        "besselj" | "bessely" => {
            let (order, sign) = bessel_order(a.re);
            let value = if name == "besselj" {
                b.apply(Holomorphic::BesselJ(order))
            } else {
                b.bessel_y(order)
            };
            value.scale(sign)
        }
        "abs" => a.abs().into(),
        "sign" => a.sign(),
        "re" => a.re.into(),
        "im" => a.im.into(),
        "conj" => a.conj(),
        _ => return None,
    })
}

fn real<'g>(name: &str, a: Expr<'g>, b: Expr<'g>) -> Expr<'g> {
    let cosine_of_arcsine = || ((1.0 - a) * (1.0 + a)).sqrt();
    match name {
        "sqrt" => a.sqrt(),
        "exp" => a.exp(),
        "log" => a.log(),
        "sin" => a.sin(),
        "cos" => a.cos(),
        "tan" => a.sin() / a.cos(),
        "asin" => a.atan2(cosine_of_arcsine()),
        "acos" => cosine_of_arcsine().atan2(a),
        "atan" => a.atan2(1.0),
        "sinh" => a.sinh(),
        "cosh" => a.cosh(),
        "tanh" => a.tanh(),
        "abs" => a.abs(),
        "sign" => a.sign(),
        "floor" => a.floor(),
        "re" | "conj" => a,
        "im" => a.graph.constant(0.0),
        "atan2" => a.atan2(b),
        "min" => a.min(b),
        "max" => a.max(b),
        "mod" => a - b * (a / b).floor(),
        "cbrt" => a.apply(Function::Cbrt),
        "hypot" => (a.square() + b.square()).sqrt(),
        "asinh" => a.apply(Function::Asinh),
        // These forms lose no digits near the zeros.
        "acosh" => 2.0 * (0.5 * (a - 1.0)).sqrt().apply(Function::Asinh),
        "atanh" => (a / cosine_of_arcsine()).apply(Function::Asinh),
        "erf" => a.apply(Function::Erf),
        "erfc" => a.apply(Function::Erfc),
        "gamma" => a.apply(Function::Gamma),
        "besselj" | "bessely" => {
            let (order, sign) = bessel_order(a);
            let kind = if name == "besselj" {
                Function::BesselJ
            } else {
                Function::BesselY
            };
            sign * b.apply(kind(order))
        }
        _ => unreachable!("the parser checked the name `{name}`"),
    }
}

/// Whether a real power may have values at negative bases, though its exponent is no known integer.
pub(super) fn may_take_negative_bases(base: Expr<'_>, exponent: Expr<'_>) -> bool {
    let is_positive = base.enclosure().is_some_and(|base| base.lo > 0.0);
    !is_positive && whole(exponent).is_none() && !exponent.is_no_integer()
}

pub(super) fn whole(exponent: Expr<'_>) -> Option<i64> {
    exponent
        .exact()
        .filter(|n| n.fract() == 0.0 && n.abs() < 1e18)
        .map(|n| n as i64)
}

pub(super) fn power<'g>(base: Complex<'g>, exponent: Complex<'g>, complex: bool) -> Complex<'g> {
    let apply = |name, z| call(name, z, z, complex).expect("analytic functions take any argument");
    match whole(exponent.re).filter(|_| exponent.is_real()) {
        Some(n) => base.powi(n),
        _ if exponent.is_real() && exponent.re.exact() == Some(0.5) => apply("sqrt", base),
        _ if !complex && may_take_negative_bases(base.re, exponent.re) => base
            .re
            .graph
            .call(Function::Power, base.re, exponent.re)
            .into(),
        _ if base.is_real() && base.re == base.re.graph.number("e") => apply("exp", exponent),
        _ => apply("exp", exponent * apply("log", base)),
    }
}
