//! Methods and their options, on problems whose iterates have a closed form.

use basin_atlas::Failure;

use crate::{assert_close, compute};

/// The label, evaluations and iterations from the one start (1, 1).
fn from_one_one(problem: &str, method: &str, rest: &str) -> (i32, u32, u32) {
    let (_, maps) = compute(&format!(
        "problem: {problem}\ngrid: {{x: [0, 2], y: [0, 2], size: 1}}\nmethods: [{method}]\n{rest}"
    ));
    (
        maps[0].labels[0],
        maps[0].evaluations[0],
        maps[0].iterations[0],
    )
}

const IDENTITY: &str = "{kind: system, variables: [x, y], equations: [x, y]}";
const BOWL: &str = "{kind: objective, variables: [x, y], equation: x^2 + 5*y^2 + x*y}";

#[test]
fn costs_follow_the_rule() {
    // F costs 1 and J costs 2, exact or not.
    assert_eq!(from_one_one(IDENTITY, "newton", ""), (0, 3, 1));
    assert_eq!(
        from_one_one(
            IDENTITY,
            "{name: newton, derivatives: finite-difference}",
            ""
        ),
        (0, 3, 1)
    );
    // √2·2⁻ᵏ ≤ 1e-4 first holds at k = 14.
    assert_eq!(
        from_one_one(IDENTITY, "{name: newton, step: 0.5}", ""),
        (0, 42, 14)
    );
    assert_eq!(
        from_one_one(IDENTITY, "{name: cauchy, step: 0.25}", ""),
        (0, 28, 14)
    );
    assert_eq!(
        from_one_one(
            "{kind: map, variables: [x, y], equations: [x/2, y/2]}",
            "picard",
            ""
        ),
        (0, 14, 14)
    );
    // F, two differences and one trial.
    assert_eq!(from_one_one(IDENTITY, "broyden", ""), (0, 4, 1));
    // f and g, then t = 1 fails and t = ½ lands on the solution.
    assert_eq!(from_one_one(IDENTITY, "armijo", ""), (0, 5, 1));
}

#[test]
fn the_norm_and_the_budgets_decide() {
    let halving = |stop: &str| {
        from_one_one(
            IDENTITY,
            "{name: cauchy, step: 0.25}",
            &format!("stop: {stop}"),
        )
    };
    assert_eq!(halving("{tolerance: 0.125, norm: max}").2, 3);
    assert_eq!(halving("{tolerance: 0.125}").2, 4);
    assert_eq!(halving("{tolerance: 2}"), (0, 0, 0));
    for (stop, label) in [
        ("max_evaluations: 28", 0),
        ("max_evaluations: 27", -1),
        ("max_iterations: 14", 0),
        ("max_iterations: 13", -1),
    ] {
        assert_eq!(halving(&format!("{{{stop}}}")).0, label, "{stop}");
    }
}

#[test]
fn each_failure_has_its_reason() {
    let reason =
        |problem: &str, method: &str| Failure::from_label(from_one_one(problem, method, "").0);
    let fold = "{kind: system, variables: [x, y], equations: [(x - 1)^2 + 1, y - 1]}";
    assert_eq!(reason(fold, "newton"), Some(Failure::Singular));
    assert_eq!(reason(fold, "cauchy"), Some(Failure::Stalled));
    assert_eq!(
        reason(IDENTITY, "{name: cauchy, step: 1}"),
        Some(Failure::Budget)
    );
    assert_eq!(
        reason(IDENTITY, "{name: cauchy, step: 100}"),
        Some(Failure::NotFinite)
    );
    assert_eq!(
        reason(
            "{kind: objective, variables: [x, y], equation: x^2 - y^2}",
            "newton"
        ),
        Some(Failure::Saddle)
    );
}

#[test]
fn exact_searches_end_on_a_quadratic_in_n_steps() {
    for name in [
        "fletcher-reeves",
        "polak-ribiere",
        "hestenes-stiefel",
        "perry",
        "dfp",
        "bfgs",
    ] {
        let (label, _, iterations) =
            from_one_one(BOWL, &format!("{{name: {name}, line_search: exact}}"), "");
        assert_eq!((label, iterations), (0, 2), "{name}");
    }
}

#[test]
fn an_exact_search_finds_the_minimum_of_any_smooth_line() {
    let problem = "problem: {kind: objective, variables: [x], equation: exp(x) - 3*x}";
    let (_, maps) = compute(&format!(
        "{problem}\n\
         grid: {{x: [-9, 9], size: [50, 1]}}\n\
         methods: [{{name: cauchy-wolfe, line_search: exact}}]"
    ));
    assert!(
        maps[0].labels.iter().all(|&label| label == 0)
            && maps[0].iterations.iter().all(|&count| count == 1),
        "{maps:?}"
    );
    assert!(maps[0].evaluations.iter().all(|&cost| cost < 30));
}

#[test]
fn undamped_broyden_is_the_secant_method_in_one_variable() {
    let (mut previous, mut x, mut steps) = (3.0f64, 3.0 - 7.0 / 6.0, 1);
    while (x - 2f64.sqrt()).abs() > 1e-9 {
        (previous, x, steps) = (x, x - (x * x - 2.0) / (x + previous), steps + 1);
    }
    let yaml =
        "problem: {kind: system, variables: [x], equations: [x^2 - 2]}\ngrid: {x: [2, 4], size: 1}
methods: [{name: broyden, line_search: none}]\nstop: {tolerance: 1e-9}";
    let (_, maps) = compute(yaml);
    assert_eq!(
        (maps[0].iterations[0], maps[0].evaluations[0]),
        (steps, 2 + steps)
    );
}

#[test]
fn every_method_works_in_four_variables() {
    // The first equation has no x, so elimination must pivot.
    let (report, _) = compute(
        "problem: {kind: system, variables: [x, y, u, v], equations: [y + u/4 - 2.75, x + sin(y - 2)/4 - 1, v - 4 + x/4 - 1/4, u - 3]}
grid: {size: 6, axes: [y, v], at: [0.5, 0, 1, 0]}
methods: [newton, broyden, {name: cauchy, step: 0.2}, armijo, cauchy-wolfe, fletcher-reeves, polak-ribiere, hestenes-stiefel, perry, dfp,
  sr1, levenberg-marquardt, nelder-mead,
  {name: bfgs, derivatives: finite-difference}]",
    );
    report.solutions[0]
        .point
        .iter()
        .zip([1.0, 2.0, 3.0, 4.0])
        .for_each(|(&x, expected)| assert_close(x, expected, 1e-14));
    report
        .runs
        .iter()
        .for_each(|run| assert_eq!(run.statistics.converged, 1.0, "{}", run.name));
}

#[test]
fn additive_noise_has_the_size_that_is_asked() {
    // One Newton step on F = x with an exact J lands on −η, so P(|η| ≤ σ) of the runs converge.
    let (report, _) = compute(
        "problem: {kind: system, variables: [x], equations: [x]}\ngrid: {x: [1, 2], size: 300}
stop: {tolerance: 0.01, max_iterations: 1}\nnoise: {kind: additive, sigma: [0, 0.01, 0.005], derivatives: false}",
    );
    assert_eq!(
        report
            .runs
            .iter()
            .map(|run| run.name.as_str())
            .collect::<Vec<_>>(),
        ["newton", "newton-sigma-0.01", "newton-sigma-0.005"]
    );
    report
        .runs
        .iter()
        .zip([1.0, 0.682_689, 0.954_500])
        .for_each(|(run, share)| assert_close(run.statistics.converged, share, 0.006));
}

#[test]
fn levenberg_marquardt_shrinks_a_linear_residual_by_its_damping() {
    // Each step multiplies x by λ/(1 + λ), with λ = 1, 0.1, 0.01, 0.001; it costs F, J and a trial.
    assert_eq!(
        from_one_one(IDENTITY, "{name: levenberg-marquardt, damping: 1}", ""),
        (0, 16, 4)
    );
}

#[test]
fn sr1_solves_a_quadratic_after_n_updates() {
    let (label, _, iterations) = from_one_one(
        BOWL,
        "{name: sr1, line_search: exact}",
        "stop: {tolerance: 1e-9}",
    );
    assert!(label == 0 && iterations <= 3);
}

/// SciPy's Nelder–Mead from the same simplex first comes within 1e-4 after this many evaluations
/// and iterations.
#[test]
fn nelder_mead_follows_scipy() {
    let problem = "{kind: objective, variables: [x, y], equation: 100*(y + 1 - x^2)^2 + (x + 1)^2}";
    assert_eq!(from_one_one(problem, "nelder-mead", ""), (0, 187, 98));
}
