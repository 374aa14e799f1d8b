//! Matrices of intervals. A vector is a matrix of one column.

use std::ops::{Add, Index, Mul, Sub};

use nalgebra::DMatrix;

use super::sparse::sparse_inverse;
use crate::interval::Interval;

/// A larger matrix is inverted in a way that passes over its zeros.
const LARGEST_DENSE: usize = 64;

#[derive(Clone, Debug, PartialEq)]
pub struct Intervals {
    pub columns: usize,
    /// By rows.
    pub entries: Vec<Interval>,
}

impl From<&DMatrix<f64>> for Intervals {
    fn from(matrix: &DMatrix<f64>) -> Self {
        Self::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)].into())
    }
}

impl FromIterator<Interval> for Intervals {
    fn from_iter<I: IntoIterator<Item = Interval>>(entries: I) -> Self {
        Self {
            columns: 1,
            entries: entries.into_iter().collect(),
        }
    }
}

impl Intervals {
    pub fn from_fn(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> Interval) -> Self {
        Self {
            columns,
            entries: (0..rows * columns)
                .map(|k| entry(k / columns, k % columns))
                .collect(),
        }
    }

    /// Ones on the diagonal, whatever the shape.
    pub fn identity(rows: usize, columns: usize) -> Self {
        Self::from_fn(rows, columns, |i, j| f64::from(i == j).into())
    }

    /// The box of this radius around `point`.
    pub fn around(point: &[f64], radius: f64) -> Self {
        point
            .iter()
            .map(|&x| Interval::symmetric(radius) + x)
            .collect()
    }

    pub fn rows(&self) -> usize {
        self.entries.len() / self.columns
    }

    pub fn map(&self, change: impl Fn(Interval) -> Interval) -> Self {
        Self {
            columns: self.columns,
            entries: self.entries.iter().map(|&entry| change(entry)).collect(),
        }
    }

    pub fn zip(&self, other: &Self, combine: impl Fn(Interval, Interval) -> Interval) -> Self {
        assert!(self.columns == other.columns && self.entries.len() == other.entries.len());
        Self {
            columns: self.columns,
            entries: self
                .entries
                .iter()
                .zip(&other.entries)
                .map(|(&a, &b)| combine(a, b))
                .collect(),
        }
    }

    pub fn all(&self, other: &Self, holds: impl Fn(Interval, Interval) -> bool) -> bool {
        self.entries
            .iter()
            .zip(&other.entries)
            .all(|(&a, &b)| holds(a, b))
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.all(other, Interval::overlaps)
    }

    pub fn is_within(&self, other: &Self) -> bool {
        self.all(other, |inner, outer| {
            outer.lo <= inner.lo && inner.hi <= outer.hi
        })
    }

    pub fn ends(&self) -> Vec<[f64; 2]> {
        self.entries.iter().map(|side| [side.lo, side.hi]).collect()
    }

    pub fn from_ends(ends: &[[f64; 2]]) -> Self {
        ends.iter().map(|&[lo, hi]| Interval::new(lo, hi)).collect()
    }

    /// The midpoints, as intervals of no width.
    pub fn centre(&self) -> Self {
        self.map(|entry| entry.midpoint().into())
    }

    pub fn midpoints(&self) -> DMatrix<f64> {
        DMatrix::from_fn(self.rows(), self.columns, |i, j| self[(i, j)].midpoint())
    }

    pub fn is_finite(&self) -> bool {
        self.entries.iter().all(|entry| entry.is_finite())
    }

    /// The largest magnitude of an entry.
    pub fn magnitude(&self) -> f64 {
        self.entries
            .iter()
            .map(|entry| entry.magnitude())
            .fold(0.0, f64::max)
    }

    /// About the largest width of an entry.
    pub fn width(&self) -> f64 {
        self.entries
            .iter()
            .map(|entry| entry.hi - entry.lo)
            .fold(0.0, f64::max)
    }

    /// An upper bound on the largest sum of magnitudes in a row.
    pub fn row_norm(&self) -> f64 {
        let sum = |row: &[Interval]| {
            row.iter()
                .fold(Interval::ZERO, |sum, entry| sum + entry.abs())
                .hi
        };
        self.entries
            .chunks(self.columns)
            .map(sum)
            .fold(0.0, f64::max)
    }

    /// Whether every matrix A within has ‖A‖₂ < 1; its square is at most any norm of AᵀA.
    pub fn is_contraction(&self) -> bool {
        (&self.transpose() * self).row_norm() < 1.0
    }

    pub fn trace(&self) -> Interval {
        (0..self.columns).fold(Interval::ZERO, |sum, k| sum + self[(k, k)])
    }

    /// The index of a box's widest side.
    pub fn widest(&self) -> usize {
        let width = self.width();
        self.entries
            .iter()
            .position(|side| side.hi - side.lo == width)
            .unwrap_or(0)
    }

    /// The box with one side replaced.
    pub fn with_side(&self, axis: usize, side: Interval) -> Self {
        let mut part = self.clone();
        part.entries[axis] = side;
        part
    }

    pub fn halves(&self, axis: usize) -> [Self; 2] {
        let side = self.entries[axis];
        [
            Interval::new(side.lo, side.midpoint()),
            Interval::new(side.midpoint(), side.hi),
        ]
        .map(|half| self.with_side(axis, half))
    }

    /// The inverse of the midpoints, in floating point.
    pub fn approximate_inverse(&self) -> Option<Self> {
        let midpoints = self.midpoints();
        let inverse = if self.columns > LARGEST_DENSE {
            sparse_inverse(&midpoints)
        } else {
            midpoints.try_inverse()
        };
        Some(Self::from(&inverse?)).filter(Self::is_finite)
    }

    /// Encloses A⁻¹B for every A and B within, by preconditioned elimination. That proves every A
    /// regular.
    pub fn solve(&self, right: &Self) -> Option<Self> {
        let (n, m, inverse) = (self.columns, right.columns, self.approximate_inverse()?);
        let (Self { entries: mut a, .. }, Self { entries: mut b, .. }) =
            (&inverse * self, &inverse * right);
        for k in 0..n {
            if a[k * n + k].contains(0.0) {
                return None;
            }
            for i in k + 1..n {
                let factor = a[i * n + k] / a[k * n + k];
                (k + 1..n).for_each(|j| a[i * n + j] = a[i * n + j] - factor * a[k * n + j]);
                (0..m).for_each(|j| b[i * m + j] = b[i * m + j] - factor * b[k * m + j]);
            }
        }
        for (k, j) in (0..n).rev().flat_map(|k| (0..m).map(move |j| (k, j))) {
            b[k * m + j] = (k + 1..n)
                .fold(b[k * m + j], |rest, i| rest - a[k * n + i] * b[i * m + j])
                / a[k * n + k];
        }
        Some(Self {
            columns: m,
            entries: b,
        })
        .filter(Self::is_finite)
    }

    pub fn transpose(&self) -> Self {
        Self::from_fn(self.columns, self.rows(), |i, j| self[(j, i)])
    }
}

impl Index<(usize, usize)> for Intervals {
    type Output = Interval;
    fn index(&self, (row, column): (usize, usize)) -> &Interval {
        &self.entries[row * self.columns + column]
    }
}

impl Add<&Intervals> for Intervals {
    type Output = Self;
    fn add(self, other: &Self) -> Self {
        self.zip(other, Add::add)
    }
}

impl Sub<&Intervals> for Intervals {
    type Output = Self;
    fn sub(self, other: &Self) -> Self {
        self.zip(other, Sub::sub)
    }
}

impl Mul for &Intervals {
    type Output = Intervals;
    fn mul(self, other: Self) -> Intervals {
        assert_eq!(self.columns, other.rows());
        let nonzero = |j| {
            (0..self.columns)
                .filter(|&k| other[(k, j)] != Interval::ZERO)
                .collect()
        };
        let terms: Vec<Vec<_>> = (0..other.columns).map(nonzero).collect();
        Intervals::from_fn(self.rows(), other.columns, |i, j| {
            terms[j]
                .iter()
                .fold(Interval::ZERO, |sum, &k| sum + self[(i, k)] * other[(k, j)])
        })
    }
}
