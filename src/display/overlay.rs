//! Sets of points, such as attractors, drawn over a map a row at a time.

use super::legend::Legend;
use crate::model::Grid;

/// A periodic point's disc has a radius of the map's longer side over this.
const DISCS_PER_SIDE: usize = 200;
/// A longer cycle is drawn as dots.
pub(super) const MOST_DISCS: usize = 64;

#[derive(Default)]
pub struct Overlay {
    /// The pixels by their number, each with whether it is black or else white.
    pixels: Vec<(u64, bool)>,
    width: u64,
    /// How many of them lie in the rows so far.
    drawn: usize,
    row: u64,
}

impl Overlay {
    /// Each set has its points end to end. A pixel of the picture has `supersample` starts a side. Points off the grid's plane are
    /// projected onto it.
    pub fn new(sets: &[&[f64]], grid: &Grid, supersample: usize) -> Self {
        let radius = (grid.width.max(grid.height) / DISCS_PER_SIDE) as i64;
        let rim = if radius > 0 { (radius / 3).max(1) } else { 0 };
        let mut pixels = Vec::new();
        for set in sets {
            let dots = set.chunks(grid.origin.len());
            let is_finite = dots.len() <= MOST_DISCS;
            let reach = if is_finite {
                radius + rim
            } else {
                supersample as i64 / 2
            };
            for at in dots.flat_map(|dot| grid.copies(dot)) {
                let across = (at.a - grid.x[0]) / (grid.x[1] - grid.x[0]);
                let down = if grid.is_strip() {
                    0.5
                } else {
                    (grid.y[1] - at.b) / (grid.y[1] - grid.y[0])
                };
                if ![across, down]
                    .iter()
                    .all(|share| (0.0..=1.0).contains(share))
                {
                    continue;
                }
                let [column, row] = [(across, grid.width), (down, grid.height)]
                    .map(|(share, side)| ((share * side as f64) as i64).min(side as i64 - 1));
                for (right, below) in (-reach..=reach)
                    .flat_map(|right| (-reach..=reach).map(move |below| (right, below)))
                {
                    let is_within =
                        |radius: i64| right * right + below * below <= radius * radius + radius;
                    let (column, row) = (column + right, row + below);
                    if is_within(reach) && (0..grid.width as i64).contains(&column) && row >= 0 {
                        pixels.push((
                            (row * grid.width as i64 + column) as u64,
                            !is_finite || is_within(radius),
                        ));
                    }
                }
            }
        }
        // Black is drawn after white.
        pixels.sort_unstable();
        Self {
            pixels,
            width: grid.width as u64,
            drawn: 0,
            row: 0,
        }
    }

    /// Draws on the next row. Its numbers are indices into the legend's colours.
    pub fn draw(&mut self, legend: &Legend, row: &mut [u32]) {
        let first = self.row * self.width;
        for &(pixel, is_black) in self.pixels[self.drawn..]
            .iter()
            .take_while(|(pixel, _)| *pixel < first + self.width)
        {
            row[(pixel - first) as usize] = if is_black {
                legend.colors.len() as u32 - 1
            } else {
                0
            };
            self.drawn += 1;
        }
        self.row += 1;
    }
}
