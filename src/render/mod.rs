//! The loop that turns starts into labels and costs.

mod clues;
mod driver;
mod grid;

mod loose_ends;
mod order;
mod path;
mod pipeline;
mod plane;
mod targets;
mod traps;
mod worker;

use std::ops::Range;
use std::sync::atomic::AtomicBool;

pub use clues::Clues;
pub use grid::{Grid, Projection};
pub use path::{Path, Tracer};
pub use pipeline::{Shelf, Sink, render};
pub use plane::{ParameterPlane, PlanePrograms};
pub use targets::{Norm, Targets};
pub use traps::{MOST_TRAPS, Trap};

use crate::eval::Backend;
use crate::method::{Limits, Method, Noise, Stepper};
use crate::problem::Problem;
use crate::solution::{Polisher, Region};

/// One method at one noise level.
#[derive(Clone, Debug)]
pub struct RunPlan {
    pub name: String,
    /// The name without the noise level.
    pub label: String,
    pub method: Method,
    pub noise: Option<Noise>,
    /// Those known so far.
    pub traps: Vec<Trap>,
}

impl RunPlan {
    pub fn caption(&self) -> String {
        self.noise.map_or(self.label.clone(), |noise| format!("{}, σ = {}", self.label, noise.sigma))
    }
}

/// All that the runs of one pass share.
pub struct Scene<'a> {
    pub problem: &'a Problem,
    pub grid: &'a Grid,
    pub limits: Limits,
    pub targets: &'a Targets,
    pub polisher: &'a Polisher,
    pub region: &'a Region,
    pub backend: Backend,
    pub plane: Option<&'a PlanePrograms>,
    /// The rows of each tile that is wanted, from the top.
    pub tiles: &'a [Range<usize>],
    /// Where finished tiles are kept and looked for.
    pub shelf: Option<&'a dyn Shelf>,
    /// Once this is set, work stops and its results are void.
    pub cancelled: &'a AtomicBool,
    /// The number of the grid's first pixel, which keys its noise.
    pub first_pixel: u64,
    /// Whether to fill [`BasinMap::depths`].
    pub with_depths: bool,
}

impl Scene<'_> {
    fn stepper(&self, run: &RunPlan) -> Stepper {
        Stepper::new(self.problem, &run.method, run.noise, self.limits, self.backend, |builder, point| {
            if self.plane.is_some() {
                plane::digest(builder, point, self.targets)
            } else {
                self.targets.digest(point)
            }
        })
    }

    /// What the run of the grid's first pixel starts from.
    pub fn first_start(&self) -> Vec<f64> {
        let place = [self.grid.column_coordinate(0), self.grid.row_coordinate(0)];
        self.plane.map_or_else(|| self.grid.start(0, 0), |plane| plane.starts(&[place]))
    }
}

/// Where each start of some whole rows went, and at what cost. Rows run from the top down.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct BasinMap {
    /// The starts in a row.
    pub width: usize,
    /// An index into the solutions, or the negative label of a [`Failure`](crate::Failure).
    pub labels: Vec<i32>,
    /// The evaluations that each run spent.
    pub evaluations: Vec<u32>,
    /// The iterations that each run made.
    pub iterations: Vec<u32>,
    /// For smooth shading: how much of its last iteration each run could have spared, from 0 to 1.
    pub(crate) depths: Vec<f32>,
    /// The starts that end in a known trap, in order, each with the trap's index.
    pub(crate) trapped: Vec<(usize, usize)>,
}

impl BasinMap {
    fn blank(width: usize, height: usize, with_depths: bool) -> Self {
        let pixels = width * height;
        Self {
            width,
            labels: vec![0; pixels],
            evaluations: vec![0; pixels],
            iterations: vec![0; pixels],
            depths: vec![0.0; if with_depths { pixels } else { 0 }],
            trapped: Vec::new(),
        }
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.labels.len() / self.width.max(1)
    }

    #[inline(always)]
    fn set(&mut self, index: usize, label: i32, [evaluations, iterations]: [u32; 2]) {
        (self.labels[index], self.evaluations[index], self.iterations[index]) =
            (label, evaluations, iterations);
    }
}

/// A whole map is its tiles, one below the other.
impl Sink for BasinMap {
    type Output = Self;

    fn accept(&mut self, tile: &BasinMap) -> Result<(), crate::Error> {
        self.width = tile.width;
        self.trapped.extend(tile.trapped.iter().map(|&(index, trap)| (self.labels.len() + index, trap)));
        self.depths.extend(&tile.depths);
        self.labels.extend(&tile.labels);
        self.evaluations.extend(&tile.evaluations);
        self.iterations.extend(&tile.iterations);
        Ok(())
    }

    fn finish(self) -> Result<Self, crate::Error> {
        Ok(self)
    }
}
