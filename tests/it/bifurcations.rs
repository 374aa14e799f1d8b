//! Branches and bifurcations, against closed forms and published values.

use std::f64::consts::PI;
use std::fs;

use basin_atlas::BifurcationKind::{self, BogdanovTakens, Branch, Cusp, Flip, Fold, Hopf, Torus};
use basin_atlas::{
    Backend, Bifurcation, ContinuationReport, EndReason, Experiment, Options, Period, Proof,
};

use crate::assert_close;
use crate::command_line::basins;
use crate::nothing_lost::{stderr, with_config};

const HENON: &str = "{kind: map, parameters: {a: 0.5}, equations: [1 - a*x^2 + y, 0.3*x]}";
const SQUARE: &str = "{x: [-2, 2], y: [-2, 2]}";

fn config(problem: &str, grid: &str, along: &str) -> String {
    format!("problem: {problem}\ngrid: {grid}\ncontinuation: {{{along}}}")
}

fn follow(problem: &str, grid: &str, along: &str) -> ContinuationReport {
    let experiment = Experiment::from_yaml(&config(problem, grid, along));
    experiment
        .and_then(|own| own.continuation(&Options::default()))
        .unwrap_or_else(|error| panic!("{error}"))
}

/// The one at these parameters, to within this share of each, or this much of 0.
#[track_caller]
fn located<'a>(
    report: &'a ContinuationReport,
    kind: BifurcationKind,
    at: &[f64],
    share: f64,
) -> &'a Bifurcation {
    let is_near = |(found, &at): (&f64, &f64)| {
        (found - at).abs() <= share * if at == 0.0 { 1.0 } else { at.abs() }
    };
    let found = report
        .bifurcations
        .iter()
        .find(|own| own.kind == kind && own.parameter.all().iter().zip(at).all(is_near));
    found.unwrap_or_else(|| panic!("no {kind:?} at {at:?} among {:#?}", report.bifurcations))
}

/// The enclosure holds a value that is right to its last digit or two.
#[track_caller]
fn assert_proved(report: &ContinuationReport, kind: BifurcationKind, at: &[f64]) {
    let found = located(report, kind, at, 1e-11);
    assert_eq!(found.proof, Proof::Unique, "{found:?}");
    for (&[low, high], at) in found.enclosure.as_ref().unwrap().all().iter().zip(at) {
        let slack = 5e-15 * at.abs();
        assert!(
            low <= at + slack && at - slack <= high && high - low < 1e-8,
            "{found:?}"
        );
    }
}

fn ends(report: &ContinuationReport, reason: EndReason) -> Vec<f64> {
    let all = report.branches.iter().flat_map(|branch| &branch.ends);
    all.filter(|end| end.reason == reason)
        .map(|end| end.parameter.all()[0])
        .collect()
}

#[test]
fn the_logistic_map_doubles_and_has_a_window_of_period_3() {
    let report = follow(
        "{kind: map, parameters: {r: 3.2}, equations: [r*x*(1 - x)]}",
        "{x: [0, 1]}",
        "parameter: r, range: [2.5, 4], frames: 0",
    );
    for at in [3.0, 1.0 + 6f64.sqrt(), 3.54409035955192, 3.56440726609543] {
        assert_proved(&report, Flip, &[at]);
    }
    assert_proved(&report, Fold, &[1.0 + 8f64.sqrt()]);
    // The fixed point 1 − 1/r has the multiplier 2 − r.
    let fixed = report
        .branches
        .iter()
        .filter(|branch| branch.period == Some(1))
        .flat_map(|branch| &branch.points);
    let positive: Vec<_> = fixed
        .filter(|own| own.points[0][0] > 0.1 && own.bifurcation.is_none())
        .collect();
    assert!(positive.len() > 20);
    for point in positive {
        assert_close(point.points[0][0], 1.0 - 1.0 / point.parameter, 1e-12);
        assert_eq!(point.stable, Some(point.parameter < 3.0));
    }
}

#[test]
fn henons_attractor_ends_at_a_fold_and_its_starts_escape() {
    let report = follow(HENON, SQUARE, "parameter: a, range: [-0.2, 1.3]");
    for at in [0.3675, 0.9125, 1.02585540507378, 1.05112566203517] {
        assert_proved(&report, Flip, &[at]);
    }
    assert_proved(&report, Fold, &[-0.1225]);
    assert_eq!(
        located(&report, Fold, &[1.22661737807491], 1e-13).period,
        Some(Period::Steps(7))
    );
    let ending = &report.endings[0];
    assert_eq!(report.bifurcations[ending.bifurcation.unwrap()].kind, Fold);
    let heir = &report.frames[0].basins[0];
    assert_eq!(
        (Some(heir.track), heir.name.as_str(), ending.inherited),
        (ending.heir, "escape", 1.0)
    );
}

#[test]
fn an_area_preserving_map_has_a_resonance_and_flips_but_no_torus_point() {
    let map = "{kind: map, parameters: {c: 0.24, s: sqrt(1 - c^2)}, equations: [c*x - s*(y - x^2), s*x + c*(y - x^2)], period: 5}";
    let report = follow(
        map,
        "{x: [-1, 1], y: [-1, 1]}",
        "parameter: c, range: [0.1, 0.35], frames: 0",
    );
    assert_proved(&report, Flip, &[0.128485606661168]);
    assert_eq!(
        located(&report, Branch, &[(0.4 * PI).cos()], 1e-11).resonance,
        Some(5)
    );
    assert!(report.bifurcations.iter().all(|own| own.kind != Torus));
}

#[test]
fn the_delayed_logistic_map_has_a_branch_point_and_a_torus_point() {
    let report = follow(
        "{kind: map, parameters: {r: 1.5}, equations: [r*x*(1 - y), x]}",
        "{x: [0, 1], y: [0, 1]}",
        "parameter: r, range: [0.5, 2.1], frames: 0",
    );
    assert_proved(&report, Branch, &[1.0]);
    assert_proved(&report, Torus, &[2.0]);
}

#[test]
fn lorenzs_unstable_cycles_run_from_the_hopf_points_to_homoclinic_orbits() {
    let experiment =
        Experiment::from_yaml(include_str!("../../benches/configs/branches/lorenz.yaml")).unwrap();
    let report = experiment.continuation(&Options::default()).unwrap();
    assert_proved(&report, Branch, &[1.0]);
    assert_proved(&report, Hopf, &[470.0 / 19.0]);
    assert_eq!(report.bifurcations.len(), 3);
    let homoclinic = ends(&report, EndReason::Homoclinic);
    assert_eq!(homoclinic.len(), 2);
    homoclinic
        .into_iter()
        .for_each(|at| assert_close(at, 13.9265, 1e-4));
    // It is the same on any threads and back end.
    let other = experiment.continuation(&Options::default().threads(1).backend(Backend::Avx2));
    assert!(other.unwrap().to_json() == report.to_json());
}

#[test]
fn rosslers_cycle_doubles_though_the_window_says_nothing_of_z() {
    let flow = "{parameters: {c: 2.5}, equations: [dx/dt = -y - z, dy/dt = x + 0.2*y, dz/dt = 0.2 + z*(x - c)]}";
    let report = follow(
        flow,
        "{x: [-8, 8], y: [-8, 8]}",
        "parameter: c, range: [2, 4.1], frames: 2",
    );
    for at in [2.83244503, 3.83735817] {
        assert_eq!(located(&report, Flip, &[at], 2e-9).proof, Proof::Unique);
    }
    assert!(ends(&report, EndReason::Unbounded).is_empty());
    assert!(report.shares_of == "box" && report.frames[0].basins[0].standard_error.is_some());
}

#[test]
fn cycles_fold_where_the_radial_equation_does() {
    let flow = "{parameters: {m: -0.1}, where: {g: m + (x^2 + y^2) - (x^2 + y^2)^2}, equations: [dx/dt = g*x - y, dy/dt = g*y + x]}";
    let report = follow(flow, SQUARE, "parameter: m, range: [-0.5, 0.5], frames: 0");
    assert_proved(&report, Fold, &[-0.25]);
    assert_proved(&report, Hopf, &[0.0]);
    for point in &report
        .branches
        .iter()
        .find(|own| own.kind == "cycle")
        .unwrap()
        .points
    {
        let radius = point.high.as_ref().unwrap()[0];
        assert_close(radius.powi(4) - radius.powi(2), point.parameter, 1e-6);
        assert_close(point.time.unwrap(), 2.0 * PI, 1e-9);
    }
}

#[test]
fn a_canard_explosion_is_no_homoclinic_orbit() {
    let flow = "{parameters: {I: 0}, equations: [dv/dt = v - v^3/3 - w + I, dw/dt = 0.08*(v + 0.7 - 0.8*w)]}";
    let report = follow(
        flow,
        "{x: [-2.5, 2.5], y: [-1, 2]}",
        "parameter: I, range: [0, 0.8], frames: 0",
    );
    // The trace vanishes at v² = 1 − 0.064.
    let v = -(0.936f64).sqrt();
    assert_proved(&report, Hopf, &[(v + 0.7) / 0.8 - v + v.powi(3) / 3.0]);
    assert!(ends(&report, EndReason::Homoclinic).is_empty());
    assert!(report.bifurcations.iter().all(|own| own.kind != Branch));
}

#[test]
fn folds_are_found_at_any_scale_and_of_an_objective_and_on_a_circle() {
    let height = 2.0 / 27f64.sqrt();
    let cases = [
        (
            "{parameters: {a: 0}, variables: [x], equations: [(x/1e6)^3 - x/1e6 - a*1e5]}",
            "{x: [-2e6, 2e6]}",
            1e-5 * height,
        ),
        (
            "{kind: objective, parameters: {a: 0}, equation: (x^2 - 1)^2 + a*x + y^2}",
            SQUARE,
            4.0 * height,
        ),
        (
            "{kind: map, parameters: {a: 0}, equations: [x + a - 0.1*sin(2*pi*x)], wrap: {x: [0, 1]}}",
            "{x: [0, 1]}",
            0.1,
        ),
    ];
    for (problem, grid, at) in cases {
        let report = follow(
            problem,
            grid,
            &format!(
                "parameter: a, range: [{}, {}], frames: 0",
                -1.1 * at,
                1.1 * at
            ),
        );
        [-at, at]
            .into_iter()
            .for_each(|at| assert_proved(&report, Fold, &[at]));
    }
}

#[test]
fn bratus_problem_folds() {
    let experiment =
        Experiment::from_yaml(include_str!("../../benches/configs/branches/bratu.yaml")).unwrap();
    assert_proved(
        &experiment.continuation(&Options::default()).unwrap(),
        Fold,
        &[3.51365150625894],
    );
}

#[test]
fn curves_in_two_parameters_have_their_cusps_and_bogdanov_takens_points() {
    let report = follow(
        "{parameters: {a: 1, b: 0}, equations: [dx/dt = b + a*x - x^3]}",
        "{x: [-2, 2]}",
        "parameter: [a, b], range: [[-1, 2], [-1, 1]]",
    );
    assert_proved(&report, Cusp, &[0.0, 0.0]);
    let [curve] = &report.curves[..] else {
        panic!("{:?}", report.curves)
    };
    for [a, b] in curve.points.iter().map(|point| point.parameter) {
        assert_close(4.0 * a.powi(3), 27.0 * b * b, 1e-9);
    }

    let flow =
        "{parameters: {a: -0.1, b: -0.5}, equations: [dx/dt = y, dy/dt = a + b*x + x^2 - x*y]}";
    let report = follow(
        flow,
        "{x: [-1.5, 1.5], y: [-1, 1]}",
        "parameter: [a, b], range: [[-0.5, 0.5], [-1, 1]]",
    );
    assert_proved(&report, BogdanovTakens, &[0.0, 0.0]);
    // Beyond that point the same equations give neutral saddles.
    let hopf = report
        .curves
        .iter()
        .find(|curve| curve.kind == Hopf)
        .unwrap();
    assert!(
        hopf.points
            .iter()
            .all(|point| point.parameter[0].abs() < 1e-9 && point.parameter[1] < 1e-9)
    );
}

#[test]
fn a_wrong_continuation_is_refused_with_its_cause() {
    let forced = |growth: &str, a: &str, range: &str| {
        let flow = format!("{{parameters: {{a: {a}}}, equations: ['dx/dt = ({growth})*x - x^3']}}");
        config(
            &flow,
            "{x: [-2, 2]}",
            &format!("parameter: a, range: {range}"),
        )
    };
    let events =
        "{parameters: {a: 2}, equations: [dv/dt = a - v], events: [{when: v > 1, set: {v: 0}}]}";
    let cases = [
        (
            config(HENON, SQUARE, "parameter: b, range: [0, 1]"),
            "no parameter `b`",
        ),
        (config(HENON, SQUARE, "parameter: a"), "range"),
        (
            config(HENON, SQUARE, "parameter: [a, a], range: [[0, 1], [0, 1]]"),
            "must differ",
        ),
        (
            config(HENON, SQUARE, "parameter: a, range: [0, 1], show: z"),
            "amplitude",
        ),
        (
            config(events, "{x: [0, 1]}", "parameter: a, range: [2, 3]"),
            "has events",
        ),
        (forced("cos(t) + a*t - 1", "0", "[0, 1]"), "does not repeat"),
        (
            forced("sin(max(a, 1)*t) + a - 1.5", "0.5", "[0.5, 2]"),
            "does not repeat",
        ),
        (
            forced("cos(a*t) + a + 1", "1", "[-2, -0.5]"),
            "another sign",
        ),
        (
            config(
                "{parameters: {N: 2}, variables: [x], equations: ['sum(x^k, k in 1..N) + N - 2.5']}",
                "{x: [-2, 2]}",
                "parameter: N, range: [1, 4]",
            ),
            "an index",
        ),
        (format!("problem: {HENON}"), "no `continuation`"),
    ];
    for (yaml, cause) in cases {
        let message = stderr(&basins(&with_config(&yaml), &["continue", "a.yaml"]).code(2));
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_guide_takes_duffings_oscillator_to_its_folds_and_its_manifolds() {
    let guide = include_str!("../../docs/duffing.md");
    let blocks = |language: &'static str| {
        guide
            .split("```")
            .filter_map(move |block| block.strip_prefix(language))
    };
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("resonance.yaml"),
        blocks("yaml\n").next().unwrap(),
    )
    .unwrap();
    for command in blocks("sh\n") {
        basins(
            &folder,
            &command.split_whitespace().skip(1).collect::<Vec<_>>(),
        )
        .success();
    }
    let read = |name: &str| fs::read(folder.path().join("output").join(name)).unwrap();
    let report = serde_json::from_slice(&read("resonance-branches/continuation.json")).unwrap();
    for at in [1.3242362, 1.7797195] {
        assert!(guide.contains(&at.to_string()));
        assert_eq!(located(&report, Fold, &[at], 5e-8).proof, Proof::Unique);
    }
    let has = |name: &str, words: &str| String::from_utf8_lossy(&read(name)).contains(words);
    assert!(has(
        "resonance-branches/diagram.html",
        "ends at the fold LP1"
    ));
    assert!(
        has("resonance-branches/diagram.svg", "amplitude of x")
            && has("resonance-branches/branches.csv", "high_x")
    );
    assert!(
        has("resonance/boundaries.svg", "stable manifold")
            && has("resonance/index.html", "Edge states")
    );
}

#[test]
fn a_stored_continuation_opens_whole() {
    let text = include_str!("../formats/continuation-1/continuation.json");
    let report: ContinuationReport = serde_json::from_str(text).unwrap();
    let [stored, written] = [text, &report.to_json()]
        .map(|own| serde_json::from_str::<serde_json::Value>(own).unwrap());
    assert_eq!(stored, written);
    assert_proved(&report, Flip, &[3.0]);
}

#[test]
fn a_point_that_gives_way_to_a_large_cycle_ends_at_its_own_hopf_point() {
    let neuron = "{parameters: {I: 0.5}, equations: [dv/dt = v - v^3/3 - w + I, dw/dt = 0.08*(v + 0.7 - 0.8*w)]}";
    let report = follow(
        neuron,
        "{x: [-2.5, 2.5], y: [-1, 2.5]}",
        "parameter: I, range: [0, 0.6], frames: 4",
    );
    // The trace vanishes at v² = 1 − 0.064.
    let v = -(1.0_f64 - 0.064).sqrt();
    let hopf = (v + 0.7) / 0.8 - v + v.powi(3) / 3.0;
    let ends_of = |is_rising: bool| {
        let ending = report
            .endings
            .iter()
            .find(|own| (own.between[0] < own.between[1]) == is_rising);
        &report.bifurcations[ending.unwrap().bifurcation.unwrap()]
    };
    assert_close(ends_of(true).parameter.all()[0], hopf, 1e-9);
    assert_eq!(ends_of(false).kind, Fold);
}

#[test]
fn the_shares_are_of_attractors_and_never_of_a_saddle() {
    let pendulum = "{parameters: {p: 0.1}, section: {time: pi}, wrap: {q: [-pi, pi]}, \
                    equations: [dq/dt = v, dv/dt = -0.2*v - (1 + p*cos(2*t))*sin(q)]}";
    // Here the prey's own point, at 1 − 1/a, has the multiplier 3.2·(1 − 1/a) = 1.05.
    let hunt = "{kind: map, parameters: {a: 1.49}, equations: [a*x*(1 - x) - x*y, 3.2*x*y]}";
    for (problem, grid, along, basins) in [
        (
            pendulum,
            SQUARE,
            "parameter: p, range: [0.1, 0.2], frames: 1",
            1,
        ),
        (
            hunt,
            "{x: [0, 1], y: [0, 2]}",
            "parameter: a, range: [1.48, 1.5], frames: 1",
            2,
        ),
    ] {
        assert_eq!(
            follow(problem, grid, along).frames[0].basins.len(),
            basins,
            "{problem}"
        );
    }
}
