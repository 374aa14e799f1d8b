//! The real binaries, in a scratch folder.

use std::io::Read;
use std::path::Path;

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

use crate::config_path;

/// A folder with `roots.yaml`: the roots ±i of z² + 1, seen so that the top quarter reaches i.
fn scratch() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let config = "problem: {kind: complex, equation: z^2 + 1}\n\
         grid: {y: [-3, 1], size: [6, 8]}\n\
         methods: [{name: newton, label: '=a,b'}, bfgs]";
    std::fs::write(folder.path().join("roots.yaml"), config).unwrap();
    folder
}

pub fn basins(folder: &TempDir, arguments: &[&str]) -> assert_cmd::assert::Assert {
    Command::new(env!("CARGO_BIN_EXE_basins"))
        .current_dir(folder)
        .args(arguments)
        .assert()
}

pub fn names(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

/// The width and the pixels of a PNG file.
pub fn picture(path: &Path) -> (usize, Vec<[u8; 3]>) {
    let mut decoder = png::Decoder::new(std::io::Cursor::new(std::fs::read(path).unwrap()));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut bytes).unwrap();
    (
        frame.width as usize,
        bytes
            .chunks(frame.color_type.samples())
            .map(|pixel| [pixel[0], pixel[1], pixel[2]])
            .collect(),
    )
}

#[test]
fn the_main_job_writes_eleven_maps() {
    let folder = tempfile::tempdir().unwrap();
    let run = Command::new(env!("CARGO_BIN_EXE_render"))
        .current_dir(&folder)
        .args([&config_path("henon"), "--size", "30x20"])
        .assert()
        .success();
    let table = String::from_utf8_lossy(&run.get_output().stdout);
    assert!(
        table.contains("0.567240547") && table.contains("hestenes-stiefel"),
        "{table}"
    );
    let output = folder.path().join("output/henon");
    assert_eq!(
        names(&output)
            .iter()
            .filter(|name| name.ends_with(".png"))
            .count(),
        11
    );
    let (width, pixels) = picture(&output.join("dfp.png"));
    assert_eq!((width, pixels.len()), (30, 600));
}

#[test]
fn pictures_arrays_and_tables_agree() {
    let folder = scratch();
    let run = basins(
        &folder,
        &[
            "render",
            "roots.yaml",
            "--out",
            "here",
            "--data",
            "--json",
            "--method",
            "newton",
        ],
    )
    .success();
    let output = folder.path().join("here");
    assert_eq!(
        run.get_output().stdout,
        std::fs::read(output.join("results.json")).unwrap()
    );
    let results: Value = serde_json::from_slice(&run.get_output().stdout).unwrap();
    assert_eq!(
        (&results["format"], &results["solutions"][0]["proof"]),
        (&1.into(), &"unique".into())
    );
    assert_eq!(results["runs"][0]["basins"][0]["share"], 0.25);

    let (_, pixels) = picture(&output.join("=a,b.png"));
    assert!(
        pixels[..12].iter().all(|[red, green, _]| red > green)
            && pixels[12..].iter().all(|[red, green, _]| red < green)
    );

    let mut archive =
        zip::ZipArchive::new(std::fs::File::open(output.join("=a,b.npz")).unwrap()).unwrap();
    let mut bytes = Vec::new();
    archive
        .by_name("label.npy")
        .unwrap()
        .read_to_end(&mut bytes)
        .unwrap();
    let (header, labels) = bytes.split_at(10 + usize::from(bytes[8]));
    assert!(
        String::from_utf8_lossy(header)
            .contains("'descr': '<i4', 'fortran_order': False, 'shape': (8, 6)")
    );
    assert_eq!(
        labels,
        [[0, 0, 0, 0].repeat(12), [1, 0, 0, 0].repeat(36)].concat()
    );

    let table = std::fs::read_to_string(output.join("stats.csv")).unwrap();
    assert!(
        table.starts_with("name,method,sigma,converged,")
            && table.contains("\n\"'=a,b\",newton,0,1,"),
        "{table}"
    );
}

#[test]
fn a_folder_stands_for_its_configs() {
    let folder = scratch();
    std::fs::copy(
        folder.path().join("roots.yaml"),
        folder.path().join("twin.yml"),
    )
    .unwrap();
    basins(
        &folder,
        &["render", ".", "--out", "all", "--quiet", "--threads", "3"],
    )
    .success()
    .stdout("")
    .stderr("");
    assert_eq!(names(&folder.path().join("all")), ["roots", "twin"]);
}

#[test]
fn bad_usage_and_bad_configs_exit_with_2_and_write_nothing() {
    let folder = scratch();
    std::fs::write(
        folder.path().join("bad.yaml"),
        "problem: {preset: cubic}\nsolutions: [[9, 9]]",
    )
    .unwrap();
    let cases: [&[&str]; 7] = [
        &["bad.yaml"],
        &["roots.yaml", "missing.yaml"],
        &["roots.yaml", "roots.yaml"],
        &["roots.yaml", "--size", "0"],
        &["roots.yaml", "--size", "big"],
        &["roots.yaml", "--method", "nope"],
        &[],
    ];
    for arguments in cases {
        basins(&folder, &[&["render"], arguments].concat())
            .code(2)
            .stdout("");
    }
    assert_eq!(names(folder.path()), ["bad.yaml", "roots.yaml"]);
}

#[test]
fn a_failed_write_exits_with_1_and_spoils_nothing() {
    let folder = scratch();
    let output = folder.path().join("output/roots");
    basins(&folder, &["render", "roots.yaml"]).success();
    std::fs::remove_file(output.join("stats.csv")).unwrap();
    std::fs::create_dir(output.join("stats.csv")).unwrap();
    let before = names(&output);
    basins(&folder, &["render", "roots.yaml", "--size", "20"]).code(1);
    assert_eq!(
        (names(&output), picture(&output.join("bfgs.png")).0),
        (before, 6)
    );
}

#[test]
fn many_solutions_need_more_than_a_palette() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("many.yaml"),
        "problem: {kind: complex, equation: z^60 - 1}\ngrid: {size: 200}",
    )
    .unwrap();
    basins(&folder, &["render", "many.yaml"]).success();
    let colors: std::collections::HashSet<_> =
        picture(&folder.path().join("output/many/newton.png"))
            .1
            .into_iter()
            .collect();
    assert!(colors.len() > 256, "{}", colors.len());
}

#[test]
fn solve_prints_draws_and_says_by_its_status_whether_it_finished() {
    let folder = scratch();
    let done = basins(
        &folder,
        &[
            "solve",
            "roots.yaml",
            "--json",
            "--box",
            "-pi,pi,-2,2",
            "--algorithm",
            "ceval",
            "--out",
            "o",
        ],
    )
    .success();
    let report: Value = serde_json::from_slice(&done.get_output().stdout).unwrap();
    assert!(report["complete"] == true && report["undecided"] == serde_json::json!([]));
    assert!(
        report["solutions"][1]["point"] == serde_json::json!([0.0, 1.0])
            && report["solutions"][1]["count"] == 1
    );
    assert_eq!(names(&folder.path().join("o")).len(), 10);
    let excluded = picture(&folder.path().join("o/subdivision.png"))
        .1
        .into_iter()
        .filter(|&pixel| pixel == [0xdf, 0xe7, 0xf2]);
    assert!(excluded.count() > 500_000);

    let short = basins(
        &folder,
        &[
            "solve",
            "roots.yaml",
            "--algorithm",
            "krawczyk",
            "--max-boxes",
            "2",
        ],
    )
    .code(3);
    assert!(String::from_utf8_lossy(&short.get_output().stdout).contains("the budget ran out"));
    basins(&folder, &["solve", "roots.yaml", "--algorithm", "monotone"]).code(2);

    std::fs::write(folder.path().join("far.pol"), "dri 0 2\n10001 -200 1").unwrap();
    let drawn = basins(&folder, &["render", "far.pol", "--size", "8"]).success();
    assert!(
        String::from_utf8_lossy(&drawn.get_output().stdout)
            .contains("These are all the solutions in the window, proved")
    );
}
