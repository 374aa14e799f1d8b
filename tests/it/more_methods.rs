//! The first steps of methods with memory, of trust regions and of simultaneous methods, worked by
//! hand.

use basin_atlas::{Experiment, Options};

use crate::{assert_close, compute};

#[track_caller]
fn assert_begins(problem: &str, method: &str, start: f64, expected: &[f64]) {
    let experiment =
        Experiment::from_yaml(&format!("problem: {problem}\nmethods: [{method}]")).unwrap();
    let traces = experiment.trace(&[start], &Options::default()).unwrap();
    for (k, expected) in expected.iter().enumerate() {
        assert_close(traces[0].points[k + 1][0], *expected, 1e-7);
    }
}

#[test]
fn gradient_methods_on_a_parabola() {
    let parabola = "{kind: objective, equation: x^2}";
    assert_begins(
        parabola,
        "{name: momentum, step: 0.1, beta: 0.5}",
        1.0,
        &[0.8, 0.54],
    );
    assert_begins(
        parabola,
        "{name: nesterov, step: 0.1, beta: 0.5}",
        1.0,
        &[0.8, 0.56],
    );
    // The gradients are 2 and 1.8.
    let second = (0.09 * 2.0 + 0.1 * 1.8) / 0.19 / ((0.999 * 4.0 + 3.24) / 1.999f64).sqrt();
    assert_begins(
        parabola,
        "{name: adam, step: 0.1}",
        1.0,
        &[0.9, 0.9 - 0.1 * second],
    );
}

#[test]
fn mann_and_ishikawa_average_a_map() {
    let map = "{kind: map, equation: cos(x)}";
    assert_begins(map, "{name: mann, alpha: 0.25}", 0.0, &[0.25]);
    assert_begins(
        map,
        "{name: ishikawa, alpha: 0.25, beta: 0.5}",
        0.0,
        &[0.25 * 0.5f64.cos()],
    );
}

#[test]
fn the_dogleg_doubles_its_region_until_newtons_step_fits() {
    assert_begins(
        "x - 1",
        "{name: dogleg, step: 0.125}",
        -1.0,
        &[-0.875, -0.625, -0.125, 0.875, 1.0],
    );
}

/// On atan x from 2, Newton's full step goes uphill. The parabola through that value gives the next
/// trial.
#[test]
fn the_interpolating_search_takes_the_parabolas_minimum() {
    let (f0, step) = (2f64.atan().powi(2), -5.0 * 2f64.atan());
    let t = f0 / ((2.0 + step).atan().powi(2) + f0);
    assert_begins(
        "atan(x)",
        "{name: newton, line_search: interpolating}",
        2.0,
        &[2.0 + t * step],
    );
}

#[test]
fn simultaneous_methods_converge_almost_everywhere() {
    let (report, _) = compute(
        "problem: z^3 - 2z + 2\ngrid: {size: 80}\nmethods: [newton, weierstrass, ehrlich-aberth]",
    );
    let [newton, weierstrass, aberth] = [0, 1, 2].map(|k| &report.runs[k].statistics);
    // Newton's method has the attracting cycle 0, 1.
    assert!(newton.converged < 0.995 && weierstrass.converged > 0.999 && aberth.converged > 0.999);
    assert!(aberth.mean_iterations < weierstrass.mean_iterations);
}
