//! What the runs of one pass over a grid share.

use std::sync::atomic::AtomicBool;

use super::plane::PlanePrograms;
use super::run_state::RunState;
use crate::eval::Backend;
use crate::model::{Grid, Limits, Problem};
use crate::solve::Region;

pub struct Scene<'a> {
    pub problem: &'a Problem,
    pub region: &'a Region,
    pub limits: Limits,
    pub backend: Backend,
    /// Whether to fill [`BasinMap::depths`].
    pub with_depths: bool,
    /// If the grid is a parameter plane, this gives each pixel its start.
    pub plane: Option<&'a PlanePrograms>,
    pub grid: &'a Grid,
    /// The number of the grid's first pixel, which keys its noise.
    pub first_pixel: u64,
    /// Once this is set, work stops and its results are void.
    pub cancelled: &'a AtomicBool,
}

impl Scene<'_> {
    /// The numbers in a start: a point, and in a parameter plane the pixel's two coordinates.
    pub(super) fn start_length(&self) -> usize {
        self.problem.dimension + if self.plane.is_some() { 2 } else { 0 }
    }

    /// What the runs of the grid's first pixel start from.
    pub fn first_starts(&self, run: &RunState) -> Vec<Vec<f64>> {
        let place = [self.grid.column_coordinate(0), self.grid.row_coordinate(0)];
        let starts = self.plane.map_or_else(
            || self.grid.start(0, 0),
            |plane| plane.starts(run, &[place]),
        );
        starts
            .chunks(self.start_length())
            .map(<[f64]>::to_vec)
            .collect()
    }
}
