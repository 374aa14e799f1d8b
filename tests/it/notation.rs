//! Problems and methods as people write them mean the same as their plain forms.

use basin_atlas::Experiment;

use crate::compute;

#[track_caller]
fn assert_same(plain: &str, others: &[&str]) {
    let map = |yaml: &str| {
        let (report, mut maps) = compute(&format!("{yaml}\ngrid: {{size: 12}}"));
        assert!(report.runs[0].statistics.converged > 0.0, "{yaml}");
        let points = report.solutions.iter().flat_map(|solution| &solution.point);
        (
            points.map(|x| (x * 1e8).round() as i64).collect::<Vec<_>>(),
            maps.remove(0).labels,
        )
    };
    let expected = map(plain);
    for other in others {
        assert_eq!(map(other), expected, "{other}");
    }
}

#[test]
fn equations() {
    assert_same(
        "problem: {kind: complex, equation: z^4 - 2}",
        &[
            "problem: z^4 = 2",
            "problem: p(z) = z⁴ − 2",
            r"problem: z^4 - \frac{4}{2}",
            "problem: {kind: complex, function: x^4 - 2}",
            "problem: {equation: g(g(z)) = c, where: {c: d + 1, d: 1, g(u): u^2}}",
            "problem: z^4 - 2\nmethod: Newton-Raphson",
            "problem: z^4 - 2\nmethod: Newton's method",
        ],
    );
    assert_same(
        "problem: {kind: system, variables: [x, y], equations: [sin(x)^2 + y^2 - 0.5, abs(y) - x]}",
        &["problem: [sin^2(x) + y^2 = 0.5, '|y| = x']"],
    );
}

#[test]
fn maps_and_flows_in_any_order() {
    assert_same(
        "problem: {kind: map, variables: [x, y], equations: [y, 0.5*x + 1 - y^2]}",
        &[
            "problem:\n- x_{n+1} = y_n\n- y_{n+1} = 0.5*x_n + 1 - y_n^2",
            "problem: {kind: map, variables: [x, y], equations: [y' = 0.5*x + 1 - y^2, x' = y]}",
        ],
    );
    assert_same(
        "problem: {kind: flow, variables: [q, v], equations: [v, cos(t) - v - q], section: \
         {time: 2*pi}}",
        &[
            "problem: {equations: [dq/dt = v, dv/dt = cos(t) - v - q], section: {time: 2pi}}",
            "problem: {variables: [q, v], equations: [v' = cos(t) - v - q, q' = v], section: \
             {time: 2pi}}",
        ],
    );
}

#[test]
fn methods_in_one_variable() {
    let with =
        |steps: &str| format!("problem: z^3 - 2i\nmethods: [{{name: m, formula: \"{steps}\"}}]");
    assert_same(
        "problem: z^3 - 2i\nmethods: [halley]",
        &[
            &with("z - 2*f(z)*f'(z)/(2*f'(z)^2 - f(z)*f''(z))"),
            &with("H(t) = 1/(1 - t); u = f(z)/f[z, z]; z - H(u*f[z, z, z]/f[z, z])*u"),
            &with("x_{n+1} = x_n - f(x_n)/(f'(x_n) - f(x_n)*f^(2)(x_n)/(2*f'(x_n)))"),
            "problem: z^3 - 2i\nmethods: [{name: householder, order: 3}]",
        ],
    );
    assert_same(
        "problem: z^3 - 2i\nmethods: [secant]",
        &[&with("x_{n+1} = x_n - f(x_n)/f[x_n, x_{n-1}]")],
    );
}

#[test]
fn methods_for_systems() {
    let with = |steps: &str| {
        format!(
            "problem: [x^2 + y^2 = 4, x*y = 1 + y]\nmethods: [{{name: m, formula: \"{steps}\"}}]"
        )
    };
    assert_same(
        &with("x - F(x)/J(x)"),
        &[
            &with("s = F(x)/J(x); [x[1] - s[1], x[2] - s[2]]"),
            &with("x - ([2, 4].*(F(x)/J(x)))./[2, 4]"),
            &with("x - if(norm(x) < 0, x, F(x)/J(x))"),
            &with("x - if(norm(x) >= 0, F(x)/J(x), x)"),
        ],
    );
    assert_same(
        &with("s = F(x)/J(x); x - s/max(1, norm(s))"),
        &[&with("s = F(x)/J(x); x - if(norm(s) > 1, s/norm(s), s)")],
    );
}

#[test]
fn a_refusal_gives_the_line_to_write() {
    for (problem, line) in [
        (
            "{variables: [x, y], equations: [r = x*y, r - 1, x - y]}",
            "where: {r: x*y}",
        ),
        (
            "{variables: [x], parameters: {r: 2*x}, equation: r - 1}",
            "where: {r: 2*x}",
        ),
        (
            "{kind: flow, variables: [x], equation: x = -x, section: {time: 1}}",
            "dx/dt = -x",
        ),
        ("tan^-1(x) - 1", "atan(x) - 1"),
        // An unknown left side is never dropped in silence.
        (r"\sqrt[3]{x} = 2", "cbrt(x)"),
        ("sinc(x) = x/2", "x/2"),
        ("{equation: k(x) = 1, parameters: {k: 2}}", "k*(…)"),
        ("[dx/dt = y, dy/dt = cos(t^2) - x]", "section: {time: 2*pi}"),
    ] {
        let error = Experiment::from_yaml(&format!("problem: {problem}"))
            .unwrap_err()
            .to_string();
        assert!(error.contains(&format!("`{line}`")), "{error}");
    }
}

#[test]
fn slips_with_one_reading_are_read() {
    assert_same("problem: sin(x) = x/2", &["problem: sin x = x/2"]);
    assert_same(
        "problem: [x + y = 1, y = x^2]",
        &["problem: x + y = 1; y = x^2"],
    );
    assert_same(
        "problem: z^3 - 1\nmethods: [newton, halley]\nstop: {max_iterations: 4}",
        &["problem: z^3 - 1\nmethods: newton, halley\nmaxiter: 4"],
    );
}

#[test]
fn sizes_and_percentages() {
    let (report, _) = compute("problem: z^2 - 1\ngrid: {size: 8x6, xlim: [-1, 3]}\nnoise: 4%");
    assert_eq!((report.grid.size, report.grid.x), ([8, 6], [-1.0, 3.0]));
    assert_eq!(report.runs[0].sigma, 0.04);
}
#[test]
fn a_chain_of_parts_may_use_each_link_twice() {
    // Written out it would have 2^60 terms. Heron's iteration gives the root of x, for x > 0.
    let links = (1..=60).map(|k| format!("r{k}: (r{0} + x/r{0})/2", k - 1));
    let parts = links.collect::<Vec<_>>().join(", ");
    let (report, _) = compute(&format!(
        "problem: {{equation: \"if(x > 0, r60 - 3, x + 2)\", where: {{r0: 1 + sqrt(x), {parts}}}}}\n\
         grid: {{x: [-4, 12], size: [16, 1]}}\n\
         search: {{max_boxes: 1}}"
    ));
    let points = report.solutions.iter().map(|solution| solution.point[0]);
    let points: Vec<_> = points.map(|x| (x * 1e9).round() / 1e9).collect();
    assert_eq!(points, [9.0, -2.0]);
}
