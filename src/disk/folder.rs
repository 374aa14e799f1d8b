//! Files are written under temporary names, and take their own only when all are complete.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fs, io};

use rayon::prelude::*;
use tempfile::TempPath;

use super::workspace::{Workspace, partial_file};
use crate::error::Error;
use crate::output::{PNG_END, Stamp, Stamped};
use crate::supervision::check_not_stopped;

/// A smaller file is not flushed to the disk by itself, since a pyramid has thousands.
const LEAST_SYNCED_BYTES: u64 = 1 << 20;

#[derive(Clone)]
pub struct Folder {
    pub path: PathBuf,
    workspace: Arc<Workspace>,
    stamp: Stamp,
}

/// A file that is deleted unless it is committed.
pub struct StagedFile {
    temporary: TempPath,
    pub path: PathBuf,
}

/// While this is held, no files take their names, so the process may end.
pub fn hold_commits() -> MutexGuard<'static, ()> {
    static COMMITS: Mutex<()> = Mutex::new(());
    COMMITS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Writes one file whole, and never replaces another.
pub fn write_new(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let parent = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    fs::create_dir_all(parent)?;
    let mut file = partial_file(parent)?;
    file.write_all(bytes)?;
    Ok(file.persist_noclobber(path).map(drop)?)
}

impl Folder {
    /// Fails if another job is writing there.
    pub fn create(path: &Path) -> Result<Self, Error> {
        Self::shared(path, "")
    }

    /// Jobs with different `part`s may write there at once.
    pub fn shared(path: &Path, part: &str) -> Result<Self, Error> {
        let workspace = Arc::new(Workspace::claim(path, &format!(".basins-work{part}"))?);
        Ok(Self {
            path: path.to_owned(),
            workspace,
            stamp: Stamp::default(),
        })
    }

    /// Its PNG files get this stamp.
    pub fn stamping(&self, stamp: Stamp) -> Self {
        Self {
            stamp,
            ..self.clone()
        }
    }

    /// A folder within, which is made when its files are committed.
    pub fn within(&self, name: &str) -> Self {
        Self {
            path: self.path.join(name),
            ..self.clone()
        }
    }

    /// The place for files that are no output.
    pub fn scratch(&self) -> &Path {
        &self.workspace.path
    }

    pub fn stage(&self, name: &str) -> Result<(File, StagedFile), Error> {
        let path = self.path.join(name);
        // Renaming would fail only after other files had been replaced.
        if path.is_dir() {
            return Err(Error::writing(&path)(io::ErrorKind::IsADirectory));
        }
        let (file, temporary) = partial_file(self.scratch())
            .map_err(Error::writing(&path))?
            .into_parts();
        Ok((file, StagedFile { temporary, path }))
    }

    pub fn stage_picture(&self, name: &str) -> Result<(Stamped<File>, StagedFile), Error> {
        let (file, staged) = self.stage(name)?;
        Ok((
            Stamped::new(
                file,
                if name.ends_with(".png") {
                    self.stamp.clone()
                } else {
                    Stamp::default()
                },
            ),
            staged,
        ))
    }

    pub fn stage_bytes(&self, name: &str, mut bytes: &[u8]) -> Result<StagedFile, Error> {
        self.stage_from(name, &mut bytes)
    }

    pub fn stage_from(&self, name: &str, source: &mut impl Read) -> Result<StagedFile, Error> {
        let (mut file, staged) = self.stage_picture(name)?;
        io::copy(source, &mut file).map_err(Error::writing(&staged.path))?;
        Ok(staged)
    }

    /// The last file marks the job's output. Unless an earlier job of ours left that one, files
    /// that are in the way are someone else's, and are kept under other names.
    pub fn commit(&self, files: Vec<StagedFile>) -> Result<(), Error> {
        commit_together(vec![files])
    }
}

/// As [`Folder::commit`], for the outputs of several folders. None is replaced until all are ready.
pub fn commit_together(outputs: Vec<Vec<StagedFile>>) -> Result<(), Error> {
    outputs
        .par_iter()
        .flatten()
        .try_for_each(|file| file.make_ready().map_err(Error::writing(&file.path)))?;
    check_not_stopped()?;
    let _hold = hold_commits();
    for files in outputs {
        let is_ours = files.last().is_some_and(|file| is_ours(&file.path));
        for file in files {
            if !is_ours {
                file.keep_what_it_replaces()
                    .map_err(Error::writing(&file.path))?;
            }
            file.temporary
                .persist(&file.path)
                .map_err(Error::writing(&file.path))?;
        }
    }
    Ok(())
}

fn is_ours(path: &Path) -> bool {
    let mut head = Vec::new();
    _ = File::open(path).and_then(|file| file.take(512).read_to_end(&mut head));
    let name = env!("CARGO_PKG_NAME").as_bytes();
    head.starts_with(b"{\n  \"format\": ") || head.windows(name.len()).any(|window| window == name)
}

impl StagedFile {
    pub fn reopen(&self) -> io::Result<BufReader<File>> {
        File::open(&self.temporary).map(BufReader::new)
    }

    /// All that can fail for want of space happens here, before any file is replaced.
    fn make_ready(&self) -> io::Result<()> {
        let mut file = File::options()
            .read(true)
            .write(true)
            .open(&self.temporary)?;
        if file.metadata()?.len() >= LEAST_SYNCED_BYTES {
            file.sync_data()?;
        }
        if self
            .path
            .extension()
            .is_some_and(|extension| extension == "png")
        {
            // The encoder writes the last chunk as it is dropped, and cannot report a failure.
            let mut end = [0; PNG_END.len()];
            file.seek(SeekFrom::End(-(end.len() as i64)))?;
            file.read_exact(&mut end)?;
            if end != PNG_END {
                return Err(io::Error::other("the picture is cut short"));
            }
        }
        self.path.parent().map_or(Ok(()), fs::create_dir_all)
    }

    fn keep_what_it_replaces(&self) -> io::Result<()> {
        let Ok(length) = self.path.symlink_metadata().map(|earlier| earlier.len()) else {
            return Ok(());
        };
        let bytes =
            |path: &Path| File::open(path).map(|file| BufReader::new(file).bytes().map(Result::ok));
        if length == self.temporary.metadata()?.len()
            && bytes(&self.path)?.eq(bytes(&self.temporary)?)
        {
            return Ok(());
        }
        let backup = |number: u64| {
            let mut name = self.path.clone().into_os_string();
            name.push(format!(".~{number}~"));
            PathBuf::from(name)
        };
        let free = (1..)
            .map(backup)
            .find(|path| path.symlink_metadata().is_err());
        fs::rename(&self.path, free.expect("there are only so many files"))
    }
}
