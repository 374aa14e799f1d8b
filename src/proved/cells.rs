//! Proves the pixels of a window: large blocks at once, and smaller ones only where those fail.

use std::ops::Range;

use super::claim::UNDECIDED;
use super::prover::BasinProver;
use super::survey::survey;
use super::window::{Axis, Block, Blocks};
use crate::interval::Interval;
use crate::model::Grid;

/// The side of the largest block. Blocks are aligned with the whole grid, whatever rows are asked for.
const LARGEST_BLOCK: u32 = 64;
/// So many rows keep all threads busy.
pub const BAND: usize = 256;
/// A pixel is cut into this many halvings at most: of a window, and of a strip.
const LEVELS: u32 = 4;
const STRIP_LEVELS: u32 = 12;
/// The least and the most cells of the survey, which otherwise follow the pixels.
const SURVEYED_CELLS: [usize; 2] = [1 << 14, 1 << 20];

/// A prover that is ready for one grid.
pub struct Cells {
    pub prover: BasinProver,
    axes: [Axis; 2],
    width: usize,
    height: usize,
    is_strip: bool,
}

impl Cells {
    /// `ends` hold those of each range of the window, lower one first.
    pub fn new(mut prover: BasinProver, grid: &Grid, ends: [[Interval; 2]; 2]) -> Self {
        let [across, [bottom, top]] = ends;
        let (is_strip, ranges) = (grid.is_strip(), ends.map(|[low, high]| low.hull(high)));
        prover.find_escape(ranges);
        if let Some(bounds) = prover.surroundings(ranges) {
            // A flow's steps are costly, and so is each cut of a pixel.
            let cells = match prover.driver.claim.map() {
                _ if is_strip => 4 * grid.width,
                Some(_) => grid.pixels() as usize / 2,
                None => 8 * grid.pixels() as usize,
            };
            let cells = cells.clamp(SURVEYED_CELLS[0], SURVEYED_CELLS[1]);
            survey(&prover.driver, &mut prover.targets, &bounds, cells);
        }
        Self {
            prover,
            axes: [
                Axis::new(across, grid.width),
                Axis::new([top, bottom], grid.height),
            ],
            width: grid.width,
            height: grid.height,
            is_strip,
        }
    }

    /// For each pixel of these rows, the label of its whole cell or [`UNDECIDED`].
    pub fn rows(&self, rows: Range<usize>, activity: &str) -> Vec<i32> {
        if self.is_strip {
            return self.aligned_rows(0..1, activity).repeat(rows.len());
        }
        let block = LARGEST_BLOCK as usize;
        let aligned = rows.start / block * block..rows.end.next_multiple_of(block).min(self.height);
        let mut labels = self.aligned_rows(aligned.clone(), activity);
        labels.truncate((rows.end - aligned.start) * self.width);
        labels.split_off((rows.start - aligned.start) * self.width)
    }

    fn aligned_rows(&self, rows: Range<usize>, activity: &str) -> Vec<i32> {
        let mut labels = vec![UNDECIDED; rows.len() * self.width];
        let mut pending = vec![Block([
            0..self.width as u32,
            rows.start as u32..rows.end as u32,
        ])];
        for size in (0..=LARGEST_BLOCK.ilog2())
            .rev()
            .map(|halvings| 1 << halvings)
        {
            let blocks: Vec<_> = pending
                .drain(..)
                .flat_map(|block| block.parts(size))
                .collect();
            let splitting = match (size, self.is_strip) {
                (1, true) => (1, STRIP_LEVELS),
                (1, false) => (2, LEVELS),
                _ => (0, 0),
            };
            let tasks = Blocks {
                axes: self.axes,
                blocks: &blocks,
                splitting,
            };
            let activity = format!("{activity}, in blocks of {size}");
            let outcomes = self
                .prover
                .driver
                .decide(&tasks, &self.prover.targets, &activity);
            for (block, outcome) in blocks.into_iter().zip(outcomes) {
                if outcome >= 0 {
                    let [columns, own_rows] =
                        block.0.map(|side| side.start as usize..side.end as usize);
                    for row in own_rows {
                        labels[(row - rows.start) * self.width..][columns.clone()].fill(outcome);
                    }
                } else if outcome == UNDECIDED {
                    pending.push(block);
                }
            }
        }
        labels
    }
}
