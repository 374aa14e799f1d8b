//! Output folders and their locks; journals and shards.

mod fingerprint;
mod finished;
mod folder;
mod journal;
mod leftovers;
mod listing;
mod record;
mod set;
mod shard;
mod shelf;
#[cfg(test)]
mod tests;
mod tiles;
mod workspace;

pub use fingerprint::fingerprint;
pub use finished::{CONFIG_FILE, Finished};
pub use folder::{Folder, StagedFile, commit_together, hold_commits, write_new};
pub use journal::Journal;
pub use leftovers::leftovers;
pub use listing::files_at;
pub use set::whole_set;
pub use shard::{Header, Shard, Share, write_shard};
pub use shelf::Shelf;
pub use tiles::Store;
