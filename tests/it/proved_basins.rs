//! Points of proved cells are followed in 256 bits, or held against basins that have a closed form.

use std::f64::consts::PI;
use std::ops::{Add, Div, Mul, Sub};

use basin_atlas::{AttractorKind, Backend, BasinMap, Experiment, Options, Period, Report};
use fastrand::Rng;
use num_bigint::BigInt;
use num_complex::Complex64;
use num_traits::{FromPrimitive, ToPrimitive};

use crate::command_line::{basins, picture};
use crate::nothing_lost::{contents, stderr, with_config};
use crate::{array_in, assert_close, shipped};

/// A number with 256 bits after the point.
#[derive(Clone)]
struct Fixed(BigInt);

const BITS: i32 = 256;

fn fixed(x: f64) -> Fixed {
    Fixed(BigInt::from_f64(x * 2f64.powi(BITS)).unwrap())
}

impl Fixed {
    fn nearest(&self) -> f64 {
        self.0.to_f64().unwrap() * 2f64.powi(-BITS)
    }
}

macro_rules! operators {
    ($($name:ident $method:ident |$a:ident, $b:ident| $value:expr;)*) => {$(
        impl $name<Fixed> for Fixed {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                let ($a, $b) = (self.0, other.0);
                Self($value)
            }
        }
    )*};
}

operators! {
    Add add |a, b| a + b;
    Sub sub |a, b| a - b;
    Mul mul |a, b| (a * b) >> BITS;
    Div div |a, b| (a << BITS) / b;
}

type Point = [Fixed; 2];

fn product([a, b]: Point, [c, d]: Point) -> Point {
    [a.clone() * c.clone() - b.clone() * d.clone(), a * d + b * c]
}

/// Its real coefficients fall.
fn polynomial(coefficients: &[f64], z: &Point) -> Point {
    coefficients
        .iter()
        .fold([0.0; 2].map(fixed), |sum, &coefficient| {
            let [re, im] = product(sum, z.clone());
            [re + fixed(coefficient), im]
        })
}

fn quotient(above: Point, [c, d]: Point) -> Point {
    let norm = c.clone() * c.clone() + d.clone() * d.clone();
    product(above, [c, fixed(0.0) - d]).map(|part| part / norm.clone())
}

/// The last of so many steps, or `None` once the orbit is beyond 1e12.
fn orbit(start: Point, steps: usize, step: impl Fn(Point) -> Point) -> Option<[f64; 2]> {
    let next =
        |point, _| Some(step(point)).filter(|next| next.iter().all(|x| x.nearest().abs() < 1e12));
    Some((0..steps).try_fold(start, next)?.map(|x| x.nearest()))
}

struct Proved {
    report: Report,
    map: BasinMap,
}

fn prove(yaml: &str) -> Proved {
    proved(&Experiment::from_yaml(yaml).unwrap_or_else(|error| panic!("{error}")))
}

fn proved(experiment: &Experiment) -> Proved {
    let (report, mut maps) = experiment
        .compute(&Options::default().prove_basins(true))
        .unwrap();
    Proved {
        report,
        map: maps.remove(0),
    }
}

impl Proved {
    fn share(&self) -> f64 {
        self.report.runs[0].proved_share.unwrap()
    }

    /// The place at these shares of a pixel's cell.
    fn place(&self, pixel: usize, shares: [f64; 2]) -> Point {
        let grid = &self.report.grid;
        let along = |[from, to]: [f64; 2], cells: f64, count: usize| {
            fixed(from) + (fixed(to) - fixed(from)) * fixed(cells) / fixed(count as f64)
        };
        [
            along(
                grid.x,
                (pixel % self.map.width) as f64 + shares[0],
                grid.size[0],
            ),
            along(
                [grid.y[1], grid.y[0]],
                (pixel / self.map.width) as f64 + shares[1],
                grid.size[1],
            ),
        ]
    }

    /// The lower and the upper end of each side of a cell, rounded.
    fn cell(&self, pixel: usize) -> [[f64; 2]; 2] {
        let [low, high] = [[0.0, 1.0], [1.0, 0.0]].map(|shares| self.place(pixel, shares));
        [0, 1].map(|axis| [low[axis].nearest(), high[axis].nearest()])
    }

    /// The four corners and one more point of some proved cells that lie beside undecided ones.
    fn samples(&self, cells: usize) -> Vec<(Point, usize)> {
        let (labels, mut rng) = (&self.map.proved, Rng::with_seed(28));
        let is_at_an_edge =
            |&pixel: &usize| labels[pixel] >= 0 && (labels[pixel - 1] < 0 || labels[pixel + 1] < 0);
        let pixels = rng.choose_multiple((1..labels.len() - 1).filter(is_at_an_edge), cells);
        assert_eq!(pixels.len(), cells);
        let points = |pixel: usize| {
            [
                [0.0, 0.0],
                [0.0, 1.0],
                [1.0, 0.0],
                [1.0, 1.0],
                [rng.f64(), rng.f64()],
            ]
            .map(|shares| (self.place(pixel, shares), labels[pixel] as usize))
        };
        pixels.into_iter().flat_map(points).collect()
    }

    /// Each pixel must be undecided if `fate` says `None`, and have that label if it has any.
    fn assert_fates(&self, fate: impl Fn([[f64; 2]; 2]) -> Option<usize>) {
        for (pixel, &label) in self
            .map
            .proved
            .iter()
            .enumerate()
            .filter(|&(_, &label)| label >= 0)
        {
            assert_eq!(
                fate(self.cell(pixel)),
                Some(label as usize),
                "{:?}",
                self.cell(pixel)
            );
        }
    }

    fn attractor(&self, is_meant: impl Fn(&basin_atlas::Attractor) -> bool) -> usize {
        self.report.attractors.iter().position(is_meant).unwrap()
    }

    fn point_at(&self, x: f64) -> usize {
        self.attractor(|own| {
            own.kind == AttractorKind::Point && (own.points[0][0] - x).abs() < 1e-6
        })
    }

    fn assert_bounds_hold(&self, label: usize, share: f64, gap: f64) {
        let statistics = &self.report.runs[0].statistics;
        let bounds = statistics.basins.get(label).map_or_else(
            || statistics.attractors[label].share_bounds,
            |basin| basin.share_bounds,
        );
        let [low, high] = bounds.unwrap();
        assert!(
            low <= share && share <= high && high - low < gap,
            "{low} {share} {high}"
        );
    }
}

fn holds([low, high]: [f64; 2], x: f64) -> bool {
    low <= x && x <= high
}

/// The method's step must be `above`/`below`.
fn assert_rational_method(
    equation: &str,
    method: &str,
    [above, below]: [&[f64]; 2],
    least_share: f64,
) -> Proved {
    let found = prove(&format!(
        "problem: {{kind: complex, equation: {equation}}}\ngrid: {{x: [-2, 2], y: [-2, 2], size: 96}}\nmethods: [{method}]"
    ));
    assert!(found.share() > least_share, "{}", found.share());
    for (start, label) in found.samples(60) {
        let end = orbit(start, 60, |z| {
            quotient(polynomial(above, &z), polynomial(below, &z))
        })
        .unwrap();
        (0..2).for_each(|k| assert_close(end[k], found.report.solutions[label].point[k], 1e-12));
    }
    found
}

#[test]
fn points_of_proved_cells_reach_their_roots() {
    assert_rational_method(
        "z^3 - 1",
        "newton",
        [&[2.0, 0.0, 0.0, 1.0], &[3.0, 0.0, 0.0]],
        0.8,
    );
    assert_rational_method(
        "z^3 - 1",
        "halley",
        [&[1.0, 0.0, 0.0, 2.0, 0.0], &[2.0, 0.0, 0.0, 1.0]],
        0.7,
    );
}

#[test]
fn an_attracting_cycle_of_newtons_method_stays_undecided() {
    let found = assert_rational_method(
        "z^3 - 2*z + 2",
        "newton",
        [&[2.0, 0.0, 0.0, -2.0], &[3.0, 0.0, -2.0]],
        0.75,
    );
    let on_the_cycle = |&pixel: &usize| {
        let [x, y] = found.cell(pixel);
        holds(y, 0.0) && (holds(x, 0.0) || holds(x, 1.0))
    };
    let labels: Vec<_> = (0..96 * 96)
        .filter(on_the_cycle)
        .map(|pixel| found.map.proved[pixel])
        .collect();
    assert_eq!(labels, [-1; 8]);
}

#[test]
fn the_bounds_hold_cayleys_half_planes_at_any_scale() {
    for unit in ["1", "1e-30", "1e30"] {
        let found = prove(&format!(
            "problem: {{kind: complex, equation: z^2 - {unit}^2}}\nmethods: [newton]\n\
             grid: {{x: [-{unit}, 3*{unit}], y: [-{unit}, {unit}], size: [64, 30]}}"
        ));
        let [left, right] = [-1.0, 1.0].map(|sign| {
            found
                .report
                .solutions
                .iter()
                .position(|root| root.point[0] * sign > 0.0)
        });
        let step = found.report.grid.step;
        // The axis is an edge of two columns, and belongs to both.
        found.assert_fates(|[x, _]| {
            if x[0] > 1e-9 * step {
                right
            } else {
                left.filter(|_| x[1] < -1e-9 * step)
            }
        });
        found.assert_bounds_hold(left.unwrap(), 0.25, 0.04);
    }
}

#[test]
fn a_thin_basin_and_a_pole_keep_their_cells_undecided() {
    // The basin is a millionth of a pixel wide. The pole changes no value.
    for odd_one in ["if(abs(x - 0.3) < 1e-9, 10, x/2)", "x/2 + 0*(1/(x - 0.3))"] {
        let found = prove(&format!(
            "problem: {{kind: map, variables: [x], equations: ['if(x > 8, 5 + x/2, {odd_one})']}}\n\
             grid: {{x: [-1, 5], size: [499, 2]}}\nmethods: [dynamics]"
        ));
        let is_odd = |x: [f64; 2]| {
            [0.3, 0.6, 1.2, 2.4, 4.8]
                .into_iter()
                .any(|odd| holds(x, odd))
        };
        found.assert_fates(|[x, _]| (!is_odd(x)).then(|| found.point_at(0.0)));
        assert!(found.share() > 0.97, "{}", found.share());
    }
}

#[test]
fn an_angle_is_proved_across_its_seam_and_beyond_one_turn() {
    let found = prove(
        "problem: {kind: map, variables: [x], equations: [x + 3 - 0.05*sin(4*pi*x)], wrap: {x: [0, 1]}}\n\
         grid: {x: [-2, 1], size: [301, 1]}\nmethods: [dynamics]",
    );
    found.assert_fates(|[x, _]| {
        let [low, high] = x.map(|x| (2.0 * x).round());
        (low == high).then(|| found.point_at((0.5 * low).rem_euclid(1.0)))
    });
    assert_close(found.share(), 1.0 - 6.0 / 301.0, 1e-12);
}

#[test]
fn henons_orbits_escape_or_stay_in_a_trapping_region() {
    let found = proved(
        &Experiment::preset("henon-attractor")
            .unwrap()
            .with_size(100, 100)
            .unwrap(),
    );
    let chaos = found.attractor(|own| own.kind == AttractorKind::Chaotic);
    assert_eq!(
        found.report.runs[0]
            .basin_proof
            .as_ref()
            .unwrap()
            .trapping_regions,
        [chaos]
    );
    assert!(found.share() > 0.7, "{}", found.share());
    let [a, b] = [14.0, 3.0].map(|tenths| fixed(tenths) / fixed(10.0));
    for (start, label) in found.samples(100) {
        let end = orbit(start, 200, |[x, y]| {
            [
                fixed(1.0) - a.clone() * x.clone() * x.clone() + y,
                b.clone() * x,
            ]
        });
        assert_eq!(end.is_some(), label == chaos);
    }
}

#[test]
fn mandelbrots_pixels_escape_or_have_their_least_periods() {
    let found = proved(
        &Experiment::preset("mandelbrot")
            .unwrap()
            .with_size(90, 90)
            .unwrap(),
    );
    let mut periods = std::collections::BTreeSet::new();
    for (c, label) in found.samples(120) {
        let step = |z: Point| {
            let [re, im] = product(z.clone(), z);
            [re + c[0].clone(), im + c[1].clone()]
        };
        let end = orbit([0.0; 2].map(fixed), 600, step);
        let returns = |end: [f64; 2], &steps: &usize| {
            orbit(end.map(fixed), steps, step)
                .is_some_and(|later| (later[0] - end[0]).hypot(later[1] - end[1]) < 1e-7)
        };
        let period = end.map(|end| (1..20).find(|steps| returns(end, steps)).unwrap());
        assert_eq!(
            period.map(Period::Steps),
            found.report.attractors[label].period
        );
        periods.insert(period);
        // The multiplier of the fixed point.
        let multiplier = 1.0 - (1.0 - 4.0 * Complex64::new(c[0].nearest(), c[1].nearest())).sqrt();
        assert_eq!(multiplier.norm() < 1.0, period == Some(1));
    }
    assert!(periods.is_superset(&[None, Some(1), Some(2)].into()));
    found.assert_bounds_hold(0, 3.0 * PI / 8.0 / 9.0, 0.2);
}

#[test]
fn a_flow_goes_to_rest_or_to_its_cycle_on_either_side_of_a_circle() {
    let found = prove(
        "problem:\n  where: {g: -0.1*(x^2 + y^2 - 1)*(x^2 + y^2 - 4)}\n  equations: [dx/dt = g*x - y, dy/dt = g*y + x]\n\
         grid: {x: [-2, 2], y: [-2, 2], size: 50}\nmethods: [dynamics]",
    );
    let (rest, cycle) = (
        found.point_at(0.0),
        found.attractor(|own| own.kind == AttractorKind::Cycle),
    );
    found.assert_fates(|cell| {
        let nearest = cell.map(|[low, high]| 0f64.clamp(low, high));
        let furthest = cell.map(|[low, high]| high.max(-low));
        let [nearest, furthest] = [nearest, furthest].map(|[x, y]| x.hypot(y));
        (furthest < 1.0)
            .then_some(rest)
            .or((nearest > 1.0).then_some(cycle))
    });
    found.assert_bounds_hold(rest, PI / 16.0, 0.06);
}

#[test]
fn a_forced_flow_is_parted_by_its_unstable_orbit() {
    // With u = x − sin(t)/2 − 1/10 this is u′ = u − u³.
    let found = prove(
        "problem:\n  where: {u: x - sin(t)/2 - 0.1}\n  equations: [dx/dt = u - u^3 + cos(t)/2, dy/dt = -y]\n\
         grid: {x: [-2, 2], y: [-1, 1], size: [31, 8]}\nmethods: [dynamics]",
    );
    found.assert_fates(|[x, _]| {
        (!holds(x, 0.1)).then(|| found.point_at(0.1 + (x[0] - 0.1).signum()))
    });
    assert_close(found.share(), 30.0 / 31.0, 1e-12);
}

#[test]
fn an_exit_is_proved_only_if_it_comes_first() {
    // x grows as eᵗ and y as e²ᵗ, so the parabola y = x² runs into the exits' corner.
    let found = prove(
        "problem: {equations: [dx/dt = x, dy/dt = 2*y], exits: {right: x > 1, up: y > 1}}\n\
         grid: {x: [0.1, 0.9], y: [0.1, 0.9], size: 30}\nmethods: [dynamics]",
    );
    let exit = |name: &str| found.attractor(|own| own.name.as_deref() == Some(name));
    found.assert_fates(|[x, y]| {
        (y[1] < x[0] * x[0])
            .then(|| exit("right"))
            .or((y[0] > x[1] * x[1]).then(|| exit("up")))
    });
    assert!(found.share() > 0.5, "{}", found.share());

    // A small exit lies on the way to an attractor, and inside the region that it contracts.
    let found = prove(
        "problem: {kind: map, variables: [x], equations: [x/2], exits: {hole: abs(x - 0.01) < 1e-4}}\n\
         grid: {x: [-1, 1], size: [400, 1]}\nmethods: [dynamics]",
    );
    let meets_the_hole = |[low, high]: [f64; 2]| {
        (0..8).any(|k| low < 0.0101 * 2f64.powi(k) && 0.0099 * 2f64.powi(k) < high)
    };
    let rest = found.point_at(0.0) as i32;
    assert!(
        (0..400)
            .all(|pixel| found.map.proved[pixel] != rest || !meets_the_hole(found.cell(pixel)[0]))
    );
    assert!(found.share() > 0.9, "{}", found.share());
}

#[test]
fn pixels_at_which_the_plain_run_differs_are_counted() {
    let cubic =
        "problem: {kind: complex, equation: z^3 - 1}\ngrid: {size: 60}\nmethods: [newton]\n";
    let (whole, short) = (
        prove(cubic),
        prove(&format!("{cubic}stop: {{max_iterations: 4}}")),
    );
    let is_unfinished = |&(&plain, &proved): &(&i32, &i32)| plain < 0 && proved >= 0;
    let unfinished = short
        .map
        .labels
        .iter()
        .zip(&short.map.proved)
        .filter(is_unfinished)
        .count();
    assert!(whole.map.proved == short.map.proved && unfinished > 500);
    assert_eq!(
        short.report.runs[0]
            .basin_proof
            .as_ref()
            .unwrap()
            .unfinished,
        unfinished as u64
    );

    // A start within so wide a tolerance of a root need not converge to it.
    let hasty = prove(&format!("{cubic}stop: {{tolerance: 0.8}}"));
    assert!(
        hasty.report.runs[0]
            .basin_proof
            .as_ref()
            .unwrap()
            .mislabelled
            > 0
    );
    assert!(
        hasty
            .report
            .warnings
            .iter()
            .any(|warning| warning.contains("is wrong at"))
    );
}

#[test]
fn a_run_that_cannot_be_proved_says_why_and_the_others_go_on() {
    let experiment = shipped("cubic", 24)
        .with_methods(&["armijo", "secant", "newton"])
        .unwrap();
    let (report, maps) = experiment
        .compute(&Options::default().prove_basins(true))
        .unwrap();
    for (run, map) in report.runs.iter().zip(&maps) {
        let (reason, is_newton) = (
            &run.basin_proof.as_ref().unwrap().reason,
            run.method == "newton",
        );
        assert_eq!(
            (reason.is_none(), map.proved.iter().any(|&label| label >= 0)),
            (is_newton, is_newton)
        );
        assert_eq!(
            run.statistics.basins[0].share_bounds == Some([0.0, 1.0]),
            !is_newton
        );
        assert!(reason.iter().all(|reason| {
            report
                .warnings
                .iter()
                .any(|warning| warning.ends_with(reason))
        }));
    }
    for (config, cause) in [
        (
            "problem: {kind: complex, equation: z^2 - 1}\nnoise: {sigma: 0.01}",
            "noise",
        ),
        (
            "problem: {variables: [x], equations: [erf(x) - 0.5]}",
            "erf",
        ),
        ("problem: {preset: impact-oscillator}", "events"),
    ] {
        let found = proved(
            &Experiment::from_yaml(config)
                .unwrap()
                .with_size(4, 4)
                .unwrap(),
        );
        assert!(
            found.report.runs[0]
                .basin_proof
                .as_ref()
                .unwrap()
                .reason
                .as_ref()
                .unwrap()
                .contains(cause)
        );
    }
}

#[test]
fn the_proof_is_the_same_on_any_threads_back_end_and_shards() {
    let config = "problem: {kind: complex, equation: sin(z) - z/3}\ngrid: {size: [70, 300]}\nmethods: [newton]";
    let first = prove(config);
    let experiment = Experiment::from_yaml(config).unwrap();
    for options in [
        Options::default().threads(1).backend(Backend::Interpreter),
        Options::default()
            .threads(3)
            .tile_rows(7)
            .backend(Backend::Avx2),
    ] {
        assert!(
            experiment.compute(&options.prove_basins(true)).unwrap().1[0].proved
                == first.map.proved
        );
    }

    let folder = with_config(config);
    for share in ["1/2", "2/2"] {
        basins(
            &folder,
            &["render", "a.yaml", "--shard", share, "--prove-basins"],
        )
        .success();
    }
    assert!(stderr(&basins(&folder, &["merge", "output/a"]).success()).contains("Wrote"));
    basins(
        &folder,
        &["render", "a.yaml", "--out", "single", "--prove-basins"],
    )
    .success();
    let single = folder.path().join("single");
    assert!(contents(&folder.path().join("output/a")) == contents(&single));
    let stored = array_in(&single.join("newton.npz"), "proved")
        .into_iter()
        .map(i32::from_le_bytes);
    assert!(stored.eq(first.map.proved.iter().copied()));
    let is_black = picture(&single.join("proved/newton.png"))
        .1
        .into_iter()
        .map(|pixel| pixel == [0; 3]);
    assert!(is_black.eq(first.map.proved.iter().map(|&label| label < 0)));
}

#[test]
fn a_set_that_has_touched_an_exit_is_split() {
    let found = prove(
        "problem: {kind: map, variables: [x, y], equations: [x/2, y/2], exits: {right: x > 0}}
methods: [dynamics]\ngrid: {x: [-1, 1], y: [-1, 1], size: 32}",
    );
    assert!(found.share() > 0.4);
    for (pixel, _) in found
        .map
        .proved
        .iter()
        .enumerate()
        .filter(|(_, label)| **label >= 0)
    {
        assert!(!holds(found.cell(pixel)[0], 0.0));
    }
}

#[test]
fn an_equilibrium_beside_a_plane_section_has_all_the_starts() {
    let config = "problem:
  variables: [x, y, z]
  equations: [dx/dt = -0.2*x - z, dy/dt = -y, dz/dt = x - 0.2*z]
  section: {variable: z, at: 0}
methods: [dynamics]\ngrid: {x: [-1, 1], y: [-1, 1], size: 8}";
    let found = prove(config);
    assert!(
        found
            .map
            .labels
            .iter()
            .all(|&label| label == found.point_at(0.0) as i32)
    );
}
