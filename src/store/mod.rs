//! Finished tiles on disk: the journal from which a render resumes, and the shards of a cluster.

mod journal;
mod record;
mod set;
mod shard;

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub use journal::Journal;
use record::{Index, TileId};
pub use set::whole_set;
use sha2::{Digest, Sha256};
pub use shard::{Header, Shard, Share};

use crate::render::{BasinMap, Clues, Shelf};
use crate::{ConfigError, Error};

/// A number that tells these facts from any others, on every machine.
pub fn fingerprint(facts: &impl serde::Serialize) -> u64 {
    let hash = Sha256::digest(postcard::to_stdvec(facts).expect("the facts have known lengths"));
    u64::from_le_bytes(std::array::from_fn(|index| hash[index]))
}

/// The tiles that earlier processes left, and the journal for new ones.
#[derive(Default)]
pub struct Store {
    index: Index,
    journal: Option<Journal>,
    reused: AtomicU64,
    computed: AtomicU64,
}

impl Store {
    pub fn new(mut journal: Option<Journal>, shards: &[Shard]) -> Result<Self, Error> {
        let mut index = journal.as_mut().map(Journal::recover).unwrap_or_default();
        for shard in shards {
            let path: Arc<Path> = shard.path.as_path().into();
            record::scan(&path, shard.records.clone(), &mut index)
                .map_err(|cause| ConfigError::unreadable(&path, cause))?;
        }
        Ok(Self { index, journal, ..Self::default() })
    }

    /// `pass` is the fingerprint of all that its labels depend on, beyond the config.
    pub fn shelf(&self, pass: u64) -> impl Shelf {
        Pass { store: self, pass }
    }

    /// How many tiles were taken from it, and how many were computed.
    pub fn counts(&self) -> [u64; 2] {
        [&self.reused, &self.computed].map(|count| count.load(Ordering::Relaxed))
    }

    /// The job is done, and needs no journal.
    pub fn close(&self) {
        self.journal.iter().for_each(Journal::remove);
    }
}

struct Pass<'a> {
    store: &'a Store,
    pass: u64,
}

impl Shelf for Pass<'_> {
    fn load(&self, run: usize, rows: &Range<usize>) -> Option<(BasinMap, Clues)> {
        let id = TileId { pass: self.pass, run: run as u32, first_row: rows.start as u32 };
        // A damaged tile is simply computed again.
        let tile = record::decode(id, &self.store.index.get(&id)?.read().ok()?)
            .filter(|(map, _)| map.height() == rows.len())?;
        self.store.reused.fetch_add(1, Ordering::Relaxed);
        Some(tile)
    }

    fn save(&self, run: usize, first_row: usize, map: &BasinMap, clues: &Clues) -> Result<(), Error> {
        let id = TileId { pass: self.pass, run: run as u32, first_row: first_row as u32 };
        self.store.computed.fetch_add(1, Ordering::Relaxed);
        self.store
            .journal
            .as_ref()
            .map_or(Ok(()), |journal| journal.append(|| record::encode(id, map, clues)))
    }
}
