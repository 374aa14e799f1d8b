//! A config as its author types it gives the picture of the plain one, and each hint leads there too.

use basin_atlas::{Experiment, Options};

use crate::statements::printed;

/// Each run's labels and iterations on a small grid.
pub fn pictures(yaml: &str) -> Vec<(Vec<i32>, Vec<u32>)> {
    let (_, maps) = Experiment::from_yaml(yaml)
        .and_then(|experiment| experiment.with_size(9, 7))
        .and_then(|experiment| experiment.compute(&Options::default()))
        .unwrap_or_else(|error| panic!("{yaml}\n{error}"));
    maps.iter()
        .map(|map| (map.labels.clone(), map.iterations.clone()))
        .collect()
}

/// So does the plain form that `check` prints.
#[track_caller]
fn assert_all_mean(plain: &str, typed: &[&str]) {
    let expected = pictures(plain);
    for yaml in typed {
        assert_eq!(pictures(yaml), expected, "{yaml}");
        let checked = printed("check", yaml);
        let form = checked
            .lines()
            .skip_while(|line| !line.contains("plain form"))
            .skip(2)
            .map_while(|line| line.strip_prefix("  "));
        let form = form.collect::<Vec<_>>().join("\n");
        assert_eq!(pictures(&form), expected, "{form}");
    }
}

#[test]
fn a_polynomial_in_each_language() {
    assert_all_mean(
        "problem: z^3 - 2*z + 2\ngrid: {x: [-3, 2], y: [-1, 2]}",
        &[
            "coefficients: [1, 0, -2, 2]\ndomain: [-3, 2, -1, 2]",
            "polynomial: {coeffs: [2, -2, 0, 1], order: ascending}\nxlim: [-3, 2]\nylim: [-1, 2]",
            "problem: {polynomial: {coeffs: [2, -2, 0, 1]}, order: ascending}\nxlim: [-3, 2]\nylim: [-1, 2]",
            "problem: 'lambda z: z**3 - 2*z + 2'\ncorners: [-3-i, 2+2i]",
            "problem: '@(z) z.^3 - a.*z + 2'\nparams: [a = 2]\nxmin: -3\nxmax: 2\nymin: -1\nymax: 2",
            "problem: 'f[z_] := z^3 - 2 z + 2'\nwindow: {center: [-0.5, 0.5], width: 5, height: 3}",
            "equation: $z^{3} - 2z + 2 = 0$\nxs: range(-3, 2, length=500)\nys: -1..2",
        ],
    );
}

#[test]
fn a_system_is_indexed_from_0_or_from_1() {
    assert_all_mean(
        "problem: [x^2 + y^2 - 4, exp(x) + y - 1]\ngrid: {x: [-4, 4], y: [-4, 4]}",
        &[
            "problem: |\n  def f(x):\n      return [x[0]**2 + x[1]**2 - 4, np.exp(x[0]) + x[1] - 1]\nrange: [-4, 4]",
            "problem: |\n  function F = f(x)\n  F(1) = x(1)^2 + x(2)^2 ...\n   - 4;\n  F(2) = exp(x(1)) + x(2) - 1;\n  end\naxis: [-4, 4, -4, 4]",
            "problem: '{x^2 + y^2 == 4, Exp[x] + y == 1}'\nranges: '{x, -4, 4}, {y, -4, 4}'",
            "problem: {f1: x_1^2 + x_2^2 - 4, f2: exp(x_1) + x_2 - 1}\nbox: [-4, 4]",
        ],
    );
}

#[test]
fn an_ode_of_any_order_gets_its_attractors_and_the_period_of_its_forcing() {
    assert_all_mean(
        "problem: {equations: [dx/dt = v, dv/dt = x - x^3 - 0.5*v + 0.1*cos(2*t)], section: {time: pi}}\nmethods: [dynamics]",
        &[
            "problem: x'' + 0.5*x' - x + x^3 = 0.1*cos(2*t)",
            "ode: \\ddot{x} + \\delta\\dot{x} - x + x^3 = 0.1\\cos(\\omega t)\nparameters: {delta: 0.5, omega: 2}",
            "problem: x''[t] + 0.5 x'[t] - x[t] + x[t]^3 == F Cos[2 t]\nparameters: '{F -> 0.1}'\nmethods: [rk45]",
            "problem: |\n  def rates(t, y):\n      x, v = y\n      return [v, x - x**3 - 0.5*v + 0.1*np.cos(2*t)]",
        ],
    );
}

#[test]
fn the_window_of_two_second_order_equations_is_that_of_their_positions() {
    assert_all_mean(
        "problem: [dx/dt = u, du/dt = x - x^3 - u, dy/dt = v, dv/dt = y - y^3 - v]\nmethods: [dynamics]\ngrid: {axes: [x, y], x: [-2, 3], y: [-2, 3]}",
        &[
            "equations: [\"x'' = x - x^3 - x'\", \"y'' = y - y^3 - y'\"]\nwindow: {x: [-2, 3], y: [-2, 3]}",
        ],
    );
}

#[test]
fn the_plane_of_a_parameter_called_c_is_not_the_field_of_complex_numbers() {
    let checked = printed("check", "problem: z -> z^2 + c\nplane: c");
    assert!(checked.contains("axes: c"), "{checked}");
}

#[test]
fn objectives_and_their_derivatives() {
    assert_all_mean(
        "problem: {kind: objective, equation: (x^2 - 1)^2 + y^2}\nmethods: [{name: cauchy, step: 0.05}]",
        &[
            "minimize: (x^2 - 1)^2 + y^2\nmethods: [gradient descent]\nlearning_rate: 0.05",
            "maximize: -(x^2 - 1)^2 - y^2\nmethods: [{gradient-ascent: {lr: 0.05}}]",
        ],
    );
    assert_all_mean(
        "problem: [4*x*(x^2 - 1), 2*y]",
        &[
            "critical_points: (x^2 - 1)^2 + y^2",
            "problem: grad((x^2 - 1)^2 + y^2)",
            "problem: ['diff((x^2 - 1)^2, x)', 'diff(y^3/3, y, 2)']",
        ],
    );
}

#[test]
fn newtons_step_in_each_notation() {
    let with = |method: &str| {
        format!(
            "problem: [x^2 + y^2 - 4, x*y - 1]\ngrid: {{x: [-2, 3], y: [-3, 2.1]}}\nmethods:\n  - {method}"
        )
    };
    let typed = [
        "x - J(x)^-1*F(x)",
        "x - inv(J(x))*F(x)",
        "mine: x - J(x)\\F(x)",
        "{name: mine, step: \"def step(F, J, x):\\n    s = solve(J(x), F(x))\\n    return x - s\"}",
    ]
    .map(with);
    assert_all_mean(
        &with("{name: mine, formula: 'x - solve(J(x), F(x))'}"),
        &typed.each_ref().map(String::as_str),
    );
}

/// Each text in backticks that begins a line of YAML.
fn lines_offered(yaml: &str) -> Vec<String> {
    let message = Experiment::from_yaml(yaml).expect_err(yaml).to_string();
    let (_, help) = message.split_once("help: ").expect(&message);
    help.split('`')
        .skip(1)
        .step_by(2)
        .filter(|text| text.contains(": "))
        .map(str::to_owned)
        .collect()
}

#[test]
fn two_readings_are_refused_with_a_line_for_each() {
    for (yaml, meanings) in [
        (
            "problem: [\"x' = y/2\", \"y' = x - x^3 - y/2\"]",
            [
                "problem: {kind: map, equations: [y/2, x - x^3 - y/2]}",
                "problem: [dx/dt = y/2, dy/dt = x - x^3 - y/2]\nmethods: [dynamics]",
            ],
        ),
        (
            "problem: z -> z^2 - 1",
            [
                "problem: z^2 - 1",
                "problem: {equation: z^2 - 1, period: 1}\nmethods: [dynamics]",
            ],
        ),
    ] {
        let followed: Vec<_> = lines_offered(yaml)
            .iter()
            .map(|line| pictures(&format!("{yaml}\n{line}")))
            .collect();
        assert_eq!(followed, meanings.map(pictures), "{yaml}");
    }
}

#[test]
fn a_pair_of_values_is_two_frames_or_a_range() {
    let lines = lines_offered("problem: z^3 - a\nparameters: {a: [1, 2]}");
    let lines = lines.iter().filter(|line| line.starts_with("a:"));
    let checked: Vec<_> = lines
        .map(|line| {
            printed(
                "check",
                &format!("problem: z^3 - a\nparameters: {{{line}}}"),
            )
        })
        .collect();
    assert!(
        checked[0].contains("in 2 frames") && checked[1].contains("in 50 frames"),
        "{checked:?}"
    );
}

#[test]
fn no_key_of_a_polynomial_is_dropped() {
    for yaml in [
        "polynomial: {coeffs: [1, 0, -1], scale: 2}",
        "coefficients: [1, 0, -1]\norder: sideways",
    ] {
        assert!(Experiment::from_yaml(yaml).is_err(), "{yaml}");
    }
}

#[test]
fn a_parameter_plane_and_its_start() {
    assert_all_mean(
        "problem: {preset: mandelbrot}\ngrid: {x: [-2, 1], y: [-1, 2], start: 0.25}",
        &[
            "problem: z_{n+1} = z_n^2 + c\nparameter_plane: c\nz0: 0.25\nrange: [-2 - I, 1 + 2 I]",
            "map: z^2 + c\nplane: {parameter: c, start: 0.25, re: [-2, 1], im: [-1, 2]}",
        ],
    );
    assert_all_mean(
        "problem: {kind: map, variables: [x, y], equations: [1 - a*x^2 + y, b*x], parameters: {a: 1, b: 0}}\n\
         methods: [ftle]\ngrid: {axes: [a, b], x: [0, 1.5], y: [-0.4, 0.4], start: [0.5, 0]}",
        &[
            "map: (x, y) -> (1 - a*x^2 + y, b*x)\nparameters: {a: [0, 1.5], b: [-0.4, 0.4]}\ninitial: {x: 0.5}\nindicator: lyapunov",
        ],
    );
}

#[test]
fn a_window_may_be_given_as_initial_values() {
    assert_all_mean(
        "problem: [dy/dt = v, dv/dt = y - y^3 - v]\ngrid: {x: [-3, 2], y: [-1, 2]}",
        &[
            "ode: y'' + y' = y - y^3\ninitial_conditions: {y(0): [-3, 2], \"y'(0)\": [-1, 2]}",
            "ode: y'' + y' = y - y^3\ngrid: {y0: [-3, 2], v0: [-1, 2]}",
        ],
    );
}

#[test]
fn a_network_in_each_notation() {
    assert_all_mean(
        "problem: [dx/dt = 2*tanh(y) - x, dy/dt = 3*tanh(x) - y]",
        &[
            "ode: \\dot{x}_i = \\sum_{j=1}^{2} W_{ij} \\tanh(x_j) - x_i, \\quad i = 1, \\dots, 2\nparameters: {W: [[0, 2], [3, 0]]}",
            "ode: dx[i]/dt = sum(W[i][j]*tanh(x[j]) for j in range(2)) - x[i] for i in range(2)\nparameters: {W: [[0, 2], [3, 0]]}",
        ],
    );
}

#[test]
fn a_method_may_be_listed_again_with_other_options() {
    assert_all_mean(
        "problem: z^3 - 1\nmethods: [newton, {name: newton, step: 0.5, label: damped}, {name: modified-newton, multiplicity: 3}, {name: householder, order: 5}]",
        &[
            "problem: z^3 - 1\nmethods: [newton, newton: {damping: 0.5}, newton: {m: 3}, householder(d=4)]",
        ],
    );
}
