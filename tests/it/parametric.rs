//! A system whose parameters are given at run time, against closed forms.

use basin_atlas::{Experiment, LocalSystem};

use crate::assert_close;

fn at(problem: &str, names: &[&str], point: &[f64], values: &[f64]) -> LocalSystem {
    let experiment = Experiment::from_yaml(&format!("problem: {problem}")).unwrap();
    experiment.system(names).unwrap().at(point, values).unwrap()
}

#[track_caller]
fn assert_rows(found: &[Vec<f64>], expected: &[f64], tolerance: f64) {
    assert_eq!(found.concat().len(), expected.len());
    for (found, expected) in found.concat().into_iter().zip(expected) {
        assert_close(found, *expected, tolerance);
    }
}

#[test]
fn a_parameter_carries_those_that_are_made_from_it() {
    let local = at(
        "{kind: system, parameters: {a: 1, b: a^2}, equations: [x^2 - b, x*y - a]}",
        &["a"],
        &[2.0, 5.0],
        &[3.0],
    );
    assert_eq!((local.residual, local.step), (vec![-5.0, 7.0], None));
    assert_rows(&local.tangent, &[4.0, 0.0, 5.0, 2.0], 0.0);
    assert_rows(&local.by_parameters, &[-6.0, -1.0], 0.0);
}

#[test]
fn a_complex_parameter_takes_two_places() {
    // (z² + c)² + c at z = i and c = 2 + i has the derivatives 4z(z² + c) and 2(z² + c) + 1.
    let local = at(
        "{equation: z^2 + c, period: 2, parameters: {c: 0}}",
        &["c"],
        &[0.0, 1.0],
        &[2.0, 1.0],
    );
    assert_eq!(local.step, Some(vec![2.0, 3.0]));
    assert_rows(&local.tangent, &[-4.0, -4.0, 4.0, -4.0], 1e-14);
    assert_rows(&local.by_parameters, &[3.0, -2.0, 2.0, 3.0], 1e-14);
}

#[test]
fn a_flow_is_differentiated_through_its_integration() {
    let local = at(
        "{parameters: {k: 1}, equations: [dx/dt = -k*x], section: {time: 2}}",
        &["k"],
        &[3.0],
        &[0.7],
    );
    let decay = (-1.4f64).exp();
    assert_rows(&[local.step.unwrap()], &[3.0 * decay], 1e-9);
    assert_rows(&local.tangent, &[decay], 1e-9);
    assert_rows(&local.by_parameters, &[-6.0 * decay], 1e-9);
}

#[test]
fn the_time_of_a_return_depends_on_the_parameters_too() {
    // A spiral comes back after 2π/w, and has then shrunk by exp(−2πd/w).
    let local = at(
        "{parameters: {d: 0.3, w: 1}, equations: [dx/dt = -d*x - w*y, dy/dt = w*x - d*y], section: {variable: y}}",
        &["d", "w"],
        &[1.5],
        &[0.1, 2.0],
    );
    let time = std::f64::consts::PI;
    let image = 1.5 * (-0.1 * time).exp();
    assert_rows(&[local.step.unwrap()], &[image], 1e-8);
    assert_rows(
        &local.by_parameters,
        &[-time * image, 0.05 * time * image],
        1e-8,
    );
}

#[test]
fn henons_fixed_point_flips_where_it_should() {
    // At a = 3(1 − b)²/4 it lies at x = 2/(3(1 − b)), with the multipliers −1 and b.
    let x = 2.0 / 2.1;
    let local = at(
        "{kind: map, parameters: {a: 1.4}, equations: [1 - a*x^2 + y, 0.3*x]}",
        &["a"],
        &[x, 0.3 * x],
        &[0.3675],
    );
    assert_rows(std::slice::from_ref(&local.residual), &[0.0, 0.0], 1e-15);
    let pairs = local.eigenpairs().unwrap();
    assert_rows(
        &[pairs[0].value.to_vec(), pairs[1].value.to_vec()],
        &[-1.0, 0.0, 0.3, 0.0],
        1e-14,
    );
    assert_rows(&[pairs[0].vector.concat()], &[1.0, 0.0, -0.3, 0.0], 1e-13);
}

#[test]
fn wrong_names_and_lengths_are_refused() {
    let experiment = Experiment::from_yaml("problem: {preset: henon-classic}").unwrap();
    let message = |names: &[&str]| experiment.system(names).err().unwrap().to_string();
    assert!(message(&["q"]).contains("no parameter `q`"));
    assert!(message(&["a", "a"]).contains("twice"));
    let error = experiment
        .system(&["a"])
        .unwrap()
        .at(&[0.0], &[1.0])
        .unwrap_err();
    assert!(error.to_string().contains("2 numbers"), "{error}");
}
