//! The reciprocal, inverse and special functions, and `if`, against mpmath.

use basin_atlas::{Experiment, Options, Proof};

use crate::search::{assert_exactly, solve};
use crate::{assert_close, encloses};

/// Each has a formula, a point, and the value, the first and the fourth derivative there.
fn rows() -> impl Iterator<Item = [&'static str; 5]> {
    let lines = include_str!("functions.txt").lines().skip(1);
    lines.map(|line| line.split("; ").collect::<Vec<_>>().try_into().unwrap())
}

/// Its methods move to the value and the derivatives. The fourth comes from Taylor coefficients.
fn probes(formula: &str) -> Experiment {
    Experiment::from_yaml(&format!(
        "problem: '{formula}'\n\
         methods: [{{name: a, formula: f(x)}}, {{name: b, formula: df(x)}}, {{name: c, \
         formula: d4f(x)}}]\n\
         stop: {{max_iterations: 1, tolerance: 1e-12}}\n\
         grid: {{size: 4}}"
    ))
    .unwrap()
}

#[test]
fn values_and_derivatives_in_doubles() {
    for [formula, x, expected @ ..] in rows() {
        let traces = probes(formula)
            .trace(&[x.parse().unwrap()], &Options::default())
            .unwrap();
        for ((trace, expected), accuracy) in traces.iter().zip(expected).zip([1e-13, 1e-12, 1e-10])
        {
            println!("{formula} at {x}");
            assert_close(
                trace.points[1][0] / expected.parse::<f64>().unwrap(),
                1.0,
                accuracy,
            );
        }
    }
}

#[test]
fn values_and_derivatives_with_forty_digits() {
    let digits = |text: &str| -> String {
        text.chars()
            .filter(char::is_ascii_digit)
            .skip_while(|&digit| digit == '0')
            .take(28)
            .collect()
    };
    for [formula, x, expected @ ..] in rows() {
        let table = probes(formula)
            .errors(&[x], 40, &Options::default())
            .unwrap();
        for (trace, expected) in table.traces.iter().zip(expected) {
            let found = &trace.iterates[1].point[0];
            assert_eq!(digits(found), digits(expected), "{formula} at {x}");
            assert_eq!(found.parse::<f64>(), expected.parse());
        }
    }
}

/// A search for the point at which a function has its value proves something only if the enclosures
/// are tight, and finds the right point only if they hold.
#[test]
fn enclosures_hold_the_values() {
    for [formula, x, value, ..] in rows() {
        let report = solve(&format!(
            "problem: '{formula} = {value}'\n\
             search: {{box: ['{x}*(1 - 0.011*sign({x}))', '{x}*(1 + 0.007*sign({x}))']}}"
        ));
        let [solution] = &report.solutions[..] else {
            panic!("{formula} at {x}: {report:?}")
        };
        let [lo, hi] = solution.enclosure.as_ref().unwrap()[0];
        assert!(
            report.complete
                && solution.proof == Proof::Unique
                && encloses(solution, &[x])
                && hi - lo < 1e-11 * lo.abs(),
            "{formula} at {x}: {solution:?}"
        );
    }
}

#[test]
fn searches_pass_poles_and_turning_points() {
    let bessel = solve("{problem: 'besselj(3, x)', grid: {x: [1, 60]}}");
    assert!(bessel.complete && bessel.solutions.len() == 17);
    assert!(encloses(&bessel.solutions[16], &["57.25765160449901408"]));
    let gamma = solve("{problem: gamma(x) = 2, grid: {x: [-4.5, 5]}}");
    assert!(gamma.complete && gamma.solutions.len() == 4);
    assert!(encloses(&gamma.solutions[1], &["-3.07637846557092768"]));
    // Beside this root the sign shows, is hidden by rounding, and shows again.
    assert_exactly(
        &solve("{problem: erf(x) = 0.95, grid: {x: [-4.5, 5]}}"),
        &[[1.385903824349678]],
    );
}

#[test]
fn complex_functions_take_their_principal_values() {
    for (function, expected) in [
        ("asinh", [-0.8988936293694825, 1.0611857724687427]),
        ("acosh", [1.0855765577207785, 1.8787776983670152]),
        ("atanh", [-0.1858945085467093, 0.9425141129396175]),
        ("cot", [-0.15047798906819565, -1.0819417664960821]),
        ("sech", [0.9584794234900852, 1.333028053027057]),
        ("csch", [-0.14018539628705457, -0.9129670057815712]),
    ] {
        let traces = probes(&format!("{function}(z)"))
            .trace(&[-0.5, 1.25], &Options::default())
            .unwrap();
        for (found, expected) in traces[0].points[1].iter().zip(expected) {
            assert_close(*found, expected, 1e-14);
        }
    }
}

/// A real and an imaginary part.
type Parts = [f64; 2];

/// A formula, a point, and the value, the first and the fourth derivative there.
const COMPLEX_ROWS: [(&str, Parts, [Parts; 3]); 7] = [
    (
        "gamma(z)",
        [-2.25, 0.75],
        [
            [-0.005888102146841119, -0.2581053637658628],
            [0.7361330407471427, -0.30299429884972184],
            [-40.02345145773897, 0.5683725312495455],
        ],
    ),
    (
        "gamma(z)",
        [12.5, -30.0],
        [
            [0.005167134315048489, -0.003402384188227249],
            [0.013908017385537555, -0.017974818585330513],
            [-0.3510778398849002, -1.0662743406496151],
        ],
    ),
    (
        "besselj(0, z)",
        [3.5, -1.25],
        [
            [-0.7446046290735335, 0.17298178555910212],
            [-0.1390461641120653, -0.6447408648871841],
            [-0.6056293452391136, -0.052771906367077556],
        ],
    ),
    (
        "besselj(-3, z)",
        [-27.5, 4.0],
        [
            [-3.935638923076568, -0.9623633794689094],
            [-1.019272071441558, 3.8851430336922754],
            [-3.7356492995443444, -1.1651621171234912],
        ],
    ),
    (
        "besselj(20, z)",
        [8.0, 15.0],
        [
            [11.381218271931568, 1.6244094163298544],
            [6.951668723417532, -15.029963038794698],
            [15.26460646160405, 40.69625336592127],
        ],
    ),
    (
        "bessely(0, z)",
        [-4.5, -0.5],
        [
            [0.014705566066952603, 0.5540676542633627],
            [0.05289950657086995, 0.3966882497927743],
            [-0.03617738197336858, 0.32698778468469303],
        ],
    ),
    (
        "bessely(2, z)",
        [-31.0, 2.5],
        [
            [-0.757605783298714, -0.3998337298414345],
            [-0.3970679137367583, 0.7815797767290495],
            [-0.7209468130354014, -0.44138837268892256],
        ],
    ),
];

#[test]
fn special_functions_of_a_complex_argument() {
    for (formula, point, expected) in COMPLEX_ROWS {
        let (experiment, options) = (probes(formula), Options::default());
        let in_doubles = experiment.trace(&point, &options).unwrap();
        let precise = experiment
            .errors(&point.map(|x| x.to_string()), 30, &options)
            .unwrap();
        for (k, [re, im]) in expected.into_iter().enumerate() {
            let error = |found: &[f64]| (found[0] - re).hypot(found[1] - im) / re.hypot(im);
            let digits = precise.traces[k].iterates[1]
                .point
                .iter()
                .map(|text| text.parse().unwrap());
            assert!(error(&in_doubles[k].points[1]) < 1e-12, "{formula} {k}");
            assert!(error(&digits.collect::<Vec<_>>()) < 3e-16, "{formula} {k}");
        }
    }
}

#[test]
fn their_complex_zeros_are_proved() {
    let zeros = |formula: &str, sides: &str| {
        solve(&format!("problem: '{formula}'\nsearch: {{box: {sides}}}"))
    };
    assert_exactly(
        &zeros("besselj(0, z)", "[[0, 7], [-2, 3]]"),
        &[[2.404825557695773, 0.0], [5.520078110286311, 0.0]],
    );
    assert_exactly(
        &zeros("bessely(0, z)", "[[-4, -1], [-0.3, 1]]"),
        &[[-2.403016631993776, 0.5398823130426641]],
    );
    assert_exactly(
        &zeros("gamma(z) - i", "[[-0.5, 1], [-1, -0.2]]"),
        &[[0.12806834762825486, -0.6879163173615175]],
    );
}

#[test]
fn a_branch_that_is_not_taken_does_no_harm_and_a_jump_is_no_root() {
    let roots = |formula: &str| solve(&format!("{{problem: '{formula}', grid: {{x: [-4, 6]}}}}"));
    assert_exactly(
        &roots("if(x < 0, x + 1, if(x < 1 or x > 5, 0.5, sqrt(x - 1) - 1))"),
        &[[-1.0], [2.0]],
    );
    assert_exactly(&roots("if(not x > 0 and x >= -2, x + 1, 3)"), &[[-1.0]]);
    assert_exactly::<1>(&roots("if(x > 0, 1, -1)"), &[]);
    assert!(roots("if(x >= 0, x + 1, x)").solutions.is_empty());
}
