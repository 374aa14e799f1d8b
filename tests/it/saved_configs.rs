//! Configs as people save, type and paste them.

use basin_atlas::{Experiment, Options};
use serde_json::Value;

use crate::command_line::basins;
use crate::compute;

const CLEAN: &str = "title: Hénon – ±1
problem: {kind: complex, equation: z^3 - 1}
grid: {size: 12}
methods: [polak-ribiere, fletcher-reeves]
stop: {tolerance: 0.0001}
";

fn results(name: &str, bytes: &[u8]) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    let computed = Experiment::from_file(folder.path().join(name))
        .and_then(|read| read.compute(&Options::default()));
    computed
        .map(|(report, _)| report.to_json())
        .map_err(|error| error.to_string())
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let crlf = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{crlf}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        marked.clone().into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&crlf, u16::to_le_bytes),
        utf16(&crlf, u16::to_be_bytes),
        crlf.chars()
            .map(|c| if c == '–' { 0x96 } else { c as u8 })
            .collect(),
    ]
}

#[test]
fn every_encoding_gives_the_same_results() {
    for (name, text) in [
        ("a.yaml", CLEAN),
        (
            "a.pol",
            "! Bézout – 1\nDegree=2;\nReal;\nInteger;\n\n-2\n0\n1\n",
        ),
    ] {
        let expected = results(name, text.as_bytes()).unwrap();
        for bytes in encodings(text) {
            assert_eq!(results(name, &bytes).unwrap(), expected, "{bytes:?}");
        }
    }
    let damaged = [CLEAN.as_bytes(), b"# \xe9"].concat();
    assert!(
        results("a.yaml", &damaged)
            .unwrap_err()
            .contains("line 6 is not UTF-8")
    );
}

#[test]
fn spellings_give_the_same_results() {
    let expected = compute(CLEAN).0.to_json();
    let changes = [
        ("problem: {kind: complex", "PROBLEM: {Kind: Complex"),
        (
            "polak-ribiere, fletcher-reeves",
            "Polak–Ribière, fletcher_reeves",
        ),
        ("0.0001", "1e-4"),
        ("0.0001", "1E-04"),
        ("0.0001", "'1e-4'"),
        ("12", "\"12\""),
        ("z^3 - 1", "z³ − 1"),
        ("z^3 - 1", "z.^3 - 1"),
        ("z^3 - 1", "z**3 - 1 = 0"),
    ];
    for (clean, typed) in changes {
        assert_eq!(
            compute(&CLEAN.replace(clean, typed)).0.to_json(),
            expected,
            "{typed}"
        );
    }
}

#[test]
fn pasted_formulas_have_their_usual_meaning() {
    let (report, _) = compute(
        "problem: {kind: system, variables: [y, n], parameters: {ω: 2π}, equations: [2y - ω, y·ln(n) − π]}
grid: {x: [1, 4], y: [1, 4], size: 8}",
    );
    assert!(crate::encloses(
        &report.solutions[0],
        &["3.14159265358979323846", "2.71828182845904523536"]
    ));
}

#[test]
fn doubtful_meanings_are_named() {
    let cubic = "problem: {preset: cubic}\n";
    let cases = [
        (
            format!("{cubic}stop:\n  tolerance: 0,001"),
            "a decimal needs a point",
        ),
        (
            format!("{cubic}stop: {{tolerance: 0,001}}"),
            "a decimal needs a point",
        ),
        (
            format!("{cubic}grid: {{x: [-1,5, 1,5]}}"),
            "a decimal needs a point",
        ),
        (format!("{cubic}noise: {{sigma: [0,04]}}"), "decimal comma"),
        (
            "problem: {preset: henon, parameters: {c: 0,24}}".to_owned(),
            "a decimal needs a point",
        ),
        (
            "problem:\n  kind: complex\n  equation: z^3 - 0,5".to_owned(),
            "a decimal needs a point",
        ),
        (
            "problem: {kind: complex, equation: 1/2z - 1}".to_owned(),
            "ambiguous",
        ),
        (
            "problem:\n\tkind: complex\n\tequation: z".to_owned(),
            "indented with a tab",
        ),
        (
            "problem:\n  kind: complex\n\tequation: z".to_owned(),
            "indented with a tab",
        ),
        (
            "problem:\n\u{a0}\u{a0}preset: cubic".to_owned(),
            "special space",
        ),
        (format!("title:\u{a0}a\n{cubic}"), "needs a plain space"),
        (
            format!("{cubic}grid:\n  size:\u{a0}5"),
            "needs a plain space",
        ),
        (
            format!("{cubic}methods:\n  -\u{202f}newton"),
            "needs a plain space",
        ),
        (
            format!("{cubic}grid: {{size: 5}}\ngrid: {{size: 6}}"),
            "`grid` is repeated",
        ),
        (
            format!("{cubic}grid: {{size: 5}}\nGrid: {{size: 6}}"),
            "`grid` is repeated",
        ),
    ];
    for (yaml, cause) in cases {
        let error = Experiment::from_yaml(&yaml)
            .err()
            .map(|error| error.to_string());
        assert!(
            error.as_ref().is_some_and(|error| error.contains(cause)),
            "{yaml}\n{}",
            error.unwrap_or_default()
        );
    }
    assert!(
        results("a.pol", b"drf 0 1\n0,5 1")
            .unwrap_err()
            .contains("has a comma")
    );
    assert_eq!(
        compute(&format!("{cubic}grid: {{x: [0,5], size: 4}}"))
            .0
            .grid
            .x,
        [0.0, 5.0]
    );
}

#[test]
fn check_names_every_bad_config_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let configs = [
        ("a.yaml", "problem: {preset: cubic}\nsolutions: [[9, 9]]"),
        ("b.yaml", CLEAN),
        ("c.yaml", "problme: 1"),
    ];
    configs
        .iter()
        .for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let run = basins(&folder, &["check", "."]).code(2).stdout(
        r#"./b.yaml is valid: 2 runs of 12 × 12 pixels
Read as an equation in the complex variable z.
Its plain form is:

  title: "Hénon – ±1"
  problem: {kind: complex, equation: z^3 - 1}
  grid: {size: 12}
  methods: [polak-ribiere, fletcher-reeves]
  stop: {tolerance: 0.0001}
"#,
    );
    let errors = crate::nothing_lost::stderr(&run);
    assert!(
        errors.contains("a.yaml:2") && errors.contains("c.yaml:1"),
        "{errors}"
    );
    assert_eq!(crate::command_line::names(folder.path()).len(), 3);
    basins(&folder, &["check", &crate::config_path("henon"), "b.yaml"]).success();
}

#[test]
fn every_shipped_config_passes_the_check() {
    let configs = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("configs");
    let entries = std::fs::read_dir(configs)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    for path in entries {
        basins(
            &tempfile::tempdir().unwrap(),
            &["check", path.to_str().unwrap()],
        )
        .success();
    }
}

#[test]
fn the_schema_has_the_keys_and_the_choices_of_the_reader() {
    let schema: Value = serde_json::from_slice(
        &basins(&tempfile::tempdir().unwrap(), &["schema"])
            .success()
            .get_output()
            .stdout,
    )
    .unwrap();
    let flow =
        "problem: {kind: flow, variables: [x, y, z], equations: [y, z, x], section: {variable: z}";
    let places = [
        ("", "?: 1"),
        ("problem", "problem: {?: 1}"),
        ("problem.kind", "problem: {kind: ?, equation: x}"),
        ("problem.preset", "problem: {preset: ?}"),
        (
            "problem.section",
            "problem: {kind: flow, variables: [x], equation: x, section: {?: 1}}",
        ),
        ("problem.integral", &format!("{flow}, integral: {{?: 1}}}}")),
        (
            "problem.integrator",
            &format!("{flow}, integrator: {{?: 1}}}}"),
        ),
        ("grid", "grid: {?: 1}"),
        ("stop", "stop: {?: 1}"),
        ("noise", "noise: {?: 1}"),
        ("solutions", "solutions: {?: 1}"),
        ("picture", "picture: {?: 1}"),
        ("picture.shading", "picture: {shading: ?}"),
        ("figures", "figures: {?: 1}"),
        ("statistics", "statistics: {?: 1}"),
        ("search", "search: {?: 1}"),
        ("search.preconditioner", "search: {preconditioner: ?}"),
    ];
    for (path, yaml) in places {
        fn first_choice(part: &Value) -> &Value {
            part["anyOf"].get(0).map_or(part, first_choice)
        }
        let part = path
            .split_terminator('.')
            .fold(&schema, |part, key| first_choice(&part["properties"][key]));
        let mut offered: Vec<_> = match part["enum"].as_array() {
            Some(names) => names.iter().filter_map(Value::as_str).collect(),
            None => part["properties"]
                .as_object()
                .unwrap()
                .keys()
                .map(String::as_str)
                .collect(),
        };
        let problem = if yaml.starts_with("problem") {
            ""
        } else {
            "problem: {preset: cubic}\n"
        };
        let error = Experiment::from_yaml(&format!("{problem}{}", yaml.replace('?', "qqqqqq")))
            .unwrap_err()
            .to_string();
        let mut read: Vec<_> = error
            .split_once("the choices are")
            .unwrap()
            .1
            .split('`')
            .skip(1)
            .step_by(2)
            .collect();
        offered.sort_unstable();
        read.sort_unstable();
        assert_eq!(offered, read, "{path}");
    }
}

#[test]
fn the_manual_and_the_completions_know_the_flags() {
    let folder = tempfile::tempdir().unwrap();
    for arguments in [
        &["man"][..],
        &["completions", "bash"],
        &["completions", "zsh"],
        &["completions", "fish"],
    ] {
        let text =
            String::from_utf8_lossy(&basins(&folder, arguments).success().get_output().stdout)
                .replace('\\', "");
        assert!(
            ["merge", "prove-radius", "max-boxes"]
                .iter()
                .all(|word| text.contains(word)),
            "{arguments:?}"
        );
    }
}
