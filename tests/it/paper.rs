//! The three experiments of Epitropakis and Vrahatis (2011), against mpmath and a scalar C program.

use basin_atlas::{Options, Proof, Solution, Stability};

use crate::{assert_close, compute, encloses, shipped};

const HENON: [[&str; 2]; 12] = [
    ["0.5672405470221846359532", "-0.1223202134278942085889"],
    ["0.5672405470221846359532", "0.4440820516139214676556"],
    ["0.01739258443993039682705", "0.5800185952239572299542"],
    ["-0.5585984457571740069079", "0.1560161118011652356398"],
    ["0.01739258443993039682705", "-0.5797160932304571209987"],
    ["0.2942106885737919086276", "-0.4274862418615339428445"],
    ["0.5696326513533602045031", "0.1622406787439294106114"],
    ["0.2942106885737919086276", "0.514046171132598711586"],
    ["-0.344381488317774898372", "0.3882084578625212476748"],
    ["-0.344381488317774898372", "-0.269609848366555518873"],
    ["0", "0"],
    ["1.565762722517625418133", "1.225806451612903225806"],
];

/// The share converged and the mean evaluations of each method, in the configs' order.
fn check_methods(config: &str, size: usize, expected: [(f64, f64); 11]) {
    let (report, _) = shipped(config, size).compute(&Options::default()).unwrap();
    assert_eq!(report.runs.len(), 11);
    for (run, (share, cost)) in report.runs.iter().zip(expected) {
        println!("{}", run.name);
        assert_close(run.statistics.converged, share, 0.004);
        // The reference is rounded to a whole number.
        assert_close(
            run.statistics.mean_evaluations.unwrap(),
            cost,
            0.5 + 0.02 * cost,
        );
        assert_close(
            run.statistics.converged
                + run.statistics.undrawn
                + run.statistics.failed.values().sum::<f64>(),
            1.0,
            1e-12,
        );
    }
}

#[test]
fn methods_on_the_cubic() {
    let expected = [
        (1.0, 19.0),
        (1.0, 25.0),
        (0.951, 150.0),
        (1.0, 105.0),
        (1.0, 100.0),
        (0.866, 424.0),
        (1.0, 51.0),
        (1.0, 54.0),
        (1.0, 53.0),
        (0.962, 98.0),
        (1.0, 37.0),
    ];
    check_methods("cubic", 200, expected);
}

#[test]
fn methods_on_henon() {
    let expected = [
        (0.484, 14.0),
        (0.810, 182.0),
        (0.498, 2305.0),
        (0.866, 829.0),
        (0.635, 346.0),
        (0.615, 308.0),
        (0.607, 64.0),
        (0.618, 62.0),
        (0.617, 61.0),
        (0.514, 360.0),
        (0.627, 52.0),
    ];
    check_methods("henon", 200, expected);
}

#[test]
fn methods_on_duffing() {
    let expected = [
        (0.731, 11.0),
        (0.874, 13.0),
        (0.999, 335.0),
        (0.872, 51.0),
        (0.939, 30.0),
        (0.903, 34.0),
        (0.906, 33.0),
        (0.906, 32.0),
        (0.907, 31.0),
        (0.920, 26.0),
        (0.921, 24.0),
    ];
    check_methods("duffing", 60, expected);
}

#[test]
fn newtons_shares_and_radii_on_the_cubic() {
    let (report, _) = shipped("cubic", 1000)
        .with_methods(&["newton"])
        .unwrap()
        .compute(&Options::default())
        .unwrap();
    let basins = &report.runs[0].statistics.basins;
    assert_eq!(basins.len(), 3);
    for (basin, (share, radius)) in
        basins
            .iter()
            .zip([(0.3528, 0.6230), (0.3236, 0.6243), (0.3236, 0.6243)])
    {
        assert_close(basin.share, share, 5e-5);
        assert_close(basin.radius.unwrap(), radius, 5e-5);
        assert!(!basin.radius_is_lower_bound);
    }
}

#[test]
fn henons_points_are_proved_and_classified() {
    let (report, _) = shipped("henon", 8)
        .with_methods(&["newton"])
        .unwrap()
        .compute(&Options::default())
        .unwrap();
    assert_eq!(report.solutions.len(), 12);
    for (index, (solution, digits)) in report.solutions.iter().zip(HENON).enumerate() {
        assert!(
            solution.proof == Proof::Unique && encloses(solution, &digits),
            "{solution:?}"
        );
        assert!(
            solution
                .enclosure
                .iter()
                .flatten()
                .all(|[lo, hi]| hi - lo < 1e-12)
        );
        assert_eq!(solution.drawn, index < 10);
        let orbit = solution.orbit.as_ref().unwrap();
        assert!(orbit.minimal_period_proved && orbit.stability_proved);
        let isolating = solution.isolating_box.as_ref().unwrap();
        let is_inside = |other: &&Solution| {
            other
                .point
                .iter()
                .zip(isolating)
                .all(|(x, [lo, hi])| lo <= x && x <= hi)
        };
        assert!(
            report.solutions.iter().filter(is_inside).count() == 1
                && isolating[0][1] - isolating[0][0] > 1e-5
        );
        assert_eq!(orbit.minimal_period, if index < 10 { 5 } else { 1 });
        if index < 10 {
            let (trace, stability) = [
                (1.7590473752091, Stability::Elliptic),
                (2.17507355197448, Stability::Hyperbolic),
            ][index / 5];
            assert_close(orbit.trace, trace, 1e-12);
            assert_eq!(orbit.stability, stability);
            // Each orbit is listed in the order of the map.
            let next = &report.solutions[index / 5 * 5 + (index + 1) % 5].point;
            assert_close(
                (orbit.points[1][0] - next[0]).hypot(orbit.points[1][1] - next[1]),
                0.0,
                1e-13,
            );
        }
    }
}

#[test]
fn henons_points_are_found_without_a_list() {
    let (report, _) = compute("problem: {preset: henon}\ngrid: {size: 50}");
    assert_eq!(report.solutions.len(), 12);
    assert!(HENON.iter().all(|digits| {
        report
            .solutions
            .iter()
            .any(|solution| encloses(solution, digits))
    }));
}

#[test]
fn duffings_points_are_proved() {
    let (report, _) = shipped("duffing", 8)
        .with_methods(&["newton"])
        .unwrap()
        .compute(&Options::default())
        .unwrap();
    let expected = [
        (-1.024572463633885, -0.542533012621),
        (0.9746253481190252, -0.542533012621),
        (-0.010000156763945, 23.1784645916),
    ];
    let digits = [
        "-1.024572463633884999531",
        "0.9746253481190252387703",
        "-0.01000015676394501058906",
    ];
    for ((solution, (x, trace)), digits) in report.solutions[..3].iter().zip(expected).zip(digits) {
        assert_close(solution.point[0], x, 1e-13);
        assert_close(solution.point[1], 0.0, 1e-13);
        assert_close(solution.orbit.as_ref().unwrap().trace, trace, 1e-9);
        assert!(
            solution.proof == Proof::Unique && encloses(solution, &[digits, "0"]),
            "{solution:?}"
        );
        assert!(
            solution
                .enclosure
                .iter()
                .flatten()
                .all(|[lo, hi]| hi - lo < 1e-10)
        );
        assert!(solution.orbit.as_ref().unwrap().stability_proved);
    }
}

#[test]
fn noise_defeats_broyden_but_not_armijo() {
    let converged = |method: &str, sigma: f64| {
        let yaml = format!(
            "problem: {{preset: cubic}}\n\
             grid: {{size: 60}}\n\
             methods: [{method}]\n\
             noise: {{kind: multiplicative, sigma: {sigma}}}"
        );
        compute(&yaml).0.runs[0].statistics.converged
    };
    assert!(converged("broyden", 0.04) < 0.02);
    assert!(converged("armijo", 0.4) > 0.98);
}

/// The shares at σ = 0.04, 0.1, 0.2 and 0.4 are those of a C program.
#[test]
fn a_search_that_keeps_its_noisy_value_stalls() {
    let (report, _) = compute(
        "problem: {preset: cubic}\n\
         grid: {size: 100}\n\
         methods:\n\
         - {name: newton, line_search: interpolating}\n\
         - {name: bfgs, line_search: interpolating}\n\
         - {name: armijo, refresh: true}\n\
         noise: {sigma: [0.04, 0.1, 0.2, 0.4], refresh: false}",
    );
    let shares = [
        0.98, 0.93, 0.84, 0.34, 0.81, 0.69, 0.53, 0.24, 1.0, 1.0, 1.0, 1.0,
    ];
    assert_eq!(report.runs.len(), shares.len());
    for (run, share) in report.runs.iter().zip(shares) {
        assert_close(run.statistics.converged, share, 0.035);
    }
}

#[test]
fn newtons_radius_is_proved() {
    let basins = |config: &str, size: usize| {
        let experiment = shipped(config, size).with_methods(&["newton"]).unwrap();
        experiment
            .compute(&Options::default().prove_radius(true))
            .unwrap()
            .0
            .runs
            .remove(0)
            .statistics
            .basins
    };
    // A finer grid finds a start at 0.6230 that goes elsewhere.
    assert!(
        basins("cubic", 300)
            .iter()
            .all(|basin| (0.6..0.623).contains(&basin.proved_radius.unwrap()))
    );
    for basin in basins("henon", 1000) {
        assert!(
            (0.5..=1.0).contains(&(basin.proved_radius.unwrap() / basin.radius.unwrap())),
            "{basin:?}"
        );
    }
}
