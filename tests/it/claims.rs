//! Where a double, or a scan of the text, must not decide what the problem is or what is claimed of
//! it.

use basin_atlas::{Experiment, Proof, Stability};

use crate::command_line::basins;
use crate::search::{assert_exactly, solve};
use crate::{compute, encloses};

fn in_x(formula: &str, rest: &str) -> String {
    format!(
        "problem: {{kind: system, variables: [x], parameters: {{a: 0.2}}, equation: \
         '{formula}'}}\n\
         {rest}"
    )
}

pub fn printed(command: &str, config: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.yaml"), config).unwrap();
    let output = basins(&folder, &[command, "a.yaml"]).get_output().clone();
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[test]
fn an_exponent_that_is_exactly_whole_keeps_the_negative_axis() {
    for exponent in [
        "1/a",
        "0.1*30",
        "sqrt(3)^2",
        "3*pi/pi",
        "3 + sin(pi)",
        "sin(1)^2 + cos(1)^2",
    ] {
        let config = in_x(&format!("x^({exponent}) + 1"), "grid: {size: [40, 1]}");
        assert_exactly(&solve(&config), &[[-1.0]]);
        assert!(
            compute(&config).0.runs[0].statistics.converged > 0.99,
            "{exponent}"
        );
    }
}

#[test]
fn an_exponent_that_may_be_whole_leaves_negative_roots_undecided() {
    let report = solve(&in_x("x^(log(8)/log(2)) + 1", ""));
    let [low, high] = report.undecided[0].enclosure[0];
    assert!(
        !report.complete && low < -1.0 && -1.0 < high && report.warnings[0].contains("exactly 3")
    );

    // (−2, 2) solves this, though no run can get there.
    let report = solve(
        "problem: {kind: system, variables: [x, y], equations: [x^y - 4, y - 2]}\n\
         search: {box: [[-3, 3], [1, 3]]}",
    );
    assert!(encloses(&report.solutions[0], &["2", "2"]) && report.partly_undefined);
    assert!(
        report
            .undecided
            .iter()
            .any(|region| region.enclosure[0][0] < -2.0 && -2.0 < region.enclosure[0][1])
    );

    // These are proved to be no integers.
    for exponent in ["3 + 1e-30", "3 + exp(-100)", "pi"] {
        let report = solve(&in_x(&format!("x^({exponent}) + 1"), ""));
        assert!(
            report.complete && report.solutions.is_empty() && report.partly_undefined,
            "{exponent}"
        );
    }
}

#[test]
fn a_sentence_holds_as_printed() {
    assert!(
        printed("solve", &in_x("x^2 - 2", "search: {box: [1.4144, 2]}"))
            .contains("no solution in [1.4144, 2], proved")
    );
    let text = printed("solve", &in_x("x - 0.1", "search: {box: [1.1 - 1, 1]}"));
    assert!(
        text.contains("1 solution in [0.1, 1], though #0 on its edge may lie just outside"),
        "{text}"
    );
    for command in ["solve", "render"] {
        let with = |formula| {
            printed(command, &in_x(formula, "grid: {size: 4}")).contains("undefined on part of")
        };
        assert!(
            with("x^(1/3) + 1") && with("log(x + 1.9999)") && !with("sqrt(x + 2) + 1"),
            "{command}"
        );
    }
}

#[test]
fn a_constant_that_cancels_in_doubles_has_its_true_value() {
    // mpmath's √(1 − cos 1e-9).
    let report = solve(
        "problem: {kind: complex, equation: z - sqrt(cos(1e-9) - 1)}\n\
         search: {box: [[-1, 1], [1e-10, 1]]}",
    );
    assert!(report.complete && encloses(&report.solutions[0], &["0", "7.0710678118654752437e-10"]));
    assert_exactly(&solve(&in_x("x - (1e16 + 1 - 1e16)", "")), &[[1.0]]);
    assert_exactly(
        &solve(&in_x("x - mod(0.3, 0.1) - floor(0.3/0.1)/2", "")),
        &[[1.5]],
    );
    let undefined = Experiment::from_yaml(
        "problem: {kind: system, variables: x, parameters: {b: sqrt(cos(1e-9) - 1)}, \
         equation: x - b}",
    );
    assert!(undefined.unwrap_err().to_string().contains("undefined"));
}

#[test]
fn names_are_found_as_the_parser_finds_them() {
    for time in ["1e0t", "2t", "xt", "0.5E-1t", "𝑡"] {
        let config = format!(
            "problem: {{kind: flow, variables: [x, y], equations: [-y + sin({time}), x], \
             section: {{variable: y}}}}"
        );
        assert!(
            Experiment::from_yaml(&config)
                .unwrap_err()
                .to_string()
                .contains("without `t`"),
            "{time}"
        );
    }
    // `e` is defined after it is used, and hides Euler's number.
    let config =
        "problem: {kind: system, variables: x, parameters: {b: 1e0e, e: 0.5}, equation: x - b}";
    assert_exactly(&solve(config), &[[0.5]]);
}

#[test]
fn a_near_miss_is_no_solution() {
    for window in ["[-2, 2]", "[0.5, 2]"] {
        let (report, _) = compute(&in_x(
            "(x - 1)*(x*sin(x) + 1e-30)",
            &format!("grid: {{x: {window}, size: [50, 1]}}\nmax_solutions: 2"),
        ));
        assert!(
            report
                .solutions
                .iter()
                .all(|solution| solution.proof == Proof::Unique && solution.point[0].abs() > 0.9)
        );
        assert_eq!(report.completeness.unwrap().solutions, [0]);
    }
}

#[test]
fn elliptic_is_proved_only_where_area_is_preserved() {
    let orbit = |equations: &str| {
        let report = solve(&format!(
            "problem: {{kind: map, variables: [x, y], equations: {equations}}}\n\
             search: {{box: [[-0.1, 0.1], [-0.1, 0.1]]}}"
        ));
        report.solutions[0].orbit.clone().unwrap()
    };
    let damped = orbit("[y, -0.99999999999999999*x + 0.5*y]");
    assert!(damped.stability == Stability::Attracting && !damped.stability_proved);
    assert!(
        damped
            .trace_enclosure
            .is_some_and(|[low, high]| low < 0.5 && 0.5 < high && high < 2.0)
    );
    assert!(!orbit("[y, -(1 - exp(-50))*x + 0.5*y]").stability_proved);
    for equations in [
        "[y, -x + 0.5*sin(y)]",
        "[cos(1)*x - sin(1)*(y - x^2), sin(1)*x + cos(1)*(y - x^2)]",
    ] {
        let conservative = orbit(equations);
        assert!(
            conservative.stability == Stability::Elliptic && conservative.stability_proved,
            "{equations}"
        );
    }
}

#[test]
fn a_point_so_far_out_that_a_step_passes_for_rounding_is_not_periodic() {
    // Rikitake's dynamo. Newton's method throws some starts to x = −1e14, which one return moves by
    // about 3.
    let (report, _) = compute(
        "problem: {kind: flow, variables: [x, y, z], equations: [-0.47*x + y*z, -0.47*y + \
         x*(z - 1), 1 - x*y], section: {variable: z}}\n\
         grid: {x: [-6, 6], y: [-6, 6], size: 24}",
    );
    assert!(
        report
            .solutions
            .iter()
            .all(|solution| solution.point[0].abs() < 1e3),
        "{:?}",
        report.solutions
    );
}

#[test]
fn no_hint_changes_the_meaning() {
    let help = |problem: &str| {
        let error = Experiment::from_yaml(&format!("problem: {{{problem}}}"))
            .unwrap_err()
            .to_string();
        error
            .split_once("help: ")
            .map_or(String::new(), |(_, help)| help.to_owned())
    };
    let of_formula = |formula: &str| {
        help(&format!(
            "kind: system, variables: [x, x1], equations: ['{formula}', x1]"
        ))
    };
    assert!(
        help("kind: flow, variables: [x], equation: x = -x, section: {time: 1}")
            .contains("`dx/dt = -x`")
    );
    assert!(
        of_formula("sin^-1(x)").contains("`asin(x)`")
            && of_formula("cos⁻¹(x)").contains("`acos(x)`")
    );
    assert!(of_formula("sqtr(x)").contains("did you mean `sqrt`"));
    for formula in [
        "sinc(x)", "cis(x)", "lg(x)", "expi(x)", "sqr(x)", "acot(x)", "x2", "x12",
    ] {
        assert!(
            of_formula(formula).starts_with("the choices are"),
            "{formula}"
        );
    }
    for method in ["newton-cg", "gauss-newton"] {
        let error =
            Experiment::from_yaml(&format!("problem: {{preset: cubic}}\nmethods: [{method}]"))
                .unwrap_err();
        assert!(!error.to_string().contains("did you mean"), "{error}");
    }
}
