//! `basins init`.

use std::path::PathBuf;

use super::arguments::examples;
use super::console::note;
use crate::config::preset_named;
use crate::disk::write_new;
use crate::error::{ConfigError, Error};

/// Write a preset's config, to render or to edit
#[derive(clap::Args)]
#[command(after_help = examples(&["init ikeda", "init cubic --out mine.yaml"]))]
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
        let (name, text) = preset_named(&self.preset)?;
        let path = self.out.clone().unwrap_or(format!("{name}.yaml").into());
        if path.symlink_metadata().is_ok() {
            return Err(
                ConfigError::new(format!("{} already exists", path.display()))
                    .help("name another file with --out")
                    .into(),
            );
        }
        write_new(&path, text.as_bytes()).map_err(Error::writing(&path))?;
        note(&format!(
            "Wrote {0}; draw it with `basins render {0}`",
            path.display()
        ));
        Ok(())
    }
}
