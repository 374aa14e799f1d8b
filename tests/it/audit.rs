//! Attractors that a plain search gets wrong, their exponents, and the audit that checks them.
//!
//! Where no closed form is given, the value is that of a separate program: plain iteration, or SciPy's
//! DOP853 or LSODA.

use basin_atlas::AttractorKind::{
    self, Chaotic, Cycle, Escape, Heteroclinic, Point, Strange, Torus,
};
use basin_atlas::{Failure, Period, Proof, Report};

use crate::assert_close;
use crate::dynamics::{assert_all_close, follow, kinds, shares, unsettled};
use crate::statements::printed;

fn share_of(report: &Report, kind: AttractorKind) -> f64 {
    let all = kinds(report).into_iter().zip(shares(report));
    all.filter(|&(own, _)| own == kind)
        .map(|(_, share)| share)
        .sum()
}

/// A render whose audit agrees throughout.
#[track_caller]
fn audited(config: &str) -> Report {
    let (report, _) = follow(config);
    let audit = report.runs[0].audit.expect("every run is audited");
    assert!(
        audit.starts >= 100 && audit.agreed == audit.starts,
        "{audit:?}: {:?}",
        report.warnings
    );
    report
}

#[test]
fn a_population_recovers_from_1e_minus_16() {
    let report = audited(
        "problem:\n  equations:\n  - dN/dt = 0.8*N*(1 - N/15) - 2.5*N*P/(N + 1)\n  - dP/dt = 1.25*N*P/(N + 1) - 0.4*P\n\
         grid: {x: [0, 18], y: [0, 18], size: 12}",
    );
    assert_eq!((kinds(&report), shares(&report)), (vec![Cycle], vec![1.0]));
    assert_close(report.attractors[0].time.unwrap(), 83.583, 1e-3);
}

#[test]
fn an_epidemic_never_escapes_and_its_cycles_are_proved() {
    let report = audited(
        "problem:\n  where: {beta: 1800*(1 + 0.2*cos(2*pi*t))}\n  section: {time: 1}\n  equations:\n  \
         - dS/dt = 0.02 - beta*S*I - 0.02*S\n  - dE/dt = beta*S*I - 35.86*E\n  - dI/dt = 35.84*E - 100.02*I\n\
         grid: {axes: [S, I], x: [0.04, 0.08], y: [0, 0.001], at: [0, 0.0007, 0], size: 12}\nstatistics: {samples: 300}",
    );
    let sampling = report.runs[0].sampling.as_ref().unwrap();
    assert!(sampling.bounds.iter().all(|side| side[0] >= 0.0) && sampling.unsettled == 0.0);
    assert!(
        report
            .attractors
            .iter()
            .all(|one| one.kind == Cycle && one.proof == Proof::Unique)
    );
    assert_eq!(report.attractors[0].period, Some(Period::Steps(2)));
    assert_close((2.0 * report.attractors[0].lyapunov[0]).exp(), 0.743, 1e-3);
}

#[test]
fn a_cycle_among_the_cells_of_chaos_keeps_its_basin() {
    let report = audited(
        "problem:\n  equations: [dx/dt = v, dv/dt = -0.38*v - x + 0.4*x^2 - 0.08*x^3 + 35*cos(1.0285*t)]\n  \
         section: {time: 2*pi/1.0285}\ngrid: {x: [-10, 10], y: [-15, 15], size: 40}",
    );
    assert_eq!(report.attractors[0].period, Some(Period::Steps(6)));
    assert_all_close(&shares(&report), &[0.14, 0.86], 0.03);
}

#[test]
fn a_long_cycle_with_a_tiny_ball_is_found() {
    let (report, _) = follow(
        "problem:\n  equations: [dq/dt = v, dv/dt = 1.878 + 10.198*sin(t) - 0.2*v - sin(q)]\n  \
         wrap: {q: [-pi, pi]}\n  section: {time: 2*pi}\ngrid: {x: [-pi, pi], y: [-2, 1], size: 24}",
    );
    let cycle = report
        .attractors
        .iter()
        .find(|one| one.period == Some(Period::Steps(24)))
        .unwrap();
    assert_close((cycle.lyapunov[0] * cycle.time.unwrap()).exp(), 0.52, 0.01);
    assert_close(share_of(&report, Cycle), 0.11, 0.04);
}

#[test]
fn slow_escape_hides_no_attractor() {
    let lozi = audited(
        "problem: {kind: map, equations: [1 - 1.7*abs(x) + y, x/2]}\ngrid: {x: [-3, 3], y: [-3, 3], size: 40}",
    );
    assert_close(share_of(&lozi, Chaotic), 0.28, 0.02);
    assert_close(lozi.attractors[0].lyapunov[0], 0.47, 0.005);
    let point = audited(
        "problem: {kind: map, equations: ['if(abs(x) < 1, 0.4*x, 1.2*x)', y/3]}\ngrid: {x: [-4, 4], y: [-1, 1], size: 40}",
    );
    assert_eq!(
        (kinds(&point), shares(&point)),
        (vec![Point, Escape], vec![0.25, 0.75])
    );
    // y/4 = tanh(y) at 3.9973.
    let flow = audited(
        "problem: {equations: [dx/dt = -x, dy/dt = y/4 - tanh(y)]}\ngrid: {x: [-1, 1], y: [-10, 10], size: 20}",
    );
    assert_eq!(
        (kinds(&flow), shares(&flow)),
        (vec![Point, Escape], vec![0.4, 0.6])
    );
}

#[test]
fn maps_that_shift_binary_digits_are_chaotic() {
    for (map, slope) in [
        ("1 - abs(2*x - 1)", 2f64),
        ("mod(2*x, 1)", 2.0),
        ("mod(4*x, 1)", 4.0),
    ] {
        let report = audited(&format!(
            "problem: {{kind: map, equation: '{map}'}}\ngrid: {{x: [0, 1], size: [101, 2]}}"
        ));
        assert!(share_of(&report, Chaotic) > 0.98, "{map}");
        assert_close(report.attractors[0].lyapunov[0], slope.ln(), 1e-6);
    }
}

#[test]
fn a_hopf_point_attracts_only_if_it_is_supercritical() {
    let normal_form = |sign: &str| {
        let equations = format!("dx/dt = -y {sign} x*(x^2 + y^2), dy/dt = x {sign} y*(x^2 + y^2)");
        follow(&format!(
            "problem: {{equations: [{equations}]}}\ngrid: {{x: [-1, 1], y: [-1, 1], size: 10}}"
        ))
        .0
    };
    assert_eq!(share_of(&normal_form("-"), Point), 1.0);
    assert!(!kinds(&normal_form("+")).contains(&Point));
}

/// Grebogi, Ott, Pelikan and Yorke (1984). With a constant added, the set is a smooth curve.
#[test]
fn a_strange_nonchaotic_set_is_no_torus() {
    let forced = |rest: &str| {
        let equations = format!("'{rest}*cos(2*pi*y)', 'mod(y + (sqrt(5) - 1)/2, 1)'");
        kinds(&audited(&format!(
            "problem: {{kind: map, equations: [{equations}]}}\ngrid: {{x: [-3, 3], y: [0, 1], size: 12}}"
        )))
    };
    assert_eq!(forced("3*tanh(x)"), [Strange]);
    assert_eq!(forced("tanh(x)/2 + 3"), [Torus]);
}

/// May and Leonard (1975): the cycle attracts if α + β > 2 and α < 1.
#[test]
fn a_heteroclinic_cycle_is_no_chaos() {
    let rate = |[a, b, c]: [char; 3]| format!("d{a}/dt = {a}*(1 - {a} - 0.8*{b} - 1.3*{c})");
    let equations = [['x', 'y', 'z'], ['y', 'z', 'x'], ['z', 'x', 'y']]
        .map(rate)
        .join(", ");
    let report = audited(&format!(
        "problem: {{equations: [{equations}]}}\ngrid: {{x: [0, 1], y: [0, 1], at: [0, 0, 0.2], size: 12}}\nstatistics: {{samples: 0}}"
    ));
    assert_eq!(
        (kinds(&report), shares(&report)),
        (vec![Heteroclinic], vec![1.0])
    );
    assert!(report.attractors[0].lyapunov.is_empty());
}

/// Holt and McPeek's two genotypes in two patches.
#[test]
fn chaos_without_a_population_is_found_and_its_riddling_named() {
    let report = audited(
        "problem:\n  kind: map\n  variables: [x, y, u, v]\n  where: {A: exp(3 - 0.03*(x + y)), B: exp(3.5*(1 - (u + v)/75))}\n  \
         equations: [0.825*x*A + 0.175*u*B, 0.998*y*A + 0.002*v*B, 0.825*u*B + 0.175*x*A, 0.998*v*B + 0.002*y*A]\n\
         grid: {x: [0, 2], y: [0, 2], at: [0, 0, 0.5, 0.5], size: 24}\nstatistics: {samples: 0}\nstop: {max_iterations: 100000}",
    );
    let without = report
        .attractors
        .iter()
        .position(|one| one.points[0][1] == 0.0)
        .unwrap();
    assert_close(report.attractors[without].lyapunov[0], 0.365, 0.01);
    assert_close(shares(&report)[without] + unsettled(&report), 0.124, 0.04);
}

#[test]
fn a_cycles_exponents_are_resolved_however_fast_it_contracts() {
    for rate in [10.0, 300.0] {
        let report = audited(&format!(
            "problem:\n  equations: [dx/dt = x - y - x*(x^2 + y^2), dy/dt = x + y - y*(x^2 + y^2), dz/dt = -{rate}*z]\n\
             grid: 10\nstatistics: {{samples: 0}}"
        ));
        assert_all_close(&report.attractors[0].lyapunov, &[0.0, -2.0, -rate], 1e-5);
    }
}

#[test]
fn the_largest_exponent_is_within_its_error_and_2_percent() {
    let systems = [
        (
            "{kind: map, equation: 4*x*(1 - x)}\ngrid: {x: [0, 1], size: [100, 2]}",
            2f64.ln(),
            0.0,
        ),
        // Sprott (2003).
        ("{preset: henon-attractor}\ngrid: {size: 20}", 0.41922, 1e-5),
        (
            "{equations: [dx/dt = 10*(y - x), dy/dt = x*(28 - z) - y, dz/dt = x*y - 8*z/3]}\n\
          grid: {x: [-20, 20], y: [-20, 20], at: [0, 0, 20], size: 10}\nstatistics: {samples: 0}",
            0.9056,
            1e-4,
        ),
        // Rulkov's map, whose slow variable takes thousands of steps to forget its start.
        (
            "{kind: map, equations: [4.1/(1 + x^2) + y, y - (x + 1)/1000]}\ngrid: {x: [-3, 3], y: [-4, -2], size: 12}",
            0.324,
            2e-3,
        ),
    ];
    for (system, expected, uncertainty) in systems {
        let attractor = &audited(&format!("problem: {system}")).attractors[0];
        let error = attractor.lyapunov_error[0].unwrap();
        assert_close(
            attractor.lyapunov[0],
            expected,
            (4.0 * error + uncertainty).min(0.02 * expected),
        );
    }
}

#[test]
fn an_exponent_of_minus_infinity_is_unresolved() {
    let report =
        audited("problem: {kind: map, variables: [x, y], equations: [x/2, x/4]}\ngrid: 10");
    assert_close(report.attractors[0].lyapunov[0], 0.5f64.ln(), 1e-12);
    assert!(report.attractors[0].lyapunov_error[1].is_none());
    let text = printed(
        "render",
        "problem: {kind: map, variables: [x, y], equations: [x/2, x/4]}\ngrid: 10\nmethods: [dynamics]",
    );
    assert!(text.contains("−0.693, unresolved"), "{text}");
}

#[test]
fn too_many_attractors_get_one_warning_with_the_true_cause() {
    let (report, _) =
        follow("problem: {kind: map, equations: [x + sin(20*x)/20, y + sin(20*y)/20]}\ngrid: 40");
    assert!(
        report.runs[0].statistics.share_failing(Failure::Unlisted) > 0.1
            && unsettled(&report) == 0.0
    );
    assert!(
        matches!(&report.warnings[..], [only] if only.contains("max_solutions")),
        "{:?}",
        report.warnings
    );
}

#[test]
fn a_plane_has_no_false_chaos_and_no_false_cycles() {
    // Below K = 1 the circle map is a diffeomorphism.
    let circle = audited(
        "problem: {kind: map, parameters: {W: 0, K: 0}, equation: 'mod(x + W - K*sin(2*pi*x)/(2*pi), 1)'}\n\
         grid: {axes: [W, K], start: [0.1], x: [0, 0.5], y: [0.7, 0.99], size: 100}",
    );
    assert_eq!(share_of(&circle, Chaotic), 0.0);
    // Its fixed point has x = s, where both multipliers are inside the circle.
    let slow = audited(
        "problem: {kind: map, parameters: {a: 2, s: -2}, equations: [a/(1 + x^2) + y, y - (x - s)/1000]}\n\
         grid: {axes: [s, a], start: [-1, -3], x: [-2, -1.7], y: [2, 3], size: 20}",
    );
    assert_close(share_of(&slow, Point), 1.0, 1e-12);
}

/// The second variable is a clock, which ends the chaos after the budget.
#[test]
fn the_audit_warns_of_a_transient_that_outlasts_the_budget() {
    let (report, _) = follow(
        "problem: {kind: map, parameters: {r: 4, s: 1}, equations: ['if(y < 1, r*x*(1 - x), x/2)', 'min(y + s/1500, 1)']}\n\
         grid: {axes: [r, s], start: [0.3, 0], x: [3.99, 4], y: [1, 1.1], size: 12}\nstop: {max_iterations: 1000}",
    );
    let audit = report.runs[0].audit.unwrap();
    assert!(
        share_of(&report, Chaotic) > 0.9 && audit.agreed < audit.starts / 10,
        "{audit:?}"
    );
    assert!(
        report
            .warnings
            .iter()
            .any(|warning| warning.contains("audited pixels disagree"))
    );
}

/// Each half turn is linear, and the push moves only its centre. So a lap shrinks an offset as the
/// damping does, by the exponent −0.1.
#[test]
fn a_jump_in_the_field_counts_towards_the_exponents() {
    let flow = |force: &str| {
        audited(&format!(
            "problem: {{variables: [x, v], equations: [dx/dt = v, 'dv/dt = {force}']}}\ngrid: 10"
        ))
    };
    assert_all_close(
        &flow("0.3*sign(v) - 0.2*v - x").attractors[0].lyapunov,
        &[0.0, -0.1],
        1e-4,
    );
    // Both of its linear pieces expand.
    let braked = flow("0.1*v - x - if(x > 1, 0.8*sign(v), 0)");
    assert_eq!(kinds(&braked), [Cycle]);
    assert_close(braked.attractors[0].lyapunov[1], -0.10552, 1e-4);
}

#[test]
fn a_plane_keeps_a_slow_point_and_a_rare_population_apart_from_cycles() {
    let points = |map: &str, range: &str| {
        let grid = format!("{{axes: [r, x], x: {range}, y: [0.1, 0.9], size: 20}}");
        share_of(
            &follow(&format!(
                "problem: {{kind: map, parameters: {{r: 2}}, equation: {map}}}\ngrid: {grid}"
            ))
            .0,
            Point,
        )
    };
    // The multipliers are 2 − r; eʳ and 1 − r; and r at the origin.
    assert_close(points("r*x*(1 - x)", "[2.995, 2.997]"), 1.0, 1e-12);
    assert_eq!(points("x*exp(r*(1 - x))", "[5, 9]"), 0.0);
    assert_close(points("r*x*(1 - x)", "[0.1, 0.9]"), 1.0, 1e-12);
}

/// Sprott, Wang and Chen's flow, whose cycle runs about 0.02 from the chaotic set. The shares are those of
/// the same pixels under RK4.
#[test]
fn a_cycle_that_runs_beside_chaos_is_told_from_it() {
    for (side, share) in [(2, 0.171), (3, 0.207)] {
        let report = audited(&format!(
            "problem: [dx/dt = y*z + 0.01, dy/dt = x^2 - y, dz/dt = 1 - 4*x]\n\
             grid: {{x: [-{side}, {side}], y: [-{side}, {side}], size: 40}}\nstatistics: {{samples: 0}}"
        ));
        assert_eq!(kinds(&report), [Point, Cycle, Chaotic]);
        assert_close(report.attractors[1].time.unwrap(), 19.107, 1e-3);
        assert_close(share_of(&report, Cycle), share, 0.015);
    }
}

#[test]
fn a_population_that_rounding_kills_is_named() {
    let (report, _) = follow(
        "problem: {kind: map, equations: [H' = H*exp(2 - H/1e6 - 2e-6*Q), Q' = H*(1 - exp(-2e-6*Q))]}\n\
         grid: {x: [3.8e6, 4e6], y: [2.8e6, 3e6], size: 20}",
    );
    assert!(
        report
            .warnings
            .iter()
            .any(|warning| warning.contains("falls to exactly 0")),
        "{:?}",
        report.warnings
    );
}

/// A third of these labels differ from those of 400 digits.
#[test]
fn pixels_that_rounding_decides_are_called_sensitive() {
    let (report, _) = follow(
        "problem: {kind: map, equations: [x + y, 0.9*y + 4*sin(x + y)], wrap: {x: [0, 2*pi]}}\ngrid: {y: [-12, 12], size: 30}",
    );
    assert!(report.runs[0].audit.unwrap().sensitive > 30);
    assert!(
        report
            .warnings
            .iter()
            .any(|warning| warning.contains("last digit"))
    );
}

/// The fixed point (1/b, a − a/b − 1) has the determinant a(1 − 2/b). Where it is a focus, its exponent is
/// half the logarithm of that.
#[test]
fn a_focus_in_a_plane_has_period_one_and_its_own_exponent() {
    let config = "problem: {kind: map, parameters: {a: 3, b: 3}, equations: [a*x*(1 - x) - x*y, b*x*y]}\n\
        grid: {axes: [a, b], start: [0.3, 0.2], x: [1.8, 3], y: [2.5, 4.5], size: 60}\nmethods: [dynamics]";
    let folder = tempfile::tempdir().unwrap();
    let options = basin_atlas::Options::default().data(true);
    basin_atlas::Experiment::from_yaml(config)
        .unwrap()
        .render(&folder, &options)
        .unwrap();
    let array = |name| crate::array_in(&folder.path().join("dynamics.npz"), name);
    let mut checked = 0;
    for (pixel, (label, exponent)) in array("label")
        .into_iter()
        .zip(array("exponent"))
        .enumerate()
    {
        let a = 1.8 + 1.2 * ((pixel % 60) as f64 + 0.5) / 60.0;
        let b = 4.5 - 2.0 * ((pixel / 60) as f64 + 0.5) / 60.0;
        let (trace, determinant) = (2.0 - a / b, a * (1.0 - 2.0 / b));
        if trace * trace < 4.0 * determinant && determinant < 0.99 {
            assert_eq!(i32::from_le_bytes(label), 0, "at {a}, {b}");
            assert_close(
                f32::from_le_bytes(exponent).into(),
                0.5 * determinant.ln(),
                2e-4,
            );
            checked += 1;
        }
    }
    assert!(checked > 1000);
}
