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
fn noor_and_the_s_iteration_average_a_map() {
    let map = "{kind: map, equation: cos(x)}";
    assert_begins(
        map,
        "{name: noor, alpha: 0.25, beta: 0.5, gamma: 0.75}",
        0.0,
        &[0.25 * (0.5 * 0.75f64.cos()).cos()],
    );
    assert_begins(
        map,
        "{name: s-iteration, alpha: 0.25, beta: 0.5}",
        0.0,
        &[0.75 + 0.25 * 0.5f64.cos()],
    );
}

#[test]
fn adagrad_and_rmsprop_scale_by_the_gradients_so_far() {
    let parabola = "{kind: objective, equation: x^2}";
    assert_begins(
        parabola,
        "{name: adagrad, step: 0.5}",
        1.0,
        &[0.5, 0.5 - 0.5 / 5f64.sqrt()],
    );
    assert_begins(
        parabola,
        "{name: rmsprop, step: 0.25, beta: 0.75}",
        1.0,
        &[0.5, 0.25],
    );
}

#[test]
fn traub_keeps_the_slope_and_muller_solves_a_parabola_at_once() {
    assert_begins("x^2 - 2", "traub", 2.0, &[1.5 - 0.25 / 4.0]);
    assert_begins("x^2 - 2", "muller", 2.0, &[2f64.sqrt()]);
}

#[test]
fn a_formula_may_count_its_iterations() {
    assert_begins(
        "x - 1",
        "{name: mine, formula: 'x - f(x)/(k + 2)'}",
        0.0,
        &[0.5, 2.0 / 3.0, 0.75],
    );
}

#[test]
fn l_bfgs_finds_the_minimum_of_rosenbrocks_chain_from_everywhere() {
    let (report, _) = compute(
        "minimize: sum(100*(x[i+1] - x[i]^2)^2 + (1 - x[i])^2, i in 1..2)\nmethods: [l-bfgs, bfgs]\ngrid: 10\nstop: {max_evaluations: 1e4}",
    );
    let [limited, full] = [0, 1].map(|run| &report.runs[run].statistics);
    assert_eq!(limited.converged, 1.0);
    assert!(limited.mean_iterations < Some(2.0 * full.mean_iterations.unwrap()));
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
