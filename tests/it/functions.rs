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
