//! What a paper prints: tables of basins, their figures, and the tutorial that makes them.

use std::io::Write;
use std::path::Path;
use std::process::Command;

use basin_atlas::{Experiment, Failure, Options};
use serde_json::Value;

use crate::command_line::{basins, names};
use crate::{assert_close, compute, shipped};

/// Compiles `paper.tex`, in which nothing may be wider than the page.
fn assert_compiles(folder: &Path) {
    let arguments = ["-interaction=nonstopmode", "-halt-on-error", "paper.tex"];
    let Ok(done) = Command::new("pdflatex")
        .args(arguments)
        .current_dir(folder)
        .output()
    else {
        // The harness hides what `eprintln!` says in a test that passes.
        let message = b"SKIPPED: there is no pdflatex to compile the tables\n";
        return std::io::stderr().write_all(message).unwrap();
    };
    let log = String::from_utf8_lossy(&done.stdout);
    assert!(
        done.status.success() && !log.contains("Overfull") && !log.contains("pdfTeX warning"),
        "{log}"
    );
    assert!(folder.join("paper.pdf").exists());
}

fn write_paper(folder: &Path, body: &str) {
    let text =
        format!("\\documentclass{{article}}\n\\begin{{document}}\n{body}\n\\end{{document}}\n");
    std::fs::write(folder.join("paper.tex"), text).unwrap();
}

#[test]
fn the_tutorial_works_as_written() {
    let folder = tempfile::tempdir().unwrap();
    let parts: Vec<_> = include_str!("../../docs/tutorial.md")
        .split("```")
        .collect();
    for pair in parts.chunks_exact(2) {
        match pair[1].split_once('\n').unwrap() {
            ("sh", commands) => {
                for command in commands.lines() {
                    match command
                        .split(' ')
                        .collect::<Vec<_>>()
                        .split_first()
                        .unwrap()
                    {
                        (&"basins", arguments) => drop(basins(&folder, arguments).success()),
                        _ => {
                            assert_eq!(command, "pdflatex paper.tex");
                            assert_compiles(folder.path());
                        }
                    }
                }
            }
            ("text", _) => {}
            (_, text) => {
                let (_, rest) = pair[0].rsplit_once("this as `").unwrap();
                std::fs::write(folder.path().join(rest.split('`').next().unwrap()), text).unwrap();
            }
        }
    }
    let read =
        |name: &str| std::fs::read_to_string(folder.path().join("output").join(name)).unwrap();
    let json = |name: &str| serde_json::from_str::<Value>(&read(name)).unwrap();
    assert_close(
        json("mine/errors.json")["traces"][0]["iterates"][3]["order"]
            .as_f64()
            .unwrap(),
        8.0,
        0.01,
    );
    assert_eq!(json("mine/z³ − 1/results.json")["runs"][0]["order"], 8.0);
    let statistics = read("mine/stats.csv");
    assert!(statistics.starts_with("problem,") && statistics.lines().count() == 1 + 4 * 3);
    assert!(read("mine/index.html").contains("z³ − z"));
    assert!(json("plane/results.json")["runs"][0]["critical_orbits"].is_array());
}

#[test]
fn wide_tables_and_odd_labels_compile() {
    let folder = tempfile::tempdir().unwrap();
    let henon = shipped("henon", 20);
    henon
        .render(folder.path().join("henon"), &Options::default())
        .unwrap();
    let labels = [
        "β = 1/2",
        "Schröder–König",
        "M₈ & 50% #1_{a}^~\\x $",
        "方法 🙂",
        "[1]",
        "*",
    ];
    let methods = labels
        .map(|label| format!("{{name: halley, label: '{label}'}}"))
        .join(", ");
    std::fs::write(
        folder.path().join("a.yaml"),
        format!("problem: z^2 - 1\ngrid: {{size: 8}}\nmethods: [{methods}]"),
    )
    .unwrap();
    basins(&folder, &["render", "a.yaml"]).success();
    basins(
        &folder,
        &["trace", "a.yaml", "--at", "2", "--digits", "3000"],
    )
    .success();
    write_paper(
        folder.path(),
        "\\input{henon/table}\n\n\\input{output/a/table}\n\n\\input{output/a/errors}",
    );
    assert_compiles(folder.path());
}

#[test]
fn a_pdf_of_many_maps_has_the_same_bytes_each_time() {
    let experiment = Experiment::from_yaml(
        "problems: [{name: a, equation: z^2 - 1}, {name: b, equation: z^3 - 1}]\n\
         methods: [newton, halley, king, secant]\n\
         grid: {size: 8}",
    )
    .unwrap();
    let [first, second] = [(); 2].map(|()| {
        let folder = tempfile::tempdir().unwrap();
        experiment
            .render(folder.path(), &Options::default())
            .unwrap();
        std::fs::read(folder.path().join("problems.pdf")).unwrap()
    });
    assert!(first == second);
}

#[test]
fn each_problem_needs_a_folder_of_its_own() {
    for (second, expected) in [
        ("A_b", "a second problem would use"),
        ("index.html", "must not end like a file"),
    ] {
        let config =
            format!("problems: [{{name: a/b, equation: z}}, {{name: {second}, equation: z}}]");
        let error = Experiment::from_yaml(&config).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

/// The means were computed independently at 1024², and a coarser grid nears them.
#[test]
fn a_failed_start_counts_as_the_most_iterations() {
    let (report, maps) = compute(
        "problem: z^3 - 1\n\
         grid: {x: [-2.5, 2.5], y: [-2.5, 2.5], size: 400}\n\
         methods: [newton, halley, steffensen]\n\
         stop: {tolerance: 1e-8, max_iterations: 40}",
    );
    for ((run, map), mean) in report.runs.iter().zip(maps).zip([7.52, 4.38, 35.7]) {
        let statistics = &run.statistics;
        assert_close(statistics.mean_iterations_all.unwrap(), mean, 0.003 * mean);
        let failed = map.labels.iter().filter(|&&label| label < 0).count() as u64;
        assert_eq!(statistics.failed_starts, Some(failed));
        let histogram = &statistics.iteration_histogram;
        assert_eq!(histogram.counts.iter().sum::<u64>(), 160_000 - failed);
        let with_five = map
            .labels
            .iter()
            .zip(&map.iterations)
            .filter(|&(&label, &count)| label >= 0 && count == 5);
        assert_eq!(
            (histogram.width, histogram.counts[5]),
            (1, with_five.count() as u64)
        );
    }
}

/// Right of 1, Newton's method on x·e⁻ˣ runs away while the residual vanishes.
#[test]
fn a_small_residual_far_from_a_root_is_false_convergence() {
    let shares = |test: &str| {
        let (report, _) = compute(&format!(
            "problem: x*exp(-x)\n\
             grid: {{x: [-1, 3], size: 100}}\n\
             stop: {{test: {test}, tolerance: 1e-8, max_iterations: 200}}"
        ));
        let statistics = &report.runs[0].statistics;
        [
            statistics.converged,
            statistics.share_failing(Failure::FalseConvergence),
        ]
    };
    assert_eq!(shares("residual"), [0.5, 0.5]);
    assert_eq!(shares("step"), [0.5, 0.0]);
}

#[test]
fn times_stay_out_of_the_other_files_and_a_series_charts_any_statistic() {
    let folder = tempfile::tempdir().unwrap();
    let write = |config: &str| std::fs::write(folder.path().join("a.yaml"), config).unwrap();
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    write("problem: z^3 - 1\ngrid: {size: 20}");
    basins(&folder, &["render", "a.yaml", "--out", "plain"]).success();
    basins(&folder, &["render", "a.yaml", "--out", "timed", "--time"]).success();
    assert!(read("timed/timing.csv").starts_with("name,seconds\nnewton,"));
    for name in ["results.json", "stats.csv", "table.tex", "index.html"] {
        assert_eq!(
            read(&format!("plain/{name}")),
            read(&format!("timed/{name}"))
        );
    }

    let table = read("plain/stats.csv");
    let is_a_figure = |column: &&str| {
        !["name", "method", "sigma"].contains(column) && !column.contains("lower_bound")
    };
    for column in table.lines().next().unwrap().split(',').filter(is_a_figure) {
        let config = format!(
            "problem: {{equation: z^3 - c, parameters: {{c: [1, 2]}}}}\n\
             grid: {{size: 20}}\n\
             statistics: {{charts: {column}}}"
        );
        write(&config);
        if column == "mean_iterations_all" {
            basins(&folder, &["render", "a.yaml"]).success();
        } else if !column.ends_with(['0', '1', '2']) {
            basins(&folder, &["check", "a.yaml"]).success();
        }
    }
    assert!(
        names(&folder.path().join("output/a"))
            .contains(&"chart-mean_iterations_all.pdf".to_owned())
    );
}
