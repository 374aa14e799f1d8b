//! Our intervals against inari's, which are the tightest that doubles allow, and against MPFR.
//!
//! So each of ours must hold inari's, and may be only a little wider.

use fastrand::Rng;
use interval_check::Interval;
use rug::Float;
use rug::float::Round;

const CASES: usize = 20_000;
const EDGES: [f64; 12] = [
    0.0,
    1.0,
    2.0,
    0.5,
    5e-324,
    f64::MIN_POSITIVE,
    f64::MAX,
    709.782712893384,
    745.1332191019411,
    std::f64::consts::PI,
    std::f64::consts::FRAC_PI_2,
    1e22,
];

fn number(rng: &mut Rng) -> f64 {
    let size = match rng.usize(0..6) {
        0 => f64::from_bits(
            rng.choice(EDGES)
                .unwrap()
                .to_bits()
                .saturating_add_signed(rng.i64(-2..=2)),
        ),
        1 => f64::from_bits(rng.u64(0..f64::INFINITY.to_bits())),
        2 => f64::from(rng.u32(0..1000)) * std::f64::consts::FRAC_PI_2,
        3 => (40.0 * rng.f64() - 20.0).exp2(),
        _ => 4.0 * rng.f64(),
    };
    size.min(f64::MAX) * if rng.bool() { 1.0 } else { -1.0 }
}

fn interval(rng: &mut Rng) -> Interval {
    let first = number(rng);
    let second = match rng.usize(0..10) {
        0..3 => first,
        3..6 => first * (1.0 - (-50.0 * rng.f64()).exp2()),
        6 => f64::INFINITY.copysign(number(rng)),
        7 if rng.bool() => return Interval::ENTIRE,
        _ => number(rng),
    };
    Interval::new(first.min(second), first.max(second))
}

fn theirs(x: Interval) -> inari::Interval {
    (x.lo, x.hi).try_into().unwrap()
}

/// Where `is_ordinary`, each end may be `places` doubles further out than inari's.
fn compare(
    name: &str,
    places: f64,
    is_ordinary: impl Fn(Interval, Interval) -> bool,
    ours: impl Fn(Interval, Interval) -> Interval,
    tightest: impl Fn(inari::Interval, inari::Interval) -> inari::Interval,
) {
    let (rng, mut ordinary) = (&mut Rng::with_seed(name.len() as u64), 0);
    for _ in 0..CASES {
        let (a, b) = (interval(rng), interval(rng));
        let exact = tightest(theirs(a), theirs(b));
        if exact.is_empty() {
            continue;
        }
        let found = ours(a, b);
        let case = || {
            format!(
                "{name} of {a:?} and {b:?} is {found:?}, and inari's {:?}",
                (exact.inf(), exact.sup())
            )
        };
        assert!(
            found.lo <= exact.inf() && exact.sup() <= found.hi,
            "{}",
            case()
        );
        let is_moderate = |x: Interval| {
            [x.lo, x.hi]
                .iter()
                .all(|end| (1e-30..30.0).contains(&end.abs()))
        };
        if is_moderate(a) && is_moderate(b) && is_ordinary(a, b) {
            let slack = places * f64::EPSILON * exact.mag() + 1e-25;
            assert!(
                exact.inf() - found.lo <= slack && found.hi - exact.sup() <= slack,
                "{}",
                case()
            );
            ordinary += 1;
        }
    }
    assert!(
        ordinary > CASES / 100,
        "only {ordinary} cases of {name} were held to be tight"
    );
}

#[test]
fn arithmetic_is_as_tight_as_inaris() {
    let always = |_, _| true;
    compare("sum", 0.0, always, |a, b| a + b, |a, b| a + b);
    compare("difference", 0.0, always, |a, b| a - b, |a, b| a - b);
    compare("product", 0.0, always, |a, b| a * b, |a, b| a * b);
    compare(
        "quotient",
        0.0,
        |_, b| !b.contains(0.0),
        |a, b| a / b,
        |a, b| a / b,
    );
    compare("square", 0.0, always, |a, _| a.square(), |a, _| a.sqr());
    compare("sqrt", 0.0, always, |a, _| a.sqrt(), |a, _| a.sqrt());
    compare("abs", 0.0, always, |a, _| a.abs(), |a, _| a.abs());
    for power in [3, 8, 13] {
        compare(
            "power",
            16.0,
            always,
            |a, _| a.powi(power),
            |a, _| a.powi(power as i32),
        );
    }
}

#[test]
fn elementary_functions_hold_inaris() {
    let always = |_, _| true;
    compare("exp", 16.0, always, |a, _| a.exp(), |a, _| a.exp());
    compare(
        "log",
        16.0,
        |a, _| a.lo > 0.0,
        |a, _| a.log(),
        |a, _| a.ln(),
    );
    compare("sin", 16.0, always, |a, _| a.sin(), |a, _| a.sin());
    compare("cos", 16.0, always, |a, _| a.cos(), |a, _| a.cos());
    compare("sinh", 16.0, always, |a, _| a.sinh(), |a, _| a.sinh());
    compare("cosh", 16.0, always, |a, _| a.cosh(), |a, _| a.cosh());
    compare("tanh", 32.0, always, |a, _| a.tanh(), |a, _| a.tanh());
    compare("asinh", 64.0, always, |a, _| a.asinh(), |a, _| a.asinh());
    compare(
        "atan2",
        32.0,
        |a, b| !a.meets_cut(b),
        |a, b| a.atan2(b),
        |a, b| a.atan2(b),
    );
}

/// inari lacks these. MPFR gives their values at points of each interval.
#[test]
fn special_functions_hold_mpfrs_values() {
    type Pair = (&'static str, fn(Interval) -> Interval, fn(Float) -> Float);
    let functions: [Pair; 9] = [
        ("cbrt", Interval::cbrt, Float::cbrt),
        ("erf", Interval::erf, Float::erf),
        ("erfc", Interval::erfc, Float::erfc),
        ("gamma", Interval::gamma, Float::gamma),
        ("digamma", |x| x.polygamma(0), Float::digamma),
        ("J0", |x| x.bessel_j(0), Float::j0),
        ("J7", |x| x.bessel_j(7), |x| x.jn(7)),
        ("Y1", |x| x.abs().bessel_y(1), |x| x.abs().y1()),
        ("Y12", |x| x.abs().bessel_y(12), |x| x.abs().yn(12)),
    ];
    for (name, ours, exact) in functions {
        let rng = &mut Rng::with_seed(3);
        for _ in 0..CASES / 10 {
            let a = interval(rng);
            if a == Interval::ZERO {
                continue;
            }
            let (found, share) = (ours(a), rng.f64());
            let points = [a.lo, a.hi, share * a.lo + (1.0 - share) * a.hi];
            for x in points
                .into_iter()
                .filter(|&x| x.abs() < 1e6 && x != 0.0 && a.contains(x))
            {
                let value = exact(Float::with_val(200, x));
                let [lo, hi] = [Round::Down, Round::Up].map(|way| value.to_f64_round(way));
                assert!(
                    value.is_nan() || found.lo <= lo && hi <= found.hi,
                    "{name} of {a:?} is {found:?}, and at {x} it is {lo}"
                );
            }
        }
    }
}
