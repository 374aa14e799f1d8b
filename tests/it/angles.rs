//! Variables that are angles, against closed forms.

use std::f64::consts::{PI, TAU};

use basin_atlas::{Experiment, Proof, Solution};

use crate::search::{assert_exactly, solve};
use crate::{assert_close, compute, encloses};

fn winding(solution: &Solution) -> &[i64] {
    solution.orbit.as_ref().unwrap().winding.as_ref().unwrap()
}

#[test]
fn the_standard_map_has_six_points_of_period_two_however_it_is_typed() {
    // mpmath's root of 4q + sin q = 2π.
    const Q: f64 = 1.328_121_646_154_006_4;
    let points = [
        [0.0, 0.0],
        [0.0, PI],
        [Q, 2.0 * Q],
        [PI, 0.0],
        [PI, PI],
        [TAU - Q, TAU - 2.0 * Q],
    ];
    for problem in [
        "equations: ['mod(q + p + sin(q), 2*pi)', 'mod(p + sin(q), 2*pi)']",
        "equations: ['mod(q + mod(p + sin(q), 2*pi), 2*pi)', 'mod(p + sin(q), 2*pi)']",
        "equations: [q + p + sin(q), p + sin(q)], wrap: {q: [0, 2*pi], p: [0, 2*pi]}",
    ] {
        for window in ["[0, 2*pi]", "[-pi, pi]", "[-7, 9]"] {
            let config = format!(
                "problem: {{kind: map, variables: [q, p], period: 2, {problem}}}\n\
                 grid: {{x: {window}, y: {window}, size: 24}}"
            );
            let search = solve(&config);
            assert_exactly(&search, &points);
            assert!(
                search.solutions.iter().all(|solution| !solution.on_edge)
                    && search.orbits.len() == 4
            );
            assert_eq!(
                search
                    .solutions
                    .iter()
                    .map(|solution| winding(solution)[0])
                    .collect::<Vec<_>>(),
                [0, 1, 1, 0, 1, 1]
            );

            let (report, _) = compute(&config);
            assert!(
                report.solutions.len() == 6
                    && report.completeness.unwrap().complete
                    && report.warnings.is_empty()
            );
            assert!(
                report.solutions.iter().all(|solution| solution
                    .orbit
                    .as_ref()
                    .unwrap()
                    .minimal_period_proved)
            );
            assert!(report.runs[0].statistics.converged > 0.99);
        }
    }
}

#[test]
fn maps_of_circles_and_tori_have_their_counts() {
    // Doubling has 2ᵖ − 1 points, and the cat map |tr Aᵖ − 2|.
    let doubling = "variables: x, equation: 'mod(2*x, 1)', period: 5";
    let cat = "variables: [x, y], equations: ['mod(2*x + y, 1)', 'mod(x + y, 1)'], period: 4";
    for (problem, count) in [(doubling, 31), (cat, 45)] {
        for algorithm in ["auto", "krawczyk", "fixed-point-2"] {
            let report = solve(&format!(
                "problem: {{kind: map, {problem}}}\n\
                 search: {{algorithm: {algorithm}, tolerance: 1e-6}}"
            ));
            assert!(
                report.complete && report.solutions.len() == count,
                "{problem} {algorithm}: {}",
                report.solutions.len()
            );
            assert!(
                report
                    .solutions
                    .iter()
                    .all(|solution| solution.proof == Proof::Unique)
            );
        }
    }
}

#[test]
fn distances_and_statistics_go_round_the_circle() {
    // From every start Picard's iteration reaches 0°, the two ends of the range; 180° repels.
    let (report, maps) = compute(
        "problem: {kind: map, variables: a, equation: a - 30*sin(a*pi/180), wrap: {a: [0, 360]}}\n\
         grid: {x: [0, 360], size: [36, 1]}\nmethods: [picard, newton]",
    );
    assert!(encloses(&report.solutions[0], &["180"]) && encloses(&report.solutions[1], &["0"]));
    assert!(maps[0].labels.iter().all(|&label| label == 1));
    assert_eq!(maps[0].iterations[0], maps[0].iterations[35]);
    let picard = &report.runs[0].statistics;
    assert_eq!(
        (picard.nearest_share, picard.basins[1].radius),
        (Some(0.5), Some(180.0))
    );
    // Newton's basin of 0 is symmetric, and ends where tan x = 2x, at 66.8°.
    let basin = &report.runs[1].statistics.basins[1];
    assert!(
        !basin.radius_is_lower_bound && (basin.radius.unwrap() - 66.8).abs() < 10.0,
        "{basin:?}"
    );
}

#[test]
fn a_system_lists_each_solution_once_a_turn() {
    // An arm of two unit links that reaches (1, 1): elbow up and elbow down.
    let config = "problem: {kind: system, variables: [a, b], wrap: {a: [0, 2*pi], b: [-pi, pi]}, \
         equations: [cos(a) + cos(a + b) - 1, sin(a) + sin(a + b) - 1]}\n\
         grid: {x: [0, 2*pi], y: [-pi, pi], size: 30}";
    assert_exactly(&solve(config), &[[0.0, PI / 2.0], [PI / 2.0, -PI / 2.0]]);
    let (report, _) = compute(config);
    assert!(report.solutions.len() == 2 && report.warnings.is_empty());
    // The other starts fall into cycles of Newton's method, each of which is listed once too.
    let run = &report.runs[0];
    assert_close(
        run.statistics.converged + run.traps.iter().filter_map(|trap| trap.share).sum::<f64>(),
        1.0,
        1e-9,
    );
    assert_eq!(run.traps.len(), 2);
    // A box of part of a turn has the solution at −π/2 + 2π.
    let part = solve(&format!("{config}\nsearch: {{box: [[1, 2], [4, 5]]}}"));
    assert_exactly(&part, &[[PI / 2.0, -PI / 2.0]]);
    assert!(!part.solutions[0].on_edge);
}

#[test]
fn a_rotating_orbit_of_a_flow_is_periodic() {
    // q = t, v = 1 solves this, and goes round once in a period of the forcing.
    let (report, _) = compute(
        "problem: {kind: flow, variables: [q, v], equations: [v, 0.5*(1 - v) - 0.3*sin(q - \
         t)], wrap: {q: [0, 2*pi]}, section: {time: 2*pi}}\n\
         grid: {x: [0, 2*pi], y: [0.5, 1.5], size: 8}\n\
         methods: [picard]",
    );
    let locked = report
        .solutions
        .iter()
        .position(|solution| encloses(solution, &["0", "1"]))
        .unwrap();
    assert_eq!(
        (
            report.solutions[locked].proof,
            winding(&report.solutions[locked])
        ),
        (Proof::Unique, &[1, 0][..])
    );
    assert_eq!(report.runs[0].statistics.basins[locked].share, 1.0);
}

#[test]
fn a_section_on_an_angle_is_met_again_after_a_turn() {
    // The orbit is v = 2 + cos q, which takes 2π/√3 to go round.
    let config = "problem: {kind: flow, variables: [q, v], equations: [v, -v*sin(q) - (v - 2 - \
         cos(q))], wrap: {q: [-pi, pi]}, section: {variable: q}}\n\
         grid: {x: [2.5, 3.5], size: [8, 1]}";
    let (report, search) = (compute(config).0, solve(config));
    assert!(search.complete && report.runs[0].statistics.converged == 1.0);
    for solution in [&report.solutions[0], &search.solutions[0]] {
        assert!(encloses(solution, &["3"]));
        assert_close(
            solution.orbit.as_ref().unwrap().return_time.unwrap()[0],
            TAU / 3f64.sqrt(),
            1e-11,
        );
    }
}

#[test]
fn a_formula_that_does_not_repeat_is_read_within_its_range() {
    // The β-map's points of period 2 solve β²x − x = 1 or β; the second is not in [0, 1) after one
    // step.
    let report = solve(
        "problem: {kind: map, variables: x, equation: 'mod(1.8*x, 1)', period: 2}\n\
         search: {box: [0.01, 0.99]}",
    );
    let points: Vec<_> = report
        .solutions
        .iter()
        .map(|solution| solution.point[0])
        .collect();
    assert!(
        points.len() == 2
            && (points[0] - 1.0 / 2.24).abs() + (points[1] - 1.8 / 2.24).abs() < 1e-14,
        "{points:?}"
    );

    let report = solve(
        "problem: {kind: system, variables: x, equation: x - 1, wrap: {x: [0, 2]}}\n\
         search: {box: [2.5, 3.5]}",
    );
    assert_exactly(&report, &[[1.0]]);
    assert!(report.warnings[0].contains("not proved to repeat"));
}

#[test]
fn a_bad_wrap_is_refused_by_name() {
    for (problem, cause) in [
        (
            "kind: system, variables: x, equation: x, wrap: {y: [0, 1]}",
            "`y` is no variable",
        ),
        (
            "kind: system, variables: x, equation: x, wrap: {x: 6.28}",
            "`[low, high]`",
        ),
        (
            "kind: system, variables: x, equation: x, wrap: {x: [1, 1]}",
            "low below high",
        ),
        (
            "kind: system, variables: x, equation: x, wrap: [x]",
            "for example",
        ),
        (
            "kind: complex, equation: z, wrap: {z: [0, 1]}",
            "real variables",
        ),
    ] {
        let error = Experiment::from_yaml(&format!("problem: {{{problem}}}"))
            .unwrap_err()
            .to_string();
        assert!(error.contains(cause), "{error}");
    }
}
