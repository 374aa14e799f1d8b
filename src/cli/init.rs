//! `basins init`.

use std::path::{Path, PathBuf};

use super::note;
use crate::config::PRESETS;
use crate::report::Folder;
use crate::suggest::{did_you_mean, find};
use crate::{ConfigError, Error};

/// Write a preset's config, to render or to edit
#[derive(clap::Args)]
pub(super) struct Init {
    /// One of those that `basins list` shows
    #[arg(default_value = "henon")]
    preset: String,
    /// The file to write [default: PRESET.yaml]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Init {
    pub(super) fn run(&self) -> Result<(), Error> {
        let (name, text) = find(&self.preset, PRESETS.map(|preset| (preset.0, preset))).ok_or_else(|| {
            ConfigError::new(format!("unknown preset `{}`", self.preset))
                .help(did_you_mean(&self.preset, PRESETS.map(|(name, _)| name)))
        })?;
        let path = self.out.clone().unwrap_or(format!("{name}.yaml").into());
        let file_name = path.file_name().filter(|_| path.symlink_metadata().is_err());
        let file_name = file_name.ok_or_else(|| {
            ConfigError::new(format!("{} already exists", path.display()))
                .help("name another file with --out")
        })?;
        let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        Folder::create(parent)?.stage_bytes(&file_name.to_string_lossy(), text.as_bytes())?.commit()?;
        note(&format!("Wrote {0}; draw it with `basins render {0}`", path.display()));
        Ok(())
    }
}
