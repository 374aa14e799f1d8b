//! Interruptions, full disks and other people's files.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

use crate::command_line::{basins, names, picture};

pub fn with_config(config: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.yaml"), config).unwrap();
    folder
}

/// Every file below a folder but the hidden ones and the shards.
pub fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for name in names(folder)
        .into_iter()
        .filter(|name| !name.starts_with('.') && !name.ends_with(".shard"))
    {
        let path = folder.join(&name);
        if path.is_dir() {
            files.extend(
                contents(&path)
                    .into_iter()
                    .map(|(inner, bytes)| (Path::new(&name).join(inner), bytes)),
            );
        } else {
            files.insert(name.into(), fs::read(path).unwrap());
        }
    }
    files
}

pub fn stderr(run: &assert_cmd::assert::Assert) -> String {
    String::from_utf8_lossy(&run.get_output().stderr).into_owned()
}

/// Leaves a small render of `a.yaml` for a later one to spare, and returns its folder.
fn earlier_result(folder: &TempDir) -> PathBuf {
    basins(folder, &["render", "a.yaml", "--size", "8"]).success();
    folder.path().join("output/a")
}

/// Waits until the render has kept more than `bytes` of tiles, and returns their file.
fn await_journal(render: &mut Child, folder: &Path, bytes: u64) -> PathBuf {
    loop {
        assert!(
            render.try_wait().unwrap().is_none(),
            "the render ended before it could be interrupted"
        );
        let entries = fs::read_dir(folder.join(".basins-work"))
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path());
        let mut journals = entries.filter(|path| {
            path.extension()
                .is_some_and(|extension| extension == "journal")
        });
        if let Some(journal) = journals.find(|path| path.metadata().unwrap().len() > bytes) {
            return journal;
        }
        std::thread::sleep(Duration::from_millis(5));
    }
}

#[cfg(unix)]
#[test]
fn an_interrupted_render_spoils_nothing_and_resumes_to_the_same_bytes() {
    let folder = with_config(
        "problem: {preset: henon}\n\
         grid: {size: 300}\n\
         methods: [newton, cauchy, dfp]\n\
         picture: {shading: smooth}",
    );
    let output = earlier_result(&folder);
    let earlier = contents(&output);
    // The interpreter is slow enough to be caught at work.
    let start = || {
        let arguments = [
            "render",
            "a.yaml",
            "--backend",
            "interpreter",
            "--threads",
            "1",
            "--quiet",
        ];
        Command::new(env!("CARGO_BIN_EXE_basins"))
            .current_dir(&folder)
            .args(arguments)
            .stderr(Stdio::null())
            .spawn()
            .unwrap()
    };

    let mut render = start();
    let journal = await_journal(&mut render, &output, 0);
    assert!(
        stderr(&basins(&folder, &["render", "a.yaml", "--size", "9"]).code(1))
            .contains("another job is writing")
    );
    render.kill().unwrap();
    render.wait().unwrap();
    assert!(contents(&output) == earlier);

    let mut torn = fs::read(&journal).unwrap();
    torn.extend_from_within(..25);
    fs::write(&journal, &torn).unwrap();
    let mut render = start();
    await_journal(&mut render, &output, torn.len() as u64);
    Command::new("sh")
        .args(["-c", &format!("kill -TERM {}", render.id())])
        .status()
        .unwrap();
    // Where the tests themselves run with a signal ignored, the program sets no handler.
    assert!(matches!(render.wait().unwrap().code(), Some(130) | None));
    assert!(contents(&output) == earlier);

    assert!(
        stderr(&basins(&folder, &["render", "a.yaml", "--data"]).success())
            .contains("tiles already finished")
    );
    basins(&folder, &["render", "a.yaml", "--data", "--out", "whole"]).success();
    assert!(contents(&output) == contents(&folder.path().join("whole")));
    assert_eq!(names(&output), names(&folder.path().join("whole")));
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_at_any_byte_spoils_nothing() {
    let folder = with_config(
        "problem: {kind: complex, equation: z^5 - c, parameters: {c: [1, 2]}}\ngrid: {size: 300}",
    );
    let output = earlier_result(&folder);
    let (earlier, listed) = (contents(&output), names(&output));
    for blocks in [0, 1, 20, 60] {
        let script = format!(
            "trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" render a.yaml --data --no-resume"
        );
        let run = Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_basins")])
            .current_dir(&folder)
            .output()
            .unwrap();
        assert!(
            run.status.code() == Some(1) && run.stderr.starts_with(b"error: cannot write"),
            "{run:?}"
        );
        assert!(contents(&output) == earlier && names(&output) == listed);
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let folder = with_config("problem: {preset: cubic}\ngrid: {size: 8}");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(env!("CARGO_BIN_EXE_basins"));
    command
        .current_dir(&folder)
        .args(["render", "a.yaml"])
        .stdout(writer.try_clone().unwrap())
        .stderr(writer);
    assert!(command.status().unwrap().success());
    assert_eq!(picture(&folder.path().join("output/a/newton.png")).0, 8);
}

#[test]
fn a_strangers_files_are_kept() {
    let folder = with_config("problem: {preset: cubic}\ngrid: {size: 8}");
    let own = ["table.tex", "results.json", "notes.partial"];
    own.iter()
        .for_each(|name| fs::write(folder.path().join(name), "mine").unwrap());
    for size in ["8", "9"] {
        basins(&folder, &["render", "a.yaml", "--out", ".", "--size", size]).success();
    }
    let kept: Vec<_> = contents(folder.path())
        .into_iter()
        .filter(|(name, bytes)| bytes == b"mine" || name.to_string_lossy().contains('~'))
        .map(|(name, _)| name)
        .collect();
    assert_eq!(
        kept,
        ["notes.partial", "results.json.~1~", "table.tex.~1~"].map(PathBuf::from)
    );
}

#[test]
fn a_label_cannot_leave_the_folder_or_take_anothers_files() {
    for methods in [
        "{name: newton, label: ../up}",
        "{name: ../up, formula: z}",
        "{name: bfgs, label: Newton}, newton",
    ] {
        let folder = with_config(&format!("problem: {{preset: cubic}}\nmethods: [{methods}]"));
        basins(&folder, &["render", "a.yaml"]).code(2);
        assert_eq!(names(folder.path()), ["a.yaml"]);
    }
}

#[test]
fn a_picture_makes_itself_again() {
    let padding = format!("# {}\n", "é".repeat(5000));
    let folder = with_config(&format!(
        "{padding}problem: {{preset: henon}}\nnoise: {{sigma: 0.01}}\npicture: {{supersample: 2}}"
    ));
    fs::write(folder.path().join("b.pol"), "dri 0 2\n-2 0 1").unwrap();
    basins(
        &folder,
        &[
            "render",
            "a.yaml",
            "b.pol",
            "--size",
            "20x10",
            "--method",
            "bfgs",
            "--figures",
        ],
    )
    .success();
    for name in [
        "a/bfgs-sigma-0.01.png",
        "a/figure-contour.png",
        "b/bfgs.png",
    ] {
        let (original, again) = (
            folder.path().join("output").join(name),
            folder.path().join(name),
        );
        basins(
            &folder,
            &["render", original.to_str().unwrap(), "--out", &name[..1]],
        )
        .success();
        assert!(
            fs::read(&original).unwrap() == fs::read(again).unwrap(),
            "{name}"
        );
        let software = format!("basin-atlas {}", env!("CARGO_PKG_VERSION"));
        assert!(String::from_utf8_lossy(&fs::read(original).unwrap()).contains(&software));
    }
    let bare = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/1/newton.png");
    assert!(stderr(&basins(&folder, &["render", bare]).code(2)).contains("carries no config"));
}

#[test]
fn a_stored_picture_brings_its_config_size_and_method() {
    let stored = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/formats/picture-1/newton.png"
    );
    let (report, maps) = basin_atlas::Experiment::from_file(stored)
        .unwrap()
        .compute(&Default::default())
        .unwrap();
    // Newton's method on z² − 1 over [−1, 3] reaches −1 from the first of four columns.
    assert_eq!(
        (report.runs.len(), &maps[0].labels[..]),
        (1, &[[1, 0, 0, 0]; 4].concat()[..])
    );
}
