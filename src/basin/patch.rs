//! A patch of neighbouring starts, and the order in which patches cover a tile.

use std::ops::Range;

use super::map::BasinMap;
use super::run_state::RunState;
use super::scene::Scene;
use crate::method::{ABREAST, Lanes};
use crate::system::InLanes;

/// A patch is made of strips of this many starts from one row.
pub(super) const STRIP: usize = 8;
const STRIPS: usize = ABREAST / STRIP;

/// A set of the lanes of a patch, with a bit for each.
pub type LaneSet = u64;

#[inline(always)]
pub(super) fn members(mut lanes: LaneSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (lanes != 0).then(|| lanes.trailing_zeros())?;
        lanes &= lanes - 1;
        Some(lowest as usize)
    })
}

/// The lanes for which `holds`. It is written so that the compiler tests them as vectors.
#[inline(always)]
pub fn lanes_where(holds: impl Fn(usize) -> bool) -> LaneSet {
    let mut lanes = 0;
    for lane in 0..ABREAST {
        lanes |= u64::from(holds(lane)) << lane;
    }
    lanes
}

#[inline(always)]
pub fn lanes_signalling(lanes: &Lanes, signal: usize) -> LaneSet {
    let signals = lanes.signal_bits();
    lanes_where(|lane| signals[lane].to_bits() == signal as u64)
}

#[derive(Clone, Copy, Default)]
pub(super) struct Patch {
    /// The place in the tile of each strip's first start.
    firsts: [u32; STRIPS],
    /// The lanes that have a start, and those of them whose strip is whole.
    pub lanes: LaneSet,
    pub in_whole_strips: LaneSet,
}

impl Patch {
    /// The place in the tile of a lane's start.
    #[inline(always)]
    pub fn index(&self, lane: usize) -> u32 {
        self.firsts[lane / STRIP % STRIPS] + (lane % STRIP) as u32
    }

    /// Records runs that have ended with one label. They must lie in whole strips.
    #[inline(always)]
    pub fn record(&self, ended: LaneSet, label: i32, lanes: &Lanes, map: &mut BasinMap) {
        let [evaluations, iterations] = lanes.costs().map(|costs| costs.as_chunks::<STRIP>().0);
        for (strip, ended) in ended.to_le_bytes().into_iter().enumerate() {
            if ended != 0 {
                let (first, ended) = (self.firsts[strip] as usize, &MASKS[usize::from(ended)]);
                blend(&mut map.labels[first..], |k| label & ended[k] as i32);
                blend(&mut map.evaluations[first..], |k| {
                    Lanes::count(evaluations[strip][k]) & ended[k]
                });
                blend(&mut map.iterations[first..], |k| {
                    Lanes::count(iterations[strip][k]) & ended[k]
                });
            }
        }
    }
}

/// For each set of the lanes of a strip, a mask for each lane.
static MASKS: [[u32; STRIP]; 1 << STRIP] = {
    let (mut masks, mut entry) = ([[0; STRIP]; 1 << STRIP], 0);
    while entry < STRIP << STRIP {
        let (set, lane) = (entry / STRIP, entry % STRIP);
        masks[set][lane] = if set & 1 << lane == 0 { 0 } else { u32::MAX };
        entry += 1;
    }
    masks
};

/// Sets entries of a strip that have been zero so far. The `value` of the others is zero.
#[inline(always)]
fn blend<T: Copy + std::ops::BitOr<Output = T>>(strip: &mut [T], value: impl Fn(usize) -> T) {
    let strip: &mut [T; STRIP] = strip.first_chunk_mut().expect("a whole strip");
    let mut values = *strip;
    for (k, old) in values.iter_mut().enumerate() {
        *old = *old | value(k);
    }
    *strip = values;
}

/// Cuts a tile into patches: down each band of a few rows, and then to the right. So a patch is
/// as square as the tile allows.
pub(super) struct Patches<'a> {
    scene: &'a Scene<'a>,
    run: &'a RunState,
    /// The runs in a row: one for each pixel, or for each of its critical points.
    pub row_length: usize,
    tile: Range<usize>,
    band: Range<usize>,
    /// Those of the next strip.
    row: usize,
    column: usize,
    starts: Starts,
    /// The scene's start formula, if it is still to be applied to those.
    formula: Option<InLanes<'a>>,
}

enum Starts {
    /// A point of the grid is that of the row through the plane's origin plus a rise. For each
    /// axis: that row's coordinates, padded to whole strips, and the rise of each row of the band.
    Plain(Vec<(Vec<f64>, [f64; STRIPS])>),
    /// Those of each row of the band, end to end.
    Listed(Vec<Vec<f64>>),
}

impl<'a> Patches<'a> {
    pub fn new(scene: &'a Scene<'a>, run: &'a RunState) -> Self {
        let grid = scene.grid;
        let is_plain = run.critical.is_none() && !grid.is_deep() && grid.chart.is_none();
        let starts = if is_plain {
            let columns = 0..grid.width.next_multiple_of(STRIP);
            let row: Vec<_> = columns
                .flat_map(|column| grid.coordinates(grid.column_coordinate(column), 0.0))
                .collect();
            let n = grid.origin.len();
            Starts::Plain(
                (0..n)
                    .map(|axis| {
                        (
                            row[axis..].iter().copied().step_by(n).collect(),
                            [0.0; STRIPS],
                        )
                    })
                    .collect(),
            )
        } else {
            Starts::Listed(Vec::new())
        };
        Self {
            scene,
            run,
            row_length: grid.width * run.starts_per_pixel(),
            tile: 0..0,
            band: 0..0,
            row: 0,
            column: 0,
            starts,
            formula: scene
                .start
                .filter(|_| is_plain)
                .map(|start| start.in_lanes(false)),
        }
    }

    pub fn is_used_up(&self) -> bool {
        self.band.is_empty()
    }

    pub fn begin_tile(&mut self, rows: Range<usize>) {
        self.tile = rows;
        self.begin_band(self.tile.start);
    }

    #[cold]
    fn begin_band(&mut self, first: usize) {
        let grid = self.scene.grid;
        (self.band, self.row, self.column) = (first..self.tile.end.min(first + STRIPS), first, 0);
        match &mut self.starts {
            Starts::Plain(axes) => {
                for ((_, rises), up) in axes.iter_mut().zip(&grid.axes[1]) {
                    *rises = std::array::from_fn(|k| grid.row_coordinate(first + k) * up);
                }
            }
            Starts::Listed(rows) => {
                *rows = self
                    .band
                    .clone()
                    .map(|row| self.scene.starts(self.run, row, 0..grid.width))
                    .collect()
            }
        }
    }

    /// Starts the tile's next patch.
    #[inline(always)]
    pub fn start(&mut self, lanes: &mut Lanes) -> Patch {
        let mut patch = Patch::default();
        lanes.start_abreast();
        for strip in 0..STRIPS {
            if self.is_used_up() {
                break;
            }
            let (first, count) = (strip * STRIP, STRIP.min(self.row_length - self.column));
            patch.firsts[strip] =
                ((self.row - self.tile.start) * self.row_length + self.column) as u32;
            patch.lanes |= ((1 << count) - 1) << first;
            patch.in_whole_strips |= if count == STRIP { 0xff << first } else { 0 };
            self.place_strip(lanes, first, count);
            self.row += 1;
            if self.row == self.band.end {
                (self.row, self.column) = (self.band.start, self.column + count);
            }
            if self.column == self.row_length {
                self.begin_band(self.band.end);
            }
        }
        if let Some(formula) = &mut self.formula {
            for axis in 0..self.scene.grid.origin.len() {
                *formula.input(axis) = *lanes.coordinates(axis);
            }
            formula.run(ABREAST);
            for axis in 0..self.scene.point_length() {
                *lanes.coordinates_mut(axis) = *formula.output(axis);
            }
        }
        patch
    }

    #[inline(always)]
    fn place_strip(&self, lanes: &mut Lanes, first: usize, count: usize) {
        let in_band = self.row - self.band.start;
        let pixel = self.row as u64 * self.row_length as u64 + self.column as u64;
        lanes.number::<STRIP>(first, self.scene.first_pixel + pixel);
        match &self.starts {
            Starts::Plain(axes) => {
                for (axis, (base, rises)) in axes.iter().enumerate() {
                    let mut strip: [f64; STRIP] =
                        *base[self.column..].first_chunk().expect("it is padded");
                    for x in &mut strip {
                        *x += rises[in_band];
                    }
                    lanes.coordinates_mut(axis)[first..][..STRIP].copy_from_slice(&strip);
                }
            }
            Starts::Listed(rows) => {
                let n = self.scene.start_length();
                for (lane, start) in
                    (first..first + count).zip(rows[in_band][self.column * n..].chunks(n))
                {
                    start
                        .iter()
                        .enumerate()
                        .for_each(|(axis, &x)| lanes.coordinates_mut(axis)[lane] = x);
                }
            }
        }
    }
}
