//! Multiple zeros, poles, holes, cuts and curves of solutions are settled without spending the
//! budget.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use basin_atlas::{Experiment, Options, Proof, SearchReport};

use crate::search::solve;

const SQUARE: &str = "[[-2, 2], [-2, 2]]";

fn search(problem: &str, sides: &str) -> SearchReport {
    solve(&format!("problem: {{{problem}}}\nsearch: {{box: {sides}}}"))
}

#[track_caller]
fn assert_holds(report: &SearchReport, proof: Proof, points: &[&[f64]]) {
    let json = report.to_json();
    assert!(report.complete, "{json}");
    assert_eq!(report.solutions.len(), points.len(), "{json}");
    for point in points {
        let holds = |sides: &Vec<[f64; 2]>| {
            sides.iter().zip(*point).all(|([low, high], x)| {
                let rounding = 2e-16 * x.abs();
                low - rounding <= *x && *x <= high + rounding && high - low < 1e-4
            })
        };
        let mut proved = report.solutions.iter().filter(|one| one.proof == proof);
        assert!(
            proved.any(|one| one.enclosure.as_ref().is_some_and(holds)),
            "{point:?}: {json}"
        );
    }
}

#[test]
fn the_argument_principle_counts_multiple_zeros() {
    let report = search(
        "kind: complex, equation: cosh(z) - 1",
        "[[-1, 1], [-10, 10]]",
    );
    assert_holds(
        &report,
        Proof::Exists,
        &[&[0.0, -TAU], &[0.0, 0.0], &[0.0, TAU]],
    );
    assert!(report.solutions.iter().all(|one| one.count == Some(2)));

    let report = search("kind: complex, equation: sin(z)^3", "[[2, 4], [-1, 1]]");
    assert_holds(&report, Proof::Exists, &[&[PI, 0.0]]);
    assert_eq!(report.solutions[0].count, Some(3));
}

#[test]
fn cuts_poles_and_holes_are_excluded() {
    let complex = |formula: &str| search(&format!("kind: complex, equation: {formula}"), SQUARE);
    assert_holds(&complex("sqrt(z) - 1"), Proof::Unique, &[&[1.0, 0.0]]);
    assert_holds(
        &complex("log(z) - 0.5"),
        Proof::Unique,
        &[&[0.5f64.exp(), 0.0]],
    );
    assert_holds(
        &complex("z - 1/z"),
        Proof::Unique,
        &[&[-1.0, 0.0], &[1.0, 0.0]],
    );

    let real = |formula: &str| {
        let problem = format!("kind: system, variables: [x], equation: {formula}");
        search(&problem, "[-2, 2]")
    };
    assert_holds(&real("x*log(x)"), Proof::Unique, &[&[1.0]]);
    // sin(π/2)/(π/2) = 2/π.
    assert_holds(
        &real("sin(x)/x - 2/pi"),
        Proof::Unique,
        &[&[-PI / 2.0], &[PI / 2.0]],
    );
    // A zero beside a hole is no part of it: x²/6 is 1e-6 near ±0.00245.
    let near = real("sin(x)/x - 0.999999");
    assert!(near.complete && near.solutions.len() == 2);
    crate::assert_close(near.solutions[1].point[0], 6e-6f64.sqrt(), 1e-9);
}

/// The Lagrange points of two masses, from mpmath. Neither mass lies at a short decimal.
#[test]
fn poles_in_two_variables_are_excluded() {
    let height = 0.75f64.sqrt();
    for cube in ["sqrt(u^2 + y^2)^3", "(u^2 + y^2)^1.5"] {
        let problem = format!(
            "variables: [x, y], parameters: {{m: 0.1, s: sqrt(2)/10}}, where: {{r(u): '{cube}', a: x - s + m, b: x - s + m - 1}}, \
             equations: [x - s - (1 - m)*a/r(a) - m*b/r(b), y - (1 - m)*y/r(a) - m*y/r(b)]"
        );
        let points = [
            [-1.04160890857106, 0.0],
            [0.4, -height],
            [0.4, height],
            [0.6090351100232025, 0.0],
            [1.2596998329023315, 0.0],
        ];
        let report = search(&problem, SQUARE);
        assert!(report.boxes < 2000, "{}", report.boxes);
        assert!(report.complete && report.solutions.len() == points.len());
        for [x, y] in points {
            let distance = |point: &[f64]| (point[0] - 0.02f64.sqrt() - x).hypot(point[1] - y);
            assert!(
                report
                    .solutions
                    .iter()
                    .any(|one| distance(&one.point) < 1e-13),
                "{x}, {y}"
            );
        }
    }
}

#[test]
fn a_pole_hides_no_zero_beside_it() {
    for distance in [1e-2, 1e-5, 1e-8] {
        let report = search(
            &format!("kind: complex, equation: 1/(z - pi/4) - 1/{distance}"),
            SQUARE,
        );
        let [solution] = &report.solutions[..] else {
            panic!("{report:?}")
        };
        crate::assert_close(solution.point[0], PI / 4.0 + distance, 1e-15);
    }
}

/// Near 0 the first is −1/√z, which is what is left of two terms like 1/z. Its zero is from mpmath.
#[test]
fn a_pole_at_the_end_of_a_cut_is_excluded() {
    let complex = |formula: &str| search(&format!("kind: complex, equation: {formula}"), SQUARE);
    assert_holds(
        &complex("1/z - exp(sqrt(z))/z + 2"),
        Proof::Unique,
        &[&[0.5488593593050369, 0.0]],
    );
    assert_holds(
        &complex("sqrt(z)*(2 + i) - 4/sqrt(z)"),
        Proof::Unique,
        &[&[1.6, -0.8]],
    );
    // Its only zero lies on the cut, and belongs to the upper side.
    let on_the_cut = complex("1/sqrt(z) + i");
    let regions = on_the_cut
        .undecided
        .iter()
        .map(|open| &open.enclosure)
        .chain(on_the_cut.solutions.iter().flat_map(|one| &one.enclosure));
    assert_eq!(
        regions
            .filter(|sides| sides[0][0] <= -1.0 && -1.0 <= sides[0][1])
            .count(),
        1
    );
}

#[test]
fn a_multiple_zero_that_rounding_scatters_is_one_cluster() {
    for equations in ["[x^2 - 2*x + 1, x + y]", "[x^2 + y^2 - 2, x - y - 2]"] {
        let report = search(
            &format!("variables: [x, y], equations: {equations}"),
            "[[-5, 5], [-5, 5]]",
        );
        assert_holds(&report, Proof::Exists, &[&[1.0, -1.0]]);
    }
}

#[test]
fn a_singular_solution_is_proved_to_exist() {
    for (problem, point) in [
        ("kind: objective, equation: x^4 + y^4", [0.0, 0.0]),
        ("kind: system, equations: [x^3, y - 0.1]", [0.0, 0.1]),
        (
            "kind: system, equations: [(x - pi/4)^3, y - x]",
            [PI / 4.0; 2],
        ),
    ] {
        let report = search(&format!("{problem}, variables: [x, y]"), SQUARE);
        assert_holds(&report, Proof::Exists, &[&point]);
    }
}

#[test]
fn curves_of_solutions_are_named_at_once() {
    for equations in ["[x*y, 0]", "[x^2 + y^2 - 1, (x^2 + y^2 - 1)*(x + 3)]"] {
        let problem = format!("kind: system, variables: [x, y], equations: {equations}");
        let report = search(&problem, SQUARE);
        assert!(
            !report.complete && report.boxes < 100_000,
            "{}",
            report.boxes
        );
        let on_curve = report.undecided.iter().find(|open| {
            (open.enclosure.iter().zip([1.0, 0.0])).all(|([low, high], x)| *low <= x && x <= *high)
        });
        assert!(on_curve.unwrap().reason.contains("curves"));
    }
}

#[test]
fn a_search_that_is_wound_up_reports_what_it_has() {
    let flag = Arc::new(AtomicBool::new(false));
    let options = Options::default().wind_up_on(flag.clone());
    let options = options.on_progress(move |progress| {
        flag.fetch_or(progress.boxes > 100, Ordering::Relaxed);
    });
    let config = "problem: {kind: system, variables: [x, y], equations: [sin(300*x), sin(300*y)]}\n\
                  search: {box: [[0, 10], [0, 10]]}";
    let report = Experiment::from_yaml(config)
        .unwrap()
        .solve(&options)
        .unwrap();
    assert!(!report.complete && !report.undecided.is_empty());
    assert!(report.boxes < 100_000, "{}", report.boxes);
}
