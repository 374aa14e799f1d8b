//! Where a run's tiles go: its picture, its statistics, and its arrays if they are wanted.

use super::survey::Survey;
use crate::Error;
use crate::picture::{Legend, PngWriter, Scale};
use crate::render::{BasinMap, Clues, Sink};
use crate::report::{Folder, NpzWriter, StagedFile};
use crate::stats::{Statistics, Tally};

pub(super) struct RunOutput {
    pub statistics: Statistics,
    pub png: StagedFile,
    pub npz: Option<StagedFile>,
}

impl Survey {
    /// One pass of every run into files.
    pub(super) fn stage_runs(&self, folder: &Folder) -> Result<(Vec<RunOutput>, Vec<Clues>), Error> {
        self.render(&self.experiment.grid, &|run| RunFiles::open(folder, self, run), true)
    }
}

struct RunFiles<'a> {
    tally: Tally<'a>,
    legend: &'a Legend,
    scale: Scale,
    row: Vec<u32>,
    png: (PngWriter, StagedFile),
    npz: Option<(NpzWriter, StagedFile)>,
}

impl<'a> RunFiles<'a> {
    fn open(folder: &Folder, survey: &'a Survey, run: usize) -> Result<Self, Error> {
        let (grid, name, legend) = (&survey.experiment.grid, &survey.runs[run].name, &survey.legend);
        let (file, staged) = folder.stage_picture(&format!("{name}.png"))?;
        let png = PngWriter::new(file, [grid.width, grid.height], legend.style.supersample, &legend.colors);
        let png = (png.map_err(Error::writing(&staged.path))?, staged);
        let open_npz = || {
            let (file, staged) = folder.stage(&format!("{name}.npz"))?;
            let npz = NpzWriter::new(file, folder.scratch(), grid.width, grid.height);
            Ok::<_, Error>((npz.map_err(Error::writing(&staged.path))?, staged))
        };
        let npz = survey.options.data.then(open_npz).transpose()?;
        Ok(Self { tally: survey.tally(), legend, scale: survey.scales[run], row: Vec::new(), png, npz })
    }
}

impl Sink for RunFiles<'_> {
    type Output = RunOutput;

    fn accept(&mut self, tile: &BasinMap) -> Result<(), Error> {
        self.tally.add(tile);
        for first in (0..tile.labels.len()).step_by(tile.width) {
            self.legend.paint(self.scale, tile, first..first + tile.width, &mut self.row);
            self.png.0.write_row(&self.row).map_err(Error::writing(&self.png.1.path))?;
        }
        self.npz
            .as_mut()
            .map_or(Ok(()), |(npz, staged)| npz.write(tile).map_err(Error::writing(&staged.path)))
    }

    fn finish(self) -> Result<RunOutput, Error> {
        self.png.0.finish().map_err(Error::writing(&self.png.1.path))?;
        let npz =
            self.npz.map(|(npz, staged)| npz.finish().map_err(Error::writing(&staged.path)).map(|()| staged));
        Ok(RunOutput { statistics: self.tally.finish(), png: self.png.1, npz: npz.transpose()? })
    }
}
