//! The finite-time Lyapunov exponent, FLI, SALI and the rotation number, against closed forms and against
//! plain loops that are written here.

use std::f64::consts::{LN_2, TAU};

use basin_atlas::{BasinMap, Experiment, Options, Report};

use crate::{assert_close, compute};

const STANDARD: &str = "problem: {kind: map, variables: [q, p], parameters: {K: 1},
  equations: [q + p + K*sin(q), p + K*sin(q)], wrap: {q: [0, 2*pi], p: [0, 2*pi]}}\n";

fn values(map: &BasinMap) -> Vec<f64> {
    map.field("value")
        .unwrap()
        .iter()
        .map(|&value| f64::from(value))
        .collect()
}

/// The centre of each pixel, in the order of a map.
fn places(report: &Report) -> Vec<[f64; 2]> {
    let ([left, right], [bottom, top], [width, height]) =
        (report.grid.x, report.grid.y, report.grid.size);
    let along = |k: usize, count: usize| (k as f64 + 0.5) / count as f64;
    (0..width * height)
        .map(|k| {
            [
                left + along(k % width, width) * (right - left),
                top - along(k / width, height) * (top - bottom),
            ]
        })
        .collect()
}

fn share(report: &Report, class: &str) -> f64 {
    let classes = &report.runs[0].statistics.classes;
    classes.iter().find(|one| one.name == class).unwrap().share
}

#[track_caller]
fn assert_everywhere(map: &BasinMap, expected: f64, tolerance: f64) {
    values(map)
        .into_iter()
        .for_each(|value| assert_close(value, expected, tolerance));
}

#[test]
fn the_cat_map_has_the_closed_forms() {
    let (report, maps) = compute(
        "problem: {kind: map, equations: [2*x + y, x + y], wrap: {x: [0, 1], y: [0, 1]}}
grid: {x: [0, 1], y: [0, 1], size: 6}\nmethods: [ftle, fli, sali]\nstop: {max_iterations: 10}",
    );
    // The tenth power of the matrix holds Fibonacci's numbers, and has the determinant 1.
    let [first, second] = [10946f64.hypot(6765.0), 6765f64.hypot(4181.0)];
    assert_everywhere(&maps[0], (1.5 + 1.25f64.sqrt()).ln(), 1e-6);
    assert_everywhere(&maps[1], first.ln(), 1e-5);
    assert_everywhere(&maps[2], 1.0 / (first * second), 1e-13);
    // Ten steps stretch by less than e²⁵, and the audit sees that 20 do too.
    assert_eq!(report.runs[0].statistics.chaotic_share, Some(0.0));
}

#[test]
fn growth_far_beyond_the_range_of_doubles_is_measured() {
    let (report, maps) = compute(
        "problem: {kind: map, equations: [4*x*(1 - x)]}\ngrid: {x: [0.05, 0.45], size: [12, 1]}
methods: [ftle, fli]\nstop: {max_iterations: 20000}",
    );
    assert_everywhere(&maps[0], LN_2, 1e-3);
    assert_everywhere(&maps[1], 20000.0 * LN_2, 20.0);
    assert_eq!(report.runs[1].statistics.chaotic_share, Some(1.0));
}

#[test]
fn short_orbits_agree_with_a_plain_loop_in_every_pixel() {
    let (report, maps) = compute(&format!(
        "{STANDARD}grid: {{x: [0, 2*pi], y: [0, 2*pi], size: 20}}\nmethods: [ftle, fli, sali]\nstop: {{max_iterations: 15}}"
    ));
    let found = [0, 1, 2].map(|run| values(&maps[run]));
    for (pixel, [mut q, mut p]) in places(&report).into_iter().enumerate() {
        let (mut offsets, mut longest) = ([[1.0, 0.0], [0.0, 1.0f64]], 1.0f64);
        for _ in 0..15 {
            for [dq, dp] in &mut offsets {
                *dp += q.cos() * *dq;
                *dq += *dp;
                longest = longest.max(dq.hypot(*dp));
            }
            p += q.sin();
            q += p;
        }
        // The singular values have the product 1.
        let squares: f64 = offsets.as_flattened().iter().map(|x| x * x).sum();
        let norm = 0.5 * ((squares + 2.0).sqrt() + (squares - 2.0).sqrt());
        let [u, v] = offsets.map(|[a, b]| [a / a.hypot(b), b / a.hypot(b)]);
        let [minus, plus] = [-1.0, 1.0].map(|sign| (u[0] + sign * v[0]).hypot(u[1] + sign * v[1]));
        assert_close(found[0][pixel], norm.ln() / 15.0, 1e-6);
        assert_close(found[1][pixel], longest.ln(), 1e-5);
        assert_close(found[2][pixel] / minus.min(plus), 1.0, 1e-4);
    }
}

#[test]
fn the_standard_map_has_its_chaotic_shares() {
    // From a separate program, which carries one tangent vector from each start of a finer grid.
    for (strength, expected) in [("K: 1", 0.477), ("K: 2", 0.763)] {
        let (report, _) = compute(&format!(
            "{}grid: {{x: [0, 2*pi], y: [0, 2*pi], size: 80}}\nmethods: [ftle]\nstop: {{max_iterations: 10000}}",
            STANDARD.replace("K: 1", strength)
        ));
        assert_close(
            report.runs[0].statistics.chaotic_share.unwrap(),
            expected,
            0.015,
        );
        let audit = report.runs[0].audit.unwrap();
        assert!(audit.agreed * 100 >= audit.starts * 97, "{audit:?}");
    }
}

#[test]
fn the_main_map_is_mostly_regular_where_it_does_not_escape() {
    let (report, maps) = compute(
        "problem: {preset: henon}\ngrid: {x: [-1, 1], y: [-1, 1], size: 80}\nmethods: [fli]\nstop: {max_iterations: 10000}",
    );
    assert_close(share(&report, "escape"), 0.582, 0.01);
    assert_close(share(&report, "chaotic"), 0.026, 0.008);
    // An orbit that has ended has no value.
    for (label, value) in maps[0].labels.iter().zip(values(&maps[0])) {
        assert_eq!(value.is_nan(), *label > 1);
    }
}

#[test]
fn dynamics_points_to_them_where_nothing_attracts() {
    let (report, _) = compute(&format!(
        "{STANDARD}grid: 8\nmethods: [dynamics]\nstop: {{max_iterations: 200}}"
    ));
    assert!(
        report
            .warnings
            .iter()
            .any(|warning| warning.contains("ftle")),
        "{:?}",
        report.warnings
    );
}

#[test]
fn a_budget_that_is_too_short_gets_a_warning() {
    let (report, _) = compute(&format!(
        "{STANDARD}grid: {{x: [0, 2*pi], y: [0, 2*pi], size: 30}}\nmethods: [ftle]\nstop: {{max_iterations: 60}}"
    ));
    assert!(
        report
            .warnings
            .iter()
            .any(|warning| warning.contains("share is too low")),
        "{:?}",
        report.warnings
    );
}

#[test]
fn a_flows_exponent_is_for_each_unit_of_its_own_time() {
    for (rate, time) in [(0.25, "2"), (2500.0, "0.0002")] {
        let (_, maps) = compute(&format!(
            "problem: {{equations: [dx/dt = -{rate}*x, dy/dt = -3*{rate}*y], section: {{time: {time}}}}}
grid: 4\nmethods: [ftle]\nstop: {{max_iterations: 8}}"
        ));
        assert_everywhere(&maps[0], -rate, 1e-4 * rate);
    }
}

#[test]
fn the_circle_map_is_still_exactly_in_its_first_tongue() {
    let (report, maps) = compute(
        "problem: {preset: arnold-tongues}\ngrid: {axes: [W, K], start: 0.1, x: [-0.3, 0.3], y: [0.1, 1], size: 40}
methods: [rotation]\nstop: {max_iterations: 4000}",
    );
    for ([w, k], value) in places(&report).into_iter().zip(values(&maps[0])) {
        let margin = k / TAU - w.abs();
        if margin.abs() > 1e-4 {
            assert_eq!(value == 0.0, margin > 0.0, "{w} {k} {value}");
            assert!(value * w >= 0.0 && value.abs() <= w.abs());
        }
    }
}

#[test]
fn the_logistic_map_has_its_exponents_in_a_parameter_plane() {
    let (report, maps) = compute(
        "problem: {kind: map, parameters: {r: 2, s: 1}, equations: [r*x*(1 - s*x)]}
grid: {axes: [r, s], start: 0.3, x: [2.2, 2.8], y: [0.9, 1.1], size: 6}\nmethods: [ftle]",
    );
    for ([r, _], value) in places(&report).into_iter().zip(values(&maps[0])) {
        assert_close(value, (r - 2.0).ln(), 2e-3);
    }
}

#[test]
fn rotation_numbers_have_their_closed_forms() {
    let run = |problem: &str, rest: &str| {
        let (report, maps) = compute(&format!("problem: {problem}\nmethods: [rotation]\n{rest}"));
        assert!(report.warnings.is_empty(), "{:?}", report.warnings);
        places(&report).into_iter().zip(values(&maps[0]))
    };
    // A twist around (3, 0), in turns for each step.
    for ([x, y], value) in run(
        "{kind: map, variables: [x, y], where: {a: (x - 3)^2 + y^2}, equations: [3 + (x - 3)*cos(a) - y*sin(a), (x - 3)*sin(a) + y*cos(a)]}",
        "grid: {x: [2, 4], y: [-1, 1], size: 6}\nrotation: {centre: [3, 0]}",
    ) {
        assert_close(value, ((x - 3.0).powi(2) + y * y) / TAU, 1e-6);
    }
    // An oscillator turns clockwise, for each unit of time.
    for (_, value) in run("[dx/dt = y, dy/dt = -9*x]", "grid: 4") {
        assert_close(value, -3.0 / TAU, 1e-4);
    }
    // Adler's equation slips at the frequency √(w² − k²).
    for ([w, k], value) in run(
        "{parameters: {w: 2, k: 1}, equations: [dx/dt = w - k*sin(x)], wrap: {x: [0, 2*pi]}}",
        "grid: {axes: [w, k], start: 0, x: [0, 3], y: [0.1, 2.1], size: 6}",
    ) {
        assert_close(value, (w * w - k * k).max(0.0).sqrt() / TAU, 1e-4);
    }
}

#[test]
fn a_pendulum_is_locked_just_where_it_swings() {
    let (report, maps) = compute(
        "problem: {equations: [dq/dt = p, dp/dt = -sin(q)], wrap: {q: [-pi, pi]}}
grid: {x: [-pi, pi], y: [-3, 3], size: 30}\nmethods: [rotation]\nstop: {max_iterations: 1000}",
    );
    for ([q, p], label) in places(&report).into_iter().zip(&maps[0].labels) {
        // Beside the separatrix the mean converges too slowly.
        let excess = 0.5 * p * p - q.cos() - 1.0;
        assert!(
            (*label == 1) == (excess < 0.0) || excess.abs() < 0.01,
            "{q} {p}"
        );
    }
}

#[test]
fn one_step_of_any_length_is_about_the_ode_itself() {
    // The solution grows by exp(t²/2).
    let (report, maps) = compute(
        "problem: {equations: [dx/dt = t*x, dy/dt = -y], section: {time: 2}}
grid: 4\nmethods: [ftle]\nstop: {max_iterations: 1}",
    );
    assert_everywhere(&maps[0], 1.0, 1e-4);
    assert!(
        report
            .warnings
            .iter()
            .all(|warning| !warning.contains("forcing")),
        "{:?}",
        report.warnings
    );
}

#[test]
fn an_exit_is_a_class_of_its_own() {
    let (report, _) = compute(
        "problem: {kind: map, equations: [2*x, y/2], exits: {right: x > 5}}\ngrid: {x: [-1, 3], y: [-1, 1], size: 8}\nmethods: [fli]",
    );
    assert_eq!(
        [share(&report, "exit right"), share(&report, "escape")],
        [0.75, 0.25]
    );
}

#[test]
fn a_trace_ends_as_its_pixel_does() {
    let experiment = Experiment::from_yaml(&format!("{STANDARD}methods: [ftle]")).unwrap();
    // Beside the saddle, and beside the centre.
    for (start, class) in [([0.01, 0.01], "chaotic"), ([3.0, 0.1], "regular")] {
        let traces = experiment.trace(&start, &Options::default()).unwrap();
        assert!(traces[0].ending.contains(class), "{}", traces[0].ending);
    }
}

#[test]
fn what_has_no_orbits_is_refused() {
    let misplaced = Experiment::from_yaml(&format!(
        "{STANDARD}methods: [{{name: rotation, centre: [1, 1]}}]"
    ));
    assert!(
        misplaced
            .unwrap_err()
            .to_string()
            .contains("`rotation: {centre: …}`")
    );
    for (config, cause) in [
        ("problem: [x^2 - 1, y]\nmethods: [ftle]", "map"),
        (
            "problem: {kind: map, equations: [4*x*(1 - x)]}\nmethods: [sali]",
            "two",
        ),
        (
            &format!("{STANDARD}methods: [rotation]\nrotation: {{variable: r}}"),
            "`r`",
        ),
    ] {
        let outcome = Experiment::from_yaml(config)
            .and_then(|experiment| experiment.compute(&Options::default()));
        let message = outcome.map(drop).unwrap_err().to_string();
        assert!(message.lines().next().unwrap().contains(cause), "{message}");
    }
}
