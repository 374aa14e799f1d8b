//! The closed cells of a grid's pixels, in a window as it was typed.

use std::ops::Range;

use super::driver::{Part, Tasks};
use super::lane::{Lane, PLACES};
use crate::interval::Interval;

/// The place of a cell is rounded by less than this share of the window's ends.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// Rows run from the top down, so their pitch is negative.
#[derive(Clone, Copy)]
pub struct Axis {
    first: f64,
    pitch: f64,
    slack: f64,
}

impl Axis {
    /// Its first and its last end lie in these.
    pub fn new(ends: [Interval; 2], count: usize) -> Self {
        let [first, last] = ends.map(Interval::midpoint);
        let doubt = ends.map(|end| 2.0 * end.width() + ROUNDING * end.magnitude());
        Self {
            first,
            pitch: (last - first) / count as f64,
            slack: doubt[0] + doubt[1] + f64::MIN_POSITIVE,
        }
    }

    /// The centre and the radius of a stretch, which is measured in pixels.
    #[inline]
    fn stretch(&self, from: f64, length: f64) -> [f64; 2] {
        [
            self.first + (from + 0.5 * length) * self.pitch,
            0.5 * length * self.pitch.abs() + self.slack,
        ]
    }
}

/// Some columns of some rows.
#[derive(Clone)]
pub struct Block(pub [Range<u32>; PLACES]);

impl Block {
    /// The parts of it that begin at multiples of `size`.
    pub fn parts(&self, size: u32) -> impl Iterator<Item = Self> + use<> {
        let cut = move |side: Range<u32>| {
            side.clone()
                .step_by(size as usize)
                .map(move |first| first..side.end.min(first + size))
        };
        let [columns, rows] = self.0.clone();
        cut(rows).flat_map(move |rows| {
            cut(columns.clone()).map(move |columns| Self([columns, rows.clone()]))
        })
    }
}

pub struct Blocks<'a> {
    pub axes: [Axis; PLACES],
    pub blocks: &'a [Block],
    /// As in [`Tasks::splitting`]. A strip is cut along one axis.
    pub splitting: (u32, u32),
}

impl Tasks for Blocks<'_> {
    fn count(&self) -> usize {
        self.blocks.len()
    }

    #[inline]
    fn start(&self, task: usize, part: Part, lane: &mut Lane) {
        let (cut_axes, share) = (self.splitting.0, 1.0 / f64::from(1u32 << part.level));
        lane.start_in_window([0, 1].map(|axis: u32| {
            let side = &self.blocks[task].0[axis as usize];
            let bit = |level: u32| (part.index >> (level * cut_axes + axis) & 1) << level;
            let (before, length) = if axis < cut_axes {
                ((0..part.level).map(bit).sum(), share * side.len() as f64)
            } else {
                (0, side.len() as f64)
            };
            self.axes[axis as usize]
                .stretch(f64::from(side.start) + f64::from(before) * length, length)
        }));
    }

    fn splitting(&self) -> (u32, u32) {
        self.splitting
    }
}
