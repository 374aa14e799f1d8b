//! Periodic orbits that are too unstable to be found from one of their points.

use basin_atlas::{Proof, SearchReport};

use crate::search::solve;
use crate::{assert_close, compute};

const LORENZ: &str = "kind: flow, variables: [x, y, z], \
                      equations: [10*(y - x), x*(28 - z) - y, x*y - 8/3*z]";

#[track_caller]
fn assert_counts(report: &SearchReport, points: usize) {
    assert!(report.complete, "{:?}", report.undecided);
    assert!(
        report
            .solutions
            .iter()
            .all(|one| one.proof == Proof::Unique)
    );
    assert_eq!(report.solutions.len(), points);
}

/// Galias (2001).
#[test]
fn classical_henon_has_the_published_counts_of_long_orbits() {
    for (period, points) in [(12, 248), (13, 418), (14, 648), (15, 1082)] {
        let report = solve(&format!(
            "problem: {{preset: henon-classic, period: {period}}}\n\
             search: {{box: [[-2, 2], [-2, 2]]}}"
        ));
        assert_counts(&report, points);
        assert_eq!(
            report
                .orbits
                .iter()
                .filter(|orbit| orbit.len() == 1)
                .count(),
            2
        );
    }
}

#[test]
fn a_box_that_holds_part_of_each_orbit_lists_just_that_part() {
    // The map doubles θ in x = 2·cos θ, so θ is a whole number of turns over 2ᵖ ± 1.
    let mut exact: Vec<f64> = [511, 513]
        .into_iter()
        .flat_map(|n| (1..=n / 2).map(move |k| f64::from(k) / f64::from(n)))
        .map(|turns| 2.0 * (std::f64::consts::TAU * turns).cos())
        .filter(|x| (0.3..1.1).contains(x))
        .collect();
    exact.sort_by(f64::total_cmp);
    let report = solve(
        "problem: {kind: map, variables: [x], equation: x^2 - 2, period: 9}\n\
         search: {box: [0.3, 1.1], algorithm: orbits}",
    );
    assert_counts(&report, exact.len());
    for (solution, x) in report.solutions.iter().zip(exact) {
        assert_close(solution.point[0], x, 1e-13);
    }
}

/// The period is from Viswanath (2003).
#[test]
fn a_guess_of_a_flows_orbit_needs_no_section() {
    let report = solve(&format!(
        "problem: {{{LORENZ}}}\nsolutions: [{{at: [-13.76, -19.58, 27], period: 1.56}}]"
    ));
    assert_counts(&report, 1);
    let [low, high] = report.solutions[0]
        .orbit
        .as_ref()
        .unwrap()
        .return_time
        .unwrap();
    assert_close(low, 1.558_652_210_716_2, 1e-9);
    assert!(high - low < 1e-8);
}

#[test]
fn a_render_finds_both_of_lorenzs_orbits_of_three_turns() {
    let (report, _) = compute(&format!(
        "problem: {{{LORENZ}, section: {{variable: z, at: 27, direction: down}}, period: 3}}\n\
         grid: {{x: [-10, 10], y: [-10, 10], size: 4}}\nmethods: [newton]"
    ));
    let is_long = |one: &&basin_atlas::Solution| {
        one.proof == Proof::Unique && one.orbit.as_ref().is_some_and(|o| o.minimal_period == 3)
    };
    assert_eq!(report.solutions.iter().filter(is_long).count(), 2 * 3);
}
