//! Windows in which doubles cannot tell the pixels apart.

use basin_atlas::{Experiment, Options};
use num_bigint::BigInt;

use crate::compute;

/// The reference computes in integers, with this many bits after the point.
const BITS: usize = 400;

type Fixed = [BigInt; 2];

/// So many units of 1e-40.
fn decimal(digits: i128) -> BigInt {
    (BigInt::from(digits) << BITS) / BigInt::from(10).pow(40)
}

fn product([a, b]: &Fixed, [c, d]: &Fixed) -> Fixed {
    [(a * c - b * d) >> BITS, (a * d + b * c) >> BITS]
}

fn rough(x: &BigInt) -> f64 {
    i128::try_from(x >> (BITS - 32)).unwrap() as f64 / 2f64.powi(32)
}

/// The pixel centres of a window 1e-28 wide, of 20 × 20.
fn centres(middle: &Fixed) -> impl Iterator<Item = Fixed> {
    let offset = |index: i128| decimal((2 * index - 19) * 25_000_000_000);
    (0..400).map(move |pixel| {
        [
            &middle[0] + offset(pixel % 20),
            &middle[1] - offset(pixel / 20),
        ]
    })
}

/// The reference has another radius of escape, which changes a count by one at most.
#[test]
fn the_mandelbrot_set_is_resolved_at_1e_minus_28() {
    let (report, maps) = compute(
        "problem: {preset: mandelbrot}\ngrid: {x: [-5e-29, 5e-29], y: [1 - 5e-29, 1 + 5e-29], size: 20}",
    );
    assert_eq!(report.grid.origin_digits.unwrap(), ["0", "1"]);
    let escape_time = |c: Fixed| {
        let next = |z: &Fixed| {
            let [re, im] = product(z, z);
            Some([re + &c[0], im + &c[1]])
        };
        std::iter::successors(Some(c.clone()), next)
            .position(|z| rough(&z[0]).hypot(rough(&z[1])) > 1e3)
            .unwrap() as u32
            + 1
    };
    let expected: Vec<_> = centres(&[BigInt::ZERO, BigInt::from(1) << BITS])
        .map(escape_time)
        .collect();
    assert!(expected.iter().max().unwrap() - expected.iter().min().unwrap() > 10);
    assert!(
        expected
            .iter()
            .zip(&maps[0].iterations)
            .all(|(expected, &found)| expected.abs_diff(found) <= 1)
    );
}

/// Newton's method on z² − 1 reaches the root in its start's half-plane. Here that boundary is the
/// line x = 0.1, of which no double is within 5e-18.
#[test]
fn a_method_sees_a_boundary_that_no_double_is_near() {
    let (report, maps) = compute(
        "problem: (z - 0.1)^2 - 1\nmethods: [newton, halley]\n\
         grid: {x: [0.1 - 3e-29, 0.1 + 7e-29], y: [0.3, 0.3 + 1e-28], size: 10}\nstop: {max_evaluations: 50000}",
    );
    let roots: Vec<_> = maps[0]
        .labels
        .iter()
        .map(|&label| report.solutions[label as usize].point[0])
        .collect();
    let expected = [[-0.9; 3].as_slice(), &[1.1; 7]].concat().repeat(10);
    assert!(
        roots
            .iter()
            .zip(expected)
            .all(|(root, expected)| (root - expected).abs() < 1e-12),
        "{roots:?}"
    );
    assert_eq!(maps[1].labels, maps[0].labels);
}

/// A first step adds the start to 1, so doubles lose it however well they hold it.
#[test]
fn a_zoom_at_the_origin_goes_deep_too() {
    let (_, maps) = compute(
        "problem: {kind: map, equation: 3*(x + 1) - 3, exits: {left: x < -1, right: x > 1}}\nmethods: [dynamics]\ngrid: {x: [-1e-20, 3e-20], size: [4, 1]}",
    );
    assert_eq!(maps[0].labels, [0, 1, 1, 1]);
    let beside_a_critical_point = |width: f64| {
        let (report, _) = compute(&format!(
            "problem: z^2 + 0.1 + 0.7i\nmethods: [dynamics]\ngrid: {{x: [0, {width:e}], y: [0, {width:e}], size: 30}}"
        ));
        (report.grid.origin_digits.is_some(), report.warnings.len())
    };
    assert_eq!(
        [1e-6, 1e-9, 1e-20].map(beside_a_critical_point),
        [(false, 0), (true, 0), (true, 1)]
    );
}

#[test]
fn a_size_can_make_a_zoom_deep_and_its_config_keeps_the_digits() {
    let narrow = Experiment::from_yaml(
        "problem: z^2 - 1\ngrid: {x: [0.7, 0.7 + 1e-12], y: [0, 1e-12], size: 4}",
    )
    .unwrap();
    let digits = |experiment: &Experiment| {
        experiment
            .compute(&Options::default())
            .unwrap()
            .0
            .grid
            .origin_digits
    };
    assert_eq!(digits(&narrow), None);
    let fine = Experiment::from_yaml(&narrow.with_size(400, 1).unwrap().to_yaml()).unwrap();
    assert_eq!(digits(&fine).unwrap()[0], "0.7000000000005");
}

#[test]
fn what_cannot_be_resolved_is_refused() {
    let cases = [
        (
            "z^3 - 1",
            "1e-31",
            "double-doubles cannot tell its pixels apart",
        ),
        ("z^3 - 1", "1e-80", "only 1.0e-80 wide"),
        (
            "{preset: duffing}",
            "1e-16",
            "a flow is integrated only in doubles",
        ),
        ("erf(x) - 0.5", "1e-20", "exist only in doubles"),
        ("z^3 - 1", "-1e-20", "low below high"),
    ];
    for (problem, width, expected) in cases {
        let error = Experiment::from_yaml(&format!(
            "problem: {problem}\ngrid: {{x: [1, 1 + {width}]}}"
        ))
        .unwrap_err()
        .to_string();
        assert!(error.contains(expected), "{error}");
    }
}
