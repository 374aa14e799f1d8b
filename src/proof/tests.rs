//! Enclosures hold the true value, and near misses are not certified.

use astro_float_num::RoundingMode::ToEven;
use astro_float_num::{BigFloat, Consts};

use super::balls::BallFormula;
use super::krawczyk::{Function, vanishes_exactly};
use super::matrix::Intervals;
use super::poincare::{PoincareMap, Section};
use crate::formula::{Regularity, Scope, Template, enclose, jacobian, parse};
use crate::interval::Interval;

const BITS: usize = 256;

/// Scaling takes a subnormal through the normal range, exactly.
fn big(x: f64) -> BigFloat {
    match x.abs() {
        ..1e-300 => {
            BigFloat::from_f64(x * 2f64.powi(200), BITS).mul(&big(2f64.powi(-200)), BITS, ToEven)
        }
        _ => BigFloat::from_f64(x, BITS),
    }
}

fn holds(found: Interval, value: &BigFloat) -> bool {
    (found.lo == f64::NEG_INFINITY || big(found.lo) <= *value)
        && (found.hi == f64::INFINITY || *value <= big(found.hi))
}

fn template(text: &str, with_derivative: bool) -> Template {
    Template::build(1, |x| {
        let mut scope = Scope::new(x.graph, false);
        scope.define("x", x.get(0));
        let value = [parse(text, &scope).unwrap().re].into_iter().collect();
        if with_derivative {
            [value, jacobian(value, x).entries]
                .iter()
                .map(|part| part.get(0))
                .collect()
        } else {
            value
        }
    })
}

fn equation(text: &str) -> Template {
    template(text, true)
}

/// The map of x′ = `rates` in x, y and t.
fn poincare(rates: &[&str], section: Section) -> PoincareMap {
    let field = Template::build(rates.len() + 1, |inputs| {
        let mut scope = Scope::new(inputs.graph, false);
        ["x", "y"][..rates.len()]
            .iter()
            .chain(&["t"])
            .zip(inputs.iter())
            .for_each(|(name, input)| scope.define(name, input));
        rates
            .iter()
            .map(|rate| parse(rate, &scope).unwrap().re)
            .collect()
    });
    PoincareMap::new(
        super::Piecewise::new(&field, None, Vec::new(), false),
        section,
        None,
    )
}

/// Each row has the two doubles around the true value, from mpmath at 400 digits.
#[test]
fn enclosures_hold_the_true_value_and_are_tight() {
    let cases = [
        ("exp(x)", -740.0, 4.15e-322, 4.2e-322),
        ("exp(x)", -1.5, 0.22313016014842982, 0.22313016014842985),
        ("exp(x)", 1e-20, 1.0, 1.0000000000000002),
        (
            "exp(x)",
            700.25,
            1.3022997366991783e304,
            1.3022997366991786e304,
        ),
        ("log(x)", 5e-324, -744.4400719213813, -744.4400719213812),
        ("log(x)", 0.75, -0.28768207245178096, -0.2876820724517809),
        (
            "log(x)",
            1.0000001,
            9.999999505838704e-08,
            9.999999505838706e-08,
        ),
        ("log(x)", 1e308, 709.196208642166, 709.1962086421661),
        ("sin(x)", 1e-10, 9.999999999999999e-11, 1e-10),
        ("sin(x)", 3.0, 0.1411200080598672, 0.14112000805986724),
        ("sin(x)", -100.5, 0.030959966783271342, 0.030959966783271346),
        (
            "sin(x)",
            1000000.0,
            -0.349993502171293,
            -0.34999350217129294,
        ),
        ("cos(x)", 1.5, 0.0707372016677029, 0.07073720166770292),
        ("cos(x)", 4.0, -0.6536436208636119, -0.6536436208636118),
        ("cos(x)", 12345.0, 0.11143578678412722, 0.11143578678412723),
        ("tan(x)", 1.5, 14.101419947171719, 14.10141994717172),
        ("asin(x)", 0.9, 1.1197695149986342, 1.1197695149986344),
        ("acos(x)", -0.3, 1.875488980810294, 1.8754889808102941),
        ("atan(x)", 0.4, 0.3805063771123649, 0.38050637711236496),
        ("atan(x)", -7.0, -1.4288992721907328, -1.4288992721907325),
        ("atan(x)", 100000.0, 1.570786326794897, 1.5707863267948972),
        (
            "sinh(x)",
            1e-05,
            1.0000000000166666e-05,
            1.0000000000166668e-05,
        ),
        ("sinh(x)", -3.0, -10.017874927409903, -10.0178749274099),
        ("cosh(x)", 0.2, 1.0200667556190757, 1.020066755619076),
        ("cosh(x)", 30.0, 5343237290762.23, 5343237290762.231),
        ("tanh(x)", 0.01, 0.00999966667999946, 0.009999666679999462),
        ("tanh(x)", -5.0, -0.9999092042625952, -0.9999092042625951),
        ("tanh(x)", 100.0, 0.9999999999999999, 1.0),
        ("sqrt(x)", 2.5, 1.5811388300841895, 1.5811388300841898),
    ];
    for (text, x, below, above) in cases {
        let found = enclose(&template(text, false), &[Interval::from(x)])
            .unwrap()
            .values[0];
        assert!(
            found.lo <= below && above <= found.hi,
            "{text} at {x}: {found:?}"
        );
        assert!(
            found.hi - found.lo <= 4e-14 * found.magnitude() + 1e-300,
            "{text} at {x}: {found:?}"
        );
    }
}

/// A fused multiply-add gives the sign of a rounding error exactly.
#[test]
fn arithmetic_rounds_outward() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..20_000 {
        let [x, y] = [(); 2].map(|()| (random.f64() - 0.5) * 2f64.powi(random.i32(-60..60)));
        let (product, quotient, root) = (
            Interval::from(x) * y,
            Interval::from(x) / y.abs(),
            Interval::from(x.abs()).sqrt(),
        );
        assert!(x.mul_add(y, -product.lo) >= 0.0 && x.mul_add(y, -product.hi) <= 0.0);
        assert!(quotient.lo.mul_add(y.abs(), -x) <= 0.0 && quotient.hi.mul_add(y.abs(), -x) >= 0.0);
        assert!(
            root.lo.mul_add(root.lo, -x.abs()) <= 0.0 && root.hi.mul_add(root.hi, -x.abs()) >= 0.0
        );
        let (large, small) = if x.abs() > y.abs() { (x, y) } else { (y, x) };
        let sum = Interval::from(x) + y;
        assert!(sum.lo - large <= small && small <= sum.hi - large && sum.hi <= sum.lo.next_up());
    }
}

#[test]
fn a_box_holds_the_values_inside_it() {
    type Reference = fn(f64) -> f64;
    let functions: [(&str, Reference); 6] = [
        ("sin(x)", f64::sin),
        ("cos(x)", f64::cos),
        ("cosh(x)", f64::cosh),
        ("atan2(sin(x), x)", |x| x.sin().atan2(x)),
        ("mod(x, 3)", |x| x.rem_euclid(3.0)),
        ("max(x^2, abs(x)) - tanh(x)", |x| {
            (x * x).max(x.abs()) - x.tanh()
        }),
    ];
    let mut random = fastrand::Rng::with_seed(4);
    for (text, reference) in functions {
        for _ in 0..200 {
            let (lo, width) = (40.0 * random.f64() - 20.0, 8.0 * random.f64().powi(3));
            let found = enclose(&template(text, false), &[Interval::new(lo, lo + width)])
                .unwrap()
                .values[0];
            assert!(
                (1..50).all(|k| found.contains(reference(lo + width * f64::from(k) / 50.0))),
                "{text} from {lo}"
            );
        }
    }
}

#[test]
fn irregular_points_are_noticed() {
    let regularity = |text| {
        enclose(&template(text, false), &[Interval::symmetric(0.1)]).map(|found| found.regularity)
    };
    assert_eq!(
        regularity("x*abs(-2) + sqrt(x + 1)"),
        Some(Regularity::Smooth)
    );
    for text in ["abs(x)", "max(x, 0)", "sqrt(x^2)"] {
        assert_eq!(regularity(text), Some(Regularity::Continuous), "{text}");
    }
    for text in [
        "sign(x)",
        "mod(x, 1)",
        "sqrt(x)",
        "atan2(x, -1)",
        "x + 0*sqrt(x)",
    ] {
        assert_eq!(regularity(text), Some(Regularity::Broken), "{text}");
    }
    for text in [
        "1/x",
        "log(x)",
        "tan(x + pi/2)",
        "x + 0*(1/x)",
        "sqrt(x - 1)",
    ] {
        assert_eq!(regularity(text), None, "{text}");
    }
}

#[test]
fn a_decimal_is_not_its_nearest_double() {
    // The double nearest to 0.1 is larger than a tenth by 5.6e-18.
    let root = equation("1e16*(x - 0.1)")
        .prove_unique(&[0.1])
        .unwrap()
        .entries[0];
    assert!(root.lo < 0.1 && 0.1 <= root.hi);
    assert!(!vanishes_exactly(&template("x - 0.1", false), &[0.1]));
    assert!(vanishes_exactly(&template("(x - 0.5)^2", false), &[0.5]));
}

#[test]
fn near_misses_are_not_certified() {
    let cases = [
        ("x^2 + 1e-30", 1e-15),
        ("x^2", 1e-20),
        ("(x - 1)^2", 1.0 + 1e-9),
        ("1/x", 1e-20),
        ("tan(x)", std::f64::consts::FRAC_PI_2),
        ("x + 1e-20*(sign(x) + 0.5)", 1e-30),
        ("x^2/x", 1e-320),
        ("exp(x)", -700.0),
    ];
    for (text, x) in cases {
        assert_eq!(equation(text).prove_unique(&[x]), None, "{text}");
    }
    assert!(equation("x^2 - 1e-30").prove_unique(&[1e-15]).is_some());
}

#[test]
fn a_flow_holds_its_closed_form() {
    // x′ = 2t·x² takes x to x/(1 − x) at time 1, with derivative 1/(1 − x)².
    let map = poincare(&["2*t*x^2"], Section::Time(Interval::ONE));
    let mut random = fastrand::Rng::with_seed(6);
    for radius in [0.0, 1e-9, 1e-3].repeat(4) {
        let start = Intervals::around(&[2.5 * random.f64() - 1.7], radius);
        let image = map.over(&start).unwrap();
        for x in [start.entries[0].lo, start.entries[0].hi].map(Interval::from) {
            let factor = Interval::ONE / (Interval::ONE - x);
            assert!(
                image.value.entries[0].overlaps(x * factor)
                    && image.jacobian.entries[0].overlaps(factor.square())
            );
        }
        assert!(
            image.value.width() < 1e-12 + 60.0 * radius,
            "{:?}",
            image.value
        );
    }
    assert!(
        map.over(&Intervals::around(&[1.01], 0.0)).is_none(),
        "it blows up before time 1"
    );
}

/// Each flow is x′ = g(x) with a closed form φ, whose derivative by the start is g(φ)/g(x).
#[test]
fn flows_of_each_function_hold_high_precision_values() {
    type Exact = fn(&BigFloat, &BigFloat, &mut Consts) -> [BigFloat; 2];
    let flows: [(&str, Exact); 4] = [
        ("exp(-x)", |x, t, pi| {
            let grown = x.exp(BITS, ToEven, pi).add(t, BITS, ToEven);
            [
                grown.ln(BITS, ToEven, pi),
                x.exp(BITS, ToEven, pi).div(&grown, BITS, ToEven),
            ]
        }),
        ("2*sqrt(x)", |x, t, _| {
            let root = x.sqrt(BITS, ToEven).add(t, BITS, ToEven);
            [
                root.mul(&root, BITS, ToEven),
                root.div(&x.sqrt(BITS, ToEven), BITS, ToEven),
            ]
        }),
        ("1/cosh(x)", |x, t, pi| {
            let image = x
                .sinh(BITS, ToEven, pi)
                .add(t, BITS, ToEven)
                .asinh(BITS, ToEven, pi);
            [
                image.clone(),
                x.cosh(BITS, ToEven, pi)
                    .div(&image.cosh(BITS, ToEven, pi), BITS, ToEven),
            ]
        }),
        ("x*cos(t)", |x, t, pi| {
            let factor = t.sin(BITS, ToEven, pi).exp(BITS, ToEven, pi);
            [x.mul(&factor, BITS, ToEven), factor]
        }),
    ];
    let (mut random, mut constants) = (fastrand::Rng::with_seed(8), Consts::new().unwrap());
    for (rate, exact) in flows {
        for radius in [0.0, 1e-4] {
            let (time, start) = (
                0.2 + random.f64(),
                Intervals::around(&[0.5 + random.f64()], radius),
            );
            let image = poincare(&[rate], Section::Time(time.into()))
                .over(&start)
                .unwrap();
            for x in [start.entries[0].lo, start.entries[0].hi] {
                let values = exact(&big(x), &big(time), &mut constants);
                assert!(
                    holds(image.value.entries[0], &values[0])
                        && holds(image.jacobian.entries[0], &values[1]),
                    "{rate} from {x}"
                );
            }
            assert!(image.value.width() < 1e-12 + 10.0 * radius, "{rate}");
        }
    }
}

#[test]
fn an_orbit_through_a_pole_or_a_jump_has_no_enclosure() {
    for rate in [
        "-1/x",
        "-1 + 0*(1/x)",
        "-2 + sign(x)",
        "-1 - abs(x)",
        "-1 - floor(t + 0.25)",
        "-sqrt(x)",
    ] {
        let returns = |time: f64| {
            poincare(&[rate], Section::Time(time.into()))
                .over(&Intervals::around(&[0.5], 0.0))
                .is_some()
        };
        assert!(!returns(1.5), "{rate}");
        assert!(returns(0.05), "{rate}");
    }
}

#[test]
fn turning_does_not_wrap() {
    // A box around the turned box would grow by e^30 in this time.
    let image = poincare(&["y", "-x"], Section::Time(30.0.into()))
        .over(&Intervals::around(&[1.0, 0.0], 1e-9))
        .unwrap();
    let [cos, sin] = [Interval::from(30.0).cos(), Interval::from(30.0).sin()];
    assert!(
        image.value.entries[0].overlaps(cos)
            && image.jacobian[(0, 1)].overlaps(sin)
            && image.value.width() < 3e-9
    );
}

#[test]
fn a_plane_must_be_crossed() {
    // Circles around the origin, anticlockwise.
    let map = |at: f64| {
        poincare(
            &["-y", "x"],
            Section::Plane {
                at: at.into(),
                direction: 1.0,
                max_time: 10.0,
                period: None,
            },
        )
    };
    for (x, turns) in [(1.0, 1.0), (-1.0, 0.5)] {
        let (image, time) = map(0.0)
            .first_return(&Intervals::around(&[x], 0.0))
            .unwrap();
        assert!(image.value.entries[0].contains(1.0) && image.jacobian.entries[0].contains(x));
        assert!(time.contains(turns * std::f64::consts::TAU) && time.hi - time.lo < 1e-12);
    }
    assert!(
        map(1.0).over(&Intervals::around(&[0.0], 0.0)).is_none(),
        "the orbit only touches the plane"
    );
}

/// Any double: huge, subnormal, beside the edge of a domain, or ordinary.
fn awkward(random: &mut fastrand::Rng) -> f64 {
    let size = match random.usize(0..5) {
        0 => f64::from_bits(random.u64(..f64::MAX.to_bits())),
        1 => f64::from_bits(random.u64(1..1 << 53)),
        2 => {
            random
                .choice([1.0, 709.78, 745.1, std::f64::consts::FRAC_PI_2])
                .unwrap()
                * (1.0 + f64::from(random.i8(-4..4)) * f64::EPSILON)
        }
        3 => 10f64.powf(17.0 * random.f64()),
        _ => 8.0 * random.f64(),
    };
    if random.bool() { size } else { -size }
}

#[test]
fn every_operation_holds_a_high_precision_value() {
    type Exact = fn(&BigFloat, &BigFloat, &mut Consts) -> BigFloat;
    type Enclosed = fn(Interval, Interval) -> Interval;
    // The functions that grow are checked up to 800, where doubles have long overflowed.
    let operations: [(&str, f64, Enclosed, Exact); 12] = [
        (
            "sum",
            f64::MAX,
            |x, y| x + y,
            |x, y, _| x.add(y, 2304, ToEven),
        ),
        (
            "product",
            f64::MAX,
            |x, y| x * y,
            |x, y, _| x.mul(y, BITS, ToEven),
        ),
        (
            "quotient",
            f64::MAX,
            |x, y| x / y,
            |x, y, _| x.div(y, BITS, ToEven),
        ),
        (
            "sqrt",
            f64::MAX,
            |x, _| x.abs().sqrt(),
            |x, _, _| x.abs().sqrt(BITS, ToEven),
        ),
        (
            "log",
            f64::MAX,
            |x, _| x.abs().log(),
            |x, _, pi| x.abs().ln(BITS, ToEven, pi),
        ),
        (
            "sin",
            f64::MAX,
            |x, _| x.sin(),
            |x, _, pi| x.sin(BITS, ToEven, pi),
        ),
        (
            "cos",
            f64::MAX,
            |x, _| x.cos(),
            |x, _, pi| x.cos(BITS, ToEven, pi),
        ),
        (
            "atan2",
            f64::MAX,
            |x, y| x.atan2(y.abs()),
            |x, y, pi| x.div(&y.abs(), BITS, ToEven).atan(BITS, ToEven, pi),
        ),
        (
            "exp",
            800.0,
            |x, _| x.exp(),
            |x, _, pi| x.exp(BITS, ToEven, pi),
        ),
        (
            "sinh",
            800.0,
            |x, _| x.sinh(),
            |x, _, pi| x.sinh(BITS, ToEven, pi),
        ),
        (
            "cosh",
            800.0,
            |x, _| x.cosh(),
            |x, _, pi| x.cosh(BITS, ToEven, pi),
        ),
        (
            "tanh",
            800.0,
            |x, _| x.tanh(),
            |x, _, pi| x.tanh(BITS, ToEven, pi),
        ),
    ];
    let (mut random, mut constants) = (fastrand::Rng::with_seed(7), Consts::new().unwrap());
    for (name, limit, enclosed, exact) in operations {
        for _ in 0..120 {
            let [x, y] = [(); 2].map(|()| awkward(&mut random).clamp(-limit, limit));
            let (found, value) = (
                enclosed(x.into(), y.into()),
                exact(&big(x), &big(y), &mut constants),
            );
            assert!(holds(found, &value), "{name} of {x:e} and {y:e}: {found:?}");
        }
    }
}
#[test]
fn balls_hold_the_true_value_at_any_scale() {
    let formula = BallFormula::new(template("(x*x - 3*x)*(x + 0.1) - x*x*x/7", false));
    let mut random = fastrand::Rng::with_seed(3);
    let tenth = big(1.0).div(&big(10.0), BITS, ToEven);
    for _ in 0..2000 {
        let x = (random.f64() - 0.5) * 2f64.powi(random.i32(-1060..300));
        let other = x + x.abs() * random.choice([0.0, 1e-15, 1e-8, 3.0]).unwrap();
        let found = formula.enclose(&[Interval::new(x, other)]).unwrap()[0];
        for x in [x, other].map(big) {
            let times = |a: &BigFloat, b: &BigFloat| a.mul(b, BITS, ToEven);
            let square = times(&x, &x);
            let first = square.sub(&times(&big(3.0), &x), BITS, ToEven);
            let cube = times(&square, &x).div(&big(7.0), BITS, ToEven);
            let value = times(&first, &x.add(&tenth, BITS, ToEven)).sub(&cube, BITS, ToEven);
            assert!(holds(found, &value), "{x}: {found:?}");
        }
    }
}
