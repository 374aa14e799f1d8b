//! Discovery and certificates, on easy problems and awkward ones.

use basin_atlas::{BasinMap, Proof, Report, Stability};

use crate::{assert_close, compute, encloses};

fn solve(problem: &str, rest: &str) -> (Report, Vec<BasinMap>) {
    compute(&format!(
        "problem: {{{problem}}}\ngrid: {{size: 40}}\n{rest}"
    ))
}

fn proofs(report: &Report) -> Vec<Proof> {
    report
        .solutions
        .iter()
        .map(|solution| solution.proof)
        .collect()
}

#[test]
fn elementary_functions_are_certified() {
    // The Dottie number, and the omega constant.
    let (report, _) = solve(
        "kind: system, variables: [x, y], equations: [cos(x) - x, y*exp(y) - 1]",
        "",
    );
    assert_eq!(proofs(&report), [Proof::Unique]);
    assert!(encloses(
        &report.solutions[0],
        &["0.73908513321516064166", "0.56714329040978387300"]
    ));
}

#[test]
fn a_multiple_root_is_one_solution_and_not_called_unique() {
    let (report, _) = solve("kind: complex, equation: z^2*(z - 1)", "");
    assert_eq!(proofs(&report), [Proof::Unique, Proof::Exists]);
    assert_eq!(report.runs[0].statistics.converged, 1.0);
    for equation in ["(z^2 - 2)^2", "z^6 - 6*z^4 + 12*z^2 - 8"] {
        let (report, _) = solve(&format!("kind: complex, equation: {equation}"), "");
        assert_eq!(proofs(&report), [Proof::Exists; 2], "{equation}");
        assert_close(report.solutions[0].point[0], 2f64.sqrt(), 1e-4);
    }
}

#[test]
fn close_roots_are_told_apart() {
    let (report, _) = solve("kind: complex, equation: (z - 1)*(z - 1.00005)", "");
    assert_eq!(proofs(&report), [Proof::Unique; 2]);
}

#[test]
fn a_curve_of_solutions_is_one_entry() {
    let (report, maps) = solve(
        "kind: system, variables: [x, y], equations: [(x^2 + y^2 - 1)*(x - 1.5), (x^2 + y^2 - \
         1)*y]",
        "methods: [newton, bfgs]",
    );
    let continua: Vec<_> = report
        .solutions
        .iter()
        .map(|solution| (solution.continuum, solution.proof == Proof::Unique))
        .collect();
    assert_eq!(continua, [(false, true), (true, false)]);
    assert!(
        report
            .runs
            .iter()
            .all(|run| run.statistics.converged > 0.95 && run.statistics.basins[1].share > 0.3),
        "{:?}",
        report.runs
    );
    assert!(
        report.runs[0].statistics.mean_iterations.unwrap() < 12.0 && maps[0].labels.contains(&0)
    );
}

#[test]
fn infinitely_many_roots_are_cut_off() {
    let (report, maps) = compute(
        "problem: {kind: complex, equation: sin(z)}\n\
         grid: {x: [-3, 3], y: [-0.1, 0.1], size: 101}\n\
         max_solutions: 5",
    );
    let mut multiples: Vec<_> = report
        .solutions
        .iter()
        .map(|solution| (solution.point[0] / std::f64::consts::PI).round() as i32)
        .collect();
    multiples.sort_unstable();
    assert_eq!(multiples, [-2, -1, 0, 1, 2]);
    assert_eq!(proofs(&report), [Proof::Unique; 5]);
    assert!(
        maps[0]
            .labels
            .contains(&basin_atlas::Failure::Unlisted.label())
            && report.warnings.len() == 1
    );
}

#[test]
fn false_solutions_are_refused() {
    let equations = [
        "x^2 + 1",
        "x^2 + 1e-30",
        "exp(x)",
        "exp(-x^2)",
        "tanh(x) - 1",
        "1/x",
        "1/(1 + x^2)",
        "sign(x) + 0.5",
        "1",
    ];
    for equation in equations {
        let (report, _) = solve(
            &format!("kind: system, variables: [x], equations: [{equation}]"),
            "methods: [newton, armijo]",
        );
        assert!(
            report.solutions.is_empty() && report.runs[0].statistics.mean_evaluations.is_none(),
            "{equation}: {:?}",
            report.solutions
        );
    }
    assert!(
        solve("kind: complex, equation: exp(z)", "")
            .0
            .solutions
            .is_empty()
    );
}

#[test]
fn an_objectives_solutions_are_its_minimisers() {
    let (report, _) = solve(
        "kind: objective, variables: [x, y], equation: (x^2 + y - 11)^2 + (x + y^2 - 7)^2",
        "methods: [newton, bfgs]",
    );
    assert_eq!(proofs(&report), [Proof::Unique; 4]);
    assert!(
        report
            .solutions
            .iter()
            .any(|solution| encloses(solution, &["3", "2"]))
    );
    assert!(
        report.runs[0].statistics.failed["saddle"] > 0.5
            && report.runs[1].statistics.converged == 1.0
    );
    assert_eq!(
        proofs(
            &solve(
                "kind: objective, variables: [x, y], equation: x^4 + y^2",
                ""
            )
            .0
        ),
        [Proof::Exists]
    );
    assert_eq!(
        proofs(
            &solve(
                "kind: objective, variables: [x, y], equation: x^3 + y^2",
                ""
            )
            .0
        ),
        []
    );
}

#[test]
fn a_basin_of_one_pixel_gets_what_it_would_get_if_listed() {
    // The dip is about one pixel wide, so no coarse pass meets its two zeros.
    let yaml =
        "problem: {kind: system, variables: [x], equations: [1 - 2*exp(-((x - 0.700511)/2e-6)^2)]}
grid: {x: [0, 1], size: [250000, 1]}\nstop: {tolerance: 1e-9}";
    let (found, found_maps) = compute(yaml);
    let dip = 2e-6 * 2f64.ln().sqrt();
    let (_, listed_maps) = compute(&format!(
        "{yaml}\nsolutions: [{}, {}]",
        0.700511 + dip,
        0.700511 - dip
    ));
    assert!(!found.solutions.is_empty() && found.runs[0].statistics.converged < 1e-4);
    assert_eq!(found_maps, listed_maps);
}

#[test]
fn periodic_points_of_the_logistic_map() {
    let (report, _) = compute(
        "problem: {kind: map, variables: [x], equations: [3.2*x*(1 - x)], period: 2}\n\
         grid: {x: [-0.1, 1], size: 50}",
    );
    // The 2-cycle's multiplier is 4 + 2r − r², and the fixed points' are 2 − r and r.
    let cycle = (2, 0.16, Stability::Attracting);
    let expected = [
        cycle,
        (1, -1.2, Stability::Repelling),
        cycle,
        (1, 3.2, Stability::Repelling),
    ];
    assert_eq!(report.solutions.len(), 4);
    for (solution, (period, multiplier, stability)) in report.solutions.iter().zip(expected) {
        let orbit = solution.orbit.as_ref().unwrap();
        assert_eq!((orbit.minimal_period, orbit.stability), (period, stability));
        assert_close(orbit.multipliers[0][0], multiplier, 1e-12);
    }
}

#[test]
fn a_list_fixes_order_names_and_colours() {
    let (report, _) = solve(
        "kind: complex, equation: z^4 - 1",
        "solutions: [{at: -0.98*i, name: south, color: '#102030'}, [-1, 0.01]]\nothers: white",
    );
    let summary: Vec<_> = report
        .solutions
        .iter()
        .map(|solution| (solution.point.clone(), solution.drawn))
        .collect();
    assert_eq!(
        summary,
        [
            (vec![0.0, -1.0], true),
            (vec![-1.0, 0.0], true),
            (vec![1.0, 0.0], false),
            (vec![0.0, 1.0], false)
        ]
    );
    assert_eq!(
        (
            report.solutions[0].name.as_deref(),
            report.solutions[0].color.as_str()
        ),
        (Some("south"), "#102030")
    );
}

#[test]
fn a_preset_can_be_changed() {
    // The second fixed point of Hénon's map is at x = 2·tan(ω/2).
    let (report, _) = solve(
        "preset: henon, period: 1, parameters: {c: cos(omega), omega: 1}",
        "",
    );
    assert_eq!(report.grid.x, [-1.0, 1.0]);
    assert_close(report.solutions[1].point[0], 2.0 * 0.5f64.tan(), 1e-14);
}

#[test]
fn a_point_where_rounding_swamps_the_formula_is_no_solution() {
    // Newton's method is thrown to points whose enclosures are wide enough to hold zero.
    let map = |[x, y]: [f64; 2], _| [3.6545 * x * (1.0 - x) - x * y, x * y / 0.31];
    let (report, _) = compute("problem: {preset: predator-prey, period: 6}\ngrid: {size: 300}");
    assert!(report.solutions.len() > 20);
    for solution in &report.solutions {
        let image = (0..6).fold([solution.point[0], solution.point[1]], map);
        assert!(
            (image[0] - solution.point[0]).hypot(image[1] - solution.point[1]) < 1e-6,
            "{solution:?}"
        );
    }
}

#[test]
fn the_classical_henon_map_has_its_known_counts() {
    // Counted by the method of Biham and Wenzel (1989).
    for (period, count) in (1..).zip([2, 4, 2, 8, 2, 16, 30]) {
        let (report, _) = compute(&format!(
            "problem: {{preset: henon-classic, period: {period}}}\ngrid: {{size: 200}}"
        ));
        assert_eq!(
            proofs(&report),
            vec![Proof::Unique; count],
            "period {period}"
        );
    }
}

#[test]
fn a_slice_follows_the_hessians_extreme_axes() {
    let problem = "problem: {kind: objective, variables: [x, y, z], equation: 3*(x - 1)^2 + 5*(y + z)^2 \
         + (y - z - 2)^2}";
    let (report, _) = compute(&format!(
        "{problem}\ngrid: {{size: 4, axes: hessian, at: [0, 0, 0]}}"
    ));
    let root = 0.5f64.sqrt();
    let found = [
        &report.grid.origin,
        &report.grid.axes[0],
        &report.grid.axes[1],
    ];
    for (found, expected) in
        found
            .into_iter()
            .zip([[1.0, 1.0, -1.0], [0.0, root, root], [0.0, root, -root]])
    {
        let dot: f64 = found.iter().zip(expected).map(|(a, b)| a * b).sum();
        assert_close(dot.abs(), expected.iter().map(|x| x * x).sum(), 1e-12);
    }
    let (report, _) = compute(&format!(
        "{problem}\ngrid: {{size: 4, axes: [[2, 0, 0], [1, 0, 3]]}}"
    ));
    assert_eq!(report.grid.axes, [[1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]);
}

#[test]
fn a_proved_radius_stops_at_the_true_one() {
    // x ← x² converges to 0 just where |x| < 1, and Newton's method on x³ − x cycles at ±1/√5.
    for (problem, method, radius) in [
        ("map, equations: [x^2]", "picard", 1.0),
        ("system, equations: [x^3 - x]", "newton", 0.2f64.sqrt()),
    ] {
        let yaml = format!(
            "problem: {{variables: [x], kind: {problem}}}\n\
             grid: {{size: [6, 1], x: [-1.6, 1.6]}}\n\
             methods: [{method}]\n\
             solutions: [0]"
        );
        let options = basin_atlas::Options::default().prove_radius(true);
        let (report, _) = basin_atlas::Experiment::from_yaml(&yaml)
            .unwrap()
            .compute(&options)
            .unwrap();
        let proved = report.runs[0].statistics.basins[0].proved_radius.unwrap();
        assert!(
            0.98 * radius < proved && proved <= radius,
            "{method}: {proved}"
        );
    }
}

#[test]
fn multiple_shooting_proves_a_long_orbit() {
    // Intervals through 60 steps at once grow too wide.
    let (report, _) = compute(
        "problem: {preset: henon, period: 60}\n\
         grid: {size: 2}\n\
         solutions: [[0.56724, -0.12232]]\n\
         max_solutions: 1",
    );
    let solution = &report.solutions[0];
    assert!(
        solution.proof != Proof::None
            && encloses(
                solution,
                &["0.5672405470221846359532", "-0.1223202134278942085889"]
            ),
        "{solution:?}"
    );

    // Beyond the reach of any proof, the point is still not lost.
    let (report, _) = compute(
        "problem: {preset: henon, period: 500}\n\
         grid: {size: 2}\n\
         solutions: [[0.567240547, -0.122320213]]\n\
         max_solutions: 1",
    );
    assert_eq!(proofs(&report), [Proof::None]);
    assert_close(report.solutions[0].point[0], 0.5672405470221847, 1e-12);
}

#[test]
fn types_are_proved_in_three_variables() {
    for (factors, expected) in [
        ([0.5, 0.5, -0.9], Stability::Attracting),
        ([3.0, 0.5, 0.5], Stability::Hyperbolic),
        ([3.0, -2.0, 1.1], Stability::Repelling),
        ([3.0, -1.0, 0.5], Stability::Neutral),
    ] {
        let [a, b, c] = factors;
        let (report, _) = compute(&format!(
            "problem: {{kind: map, variables: [x, y, z], equations: [{a}*x + y + z^2, {b}*y + \
             z, {c}*z]}}\n\
             grid: {{size: 2}}"
        ));
        let orbit = report.solutions[0].orbit.as_ref().unwrap();
        assert_eq!(
            (orbit.stability, orbit.stability_proved),
            (expected, expected != Stability::Neutral)
        );
    }
}

/// Each iteration has a start that fails, at a distance known in closed form.
#[test]
fn proved_radii_approach_the_true_ones_and_never_pass_them() {
    let cases = [
        // x − 0.2·2x(1 − x²)(1 − 3x²) is fixed at 1/√3.
        (
            "{kind: system, variables: [x], equations: [x - x^3]}",
            "{name: cauchy, step: 0.2}",
            "0",
            3f64.powf(-0.5),
            0.95,
        ),
        // Newton's method on x − x³ has the cycle ±1/√5.
        (
            "{kind: system, variables: [x, y, z], equations: [x - x^3, y + z, y - z]}",
            "newton",
            "[0, 0, 0]",
            5f64.powf(-0.5),
            0.6,
        ),
        // The equilibrium at ½ repels.
        (
            "{kind: flow, variables: [x], equations: [2*x^2 - x], section: {time: 1}}",
            "picard",
            "0",
            0.5,
            0.8,
        ),
    ];
    for (problem, method, at, truth, share) in cases {
        let yaml = format!(
            "problem: {problem}\n\
             grid: {{x: [-1, 1], size: 14}}\n\
             methods: [{method}]\n\
             solutions: [{at}]\n\
             others: white"
        );
        let options = basin_atlas::Options::default().prove_radius(true);
        let (report, _) = basin_atlas::Experiment::from_yaml(&yaml)
            .unwrap()
            .compute(&options)
            .unwrap();
        let proved = report.runs[0].statistics.basins[0].proved_radius.unwrap();
        assert!(
            share * truth < proved && proved <= truth,
            "{method}: {proved}"
        );
    }
}
