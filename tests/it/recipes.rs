//! Methods that are typed as formulas, and the classical ones that ship so.

use basin_atlas::{Experiment, Options};
use num_complex::Complex64;

use crate::command_line::picture;
use crate::{assert_close, compute};

const CUBIC: &str = "problem: {kind: complex, equation: z^3 - 1}\ngrid: {size: 60}\n";

#[test]
fn newton_as_a_formula_is_the_built_in() {
    let problems = [
        (CUBIC, "[u = f(z)/df(z), z - u]"),
        (
            "problem: {preset: henon}\ngrid: {size: 60}\n",
            "['x - solve(J(x), F(x))']",
        ),
        (
            "problem: {preset: henon-4d}\ngrid: {size: 30}\n",
            "x - F(x)/J(x)",
        ),
        (
            "problem: {preset: duffing}\ngrid: {size: 8}\n",
            "x - F(x)/J(x)",
        ),
    ];
    for (problem, formula) in problems {
        let (_, maps) = compute(&format!(
            "{problem}methods: [newton, {{name: typed, formula: {formula}}}]"
        ));
        assert_eq!(maps[0].labels, maps[1].labels, "{problem}");
        assert_eq!(maps[0].evaluations, maps[1].evaluations, "{problem}");
    }
}

#[test]
fn a_formula_takes_the_same_noise_as_the_built_in() {
    let methods = "methods: [newton, {name: typed, formula: x - F(x)/J(x)}]";
    let (_, maps) = compute(&format!(
        "problem: {{preset: henon}}\ngrid: {{size: 40}}\n{methods}\nnoise: {{sigma: [0, 0.1]}}"
    ));
    assert_ne!(maps[2].evaluations, maps[3].evaluations);
    assert_eq!(maps[1].evaluations, maps[3].evaluations);
}

/// Each with its order, and its evaluations in one iteration, where a complex derivative costs 2.
const CLASSICAL: [(&str, f64, u32); 12] = [
    ("newton", 2.0, 3),
    ("halley", 3.0, 5),
    ("chebyshev", 3.0, 5),
    ("super-halley", 3.0, 5),
    ("schroder", 2.0, 5),
    ("steffensen", 2.0, 2),
    ("secant", 1.618, 1),
    ("traub-ostrowski", 4.0, 4),
    ("jarratt", 4.0, 5),
    ("king", 4.0, 4),
    ("laguerre", 3.0, 5),
    ("relaxed-newton", 1.0, 3),
];

#[test]
fn measured_orders_and_costs_are_those_of_theory() {
    let names = CLASSICAL.map(|(name, ..)| name).join(", ");
    let (report, maps) = compute(&format!(
        "problem: {{kind: complex, equation: z^4 + z - 1}}\ngrid: {{size: 80}}\nmethods: [{names}]"
    ));
    for (((name, order, cost), run), map) in CLASSICAL.into_iter().zip(&report.runs).zip(maps) {
        assert!(
            (run.order.unwrap() - order).abs() < 0.06 * order,
            "{name}: {:?}",
            run.order
        );
        let first = u32::from(name == "secant");
        let mut converged = (0..map.labels.len()).filter(|&k| map.labels[k] >= 0);
        assert!(
            converged.all(|k| map.evaluations[k] == first + cost * map.iterations[k]),
            "{name}"
        );
    }
}

#[test]
fn at_a_double_root_only_schroder_stays_quadratic() {
    let (report, _) = compute(
        "problem: {kind: complex, equation: (z - 1)^2*(z + 1)^2}\n\
         grid: {size: 40}\n\
         methods: [newton, schroder]",
    );
    assert_close(report.runs[0].order.unwrap(), 1.0, 0.05);
    assert_close(report.runs[1].order.unwrap(), 2.0, 0.1);
}

#[test]
fn halley_and_the_secant_method_agree_with_their_textbook_loops() {
    let f = |z: Complex64| z * z * z - 1.0;
    let halley = |z: Complex64, _| z * (z * z * z + 2.0) / (2.0 * z * z * z + 1.0);
    let secant =
        |z: Complex64, earlier: Complex64| (earlier * f(z) - z * f(earlier)) / (f(z) - f(earlier));
    let (report, maps) = compute(&format!(
        "{CUBIC}methods: [halley, {{name: secant, first: {{z_prev: 1.1*z}}}}]"
    ));
    let roots: Vec<_> = report
        .solutions
        .iter()
        .map(|root| Complex64::new(root.point[0], root.point[1]))
        .collect();
    for (map, step) in maps.iter().zip([&halley as &dyn Fn(_, _) -> _, &secant]) {
        for k in (0..3600).filter(|&k| map.labels[k] >= 0 && map.iterations[k] < 12) {
            let mut z = Complex64::new((k % 60) as f64 - 29.5, 29.5 - (k / 60) as f64) / 15.0;
            let (mut earlier, mut count) = (1.1 * z, 0);
            while roots.iter().all(|root| (z - root).norm() > 1e-4) {
                (z, earlier, count) = (step(z, earlier), z, count + 1);
            }
            assert!(
                (z - roots[map.labels[k] as usize]).norm() <= 1e-4 && count == map.iterations[k]
            );
        }
        assert!(map.iterations.iter().filter(|&&count| count < 12).count() > 2000);
    }
}

#[test]
fn a_step_is_remembered_and_the_third_derivative_is_exact() {
    // Traub's method with memory has order 1 + √2, and Householder's third has order 4.
    let (report, _) = compute(
        "problem: {kind: complex, equation: z^4 + z - 1}\ngrid: {size: 80}\nmethods:
  - name: traub
    formula:
      - w = z - f(z)/slope_prev
      - slope = (f(w) - f(z))/(w - z)
      - z - f(z)/slope
    first: {slope_prev: 100}
  - name: householder
    formula: u = f(z)/df(z); a = d2f(z)/df(z); z - u*(1 - a*u/2)/(1 - a*u + d3f(z)/df(z)*u^2/6)",
    );
    assert_close(report.runs[0].order.unwrap(), 2.414, 0.2);
    assert_close(report.runs[1].order.unwrap(), 4.0, 0.2);
}

#[test]
fn the_stabilising_methods_reach_saddles() {
    let (report, _) = compute(
        "problem: {preset: henon-classic, period: 1}\ngrid: {size: 30}
methods: [picard, schmelcher-diakonos, davidchack-lai]",
    );
    // The fixed point (0.6314, 0.1894) has a multiplier of −1.92, so the map itself leaves it.
    let saddle = report
        .solutions
        .iter()
        .position(|one| (one.point[0] - 0.6314).abs() < 1e-3)
        .unwrap();
    let shares: Vec<_> = report
        .runs
        .iter()
        .map(|run| run.statistics.basins[saddle].share)
        .collect();
    assert!(shares[1] > 0.3 && shares[2] > 0.3, "{shares:?}");
    // Picard's runs only pass by, as they wander over the chaotic attractor that the saddle lies on.
    assert!(shares[0] < 0.02, "{shares:?}");
    assert!(
        report
            .warnings
            .iter()
            .any(|warning| warning.contains("`picard`") && warning.contains("do not attract"))
    );
    assert_close(report.runs[1].order.unwrap(), 1.0, 0.1);
    assert_close(report.runs[2].order.unwrap(), 2.0, 0.2);
}

#[test]
fn a_formula_without_memory_gets_a_proved_radius() {
    let methods = "[{name: typed, formula: z - f(z)/df(z)}, halley, steffensen, king, secant]";
    let experiment = Experiment::from_yaml(&format!("{CUBIC}methods: {methods}")).unwrap();
    let (report, _) = experiment
        .compute(&Options::default().prove_radius(true))
        .unwrap();
    for run in &report.runs {
        let basin = &run.statistics.basins[0];
        assert_eq!(
            basin.proved_radius.is_none(),
            run.name == "secant",
            "{}",
            run.name
        );
        assert!(
            basin
                .proved_radius
                .is_none_or(|radius| 0.01 < radius && radius <= basin.radius.unwrap())
        );
    }
    // Newton's basin of 1 holds no disc larger than 0.623.
    assert!((0.55..0.6231).contains(&report.runs[0].statistics.basins[0].proved_radius.unwrap()));
}

#[test]
fn a_method_that_misses_the_root_gets_no_proved_radius() {
    let methods = "[{name: biased, formula: z - f(z)/df(z) + 1e-9}]";
    let experiment = Experiment::from_yaml(&format!("{CUBIC}methods: {methods}")).unwrap();
    let (report, _) = experiment
        .compute(&Options::default().prove_radius(true))
        .unwrap();
    assert!(report.runs[0].statistics.converged > 0.99);
    assert!(
        report.runs[0]
            .statistics
            .basins
            .iter()
            .all(|basin| basin.proved_radius.is_none())
    );
}

#[test]
fn newtons_cycle_is_found_and_coloured() {
    let folder = tempfile::tempdir().unwrap();
    let report = crate::shipped("examples/trap", 101)
        .render(&folder, &Options::default())
        .unwrap();
    let [trap] = &report.runs[0].traps[..] else {
        panic!("{:?}", report.runs[0].traps)
    };
    trap.points
        .concat()
        .iter()
        .zip([0.0, 0.0, 1.0, 0.0])
        .for_each(|(&found, expected)| assert_close(found, expected, 1e-9));
    let (_, pixels) = picture(&folder.path().join("newton.png"));
    let [red, green, blue] = pixels[50 * 101 + 50];
    assert_eq!(trap.color, Some(format!("#{red:02x}{green:02x}{blue:02x}")));
    let coloured = pixels
        .iter()
        .filter(|&&pixel| pixel == [red, green, blue])
        .count();
    assert_close(
        trap.share.unwrap(),
        coloured as f64 / pixels.len() as f64,
        1e-12,
    );
}

#[test]
fn an_extraneous_fixed_point_is_found() {
    // The map's derivative, 1 − 3·1.5/4.5, vanishes at its fixed point 3.
    let (report, _) = compute(
        "problem: {kind: complex, equation: z}\ngrid: {x: [-1, 4], y: [-1, 1], size: 50}
methods: [{name: cubic, formula: z - f(z)*(z - 3)*(z - 1.5)/4.5}, newton]",
    );
    let [trap] = &report.runs[0].traps[..] else {
        panic!("{:?}", report.runs[0].traps)
    };
    assert_eq!(trap.points.len(), 1);
    assert_close(trap.points[0][0], 3.0, 1e-9);
    assert!(report.runs[1].traps.is_empty());
}

#[test]
fn mistakes_in_a_formula_are_placed() {
    let cases = [
        ("formula: z - f(z)/dg(z)", "dg"),
        ("formula: [z - u, u = f(z)]", "unknown name `u`"),
        (
            "formula: [u = f(z), z - u_prev]",
            "no value in the first iteration",
        ),
        ("formula: [f = 1, z]", "cannot be a name"),
        (
            "formula: z - w*f(z), parameters: {w: z}",
            "unknown name `z`",
        ),
    ];
    for (entry, expected) in cases {
        let error = Experiment::from_yaml(&format!("{CUBIC}methods: [{{name: mine, {entry}}}]"))
            .unwrap_err()
            .to_string();
        assert!(
            error.contains(expected) && error.contains("config:3:"),
            "{error}"
        );
    }
    let error = Experiment::from_yaml("problem: {preset: henon}\nmethods: [king]").unwrap_err();
    assert!(
        error.to_string().contains("one real or complex variable"),
        "{error}"
    );
}

#[test]
fn a_substep_that_arrives_is_no_failure() {
    // Kung and Traub's (1974) method of order 8. Once y or w is the root, the last line divides 0
    // by 0.
    let (report, _) = compute(
        "problem: {kind: complex, equation: z^3 - 1}\n\
         grid: {x: [-3, 3], y: [-3, 3], size: 100}\n\
         stop: {tolerance: 1e-12, max_iterations: 40}\n\
         methods:\n\
         - king\n\
         - traub-ostrowski\n\
         - name: kung-traub\n  formula:\n  - y = z - f(z)/df(z)\n  - w = y - \
         f(y)/df(z)*f(z)^2/(f(z) - f(y))^2\n  - w - f(z)/df(z)*f(z)*f(y)*f(w)*(f(z)^2 + \
         f(y)*(f(y) - f(w)))/((f(z) - f(y))^2*(f(z) - f(w))^2*(f(y) - f(w)))\n\
         - {name: by-powers, formula: ['y = z - f(z)/df(z)', 'w = y - f(y)/df(y)', 'w - \
         0.5*f(w)^2*(df(w)*f(w))^-1']}",
    );
    assert!(
        report
            .runs
            .iter()
            .all(|run| run.statistics.converged > 0.995),
        "{}",
        report.to_json()
    );
    assert!(
        report.runs[2]
            .statistics
            .basins
            .iter()
            .all(|basin| basin.radius > Some(0.45))
    );
}

#[test]
fn a_breakdown_away_from_a_root_is_still_singular() {
    // The substep improves on the start, and reaches no root.
    let (report, _) = compute(
        "problem: {kind: system, variables: x, equation: x^2 - 1}\n\
         grid: {x: [3, 4], size: [8, 1]}\n\
         methods: {name: broken, formula: ['y = x - f(x)/df(x)', 'y - 1/(f(y) - f(y))']}",
    );
    assert_eq!(
        report.runs[0]
            .statistics
            .share_failing(basin_atlas::Failure::Singular),
        1.0
    );
}

#[test]
fn one_algorithm_has_one_cost() {
    let (_, maps) = compute(
        "problem: {kind: objective, variables: [x, y], equation: (x^2 - 1)^2 + 3*y^2}\n\
         grid: {size: 10}\n\
         methods:\n\
         - {name: cauchy, step: 0.005}\n\
         - {name: descent, formula: x - 0.005*F(x)}\n\
         - newton\n\
         - {name: typed, formula: x - F(x)/J(x)}",
    );
    assert!(maps[0] == maps[1] && maps[2] == maps[3]);
    assert!(
        maps[0]
            .evaluations
            .iter()
            .zip(&maps[0].iterations)
            .all(|(&cost, &steps)| cost == 2 * steps && steps > 0)
    );
}
