//! Shards, their merge, and pyramids of tiles.

use std::fs;

use tempfile::TempDir;

use crate::command_line::{basins, names, picture};
use crate::nothing_lost::{contents, stderr, with_config};

fn render_shards(folder: &TempDir, count: usize, flags: &[&str]) {
    for number in 1..=count {
        let share = format!("{number}/{count}");
        basins(
            folder,
            &[&["render", "a.yaml", "--shard", &share], flags].concat(),
        )
        .success();
    }
}

/// Returns whether the merge had to render tiles itself.
fn merges_to_the_single_render(folder: &TempDir, flags: &[&str]) -> bool {
    let notes = stderr(&basins(folder, &["merge", "output/a"]).success());
    basins(
        folder,
        &[&["render", "a.yaml", "--out", "single"], flags].concat(),
    )
    .success();
    assert!(contents(&folder.path().join("output/a")) == contents(&folder.path().join("single")));
    notes.contains("itself")
}

#[test]
fn a_merge_gives_the_bytes_of_a_single_render() {
    let cases: [(&str, usize, &[&str]); 8] = [
        (
            "problem: {preset: standard-chaos}\nmethods: [ftle, rotation]\nstop: {max_iterations: 300}",
            2,
            &["--size", "40", "--data"],
        ),
        (
            "problem: {preset: henon-attractor}",
            3,
            &["--size", "60", "--data"],
        ),
        (
            "problem: {preset: mandelbrot}\ngrid: {x: [-1e-20, 1e-20], y: [1 - 1e-20, 1 + 1e-20]}",
            2,
            &["--size", "40", "--data"],
        ),
        (
            "problem: {preset: forced-pendulum, parameters: {force: [1.66, 1.7]}}",
            2,
            &["--size", "20"],
        ),
        (
            "problem: {preset: henon}\nmethods: [newton, bfgs]\nnoise: {sigma: [0, 0.01]}",
            3,
            &["--size", "70x50", "--data"],
        ),
        (
            "problem: {kind: complex, equation: z^3 - 2*z + 2}\n\
             picture: {traps: true, shading: smooth}",
            2,
            &["--size", "90"],
        ),
        (
            "problem: {kind: complex, equation: z^3 - c, parameters: {c: [1, i]}}",
            5,
            &["--size", "30x3", "--method", "halley"],
        ),
        (
            "problem: {preset: cubic}\n\
             methods: [king]\n\
             grid: {axes: beta, start: -1 + i, size: 40}",
            2,
            &["--pyramid"],
        ),
    ];
    for (config, count, flags) in cases {
        let folder = with_config(config);
        render_shards(&folder, count, flags);
        assert!(!merges_to_the_single_render(&folder, flags), "{config}");
    }
}

#[test]
fn solutions_that_shards_discover_are_reconciled() {
    // Beside each zero of the cosine, Newton's method leaps to a far multiple of π that no coarse
    // pass sees.
    let folder = with_config(
        "problem: {kind: system, variables: [x], equation: sin(x)}\n\
         grid: {size: [20000, 4]}\n\
         max_solutions: 1000",
    );
    render_shards(&folder, 3, &[]);
    assert!(merges_to_the_single_render(&folder, &[]));
    render_shards(&folder, 3, &[]);
    assert!(!merges_to_the_single_render(&folder, &[]));
}

#[test]
fn a_missing_a_damaged_and_a_foreign_shard_are_named() {
    let folder = with_config("problem: {preset: cubic}\ngrid: {size: 40}");
    let shard = |number: usize| folder.path().join(format!("output/a/{number}-of-6.shard"));
    render_shards(&folder, 6, &[]);
    fs::remove_file(shard(2)).unwrap();
    let mut bytes = fs::read(shard(3)).unwrap();
    let place = bytes.len() - 50;
    bytes[place] ^= 1;
    fs::write(shard(3), &bytes).unwrap();
    fs::write(shard(4), &bytes[..30]).unwrap();
    basins(
        &folder,
        &["render", "a.yaml", "--shard", "1/6", "--size", "41"],
    )
    .success();

    let error = stderr(&basins(&folder, &["merge", "output/a"]).code(2));
    for fault in [
        "1-of-6.shard is foreign: its --size",
        "shard 2/6 is missing",
        "3-of-6.shard: it is damaged",
        "4-of-6.shard: it is damaged",
    ] {
        assert!(error.contains(fault), "{error}");
    }
    assert_eq!(names(&folder.path().join("output/a")).len(), 5);
    render_shards(&folder, 6, &[]);
    assert!(!merges_to_the_single_render(&folder, &[]));
    basins(&folder, &["render", "a.yaml", "--shard", "0/6"]).code(2);
}

#[cfg(unix)]
#[test]
fn faults_are_named_in_a_folder_with_a_bar_in_its_name() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("a|b")).unwrap();
    for name in ["a|b/1.shard", "a|b/2.shard"] {
        fs::write(folder.path().join(name), "no shard").unwrap();
    }
    let error = stderr(&basins(&folder, &["merge", "a|b"]).code(2));
    let starts = [
        "error: cannot use a|b/1.shard",
        "cannot use a|b/2.shard",
        "= help: render each",
    ];
    let lines: Vec<_> = error.lines().map(str::trim_start).collect();
    assert!(
        lines.len() == 3
            && lines
                .iter()
                .zip(starts)
                .all(|(line, start)| line.starts_with(start)),
        "{error}"
    );
}

#[test]
fn stored_shards_of_format_1_merge_whole() {
    let (folder, stored) = (
        tempfile::tempdir().unwrap(),
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/shards-1"),
    );
    assert!(
        !stderr(&basins(&folder, &["merge", stored, "--out", "."]).success()).contains("itself")
    );
    let results: serde_json::Value =
        serde_json::from_slice(&fs::read(folder.path().join("results.json")).unwrap()).unwrap();
    // Newton's method on z² − 1 reaches the root of its start's half-plane.
    assert!(
        results["runs"][0]["basins"]
            .as_array()
            .unwrap()
            .iter()
            .map(|basin| &basin["share"])
            .eq(&[0.75, 0.25])
    );
}

#[test]
fn a_pyramid_has_the_picture_at_every_scale() {
    let folder = with_config(
        "problem: {kind: complex, equation: z^2 - 1}\n\
         grid: {size: [1031, 515]}\n\
         picture: {shading: flat}",
    );
    basins(&folder, &["render", "a.yaml", "--pyramid"]).success();
    basins(&folder, &["gallery", "output/a"]).success();
    let (output, gallery) = (
        folder.path().join("output/a"),
        folder.path().join("output/gallery"),
    );
    let (_, whole) = picture(&output.join("newton.png"));
    let tile = |name: &str| picture(&gallery.join(format!("1-newton_files/{name}.png")));

    for (column, row) in (0..3).flat_map(|column| [(column, 0), (column, 1)]) {
        let part = whole
            .chunks(1031)
            .skip(512 * row)
            .take(512)
            .flat_map(|line| line.chunks(512).nth(column).unwrap());
        assert!(tile(&format!("11/{column}_{row}")).1.iter().eq(part));
    }
    assert_eq!(tile("10/1_0"), (4, vec![whole[1030]; 4 * 258]));
    assert_eq!(
        (
            tile("0/0_0").1.len(),
            contents(&output.join("newton_files")).len()
        ),
        (1, 18)
    );
    assert!(
        fs::read_to_string(gallery.join("index.html"))
            .unwrap()
            .contains(r#"data-tiles="1-newton_files""#)
    );
}

/// Stand-ins for Slurm's two commands run each task at once, and refuse an array as Slurm does.
#[cfg(unix)]
#[test]
fn the_slurm_script_keeps_within_the_size_of_an_array() {
    use std::os::unix::fs::PermissionsExt;

    let folder = tempfile::tempdir().unwrap();
    let sbatch = r#"script=$(cat) last=1
        for flag; do [[ $flag == --array=1-* ]] && last=${flag#--array=1-}; done
        ((last < 3)) || { echo "Invalid job array specification" >&2; exit 1; }
        for ((task = 1; task <= last; task++)); do SLURM_ARRAY_TASK_ID=$task bash -c "$script" >&2 || exit; done
        echo 7"#;
    for (name, script) in [
        ("sbatch", sbatch),
        ("scontrol", "echo 'MaxArraySize            = 3'"),
    ] {
        std::fs::write(
            folder.path().join(name),
            format!("#!/usr/bin/env bash\n{script}\n"),
        )
        .unwrap();
        std::fs::set_permissions(
            folder.path().join(name),
            std::fs::Permissions::from_mode(0o755),
        )
        .unwrap();
    }
    let config = crate::config_path("cubic");
    assert_cmd::Command::new("bash")
        .args([
            concat!(env!("CARGO_MANIFEST_DIR"), "/examples/slurm-render.sh"),
            "5",
            "shared out",
            &config,
        ])
        .args(["--size", "40", "--method", "newton"])
        .env(
            "PATH",
            format!(
                "{}:{}",
                folder.path().display(),
                std::env::var("PATH").unwrap()
            ),
        )
        .env("BASINS", env!("CARGO_BIN_EXE_basins"))
        .current_dir(&folder)
        .assert()
        .success();
    basins(
        &folder,
        &[
            "render", &config, "--size", "40", "--method", "newton", "--out", "single",
        ],
    )
    .success();
    let [merged, single] = ["shared out", "single"]
        .map(|name| std::fs::read(folder.path().join(name).join("newton.png")).unwrap());
    assert_eq!(merged, single);
}
