//! What the runs of one pass over a grid share.

use std::ops::Range;
use std::sync::atomic::AtomicBool;

use super::run_state::RunState;
use crate::eval::Backend;
use crate::model::{BatchFormula, Grid, Limits, Problem};
use crate::solve::Region;

pub struct Scene<'a> {
    pub problem: &'a Problem,
    pub region: &'a Region,
    pub limits: Limits,
    pub backend: Backend,
    /// Whether to fill [`BasinMap::depths`].
    pub with_depths: bool,
    /// What a run starts from, as a function of its point of the grid, unless it is that point.
    pub start: Option<&'a BatchFormula>,
    pub grid: &'a Grid,
    /// The number of the grid's first pixel, which keys its noise.
    pub first_pixel: u64,
    /// Once this is set, work stops and its results are void.
    pub cancelled: &'a AtomicBool,
}

impl Scene<'_> {
    /// The numbers in a start: a point, and in a parameter plane the pixel's two coordinates.
    pub(super) fn start_length(&self) -> usize {
        self.problem.dimension + if self.problem.in_plane { 2 } else { 0 }
    }

    /// Whether runs start at the grid's own points.
    pub(super) fn has_plain_starts(&self, run: &RunState) -> bool {
        self.start.is_none() && run.critical.is_none()
    }

    /// What the runs of these pixels of a row start from, end to end.
    pub(super) fn starts(&self, run: &RunState, row: usize, columns: Range<usize>) -> Vec<f64> {
        let (grid, b) = (self.grid, self.grid.row_coordinate(row));
        let points: Vec<_> = columns
            .flat_map(|column| grid.coordinates(grid.column_coordinate(column), b))
            .collect();
        match (&run.critical, self.start) {
            (Some(critical), _) => critical.starts(points.as_chunks().0),
            (None, Some(start)) => start.apply(&points),
            (None, None) => points,
        }
    }

    /// What the runs of the grid's first pixel start from.
    pub fn first_starts(&self, run: &RunState) -> Vec<Vec<f64>> {
        self.starts(run, 0, 0..1)
            .chunks(self.start_length())
            .map(<[f64]>::to_vec)
            .collect()
    }
}
