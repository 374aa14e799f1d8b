//! What the commands print, on screens of any width.

use std::process::Output;

use tempfile::TempDir;

use crate::command_line::basins;
use crate::config_path;

fn run(folder: &TempDir, settings: &[(&str, &str)], arguments: &[&str]) -> [String; 2] {
    let Output { stdout, stderr, .. } = std::process::Command::new(env!("CARGO_BIN_EXE_basins"))
        .current_dir(folder)
        .env_remove("COLUMNS")
        .env_remove("NO_COLOR")
        .env_remove("CLICOLOR_FORCE")
        .envs(settings.iter().copied())
        .args(arguments)
        .output()
        .unwrap();
    [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap())
}

#[test]
fn output_fits_the_width_and_loses_no_figure() {
    let folder = tempfile::tempdir().unwrap();
    let configs = ["cubic", "presets/henon-4d", "presets/duffing-five"].map(config_path);
    let mut commands: Vec<_> = configs
        .iter()
        .map(|config| vec!["render", config, "--size", "24"])
        .collect();
    commands.extend([
        vec!["solve", "-e", "henon"],
        vec!["trace", "-e", "henon-4d", "--at", "0.1,0.1", "--size", "8"],
        vec![
            "trace",
            "-e",
            "x^3 = 2",
            "--at",
            "1",
            "--digits",
            "60",
            "--method",
            "halley",
            "--method",
            "kung-traub",
            "--method",
            "modified-newton",
        ],
        vec!["list"],
    ]);
    let figures = |text: &str| {
        let words = text
            .split_whitespace()
            .filter(|word| word.contains('.') && word.parse::<f64>().is_ok());
        words
            .map(str::to_owned)
            .collect::<std::collections::BTreeSet<_>>()
    };
    for command in commands {
        let [wide, _] = run(&folder, &[("COLUMNS", "400")], &command);
        for width in [50, 80] {
            let [narrow, notes] = run(&folder, &[("COLUMNS", &width.to_string())], &command);
            for line in narrow.lines().chain(notes.lines()) {
                assert!(line.chars().count() <= width, "{command:?}: {line}");
            }
            if !narrow.contains("The page has") {
                assert_eq!(figures(&narrow), figures(&wide), "{command:?}");
            }
        }
    }
}

#[test]
fn in_a_pipe_the_papers_problems_take_eighty_columns() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["cubic", "henon"] {
        let [text, notes] = run(
            &folder,
            &[],
            &["render", &config_path(name), "--size", "40"],
        );
        assert!(
            text.lines().all(|line| line.chars().count() <= 80),
            "{text}"
        );
        assert!(text.lines().nth(1).unwrap().starts_with("Read as"));
        assert!(text.lines().nth(2).unwrap().starts_with("Found"));
        let page = notes.lines().last().unwrap().strip_prefix("Open ").unwrap();
        assert!(page.ends_with("index.html") && folder.path().join(page).is_file());
    }
}

#[test]
fn an_equation_needs_no_file_and_no_column_of_zeros_is_shown() {
    let folder = tempfile::tempdir().unwrap();
    // Newton's method on a quadratic converges from every start off one line.
    let [text, _] = run(&folder, &[], &["render", "-e", "-z^2 + 4", "--size", "20"]);
    let headings = text.lines().find(|line| line.starts_with("run")).unwrap();
    assert_eq!(
        headings.split_whitespace().collect::<Vec<_>>(),
        [
            "run",
            "converged",
            "evaluations",
            "iterations",
            "order",
            "nearest"
        ]
    );
    assert!(text.contains("-2.000000000"));
    basins(&folder, &["check", "output/equation/newton.png"]).success();
    let [text, _] = run(
        &folder,
        &[],
        &["solve", "-e", "x + y = 1", "-e", "hypot(x, y) = 1"],
    );
    assert!(text.contains("Complete: 2 solutions"), "{text}");
    let [_, error] = run(&folder, &[], &["render", "-e", "z^3 - (1"]);
    assert!(
        error.contains("--equation") && error.contains("never closed"),
        "{error}"
    );
    basins(&folder, &["render", "a.yaml", "-e", "z"]).code(2);
}

#[test]
fn colour_is_for_terminals_and_gives_way_to_no_color() {
    let folder = tempfile::tempdir().unwrap();
    let is_colored = |settings: &[_]| {
        run(
            &folder,
            settings,
            &["render", "-e", "z^2 = 1", "--size", "4"],
        )
        .concat()
        .contains('\u{1b}')
    };
    assert!(!is_colored(&[]));
    assert!(is_colored(&[("CLICOLOR_FORCE", "1")]));
    assert!(!is_colored(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn help_wraps_and_its_examples_run() {
    let folder = tempfile::tempdir().unwrap();
    let mut examples = 0;
    for command in ["render", "solve", "trace"] {
        let [help, _] = run(&folder, &[("COLUMNS", "70")], &[command, "--help"]);
        assert!(
            help.lines().all(|line| line.chars().count() <= 70),
            "{help}"
        );
        for example in help.lines().filter(|line| line.contains(" -e \"")) {
            // Every other piece lies between quotes.
            let pieces = example.split('"').enumerate();
            let words = pieces.flat_map(|(place, piece)| match place % 2 {
                0 => piece.split_whitespace().collect(),
                _ => vec![piece],
            });
            basins(&folder, &words.skip(1).collect::<Vec<_>>()).success();
            examples += 1;
        }
    }
    assert_eq!(examples, 4);
}

#[test]
fn a_config_without_a_command_points_to_render() {
    let folder = tempfile::tempdir().unwrap();
    for (argument, advice) in [
        ("a.yaml", "basins render a.yaml"),
        ("z^2 = 2", "basins render -e \"z^2 = 2\""),
        ("rendr", "'render'"),
    ] {
        let [_, error] = run(&folder, &[], &[argument]);
        assert!(error.contains(advice), "{error}");
    }
}

#[test]
fn a_label_that_figures_cannot_draw_gives_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let config =
        "title: Ньютон β\nproblem: z^2 = 1\ngrid: 4\nmethods: [{name: newton, label: 牛顿 1}]";
    std::fs::write(folder.path().join("a.yaml"), config).unwrap();
    let [_, notes] = run(&folder, &[], &["render", "a.yaml"]);
    assert!(!notes.contains("warning"), "{notes}");
    let [_, notes] = run(&folder, &[], &["render", "a.yaml", "--figures"]);
    assert_eq!(notes.matches("warning").count(), 1);
    assert!(notes.contains("cannot draw `牛顿` in `牛顿 1`"), "{notes}");
}
