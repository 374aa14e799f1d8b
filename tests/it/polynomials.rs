//! All roots of a polynomial, from a formula or a `.pol` file.

use std::f64::consts::PI;

use basin_atlas::{Error, Experiment, Options, Proof, SearchReport};

use crate::search::{assert_exactly, solve};
use crate::{assert_close, encloses};

fn complex(formula: &str, search: &str) -> SearchReport {
    solve(&format!(
        "problem: {{kind: complex, equation: {formula}}}\nsearch: {{{search}}}"
    ))
}

fn pol(text: &str) -> Result<SearchReport, Error> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("p.pol"), text).unwrap();
    Experiment::from_file(folder.path().join("p.pol"))?.solve(&Options::default())
}

fn counts(report: &SearchReport) -> Vec<usize> {
    assert!(report.complete, "{}", report.to_json());
    report
        .solutions
        .iter()
        .map(|solution| solution.count.unwrap())
        .collect()
}

#[test]
fn roots_on_cuts_are_found_once() {
    for algorithm in [
        "auto",
        "ceval",
        "yakoubsohn",
        "interval-newton",
        "krawczyk",
        "hansen-sengupta",
        "propagation",
    ] {
        let report = complex(
            "z^3 + z",
            &format!("box: [[-2, 2], [-2, 2]], algorithm: {algorithm}"),
        );
        assert_exactly(&report, &[[0.0, -1.0], [0.0, 0.0], [0.0, 1.0]]);
        assert_eq!(counts(&report), [1; 3]);
    }
    assert_exactly(
        &complex("z^3 + z", "box: [[-2, 2], [0.5, 2]]"),
        &[[0.0, 1.0]],
    );
}

#[test]
fn three_close_roots_are_separated() {
    for algorithm in ["auto", "ceval"] {
        let report = complex("z^20 + (100*i*z + 1)^3", &format!("algorithm: {algorithm}"));
        assert_eq!(counts(&report), [1; 20]);
        // (100iδ)³ = −0.01²⁰ to first order, so δ is 10^(−46/3) times a cube root of −i.
        let close: Vec<_> = report
            .solutions
            .iter()
            .filter(|solution| (solution.point[1] - 0.01).abs() < 1e-9)
            .collect();
        assert!(
            close.len() == 3 && encloses(close[1], &["0", "0.01000000000000046416"]),
            "{close:?}"
        );
        assert_close(
            close[2].point[0],
            10f64.powf(-46.0 / 3.0) * 0.75f64.sqrt(),
            1e-18,
        );
    }
}

#[test]
fn multiple_roots_are_counted() {
    for algorithm in ["auto", "ceval", "yakoubsohn", "hansen-sengupta"] {
        let report = complex(
            "(z^6 + 64)^2*(z^6 - 729)",
            &format!("algorithm: {algorithm}"),
        );
        assert_eq!(counts(&report).iter().sum::<usize>(), 18);
        for solution in &report.solutions {
            let (modulus, proof) = if solution.count == Some(2) {
                (2.0, Proof::Exists)
            } else {
                (3.0, Proof::Unique)
            };
            assert_close(solution.point[0].hypot(solution.point[1]), modulus, 1e-6);
            assert_eq!(solution.proof, proof);
        }
    }
    assert_eq!(
        counts(&complex("z^4*(z - 0.1*i)^7*(z + 1/3)^2*(z - 1 - i)", "")),
        [2, 4, 7, 1]
    );
    // Its coefficients are known only to a double, so the cluster stays one.
    let inexact = complex("(z - pi)^2*(z + e)", "");
    assert_eq!(counts(&inexact), [1, 2]);
    assert!(encloses(
        &inexact.solutions[1],
        &["3.14159265358979323846", "0"]
    ));
}

#[test]
fn the_precision_rises_as_far_as_is_needed() {
    let wilkinson = (1..=30)
        .map(|k| format!("(z - {k})"))
        .collect::<Vec<_>>()
        .join("*");
    assert_exactly(
        &complex(&wilkinson, ""),
        &(1..=30).map(|k| [f64::from(k), 0.0]).collect::<Vec<_>>(),
    );
    let chebyshev = (0..6).fold("z".to_owned(), |inner, _| format!("(2*{inner}^2 - 1)"));
    let report = complex(&chebyshev, "");
    assert_eq!(counts(&report), [1; 64]);
    (0..).zip(&report.solutions).for_each(|(k, root)| {
        assert_close(
            root.point[0],
            -((f64::from(k) + 0.5) * PI / 64.0).cos(),
            1e-15,
        )
    });

    let twins = complex("(z - 1 - 1e-40)*(z - 1 + 1e-40)", "");
    assert_eq!(counts(&twins), [2]);
    let mut digits: Vec<_> = twins.solutions[0]
        .roots
        .iter()
        .map(|root| root.point[0].clone())
        .collect();
    digits.sort();
    assert!(
        digits[0].starts_with(&format!("0.{}", "9".repeat(39)))
            && digits[1].starts_with(&format!("1.{}", "0".repeat(39))),
        "{digits:?}"
    );
}

#[test]
fn random_products_give_back_their_factors() {
    let mut random = fastrand::Rng::with_seed(5);
    for algorithm in ["aberth"; 30].into_iter().chain(["ceval"; 3]) {
        let mut roots =
            random.choose_multiple((-9..=9).flat_map(|re| (-9..=9).map(move |im| (re, im))), 5);
        roots.sort_unstable();
        let (scale, powers) = (random.i32(-6..6), [(); 5].map(|()| random.usize(1..4)));
        let factor = |((re, im), power): (&(i32, i32), usize)| {
            format!("(z - {re}e{scale} - {im}e{scale}*i)^{power}")
        };
        let report = complex(
            &roots
                .iter()
                .zip(powers)
                .map(factor)
                .collect::<Vec<_>>()
                .join("*"),
            &format!("algorithm: {algorithm}"),
        );
        assert_eq!(counts(&report), powers, "{roots:?}");
        for (solution, (re, im)) in report.solutions.iter().zip(roots) {
            assert!(
                encloses(
                    solution,
                    &[&format!("{re}e{scale}"), &format!("{im}e{scale}")]
                ),
                "{solution:?}"
            );
        }
    }
}

#[test]
fn ceval_takes_about_the_boxes_of_the_thesis() {
    // Table 4.9 of Kamath (2010).
    for (degree, boxes) in [(10, 2037.0), (20, 7989.0)] {
        assert_close(
            complex(&format!("z^{degree} - 1"), "algorithm: ceval").boxes as f64,
            boxes,
            0.2 * boxes,
        );
    }
}

#[test]
fn both_styles_of_pol_file_are_read() {
    // Each is a multiple of z² − z − 3/4, or of that with iz for z.
    let real = [
        "! a comment\ndri 0 2\n-3 -4 4",
        "drq\n0\n2\n-3 4\n1 -1\n1 1",
        "srf 15 2 3\n2 1.0\n0 -7.5e-1 ! here too\n1 -1",
        "Degree=2;\nReal;\nRational;\nMonomial;\n-3/4 -1 1",
        "degree = 2; SPARSE; Real;\r\n0 -.75e400\r\n2 1e400\r\n1 -1e400",
    ];
    real.iter()
        .for_each(|text| assert_exactly(&pol(text).unwrap(), &[[-0.5, 0.0], [1.5, 0.0]]));
    for text in [
        "dci 0 2\n-3 0\n0 -4\n-4 0",
        "Degree=2; Integer;\n-3 0 0 -4 -4 0",
    ] {
        assert_exactly(&pol(text).unwrap(), &[[0.0, -1.5], [0.0, 0.5]]);
    }
    assert!(pol("dri 0 1\n1 1\n5").unwrap().warnings[0].contains("line 3"));
}

#[test]
fn a_bad_pol_file_is_refused_by_name() {
    let cases = [
        ("Degree=2;\nChebyshev;\n1 2 3", "`Chebyshev` basis"),
        ("Secular;\nDegree=1;\n1 2", "`Secular` basis"),
        ("uri 0 31", "user-defined"),
        ("dri 0 3\n1 2 3", "coefficient of degree 3 should follow"),
        ("dri 0 1\n1,5 2", "comma"),
        ("drq 0 1\n1 0 1 1", "denominator of zero"),
        ("sri 0 2 2\n1 1\n1 2", "repeated"),
        ("dri 0 99999999999", "from 0 to 20000"),
        ("drf 0 1\n1e999999999 1", "digits"),
        ("Real;\n1 2", "no degree"),
        ("dri 0 1\n5 0", "constant"),
        ("", "header"),
    ];
    for (text, cause) in cases {
        let error = pol(text).unwrap_err().to_string();
        assert!(error.contains(cause) && error.contains("p.pol"), "{error}");
    }
}

/// In doubles, Wilkinson's polynomial is mere rounding around its larger roots.
#[test]
fn a_render_lists_roots_that_rounding_hides() {
    let mut coefficients = vec![1i128];
    for root in 1..=20 {
        let shifted = [0].into_iter().chain(coefficients.clone());
        coefficients = shifted
            .zip(coefficients.iter().chain([&0]))
            .map(|(lower, own)| lower - root * own)
            .collect();
    }
    let terms: String = coefficients
        .iter()
        .enumerate()
        .map(|(k, c)| format!("{c:+}*z^{k}"))
        .collect();
    let (report, _) = crate::compute(&format!(
        "problem: {{kind: complex, equation: {terms}}}\ngrid: {{x: [0, 21], size: 20}}"
    ));
    assert_eq!(report.solutions.len(), 20);
    for (solution, root) in report.solutions.iter().zip((1..=20).rev().map(f64::from)) {
        let [low, high] = solution.enclosure.as_ref().unwrap()[0];
        assert!(
            low <= root && root <= high && high - low < 1e-6,
            "{solution:?}"
        );
    }
    assert!(report.completeness.unwrap().complete);
}

/// The roots are those that MPSolve 3.2.1 prints for these files.
#[test]
fn a_pol_file_is_read_as_mpsolve_reads_it() {
    for count in [1, 2, 9] {
        let report = pol(&format!("sri\n0\n2\n{count}\n2 1\n0 -4\n")).unwrap();
        assert_exactly(&report, &[[-2.0, 0.0], [2.0, 0.0]]);
        assert_eq!(report.warnings.len(), usize::from(count != 2));
    }
    let report = pol("Degree=1; Real;\nInteger; any words\n-2 3\n1 0\n").unwrap();
    assert_exactly(&report, &[[2.0, -3.0]]);
    assert!(report.warnings[0].contains("only the first option"));

    // MPSolve refuses this one, which has one reading.
    let report = pol("Degree=1; Real; Integer;\n-2\n1\n").unwrap();
    assert_exactly(&report, &[[2.0, 0.0]]);
    assert!(report.warnings[0].contains("would refuse"));
}
#[test]
fn roots_of_any_exponent_are_isolated() {
    // (z − 10⁴⁰⁰)(z − 1), and 10⁴⁰⁰·z² − 1.
    let huge = format!("1{}", "0".repeat(400));
    let far = pol(&format!("dri 0 2\n{huge} -{}1 1", &huge[..400])).unwrap();
    assert_eq!(counts(&far), [1]);
    let [root] = &far.beyond_doubles[..] else {
        panic!("{}", far.to_json());
    };
    let (mantissa, exponent) = root.point[0].split_once('e').unwrap();
    let scale = 10f64.powi(exponent.parse::<i32>().unwrap() - 400);
    assert_close(mantissa.parse::<f64>().unwrap() * scale, 1.0, 1e-14);

    let near = pol(&format!("dri 0 2\n-1 0 {huge}")).unwrap();
    assert_eq!(counts(&near), [1, 1]);
    assert_close(near.solutions[1].point[0] * 1e200, 1.0, 1e-14);
}

#[test]
fn a_sparse_polynomial_of_high_degree_has_all_its_roots() {
    let report = pol("sri 0 3000 2\n0 -2\n3000 1").unwrap();
    assert_eq!(counts(&report), [1; 3000]);
    for solution in &report.solutions {
        let (x, y) = (solution.point[0], solution.point[1]);
        assert_close(x.hypot(y), 2f64.powf(1.0 / 3000.0), 1e-15);
        let place = y.atan2(x) * 1500.0 / PI;
        assert_close(place, place.round(), 1e-11);
    }
}
