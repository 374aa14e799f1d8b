//! `basins merge`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::arguments::examples;
use super::console::{note, warn};
use super::job::Job;
use crate::error::Error;
use crate::job::ShardSet;

/// Join the shards of a render into the files that a single render gives
#[derive(clap::Args)]
#[command(after_help = examples(&["merge output/poster"]))]
pub(super) struct Merge {
    /// The files that `render --shard` wrote; a folder stands for those in it
    #[arg(required = true, value_name = "SHARD")]
    shards: Vec<PathBuf>,
    /// The output folder [default: that of the first shard]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    job: Job,
}

impl Merge {
    pub(super) fn run(&self) -> Result<(), Error> {
        let (began, merge, first) = (
            Instant::now(),
            ShardSet::open(&self.shards)?,
            self.shards[0].as_path(),
        );
        warn(&merge.experiment.provenance.remarks);
        let beside = if first.is_dir() {
            Some(first)
        } else {
            first
                .parent()
                .filter(|parent| !parent.as_os_str().is_empty())
        };
        let folder = self.out.as_deref().or(beside).unwrap_or(Path::new("."));
        let report = self.job.watch(|options| merge.render(folder, options))?;
        self.job.present(&report)?;
        let [_, computed] = report.tiles;
        if computed > 0 {
            note(&format!(
                "note: the shards turned up new solutions or traps, or come from an earlier \
                 release, so the merge rendered {computed} tiles itself; a second round of \
                 shards shares that work"
            ));
        }
        self.job.announce(folder, began, report.tiles);
        Ok(())
    }
}
