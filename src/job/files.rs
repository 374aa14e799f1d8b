//! Where a run's tiles go: its picture, its statistics, and its arrays if they are wanted.

use super::survey::Survey;
use crate::Error;
use crate::picture::{Legend, PngWriter, Scale};
use crate::render::{BasinMap, Sink};
use crate::report::{Folder, NpzWriter, StagedFile};
use crate::stats::{Statistics, Tally};

pub(super) struct RunFiles<'a> {
    tally: Tally<'a>,
    legend: &'a Legend,
    scale: Scale,
    row: Vec<u16>,
    png: (PngWriter, StagedFile),
    npz: Option<(NpzWriter, StagedFile)>,
}

impl<'a> RunFiles<'a> {
    pub(super) fn open(
        folder: &Folder,
        survey: &'a Survey,
        run: usize,
        legend: &'a Legend,
    ) -> Result<Self, Error> {
        let (grid, name) = (&survey.experiment.grid, &survey.runs[run].name);
        let (file, staged) = folder.stage(&format!("{name}.png"))?;
        let png = (
            PngWriter::new(file, grid.width, grid.height, &legend.colors)
                .map_err(Error::writing(&staged.path))?,
            staged,
        );
        let open_npz = || {
            let (file, staged) = folder.stage(&format!("{name}.npz"))?;
            Ok::<_, Error>((
                NpzWriter::new(file, &folder.path, grid.width, grid.height)
                    .map_err(Error::writing(&staged.path))?,
                staged,
            ))
        };
        let npz = survey.options.data.then(open_npz).transpose()?;
        Ok(Self {
            tally: Tally::new(grid, &survey.solutions),
            legend,
            scale: survey.scales[run],
            row: Vec::new(),
            png,
            npz,
        })
    }
}

impl Sink for RunFiles<'_> {
    type Output = (Statistics, Vec<StagedFile>);

    fn accept(&mut self, tile: &BasinMap) -> Result<(), Error> {
        self.tally.add(tile);
        for (labels, costs) in tile.labels.chunks(tile.width).zip(tile.evaluations.chunks(tile.width)) {
            self.legend.paint(self.scale, labels, costs, &mut self.row);
            self.png.0.write_row(&self.row).map_err(Error::writing(&self.png.1.path))?;
        }
        self.npz
            .as_mut()
            .map_or(Ok(()), |(npz, staged)| npz.write(tile).map_err(Error::writing(&staged.path)))
    }

    fn finish(self) -> Result<Self::Output, Error> {
        self.png.0.finish().map_err(Error::writing(&self.png.1.path))?;
        let mut files = vec![self.png.1];
        if let Some((npz, staged)) = self.npz {
            npz.finish().map_err(Error::writing(&staged.path))?;
            files.push(staged);
        }
        Ok((self.tally.finish(), files))
    }
}
