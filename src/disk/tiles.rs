//! The tiles that earlier processes left, and the journal for new ones.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::journal::Journal;
use super::record;
use super::record::{Index, TileId};
use super::shard::Shard;
use crate::basin::{BasinMap, FailedRuns, TileStore};
use crate::error::{ConfigError, Error};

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
        Ok(Self {
            index,
            journal,
            ..Self::default()
        })
    }

    /// `pass` is the fingerprint of all that its labels depend on, beyond the config.
    pub fn tile_store(&self, pass: u64) -> impl TileStore {
        TilesOfPass { store: self, pass }
    }

    /// Where each of its tiles is, whether it was there before or has been computed since.
    pub fn index(&self) -> Index {
        let mut index = self.index.clone();
        index.extend(self.journal.iter().flat_map(Journal::tiles));
        index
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

struct TilesOfPass<'a> {
    store: &'a Store,
    pass: u64,
}

impl TileStore for TilesOfPass<'_> {
    fn load(&self, run: usize, rows: &Range<usize>) -> Option<(BasinMap, FailedRuns)> {
        let id = TileId {
            pass: self.pass,
            run: run as u32,
            first_row: rows.start as u32,
        };
        // A damaged tile is simply computed again.
        let tile = record::decode(id, &self.store.index.get(&id)?.read().ok()?)
            .filter(|(map, _)| map.height() == rows.len())?;
        self.store.reused.fetch_add(1, Ordering::Relaxed);
        Some(tile)
    }

    fn save(
        &self,
        run: usize,
        first_row: usize,
        map: &BasinMap,
        failed_runs: &FailedRuns,
    ) -> Result<(), Error> {
        let id = TileId {
            pass: self.pass,
            run: run as u32,
            first_row: first_row as u32,
        };
        self.store.computed.fetch_add(1, Ordering::Relaxed);
        self.store.journal.as_ref().map_or(Ok(()), |journal| {
            journal.append(|| record::encode(id, map, failed_runs))
        })
    }
}
