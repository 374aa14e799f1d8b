//! The functions that a formula may call.

use super::complex::Complex;
use super::graph::Expr;
use super::operation::Function;

/// Functions of one argument that are holomorphic away from their cuts.
const ANALYTIC: [&str; 12] = [
    "sqrt", "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh",
];
const OTHER_UNARY: [&str; 6] = ["abs", "sign", "floor", "re", "im", "conj"];
const BINARY: [&str; 4] = ["atan2", "min", "max", "mod"];

/// These are written in terms of the others, and a config may still use their names for its own.
pub(super) const DERIVED: [&str; 3] = ["pow", "log10", "log2"];

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    ANALYTIC.into_iter().chain(OTHER_UNARY).chain(BINARY)
}

pub(super) fn arity(name: &str) -> Option<usize> {
    names()
        .any(|known| known == name)
        .then(|| if BINARY.contains(&name) { 2 } else { 1 })
}

pub(super) fn is_analytic(name: &str) -> bool {
    ANALYTIC.contains(&name) || DERIVED.contains(&name)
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
    match name {
        "log10" => return logarithm(10.0),
        "log2" => return logarithm(2.0),
        _ => {}
    }
    // In a complex formula a real argument may still give a complex value, as in sqrt(-2).
    let constant = a.re.enclosure().filter(|_| a.is_real());
    let within =
        |low: f64, high: f64| constant.is_some_and(|value| low <= value.lo && value.hi <= high);
    let is_negative = constant.is_some_and(|value| value.hi < 0.0);
    let stays_real = match name {
        "sqrt" | "log" if complex => within(0.0, f64::INFINITY),
        "asin" | "acos" if complex => within(-1.0, 1.0),
        _ => true,
    };
    if a.is_real() && b.is_real() && stays_real {
        return Some(real(name, a.re, b.re).into());
    }
    Some(match name {
        "sqrt" if is_negative => Complex::from((-a.re).sqrt()).times_i(),
        "sqrt" => a.sqrt(),
        "exp" => a.exp(),
        "log" if is_negative => Complex {
            re: (-a.re).log(),
            im: a.re.graph.number("pi"),
        },
        "log" => a.log(),
        "sin" => a.sin(),
        "cos" => a.cos(),
        "tan" => a.sin() / a.cos(),
        "asin" => a.asin(),
        "acos" => a.acos(),
        "atan" => a.atan(),
        "sinh" => a.sinh(),
        "cosh" => a.cosh(),
        "tanh" => a.sinh() / a.cosh(),
        "abs" => a.abs().into(),
        "sign" => a / a.abs().into(),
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
        _ => unreachable!("the parser checked the name `{name}`"),
    }
}

/// Whether a real power may have values at negative bases, though its exponent is no known integer.
pub(super) fn may_take_negative_bases(base: Expr<'_>, exponent: Expr<'_>) -> bool {
    let is_positive = base.enclosure().is_some_and(|base| base.lo > 0.0);
    !is_positive && whole(exponent).is_none() && !exponent.is_no_integer()
}

fn whole(exponent: Expr<'_>) -> Option<i64> {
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
