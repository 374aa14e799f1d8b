//! Files of an earlier render that a new one does not replace. They are kept, but must not pass for
//! its own.

use std::collections::{BTreeSet, HashSet};
use std::fs;
use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use super::folder::{Folder, StagedFile};
use crate::output::{PROVED_FOLDER, SOFTWARE, Stamp};

/// What earlier renders left in `folder` and in the frames among `files`, which are about to take
/// their names.
pub fn leftovers(folder: &Folder, files: &[StagedFile]) -> Vec<PathBuf> {
    if folder.scratch().is_none() {
        return Vec::new();
    }
    let written: HashSet<_> = files
        .iter()
        .flat_map(|file| file.path.ancestors())
        .collect();
    let reports = files
        .iter()
        .filter(|file| file.path.ends_with("results.json"));
    let folders: BTreeSet<_> = reports
        .filter_map(|file| file.path.parent())
        .chain([folder.path.as_path()])
        .collect();
    let entries = folders
        .into_iter()
        .flat_map(|folder| fs::read_dir(folder).into_iter().flatten().flatten());
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.retain(|path| !written.contains(path.as_path()) && is_of_a_render(path));
    paths.sort();
    paths
}

fn is_of_a_render(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    // These are the pictures of `trace` and `solve`, which may share the folder.
    let is_of_another_command = name.starts_with("trace-")
        || ["subdivision", "curves", "diameters"]
            .iter()
            .any(|stem| path.file_stem().is_some_and(|own| own == *stem));
    match path.extension().and_then(|extension| extension.to_str()) {
        _ if is_of_another_command => false,
        Some("png" | "pdf" | "svg" | "npz" | "dzi") => is_our_picture(&path.with_extension("png")),
        _ if name == PROVED_FOLDER => (fs::read_dir(path).into_iter().flatten().flatten())
            .any(|entry| is_our_picture(&entry.path())),
        _ if name.starts_with("frame-") => path.join("results.json").is_file(),
        _ => {
            name == "series.csv"
                || name == "timing.csv"
                || name
                    .strip_suffix("_files")
                    .is_some_and(|run| path.with_file_name(format!("{run}.dzi")).is_file())
        }
    }
}

fn is_our_picture(path: &Path) -> bool {
    let software = path
        .is_file()
        .then(|| Stamp::read(BufReader::new(File::open(path)?), [SOFTWARE], 100));
    matches!(software, Some(Ok([Some(name)])) if name.starts_with(env!("CARGO_PKG_NAME")))
}
