//! The integrator, on ODEs whose periodic solutions have a closed form.

use std::f64::consts::{PI, TAU};

use crate::{assert_close, compute};

/// Checks the one periodic point of x′ = `rate`, and that the integrator that draws the map finds
/// it too.
fn check(rate: &str, time: &str, expected: f64, tolerance: f64) {
    let (report, _) = compute(&format!(
        "problem: {{kind: flow, variables: [x], equations: ['{rate}'], section: {{time: {time}}}}}
grid: {{x: [0.1, 2], size: [20, 1]}}\nstop: {{tolerance: 1e-6}}\nmethods: [picard]\nmax_solutions: 1"
    ));
    assert_close(report.solutions[0].point[0], expected, tolerance);
    assert_eq!(report.runs[0].statistics.converged, 1.0, "{rate}");
    let integration = report.integration.unwrap();
    assert!(
        integration.measured_error <= integration.accuracy && integration.accuracy <= 1e-8,
        "{rate}: {integration:?}"
    );
}

#[test]
fn slow_fast_and_stiff_equations() {
    // x′ = −a·x + a·cos ωt has the periodic solution a(a·cos ωt + ω·sin ωt)/(a² + ω²).
    check("-x + cos(t)", "2*pi", 0.5, 1e-13);
    check("-x + cos(200*t)", "2*pi", 1.0 / 40_001.0, 1e-13);
    check("-500*x + 500*cos(t)", "2*pi", 250_000.0 / 250_001.0, 1e-12);
    check("-0.01*x + 0.01*cos(0.02*t)", "100*pi", 0.2, 1e-13);
}

#[test]
fn every_function_has_a_series() {
    // With u = φ(x), each of these is u′ = −u + c + cos(t)/4, so u(0) = c + 1/8.
    check("x*(-log(x) + cos(t)/4)", "2*pi", 0.125f64.exp(), 1e-13);
    check(
        "2*sqrt(x)*(1 - sqrt(x) + cos(t)/4)",
        "2*pi",
        1.125 * 1.125,
        1e-13,
    );
    check(
        "(1 + x^2)*(0.5 - atan(x) + cos(t)/4)",
        "2*pi",
        0.625f64.tan(),
        1e-13,
    );
    check(
        "(1 - sinh(x) + cos(t)/4)/cosh(x)",
        "2*pi",
        1.125f64.asinh(),
        1e-13,
    );
    check(
        "cosh(x)^2*(0.5 - tanh(x) + cos(t)/4)",
        "2*pi",
        0.625f64.atanh(),
        1e-13,
    );
    check("exp(-x)*(2 + cos(t)/4) - 1", "2*pi", 2.125f64.ln(), 1e-13);
}

#[test]
fn jumps_and_brief_pulses_are_not_stepped_over() {
    // A square wave, and a Gaussian pulse of area √π/10.
    check(
        "-x + sign(sin(t + 1))",
        "2*pi",
        1.0 - (1.0 + (PI / 2.0).tanh()) * (-1f64).exp(),
        1e-11,
    );
    let pulse = PI.sqrt() / 10.0 * (5.0 - TAU + 1.0 / 400.0).exp();
    check(
        "-x + exp(-100*(t - 5)^2)",
        "2*pi",
        pulse / (1.0 - (-TAU).exp()),
        1e-12,
    );
}

#[test]
fn multipliers_come_from_the_variational_equations() {
    // x″ + 0.2x′ + 2x = cos t.
    let (report, maps) = compute(
        "problem: {kind: flow, variables: [x, v], equations: [v, cos(t) - 0.2*v - 2*x], \
         section: {time: 2*pi}, period: 2}\n\
         grid: {size: 4}",
    );
    assert_close(report.solutions[0].point[0], 1.0 / 1.04, 1e-13);
    let orbit = report.solutions[0].orbit.as_ref().unwrap();
    assert_eq!(orbit.minimal_period, 1);
    assert_close(
        orbit.trace,
        2.0 * (-0.1 * TAU).exp() * (1.99f64.sqrt() * TAU).cos(),
        1e-12,
    );
    assert!(maps[0].iterations.iter().all(|&iterations| iterations == 1));
}

#[test]
fn an_orbit_that_blows_up_is_not_finite() {
    // x′ = x² − 1 blows up before t = 1 from x > coth 1 = 1.313.
    let (report, maps) = compute(
        "problem: {kind: flow, variables: [x], equations: [x^2 - 1], section: {time: 1}}\ngrid: {x: [1.2, 1.4], size: [10, 1]}
methods: [picard]\nstop: {max_iterations: 1}",
    );
    assert_eq!(maps[0].labels, [-1, -1, -1, -1, -1, -1, -2, -2, -2, -2]);
    assert!(report.warnings[0].contains("blow up"));
}

/// The digits are those of CAPD's and TIDES' examples.
#[test]
fn plane_sections_meet_published_orbits() {
    let first = |problem: &str, hint: &str| {
        let yaml = format!(
            "problem: {{{problem}}}\n\
             grid: {{size: 2}}\n\
             stop: {{max_evaluations: 30}}\n\
             solutions: [{hint}]"
        );
        compute(&yaml).0.solutions.remove(0)
    };
    let lorenz = "preset: lorenz, section: {variable: z, at: 27, direction: up}";
    let cases = [
        (
            first("preset: rossler", "[-8.38, 0.03]"),
            [-8.3809417428298, 0.029590060630665],
            1,
        ),
        (
            first("preset: rossler", "[-5.42, 0.03]"),
            [-5.4240738226652, 0.031081210807875],
            2,
        ),
        (
            first(lorenz, "[-13.76, -19.58]"),
            [-13.7636106821342, -19.578751942451796],
            2,
        ),
    ];
    let [rossler_time, lorenz_time] =
        [0, 2].map(|k| cases[k].0.orbit.as_ref().unwrap().return_time.unwrap());
    rossler_time
        .iter()
        .for_each(|&end| assert_close(end, 5.88108845555, 1e-9));
    assert!(
        lorenz_time[0] < 1.55865221071617
            && 1.55865221071618 < lorenz_time[1]
            && lorenz_time[1] - lorenz_time[0] < 1e-8
    );
    for (solution, expected, period) in cases {
        assert!(
            solution.proof == basin_atlas::Proof::Unique
                && solution.orbit.as_ref().unwrap().minimal_period_proved,
            "{solution:?}"
        );
        solution
            .point
            .iter()
            .zip(expected)
            .for_each(|(&x, expected)| assert_close(x, expected, 1e-11));
        assert_eq!(solution.orbit.unwrap().minimal_period, period);
    }
}

#[test]
fn a_return_maps_derivative_allows_for_the_return_time() {
    // r′ = r(1 − r²)/10 and θ′ = r: the unit circle's multiplier is exp(−0.2·2π).
    let (report, _) = compute(
        "problem: {kind: flow, variables: [y, x], section: {variable: y, at: 0}, equations: [
  x*sqrt(x^2 + y^2) + y*(1 - x^2 - y^2)/10, -y*sqrt(x^2 + y^2) + x*(1 - x^2 - y^2)/10]}
grid: {x: [0.8, 1.5], size: [8, 1]}\nsolutions: [1]",
    );
    assert_eq!(report.variables, ["x"]);
    assert_close(
        report.solutions[0].orbit.as_ref().unwrap().trace,
        (-0.2 * TAU).exp(),
        1e-12,
    );
}

#[test]
fn an_orbit_on_an_energy_level_is_proved() {
    // Hénon–Heiles has a straight orbit along x = √3·y. At the origin py² = E/2, so py = 1/√24.
    let (report, _) =
        compute("problem: {preset: henon-heiles}\ngrid: {size: 12}\nsolutions: [[0, 0.2]]");
    let straight = &report.solutions[0];
    assert!(
        straight.proof == basin_atlas::Proof::Unique
            && crate::encloses(straight, &["0", "0.20412414523193150818"]),
        "{straight:?}"
    );

    // Without the integral the orbit is one of a family, and no proof is claimed.
    let (report, _) = compute(
        "problem: {kind: flow, variables: [x, y, p], equations: [p, 0*y, -x - x^3], section: {variable: x, max_time: 9}}
grid: {x: [0, 1], y: [0.5, 1], size: 4}\nstop: {max_evaluations: 9}",
    );
    assert!(
        !report.solutions.is_empty()
            && report
                .solutions
                .iter()
                .all(|solution| solution.proof == basin_atlas::Proof::None)
    );
}
/// Its start, its speed and its period are those of Hairer, Nørsett and Wanner (1993).
#[test]
fn arenstorfs_orbit_is_proved_on_its_level() {
    let (report, _) = crate::compute(
        "problem:
  variables: [x, y, u, v]
  parameters: {moon: 0.012277471, earth: 1 - moon, x0: 0.994, v0: -2.00158510637908252240537862224}
  where:
    far: (x + moon)^2 + y^2
    near: (x - earth)^2 + y^2
  equations:
    - dx/dt = u
    - dy/dt = v
    - du/dt = x + 2*v - earth*(x + moon)/far^1.5 - moon*(x - earth)/near^1.5
    - dv/dt = y - 2*u - earth*y/far^1.5 - moon*y/near^1.5
  section: {variable: y, direction: down, max_time: 20}
  integral:
    formula: x^2 + y^2 + 2*earth/sqrt(far) + 2*moon/sqrt(near) - u^2 - v^2
    level: x0^2 + 2*earth/(x0 + moon) + 2*moon/(x0 - earth) - v0^2
    solve_for: v
    near: -2
  period: 3
grid: {x: [0.9935, 0.9945], y: [-0.01, 0.01], size: 1}
stop: {tolerance: 1e-6, max_evaluations: 30}
solutions: [{at: [0.994, 0]}]
max_solutions: 1",
    );
    let solution = &report.solutions[0];
    assert_eq!(solution.proof, basin_atlas::Proof::Unique);
    assert!(crate::encloses(solution, &["0.994", "0"]));
    let [low, high] = solution.orbit.as_ref().unwrap().return_time.unwrap();
    assert!(low < 17.06521656015796 && 17.06521656015796 < high && high - low < 1e-3);
}
