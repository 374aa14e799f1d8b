//! A text has one meaning: nothing in it is dropped, and what has two readings is refused.

use basin_atlas::{Experiment, Options, Proof, SearchReport};

use crate::{assert_close, compute};

fn solve(yaml: &str) -> SearchReport {
    let report =
        Experiment::from_yaml(yaml).and_then(|experiment| experiment.solve(&Options::default()));
    report.unwrap_or_else(|error| panic!("{error}"))
}

fn refusal(yaml: &str) -> String {
    Experiment::from_yaml(yaml).expect_err(yaml).to_string()
}

#[track_caller]
fn assert_only_solution(yaml: &str, expected: &[f64]) {
    let report = solve(yaml);
    assert!(report.complete, "{yaml}: {report:?}");
    assert_eq!(report.solutions.len(), 1, "{yaml}");
    for (found, expected) in report.solutions[0].point.iter().zip(expected) {
        assert_close(*found, *expected, 1e-12 * expected.abs().max(1.0));
    }
}

#[test]
fn a_branch_that_is_not_taken_may_be_undefined_everywhere() {
    for undefined in [
        "sqrt(a)*x",
        "x/(a + 1)",
        "log(a) + x",
        "a^0.5",
        "asin(2*a)",
        "gamma(a)",
        "bessely(0, a)",
    ] {
        let problem =
            format!("{{parameters: {{a: -1}}, equation: 'if(x > 3, {undefined}, x + 1)'}}");
        assert_only_solution(
            &format!("problem: {problem}\nsearch: {{box: [-2, 2]}}"),
            &[-1.0],
        );
    }
}

#[test]
fn a_chain_of_comparisons_stops_at_its_first_false_link() {
    assert_only_solution(
        "problem: 'if(0 < x < sqrt(x), 1, x + 1)'\nsearch: {box: [-2, -0.1]}",
        &[-1.0],
    );
}

#[test]
fn a_remainder_within_another_is_kept() {
    // 0.6 goes to 1.6, then to 0.6 twice. 0.8 goes to 1.7, and then to 0.7.
    let problem =
        "problem: {kind: map, equation: 'mod(mod(x/2 + 1.3, 1), 0.9)', wrap: {x: [0, 1]}}";
    assert_only_solution(&format!("{problem}\nsearch: {{box: [0.1, 0.95]}}"), &[0.6]);
    let (report, _) = compute(&format!(
        "{problem}\nmethods: [dynamics]\ngrid: {{x: [0, 1], size: [32, 2]}}"
    ));
    assert_eq!(
        (report.attractors.len(), report.attractors[0].proof),
        (1, Proof::Unique)
    );
    assert_close(report.attractors[0].points[0][0], 0.6, 1e-12);
}

#[test]
fn a_complex_function_has_one_value_at_a_constant_and_at_a_variable() {
    let report = solve("problem: {kind: complex, equation: cbrt(-8) - z}");
    assert_close(report.solutions[0].point[1], 3f64.sqrt(), 1e-14);
    for (equation, point) in [("cbrt(z) = cbrt(-8)", -8.0), ("sign(z)", 0.0)] {
        let search = "{box: [[-10, 10], [-10, 10]], max_boxes: 2000}";
        let report = solve(&format!(
            "problem: {{kind: complex, equation: {equation}}}\nsearch: {search}"
        ));
        let found = report
            .solutions
            .iter()
            .flat_map(|solution| &solution.enclosure);
        let mut kept = found.chain(report.undecided.iter().map(|region| &region.enclosure));
        assert!(
            kept.any(|sides| sides[0][0] <= point && point <= sides[0][1]),
            "{equation}"
        );
    }
}

#[test]
fn newtons_method_works_at_large_complex_arguments() {
    let (report, _) =
        compute("problem: asinh(z) + 20\ngrid: {x: [-3e8, -2e8], y: [-5e7, 5e7], size: 20}");
    assert_close(report.solutions[0].point[0], -(20f64.sinh()), 1e-3);
    assert_eq!(report.runs[0].statistics.converged, 1.0);
    // There tanh is 1 and its slope 0, so the step solves 1 − z/2 = 0.
    let experiment = Experiment::from_yaml("problem: tanh(z) - z/2").unwrap();
    for far in [200.0, 2000.0] {
        let traces = experiment.trace(&[far, 1.0], &Options::default()).unwrap();
        assert_close(traces[0].points[1][0], 2.0, 1e-12);
    }
}

#[test]
fn an_index_is_no_factor() {
    for formula in [
        "x(1)", "x (2)", "x{1}", "x[n]", "x[n - 1]", "x(n)", "n(1)*x", "nx(2)",
    ] {
        let yaml =
            format!("problem: {{variables: [x], parameters: {{n: 2}}, equation: '{formula} - 1'}}");
        assert!(refusal(&yaml).contains("looks like an index"), "{formula}");
    }
    let time = refusal("problem: {equations: [dx/dt = -g], where: {g: x(t)}, section: {time: 1}}");
    assert!(time.contains("for its present value write `x`"), "{time}");
    let method =
        refusal("problem: [x^2 - y, y - 2]\nmethods: [{name: m, formula: 'x - F(x)*x(1)'}]");
    assert!(method.contains("write `x[1]`"), "{method}");
    for (product, root) in [
        ("x[2] - 1", 1.0),
        ("x(1 - x)", 1.0),
        ("x[x - 1]", 1.0),
        ("x(2.5) - 5", 2.0),
        ("2(3)x - 6", 1.0),
    ] {
        assert_only_solution(
            &format!("problem: '{product}'\nsearch: {{box: [0.5, 3]}}"),
            &[root],
        );
    }
}

#[test]
fn a_sign_that_we_do_not_read_is_refused() {
    let division =
        refusal("problem: [x^2 - y, y - 2]\nmethods: [{name: m, formula: 'x - 2*J(x)\\F(x)'}]");
    assert!(division.contains("a*solve(A, b)"), "{division}");
    for formula in ["zⁿ - 1", "2ᶻ - 1", "zₙ - 1", "z\\cdots", "n\\z"] {
        refusal(&format!(
            "problem: {{variables: [z], parameters: {{n: 3, s: 1}}, equation: '{formula}'}}"
        ));
    }
    assert_only_solution(
        "problem: 'xˆ2 - 4\\cdot\\sin(\\pi/2)'\nsearch: {box: [0, 3]}",
        &[2.0],
    );
}

/// Each mark is put at each place of a formula. Unless that is refused, it must change the value.
#[test]
fn no_character_is_dropped() {
    let value = |formula: &str| {
        let yaml = format!(
            "problem: {{kind: map, variables: [x], equation: {formula:?}}}\nmethods: [picard]\nstop: {{max_iterations: 1}}"
        );
        let table = Experiment::from_yaml(&yaml)
            .ok()?
            .errors(&["0.7"], 20, &Options::default().threads(1))
            .ok()?;
        Some(table.traces[0].iterates.last()?.point.clone())
    };
    let formula = "3*x^2/sin(x+5)-x";
    let unmarked = value(formula).unwrap();
    for mark in "!\"#$%&'()*,-./:;<=>?@[\\]^_`{|}~°′ⁿ²·".chars() {
        for place in 0..=formula.len() {
            let (before, after) = formula.split_at(place);
            // These are MATLAB's own ways to write the same.
            let is_a_synonym = mark == ';' && after.is_empty()
                || mark == '.'
                    && (before.ends_with(char::is_numeric) || after.starts_with(['*', '/', '^']))
                || mark == '\\' && after.starts_with("sin");
            let marked = format!("{before}{mark}{after}");
            assert!(
                is_a_synonym || value(&marked).as_ref() != Some(&unmarked),
                "{marked}"
            );
        }
    }
}

#[test]
fn a_parameter_keeps_an_ending_that_looks_like_an_index() {
    let flow = "problem: {equations: [dV/dt = V_t - V], parameters: {V_t: 0.25}}\nmethods: [dynamics]\ngrid: 8";
    assert_eq!(compute(flow).0.attractors[0].points, [[0.25]]);
    assert_only_solution(
        "problem: {equations: ['x_{n+1} = x_n/2 + max_n'], parameters: {max_n: 0.25}}",
        &[0.5],
    );
}

#[test]
fn a_window_that_is_not_used_as_it_seems_gets_a_warning() {
    let (report, _) = compute("problem: x^3 - 1\ngrid: {x: [-2, 2], y: [-2, 2], size: 8}");
    assert!(report.warnings[0].contains("`grid.y` is not used"));
    let map = |range: &str| {
        compute(&format!(
            "problem: {{kind: map, equation: 'mod(x/2 + 0.3, 1)'}}\ngrid: {{x: {range}, size: 8}}"
        ))
        .0
    };
    assert!(map("[0, 2]").warnings[0].contains("first brought into that range"));
    assert!(map("[0, 1]").warnings.is_empty());
}

#[test]
fn every_command_says_what_it_read() {
    let folder = tempfile::tempdir().unwrap();
    let readings = [
        (
            &["-e", "x^3 - 1"][..],
            "Read as an equation in the real variable x.",
        ),
        (
            &["-e", "z^3 - 1"],
            "Read as an equation in the complex variable z.",
        ),
        (
            &["-e", "x_{n+1} = y_n", "-e", "y_{n+1} = x_n/2"],
            "Read as a map in the real variables x, y.",
        ),
    ];
    for (equations, reading) in readings {
        let at = if reading.contains("real variable x") {
            "1"
        } else {
            "1,1"
        };
        for command in [
            &["render", "--size", "8"][..],
            &["solve"],
            &["trace", "--size", "8", "--at", at],
        ] {
            let mut basins = assert_cmd::cargo::cargo_bin_cmd!("basins");
            let output = basins
                .current_dir(&folder)
                .args(command)
                .args(equations)
                .output()
                .unwrap();
            assert!(
                String::from_utf8_lossy(&output.stdout).contains(reading),
                "{command:?} {equations:?}"
            );
        }
    }
}
