//! `dynamics` on grids of starts: which attractors it finds, their shares, and what it proves.

use basin_atlas::AttractorKind::{self, Chaotic, Cycle, Escape, Exit, Point, Torus};
use basin_atlas::{
    Attractor, Backend, BasinMap, Experiment, Failure, Options, Period, Proof, Report,
};

use crate::{assert_close, compute};

pub fn follow(config: &str) -> (Report, BasinMap) {
    let (report, mut maps) = compute(&format!("{config}\nmethods: [dynamics]"));
    (report, maps.remove(0))
}

pub fn kinds(report: &Report) -> Vec<AttractorKind> {
    report
        .attractors
        .iter()
        .map(|attractor| attractor.kind)
        .collect()
}

pub fn shares(report: &Report) -> Vec<f64> {
    report.runs[0]
        .statistics
        .attractors
        .iter()
        .map(|basin| basin.share)
        .collect()
}

pub fn unsettled(report: &Report) -> f64 {
    report.runs[0].statistics.share_failing(Failure::Budget)
}

#[track_caller]
pub fn assert_all_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len(), "{found:?}");
    found
        .iter()
        .zip(expected)
        .for_each(|(&found, &expected)| assert_close(found, expected, tolerance));
}

fn is_proved_at(attractor: &Attractor, point: &[f64]) -> bool {
    let holds = |(&[lo, hi], x): (&[f64; 2], &f64)| {
        (lo..=hi).contains(x) && hi - lo < 1e-9 * x.abs().max(1.0)
    };
    attractor.proof == Proof::Unique && attractor.enclosure.iter().flatten().zip(point).all(holds)
}

/// Here and below, shares are those of a separate program with plain Runge–Kutta steps or
/// iteration.
#[test]
fn duffings_five_attractors_are_found_and_proved() {
    let (report, _) = follow("problem: {preset: duffing-five}\ngrid: 100");
    let periods: Vec<_> = report
        .attractors
        .iter()
        .map(|attractor| attractor.period)
        .collect();
    assert_eq!(
        periods,
        [1, 1, 2, 2, 3].map(|steps| Some(Period::Steps(steps)))
    );
    assert_eq!(kinds(&report), [Point, Point, Cycle, Cycle, Cycle]);
    assert_all_close(
        &shares(&report),
        &[0.499, 0.195, 0.027, 0.027, 0.251],
        0.005,
    );
    for attractor in &report.attractors {
        assert_eq!(attractor.proof, Proof::Unique);
        // By Liouville's formula they add up to minus the damping.
        assert_close(attractor.lyapunov.iter().sum(), -0.08, 1e-8);
    }
}

#[test]
fn a_pendulum_swings_or_rotates() {
    let (forced, _) = follow("problem: {preset: forced-pendulum}\ngrid: 100");
    assert_all_close(&shares(&forced), &[0.230, 0.399, 0.372], 0.01);
    assert_all_close(
        &forced.attractors[0].points[0],
        &[-2.40766101, 0.67732660],
        1e-6,
    );
    let turns: Vec<_> = forced
        .attractors
        .iter()
        .map(|attractor| attractor.winding.as_ref().unwrap()[0])
        .collect();
    assert_eq!(turns, [0, -2, 2]);

    // pyBasin gives 0.152 ± 0.004 for rest.
    let turn = "[asin(0.5) - pi, asin(0.5) + pi]";
    let problem = "problem: {kind: flow, variables: [q, v], equations: [v, 0.5 - 0.1*v - sin(q)]";
    let (torque, _) = follow(&format!(
        "{problem}, wrap: {{q: {turn}}}}}\ngrid: {{x: {turn}, y: [-10, 10], size: 100}}"
    ));
    assert_eq!(kinds(&torque), [Point, Cycle]);
    assert_close(shares(&torque)[0], 0.152, 0.008);
    assert!(is_proved_at(
        &torque.attractors[0],
        &[std::f64::consts::FRAC_PI_6, 0.0]
    ));
}

#[test]
fn henons_attractor_and_the_rabbit_have_their_shares() {
    let (henon, _) = follow("problem: {preset: henon-attractor}\ngrid: 300");
    assert_eq!(kinds(&henon), [Chaotic, Escape]);
    assert_all_close(&shares(&henon), &[0.4325, 0.5675], 1e-4);
    assert_all_close(
        &henon.attractors[0].lyapunov,
        &[0.419, 0.3f64.ln() - 0.419],
        0.004,
    );
    assert!(henon.attractors[0].proof == Proof::None && henon.attractors[0].reason.is_some());

    // The point and the exponent are mpmath's.
    let (rabbit, _) =
        follow("problem: z^2 - 0.123 + 0.745i\ngrid: {x: [-1.6, 1.6], y: [-1.6, 1.6], size: 300}");
    assert_all_close(&shares(&rabbit), &[0.1274, 0.8726], 1e-4);
    assert!(is_proved_at(
        &rabbit.attractors[0],
        &[-0.662_896_870_022_617_6, 0.561_730_966_395_966_2]
    ));
    assert_close(rabbit.attractors[0].lyapunov[0], -1.774858604508, 1e-9);
}

/// The figures are those of the tests of Attractors.jl.
#[test]
fn a_box_is_sampled_and_an_entropy_measured() {
    let (report, _) = follow("problem: {preset: lorenz-84}\ngrid: 20");
    assert_eq!(kinds(&report), [Point, Cycle, Chaotic]);
    let sampling = report.runs[0].sampling.as_ref().unwrap();
    assert_all_close(
        sampling.bounds.as_flattened(),
        &[-3.0, 3.0, -3.0, 3.0, -3.0, 3.0],
        1e-12,
    );
    for (found, expected) in sampling.attractors.iter().zip([0.645, 0.175, 0.18]) {
        assert_close(found.share, expected, 0.03);
        assert_close(
            found.standard_error,
            (expected * (1.0 - expected) / 4000.0).sqrt(),
            5e-4,
        );
    }
    let (grebogi, _) = follow(
        "problem:\n  kind: map\n  variables: [a, x]\n  wrap: {a: [0, 2*pi]}\n  \
         equations: [a + 1.32*sin(2*a) - 0.9*sin(4*a) - x*sin(a), -0.3*cos(a)]\n\
         grid: {x: [0, 2*pi], y: [-0.5, 0.5], size: 300}\nstatistics: {entropy_box: 6}",
    );
    assert_close(
        grebogi.runs[0].statistics.geometry.basin_entropy.unwrap(),
        0.41,
        0.01,
    );
}

/// An odd grid has starts on the line of symmetry, and one on the saddle in the middle.
#[test]
fn the_magnetic_pendulum_has_three_wada_basins() {
    for size in [100, 101] {
        let (report, _) = follow(&format!(
            "problem: {{preset: magnetic-pendulum}}\ngrid: {size}\nstatistics: {{samples: 0}}"
        ));
        assert_eq!(kinds(&report), [Point; 3]);
        assert!(report.runs[0].statistics.geometry.wada.unwrap().holds);
    }
}

/// r′ = r(−0.2 + r² − r⁴) has a repelling circle inside an attracting one. Its period is 1, which
/// whole steps would meet again and again.
#[test]
fn a_basin_ends_on_the_repelling_circle_in_any_units() {
    let [inner, outer] = [-1.0, 1.0].map(|sign: f64| (0.5 + sign * 0.05f64.sqrt()).sqrt());
    for (length, time) in [(1.0, 1.0), (1e-7, 1e5), (3e9, 1e-6)] {
        let (report, map) = follow(&format!(
            "problem:\n  kind: flow\n  parameters: {{L: {length:e}, T: {time:e}}}\n  \
             where: {{s: (x^2 + y^2)/L^2, g: s - s^2 - 0.2}}\n  \
             equations: [(g*x - 2*pi*y)/T, (g*y + 2*pi*x)/T]\ngrid: {{x: [-L, L], y: [-L, L], size: 50}}"
        ));
        assert_eq!(kinds(&report), [Point, Cycle]);
        for (pixel, &label) in map.labels.iter().enumerate() {
            let [x, y] = [pixel % 50, pixel / 50].map(|index| (index as f64 + 0.5) / 25.0 - 1.0);
            assert_eq!(label, i32::from(x.hypot(y) > inner));
        }
        let cycle = &report.attractors[1];
        assert!(
            matches!(cycle.period, Some(Period::Time(period)) if (period / time - 1.0).abs() < 1e-9)
        );
        assert_eq!(cycle.proof, Proof::Unique);
        assert_close(
            cycle.lyapunov[1] * time,
            2.0 * outer.powi(2) - 4.0 * outer.powi(4),
            1e-6,
        );
        assert!(
            cycle
                .points
                .iter()
                .all(|point| (point[0].hypot(point[1]) / length - outer).abs() < 1e-4)
        );
        assert_close(
            report.runs[0].statistics.attractors[0].radius.unwrap() / length,
            inner,
            0.04,
        );
    }
}

#[test]
fn a_saddle_and_a_slow_passage_are_no_attractors() {
    let strip = |formula: &str| {
        follow(&format!(
            "problem: {{kind: map, equation: {formula}}}\ngrid: {{x: [-0.5, 0.5], size: [101, 1]}}"
        ))
    };
    // The passage takes π/√ε steps.
    let (ghost, _) = strip("x + x^2 + 1e-10");
    assert_eq!(kinds(&ghost), [Escape]);
    assert_close(unsettled(&ghost), 0.5, 0.01);
    assert!(ghost.warnings[0].contains("have not settled after 5000 steps"));

    // The middle column lies on the saddle's stable manifold.
    let (saddle, map) = follow(
        "problem: {kind: map, equations: [1.2*x - 0.1*x^3, y/2]}\ngrid: {x: [-1.5, 1.5], y: [-1, 1], size: 3}",
    );
    assert_eq!(kinds(&saddle), [Point; 2]);
    assert_eq!(map.labels, [1, -1, 0].repeat(3));

    // Below ρ = 24.06 the chaos is transient (Yorke and Yorke 1979).
    let lorenz = |rho: f64| {
        let problem = format!(
            "problem: {{kind: flow, equations: [10*(y - x), x*({rho} - z) - y, x*y - 8/3*z]}}"
        );
        follow(&format!(
            "{problem}\ngrid: {{x: [-20, 20], y: [-20, 20], size: 8}}\nstatistics: {{samples: 0}}"
        ))
        .0
    };
    assert_eq!(kinds(&lorenz(22.5)), [Point; 2]);
    // Viswanath (1998) gives 0.9056, 0 and −14.572.
    assert_all_close(
        &lorenz(28.0).attractors[0].lyapunov,
        &[0.9056, 0.0, -14.572],
        0.02,
    );
}

/// In doubles, each orbit of the last map lands on the point 0, which repels.
#[test]
fn nothing_attracts_in_a_family_of_orbits() {
    for problem in [
        "{preset: standard}",
        "{kind: flow, equations: [x - x*y, x*y - y]}",
        "{kind: map, equations: [2*x - floor(2*x), y/2]}",
    ] {
        let (report, _) = follow(&format!(
            "problem: {problem}\ngrid: {{x: [0.5, 2], y: [0.5, 2], size: 4}}\nstop: {{max_iterations: 300}}"
        ));
        assert!(
            report.attractors.is_empty() && unsettled(&report) == 1.0,
            "{problem}"
        );
    }
}

#[test]
fn tori_long_cycles_and_weak_points_are_told_apart() {
    // Adler's equation has the period 2π/√(1.5² − 1).
    let (ring, _) = follow(
        "problem: {kind: flow, equation: 1.5 - sin(x), wrap: {x: [0, 2*pi]}}\ngrid: {size: [4, 1]}",
    );
    assert_close(
        ring.attractors[0].time.unwrap(),
        std::f64::consts::TAU / 1.25f64.sqrt(),
        1e-2,
    );
    // The delayed logistic map has an invariant circle from r = 2 on.
    let (delayed, _) = follow(
        "problem: {kind: map, equations: [y, 2.1*y*(1 - x)]}\ngrid: {x: [0.3, 0.7], y: [0.3, 0.7], size: 20}",
    );
    assert_eq!(kinds(&delayed), [Torus]);
    assert_close(delayed.attractors[0].lyapunov[0], 0.0, 1e-3);
    let logistic = |r: f64| {
        follow(&format!(
            "problem: {{kind: map, equation: {r}*x*(1 - x)}}\ngrid: {{x: [0, 1], size: [50, 1]}}"
        ))
        .0
        .attractors
        .remove(0)
    };
    // The seventh doubling is at 3.569891, and the eighth at 3.569934.
    let long = logistic(3.569914);
    assert_eq!(
        (long.period, long.proof),
        (Some(Period::Steps(128)), Proof::Unique)
    );
    // At r = 3 the multiplier is −1. The point attracts, but no enclosure can show it.
    let weak = logistic(3.0);
    assert_eq!(
        (weak.kind, weak.proof, weak.enclosure),
        (Point, Proof::None, None)
    );
    assert_close(logistic(4.0).lyapunov[0], std::f64::consts::LN_2, 1e-3);
}

/// Newton's map throws points from beside its pole far out, and they all come back.
#[test]
fn a_large_point_has_not_always_escaped() {
    let (near_pole, _) = follow(
        "problem: z - (z^3 - 1)/(3*z^2)\ngrid: {x: [-1e-3, 1e-3], y: [-1e-3, 1e-3], size: 40}",
    );
    assert_eq!(kinds(&near_pole), [Point; 3]);
    let (far, _) = follow("problem: {kind: map, equations: [x/2 + 1e6, y/4 - 3]}\ngrid: 4");
    assert!(far.attractors.len() == 1 && is_proved_at(&far.attractors[0], &[2e6, -4.0]));
}

/// Each start moves right at speed 1, through the disc or past it.
#[test]
fn an_exit_is_seen_between_steps() {
    let (report, map) = follow(
        "problem: {kind: flow, variables: [x, y], equations: [1, 0], exits: {disc: (x - 3)^2 + y^2 < 0.25, wall: x > 5}}\n\
         grid: {x: [-1, 1], y: [-1, 1], size: 10}",
    );
    assert_eq!(kinds(&report), [Exit; 2]);
    assert_eq!(report.attractors[0].name.as_deref(), Some("disc"));
    for (row, labels) in map
        .labels
        .chunks(10)
        .enumerate()
        .filter(|(row, _)| ![2, 7].contains(row))
    {
        assert_eq!(labels, [i32::from(!(3..7).contains(&row)); 10]);
    }
}

#[test]
fn a_zoom_keeps_its_colours_and_a_config_can_set_them() {
    let colours = |rest: &str| {
        let (report, _) = follow(&format!("problem: {{preset: forced-pendulum}}\n{rest}"));
        report
            .attractors
            .into_iter()
            .map(|attractor| (attractor.color, attractor.winding, attractor.name))
            .collect::<Vec<_>>()
    };
    let whole = colours("grid: 10");
    // This window lies in the basin of the last attractor.
    assert_eq!(
        colours("grid: {x: [-0.62, -0.6], y: [1.67, 1.69], size: 10}"),
        whole[2..]
    );
    let named =
        colours("grid: 10\nattractors: [{at: [-0.6, 1.68], name: over, color: \"#123456\"}]");
    assert_eq!(
        named[0],
        (
            "#123456".to_owned(),
            Some(vec![2, 0]),
            Some("over".to_owned())
        )
    );
}

#[test]
fn results_depend_on_neither_threads_nor_the_back_end() {
    for config in [
        "problem: {preset: ikeda}\ngrid: {x: [-2, 7], y: [-4, 6], size: 60}\nmethods: [dynamics, newton]",
        "problem: {preset: henon-heiles-escape}\ngrid: 30",
    ] {
        let results = |options: Options| {
            let (report, maps) = Experiment::from_yaml(config)
                .unwrap()
                .compute(&options)
                .unwrap();
            (report.to_json(), maps)
        };
        assert!(
            results(Options::default().threads(3))
                == results(Options::default().threads(1).backend(Backend::Interpreter))
        );
    }
}

#[test]
fn a_plane_section_gives_its_crossings() {
    let (report, _) = follow(
        "problem: {kind: flow, equations: [-y - z, x + 0.2*y, 0.2 + z*(x - 3.5)], section: {variable: x}}\n\
         grid: {x: [-8, -2], y: [0, 1], size: 6}",
    );
    let cycle = &report.attractors[0];
    assert_eq!(
        (cycle.period, cycle.proof, cycle.lyapunov.len()),
        (Some(Period::Steps(2)), Proof::Unique, 3)
    );
    assert!(
        cycle.points.len() == 2
            && cycle
                .points
                .iter()
                .all(|point| point.len() == 2 && point[0] < 0.0)
    );
}

#[test]
fn picard_points_to_dynamics() {
    let warnings = |problem: &str| {
        compute(&format!("problem: {problem}\nmethods: [picard]\ngrid: 60"))
            .0
            .warnings
            .join("\n")
    };
    assert!(
        warnings("{equation: z^2 - 1, period: 1}")
            .contains("a cycle attracts as failures; for the basins of attraction use `dynamics`")
    );
    assert!(warnings("{preset: henon-classic, period: 1}").contains("points that do not attract"));
    assert_eq!(warnings("{kind: map, equations: [x/2, y/3]}"), "");
}

#[test]
fn mistakes_are_named() {
    let map = "problem: {kind: map, equation: x/2";
    let forced = "problem: {kind: flow, variables: [x], equation: cos(t) - x";
    let cases = [
        (
            "problem: x^2 - 1\nmethods: [dynamics]".to_owned(),
            "follows a map or a flow",
        ),
        (
            format!("{map}, exits: {{far: x + 1}}}}\nmethods: [dynamics]"),
            "needs a comparison",
        ),
        (
            format!("{map}, exits: {{far: w > 1}}}}\nmethods: [dynamics]"),
            "`w`",
        ),
        (
            format!("{map}}}\nmethods: [dynamics]\nnoise: 0.1"),
            "takes no `noise`",
        ),
        (
            format!("{map}}}\nmethods: [dynamics]\npicture: {{color_by: exponent}}"),
            "only a parameter plane",
        ),
        (
            format!("{forced} + sin(t^2)}}\nmethods: [dynamics]"),
            "level off",
        ),
        (
            format!(
                "{forced}, section: {{time: 1}}, exits: {{late: t > 9}}}}\nmethods: [dynamics]"
            ),
            "cannot depend on `t`",
        ),
        (
            "problem: {preset: lorenz-84}\nmethods: [dynamics, newton]".to_owned(),
            "needs `section`",
        ),
    ];
    for (config, expected) in cases {
        let error = Experiment::from_yaml(&config).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
    let sectionless = || Experiment::preset("lorenz-84").unwrap();
    assert!(
        sectionless().with_methods(&["newton"]).is_err()
            && sectionless().solve(&Options::default()).is_err()
    );
    let (report, _) = follow(&format!("{forced}, section: {{time: 1}}}}\ngrid: 4"));
    assert!(report.warnings[0].contains("does not repeat"));
}
