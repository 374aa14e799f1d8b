//! A folder among a command's arguments stands for the files in it.

use std::path::{Path, PathBuf};

use crate::error::ConfigError;

/// The path itself, or if it is a folder its wanted entries in order. `extension` names them if
/// there is none.
pub fn files_at(
    path: &Path,
    extension: &str,
    is_wanted: impl Fn(&Path) -> bool,
) -> Result<Vec<PathBuf>, ConfigError> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files = std::fs::read_dir(path)
        .and_then(|entries| {
            entries
                .map(|entry| Ok(entry?.path()))
                .collect::<std::io::Result<Vec<_>>>()
        })
        .map_err(|cause| ConfigError::unreadable(path, cause))?;
    files.retain(|file| is_wanted(file));
    files.sort();
    if files.is_empty() {
        Err(ConfigError::new(format!(
            "{} holds no .{extension} file",
            path.display()
        )))
    } else {
        Ok(files)
    }
}
