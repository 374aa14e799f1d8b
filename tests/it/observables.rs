//! Means along attractors, and classes of starts by them.

use basin_atlas::AttractorKind::Group;

use crate::assert_close;
use crate::dynamics::{assert_all_close, follow, shares};

/// The cycle is the unit circle, with the angular speed 3.
#[test]
fn a_cycle_has_the_means_of_its_observables() {
    let (report, _) = follow(
        "problem:\n  equations: [dx/dt = x*(1 - x^2 - y^2) - 3*y, dy/dt = y*(1 - x^2 - y^2) + 3*x]\n  \
         observables: {power: x^2, size: abs(x), above: 'if(x > 0.5, 1, 0)', peaks: count(x*y > 0.25), frequency: rate(x > 0)}\ngrid: 6",
    );
    let means = ["power", "size", "above", "peaks", "frequency"]
        .map(|name| report.attractors[0].observables[name]);
    assert_all_close(
        &means,
        &[
            0.5,
            std::f64::consts::FRAC_2_PI,
            1.0 / 3.0,
            2.0,
            3.0 / std::f64::consts::TAU,
        ],
        1e-8,
    );
}

/// The density of the logistic map at 4 is that of sin² of a uniform angle.
#[test]
fn a_mean_over_chaos_has_an_error_bar() {
    let (report, _) = follow(
        "problem: {kind: map, equations: 4*x*(1 - x), observables: {square: x^2}}\ngrid: {x: [0.01, 0.98], size: 6}",
    );
    let chaos = &report.attractors[0];
    let (mean, error) = (
        chaos.observables["square"],
        chaos.observables_error["square"],
    );
    assert!(
        error < 2e-3 && (mean - 0.375).abs() < 4.0 * error,
        "{mean} ± {error}"
    );
}

/// The shares are those of 20,000 starts in a separate program with small Runge–Kutta steps.
#[test]
fn a_ring_of_phases_is_classed_by_its_twist() {
    let (report, _) =
        follow("problem: {preset: oscillator-ring}\ngrid: 6\nstatistics: {samples: 2000}");
    let sampling = report.runs[0].sampling.as_ref().unwrap();
    let mut by_turns = [0.0; 4];
    for (group, sampled) in report
        .attractors
        .iter()
        .zip(&sampling.attractors)
        .filter(|(group, _)| group.kind == Group)
    {
        let twist = group.observables["twist"];
        assert_close(twist, twist.round(), 1e-6);
        by_turns[twist.abs().round() as usize] += sampled.share;
    }
    assert_all_close(&by_turns, &[0.491, 0.466, 0.042, 0.001], 0.035);
    assert!(
        report.warnings.is_empty() && report.runs[0].audit.unwrap().agreed == 36,
        "{:?}",
        report.warnings
    );
}

/// x + y is kept, and each orbit ends at x = y.
#[test]
fn means_that_vary_continuously_are_binned_with_a_warning() {
    let (report, _) = follow(
        "problem: {equations: [dx/dt = y - x, dy/dt = x - y], observables: {m: x}, group_by: m}\ngrid: 20",
    );
    assert!(
        report.warnings.concat().contains("vary continuously"),
        "{:?}",
        report.warnings
    );
    assert_close(shares(&report).iter().sum(), 1.0, 1e-12);
}

/// With the threshold 1, the neuron fires every log(I/(I − 1)).
#[test]
fn an_observable_colours_a_parameter_plane() {
    let (_, map) = follow(
        "problem:\n  parameters: {I: 2, top: 1}\n  equations: dv/dt = I - v\n  events: {when: v >= top, set: {v: 0}}\n  observables: {f: rate(v >= top)}\n\
         grid: {axes: [I, top], start: [0], x: [2, 4], y: [0.5, 1.5], size: [2, 1]}\npicture: {color_by: f}",
    );
    let rates: Vec<_> = map
        .field("mean")
        .unwrap()
        .iter()
        .map(|&rate| f64::from(rate))
        .collect();
    assert_all_close(
        &rates,
        &[2.5f64, 3.5].map(|current| 1.0 / (current / (current - 1.0)).ln()),
        2e-3,
    );
}

/// Most phases of this slice are 0, which says nothing of their sizes. The fastest rate is about 4.
#[test]
fn a_long_chain_keeps_its_time_scale() {
    let (report, _) = follow(
        "problem:\n  variables: q[1..24]\n  cyclic: q\n  equations: 'dq[i]/dt = sin(q[i+1] - q[i]) + sin(q[i-1] - q[i]) for i in 1..24'\n  \
         observables: {flat: 'cos(q[1] - q[2])'}\n  group_by: flat\ngrid: {x: [-1, 1], y: [-1, 1], size: 2}\nstatistics: {samples: 0}",
    );
    assert!((0.25..=2.0).contains(&report.runs[0].time_step.unwrap()));
    assert_close(report.attractors[0].observables["flat"], 1.0, 1e-3);
}
