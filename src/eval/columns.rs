//! The memory that tapes work on: a structure of arrays, one lane a run.

use std::ops::{Index, IndexMut, Range};

use crate::formula::Column;

/// Lanes are run in groups of this many.
pub const GROUP: usize = 32;

/// The floats in a cache line.
const LINE: usize = 8;

/// Columns of equal length that start on cache lines, and a kernel's scratch space after them.
pub struct Columns {
    storage: Vec<f64>,
    /// Where the first cache line of `storage` starts.
    start: usize,
    count: usize,
    lanes: usize,
}

impl Columns {
    pub fn new(count: usize, lanes: usize) -> Self {
        assert!(lanes.is_multiple_of(GROUP));
        let (storage, start) = aligned(count * Self::stride(lanes));
        Self {
            storage,
            start,
            count,
            lanes,
        }
    }

    /// The extra line keeps columns from competing for the same cache sets.
    pub fn stride(lanes: usize) -> usize {
        lanes + LINE
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn lanes(&self) -> usize {
        self.lanes
    }

    #[inline]
    fn offset(&self, column: Column) -> usize {
        debug_assert!(column < self.count);
        self.start + column * Self::stride(self.lanes)
    }

    #[inline]
    pub fn get(&self, column: Column, lane: usize) -> f64 {
        self.storage[self.offset(column) + lane]
    }

    #[inline]
    pub fn set(&mut self, column: Column, lane: usize, value: f64) {
        let offset = self.offset(column);
        self.storage[offset + lane] = value;
    }

    /// What a lane holds in these columns.
    #[inline]
    pub fn lane(&self, lane: usize, columns: Range<Column>) -> impl Iterator<Item = f64> {
        columns.map(move |column| self.get(column, lane))
    }

    /// Sets a lane's first columns.
    #[inline]
    pub fn set_lane(&mut self, lane: usize, values: &[f64]) {
        values
            .iter()
            .enumerate()
            .for_each(|(column, &value)| self.set(column, lane, value));
    }

    /// So many columns, end to end.
    #[inline(always)]
    pub fn first(&mut self, count: usize) -> &mut [f64] {
        &mut self.storage[self.start..][..count * Self::stride(self.lanes)]
    }

    /// All columns, followed by at least `scratch` floats.
    #[inline]
    pub fn memory(&mut self, scratch: usize) -> &mut [f64] {
        let used = self.count * Self::stride(self.lanes);
        if self.storage.len() < self.start + used + scratch {
            let (mut storage, start) = aligned(used + scratch);
            storage[start..start + used]
                .copy_from_slice(&self.storage[self.start..self.start + used]);
            (self.storage, self.start) = (storage, start);
        }
        &mut self.storage[self.start..]
    }
}

fn aligned(length: usize) -> (Vec<f64>, usize) {
    let storage = vec![0.0; length + LINE];
    let start = storage.as_ptr().addr().wrapping_neg() / size_of::<f64>() % LINE;
    (storage, start)
}

impl Index<Column> for Columns {
    type Output = [f64];

    #[inline]
    fn index(&self, column: Column) -> &[f64] {
        &self.storage[self.offset(column)..][..self.lanes]
    }
}

impl IndexMut<Column> for Columns {
    #[inline]
    fn index_mut(&mut self, column: Column) -> &mut [f64] {
        let offset = self.offset(column);
        &mut self.storage[offset..][..self.lanes]
    }
}
