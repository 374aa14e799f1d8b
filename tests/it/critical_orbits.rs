//! Parameter planes without a `start`, against Cordero, Torregrosa and Vindel (2013).

use basin_atlas::Experiment;

use crate::{assert_close, compute};

const FAMILY: &str = "methods:\n\
    - name: chebyshev-halley\n  parameters: {alpha: 1}\n  formula:\n  \
    - L = f(z)*f''(z)/f'(z)^2\n  - z - (1 + L/(2*(1 - alpha*L)))*f(z)/f'(z)\n";

/// A strange fixed point attracts where |α − 3| < 1/2 or |α − 13/6| < 1/3.
#[test]
fn the_cats_head_and_body() {
    let (report, maps) = compute(&format!(
        "problem: z^2 - 1\n\
         {FAMILY}grid: {{axes: alpha, x: [-2, 4], y: [-3, 3], size: 60}}\n\
         stop: {{max_iterations: 100}}"
    ));
    for (pixel, &converging) in maps[0].labels.iter().enumerate() {
        let [x, y] = [pixel % 60, pixel / 60].map(|k| 0.1 * (k as f64 + 0.5));
        let from = |centre: f64| (x - 2.0 - centre).hypot(y - 3.0);
        if from(3.0) < 0.48 || from(13.0 / 6.0) < 0.31 {
            assert_eq!(converging, 0, "{x}, {y}");
        } else if from(1.0) < 0.4 || from(1.5) > 3.1 {
            assert_eq!(converging, 2, "{x}, {y}");
        }
    }
    // The two orbits mirror each other.
    assert_eq!(report.runs[0].statistics.critical_orbits[1], 0.0);

    // With α = 1 the map is conjugate to w⁴, whose other fixed points are the cube roots of 1.
    let strange = report.runs[0].strange_fixed_points.as_ref().unwrap();
    assert_eq!(
        strange.iter().filter(|fixed| fixed.point.is_none()).count(),
        1
    );
    assert_eq!(strange.len(), 3);
    for fixed in strange {
        assert_close(fixed.multiplier[0], 4.0, 1e-9);
        fixed
            .point
            .inspect(|[x, y]| assert_close(x.hypot(y.abs() - 3f64.powf(-0.5)), 0.0, 1e-12));
    }
}

#[track_caller]
fn assert_follows(config: &str, window: &str, start: &str) {
    let labels = |start: &str| {
        let rest =
            format!("stop: {{max_iterations: 200}}\ngrid: {{axes: c, {window}, size: 40{start}}}");
        compute(&format!("{config}\n{rest}")).1.remove(0).labels
    };
    let by_hand: Vec<_> = labels(&format!(", start: {start}"))
        .iter()
        .map(|&label| i32::from(label >= 0))
        .collect();
    assert!(by_hand.contains(&0) && by_hand.contains(&1));
    assert_eq!(labels(""), by_hand);
}

/// Newton's free critical point for a cubic is the mean of its roots.
#[test]
fn a_parameter_of_the_problem() {
    assert_follows(
        "problem: {equation: z^3 + (c - 1)*z - c, parameters: {c: 2}}",
        "x: [0.2, 0.4], y: [1.55, 1.75]",
        "0",
    );
}

/// The critical orbit is 0, ∞, 1, ….
#[test]
fn an_orbit_through_infinity_is_followed() {
    assert_follows(
        "problem: {equation: 1 + c/z^2, period: 1, parameters: {c: 1}}\nmethods: [picard]",
        "x: [-4, 6], y: [-5, 5]",
        "1",
    );
}

#[test]
fn other_iterations_need_a_start() {
    let error = Experiment::from_yaml(&format!("problem: sin(z)\n{FAMILY}grid: {{axes: alpha}}"))
        .and_then(|plane| plane.with_size(4, 4)?.compute(&Default::default()))
        .unwrap_err();
    assert!(error.to_string().contains("start"), "{error}");
}
