//! The hidden folder in which a job's files wait, and the lock that keeps a second job out.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};
use std::{fs, io};

use tempfile::NamedTempFile;

use crate::error::Error;

const LOCK: &str = "lock";
const PARTIAL: &str = ".partial";

pub struct Workspace {
    pub path: PathBuf,
    /// It is closed before the folder is removed, since Windows keeps an open file in place.
    lock: Option<File>,
}

impl Workspace {
    /// Takes `folder/name` for this process, and clears what a killed one left half written.
    pub fn claim(folder: &Path, name: &str) -> Result<Self, Error> {
        let path = folder.join(name);
        let lock_path = path.join(LOCK);
        // A job that is just ending removes the lock's file, and then the next try succeeds.
        for _ in 0..8 {
            fs::create_dir_all(&path).map_err(Error::writing(folder))?;
            // Windows cannot lock a file that is open only to append.
            let lock = match File::options()
                .read(true)
                .write(true)
                .create(true)
                .truncate(false)
                .open(&lock_path)
            {
                Err(error) if error.kind() == io::ErrorKind::NotFound => continue,
                other => other.map_err(Error::writing(folder))?,
            };
            match lock.try_lock() {
                Err(TryLockError::WouldBlock) => break,
                Ok(()) if !is_at(&lock, &lock_path) => continue,
                Ok(()) => remove_partial_files(&path),
                Err(TryLockError::Error(error)) if has_no_locks(&error) => {}
                Err(TryLockError::Error(error)) => return Err(Error::writing(&lock_path)(error)),
            }
            return Ok(Self {
                path,
                lock: Some(lock),
            });
        }
        Err(Error::Busy {
            path: folder.to_owned(),
        })
    }
}

impl Drop for Workspace {
    fn drop(&mut self) {
        _ = fs::remove_file(self.path.join(LOCK));
        drop(self.lock.take());
        // It stays if it holds tiles to resume from.
        _ = fs::remove_dir(&self.path);
    }
}

/// Some cluster file systems have none. NFS without its lock daemon says ENOLCK.
fn has_no_locks(error: &io::Error) -> bool {
    const ENOLCK: i32 = if cfg!(target_os = "linux") { 37 } else { 77 };
    // What Linux's network file systems say when the server lacks a feature.
    const ENOTSUPP: i32 = 524;
    const ERROR_INVALID_FUNCTION: i32 = 1;
    const ERROR_NOT_SUPPORTED: i32 = 50;
    let codes = if cfg!(windows) {
        [ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED]
    } else {
        [ENOLCK, ENOTSUPP]
    };
    error.kind() == io::ErrorKind::Unsupported
        || error
            .raw_os_error()
            .is_some_and(|code| codes.contains(&code))
}

/// A new file with the usual permissions, which `tempfile` would restrict.
pub(super) fn partial_file(folder: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| {
        File::options()
            .read(true)
            .write(true)
            .create_new(true)
            .open(path)
    };
    tempfile::Builder::new()
        .prefix(".basins-")
        .suffix(PARTIAL)
        .make_in(folder, create)
}

fn remove_partial_files(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry
            .file_name()
            .to_str()
            .is_some_and(|name| name.starts_with(".basins-") && name.ends_with(PARTIAL))
        {
            _ = fs::remove_file(entry.path());
        }
    }
}

#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    file.metadata()
        .is_ok_and(|open| path.metadata().is_ok_and(|named| open.ino() == named.ino()))
}

#[cfg(not(unix))]
fn is_at(_: &File, path: &Path) -> bool {
    path.exists()
}
