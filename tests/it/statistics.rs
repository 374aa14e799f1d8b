//! Statistics of maps whose basins are known.

use crate::{assert_close, compute};

#[test]
fn two_half_planes() {
    // Newton's method on z² − 1 goes to the nearer root.
    let (report, _) = compute(
        "problem: {kind: complex, equation: z^2 - 1}\n\
         grid: {x: [-1.5, 4.5], y: [-2, 2], size: [60, 40]}",
    );
    let statistics = &report.runs[0].statistics;
    assert_eq!(statistics.nearest_share, Some(1.0));
    let [right, left] = &statistics.basins[..] else {
        panic!("{statistics:?}")
    };
    assert_eq!((right.share, right.radius_is_lower_bound), (0.75, false));
    assert_close(right.radius.unwrap(), 1.05f64.hypot(0.05), 1e-12);
    assert_eq!(
        (left.share, left.radius, left.radius_is_lower_bound),
        (0.25, Some(0.5), true)
    );
}

#[test]
fn the_nearest_share_matches_a_direct_count() {
    let (report, maps) =
        compute("problem: {kind: complex, equation: z^7 - z + 0.3*i}\ngrid: {size: 64}");
    let reaches_nearest = |&(pixel, &label): &(usize, &i32)| {
        let (x, y) = (
            ((pixel % 64) as f64 + 0.5) / 16.0 - 2.0,
            2.0 - ((pixel / 64) as f64 + 0.5) / 16.0,
        );
        let distance = |k: &usize| {
            (x - report.solutions[*k].point[0]).hypot(y - report.solutions[*k].point[1])
        };
        (0..7).min_by(|a, b| distance(a).total_cmp(&distance(b))) == usize::try_from(label).ok()
    };
    let count = maps[0]
        .labels
        .iter()
        .enumerate()
        .filter(reaches_nearest)
        .count();
    assert_eq!(
        report.runs[0].statistics.nearest_share,
        Some(count as f64 / 4096.0)
    );
}

#[test]
fn newtons_boundary_on_the_cubic_is_fractal_and_wada() {
    let (report, _) = compute(
        "problem: {preset: cubic}\n\
         grid: {x: [-1, 1], y: [-1, 1], size: 300}\n\
         methods: [newton, armijo]",
    );
    let [newton, armijo] = [0, 1].map(|run| &report.runs[run].statistics.geometry);
    // The range is that of Attractors.jl's tests.
    assert!(
        (0.55..=0.65).contains(&newton.uncertainty_exponent.unwrap()),
        "{newton:?}"
    );
    assert!(
        newton.wada.unwrap().holds && !armijo.wada.unwrap().holds,
        "{newton:?} {armijo:?}"
    );
}
