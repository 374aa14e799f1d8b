//! A problem in other units has the same solutions, proofs and basins.

use basin_atlas::{Proof, Report};

use crate::claims::printed;
use crate::search::solve;
use crate::{assert_close, compute, encloses};

/// A problem whose variables are written `X`, `Y` and `Z`.
struct Problem {
    kind: &'static str,
    equations: &'static [&'static str],
    /// More keys of the problem.
    keys: &'static str,
    sides: &'static [[f64; 2]],
}

const SQUARE: &[[f64; 2]] = &[[-2.0, 2.0], [-2.0, 2.0]];
const PROBLEMS: [Problem; 16] = [
    Problem {
        kind: "system",
        equations: &["X^2 + Y^2 - 1", "Y - 1"],
        keys: "",
        sides: SQUARE,
    },
    Problem {
        kind: "flow",
        equations: &["Y", "(1 - X^2)*Y - X"],
        keys: ", section: {variable: y, direction: down}",
        sides: &[[1.9, 2.1]],
    },
    Problem {
        kind: "system",
        equations: &["X^3 - 2*X + 0.5"],
        keys: "",
        sides: &[[-3.0, 3.0]],
    },
    Problem {
        kind: "system",
        equations: &["X*exp(X) - 5*sin(3*X) + 1"],
        keys: "",
        sides: &[[-2.0, 1.5]],
    },
    Problem {
        kind: "system",
        equations: &["sin(X)^3*(X - 1)"],
        keys: "",
        sides: &[[-1.1, 2.0]],
    },
    Problem {
        kind: "system",
        equations: &["(X - 1)*(X - 1.000001)*exp(X)"],
        keys: "",
        sides: &[[0.0, 3.0]],
    },
    Problem {
        kind: "system",
        equations: &["X^2 + Y^2 - 2", "exp(X - 1) + Y^3 - 2"],
        keys: "",
        sides: SQUARE,
    },
    Problem {
        kind: "system",
        equations: &["X^3 - 3*X*Y^2 - 1", "3*X^2*Y - Y^3"],
        keys: "",
        sides: SQUARE,
    },
    Problem {
        kind: "system",
        equations: &["sin(X*Y) - 0.3", "X - Y*cos(X)"],
        keys: "",
        sides: SQUARE,
    },
    Problem {
        kind: "system",
        equations: &["X^2 + Y^2 + Z^2 - 3", "X*Y - Z", "X + 2*Y - Z^3 - 0.5"],
        keys: "",
        sides: &[[-2.0, 2.0], [-2.0, 2.0], [-2.0, 2.0]],
    },
    Problem {
        kind: "complex",
        equations: &["X^3 - 2*X + 2"],
        keys: "",
        sides: SQUARE,
    },
    Problem {
        kind: "complex",
        equations: &["sin(X) - X^2 - 1"],
        keys: "",
        sides: SQUARE,
    },
    Problem {
        kind: "objective",
        equations: &["(X^2 - 1)^2 + (Y - X/2)^2 + X/5"],
        keys: "",
        sides: SQUARE,
    },
    Problem {
        kind: "map",
        equations: &["1 - 1.4*X^2 + Y", "0.3*X"],
        keys: ", period: 4",
        sides: &[[-1.5, 1.5], [-0.5, 0.5]],
    },
    Problem {
        kind: "map",
        equations: &["3.9*X*(1 - X)"],
        keys: ", period: 3",
        sides: &[[-0.1, 1.0]],
    },
    Problem {
        kind: "flow",
        equations: &["Y", "-0.3*Y - X - 0.2*X^3 + cos(2*t)"],
        keys: ", section: {time: pi}",
        sides: &[[-0.6, 0.1], [-0.3, 0.5]],
    },
];

impl Problem {
    /// Each variable is multiplied by ten to its power, and so is each equation that may have a
    /// scale of its own.
    fn config(&self, variables: [i32; 3], equations: [i32; 3]) -> String {
        let is_complex = self.kind == "complex";
        let variables = if is_complex {
            [variables[0]; 3]
        } else {
            variables
        };
        let factors = if ["map", "flow"].contains(&self.kind) {
            variables
        } else {
            equations
        };
        let formulas = self.equations.iter().zip(factors).map(|(formula, power)| {
            let names = ["X", "Y", "Z"].into_iter().zip(variables);
            let scaled = names.fold(formula.to_string(), |text, (name, power)| {
                text.replace(name, &format!("({}*1e{})", name.to_lowercase(), -power))
            });
            format!("1e{power}*({scaled})")
        });
        let sides: Vec<_> = self
            .sides
            .iter()
            .zip(variables)
            .map(|([low, high], power)| format!("[{low}e{power}, {high}e{power}]"))
            .collect();
        let window = match &sides[..] {
            [x] => format!(
                "x: {x}, size: [{}, 1]",
                if self.kind == "flow" { 8 } else { 400 }
            ),
            _ => format!(
                "x: {}, y: {}, size: {}",
                sides[0],
                sides[1],
                if self.kind == "flow" { 6 } else { 64 }
            ),
        };
        format!(
            "problem: {{kind: {}, variables: [{}], equations: [{}]{}}}\n\
             grid: {{{window}}}\n\
             search: {{box: [{}]}}",
            self.kind,
            ["x", "y", "z"][..if is_complex {
                1
            } else {
                sides.len().max(self.equations.len())
            }]
                .join(", "),
            formulas.collect::<Vec<_>>().join(", "),
            self.keys,
            sides.join(", ")
        )
    }
}

fn unscaled(point: &[f64], powers: [i32; 3]) -> Vec<f64> {
    point
        .iter()
        .zip(powers)
        .map(|(x, power)| x * 10f64.powi(-power))
        .collect()
}

fn is_same(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-9)
}

/// Each solution with a share of over 2%, in the units of the plain problem.
fn large_basins(report: &Report, powers: [i32; 3]) -> Vec<(Vec<f64>, f64)> {
    let basins = report.runs[0]
        .statistics
        .basins
        .iter()
        .filter(|basin| basin.share > 0.02);
    basins
        .map(|basin| {
            (
                unscaled(&report.solutions[basin.solution].point, powers),
                basin.share,
            )
        })
        .collect()
}

#[test]
fn any_powers_of_ten_give_the_same_solutions_proofs_and_shares() {
    let cases = std::env::var("BASINS_UNIT_CASES").map_or(6, |cases| cases.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(30);
    for problem in &PROBLEMS {
        let plain = problem.config([0; 3], [0; 3]);
        let (expected, expected_render) = (solve(&plain), compute(&plain).0);
        assert!(
            expected.complete && !expected.solutions.is_empty(),
            "{plain}"
        );
        for case in 0..cases {
            // The extremes come first. Moderate powers are tried as often as any.
            let limit = if case % 2 == 0 { 30 } else { 4 };
            let [mut variables, equations] =
                [(); 2].map(|()| [(); 3].map(|()| random.i32(-limit..=limit)));
            if case < 2 {
                variables = [[-30, 30, -30], [30, -30, 30]][case];
            }
            let config = problem.config(variables, equations);
            let powers = if problem.kind == "complex" {
                [variables[0]; 3]
            } else {
                variables
            };

            let found = solve(&config);
            assert!(
                found.complete && found.solutions.len() == expected.solutions.len(),
                "{config}\n{}",
                found.to_json()
            );
            for (found, expected) in found.solutions.iter().zip(&expected.solutions) {
                assert!(
                    is_same(&unscaled(&found.point, powers), &expected.point),
                    "{config}\n{found:?}"
                );
                let orbit = |solution: &basin_atlas::Solution| {
                    solution.orbit.as_ref().map(|orbit| {
                        (
                            orbit.minimal_period,
                            orbit.stability,
                            orbit.stability_proved,
                        )
                    })
                };
                assert_eq!(
                    (found.proof, orbit(found)),
                    (expected.proof, orbit(expected)),
                    "{config}"
                );
            }

            let render = compute(&config).0;
            let basins = large_basins(&render, powers);
            assert_eq!(
                render.warnings.len(),
                expected_render.warnings.len(),
                "{config}\n{:?}",
                render.warnings
            );
            for (point, share) in large_basins(&expected_render, [0; 3])
                .into_iter()
                .filter(|(_, share)| *share > 0.04)
            {
                // Rounding decides where a start that wanders for long ends.
                let is_like = |(own, own_share): &(Vec<f64>, f64)| {
                    is_same(own, &point) && (own_share - share).abs() < 0.02
                };
                assert!(
                    basins.iter().any(is_like),
                    "{config}\n{point:?} {share} {basins:?}"
                );
            }
        }
    }
}

#[test]
fn the_peak_of_a_black_body_is_found_in_metres() {
    // Wien's law: the peak is at b/x, where x = 5(1 − e⁻ˣ) = 4.965114231744276304.
    let config = "problem: {kind: system, variables: [x], parameters: {b: 2.4e-6}, \
                  equation: 1e-30*(b*exp(b/x) - 5*x*(exp(b/x) - 1))/(x^7*(exp(b/x) - 1)^2)}\n\
                  grid: {x: [1e-7, 2e-6], size: [400, 1]}\nmethods: [newton, broyden, secant]";
    let (report, _) = compute(config);
    assert!(
        encloses(&report.solutions[0], &["4.8337256465434123348e-7"]),
        "{:?}",
        report.solutions
    );
    for run in &report.runs {
        assert!(
            (0.1..0.5).contains(&run.statistics.converged)
                && run.statistics.mean_iterations > Some(2.0),
            "{run:?}"
        );
    }
    assert!(report.warnings.is_empty() && printed("render", config).contains("4.83372565e-7"));

    let (swallowed, _) = compute(&format!("{config}\nstop: {{tolerance: 1e-4}}"));
    assert_eq!(swallowed.runs[0].statistics.mean_iterations, Some(0.0));
    assert!(swallowed.warnings[0].contains("much or all of the window"));
}

#[test]
fn close_roots_stay_apart() {
    let complex =
        "problem: {kind: complex, equation: 0.04*z^3 - 5e15*z^2 - 0.2*z + 0.5}\ngrid: {size: 20}";
    // No search runs in three variables, so here the render alone must tell them apart.
    let system = "problem: {kind: system, variables: [x, y, z], equations: [(x - 1)^2 - 1e-14, y - z, \
         z + 0.5]}\n\
         grid: {x: [0, 2], size: 20}";
    for (config, digits) in [
        (complex, ["9.99999998e-9", "-1.00000000e-8"]),
        (system, ["1.000000100", "0.999999900"]),
    ] {
        let (report, _) = compute(config);
        assert!(
            report.solutions.len() == 2
                && report
                    .solutions
                    .iter()
                    .all(|solution| solution.proof == Proof::Unique)
        );
        report.runs[0]
            .statistics
            .basins
            .iter()
            .for_each(|basin| assert_eq!(basin.share, 0.5));
        let text = printed("render", config);
        assert!(digits.iter().all(|digits| text.contains(digits)), "{text}");

        let (given, _) = compute(&format!("{config}\nstop: {{tolerance: 1e-4}}"));
        assert!(
            given.solutions[0].tolerance.is_none()
                && given.warnings[0].contains("does not tell solution #0")
        );
    }
}

#[test]
fn a_root_whose_rounding_exceeds_the_tolerance_is_reached() {
    // Newton's method on a quadratic reaches the nearer root.
    let (report, _) = compute(
        "problem: {kind: system, variables: x, equation: x^2 - 3e15*x + 0.7}\n\
         grid: {x: [0, 4e15], size: [400, 1]}",
    );
    let shares: Vec<_> = report.runs[0]
        .statistics
        .basins
        .iter()
        .map(|basin| basin.share)
        .collect();
    assert_eq!(shares, [0.625, 0.375]);
}

#[test]
fn a_zoom_keeps_the_tolerance_unless_it_is_on_a_solution() {
    let cubic =
        "problem: {kind: system, variables: [x, y], equations: [x^3 - 3*x*y^2 - 1, 3*x^2*y - y^3]}";
    for window in [
        "x: [-1e-9, 1e-9], y: [-1e-9, 1e-9]",
        "x: [-0.7937005261, -0.7937005259], y: [-1e-10, 1e-10]",
    ] {
        let (report, _) = compute(&format!("{cubic}\ngrid: {{{window}, size: 20}}"));
        assert_eq!(report.tolerance, [1e-4; 2]);
        assert!(
            report.solutions.len() == 3 && report.runs[0].statistics.converged > 0.99,
            "{window}"
        );
    }
    let (report, _) = compute(&format!(
        "{cubic}\ngrid: {{x: [0.99999, 1.00001], y: [-1e-5, 1e-5], size: 20}}"
    ));
    assert!(report.runs[0].statistics.mean_iterations >= Some(1.0) && report.warnings.is_empty());
}

#[test]
fn a_generous_box_still_tells_close_roots_apart() {
    for equations in [
        "variables: x, equation: (x - 1)*(x - 1.000001)*(2 + sin(1/(1 + x^2)))",
        "variables: [x, y], equations: [(x - 1)*(x - 1.000001), y - x]",
    ] {
        let sides = if equations.contains('y') {
            "[[-1e20, 1e20], [-1e20, 1e20]]"
        } else {
            "[-1e20, 1e20]"
        };
        let report = solve(&format!(
            "problem: {{kind: system, {equations}}}\nsearch: {{box: {sides}}}"
        ));
        assert!(
            report.complete && report.solutions.len() == 2,
            "{}",
            report.to_json()
        );
        assert!(
            report
                .solutions
                .iter()
                .all(|solution| solution.proof == Proof::Unique)
        );
    }
}

#[test]
fn a_population_that_nearly_dies_out_keeps_its_digits() {
    // A Rosenzweig–MacArthur cycle on which N falls to 3e-16. The values are SciPy's, in
    // logarithms.
    let (report, _) = compute(
        "problem: {kind: flow, variables: [N, P], equations: [0.8*N*(1 - N/15) - 2.5*N*P/(N + \
         1), 1.25*N*P/(N + 1) - 0.4*P], section: {variable: N, at: 5}}\n\
         grid: {x: [0.001, 3], size: [20, 1]}\n\
         methods: [picard]",
    );
    let cycle = &report.solutions[0];
    assert_close(cycle.point[0], 1.82526e-8, 1e-13);
    assert_eq!(
        (cycle.proof, report.runs[0].statistics.converged),
        (Proof::Unique, 1.0)
    );
    assert_close(
        cycle.orbit.as_ref().unwrap().return_time.unwrap()[0],
        83.58,
        0.01,
    );
}

#[test]
fn a_flow_may_have_any_time_scale() {
    // A limit cycle on the unit circle, with angular speed w.
    for (w, max_time) in [
        ("1e30", ""),
        ("1e9", ", max_time: 1e-8"),
        ("1e-30", ", max_time: 1e31"),
    ] {
        let (report, _) = compute(&format!(
            "problem: {{kind: flow, variables: [x, y], parameters: {{w: {w}}}, section: \
             {{variable: y{max_time}}}, equations: [w*(0.1*x*(1 - x^2 - y^2) - y), w*(0.1*y*(1 \
             - x^2 - y^2) + x)]}}\n\
             grid: {{x: [0.5, 1.5], size: [8, 1]}}"
        ));
        assert!(
            encloses(&report.solutions[0], &["1"]) && report.runs[0].statistics.converged == 1.0,
            "{w}"
        );
        let [low, high] = report.solutions[0]
            .orbit
            .as_ref()
            .unwrap()
            .return_time
            .unwrap();
        let period = std::f64::consts::TAU / w.parse::<f64>().unwrap();
        assert!(
            low < period && period < high && high - low < 1e-11 * period,
            "{w}"
        );
    }
}

#[test]
fn a_parameter_plane_finds_the_scale_of_a_polynomial() {
    let [plain, small] = ["1", "1e-20"].map(|unit| {
        let (report, _) = compute(&format!(
            "problem: {{kind: complex, parameters: {{s: {unit}, c: 0.3}}, equation: (z/s)^3 + \
             (c - 1)*z/s - c}}\n\
             grid: {{axes: c, start: 0, size: 30}}"
        ));
        report.runs[0]
            .statistics
            .basins
            .iter()
            .map(|basin| basin.share)
            .collect::<Vec<_>>()
    });
    assert_eq!((plain.len(), small.len()), (3, 3));
    plain
        .iter()
        .zip(small)
        .for_each(|(&plain, small)| assert_close(small, plain, 0.005));
}
