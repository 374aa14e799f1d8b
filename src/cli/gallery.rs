//! `basins gallery`.

use std::path::PathBuf;

use super::arguments::examples;
use super::console::{note, point_to_page};
use crate::error::Error;
use crate::job::join;

/// Join finished outputs in one page
#[derive(clap::Args)]
#[command(after_help = examples(&["gallery output/a output/b --diff a/newton b/newton"]))]
pub(super) struct Gallery {
    /// Folders that `render` wrote
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The folder for the page and its pictures
    #[arg(long, value_name = "DIR", default_value = "output/gallery")]
    out: PathBuf,
    /// Show where two runs differ; each is RUN or FOLDER/RUN (repeatable)
    #[arg(long, num_args = 2, value_names = ["RUN", "RUN"])]
    diff: Vec<String>,
}

impl Gallery {
    pub(super) fn run(&self) -> Result<(), Error> {
        join(&self.folders, self.diff.as_chunks().0, &self.out)?;
        note(&format!("Wrote {}", self.out.display()));
        point_to_page(&self.out);
        Ok(())
    }
}
