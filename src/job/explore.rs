//! An experiment that is kept ready, to draw one view after another.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serde::Deserialize;
use serde_json::json;

use super::survey::Survey;
use super::trace::Lone;
use super::{Options, Trace};
use crate::config::Draft;
use crate::picture::{Raster, Scale};
use crate::render::{BasinMap, Grid};
use crate::solution::Solution;
use crate::{Error, Experiment};

/// The starts of a coarse picture; a flow's cost far more.
const COARSE_STARTS: usize = 64 * 64;
const COARSE_FLOW_STARTS: usize = 32 * 32;
const MOST_ITERATES: usize = 2000;

/// A window and its pixels.
#[derive(Clone, Copy, Deserialize)]
pub(crate) struct View {
    pub x: [f64; 2],
    pub y: [f64; 2],
    pub size: [usize; 2],
}

pub(crate) struct Explorer {
    survey: Survey,
}

impl Explorer {
    /// Solutions keep the colours that they had in `earlier`.
    pub fn new(experiment: &Experiment, earlier: Option<&Self>) -> Result<Self, Error> {
        let tracks =
            earlier.map(|earlier| earlier.survey.tracks.clone().after_edit(earlier.experiment(), experiment));
        let mut survey =
            Survey::unpreviewed(experiment, &Options::default(), tracks.unwrap_or_default(), None)?;
        survey.list_solutions();
        Ok(Self { survey })
    }

    pub fn solutions(&self) -> &[Solution] {
        &self.survey.solutions
    }

    pub fn experiment(&self) -> &Experiment {
        &self.survey.experiment
    }

    /// The work that follows stops once `cancelled` is set.
    pub fn stop_on(&mut self, cancelled: Arc<AtomicBool>) {
        self.survey.options.cancelled = cancelled;
    }

    pub fn grid(&self, view: View) -> Grid {
        Grid { x: view.x, y: view.y, ..self.survey.experiment.grid.resized(view.size[0], view.size[1]) }
    }

    /// Solutions that turn up from here on leave the colours of the others alone.
    fn keep_colors(&mut self) {
        self.survey.inherited = self.survey.tracks.clone();
    }

    fn paint(&self, map: &BasinMap, scale: Scale) -> Raster {
        let (legend, mut indices) = (&self.survey.legend, Vec::new());
        legend.paint(scale, map, 0..map.labels.len(), &mut indices);
        Raster {
            width: map.width,
            pixels: indices.into_iter().map(|index| legend.colors[index as usize]).collect(),
        }
    }

    /// A small picture of each run, with the shades that suit this view.
    pub fn coarse(&mut self, view: View) -> Result<Vec<(Raster, Scale)>, Error> {
        self.keep_colors();
        let starts = if self.survey.problem.is_flow() { COARSE_FLOW_STARTS } else { COARSE_STARTS };
        let maps = self.survey.preview(&self.grid(view).coarsened(starts))?;
        Ok(maps
            .iter()
            .zip(&self.survey.scales)
            .map(|(map, &scale)| (self.paint(map, scale), scale))
            .collect())
    }

    /// These rows of each run, as `render` draws them.
    pub fn rows(&mut self, view: View, rows: Range<usize>, scales: &[Scale]) -> Result<Vec<Raster>, Error> {
        self.keep_colors();
        let grid = self.grid(view);
        let tiles: Vec<_> = grid
            .resized(grid.width, rows.len())
            .tiles(None)
            .iter()
            .map(|tile| rows.start + tile.start..rows.start + tile.end)
            .collect();
        let maps = self
            .survey
            .settled(|survey| survey.render_tiles(&grid, &tiles, &|_| Ok(BasinMap::default()), false))?;
        Ok(maps.iter().zip(scales).map(|(map, &scale)| self.paint(map, scale)).collect())
    }

    /// Each run from one pixel.
    pub fn traces(&mut self, view: View, [column, row]: [usize; 2]) -> Result<Vec<Trace>, Error> {
        self.keep_colors();
        let grid = self.grid(view);
        let lone = Lone::new(&grid, grid.start(column, row));
        let ends = self.survey.settled(|survey| survey.run_alone(&lone))?;
        Ok(ends
            .iter()
            .enumerate()
            .map(|(run, end)| self.survey.trace(&lone, run, end, MOST_ITERATES))
            .collect())
    }

    /// A config that renders this view with these colours and shades.
    pub fn config(&self, view: View, scales: &[Scale]) -> Result<String, Error> {
        let Survey { experiment, runs, solutions, .. } = &self.survey;
        let mut draft = Draft::new(&experiment.source.text)?;
        draft.set(&["grid", "x"], view.x);
        draft.set(&["grid", "y"], view.y);
        draft.set(&["grid", "size"], view.size);
        let mut labels: Vec<_> = runs.iter().map(|run| run.label.clone()).collect();
        labels.dedup();
        draft.keep_methods(&labels);
        match runs[0].noise {
            Some(noise) => draft.set(&["noise", "sigma"], noise.sigma),
            None => draft.set(&["noise"], ()),
        }
        let listed = solutions
            .iter()
            .map(|solution| json!({"at": solution.point, "name": solution.name, "color": solution.color}));
        draft.set(&["solutions"], listed.collect::<Vec<_>>());
        draft.set(&["figures"], ());
        draft.set(&["picture", "supersample"], ());
        runs.iter()
            .zip(scales)
            .for_each(|(run, scale)| draft.set(&["picture", "shade_limits", &run.name], scale.0));
        Ok(draft.to_yaml())
    }
}
