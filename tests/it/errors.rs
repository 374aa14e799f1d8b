//! A bad config is refused with its place, its cause and a way out.

use basin_atlas::{Error, Experiment, Options};

fn report(yaml: &str) -> String {
    match Experiment::from_yaml(yaml)
        .and_then(|experiment| experiment.with_size(4, 4)?.compute(&Options::default()))
    {
        Err(Error::Config(error)) => error.to_string(),
        other => panic!("{yaml} gave {other:?}"),
    }
}

#[test]
fn a_formula_is_underlined_in_its_file() {
    let expected = "unknown name `alpah`
 --> config:5:20
  |
5 |   equation: 'z^3 - alpah'
  |                    ^^^^^
  |
  = help: did you mean `alpha`?";
    let found = report(
        "title: Hénon ≠ z³\n\
         problem:\n  kind: complex\n  parameters: {alpha: 1}\n  equation: 'z^3 - alpah'",
    );
    assert_eq!(found, expected);
    assert!(
        report("problem:\n  kind: complex\n  equation: >\n    z^3\n    - w").contains("config:5:7")
    );
}

#[test]
fn mistakes_beside_the_problem() {
    let cases = [
        ("gird: {size: 5}", "did you mean `grid`?"),
        ("grid: {size:5}", "a colon needs a space"),
        ("grid: {size: 0}", "`size` must be a whole number from 1"),
        ("grid: {x: [1, -1]}", "low below high"),
        ("grid: {x: [0, 1/0]}", "infinite or undefined"),
        ("methods: [netwon]", "did you mean `newton`?"),
        ("methods: []", "list of 1 to"),
        ("methods: [picard]", "iterates a map"),
        ("methods: [newton, newton]", "give one of them a `label`"),
        (
            "methods: [newton, {name: bfgs, label: Newton}]",
            "share the files",
        ),
        (
            "methods: [{name: newton, c2: 0.5}]",
            "`newton` has no option `c2`",
        ),
        ("methods: [{name: bfgs, c2: 2}]", "between 0 and 1"),
        (
            "methods: [{name: newton, label: ../up}]",
            "not start with a dot",
        ),
        ("stop: {toleranse: 1e-3}", "did you mean `tolerance`?"),
        ("stop: {norm: maximum}", "did you mean `max`?"),
        ("noise: {sigma: [0.1, -1]}", "0 or more"),
        ("noise: {kind: additive}", "needs `sigma`"),
        (
            "solutions: [{at: [1, 0], color: gren}]",
            "did you mean `green`?",
        ),
        ("solutions: [{at: [1, 0, 0]}]", "a list of 2 numbers"),
        ("solutions: [{at: [2, 2]}]", "no solution is near"),
        (
            "solutions: [{at: [1, 0]}, {at: [1.01, 0]}]",
            "same solution as entry 1",
        ),
        ("problem: {}", "is repeated"),
        ("grid: [1", "not valid YAML"),
        ("---\ntitle: two", "second YAML document"),
    ];
    for (line, expected) in cases {
        let found = report(&format!("problem: {{preset: cubic}}\n{line}"));
        assert!(
            found.contains(expected) && (found.contains("config:2:") || line == "grid: [1"),
            "{found}"
        );
    }
}

#[test]
fn mistakes_in_the_problem() {
    let cases = [
        ("kind: sytem, equation: x", "did you mean `system`?"),
        ("preset: hennon", "did you mean `henon`?"),
        ("preset: henon, parameters: {cc: 1}", "did you mean `c`?"),
        (
            "preset: henon, parameters: {c: 2}",
            "`s` is infinite or undefined",
        ),
        ("preset: henon, parameters: {c: s}", "in a circle"),
        (
            "preset: henon-heiles, integral: {formula: px^2 + y, level: 1, solve_for: px}",
            "does not conserve",
        ),
        (
            "preset: duffing, integral: {formula: v, level: 1, solve_for: v}",
            "needs a plane section",
        ),
        ("preset: henon, period: 2.5", "whole number"),
        (
            "kind: system, variables: [x, y], equations: [x]",
            "expected 2 formulas",
        ),
        (
            "kind: system, variables: [x, x], equations: [x, x]",
            "repeated",
        ),
        (
            "kind: system, variables: [sin], equations: [1]",
            "cannot be a name",
        ),
        (
            "kind: system, variables: [x], equations: [x + i]",
            "kind: complex",
        ),
        (
            "kind: system, variables: [x], equations: [min(x, 1)]",
            "in quotes",
        ),
        (
            "kind: system, variables: [x], equations: [x], period: 2",
            "`period` needs",
        ),
        (
            "kind: flow, variables: [x], equations: [x*t]",
            "needs `section`",
        ),
    ];
    for (problem, expected) in cases {
        let found = report(&format!("problem: {{{problem}}}"));
        assert!(found.contains(expected), "{found}");
    }
    assert!(report("").contains("no `problem`"));
    assert!(report("just words").contains("must be a map"));
}

#[test]
fn hostile_documents_are_refused_quickly() {
    let levels: String = (1..30)
        .map(|k| format!("a{k}: &a{k} [*a{0}, *a{0}, *a{0}, *a{0}]\n", k - 1))
        .collect();
    assert!(report(&format!("a0: &a0 x\n{levels}")).contains("too large"));
    assert!(report(&format!("a: {}", "[".repeat(100))).contains("config:1:"));
}

#[test]
fn damaged_configs_never_panic() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut refused = 0;
    for name in ["cubic", "henon", "duffing"].repeat(700) {
        let mut text: Vec<_> = std::fs::read_to_string(crate::config_path(name))
            .unwrap()
            .chars()
            .collect();
        for _ in 0..random.usize(1..4) {
            let (place, new) = (
                random.usize(..text.len()),
                random
                    .choice("[]{}:,-'\"#&*!|>\n\t é^(0\\".chars().collect::<Vec<_>>())
                    .unwrap(),
            );
            if random.bool() {
                text.insert(place, new)
            } else {
                text[place] = new
            }
        }
        refused += usize::from(
            Experiment::from_yaml(&text.into_iter().collect::<String>())
                .is_err_and(|error| !error.to_string().is_empty()),
        );
    }
    assert!(refused > 1000);
}
