//! A grid over a box of states, in which each closed cell is proved to have one fate, or is undecided.

use std::ops::Range;

use super::claim::UNDECIDED;
use super::lane::{Centres, LANES};
use crate::formula::INTEGER_BITS;
use crate::interval::Interval;
use crate::system::Angles;

/// A finer grid would have too few cells along each axis.
pub const MOST_AXES: usize = 4;
/// In cells. It covers the rounding of a place in the grid.
const SLACK: f64 = 1e-6;

/// For each axis, some cells. Those of an angle may go on past its last.
pub type Span = [Range<usize>; MOST_AXES];

#[derive(Clone)]
struct Axis {
    low: f64,
    /// Cell i runs from `low + i·pitch`, exactly.
    pitch: f64,
    density: f64,
    is_a_circle: bool,
    /// How far a turn may be from the length of the axis. Cells and spans are wider by that.
    misfit: f64,
}

#[derive(Clone)]
pub struct Atlas {
    axes: Vec<Axis>,
    /// The cells along each axis. It is a power of two.
    side: usize,
    /// The first axis varies fastest.
    pub labels: Vec<i32>,
    /// For each corner, the undecided cells that lie before it along all axes.
    undecided_before: Vec<u32>,
}

impl Atlas {
    /// All its cells are undecided. An angle gets one whole turn. `None` if cells that fine cannot be placed.
    pub fn new(bounds: &[Interval], angles: &Angles, side: usize) -> Option<Self> {
        let axis = |(k, bounds): (usize, &Interval)| {
            let angle = angles.get(k);
            let (low, width) = angle.map_or((bounds.lo, bounds.width()), |angle| {
                (angle.low, angle.period)
            });
            let misfit = angle.map_or(0.0, |angle| (angle.period_enclosure - width).magnitude());
            let pitch = width / side as f64;
            ((1.0 / pitch).is_normal() && pitch.is_normal()).then_some(Axis {
                low,
                pitch,
                density: 1.0 / pitch,
                is_a_circle: angle.is_some(),
                misfit,
            })
        };
        let axes: Vec<_> = bounds.iter().enumerate().map(axis).collect::<Option<_>>()?;
        (axes.len() <= MOST_AXES).then(|| Self {
            labels: vec![UNDECIDED; side.pow(axes.len() as u32)],
            undecided_before: Vec::new(),
            axes,
            side,
        })
    }

    pub fn side(&self) -> usize {
        self.side
    }

    fn coordinate(&self, cell: usize, axis: usize) -> usize {
        (cell >> (axis as u32 * self.side.ilog2())) & (self.side - 1)
    }

    /// The sides of a box that holds a cell.
    pub fn cell(&self, cell: usize) -> impl Iterator<Item = Interval> {
        self.axes.iter().enumerate().map(move |(k, axis)| {
            let index = self.coordinate(cell, k) as f64;
            let [low, high] = [index, index + 1.0].map(|end| end.mul_add(axis.pitch, axis.low));
            Interval::new(low, high).widened() + Interval::symmetric(axis.misfit)
        })
    }

    /// The same labels in cells of half the size.
    pub fn refined(&self) -> Self {
        let halved = |axis: &Axis| Axis {
            pitch: 0.5 * axis.pitch,
            density: 2.0 * axis.density,
            ..*axis
        };
        let mut finer = Self {
            axes: self.axes.iter().map(halved).collect(),
            side: 2 * self.side,
            labels: Vec::new(),
            undecided_before: Vec::new(),
        };
        let n = self.axes.len();
        let parent = |cell: usize| {
            (0..n).rfold(0, |parent, k| {
                parent * self.side + finer.coordinate(cell, k) / 2
            })
        };
        finer.labels = (0..self.labels.len() << n)
            .map(|cell| self.labels[parent(cell)])
            .collect();
        finer
    }

    /// Comes after its labels have changed, and before it is asked anything.
    pub fn count_undecided(&mut self) {
        let (n, corners) = (self.axes.len(), self.side + 1);
        let mut counts = vec![0; corners.pow(n as u32)];
        for (cell, &label) in self.labels.iter().enumerate() {
            counts[(0..n).rfold(0, |corner, k| {
                corner * corners + self.coordinate(cell, k) + 1
            })] = u32::from(label == UNDECIDED);
        }
        for stride in (0..n).map(|k| corners.pow(k as u32)) {
            for slab in counts.chunks_mut(stride * corners) {
                (stride..slab.len()).for_each(|corner| slab[corner] += slab[corner - stride]);
            }
        }
        self.undecided_before = counts;
    }

    /// The cells that a box may meet, from its centre and radius along each axis. `None` if it leaves the grid.
    #[inline]
    pub fn span(&self, sides: impl Fn(usize) -> (f64, f64)) -> Option<Span> {
        let (mut span, side) = ([const { 0..1 }; MOST_AXES], self.side as f64);
        for (k, axis) in self.axes.iter().enumerate() {
            let (centre, radius) = sides(k);
            let (mut middle, half) = (
                (centre - axis.low) * axis.density,
                (radius + 2.0 * axis.misfit) * axis.density + SLACK,
            );
            if axis.is_a_circle && middle < half {
                middle += side;
            }
            let end = if axis.is_a_circle { 2.0 * side } else { side };
            if !(middle >= half && middle + half < end && 2.0 * half < side) {
                return None;
            }
            span[k] = (middle - half) as u32 as usize..(middle + half) as u32 as usize + 1;
        }
        Some(span)
    }

    #[inline]
    fn index(&self, coordinates: impl Fn(usize) -> usize) -> usize {
        (0..self.axes.len()).rfold(0, |cell, k| {
            cell * self.side + (coordinates(k) & (self.side - 1))
        })
    }

    pub fn cells_in(&self, span: &Span) -> impl Iterator<Item = usize> {
        let count: usize = span.iter().map(Range::len).product();
        (0..count).map(move |number| {
            let stride = |k: usize| span[..k].iter().map(Range::len).product::<usize>();
            self.index(|k| span[k].start + number / stride(k) % span[k].len())
        })
    }

    /// Marks the lanes whose centres lie in cells that are decided, but for rounding.
    #[inline(always)]
    pub fn mark_decided(&self, centres: Centres, marks: &mut [bool; LANES]) {
        let (mut cells, side) = ([0.0; LANES], self.side as f64);
        for (k, axis) in self.axes.iter().enumerate().rev() {
            for (cell, centre) in cells.iter_mut().zip(centres(k)) {
                let place = ((centre - axis.low) * axis.density).floor();
                let is_inside = (place >= 0.0) & (place < side);
                *cell = if is_inside {
                    *cell * side + place
                } else {
                    f64::NAN
                };
            }
        }
        let last = (self.labels.len() - 1) as f64;
        for (mark, cell) in marks.iter_mut().zip(cells) {
            // The low bits of this sum are the integer.
            let index = (if cell < last { cell } else { last } + INTEGER_BITS).to_bits() as u32;
            *mark |= (cell >= 0.0) & (self.labels[index as usize] != UNDECIDED);
        }
    }

    pub fn decided(&self) -> impl Iterator<Item = usize> {
        (0..self.labels.len()).filter(|&cell| self.labels[cell] != UNDECIDED)
    }

    /// Whether a box may meet a cell that is decided. Its angles must be near their ranges.
    pub fn may_meet(&self, sides: impl Iterator<Item = Interval>) -> bool {
        let (mut span, side) = ([const { 0..1 }; MOST_AXES], self.side as f64);
        for ((cells, axis), own) in span.iter_mut().zip(&self.axes).zip(sides) {
            let place = (own + Interval::symmetric(3.0 * axis.misfit) - axis.low) / axis.pitch
                + Interval::symmetric(SLACK);
            let [first, end] =
                [place.lo.floor(), place.hi.floor() + 1.0].map(|cell| match axis.is_a_circle {
                    true => cell.clamp(-side, 2.0 * side) + side,
                    false => cell.clamp(0.0, side),
                });
            *cells = first as usize..end as usize;
        }
        self.cells_in(&span)
            .any(|cell| self.labels[cell] != UNDECIDED)
    }

    /// The fate of all points of the span. Neighbours share points, so if all are decided they agree.
    #[inline]
    pub fn label(&self, span: &Span) -> Option<i32> {
        let label = self.labels[self.index(|k| span[k].start)];
        (label != UNDECIDED && self.undecided_in(span, self.axes.len(), 0) == 0).then_some(label)
    }

    /// By inclusion and exclusion along the first `axes`, from a `corner` that the others have fixed.
    fn undecided_in(&self, span: &Span, axes: usize, corner: usize) -> u32 {
        let Some(k) = axes.checked_sub(1) else {
            return self.undecided_before[corner];
        };
        let up_to = |end: usize| self.undecided_in(span, k, corner * (self.side + 1) + end);
        let round_to = |end: usize| match end.checked_sub(self.side) {
            Some(further @ 1..) => up_to(self.side) + up_to(further),
            _ => up_to(end),
        };
        round_to(span[k].end) - round_to(span[k].start)
    }
}
