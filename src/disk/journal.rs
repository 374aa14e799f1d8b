//! The file to which a render appends its tiles as they are finished.

use std::fs;
use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::fingerprint::fingerprint;
use super::record::{Index, scan};
use crate::error::Error;
use crate::model::Origin;

const EXTENSION: &str = "journal";
/// A render that is over within this time is not worth resuming.
const GRACE: Duration = Duration::from_secs(1);
/// The journals of other jobs that a folder keeps, so that a quick look does not cost a long render
/// its own.
const OTHERS_KEPT: usize = 2;

pub struct Journal {
    path: Arc<Path>,
    /// When to begin. `None` is for a shard, which needs every tile.
    begin: Option<Instant>,
    state: Mutex<State>,
}

enum State {
    Unopened,
    Open(File),
    /// After a failed write, a record that follows could not be found.
    Failed,
}

impl Journal {
    /// The journal of a render that `began` at some moment does its best, from a little later. That of
    /// a shard, which has no such moment, keeps every tile or fails.
    pub fn new(folder: &Path, origin: &Origin, began: Option<Instant>) -> Self {
        let path = folder.join(format!(
            "{:016x}.{EXTENSION}",
            fingerprint(origin.to_json().as_bytes())
        ));
        let is_other = |other: &Path| {
            other != path
                && other
                    .extension()
                    .is_some_and(|extension| extension == EXTENSION)
        };
        let mut others: Vec<_> = fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .filter(|entry| is_other(&entry.path()))
            .collect();
        others.sort_by_cached_key(|entry| {
            entry
                .metadata()
                .and_then(|metadata| metadata.modified())
                .ok()
        });
        others
            .iter()
            .rev()
            .skip(OTHERS_KEPT)
            .for_each(|entry| _ = fs::remove_file(entry.path()));
        Self {
            path: path.into(),
            begin: began.map(|began| began + GRACE),
            state: Mutex::new(State::Unopened),
        }
    }

    /// Lists its tiles, and cuts off one that a kill left half written.
    pub(super) fn recover(&mut self) -> Index {
        let index = self.tiles();
        // What has been worth resuming once is so again.
        self.begin = self.begin.map(|begin| {
            if index.is_empty() {
                begin
            } else {
                Instant::now()
            }
        });
        index
    }

    pub(super) fn tiles(&self) -> Index {
        let mut index = Index::new();
        _ = File::options()
            .write(true)
            .open(&self.path)
            .and_then(|file| {
                file.set_len(scan(&self.path, 0..file.metadata()?.len(), &mut index)?)
            });
        index
    }

    pub(super) fn append(&self, record: impl FnOnce() -> Vec<u8>) -> Result<(), Error> {
        if self.begin.is_some_and(|begin| Instant::now() < begin) {
            return Ok(());
        }
        let record = record();
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let file = match std::mem::replace(&mut *state, State::Failed) {
            State::Unopened => File::options().append(true).create(true).open(&self.path),
            State::Open(file) => Ok(file),
            State::Failed => return Ok(()),
        };
        match file.and_then(|mut file| file.write_all(&record).map(|()| file)) {
            Ok(file) => *state = State::Open(file),
            Err(error) if self.begin.is_none() => return Err(Error::writing(&self.path)(error)),
            Err(_) => {}
        }
        Ok(())
    }

    pub(super) fn remove(&self) {
        *self.state.lock().unwrap_or_else(PoisonError::into_inner) = State::Unopened;
        _ = fs::remove_file(&self.path);
    }
}
