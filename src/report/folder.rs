//! Files are written under temporary names, and take their own only when all are complete.

use std::fs::File;
use std::io::{BufReader, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::Error;

pub struct Folder {
    pub path: PathBuf,
}

/// A file that is deleted unless it is committed.
pub struct StagedFile {
    temporary: TempPath,
    pub path: PathBuf,
}

impl Folder {
    pub fn create(path: &Path) -> Result<Self, Error> {
        std::fs::create_dir_all(path).map_err(Error::writing(path))?;
        Ok(Self { path: path.to_owned() })
    }

    pub fn stage(&self, name: &str) -> Result<(File, StagedFile), Error> {
        let path = self.path.join(name);
        // Renaming would fail only after other files had been replaced.
        if path.is_dir() {
            return Err(Error::writing(&path)(std::io::ErrorKind::IsADirectory));
        }
        let create = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
        let file = tempfile::Builder::new().prefix(".basins-").suffix(".partial").make_in(&self.path, create);
        let (file, temporary) = file.map_err(Error::writing(&path))?.into_parts();
        Ok((file, StagedFile { temporary, path }))
    }

    pub fn stage_bytes(&self, name: &str, bytes: &[u8]) -> Result<StagedFile, Error> {
        let (mut file, staged) = self.stage(name)?;
        file.write_all(bytes).map_err(Error::writing(&staged.path))?;
        Ok(staged)
    }
}

impl StagedFile {
    pub fn reopen(&self) -> std::io::Result<BufReader<File>> {
        File::open(&self.temporary).map(BufReader::new)
    }

    pub fn commit(self) -> Result<(), Error> {
        self.temporary.persist(&self.path).map_err(Error::writing(&self.path))
    }
}
