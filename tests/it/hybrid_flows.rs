//! Flows with events, switches, stiffness and forcing without one period.

use basin_atlas::AttractorKind::{Cycle, Equilibria, Exit, Point, Torus};
use basin_atlas::{Attractor, Experiment, Failure, Proof, Report};

use crate::assert_close;
use crate::dynamics::{assert_all_close, follow, kinds, shares};

fn only_attractor(problem: &str) -> Attractor {
    let (report, _) = follow(problem);
    assert_eq!(shares(&report), [1.0], "{problem}");
    report.attractors[0].clone()
}

fn lost(report: &Report) -> f64 {
    report.runs[0].statistics.share_failing(Failure::NotFinite)
}

/// The image of a point after the section's time, and its derivative.
fn step(problem: &str, point: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let experiment =
        Experiment::from_yaml(&format!("problem: {problem}\nmethods: [newton]")).unwrap();
    let local = experiment.system(&[]).unwrap().at(point, &[]).unwrap();
    (local.step.unwrap(), local.tangent.concat())
}

#[test]
fn a_leaky_neuron_fires_every_log_two() {
    let cycle = only_attractor(
        "problem: {equations: dv/dt = 2 - v, events: {when: v >= 1, set: {v: 0}}}\ngrid: {x: [0, 1.5], size: 8}",
    );
    assert_eq!(
        (cycle.kind, cycle.proof, &cycle.lyapunov[..]),
        (Cycle, Proof::Unique, &[0.0][..])
    );
    assert_close(cycle.time.unwrap(), 2f64.ln(), 1e-11);
}

/// The times are those of SciPy's DOP853 with its events.
#[test]
fn izhikevichs_neuron_spikes_or_bursts() {
    for (reset, time, spikes) in [
        ("{v: -65, u: u + 8}", 44.812_413_668_1, 1.0),
        ("{v: -50, u: u + 2}", 59.311_333_0, 5.0),
    ] {
        let cycle = only_attractor(&format!(
            "problem:\n  equations: [dv/dt = 0.04*v^2 + 5*v + 150 - u, du/dt = 0.02*(0.2*v - u)]\n  events: [{{when: v >= 30, set: {reset}}}]\n  \
             observables: {{spikes: count(v > 0), frequency: rate(v >= 30)}}\ngrid: {{x: [-80, 30], y: [-20, 10], size: 8}}"
        ));
        assert_close(cycle.time.unwrap(), time, 1e-7);
        assert_eq!(
            (cycle.proof, cycle.observables["spikes"]),
            (Proof::Unique, spikes)
        );
        assert_close(cycle.observables["frequency"], spikes / time, 1e-9);
    }
}

/// A ball that falls from rest at h bounces at √(2h). At the time 2 it is at rs(2 − s) − (2 − s)²/2, where s = √(2h).
#[test]
fn the_derivative_sees_an_impact() {
    for when in ["x <= 0", "x = 0", "x = 0 and v < 0", "x < 0 and v < 0"] {
        let problem = format!(
            "{{equations: [dx/dt = v, dv/dt = -1], events: {{when: {when}, set: {{v: -0.8*v}}}}, section: {{time: 2}}}}"
        );
        let (image, tangent) = step(&problem, &[0.5, 0.0]);
        assert_all_close(&image, &[0.3, -0.2], 1e-12);
        assert_all_close(&tangent, &[1.0, 0.2, 1.8, 1.0], 1e-10);
    }
}

/// The bounces of that ball end at the time 9.
#[test]
fn chattering_ends_in_contact_until_the_force_turns() {
    for when in ["x <= 0", "x = 0", "x = 0 and v < 0"] {
        let problem = format!(
            "{{equations: [dx/dt = v, 'dv/dt = if(t < 10, -1, t - 11)'], events: {{when: {when}, set: {{v: -0.8*v}}}}, section: {{time: 13}}}}"
        );
        let (image, tangent) = step(&problem, &[0.5, 0.0]);
        assert_all_close(&image, &[8.0 / 6.0, 2.0], 1e-9);
        assert_all_close(&tangent, &[0.0; 4], 1e-6);
    }
}

/// Under the friction 1, each half swing of ẍ = −x takes π and loses 2 in amplitude, until the block sticks.
#[test]
fn dry_friction_sticks_and_two_blocks_can_stick_at_once() {
    let (image, tangent) = step(
        "{equations: [dx/dt = v, dv/dt = -x - sign(v)], section: {time: 20}}",
        &[4.5, 0.0],
    );
    assert_all_close(&image, &[0.5, 0.0], 1e-11);
    assert_all_close(&tangent, &[1.0, 0.0, 0.0, 0.0], 1e-6);
    let two = "{equations: [dx/dt = u, dy/dt = v, du/dt = -x - sign(u), 'dv/dt = -y - if(2*v < 0, -1, 1)'], section: {time: 20}}";
    assert_all_close(
        &step(two, &[4.5, 2.25, 0.0, 0.0]).0,
        &[0.5, -0.25, 0.0, 0.0],
        1e-11,
    );
}

/// ẋ = 1 below 0 and 3 above, so that a start's lead is tripled.
#[test]
fn each_kind_of_switch_is_located() {
    for rate in [
        "if(x > 0, 3, 1)",
        "2 + sign(x)",
        "2 - sign(-3*x)",
        "3 + 2*floor(x/10)",
        "3 - (mod(x, 10) - x)/5",
    ] {
        let (image, tangent) = step(
            &format!("{{equations: 'dx/dt = {rate}', section: {{time: 2}}}}"),
            &[-0.5],
        );
        assert_all_close(&[image[0], tangent[0]], &[4.5, 3.0], 1e-11);
    }
    for rate in ["1 + max(0, x)", "1 - min(-x, 0)", "1 + (x + abs(x))/2"] {
        let (image, _) = step(
            &format!("{{equations: 'dx/dt = {rate}', section: {{time: 2}}}}"),
            &[-1.0],
        );
        assert_close(image[0], 1f64.exp() - 1.0, 1e-12);
    }
}

/// Here and below, shares are those of a separate program with small Runge–Kutta steps.
#[test]
fn an_impact_oscillators_two_attractors_are_proved() {
    let (report, _) = follow("problem: {preset: impact-oscillator}\ngrid: 40");
    assert_eq!(kinds(&report), [Point, Point]);
    assert_all_close(&shares(&report), &[0.37, 0.63], 0.02);
    for (attractor, point) in report
        .attractors
        .iter()
        .zip([[-0.4664, 0.4172], [-0.7466, -0.0676]])
    {
        assert_all_close(&attractor.points[0], &point, 1e-4);
        assert_eq!(attractor.proof, Proof::Unique);
    }
}

#[test]
fn a_cycle_that_slides_is_only_measured() {
    let (report, _) =
        follow("problem: {preset: stick-slip}\ngrid: {x: [-2, 2], y: [0, 2], size: 50}");
    assert_eq!(kinds(&report), [Point, Cycle]);
    assert_all_close(&shares(&report), &[0.307, 0.693], 0.005);
    let cycle = &report.attractors[1];
    assert!(cycle.proof == Proof::None && cycle.reason.as_ref().unwrap().contains("slides"));
    assert_eq!(cycle.lyapunov_error[1], None);
}

/// The flow alone has the stable point 0, and a proof that left out the event would find it.
#[test]
fn a_proof_follows_the_resets() {
    let point = only_attractor(
        "problem: {equations: dx/dt = -x, events: {when: 'mod(t + 0.25, 1) = 0.75', set: {x: x + 1}}}\ngrid: 8",
    );
    let (exact, [low, high]) = (
        (-0.5f64).exp() / (1.0 - (-1f64).exp()),
        point.enclosure.unwrap()[0],
    );
    assert!(low - 1e-15 <= exact && exact <= high + 1e-15 && high - low < 1e-12);
}

#[test]
fn a_kick_at_the_end_of_each_period_comes_once() {
    let point = only_attractor(
        "problem: {equations: dx/dt = -x, events: {when: 'mod(t, 1) = 0', set: {x: x + 1}}}\ngrid: 8",
    );
    assert_close(point.points[0][0], 1.0 / (1.0 - (-1f64).exp()), 1e-10);
}

/// Each orbit is a straight line, and meets the disc exactly if |y| < 1e-3.
#[test]
fn no_exit_is_missed() {
    let (report, _) = follow(
        "problem: {equations: [dx/dt = 1, dy/dt = 0], exits: {disc: (x - 7)^2 + y^2 < 1e-6, far: x > 10}}\ngrid: {x: [0, 1], y: [-4e-3, 4e-3], size: 40}",
    );
    assert_eq!(
        (kinds(&report), shares(&report)),
        (vec![Exit, Exit], vec![0.25, 0.75])
    );
}

#[test]
fn events_that_pile_up_end_with_a_warning() {
    let (report, _) = follow(
        "problem:\n  equations: [dq/dt = w, dw/dt = sin(q)]\n  events: [{when: q >= 0.4, set: {q: -0.4, w: 0.7*w}}, {when: q <= -0.4, set: {q: 0.4, w: 0.7*w}}]\n\
         grid: {x: [-0.3, 0.3], y: [-1, 1], size: 8}",
    );
    assert!(
        lost(&report) == 1.0 && report.warnings.concat().contains("pile up"),
        "{:?}",
        report.warnings
    );
}

/// The time is that of SciPy's Radau.
#[test]
fn a_stiff_relaxation_oscillator_needs_no_settings() {
    let cycle = only_attractor(
        "problem: [dx/dt = y, dy/dt = 1000*(1 - x^2)*y - x]\ngrid: {x: [-3, 3], y: [-3, 3], size: 4}",
    );
    assert_close(cycle.time.unwrap(), 1614.40113, 1e-4);
}

/// The fast x is the square wave itself, and y then swings between ±tanh(π/2).
#[test]
fn a_stiff_flow_meets_its_switches() {
    let point = only_attractor("problem: [dx/dt = 1e8*(sign(sin(t)) - x), dy/dt = x - y]\ngrid: 4");
    assert_all_close(
        &point.points[0],
        &[-1.0, -std::f64::consts::FRAC_PI_2.tanh()],
        1e-7,
    );
}

/// For ẋ = x/(1 − exp(−x)), the time from 0 to 1 is Ein(1), and that from −1 to 0 is −Ein(−1).
#[test]
fn a_removable_singularity_is_no_obstacle() {
    for (start, time) in [
        (0.0, 0.796_599_599_297_053),
        (-1.0, 0.796_599_599_297_053 + 1.317_902_151_454_404),
    ] {
        let (image, _) = step(
            &format!("{{equations: dx/dt = x/(1 - exp(-x)), section: {{time: {time}}}}}"),
            &[start],
        );
        assert_close(image[0], 1.0, 1e-11);
    }
    assert!(
        step(
            "{equations: dx/dt = (x + 1e-6)/(1 - exp(-x)), section: {time: 1}}",
            &[0.0]
        )
        .0[0]
            .is_nan()
    );
}

#[test]
fn orbits_that_stick_anywhere_rest_on_a_set_of_equilibria() {
    let (report, _) = follow("problem: [dx/dt = v, dv/dt = x - x^3 - 0.2*sign(v)]\ngrid: 6");
    assert_eq!(
        (kinds(&report), shares(&report)),
        (vec![Equilibria], vec![1.0])
    );
    let is_stuck = |point: &Vec<f64>| (point[0] - point[0].powi(3)).abs() <= 0.2 && point[1] == 0.0;
    assert!(report.attractors[0].points.iter().all(is_stuck));
}

#[test]
fn a_map_may_rest_on_a_line_of_fixed_points() {
    let (report, _) = follow("problem: {kind: map, equations: [x, y/2]}\ngrid: 4");
    assert_eq!(
        (kinds(&report), shares(&report)),
        (vec![Equilibria], vec![1.0])
    );
}

#[test]
fn forcing_may_have_two_periods_or_level_off() {
    let well = |forcing: &str| {
        follow(&format!("problem: [dx/dt = v, dv/dt = x - x^3 - 0.3*v + {forcing}]\ngrid: {{x: [-2, 2], y: [-2, 2], size: 30}}")).0
    };
    let two = well("0.05*cos(t) + 0.05*cos(sqrt(2)*t)");
    assert_eq!(kinds(&two), [Torus, Torus]);
    assert_all_close(&shares(&two), &[0.473, 0.527], 0.003);
    let ramp = well("0.2*tanh(t/5)");
    assert_all_close(&shares(&ramp), &[0.694, 0.306], 0.003);
    for attractor in &ramp.attractors {
        let x = attractor.points[0][0];
        assert!((x - x.powi(3) + 0.2).abs() < 1e-9 && attractor.proof == Proof::None);
        assert_all_close(&attractor.lyapunov, &[-0.15; 2], 1e-9);
    }
}

#[test]
fn mistakes_in_events_and_forcing_are_named() {
    for (rest, words) in [
        ("events: {when: x > 1, set: {y: 0}}", "`y` is no variable"),
        ("events: {when: x > 1}", "needs `set`"),
        ("events: {when: 2 > 1, set: {x: 0}}", "never happens"),
        (
            "events: {when: x = 1 or x = 2, set: {x: 0}}",
            "one equation",
        ),
        ("events: {when: x > t^2, set: {x: 0}}", "level off"),
        ("events: {when: sign(x) = 0, set: {x: 1}}", "jump past"),
        (
            "events: {when: x = 0 and x >= 0, set: {x: 1}}",
            "same surface",
        ),
        ("group_by: r", "there are none"),
        ("observables: {n: count(x > 0)}, group_by: n", "use `rate`"),
    ] {
        let error =
            Experiment::from_yaml(&format!("problem: {{equations: dx/dt = 1 - x, {rest}}}"))
                .unwrap_err();
        assert!(error.to_string().contains(words), "{rest}: {error}");
    }
}

/// Each time round, y is set to 1, and decays for the time 1 until the section.
#[test]
fn a_reset_reads_an_angle_within_its_range() {
    let problem = "{equations: [dq/dt = 1, dy/dt = -y], wrap: {q: [0, 2*pi]}, events: {when: q = 1, set: {y: q}}, section: {variable: q, at: 2}}";
    assert_close(step(problem, &[0.3]).0[0], (-1f64).exp(), 1e-11);
}

/// x tends to cos(t − π/4)/√2. Once the threshold has sunk to 0, y is set at the time 2π − π/4.
#[test]
fn a_threshold_that_sinks_is_not_taken_for_periodic() {
    let (report, _) = follow(
        "problem: {equations: [dx/dt = cos(t) - x, dy/dt = -y], events: {when: x > 3*exp(-t/100), set: {y: 1}}}\ngrid: 4",
    );
    assert_eq!(
        (shares(&report), report.attractors[0].proof),
        (vec![1.0], Proof::None)
    );
    assert_close(
        report.attractors[0].points[0][1],
        (-std::f64::consts::FRAC_PI_4).exp(),
        1e-7,
    );
}

/// Dry friction has no cycle, though this function is constant on each half swing.
#[test]
fn an_integral_that_jumps_proves_nothing() {
    let (report, _) = crate::compute(
        "problem:\n  equations: [dy/dt = -y, dv/dt = -x - 0.1*sign(v), dx/dt = v]\n  section: {variable: x}\n  \
         integral: {formula: v^2/2 + x^2/2 + 0.1*sign(v)*x, level: 2, solve_for: v, near: 2}\nmethods: [newton]\ngrid: {x: [-1, 1], size: 4}",
    );
    assert!(
        report
            .solutions
            .iter()
            .all(|solution| solution.proof == Proof::None)
    );
}
