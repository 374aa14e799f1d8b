//! Edge states, manifolds and minimal shocks, against closed forms and the rendered basins.

use basin_atlas::{BasinMap, Experiment, Options, Period, Proof, Report, Stability};

use crate::assert_close;

fn with_boundaries(problem: &str, grid: &str) -> (Report, BasinMap) {
    let experiment = Experiment::from_yaml(&format!(
        "problem: {problem}\ngrid: {grid}\nmethods: [dynamics]"
    ))
    .unwrap();
    let (report, mut maps) = experiment
        .compute(&Options::default().boundaries(true))
        .unwrap();
    (report, maps.remove(0))
}

/// The stable manifolds of the edge states lie within a pixel of the rendered boundary, and cover nearly all of it.
#[track_caller]
fn assert_manifolds_are_the_boundary(report: &Report, map: &BasinMap) {
    let ([width, height], [left, right], [bottom, top]) =
        (report.grid.size, report.grid.x, report.grid.y);
    let mut boundary = Vec::new();
    for pixel in 0..width * (height - 1) {
        let [column, row] = [pixel % width, pixel / width].map(|k| k as f64);
        boundary.extend(
            (map.labels[pixel] != map.labels[pixel + width]).then_some([column + 0.5, row + 1.0]),
        );
        boundary.extend(
            ((pixel + 1) % width > 0 && map.labels[pixel] != map.labels[pixel + 1])
                .then_some([column + 1.0, row + 0.5]),
        );
    }
    let is_an_edge = |point: &[f64]| {
        report
            .edge_states
            .iter()
            .flat_map(|state| &state.points)
            .any(|own| (own[0] - point[0]).abs() < 1e-9)
    };
    let curves = report
        .manifolds
        .iter()
        .filter(|own| own.kind == "stable" && is_an_edge(&own.point));
    let between = |pair: &[Vec<f64>]| {
        [0.0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875]
            .map(|share| [0, 1].map(|k| pair[0][k] + share * (pair[1][k] - pair[0][k])))
    };
    let places = curves
        .flat_map(|own| own.curve.windows(2))
        .flat_map(between);
    let places = places.map(|[x, y]| {
        [
            (x - left) / (right - left) * width as f64,
            (top - y) / (top - bottom) * height as f64,
        ]
    });
    let places: Vec<_> = places
        .filter(|&[a, b]| {
            (2.0..width as f64 - 2.0).contains(&a) && (2.0..height as f64 - 2.0).contains(&b)
        })
        .collect();
    let is_near = |[a, b]: [f64; 2], others: &[[f64; 2]]| {
        others
            .iter()
            .any(|[c, d]| (a - c).powi(2) + (b - d).powi(2) < 1.0)
    };
    assert!(places.iter().all(|&place| is_near(place, &boundary)));
    let covered = boundary
        .iter()
        .filter(|&&place| is_near(place, &places))
        .count();
    assert!(
        covered as f64 > 0.95 * boundary.len() as f64,
        "{covered} of {}",
        boundary.len()
    );
}

#[test]
fn a_stable_manifold_has_its_closed_form() {
    let (report, _) = with_boundaries(
        "{kind: map, equations: [x/2, 2*y - x^2]}",
        "{x: [-2, 2], y: [-2, 2], size: 20}",
    );
    let stable = report
        .manifolds
        .iter()
        .filter(|own| own.kind == "stable")
        .flat_map(|own| &own.curve);
    stable
        .clone()
        .for_each(|point| assert_close(point[1], 4.0 * point[0] * point[0] / 7.0, 1e-10));
    assert!(
        stable.clone().any(|point| point[0] > 2.0) && stable.clone().any(|point| point[0] < -2.0)
    );
}

#[test]
fn henons_basin_is_bounded_by_the_manifold_of_a_fixed_point() {
    // A coarser grid misses a thin tongue of the basin of escape, which the manifold does bound.
    let (report, map) = with_boundaries(
        "{kind: map, equations: [1 - 1.4*x^2 + y, 0.3*x]}",
        "{x: [-2, 2], y: [-2.5, 1.5], size: 1000}",
    );
    let [state] = &report.edge_states[..] else {
        panic!("{:?}", report.edge_states)
    };
    let ([low, high], x) = (
        state.enclosure.as_ref().unwrap()[0],
        (-0.7 - 6.09f64.sqrt()) / 2.8,
    );
    assert!(low - 1e-15 < x && x < high + 1e-15 && state.between == [0, 1]);
    assert_manifolds_are_the_boundary(&report, &map);
}

#[test]
fn two_wells_are_parted_by_the_manifold_of_the_hilltop() {
    let (report, map) = with_boundaries(
        "{equations: [dx/dt = v, dv/dt = x - x^3 - 0.15*v]}",
        "{x: [-2, 2], y: [-2, 2], size: 200}",
    );
    assert!(
        report.edge_states[0].points == [[0.0, 0.0]]
            && report.edge_states[0].proof == Proof::Unique
    );
    assert_manifolds_are_the_boundary(&report, &map);
}

#[test]
fn a_map_that_cannot_be_inverted_has_all_pieces_of_its_stable_set() {
    let (report, map) = with_boundaries(
        "{kind: map, equations: [0.2*x + y, x^2 - 0.9]}",
        "{x: [-2.5, 2.5], y: [-2.5, 2.5], size: 150}",
    );
    assert_eq!(report.edge_states[0].period, Some(Period::Steps(2)));
    assert_manifolds_are_the_boundary(&report, &map);
}

#[test]
fn an_unstable_cycle_is_the_edge_state_and_sets_the_shocks() {
    // The circles have r² = 0.2 and 0.8.
    let flow = "{where: {g: -0.16 + (x^2 + y^2) - (x^2 + y^2)^2}, equations: [dx/dt = g*x - y, dy/dt = g*y + x]}";
    let (report, _) = with_boundaries(flow, "{x: [-1.5, 1.5], y: [-1.5, 1.5], size: 30}");
    let (state, radius) = (&report.edge_states[0], 0.2f64.sqrt());
    assert_eq!((state.kind.as_str(), state.proof), ("cycle", Proof::Unique));
    state
        .points
        .iter()
        .for_each(|point| assert_close(point[0].hypot(point[1]), radius, 1e-9));
    report
        .attractors
        .iter()
        .for_each(|own| assert_close(own.minimal_shock.unwrap(), radius, 1e-4));
}

#[test]
fn shocks_are_in_the_users_units() {
    let (report, _) = with_boundaries(
        "{equations: [dx/dt = -x*(x/1e6 - 0.3)*(x/1e6 - 1)]}",
        "{x: [-5e5, 1.5e6], size: 50}",
    );
    for attractor in &report.attractors {
        assert_close(
            attractor.minimal_shock.unwrap(),
            (attractor.points[0][0] - 3e5).abs(),
            10.0,
        );
    }
    assert_eq!(report.unstable_orbits[0].stability, Stability::Repelling);
}

#[test]
fn the_edge_states_of_thomass_flow_are_equilibria() {
    let flow =
        "{equations: [dx/dt = sin(y) - 0.16*x, dy/dt = sin(z) - 0.16*y, dz/dt = sin(x) - 0.16*z]}";
    let (report, _) = with_boundaries(flow, "{x: [-6, 6], y: [-6, 6], size: 20}");
    assert!(report.edge_states.len() >= 3);
    for state in &report.edge_states {
        assert_close(
            state.points[0].iter().map(|x| x * x).sum::<f64>().sqrt(),
            4.06585,
            1e-5,
        );
        assert_eq!((state.between.len(), state.proof), (2, Proof::Unique));
    }
}
