//! Files that are kept in memory, for a caller that wants none on a disk.

use std::collections::BTreeMap;
use std::io;
use std::io::Write;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The files that have been committed, by their paths.
#[derive(Clone, Default)]
pub struct Shelf(Arc<Mutex<BTreeMap<PathBuf, Vec<u8>>>>);

impl Shelf {
    pub(super) fn put(&self, path: PathBuf, content: Vec<u8>) {
        locked(&self.0).insert(path, content);
    }

    #[cfg(feature = "python")]
    pub fn take_all(&self) -> BTreeMap<PathBuf, Vec<u8>> {
        std::mem::take(&mut locked(&self.0))
    }
}

/// The bytes of a file that is being staged. Its writer holds a copy.
#[derive(Clone, Default)]
pub(super) struct Buffer(Arc<Mutex<Vec<u8>>>);

impl Buffer {
    pub fn of(content: Vec<u8>) -> Self {
        Self(Arc::new(Mutex::new(content)))
    }

    pub fn content(&self) -> MutexGuard<'_, Vec<u8>> {
        locked(&self.0)
    }
}

impl Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.content().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
