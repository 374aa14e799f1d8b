//! Series over a parameter, and parameter planes.

use basin_atlas::{Experiment, Options};
use num_complex::Complex64;

use crate::command_line::picture;
use crate::{assert_close, compute};

#[test]
fn solutions_keep_their_colours_along_a_series() {
    // The roots ±exp(ia) turn by half a circle, so each ends where the other began.
    let yaml = "problem: {kind: complex, equation: z^2 - exp(2*i*a), parameters: {a: {from: 0, to: \
         pi, count: 9}}}\n\
         grid: {size: 20}";
    let folder = tempfile::tempdir().unwrap();
    let report = Experiment::from_yaml(yaml)
        .unwrap()
        .render(&folder, &Options::default())
        .unwrap();
    let series = report.series.unwrap();
    assert_eq!(series.frames.len(), 9);
    let maps = [0, 8].map(|frame| {
        picture(
            &folder
                .path()
                .join(&series.frames[frame].folder)
                .join("newton.png"),
        )
        .1
    });
    assert_eq!([maps[1][200], maps[1][219]], [maps[0][219], maps[0][200]]);
    assert_ne!(maps[0][200], maps[0][219]);
    assert_eq!(series.frames[4].runs[0].shares, [0.5, 0.5]);

    let animation = std::fs::read(folder.path().join("newton.png")).unwrap();
    let reader = png::Decoder::new(std::io::Cursor::new(animation))
        .read_info()
        .unwrap();
    assert_eq!(reader.info().animation_control.unwrap().num_frames, 9);
    assert_eq!(picture(&folder.path().join("newton.png")).1, maps[0]);
    assert!(folder.path().join("shares-newton.svg").exists());
    assert_eq!(
        std::fs::read_to_string(folder.path().join("series.csv"))
            .unwrap()
            .lines()
            .count(),
        10
    );
}

#[test]
fn a_methods_option_makes_a_series() {
    // On f = z, each step multiplies the error by 1 − step.
    let yaml = "problem: {kind: complex, equation: z}\ngrid: {x: [0, 2], y: [-1, 1], size: 1}
methods: [{name: relaxed-newton, step: [0.5, 0.75, 1]}]";
    let folder = tempfile::tempdir().unwrap();
    let report = Experiment::from_yaml(yaml)
        .unwrap()
        .render(&folder, &Options::default())
        .unwrap();
    let costs: Vec<_> = report
        .series
        .unwrap()
        .frames
        .iter()
        .map(|frame| frame.runs[0].mean_evaluations.unwrap())
        .collect();
    assert_eq!(costs, [3.0 * 14.0, 3.0 * 7.0, 3.0]);
}

#[test]
fn a_parameter_plane_fails_where_the_critical_orbit_is_trapped() {
    let (_, maps) = crate::shipped("examples/mandelbrot", 50)
        .compute(&Options::default())
        .unwrap();
    let (mut trapped, mut differ) = (0, 0);
    for (k, &label) in maps[0].labels.iter().enumerate() {
        let c = Complex64::new(
            0.2 + 0.004 * ((k % 50) as f64 + 0.5),
            1.74 - 0.004 * ((k / 50) as f64 + 0.5),
        );
        let step = |z: Complex64| (z * z * z + (c - 1.0) * z - c) / (3.0 * z * z + c - 1.0);
        let end = (0..299).fold(Complex64::ZERO, |z, _| z - step(z));
        let fails = step(end).norm() > 1e-4;
        trapped += usize::from(fails);
        differ += usize::from(fails != (label < 0));
    }
    assert!(
        trapped > 50 && differ <= 2,
        "{trapped} trapped, {differ} differ"
    );
}

#[test]
fn a_methods_parameter_is_an_axis() {
    // z ← z − hz converges exactly where |1 − h| < 1, which is π/16 of the window.
    let (report, _) = compute(
        "problem: {kind: complex, equation: z}\n\
         methods: [relaxed-newton]\n\
         grid: {axes: step, start: 1, size: 100}",
    );
    assert_close(
        report.runs[0].statistics.converged,
        std::f64::consts::PI / 16.0,
        0.005,
    );
}

#[test]
fn one_axis_is_a_parameter_and_the_other_a_variable() {
    // Newton's method on x² − a reaches the root with the sign of its start, and none if a < 0.
    let (report, maps) = compute(
        "problem: {kind: system, variables: [x], equation: x^2 - a, parameters: {a: 1}}
grid: {axes: [a, x], size: 10}\nstop: {max_iterations: 30}",
    );
    for (k, &label) in maps[0].labels.iter().enumerate() {
        let reached = usize::try_from(label)
            .ok()
            .map(|index| report.solutions[index].point[0]);
        assert_eq!(
            reached,
            (k % 10 >= 5).then_some(if k < 50 { 1.0 } else { -1.0 }),
            "{k}"
        );
    }
}

#[test]
fn a_zero_keeps_its_branch_far_from_the_configs_value() {
    // Above the real axis, (−1 + √(1 − 4c))/2 continues to (−1 − i√3)/2 at c = 1, though it starts
    // near the root 1.
    let (report, maps) = compute(
        "problem: {kind: complex, equation: (z - 1)*(z^2 + z + c), parameters: {c: 1}}
grid: {axes: c, start: (-1 + sqrt(1 - 4*c))/2, x: [-3, 0], y: [0.3, 2], size: 30}",
    );
    assert!(
        maps[0]
            .labels
            .iter()
            .all(|&label| report.solutions[label as usize].point[1] < -0.8)
    );
}
#[test]
fn each_page_of_a_series_states_its_own_frame() {
    let folder = tempfile::tempdir().unwrap();
    let config = "problem: {equation: z^2 - c, parameters: {c: [1.25, 2.75]}}\ngrid: 4";
    std::fs::write(folder.path().join("a.yaml"), config).unwrap();
    crate::command_line::basins(&folder, &["render", "a.yaml", "--out", "a"]).success();
    crate::command_line::basins(&folder, &["gallery", "a/frame-2", "--out", "b"]).success();
    let typeset = |page: &str| {
        let html = std::fs::read_to_string(folder.path().join(page).join("index.html")).unwrap();
        ["1.25", "2.75"].map(|value| html.contains(&format!("<mn>{value}</mn>")))
    };
    assert_eq!(typeset("a"), [true, false]);
    assert_eq!(typeset("a/frame-2"), [false, true]);
    assert!(!typeset("b")[0]);
}
