//! What the runs of one pass over a grid share.

use std::ops::Range;

use super::run_state::RunState;
use crate::eval::Backend;
use crate::method::Arithmetic;
use crate::model::{Grid, Limits};
use crate::solve::Region;
use crate::system::{BatchFormula, Problem};

#[derive(Clone, Copy)]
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
}

impl Scene<'_> {
    pub(super) fn arithmetic(&self) -> Arithmetic {
        Arithmetic {
            backend: self.backend,
            is_doubled: self.grid.is_deep(),
        }
    }

    /// The numbers that say where a run is: a point, and in a parameter plane the pixel's two
    /// coordinates.
    pub fn point_length(&self) -> usize {
        self.problem.dimension + if self.problem.in_plane { 2 } else { 0 }
    }

    /// In a deep zoom, a start also has their low parts.
    pub(super) fn start_length(&self) -> usize {
        self.point_length() * (1 + usize::from(self.grid.is_deep()))
    }

    /// What the runs of these pixels of a row start from, end to end.
    pub(super) fn starts(&self, run: &RunState, row: usize, columns: Range<usize>) -> Vec<f64> {
        let (points, is_deep) = (self.grid.starts_in_row(row, columns), self.grid.is_deep());
        match (&run.critical, self.start) {
            // The error of a critical point is squared in its image, so doubles do for it.
            (Some(critical), _) if is_deep => {
                let with_low_parts = |place: &[f64]| {
                    let starts = critical.starts(&[[place[0], place[1]]]);
                    let zeros = vec![0.0; self.problem.dimension];
                    starts
                        .chunks(self.point_length())
                        .flat_map(|start| [start, &zeros, &place[2..]].concat())
                        .collect::<Vec<_>>()
                };
                points.chunks(4).flat_map(with_low_parts).collect()
            }
            (Some(critical), _) => critical.starts(points.as_chunks().0),
            (None, Some(start)) => start.apply(&points, is_deep),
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
