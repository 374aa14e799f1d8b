//! The parts of a search and of a certificate that no single problem would test.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::global::clusters::cover;
use super::global::engine::{Observer, Test, Verdict, split_evenly, subdivide};
use super::global::leaf::{merge, unique_solution};
use super::global::rule::Rule;
use super::local::certifier::Certifier;
use super::local::region::Region;
use super::solution::{Proof, Solution};
use crate::eval::Backend;
use crate::interval::Interval;
use crate::model::{Experiment, ProblemSpec};
use crate::proof::Intervals;

fn boxes() -> impl Strategy<Value = Vec<Intervals>> {
    // Small integers make boxes that touch.
    let side =
        (-9..9, 0..4).prop_map(|(lo, width)| Interval::new(f64::from(lo), f64::from(lo + width)));
    prop::collection::vec([side.clone(), side].prop_map(Intervals::from_iter), 1..20)
}

/// Keeps the boxes that hold one point, down to a width of 2⁻¹⁰.
struct Around([f64; 2]);

impl Test for Around {
    type Leaf = Intervals;

    fn examine(&self, region: &Intervals) -> Verdict<Intervals> {
        if !Intervals::around(&self.0, 0.0).is_within(region) {
            Verdict::excluded(Rule::Range)
        } else if region.width() <= 1.0 / 1024.0 {
            Verdict::found(Rule::Accepted, region.clone())
        } else {
            Verdict::parts(Rule::Split, split_evenly(region))
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 256,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_subdivision_loses_no_point_whatever_its_budget(
        x in -1.0..1.0,
        y in -1.0..1.0,
        boxes in 0..60u64,
    ) {
        let (square, point) = (Intervals::around(&[0.0; 2], 1.0), Intervals::around(&[x, y], 0.0));
        let budget = boxes;
        let done = subdivide(&Around([x, y]), vec![square], budget, Observer::default());
        prop_assert!(done.boxes <= boxes);
        prop_assert!(done.found.iter().chain(&done.waiting).any(|region| point.is_within(region)));
    }

    #[test]
    fn a_cover_is_short_and_holds_every_box(mut boxes in boxes(), depth in 0..4u32) {
        let covering = cover(&mut boxes, depth);
        prop_assert!(covering.len() <= 1 << depth);
        prop_assert!(boxes.iter().all(|one| covering.iter().any(|hull| one.is_within(hull))));
    }

    #[test]
    fn merged_enclosures_are_disjoint_and_claim_no_more(boxes in boxes()) {
        let solutions = boxes.iter().map(|one| Solution::enclosed(one, Proof::Unique, "test"));
        let merged = merge(solutions.collect(), false);
        let mut held = 0;
        for (k, solution) in merged.iter().enumerate() {
            prop_assert!(merged[..k].iter().all(|other| !other.bounds().meets(&solution.bounds())));
            let members = boxes.iter().filter(|one| one.is_within(&solution.bounds())).count();
            prop_assert_eq!(solution.proof == Proof::Unique, members == 1);
            held += members;
        }
        prop_assert_eq!(held, boxes.len());
    }
}

#[test]
fn uniqueness_needs_room_to_print_the_ends() {
    let tight = Intervals::around(&[1.0], 0.25);
    assert!(unique_solution(&tight, &tight.map(Interval::widened), "test").is_none());
    let solution = unique_solution(&tight, &Intervals::around(&[1.0], 0.5), "test").unwrap();
    assert!(solution.is_alone_in(&Intervals::around(&[1.0], 0.49)));
    assert!(!solution.is_alone_in(&Intervals::around(&[1.0], 0.5)));
}

fn certify(equations: [&str; 2], start: [f64; 2]) -> Option<Solution> {
    let problem = Experiment::builder(ProblemSpec::system(["x", "y"], equations))
        .build()
        .unwrap()
        .problem;
    let region = Region::new(&problem, vec![0.0; 2], vec![2.0; 2], None, 10);
    assert!(region.units.are_unchanged());
    Certifier::new(&problem, &region, Backend::Interpreter).examine(&start)
}

#[test]
fn the_certifier_tells_the_sorts_of_zeros_apart() {
    let simple = certify(["x^2 + y^2 - 1", "x - y"], [0.6, 0.8]).unwrap();
    assert_eq!(simple.proof, Proof::Unique);
    assert!(simple.side(0).contains(std::f64::consts::FRAC_1_SQRT_2));

    let tangency = certify(["y - x^2", "y"], [0.1, 0.1]).unwrap();
    assert_eq!(
        (tangency.proof, tangency.continuum, tangency.point),
        (Proof::Exists, false, vec![0.0; 2])
    );

    assert!(
        certify(["x^2 + y^2 - 1", "x*(x^2 + y^2 - 1)"], [0.7, 0.8])
            .unwrap()
            .continuum
    );
    assert!(certify(["x*sin(x) + 1e-30", "y"], [0.1, 0.1]).is_none());
}
