//! The seeded sample of pixels that an audit follows again.

use fastrand::Rng;
use serde::{Deserialize, Serialize};

use crate::model::Grid;
use crate::system::BatchFormula;

const STARTS: usize = 200;

/// How a seeded sample of the pixels fared when it was followed again: with no captures, for longer,
/// and in tighter steps.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AuditReport {
    /// The pixels of the sample.
    pub starts: usize,
    /// Those whose label held.
    pub agreed: usize,
    /// Of those, the pixels on a fractal boundary: the second fate is not that of the centre, but
    /// of a start within a hundredth of a pixel.
    #[serde(default)]
    pub sensitive: usize,
}

impl AuditReport {
    pub(crate) fn sentence(self) -> String {
        let Self {
            starts,
            agreed,
            sensitive,
        } = self;
        let near = if sensitive > 0 {
            format!(", {sensitive} to 0.01 pixel")
        } else {
            String::new()
        };
        format!("Audit: {agreed} of {starts} pixels agree by another route{near}.")
    }
}

/// The numbers of the audited pixels, rising. One is drawn from each of as many equal stretches.
pub fn audited_pixels(grid: &Grid) -> Vec<u64> {
    let (count, mut rng) = (grid.pixels().min(STARTS as u64), Rng::with_seed(8));
    let end = |stretch: u64| stretch * grid.pixels() / count;
    (0..count)
        .map(|stretch| rng.u64(end(stretch)..end(stretch + 1)))
        .collect()
}

/// The coordinates of those pixels in the window.
pub fn audited_places(grid: &Grid) -> Vec<[f64; 2]> {
    let place = |pixel: u64| {
        let (row, column) = (pixel / grid.width as u64, pixel % grid.width as u64);
        [
            grid.column_coordinate(column as usize),
            grid.row_coordinate(row as usize),
        ]
    };
    audited_pixels(grid).into_iter().map(place).collect()
}

/// What the runs of the audited pixels start from. `start` makes that of a point of the grid.
pub fn audited_starts(grid: &Grid, start: &BatchFormula) -> Vec<Vec<f64>> {
    start.apply_to_each(
        &audited_places(grid)
            .iter()
            .map(|&[a, b]| grid.point(a, b))
            .collect::<Vec<_>>(),
    )
}
