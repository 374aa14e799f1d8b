//! The heuristics, each on a system whose attractors are known in closed form.

use std::f64::consts::TAU;

use super::census::cover::{Cover, Lattice, Trial};
use super::census::cycle::CycleFinder;
use super::census::search::{Census, Course};
use super::plane::behaviour::behaviours;
use super::plane::cycles::CycleRefiner;
use crate::basin::Engine;
use crate::dynamics::{Orbits, Setup, System};
use crate::eval::Backend;
use crate::model::Experiment;
use crate::report::{Attractor, AttractorKind, Period};

const LOGISTIC_PLANE: &str =
    "problem: {kind: map, parameters: {r: 3, s: 1}, equations: [r*x*(1 - s*x)]}
grid: {axes: [r, s], start: 0.3, x: [2, 4], y: [0.5, 1.5]}";

fn set_up(config: &str) -> Setup {
    let experiment = Experiment::from_yaml(&format!("{config}\nmethods: [dynamics]")).unwrap();
    let engine = Engine::new(&experiment, Backend::Auto);
    assert!(engine.region.units.are_unchanged());
    Setup::new(&experiment, &engine.region, engine.backend).unwrap()
}

fn map(equations: &str) -> Setup {
    set_up(&format!("problem: {{kind: map, equations: [{equations}]}}"))
}

fn census_of(Setup { system, seeds, .. }: Setup, most_attractors: usize) -> Census {
    let mut census = Census::new(system, 2000, most_attractors, None);
    census.explore(seeds);
    census
}

fn bounded_kinds(census: &Census) -> Vec<AttractorKind> {
    let kinds = census
        .in_order()
        .into_iter()
        .map(|index| census.limits[index].kind());
    kinds.filter(|kind| kind.is_bounded()).collect()
}

/// A map that turns by one radian, and takes a radius r to r·`factor`, a formula of s = r².
fn turning(factor: &str) -> Setup {
    let factor = factor.replace('s', "(x^2 + y^2)");
    map(&format!(
        "({factor})*(x*cos(1) - y*sin(1)), ({factor})*(x*sin(1) + y*cos(1))"
    ))
}

/// An orbit of such a map on a circle.
fn circle(radius: f64) -> Vec<Vec<f64>> {
    (0..4000)
        .map(|k| f64::from(k) % TAU)
        .map(|angle| vec![radius * angle.cos(), radius * angle.sin()])
        .collect()
}

fn slices(points: &[Vec<f64>]) -> Vec<&[f64]> {
    points.iter().map(Vec::as_slice).collect()
}

fn tested_cover(system: &System, points: &[Vec<f64>]) -> Option<Cover> {
    let trial = Trial {
        orbits: &Orbits::new(system),
        probes: 256,
        steps: 200,
        is_regular: true,
        system,
        is_taken: &|_| false,
    };
    Cover::tested(&slices(points), &trial).map(|(cover, _)| cover)
}

#[test]
fn the_census_lists_sinks_and_no_saddle() {
    // The fixed points are ±1, and 0 between them, which repels.
    let census = census_of(map("x + 0.2*x*(1 - x^2), y/2"), 10);
    assert_eq!(bounded_kinds(&census), [AttractorKind::Point; 2]);
    let ends = census.fates(&[vec![1e-9, 1.0], vec![-1e-9, 1.0], vec![0.0, 1.0]]);
    let place = |end: Option<usize>| end.map(|index| census.limits[index].states()[0][0].round());
    assert_eq!(
        ends.into_iter().map(place).collect::<Vec<_>>(),
        [Some(1.0), Some(-1.0), None]
    );
}

#[test]
fn the_census_tells_a_cycle_a_torus_and_chaos_apart() {
    for (setup, kind) in [
        (map("1 - x^2 + y, 0.3*x"), AttractorKind::Cycle),
        (turning("2/(1 + s)"), AttractorKind::Torus),
        (map("1 - 1.4*x^2 + y, 0.3*x"), AttractorKind::Chaotic),
    ] {
        assert_eq!(bounded_kinds(&census_of(setup, 10)), [kind]);
    }
}

#[test]
fn the_census_finds_nothing_where_areas_are_kept() {
    let census = census_of(turning("1"), 10);
    assert!(bounded_kinds(&census).is_empty() && census.keeps_volumes);
    assert!(matches!(
        census.follow(&[vec![0.5, 0.0]], 100, 0)[..],
        [(Course::Open(_), 100)]
    ));
}

#[test]
fn the_census_says_when_it_has_no_more_room() {
    // Each odd multiple of 1/8 attracts.
    let census = census_of(map("x + sin(8*pi*x)/30, y/2"), 3);
    assert!(bounded_kinds(&census).len() == 3 && census.overflowed);
}

#[test]
fn a_cover_holds_its_set_and_keeps_out_of_the_basin_beside_it() {
    // The unit circle attracts, and that of s = 1.1 repels.
    let system = turning("1 + 3*(s - 1)*(s - 1.1)/(1 + 9*s^2)").system;
    let cover = tested_cover(&system, &circle(1.0)).unwrap();

    assert!(cover.hit_rate(&slices(&circle(1.0))) > 0.9);
    assert_eq!(cover.hit_rate(&slices(&circle(1.1f64.sqrt()))), 0.0);
}

#[test]
fn an_orbit_that_overflows_within_its_formula_has_escaped() {
    // The factor tends to 4/3, but is 1 in doubles once its denominator is infinite.
    let census = census_of(turning("1 + 3*(s - 1)*(s - 1.1)/(1 + 9*s^2)"), 10);
    assert_eq!(bounded_kinds(&census), [AttractorKind::Torus]);
    let end = census.fates(&[vec![1.5, 0.0]])[0].unwrap();
    assert_eq!(census.limits[end].kind(), AttractorKind::Escape);
}

#[test]
fn a_circle_that_does_not_attract_gets_no_cover() {
    for factor in ["1", "(1 + s)/2"] {
        assert!(
            tested_cover(&turning(factor).system, &circle(1.0)).is_none(),
            "{factor}"
        );
    }
}

#[test]
fn a_cover_gives_up_the_cells_of_a_neighbour() {
    let (system, [own, near, far]) = (turning("1").system, [1.0, 1.01, 1.5].map(circle));
    let [own, near, far] = [&own, &near, &far].map(|points| slices(points));
    let mut cover = Cover::of(&own, Lattice::across(&own, &system));
    assert!(cover.hit_rate(&near) > 0.5 && cover.clear_of(&own, &far).is_none());
    let clear = cover.clear_of(&own, &near).unwrap();
    assert!(clear.hit_rate(&near) == 0.0 && clear.hit_rate(&own) >= 0.05);
    cover.cede(&near, &[]);
    assert_eq!(cover.hit_rate(&near), 0.0);
}

#[test]
fn a_cycle_gets_its_least_period_and_a_saddle_is_refused() {
    let system = map("3.2*x*(1 - x)").system;
    let finder = CycleFinder::new(&system.problem, system.sizes.clone(), system.backend);
    let cycle = finder.near(&[0.52], 6).unwrap();
    // The points are (r + 1 ± √((r − 3)(r + 1)))/2r, and the multiplier is 4 + 2r − r².
    assert_eq!(cycle.points.len(), 2);
    assert!((cycle.points[0][0] - (4.2 - 0.84f64.sqrt()) / 6.4).abs() < 1e-14);
    assert!((cycle.contraction - 0.16).abs() < 1e-12);
    assert!(finder.near(&[0.68], 1).is_none());
}

#[test]
fn near_returns_are_the_denominators_of_a_continued_fraction() {
    let system = turning("1").system;
    let finder = CycleFinder::new(&system.problem, system.sizes.clone(), system.backend);
    // 710/113 is within 6e-7 of 2π. The return after 44 steps is too far for so long a period.
    let returns = finder.near_returns(slices(&circle(1.0)[..800]).into_iter());
    assert_eq!(
        returns
            .iter()
            .map(|&(period, _)| period)
            .collect::<Vec<_>>(),
        [710]
    );
}

#[test]
fn a_pixel_that_alternates_around_a_point_has_the_period_one() {
    let refiner = CycleRefiner::new(&set_up(LOGISTIC_PLANE).system);
    let found = refiner.refine(&[
        (&[0.655, 2.9, 1.0], 2),
        (&[0.513, 3.2, 1.0], 4),
        (&[0.6875, 3.2, 1.0], 1),
    ]);
    for (found, (period, exponent)) in found.iter().zip([(1, 0.9f64.ln()), (2, 0.4f64.ln())]) {
        let found = found.unwrap();
        assert!(
            found.period == period && (found.exponent - exponent).abs() < 1e-6,
            "{found:?}"
        );
    }
    assert!(found[2].is_none());
}

#[test]
fn the_audit_of_a_plane_bears_out_only_the_right_class() {
    let system = set_up(LOGISTIC_PLANE).system;
    let cycle = |steps| Attractor {
        period: Some(Period::Steps(steps)),
        ..Attractor::of_kind(AttractorKind::Cycle)
    };
    let [point, chaos, escape] = [
        AttractorKind::Point,
        AttractorKind::Chaotic,
        AttractorKind::Escape,
    ]
    .map(Attractor::of_kind);
    let classes = [point, cycle(2), cycle(4), cycle(3), chaos, escape];
    let starts = [2.8, 3.2, 3.5, 3.83, 3.9, 4.1].map(|r| vec![0.3, r, 1.0]);
    for (own, behaviour) in behaviours(&system, &starts, 2000).iter().enumerate() {
        let fitting: Vec<_> = (0..classes.len())
            .filter(|&k| behaviour.fits(Some(&classes[k]), &system))
            .collect();
        assert_eq!(fitting, [own]);
    }
}
