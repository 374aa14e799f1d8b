//! The flags, config keys, files and fields of each release are all still there, and what it
//! stored opens.
//!
//! The files in `tests/formats/release-N` were made by that release, from the configs beside them.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use tempfile::TempDir;

use crate::command_line::basins;

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/formats")
        .join(name)
}

fn lines(name: &str) -> Vec<String> {
    fs::read_to_string(stored(name))
        .unwrap()
        .lines()
        .map(str::to_owned)
        .collect()
}

fn of_each_release(name: &str) -> Vec<String> {
    [1, 2]
        .into_iter()
        .flat_map(|release| lines(&format!("release-{release}/{name}")))
        .collect()
}

fn stdout(folder: &TempDir, arguments: &[&str]) -> String {
    String::from_utf8(
        basins(folder, arguments)
            .success()
            .get_output()
            .stdout
            .clone(),
    )
    .unwrap()
}

/// The path and the type of each value.
fn fields(value: &Value, path: &str) -> BTreeSet<String> {
    let typed = |name: &str| BTreeSet::from([format!("{path} {name}")]);
    match value {
        Value::Object(map) => map
            .iter()
            .flat_map(|(key, value)| fields(value, &format!("{path}/{key}")))
            .collect(),
        Value::Array(items) => items
            .iter()
            .flat_map(|item| fields(item, &format!("{path}/[]")))
            .collect(),
        Value::Null => BTreeSet::new(),
        Value::Bool(_) => typed("boolean"),
        Value::Number(number) => typed(if number.is_f64() { "float" } else { "integer" }),
        Value::String(_) => typed("string"),
    }
}

/// The path of each key that a schema has, and each of its choices.
fn keys(schema: &Value, path: &str) -> BTreeSet<String> {
    let each = |key: &str| schema[key].as_array().into_iter().flatten();
    let mut found: BTreeSet<_> = each("enum")
        .map(|choice| format!("{path}={}", choice.as_str().unwrap()))
        .collect();
    for (key, inner) in schema["properties"].as_object().into_iter().flatten() {
        found.extend(
            keys(inner, &format!("{path}/{key}"))
                .into_iter()
                .chain([format!("{path}/{key}")]),
        );
    }
    let inner = each("anyOf").chain([&schema["items"], &schema["additionalProperties"]]);
    found.extend(
        inner
            .filter(|inner| inner.is_object())
            .flat_map(|inner| keys(inner, path)),
    );
    found
}

#[test]
fn every_flag_is_still_there() {
    let folder = tempfile::tempdir().unwrap();
    for line in of_each_release("flags.txt") {
        let (command, flags) = line.split_once(' ').unwrap();
        let help = stdout(&folder, &[command, "--help"]);
        let words: BTreeSet<_> = help.split([' ', ',', '\n']).collect();
        flags
            .split(' ')
            .for_each(|flag| assert!(words.contains(flag), "{command} {flag}"));
    }
}

#[test]
fn every_key_and_choice_is_still_there() {
    let schema = serde_json::from_str(&stdout(&tempfile::tempdir().unwrap(), &["schema"])).unwrap();
    let found = keys(&schema, "");
    of_each_release("keys.txt")
        .iter()
        .for_each(|key| assert!(found.contains(key), "{key}"));
}

#[test]
fn every_file_field_and_column_is_still_there() {
    for name in ["flow", "map", "objective", "plane", "roots", "trap"] {
        let (folder, config) = (
            tempfile::tempdir().unwrap(),
            stored(&format!("release-1/{name}.yaml")),
        );
        let (config, radius) = (
            config.to_str().unwrap(),
            if name == "trap" {
                "--prove-radius"
            } else {
                "-q"
            },
        );
        basins(
            &folder,
            &[
                "render",
                config,
                "--data",
                "--pyramid",
                radius,
                "--out",
                ".",
            ],
        )
        .success();
        basins(&folder, &["solve", config, "--out", "."]);
        assert_promised_files(&folder, &format!("release-1/{name}"));
    }
}

#[test]
fn stored_reports_open_whole() {
    let reread = |name: &str, read: fn(&str) -> String| {
        let text = fs::read_to_string(stored(name)).unwrap();
        let [before, after] = [text.clone(), read(&text)]
            .map(|text| fields(&serde_json::from_str(&text).unwrap(), ""));
        assert!(before.len() > 10 && before.is_subset(&after), "{name}");
    };
    for name in [
        "1/results",
        "release-2/attractors",
        "release-2/flow",
        "release-2/plane",
        "release-2/series",
    ] {
        reread(&format!("{name}.json"), |text| {
            serde_json::from_str::<basin_atlas::Report>(text)
                .unwrap()
                .to_json()
        });
    }
    for name in [
        "release-1/solve-roots.json",
        "release-1/solve-undecided.json",
    ] {
        reread(name, |text| {
            serde_json::from_str::<basin_atlas::SearchReport>(text)
                .unwrap()
                .to_json()
        });
    }
}

/// These shards carry the version 0.0.9, and count an objective's costs as that release did.
#[test]
fn shards_of_an_earlier_version_merge_even_with_new_ones() {
    let folder = tempfile::tempdir().unwrap();
    let [old, first, config] =
        ["", "1-of-2.shard", "config.yaml"].map(|name| stored("shards-1-earlier").join(name));
    let [old, first, config] = [&old, &first, &config].map(|path| path.to_str().unwrap());
    basins(&folder, &["render", config, "--data", "--out", "single"]).success();
    basins(&folder, &["merge", old, "--data", "--out", "old"]).success();
    basins(
        &folder,
        &["render", config, "--shard", "2/2", "--out", "new"],
    )
    .success();
    basins(
        &folder,
        &["merge", first, "new", "--data", "--out", "mixed"],
    )
    .success();
    for name in ["newton.png", "newton.npz", "results.json"] {
        let [single, old, mixed] = ["single", "old", "mixed"]
            .map(|out| fs::read(folder.path().join(out).join(name)).unwrap());
        assert!(single == old && single == mixed, "{name}");
    }
}

/// Each line of the list names a file, and perhaps a field of it or its first columns.
fn assert_promised_files(folder: &TempDir, name: &str) {
    for line in lines(&format!("{name}.txt")) {
        let (file, promise) = line.split_once(' ').unwrap_or((&line, ""));
        let bytes = fs::read(folder.path().join(file)).unwrap_or_else(|_| panic!("{name}: {file}"));
        let is_kept = match promise {
            "" => true,
            // A program may count columns, so new ones come last.
            _ if file.ends_with(".csv") => bytes.starts_with(promise.as_bytes()),
            _ => fields(&serde_json::from_slice(&bytes).unwrap(), "").contains(promise),
        };
        assert!(is_kept, "{name}: {line}");
    }
}

#[test]
fn attractors_series_and_problems_keep_their_files_and_fields() {
    for name in ["attractors", "flow", "plane", "problems", "series"] {
        let (folder, config) = (
            tempfile::tempdir().unwrap(),
            stored(&format!("release-2/{name}.yaml")),
        );
        let config = config.to_str().unwrap();
        basins(&folder, &["render", config, "--data", "--out", "."]).success();
        if name == "problems" {
            basins(
                &folder,
                &[
                    "trace",
                    config,
                    "--problem",
                    "cube",
                    "--at",
                    "1,1",
                    "--digits",
                    "30",
                    "--out",
                    ".",
                ],
            )
            .success();
        }
        assert_promised_files(&folder, &format!("release-2/{name}"));
    }
}

#[test]
fn shards_of_attractors_and_of_a_plane_merge_to_the_arrays_of_their_release() {
    for (name, arrays) in [
        ("attractors", &["label", "iterations"][..]),
        ("plane", &["label", "iterations", "exponent"]),
    ] {
        let (folder, shards) = (
            tempfile::tempdir().unwrap(),
            stored(&format!("release-2/{name}-shards")),
        );
        let merge = basins(
            &folder,
            &["merge", shards.to_str().unwrap(), "--data", "--out", "."],
        )
        .success();
        let remarks = String::from_utf8_lossy(&merge.get_output().stderr);
        assert!(!remarks.contains("tiles itself"), "{name}: {remarks}");
        for array in arrays {
            let [merged, released] = [
                folder.path().join("dynamics.npz"),
                stored(&format!("release-2/{name}.npz")),
            ]
            .map(|path| crate::array_in(&path, array));
            assert_eq!(merged, released, "{name}: {array}");
        }
    }
}
