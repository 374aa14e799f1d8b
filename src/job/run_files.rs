//! Where a run's tiles go: its picture, its statistics, and its arrays if they are wanted.

use super::results::Results;
use crate::basin::{BasinMap, Sink, Statistics, Tally};
use crate::disk::{Folder, StagedFile};
use crate::error::Error;
use crate::output::{Legend, NpzWriter, Overlay, PngWriter, Scale};

pub struct RunOutput {
    pub statistics: Statistics,
    pub png: StagedFile,
    pub npz: Option<StagedFile>,
}

pub struct RunFiles<'a> {
    tally: Tally<'a>,
    legend: &'a Legend,
    scale: Scale,
    overlay: Overlay,
    row: Vec<u32>,
    png: (PngWriter, StagedFile),
    npz: Option<(NpzWriter, StagedFile)>,
}

impl<'a> RunFiles<'a> {
    pub fn open(folder: &Folder, results: Results<'a>, run: usize) -> Result<Self, Error> {
        let (grid, name) = (&results.experiment.grid, &results.plan(run).name);
        let (legend, scales) = (
            results.appearance.legend_of(run),
            &results.appearance.scales,
        );
        let (file, staged) = folder.stage_picture(&format!("{name}.png"))?;
        let png = PngWriter::new(
            file,
            [grid.width, grid.height],
            legend.style.supersample,
            &legend.colors,
        );
        let png = (png.map_err(Error::writing(&staged.path))?, staged);
        let attractors = results
            .plan(run)
            .method
            .is_dynamics()
            .then_some(&results.appearance.attractors);
        let bounded = attractors.filter(|_| grid.is_parametric).map(|classes| {
            classes
                .iter()
                .filter(|class| class.kind.is_bounded())
                .count() as i32
        });
        let drawn = attractors.filter(|_| legend.style.attractors);
        let open_npz = || {
            let (file, staged) = folder.stage(&format!("{name}.npz"))?;
            let npz = NpzWriter::new(file, folder.scratch(), [grid.width, grid.height], bounded);
            Ok::<_, Error>((npz.map_err(Error::writing(&staged.path))?, staged))
        };
        let npz = results.options.data.then(open_npz).transpose()?;
        Ok(Self {
            tally: results.tally(run),
            legend,
            scale: scales[run],
            overlay: drawn.map_or_else(Overlay::default, |attractors| {
                Overlay::new(attractors, grid, legend.style.supersample)
            }),
            row: Vec::new(),
            png,
            npz,
        })
    }
}

impl Sink for RunFiles<'_> {
    type Output = RunOutput;

    fn accept(&mut self, tile: &BasinMap) -> Result<(), Error> {
        self.tally.add(tile);
        for first in (0..tile.labels.len()).step_by(tile.width) {
            self.legend
                .paint(self.scale, tile, first..first + tile.width, &mut self.row);
            self.overlay.draw(self.legend, &mut self.row);
            self.png
                .0
                .write_row(&self.row)
                .map_err(Error::writing(&self.png.1.path))?;
        }
        self.npz.as_mut().map_or(Ok(()), |(npz, staged)| {
            npz.write(tile).map_err(Error::writing(&staged.path))
        })
    }

    fn finish(self) -> Result<RunOutput, Error> {
        self.png
            .0
            .finish()
            .map_err(Error::writing(&self.png.1.path))?;
        let npz = self.npz.map(|(npz, staged)| {
            npz.finish()
                .map_err(Error::writing(&staged.path))
                .map(|()| staged)
        });
        Ok(RunOutput {
            statistics: self.tally.finish(),
            png: self.png.1,
            npz: npz.transpose()?,
        })
    }
}
