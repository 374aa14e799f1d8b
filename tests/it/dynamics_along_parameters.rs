//! `dynamics` in a series and in a parameter plane.

use basin_atlas::{AttractorKind, Experiment, Options, Period, Report};

use crate::assert_close;
use crate::dynamics::follow;

fn series(config: &str) -> (Report, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let experiment = Experiment::from_yaml(&format!("{config}\nmethods: [dynamics]")).unwrap();
    (
        experiment.render(&folder, &Options::default()).unwrap(),
        folder,
    )
}

fn tracks(report: &Report) -> Vec<Vec<usize>> {
    report
        .series
        .as_ref()
        .unwrap()
        .frames
        .iter()
        .map(|frame| frame.attractor_tracks.clone())
        .collect()
}

#[test]
fn a_track_goes_through_doublings_and_chaos() {
    let (report, folder) = series(
        "problem: {kind: map, equation: r*x*(1 - x), parameters: {r: [2.9, 3.2, 3.5, 3.7, 3.83]}}\ngrid: {x: [0, 1], size: [20, 1]}",
    );
    assert_eq!(tracks(&report), [[0]; 5]);
    let frame = |number: usize| {
        let text =
            std::fs::read(folder.path().join(format!("frame-{number}/results.json"))).unwrap();
        serde_json::from_slice::<Report>(&text)
            .unwrap()
            .attractors
            .remove(0)
    };
    let frames = [1, 2, 3, 4, 5].map(frame);
    assert_eq!(
        frames.each_ref().map(|frame| frame.period),
        [Some(1), Some(2), Some(4), None, Some(3)].map(|period| period.map(Period::Steps))
    );
    assert!(frames.iter().all(|frame| frame.color == frames[0].color));
    assert_eq!(report.figures, ["shares-dynamics", "bifurcation"]);
    assert!(
        std::fs::read_to_string(folder.path().join("series.csv"))
            .unwrap()
            .contains("attractor_share_0")
    );
}

/// x′ = a + x − x³ has two attractors for |a| < 0.385, and one beyond.
#[test]
fn a_track_ends_at_a_fold() {
    let (report, _) = series(
        "problem: {kind: flow, equation: a + x - x^3, parameters: {a: [-0.5, -0.3, 0, 0.3, 0.5]}}\ngrid: {size: [40, 1]}",
    );
    assert_eq!(
        tracks(&report),
        [vec![0], vec![1, 0], vec![1, 0], vec![1, 0], vec![1]]
    );
}

#[test]
fn the_mandelbrot_set_has_its_cardioid_and_its_disc() {
    let (report, map) = follow(
        "problem: {equation: z^2 + c, parameters: {c: 0}}\ngrid: {axes: c, x: [-2, 1], y: [-1.5, 1.5], size: 120}",
    );
    for (pixel, &label) in map.labels.iter().enumerate() {
        let [x, y] = [pixel % 120, pixel / 120].map(|index| (index as f64 + 0.5) / 40.0);
        let c = num_complex::Complex64::new(x - 2.0, 1.5 - y);
        let class = usize::try_from(label)
            .ok()
            .map(|label| &report.attractors[label]);
        for (period, multiplier) in [(1, 1.0 - (1.0 - 4.0 * c).sqrt()), (2, 4.0 * (c + 1.0))] {
            let has_it = class.is_some_and(|class| class.period == Some(Period::Steps(period)));
            assert!(
                has_it == (multiplier.norm() < 1.0) || (0.99..1.0).contains(&multiplier.norm()),
                "{c}"
            );
        }
        assert!(c.norm() < 2.0 || class.unwrap().kind == AttractorKind::Escape);
    }
}

/// The tent map's exponent is the logarithm of its slope, whether it is chaotic or not.
#[test]
fn a_plane_gives_each_pixels_exponent() {
    use std::io::Read;

    let folder = tempfile::tempdir().unwrap();
    let config = "problem: {kind: map, equations: [1 - s*abs(x), y/9], parameters: {s: 1}}\nmethods: [dynamics]\n\
                  grid: {axes: [s, x], x: [0.2, 2.6], y: [0.1, 0.3], size: [6, 1]}\npicture: {color_by: exponent}";
    let report = Experiment::from_yaml(config)
        .unwrap()
        .render(&folder, &Options::default().data(true))
        .unwrap();
    let mut archive =
        zip::ZipArchive::new(std::fs::File::open(folder.path().join("dynamics.npz")).unwrap())
            .unwrap();
    let mut array = |name: &str| {
        let mut bytes = Vec::new();
        archive
            .by_name(name)
            .unwrap()
            .read_to_end(&mut bytes)
            .unwrap();
        bytes[128..].as_chunks::<4>().0.to_vec()
    };
    let kinds: Vec<_> = array("label.npy")
        .into_iter()
        .map(|label| report.attractors[i32::from_le_bytes(label) as usize].kind)
        .collect();
    use AttractorKind::{Chaotic, Escape, Point};
    assert_eq!(kinds[..4], [Point, Point, Chaotic, Chaotic]);
    assert_eq!(kinds[5], Escape);
    let exponents: Vec<_> = array("exponent.npy")
        .into_iter()
        .map(f32::from_le_bytes)
        .collect();
    for (found, slope) in exponents.iter().zip([0.4, 0.8, 1.2, 1.6]) {
        assert_close(f64::from(*found), f64::ln(slope), 1e-3);
    }
    assert!(exponents[5].is_nan());
}

/// The circle map is locked to a fixed point where |w| < K/2π, and the origin of the flow turns
/// into a cycle at a = 0.
#[test]
fn a_plane_tells_points_cycles_and_tori() {
    let kinds = |config: &str| {
        let (report, map) = follow(config);
        map.labels
            .iter()
            .map(|&label| report.attractors[label as usize].kind)
            .collect::<Vec<_>>()
    };
    let circle = "problem: {kind: map, equation: x + w + K*sin(2*pi*x)/(2*pi), wrap: {x: [0, 1]}, parameters: {w: 0, K: 0}}\n\
                  grid: {axes: [w, K], start: 0.3, x: [-0.17, 0.57], y: [0.29, 0.31], size: [2, 1]}";
    assert_eq!(kinds(circle), [AttractorKind::Point, AttractorKind::Torus]);
    let hopf = "problem: {kind: flow, where: {g: a - x^2 - y^2}, equations: [g*x - w*y, g*y + w*x], parameters: {a: 1, w: 1}}\n\
                grid: {axes: [a, w], start: [0.3, 0], x: [-1, 1], y: [1, 2], size: [4, 1]}";
    assert_eq!(
        kinds(hopf),
        [
            AttractorKind::Point,
            AttractorKind::Point,
            AttractorKind::Cycle,
            AttractorKind::Cycle
        ]
    );
}
