//! Where a run's tiles go: its picture, its statistics, and its arrays if they are wanted.

use tempfile::SpooledTempFile;

use super::results::Results;
use crate::basin::{BasinMap, Sink, Statistics, Tally};
use crate::disk::{Folder, StagedFile};
use crate::display::{Overlay, Painter};
use crate::error::Error;
use crate::output::{NpyWriter, PngWriter};

pub struct RunOutput {
    pub statistics: Statistics,
    pub png: StagedFile,
    pub files: Vec<StagedFile>,
    /// The arrays that wait for a proof, before they become one of those files.
    pub arrays: Vec<(String, SpooledTempFile)>,
}

pub struct RunFiles<'a> {
    folder: &'a Folder,
    results: Results<'a>,
    run: usize,
    tally: Tally<'a>,
    painter: Painter<'a>,
    overlay: Overlay,
    row: Vec<u32>,
    png: (PngWriter, StagedFile),
    arrays: Option<NpyWriter<SpooledTempFile>>,
}

impl<'a> RunFiles<'a> {
    pub fn open(folder: &'a Folder, results: Results<'a>, run: usize) -> Result<Self, Error> {
        let (grid, legend) = (&results.experiment.grid, &results.appearance.legends[run]);
        let (size, style) = ([grid.width, grid.height], legend.style);
        let (file, staged) = folder.stage_picture(&format!("{}.png", results.plan(run).name))?;
        let png = PngWriter::new(file, size, style.supersample, &legend.colors)
            .map_err(Error::writing(&staged.path))?;
        Ok(Self {
            tally: results.tally(run),
            painter: Painter::new(legend, results.appearance.scales[run]),
            overlay: Overlay::new(&results.drawn_sets(run), grid, style.supersample),
            row: Vec::new(),
            png: (png, staged),
            arrays: (results.options.data || results.options.prove_basins)
                .then(|| NpyWriter::new(size)),
            folder,
            results,
            run,
        })
    }

    fn archive(&self) -> String {
        format!("{}.npz", self.results.plan(self.run).name)
    }
}

impl Sink for RunFiles<'_> {
    type Output = RunOutput;

    fn accept(&mut self, tile: &BasinMap) -> Result<(), Error> {
        let legend = &self.results.appearance.legends[self.run];
        self.tally.add(tile);
        for first in (0..tile.labels.len()).step_by(tile.width) {
            self.painter
                .paint(tile, first..first + tile.width, &mut self.row);
            self.overlay.draw(legend, &mut self.row);
            self.png
                .0
                .write_row(&self.row)
                .map_err(Error::writing(&self.png.1.path))?;
        }
        let written = self
            .arrays
            .as_mut()
            .map_or(Ok(()), |arrays| arrays.write(tile, || self.folder.spool()));
        written.map_err(|cause| Error::writing(&self.folder.path.join(self.archive()))(cause))
    }

    fn finish(self) -> Result<RunOutput, Error> {
        let archive = self.archive();
        self.png
            .0
            .finish()
            .map_err(Error::writing(&self.png.1.path))?;
        let (files, arrays) = match self.arrays.map(NpyWriter::finish) {
            Some(arrays) if !self.results.options.prove_basins => {
                (self.folder.stage_arrays(&archive, arrays)?, Vec::new())
            }
            arrays => (Vec::new(), arrays.unwrap_or_default()),
        };
        Ok(RunOutput {
            statistics: self.results.statistics_of(self.run, &self.tally),
            png: self.png.1,
            files,
            arrays,
        })
    }
}
