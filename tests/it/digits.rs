//! Runs with many digits: the table of errors, and measured orders.

use basin_atlas::{Experiment, Options};
use serde_json::Value;

use crate::command_line::basins;
use crate::{assert_close, compute};

/// The errors are mpmath's, with 6000 digits.
#[test]
fn errors_are_mpmaths() {
    let folder = tempfile::tempdir().unwrap();
    let config = "problem: cos(x) = x*exp(x)\n\
         methods: [kung-traub, newton, bfgs]\n\
         stop: {max_iterations: 3}";
    std::fs::write(folder.path().join("a.yaml"), config).unwrap();
    let done = basins(
        &folder,
        &[
            "trace", "a.yaml", "--at", "0.6", "--digits", "1000", "--json",
        ],
    )
    .success();
    assert!(
        String::from_utf8_lossy(&done.get_output().stderr)
            .contains("`bfgs` cannot have more digits")
    );
    let table: Value = serde_json::from_slice(&done.get_output().stdout).unwrap();
    let expected = [
        (["1.87239e-9", "2.09235e-70", "5.08791e-558"], 8.0),
        (["5.25035e-3", "2.29648e-5", "4.41573e-10"], 2.0),
    ];
    for (k, (errors, order)) in expected.into_iter().enumerate() {
        let iterates = table["traces"][k]["iterates"].as_array().unwrap();
        assert!(iterates[0]["point"][0] == "0.6" && iterates[0]["step"].is_null());
        assert_eq!(
            iterates[1..]
                .iter()
                .map(|one| one["error"].as_str().unwrap())
                .collect::<Vec<_>>(),
            errors
        );
        assert_close(iterates[3]["order"].as_f64().unwrap(), order, 0.01);
    }
    let last = table["traces"][0]["iterates"][3]["point"][0]
        .as_str()
        .unwrap();
    assert!(last.starts_with("0.5177573636824582983227874741662860538620543478923530850"));
    let csv = std::fs::read_to_string(folder.path().join("output/a/errors.csv")).unwrap();
    assert!(csv.contains("kung-traub,3,5.08791e-558,"));
}

/// On (x − 1)³ each of Newton's steps leaves two thirds of the error.
#[test]
fn errors_at_a_multiple_root() {
    let experiment =
        Experiment::from_yaml("problem: x^3 - 3x^2 + 3x - 1\nstop: {max_iterations: 200}").unwrap();
    let table = experiment.errors(&["2"], 50, &Options::default()).unwrap();
    let error: f64 = table.traces[0].iterates[200]
        .error
        .as_ref()
        .unwrap()
        .parse()
        .unwrap();
    assert_close(error / (2f64 / 3.0).powi(200), 1.0, 1e-5);
    assert!(
        experiment
            .errors(&["2"], 100_001, &Options::default())
            .is_err()
    );
}

#[track_caller]
fn assert_orders(problem: &str, methods: &[(&str, f64)]) {
    for (method, order) in methods {
        let (report, _) = compute(&format!(
            "problem: {problem}\ngrid: {{size: 30}}\nmethods: [{method}]"
        ));
        let found = report.runs[0].order;
        assert!(
            found.is_some_and(|found| (found - order).abs() < 0.02),
            "{method} on {problem}: {found:?}"
        );
    }
}

#[test]
fn orders_are_those_of_theory() {
    assert_orders(
        "z^5 - z + 0.3i",
        &[
            ("kung-traub", 8.0),
            ("{name: householder, order: 9}", 9.0),
            ("{name: householder, order: 16}", 16.0),
            ("mann", 1.0),
            ("ishikawa", 1.0),
            (
                "{name: m, formula: \"z - f(z)/(f[z, z_prev] + f[z, z_prev, z_prev2]*(z - \
                 z_prev))\"}",
                1.839,
            ),
        ],
    );
    assert_orders(
        "(z^2 - 2)^3",
        &[
            ("newton", 1.0),
            ("schroder", 2.0),
            ("{name: modified-newton, multiplicity: 3}", 2.0),
        ],
    );
    assert_orders(
        "[x^2 + y^2 = 4, exp(x) + y = 1]",
        &[
            ("steffensen", 2.0),
            (
                "{name: m, formula: 'y = x - F(x)/J(x); y - F(y)/(2*F[x, y] - J(x))'}",
                4.0,
            ),
        ],
    );
}
