//! The columns in which a lane keeps its set, and that set as scalar code sees it.
//!
//! The set is `centre + slopes·ε + shape·ρ`. The two ε in [−1, 1] are the start's place in its cell. The vector ρ has at
//! most unit length, so the remainder is an ellipsoid: a box would grow at every turn of a spiral.

use crate::eval::Columns;
use crate::formula::Column;
use crate::interval::Interval;

/// The sets that a thread carries along together.
pub const LANES: usize = 64;

/// The unknowns of the place in a cell.
pub const PLACES: usize = 2;

/// What a tick signals, besides the index of an exit that the whole set has taken.
pub mod signal {
    /// The set may be compared with the targets.
    pub const ARRIVED: f64 = -1.0;
    /// A flow's step was refused, or its period is not over.
    pub const UNDER_WAY: f64 = -2.0;
    pub const LOST: f64 = -3.0;
}

/// In place of an exit's index: no point has taken any.
pub const NO_EXIT: f64 = -1.0;

#[derive(Clone, Copy)]
pub struct Layout {
    pub dimension: usize,
}

impl Layout {
    pub const SIGNAL: Column = 0;
    /// The exit that some points may have taken.
    pub const TOUCHED: Column = 1;
    /// If it is 1, the next tick only makes the set of the cell.
    pub const IS_NEW: Column = 2;
    /// Of a flow: the share of the period that has gone, and the length of the next step.
    pub const PHASE: Column = 3;
    pub const STEP: Column = 4;
    const STATE: Column = 5 + 2 * PLACES;

    /// The centre and the radius of the cell along an axis of the window.
    pub fn place(axis: usize) -> [Column; 2] {
        [5 + 2 * axis, 6 + 2 * axis]
    }

    pub fn centre(self, k: usize) -> Column {
        Self::STATE + k
    }

    /// That of a box around the set.
    pub fn radius(self, k: usize) -> Column {
        Self::STATE + self.dimension + k
    }

    pub fn slope(self, k: usize, place: usize) -> Column {
        Self::STATE + (2 + place) * self.dimension + k
    }

    /// The shape is lower triangular.
    pub fn shape(self, k: usize, j: usize) -> Column {
        Self::STATE + (2 + PLACES + j) * self.dimension + k
    }

    /// In a parameter plane, the centre and the radius of an entry of a product of Jacobians.
    pub fn tangent(self, i: usize, j: usize) -> [Column; 2] {
        let first = self.shape(0, self.dimension) + 2 * (i * self.dimension + j);
        [first, first + 1]
    }

    pub fn columns(self) -> usize {
        self.tangent(self.dimension, 0)[0]
    }
}

/// One coordinate of the centre of each lane's set.
pub type Centres<'a> = &'a dyn Fn(usize) -> &'a [f64; LANES];

pub struct Lane<'a> {
    pub columns: &'a mut Columns,
    pub layout: Layout,
    pub index: usize,
}

impl Lane<'_> {
    #[inline(always)]
    pub fn get(&self, column: Column) -> f64 {
        self.columns.get(column, self.index)
    }

    #[inline(always)]
    pub fn set(&mut self, column: Column, value: f64) {
        self.columns.set(column, self.index, value);
    }

    #[inline(always)]
    pub fn centre(&self, k: usize) -> f64 {
        self.get(self.layout.centre(k))
    }

    #[inline(always)]
    pub fn radius(&self, k: usize) -> f64 {
        self.get(self.layout.radius(k))
    }

    pub fn slope(&self, k: usize, place: usize) -> f64 {
        self.get(self.layout.slope(k, place))
    }

    pub fn shape(&self, k: usize, j: usize) -> f64 {
        if j <= k {
            self.get(self.layout.shape(k, j))
        } else {
            0.0
        }
    }

    /// A side of the box around the set.
    pub fn side(&self, k: usize) -> Interval {
        Interval::symmetric(self.radius(k)) + self.centre(k)
    }

    /// The next tick makes the set of the cell with these centres and radii.
    #[inline]
    pub fn start_in_window(&mut self, cell: [[f64; 2]; PLACES]) {
        for (axis, parts) in cell.into_iter().enumerate() {
            for (column, part) in Layout::place(axis).into_iter().zip(parts) {
                self.set(column, part);
            }
        }
        self.set(Layout::IS_NEW, 1.0);
    }

    /// The set becomes one that holds the box with these sides.
    pub fn start_in_box(&mut self, sides: impl Iterator<Item = Interval>) {
        let (layout, n) = (self.layout, self.layout.dimension);
        // The sides beyond the first two share the ellipsoid.
        let to_corner = (n.saturating_sub(PLACES) as f64).sqrt().next_up();
        for (k, side) in sides.enumerate() {
            let centre = side.midpoint();
            let radius = (side.hi - centre).max(centre - side.lo).next_up();
            let own =
                |j: usize, applies: bool, value: f64| if applies && j == k { value } else { 0.0 };
            let axis = (to_corner * radius).next_up();
            self.set(layout.centre(k), centre);
            self.set(layout.radius(k), if k < PLACES { radius } else { axis });
            (0..PLACES).for_each(|j| self.set(layout.slope(k, j), own(j, true, radius)));
            (0..=k).for_each(|j| self.set(layout.shape(k, j), own(j, k >= PLACES, axis)));
        }
        self.set(Layout::IS_NEW, 0.0);
    }
}
