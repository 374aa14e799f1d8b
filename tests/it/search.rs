//! Searches of a box, against closed forms and published counts.

use std::f64::consts::{LN_2, PI, SQRT_2};

use basin_atlas::{Experiment, Options, Proof, SearchReport};

use crate::{assert_close, compute, config_path, encloses, family};

pub fn solve(yaml: &str) -> SearchReport {
    Experiment::from_yaml(yaml)
        .and_then(|experiment| experiment.solve(&Options::default()))
        .unwrap_or_else(|error| panic!("{error}"))
}

fn equation(formula: &str, sides: &str, algorithm: &str) -> SearchReport {
    solve(&format!(
        "problem: {{kind: system, variables: [x], equation: '{formula}'}}\n\
         search: {{box: {sides}, algorithm: {algorithm}}}"
    ))
}

fn plane(kind: &str, equations: &str, search: &str) -> SearchReport {
    solve(&format!(
        "problem: {{kind: {kind}, variables: [x, y], equations: {equations}}}\nsearch: {{{search}}}"
    ))
}

/// The search is complete, and proves exactly these points unique, in this order.
#[track_caller]
pub fn assert_exactly<const N: usize>(report: &SearchReport, points: &[[f64; N]]) {
    assert!(
        report.complete && report.solutions.len() == points.len(),
        "{}",
        report.to_json()
    );
    for (solution, point) in report.solutions.iter().zip(points) {
        assert_eq!(solution.proof, Proof::Unique, "{}", report.algorithm);
        for (&[low, high], &x) in solution.enclosure.iter().flatten().zip(point) {
            assert!(
                low - 2e-16 * x.abs() <= x && x <= high + 2e-16 * x.abs() && high - low < 1e-12,
                "{x}: {solution:?}"
            );
        }
    }
}

#[test]
fn henon_has_eleven_points_for_any_threads() {
    let experiment = Experiment::from_file(config_path("henon")).unwrap();
    let [report, other] = [1, 3].map(|threads| {
        experiment
            .solve(&Options::default().threads(threads))
            .unwrap()
    });
    assert_eq!(report.to_json(), other.to_json());
    assert!(
        report.complete
            && report.solutions.len() == 11
            && report.solutions.iter().all(|s| s.proof == Proof::Unique)
    );
    assert!(encloses(
        &report.solutions[0],
        &["-0.5585984457571740069079", "0.1560161118011652356398"]
    ));
    assert_eq!(
        report.orbits.iter().map(Vec::len).collect::<Vec<_>>(),
        [5, 5, 1]
    );
}

#[test]
fn classical_henon_has_the_published_counts() {
    for (period, count) in (1..).zip([2, 4, 2, 8, 2, 16, 30, 64, 56, 104]) {
        let report = solve(&format!(
            "problem: {{preset: henon-classic, period: {period}}}\n\
             search: {{box: [[-2, 2], [-2, 2]]}}"
        ));
        assert!(
            report.complete
                && report
                    .solutions
                    .iter()
                    .all(|solution| solution.proof == Proof::Unique)
        );
        assert_eq!(report.solutions.len(), count, "period {period}");
        for orbit in &report.orbits {
            let first = report.solutions[orbit[0]].orbit.as_ref().unwrap();
            assert!(
                first.minimal_period == orbit.len() && first.minimal_period_proved,
                "period {period}"
            );
        }
    }
}

#[test]
fn one_variable_by_every_algorithm() {
    for algorithm in [
        "auto",
        "monotone",
        "exclusion",
        "centred",
        "interval-newton",
        "krawczyk",
        "hansen-sengupta",
        "propagation",
    ] {
        assert_exactly(
            &equation("x^2 - 2", "[-4, 4]", algorithm),
            &[[-SQRT_2], [SQRT_2]],
        );
        assert_exactly(
            &equation("tan(x)", "[0, 10]", algorithm),
            &[[0.0], [PI], [2.0 * PI], [3.0 * PI]],
        );
        assert_exactly::<1>(&equation("x^4 - x^2 + 1", "[-5, 5]", algorithm), &[]);
        // A jump across zero, and a pole.
        assert_exactly::<1>(&equation("x + sign(x) + 0.5", "[-3, 3]", algorithm), &[]);
        assert_exactly(&equation("1/x - 2", "[-1, 1]", algorithm), &[[0.5]]);
    }
}

#[test]
fn roots_on_the_edge_are_found_once() {
    let report = equation("sin(x)", "[0, 2*pi]", "auto");
    assert_exactly(&report, &[[0.0], [PI], [2.0 * PI]]);
    assert!(report.solutions[0].on_edge && !report.solutions[1].on_edge);
    assert_exactly(
        &plane("system", "[x^2 - 1, y*(y - 1)]", "box: [[-1, 1], [0, 1]]"),
        &[[-1.0, 0.0], [-1.0, 1.0], [1.0, 0.0], [1.0, 1.0]],
    );
}

#[test]
fn a_multiple_root_is_a_cluster_and_a_near_miss_is_no_root() {
    for (formula, theorem) in [
        ("sin(x) - x", "exact zero"),
        ("sin(x - 0.1) - (x - 0.1)", "sign change"),
        ("sqrt(x)", "exact zero"),
    ] {
        let report = equation(formula, "[-10, 10]", "auto");
        let [cluster] = &report.solutions[..] else {
            panic!("{report:?}")
        };
        assert!(
            report.complete
                && cluster.proof == Proof::Exists
                && cluster.theorem.as_deref() == Some(theorem),
            "{report:?}"
        );
        let [low, high] = cluster.enclosure.as_ref().unwrap()[0];
        assert!(
            encloses(
                cluster,
                &[if formula.contains("0.1") { "0.1" } else { "0" }]
            ) && high - low < 1e-3
        );
    }
    assert_exactly::<1>(&equation("x^2 + 1e-30", "[-1, 1]", "auto"), &[]);
    let hidden = equation("exp(x) - 1 - x + 1e-30", "[-1, 1]", "auto");
    assert!(!hidden.complete && hidden.solutions.is_empty() && hidden.undecided.len() == 1);
}

#[test]
fn a_midpoint_outside_the_domain_loses_nothing() {
    let report = plane(
        "system",
        "[log(y/x) + 3*x, y - 2*x]",
        "box: [[-100, 100], [-100, 100]]",
    );
    let [found] = &report.solutions[..] else {
        panic!("{report:?}")
    };
    assert_eq!(found.proof, Proof::Unique);
    assert_close(found.point[0], -LN_2 / 3.0, 1e-15);
    // At the origin y/x takes every value.
    assert!(
        report
            .undecided
            .iter()
            .flat_map(|region| region.enclosure.concat())
            .all(|end| end.abs() < 1e-9)
    );
}

#[test]
fn each_preconditioner_finds_the_same_points() {
    for preconditioner in ["centre", "midpoint", "inverse", "identity"] {
        let report = plane(
            "system",
            "[x^2 + y^2 - 2, x - y]",
            &format!("algorithm: krawczyk, preconditioner: {preconditioner}"),
        );
        assert_exactly(&report, &[[-1.0, -1.0], [1.0, 1.0]]);
    }
}

/// The zeros of a product of lines in each equation are the lines' crossings.
#[test]
fn random_systems_lose_no_solution() {
    let mut random = fastrand::Rng::with_seed(11);
    for algorithm in ["auto", "interval-newton", "krawczyk", "hansen-sengupta"].repeat(5) {
        let [us, vs] = [(); 2].map(|()| random.choose_multiple(-6..=6, 3));
        let product = |form: &str, roots: &[i32]| {
            roots
                .iter()
                .map(|root| format!("({form} - {root}/2)"))
                .collect::<Vec<_>>()
                .join("*")
        };
        let equations = format!(
            "[{}, exp(x)*{}]",
            product("x + y", &us),
            product("x - y", &vs)
        );
        let mut points: Vec<_> = us
            .iter()
            .flat_map(|u| {
                vs.iter()
                    .map(move |v| [u + v, u - v].map(|x| f64::from(x) / 4.0))
            })
            .collect();
        points.retain(|point| point.iter().all(|x| x.abs() <= 2.0));
        points.sort_by(|a, b| a.partial_cmp(b).unwrap());
        assert_exactly(
            &plane("system", &equations, &format!("algorithm: {algorithm}")),
            &points,
        );
    }
}

#[test]
fn four_variables_and_minimisers() {
    let report = solve(
        "problem: {kind: system, variables: [a, b, c, d], equations: [a^2 - 1, b - a*c, c^3 - \
         c - d, d]}",
    );
    assert_exactly(
        &report,
        &[
            [-1.0, -1.0, 1.0, 0.0],
            [-1.0, 0.0, 0.0, 0.0],
            [-1.0, 1.0, -1.0, 0.0],
            [1.0, -1.0, -1.0, 0.0],
            [1.0, 0.0, 0.0, 0.0],
            [1.0, 1.0, 1.0, 0.0],
        ],
    );
    assert_exactly(
        &plane("objective", "(x^2 - 1)^2 + y^2", ""),
        &[[-1.0, 0.0], [1.0, 0.0]],
    );
    // The gradient is not zero at this minimum, which must not be ruled out.
    let kink = plane("objective", "'max(3*x, -x) + y^2'", "");
    assert!(kink.complete && kink.solutions.len() == 1);
    assert!(kink.solutions[0].proof == Proof::Exists && encloses(&kink.solutions[0], &["0", "0"]));
}

#[test]
fn a_flow_is_searched() {
    let report = solve(
        "problem: {kind: flow, variables: [x], equation: x - x^3, section: {time: 0.3}}\n\
         search: {box: [-1.2, 1.3]}",
    );
    assert_exactly(&report, &[[-1.0], [0.0], [1.0]]);
}

#[test]
fn a_search_that_is_cut_short_covers_what_it_missed() {
    let report = plane(
        "system",
        "[x^2 + y^2 - 1, 2*(x^2 + y^2 - 1)]",
        "max_boxes: 30",
    );
    assert!(!report.complete && report.boxes == 30 && report.solutions.is_empty());
    for point in (0..100).map(|k| [f64::from(k).cos(), f64::from(k).sin()]) {
        assert!(report.undecided.iter().any(|region| {
            region
                .enclosure
                .iter()
                .zip(point)
                .all(|(&[low, high], x)| low <= x && x <= high)
        }));
    }
}

#[test]
fn fixed_point_algorithms_agree_with_the_closed_form() {
    // z² + c = z at (1 ± √(1 − 4c))/2, and 1 − 4c = (1.3 + 0.2i)².
    let yaml = |number: u8| {
        format!(
            "problem: {{kind: complex, equation: z^2 - 0.1625 - 0.13*i, period: 1}}\n\
             search: {{algorithm: fixed-point-{number}}}"
        )
    };
    let reports = [0, 1, 2, 3, 4, 5].map(|number| solve(&yaml(number)));
    reports[..5]
        .iter()
        .for_each(|report| assert_exactly(report, &[[-0.15, -0.1], [1.15, 0.1]]));
    assert_exactly(&reports[5], &[[-0.15, -0.1]]);
    assert!(
        reports[4..]
            .iter()
            .all(|report| report.solutions[0].theorem.as_deref() == Some("banach"))
    );
    assert!(
        reports[1].rules["Brouwer holds"] > 0
            && reports[5].boxes < reports[4].boxes
            && reports[4].boxes < reports[1].boxes
    );

    let kinked = plane(
        "map",
        "[abs(x - 0.1)/3 + 0.1, y/2]",
        "algorithm: fixed-point-3",
    );
    assert!(
        kinked.complete
            && kinked.solutions.len() == 1
            && kinked.solutions[0].theorem.as_deref() == Some("brouwer"),
        "{kinked:?}"
    );
}

#[test]
fn the_papers_attracting_cycles_are_found() {
    // Table 1 of Ayres and Figueiredo (2020): the period, and the multiplier's modulus.
    let cases = [
        ("2a", 3, 0.0),
        ("2b", 1, 0.38),
        ("2c", 2, 0.8),
        ("3a", 8, 0.0),
        ("3b", 4, 0.18),
        ("3c", 8, 0.91),
        ("4a", 5, 0.0),
        ("5b", 3, 0.35),
        ("7", 3, 0.058),
    ];
    for (figure, period, multiplier) in cases {
        let experiment =
            Experiment::from_file(config_path(&format!("fixed-points/figure-{figure}"))).unwrap();
        let report = experiment
            .with_algorithm("fixed-point-5")
            .unwrap()
            .solve(&Options::default())
            .unwrap();
        assert!(
            report.complete && report.solutions.len() == period && report.orbits.len() == 1,
            "{figure}"
        );
        let [re, im] = report.solutions[0].orbit.as_ref().unwrap().multipliers[0];
        assert_close(re.hypot(im), multiplier, 0.01);
    }
}

#[test]
fn no_root_of_mascarenhas_family_is_lost() {
    let tallies: Vec<_> = (0..150).map(family::check).collect();
    let sum = |part: fn(&family::Tally) -> usize| tallies.iter().map(part).sum::<usize>();
    assert!(
        sum(|tally| tally.regions) <= sum(|tally| tally.roots) * 11 / 10
            && sum(|tally| tally.boxes as usize) < 150 * 2000
    );
    assert!(
        sum(|tally| tally.unique) > sum(|tally| tally.roots) / 4
            && sum(|tally| tally.undecided) < sum(|tally| tally.roots) / 4
    );
}

#[test]
fn a_render_says_whether_its_list_is_whole() {
    // Picard's iteration never reaches a repelling point.
    let (report, _) = compute(
        "problem: {kind: complex, equation: z^2, period: 1}\ngrid: {size: 10}\nmethods: [picard]",
    );
    let search = report.completeness.unwrap();
    assert!(search.complete && search.solutions == [0, 1]);
    assert_eq!(
        search
            .unreached
            .iter()
            .map(|&index| report.solutions[index].point[0])
            .collect::<Vec<_>>(),
        [1.0]
    );

    let (report, _) = compute("problem: {preset: henon-classic, period: 10}\ngrid: {size: 8}");
    assert_eq!(
        report
            .completeness
            .filter(|search| search.complete)
            .map(|search| search.solutions.len()),
        Some(104)
    );
    let (report, _) = compute("problem: {preset: henon}\ngrid: {size: 8}\nmax_solutions: 5");
    assert!(!report.completeness.unwrap().complete);
}
