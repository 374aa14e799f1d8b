//! Cuts each run's map into a pyramid of tiles.

use rayon::prelude::*;

use super::survey::Survey;
use crate::Error;
use crate::picture::{Pyramid, Rows, Stamp, pyramid_descriptor, pyramid_folder};
use crate::report::{Folder, StagedFile};

/// Browsers and image viewers fail on pictures with a longer side.
const LONGEST_OPENABLE: usize = 16_384;

impl Survey {
    pub(super) fn pyramid_size(&self) -> Option<[usize; 2]> {
        Some(self.experiment.picture_size())
            .filter(|size| self.options.pyramid || size.iter().any(|&side| side > LONGEST_OPENABLE))
    }

    /// `maps` are the runs' pictures.
    pub(super) fn stage_pyramids(
        &self,
        folder: &Folder,
        maps: &[&StagedFile],
    ) -> Result<Vec<StagedFile>, Error> {
        let Some(size) = self.pyramid_size() else { return Ok(Vec::new()) };
        let mut files = Vec::new();
        for (run, map) in self.runs.iter().zip(maps) {
            let tiles = folder.within(&pyramid_folder(&run.name)).stamping(Stamp::default());
            let (mut rows, mut pyramid) =
                (map.reopen().and_then(Rows::open).map_err(Error::writing(&map.path))?, Pyramid::new(size));
            while let Some(row) = rows.next_row().map_err(Error::writing(&map.path))? {
                self.options.check_not_cancelled()?;
                let staged = pyramid
                    .add(row)
                    .into_par_iter()
                    .map(|(name, tile)| tiles.stage_bytes(&name, &tile.encode()));
                files.extend(staged.collect::<Result<Vec<_>, _>>()?);
            }
            files
                .push(folder.stage_bytes(&format!("{}.dzi", run.name), pyramid_descriptor(size).as_bytes())?);
        }
        Ok(files)
    }
}
