//! Indexed variables, data, starts that are formulas of the pixel, and many variables.

use std::fs;

use basin_atlas::{Experiment, Options, Proof, Solution};

use crate::dialects::pictures;
use crate::{assert_close, compute};

#[test]
fn both_solutions_of_bratus_problem_are_drawn_and_proved() {
    // Shooting on the recurrence in mpmath gives these values of u[1].
    for (n, expected) in [
        (100, [0.0053900817353163, 0.1073299479842]),
        (200, [0.0027207172241795, 0.053950256203532]),
    ] {
        let config = include_str!("../../benches/configs/bratu.yaml")
            .replace("N: 200", &format!("N: {n}"))
            .replace("size: 200", "size: 12");
        let (report, maps) = compute(&config);
        assert_eq!(report.solutions.len(), 2);
        for first in expected {
            let is_it =
                |(_, solution): &(i32, &Solution)| (solution.point[0] - first).abs() < 1e-12;
            let (label, solution) = (0..).zip(&report.solutions).find(is_it).unwrap();
            assert_eq!(solution.proof, Proof::Unique);
            assert!(maps[0].labels.contains(&label));
        }
    }
}

#[test]
fn sums_products_and_rings_are_what_they_stand_for() {
    for (indexed, written_out) in [
        (
            "{variables: 'q[1..3]', cyclic: q, equations: 'q[i]^2 - q[i+1] - i*q[i-1]/4 for i in 1..3'}",
            "[q1^2 - q2 - q3/4, q2^2 - q3 - 2*q1/4, q3^2 - q1 - 3*q2/4]",
        ),
        (
            "{data: {A: [[1, 2], [3, -1]], b: [1, 5]}, equations: 'sum(A[i, j]*x[j]^2, j in 1..2) = b[i]/(3 - i) for i in 1..2'}",
            "[x1^2 + 2*x2^2 = 1/2, 3*x1^2 - x2^2 = 5]",
        ),
        (
            "'product(z - k/2, k in 1..3)'",
            "(z - 1/2)*(z - 1)*(z - 3/2)",
        ),
    ] {
        assert_eq!(
            pictures(&format!("problem: {indexed}")),
            pictures(&format!("problem: {written_out}")),
            "{indexed}"
        );
    }
}

#[test]
fn an_index_outside_its_range_is_named() {
    let error = Experiment::from_yaml(
        "problem: {variables: 'u[1..4]', equations: 'u[i]^2 - u[i+1] for i in 1..4'}",
    )
    .unwrap_err()
    .to_string();
    assert!(error.contains("u[5]"), "{error}");
}

#[test]
fn data_come_from_files_and_travel_with_the_picture() {
    let folder = tempfile::tempdir().unwrap();
    // NumPy's format, with the columns first.
    let header = "{'descr': '<f8', 'fortran_order': True, 'shape': (2, 2), }\n";
    let numbers = [1.0, 3.0, 2.0, -1.0].map(f64::to_le_bytes).concat();
    let npy = [
        b"\x93NUMPY\x01\x00",
        &[header.len() as u8, 0][..],
        header.as_bytes(),
        &numbers,
    ]
    .concat();
    fs::write(folder.path().join("A.npy"), npy).unwrap();
    fs::write(folder.path().join("b.csv"), "load\n5.5\n-0.25\n").unwrap();
    fs::write(
        folder.path().join("a.yaml"),
        "problem:\n  data: {A: A.npy, b: b.csv}\n  equations: sum(A[i, j]*x[j], j in 1..2) = b[i] for i in 1..2\ngrid: 8",
    )
    .unwrap();
    crate::command_line::basins(&folder, &["render", "a.yaml", "--out", "out"]).success();
    for file in ["A.npy", "b.csv"] {
        fs::remove_file(folder.path().join(file)).unwrap();
    }

    let again = Experiment::from_file(folder.path().join("out/newton.png")).unwrap();
    let (report, _) = again.compute(&Options::default()).unwrap();
    // By Cramer's rule.
    assert_close(report.solutions[0].point[0], 5.0 / 7.0, 1e-14);
    assert_close(report.solutions[0].point[1], 16.75 / 7.0, 1e-14);
}

#[test]
fn a_start_may_be_any_formula_of_the_pixel() {
    // Newton's method keeps the sign of each variable, and the pixels are polar coordinates.
    let (report, maps) = compute(
        "problem: [x^2 - 1, y^2 - 1]\ngrid: {axes: [angle, r], start: [r*cos(angle), r*sin(angle)], x: [0, 2*pi], y: [1, 2], size: [4, 1]}",
    );
    let reached: Vec<_> = maps[0]
        .labels
        .iter()
        .map(|&label| report.solutions[label as usize].point.clone())
        .collect();
    assert_eq!(
        reached,
        [[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]]
    );
}

/// Seen from one of its phases, a ring twisted by w turns has the exponents −4·cos(2πw/N)·sin²(πk/N).
#[test]
fn a_large_ring_has_its_twisted_states() {
    use std::f64::consts::{PI, TAU};
    const N: f64 = 14.0;
    let (report, _) = crate::dynamics::follow(
        "problem:\n  parameters: {N: 14}\n  variables: q[1..N-1]\n  where: {'q[0]': 0, 'q[N]': 0}\n  wrap: {q: [-pi, pi]}\n  equations:\n    \
         - dq[i]/dt = sin(q[i+1] - q[i]) + sin(q[i-1] - q[i]) - sin(q[1]) - sin(q[N-1]) for i in 1..N-1\n\
         grid: {axes: [w, b], start: '2*pi*w*i/N + b*sin(i) for i in 1..N-1', x: [-1.2, 1.2], y: [-0.1, 0.1], size: 8}",
    );
    let mut twists = Vec::new();
    for attractor in &report.attractors {
        let twist = (attractor.points[0][0] * N / TAU).round();
        let exponent = -4.0 * (TAU * twist / N).cos() * (PI / N).sin().powi(2);
        crate::assert_close(attractor.lyapunov[0], exponent, 1e-6);
        twists.push(twist);
    }
    assert!(
        [-1.0, 0.0, 1.0].iter().all(|twist| twists.contains(twist)),
        "{twists:?}"
    );
}

/// The phases meet, at a place that depends on the start.
#[test]
fn a_ring_that_may_turn_as_a_whole_comes_to_rest_and_says_so() {
    let (report, map) = crate::dynamics::follow(
        "problem:\n  cyclic: true\n  equations:\n    - dq[i]/dt = sin(q[i+1] - q[i]) + sin(q[i-1] - q[i]) for i in 1..3\n\
         grid: {x: [1, 2], y: [1, 2], size: 4}\nstop: {max_iterations: 3000}",
    );
    assert_eq!(
        crate::dynamics::kinds(&report),
        [basin_atlas::AttractorKind::Equilibria]
    );
    assert!(map.iterations.iter().all(|&steps| steps < 100));
    let is_in_step = |point: &Vec<f64>| {
        (point[0] - point[1]).cos().min((point[0] - point[2]).cos()) > 1.0 - 1e-9
    };
    assert!(report.attractors[0].points.iter().all(is_in_step));
}
