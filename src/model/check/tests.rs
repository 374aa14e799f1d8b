//! What the checks infer from a config, and where they place an error.

use crate::model::Experiment;
use crate::model::notation::{equals_signs, stem_of, with_memories};
use crate::model::parameters::dependency_order;
use crate::system::Form;

/// The form of a problem, and its variables.
fn reading(problem: &str) -> String {
    let experiment =
        Experiment::from_yaml(&format!("problem: {problem}\nmethods: [newton]")).unwrap();
    let form = match experiment.problem.form {
        Form::Zeros(_) => "zeros",
        Form::Minima(_) => "minima",
        Form::Map { .. } => "map",
        Form::Flow { .. } => "flow",
    };
    match experiment.zoom.is_complex {
        true => format!("complex {form}"),
        false => format!("{form} in {}", experiment.variables.join(" ")),
    }
}

#[test]
fn the_kind_and_the_variables_are_inferred_where_there_is_one_reading() {
    for (problem, expected) in [
        ("z^3 - 1", "complex zeros"),
        ("x^2 + i", "complex zeros"),
        ("x^2 - 2", "zeros in x"),
        ("{equation: z^2 - 1, period: 2}", "complex map"),
        ("[z - y, x + y, x*z - 1]", "zeros in x y z"),
        ("[w - 1, z - y, x + y, x*z - 1]", "zeros in x y z w"),
        ("[x10 - 1, x2 - x10, x1 - x2]", "zeros in x1 x2 x10"),
        ("[xy - 1, x - y]", "zeros in x y"),
        ("{kind: objective, equation: x^2 + y^4}", "minima in x y"),
        (
            "{equations: [dv/dt = cos(t) - u, du/dt = v], section: {time: 2*pi}}",
            "flow in v u",
        ),
    ] {
        assert_eq!(reading(problem), expected, "{problem}");
    }
}

#[test]
fn a_refusal_names_its_line_and_its_cause() {
    for (lines, cause) in [
        ("  equations: [x' = y, y' = -x]", "two readings"),
        (
            "  equations: [q + p, p - q^3]\n  kind: map",
            "needs `variables`",
        ),
        (
            "  parameters: {a: b, b: a + 1}\n  equation: x - a",
            "in a circle",
        ),
        (
            "  parameters: {sin: 1}\n  equation: x - 1",
            "cannot be a name",
        ),
        ("  wrap: {y: [0, 1]}\n  equation: sin(x)", "no variable"),
        ("  wrap: {x: [1, 0]}\n  equation: sin(x)", "low below high"),
        (
            "  exits: {late: t > 1}\n  equations: [dx/dt = -x]\nmethods: [dynamics]",
            "cannot depend on `t`",
        ),
    ] {
        let message = Experiment::from_yaml(&format!("title: a\nproblem:\n{lines}"))
            .expect_err(lines)
            .to_string();
        assert!(
            message.contains(cause) && message.contains(":3:"),
            "{message}"
        );
    }
}

#[test]
fn a_parameter_comes_after_those_that_it_uses() {
    assert_eq!(
        dependency_order(&[vec![2], vec![], vec![1], vec![0, 1]]),
        Ok(vec![1, 2, 0, 3])
    );
    assert_eq!(dependency_order(&[vec![], vec![2], vec![1]]), Err(1));
    assert_eq!(dependency_order(&[vec![0]]), Err(0));
}

#[test]
fn only_an_outer_equals_sign_parts_an_equation() {
    let signs = |text: &'static str| {
        equals_signs(text)
            .into_iter()
            .map(|sign| &text[sign])
            .collect::<Vec<_>>()
    };
    assert_eq!(signs("f(x) := if(x == 0, 1, x) == 2"), [":=", "=="]);
    assert_eq!(signs("a <= b = c != d"), ["="]);
}

#[test]
fn an_index_is_told_from_a_name() {
    assert_eq!(
        ["y_n", "y_{n+1}", "y[k-1]", "yₙ", "y_max", "y_1"].map(stem_of),
        ["y", "y", "y", "y", "y_max", "y_1"]
    );
    let step = |is_defined: bool| {
        with_memories("x_n - x_{n-1}", &["x".to_owned()], &|name| {
            is_defined && name == "x_n"
        })
    };
    assert_eq!(
        [step(false), step(true)],
        ["x   - x_prev ", "x_n - x_prev "]
    );
}
