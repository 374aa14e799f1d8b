//! Files are written under temporary names, and take their own only when all are complete.

use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fs, io};

use rayon::prelude::*;
use tempfile::{SpooledData, SpooledTempFile, TempPath};

use super::shelf::{Buffer, Shelf};
use super::workspace::{Workspace, partial_file};
use crate::error::Error;
use crate::output::{PNG_END, Stamp, Stamped, pack_arrays};
use crate::supervision::check_not_stopped;

/// A smaller file is not flushed to the disk by itself, since a pyramid has thousands.
const LEAST_SYNCED_BYTES: u64 = 1 << 20;
const LARGEST_SPOOL: usize = 1 << 20;

#[derive(Clone)]
pub struct Folder {
    pub path: PathBuf,
    place: Place,
    stamp: Stamp,
}

/// Where files wait until they are committed.
#[derive(Clone)]
enum Place {
    Disk(Arc<Workspace>),
    Memory(Shelf),
}

/// A file that is deleted unless it is committed.
pub struct StagedFile {
    content: Content,
    pub path: PathBuf,
}

enum Content {
    OnDisk(TempPath),
    InMemory(Buffer, Shelf),
}

pub trait Readable: BufRead + Seek {}
impl<T: BufRead + Seek> Readable for T {}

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

    /// The same, unless its files are to go on a shelf.
    pub fn on(shelf: Option<&Shelf>, path: &Path) -> Result<Self, Error> {
        let Some(shelf) = shelf else {
            return Self::create(path);
        };
        Ok(Self {
            path: path.to_owned(),
            place: Place::Memory(shelf.clone()),
            stamp: Stamp::default(),
        })
    }

    /// Jobs with different `part`s may write there at once.
    pub fn shared(path: &Path, part: &str) -> Result<Self, Error> {
        let workspace = Arc::new(Workspace::claim(path, &format!(".basins-work{part}"))?);
        Ok(Self {
            path: path.to_owned(),
            place: Place::Disk(workspace),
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

    /// The place for files that are no output. A shelf has none.
    pub fn scratch(&self) -> Option<&Path> {
        match &self.place {
            Place::Disk(workspace) => Some(&workspace.path),
            Place::Memory(_) => None,
        }
    }

    /// Room for an array that grows. It leaves the memory once it is large, if it can.
    pub fn spool(&self) -> SpooledTempFile {
        self.scratch()
            .map_or(SpooledTempFile::new(usize::MAX), |scratch| {
                SpooledTempFile::new_in(LARGEST_SPOOL, scratch)
            })
    }

    /// A file on the disk.
    pub fn stage(&self, name: &str) -> Result<(File, StagedFile), Error> {
        let path = self.path.join(name);
        let scratch = self
            .scratch()
            .ok_or_else(|| Error::writing(&path)(io::ErrorKind::Unsupported))?;
        // Renaming would fail only after other files had been replaced.
        if path.is_dir() {
            return Err(Error::writing(&path)(io::ErrorKind::IsADirectory));
        }
        let (file, temporary) = partial_file(scratch)
            .map_err(Error::writing(&path))?
            .into_parts();
        Ok((
            file,
            StagedFile {
                content: Content::OnDisk(temporary),
                path,
            },
        ))
    }

    pub fn stage_picture(
        &self,
        name: &str,
    ) -> Result<(Stamped<Box<dyn Write + Send>>, StagedFile), Error> {
        let (file, staged): (Box<dyn Write + Send>, _) = match &self.place {
            Place::Disk(_) => self
                .stage(name)
                .map(|(file, staged)| (Box::new(file) as _, staged))?,
            Place::Memory(shelf) => {
                let buffer = Buffer::default();
                (
                    Box::new(buffer.clone()),
                    StagedFile {
                        content: Content::InMemory(buffer, shelf.clone()),
                        path: self.path.join(name),
                    },
                )
            }
        };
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

    /// Stages `.npy` files as the archive of this name. On a shelf they stay as they are, in a folder of
    /// that name.
    pub fn stage_arrays(
        &self,
        name: &str,
        arrays: Vec<(String, SpooledTempFile)>,
    ) -> Result<Vec<StagedFile>, Error> {
        if let Place::Memory(shelf) = &self.place {
            let stage = |(array, spool): (String, SpooledTempFile)| {
                let SpooledData::InMemory(bytes) = spool.into_inner() else {
                    unreachable!("a shelf's spools have no limit")
                };
                StagedFile {
                    content: Content::InMemory(Buffer::of(bytes.into_inner()), shelf.clone()),
                    path: self.path.join(name).join(array),
                }
            };
            return Ok(arrays.into_iter().map(stage).collect());
        }
        let (file, staged) = self.stage(name)?;
        pack_arrays(arrays, file).map_err(Error::writing(&staged.path))?;
        Ok(vec![staged])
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
        for StagedFile { content, path } in files {
            match content {
                Content::InMemory(buffer, shelf) => {
                    shelf.put(path, std::mem::take(&mut buffer.content()))
                }
                Content::OnDisk(temporary) => {
                    if !is_ours {
                        keep_what_is_replaced(&path, &temporary).map_err(Error::writing(&path))?;
                    }
                    temporary.persist(&path).map_err(Error::writing(&path))?;
                }
            }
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
    pub fn reopen(&self) -> io::Result<Box<dyn Readable>> {
        Ok(match &self.content {
            Content::OnDisk(temporary) => Box::new(BufReader::new(File::open(temporary)?)),
            Content::InMemory(buffer, _) => Box::new(Cursor::new(buffer.content().clone())),
        })
    }

    /// All that can fail for want of space happens here, before any file is replaced.
    fn make_ready(&self) -> io::Result<()> {
        let Content::OnDisk(temporary) = &self.content else {
            return Ok(());
        };
        let mut file = File::options().read(true).write(true).open(temporary)?;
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
}

fn keep_what_is_replaced(path: &Path, temporary: &Path) -> io::Result<()> {
    let Ok(length) = path.symlink_metadata().map(|earlier| earlier.len()) else {
        return Ok(());
    };
    let bytes =
        |path: &Path| File::open(path).map(|file| BufReader::new(file).bytes().map(Result::ok));
    if length == temporary.metadata()?.len() && bytes(path)?.eq(bytes(temporary)?) {
        return Ok(());
    }
    let backup = |number: u64| {
        let mut name = path.to_owned().into_os_string();
        name.push(format!(".~{number}~"));
        PathBuf::from(name)
    };
    let free = (1..)
        .map(backup)
        .find(|path| path.symlink_metadata().is_err());
    fs::rename(path, free.expect("there are only so many files"))
}
