//! Vectors and square matrices of expressions.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::graph::{Expr, Graph, Mask};

/// A vector with at least one entry.
#[derive(Clone, Copy)]
pub struct Vector<'g> {
    pub graph: &'g Graph,
    start: usize,
    len: usize,
}

impl<'g> FromIterator<Expr<'g>> for Vector<'g> {
    fn from_iter<I: IntoIterator<Item = Expr<'g>>>(entries: I) -> Self {
        let entries: Vec<_> = entries.into_iter().collect();
        let graph = entries[0].graph;
        let mut store = graph.entries.borrow_mut();
        let start = store.len();
        store.extend(entries.iter().map(|entry| entry.id));
        Self {
            graph,
            start,
            len: entries.len(),
        }
    }
}

impl<'g> Vector<'g> {
    pub fn constant(graph: &'g Graph, values: &[f64]) -> Self {
        values.iter().map(|&value| graph.constant(value)).collect()
    }

    pub fn inputs(graph: &'g Graph, indices: std::ops::Range<usize>) -> Self {
        indices.map(|index| graph.input(index)).collect()
    }

    pub fn len(self) -> usize {
        self.len
    }

    pub fn get(self, index: usize) -> Expr<'g> {
        assert!(index < self.len);
        self.graph
            .expr(self.graph.entries.borrow()[self.start + index])
    }

    pub fn iter(self) -> impl DoubleEndedIterator<Item = Expr<'g>> + Clone {
        (0..self.len).map(move |index| self.get(index))
    }

    pub fn slice(self, range: std::ops::Range<usize>) -> Self {
        assert!(range.start < range.end && range.end <= self.len);
        Self {
            start: self.start + range.start,
            len: range.len(),
            ..self
        }
    }

    pub fn map(self, change: impl FnMut(Expr<'g>) -> Expr<'g>) -> Self {
        self.iter().map(change).collect()
    }

    pub fn zip(self, other: Self, mut combine: impl FnMut(Expr<'g>, Expr<'g>) -> Expr<'g>) -> Self {
        assert_eq!(self.len, other.len);
        self.iter()
            .zip(other.iter())
            .map(|(a, b)| combine(a, b))
            .collect()
    }

    /// A copy with one entry replaced.
    pub fn with(self, index: usize, entry: Expr<'g>) -> Self {
        (0..self.len)
            .map(|i| if i == index { entry } else { self.get(i) })
            .collect()
    }

    pub fn sum(self) -> Expr<'g> {
        self.iter().fold(self.graph.constant(0.0), Add::add)
    }

    pub fn dot(self, other: Self) -> Expr<'g> {
        self.zip(other, Mul::mul).sum()
    }

    pub fn norm_squared(self) -> Expr<'g> {
        self.dot(self)
    }

    /// The largest magnitude of an entry. A NaN entry may be overlooked.
    pub fn max_norm(self) -> Expr<'g> {
        self.iter()
            .skip(1)
            .filter(|entry| !entry.is_zero())
            .fold(self.get(0).abs(), |largest, entry| {
                largest.at_least(entry.abs())
            })
    }

    pub fn is_finite(self) -> Mask<'g> {
        self.map(Expr::abs).sum().lt(f64::INFINITY)
    }

    /// `self` where `condition` holds, else `otherwise`.
    pub fn if_else(self, condition: Mask<'g>, otherwise: Self) -> Self {
        self.zip(otherwise, |a, b| condition.select(a, b))
    }

    /// The matrix `self·otherᵀ`.
    pub fn outer(self, other: Self) -> Matrix<'g> {
        Matrix::from_fn(self.len, |i, j| self.get(i) * other.get(j))
    }
}

impl Add for Vector<'_> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        self.zip(other, Add::add)
    }
}

impl Sub for Vector<'_> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.zip(other, Sub::sub)
    }
}

impl Neg for Vector<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        self.map(Neg::neg)
    }
}

impl<'g> Mul<Vector<'g>> for Expr<'g> {
    type Output = Vector<'g>;
    fn mul(self, vector: Vector<'g>) -> Vector<'g> {
        vector.map(|entry| self * entry)
    }
}

impl<'g> Mul<Vector<'g>> for f64 {
    type Output = Vector<'g>;
    fn mul(self, vector: Vector<'g>) -> Vector<'g> {
        vector.graph.constant(self) * vector
    }
}

/// One division serves all entries.
impl<'g> Div<Expr<'g>> for Vector<'g> {
    type Output = Self;
    fn div(self, divisor: Expr<'g>) -> Self {
        (1.0 / divisor) * self
    }
}

/// Whether two vectors are the same nodes.
impl PartialEq for Vector<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Pivots {
    InOrder,
    ByMask,
    ByFormula,
}

/// A square matrix, stored by rows.
#[derive(Clone, Copy)]
pub struct Matrix<'g> {
    pub entries: Vector<'g>,
}

impl<'g> Matrix<'g> {
    pub fn from_fn(size: usize, mut entry: impl FnMut(usize, usize) -> Expr<'g>) -> Self {
        Self {
            entries: (0..size * size)
                .map(|k| entry(k / size, k % size))
                .collect(),
        }
    }

    pub fn from_columns(columns: &[Vector<'g>]) -> Self {
        Self::from_fn(columns.len(), |i, j| columns[j].get(i))
    }

    pub fn identity(graph: &'g Graph, size: usize) -> Self {
        Self::from_fn(size, |i, j| graph.constant(f64::from(i == j)))
    }

    pub fn size(self) -> usize {
        // This is exact, and far quicker than the integers' own root.
        (self.entries.len as f64).sqrt() as usize
    }

    pub fn get(self, row: usize, column: usize) -> Expr<'g> {
        self.entries.get(row * self.size() + column)
    }

    pub fn row(self, row: usize) -> Vector<'g> {
        self.entries
            .slice(row * self.size()..(row + 1) * self.size())
    }

    pub fn transpose(self) -> Self {
        Self::from_fn(self.size(), |i, j| self.get(j, i))
    }

    /// The matrix whose upper triangle is this one's, mirrored.
    pub fn symmetric(self) -> Self {
        Self::from_fn(self.size(), |i, j| self.get(i.min(j), i.max(j)))
    }

    /// By rows, with the diagonal.
    pub fn upper_triangle(self) -> Vector<'g> {
        (0..self.size())
            .flat_map(|i| self.row(i).iter().skip(i))
            .collect()
    }

    /// The symmetric matrix with this [upper triangle](Self::upper_triangle).
    pub fn mirrored(triangle: Vector<'g>) -> Self {
        let n = (2 * triangle.len()).isqrt();
        Self::from_fn(n, |i, j| {
            let (row, column) = (i.min(j), i.max(j));
            triangle.get(row * n + column - row * (row + 1) / 2)
        })
    }

    /// Solves `self·x = b`, and says where the matrix is singular.
    pub fn solve(self, b: Vector<'g>) -> (Vector<'g>, Mask<'g>) {
        if self.size() != 2 {
            let (x, smallest_pivot) = self.eliminate(b);
            return (x, smallest_pivot.equals(0.0));
        }
        let [p, q, r, s] = [0, 1, 2, 3].map(|k| self.entries.get(k));
        // A fused determinant would be the rounding error of a product, not zero.
        (self.cramer(b), (p * s).equals(q * r) & (p * s).is_finite())
    }

    /// Solves two equations by Cramer's rule, which needs one division and no pivoting.
    pub fn cramer(self, b: Vector<'g>) -> Vector<'g> {
        let [p, q, r, s] = [0, 1, 2, 3].map(|k| self.entries.get(k));
        [s * b.get(0) - q * b.get(1), p * b.get(1) - r * b.get(0)]
            .into_iter()
            .collect::<Vector>()
            / (p * s - q * r)
    }

    /// Solves `self·x = b` with no choice of pivots.
    pub fn solve_in_order(self, b: Vector<'g>) -> Vector<'g> {
        if self.size() == 2 {
            self.cramer(b)
        } else {
            self.reduce(b, Pivots::InOrder).0
        }
    }

    /// The same for a proof, which reads no masks. A few equations go by Cramer's rule, which is undefined only
    /// where the matrix is singular.
    pub fn solve_without_pivots(self, b: Vector<'g>) -> Vector<'g> {
        const MOST_BY_DETERMINANTS: usize = 5;
        let columns: Vec<_> = (0..self.size()).map(|j| self.transpose().row(j)).collect();
        let replacing = |j: usize| determinant(&[&columns[..j], &[b], &columns[j + 1..]].concat());
        match self.size() {
            3..=MOST_BY_DETERMINANTS => {
                (0..self.size()).map(replacing).collect::<Vector>() / determinant(&columns)
            }
            _ => self.solve_in_order(b),
        }
    }

    /// Solves `self·x = b` with pivots that are chosen by `if`, so that it may be evaluated in any
    /// arithmetic.
    pub fn solve_as_formula(self, b: Vector<'g>) -> Vector<'g> {
        if self.size() == 2 {
            self.cramer(b)
        } else {
            self.reduce(b, Pivots::ByFormula).0
        }
    }

    /// Solves `self·x = b` by elimination with partial pivoting; also gives the smallest pivot.
    pub fn eliminate(self, b: Vector<'g>) -> (Vector<'g>, Expr<'g>) {
        self.reduce(b, Pivots::ByMask)
    }

    fn reduce(self, b: Vector<'g>, pivots: Pivots) -> (Vector<'g>, Expr<'g>) {
        let n = self.size();
        let mut rows: Vec<Vec<_>> = (0..n)
            .map(|i| self.row(i).iter().chain([b.get(i)]).collect())
            .collect();
        // A proof reads every node, and would stop at an infinity.
        let mut smallest_pivot = b.graph.constant(if pivots == Pivots::ByMask {
            f64::INFINITY
        } else {
            0.0
        });
        for k in 0..n {
            let (above, below) = rows.split_at_mut(k + 1);
            let pivot_row = &mut above[k][k..];
            for row in below
                .iter_mut()
                .filter(|row| pivots != Pivots::InOrder && !row[k].is_zero())
            {
                let (own, pivot) = (row[k].abs(), pivot_row[0].abs());
                let swapped = |then: Expr<'g>, otherwise| match pivots {
                    Pivots::ByFormula => (own - pivot).is_positive().choose(then, otherwise),
                    _ => own.gt(pivot).select(then, otherwise),
                };
                let pairs = pivot_row.iter_mut().zip(&mut row[k..]);
                for (upper, lower) in
                    pairs.filter(|(upper, lower)| !(upper.is_zero() && lower.is_zero()))
                {
                    (*upper, *lower) = (swapped(*lower, *upper), swapped(*upper, *lower));
                }
            }
            if pivots == Pivots::ByMask {
                smallest_pivot = pivot_row[0].abs().at_most(smallest_pivot);
            }
            for row in below.iter_mut().filter(|row| !row[k].is_zero()) {
                let factor = row[k] / pivot_row[0];
                let pairs = pivot_row.iter().zip(&mut row[k..]);
                for (upper, lower) in pairs.filter(|(upper, _)| !upper.is_zero()) {
                    *lower = *lower - factor * *upper;
                }
            }
        }
        let mut x: Vec<_> = rows.iter().map(|row| row[n]).collect();
        for k in (0..n).rev() {
            let known = (k + 1..n).filter(|&j| !rows[k][j].is_zero());
            x[k] = known.fold(x[k], |rest, j| rest - rows[k][j] * x[j]) / rows[k][k];
        }
        (x.into_iter().collect(), smallest_pivot)
    }
}

/// That of the first so many rows as there are columns, by Laplace's expansion. The graph shares equal minors.
fn determinant<'g>(columns: &[Vector<'g>]) -> Expr<'g> {
    let last = columns.len() - 1;
    if last == 0 {
        return columns[0].get(0);
    }
    let term = |j: usize| {
        let term = columns[j].get(last) * determinant(&[&columns[..j], &columns[j + 1..]].concat());
        if (last + j).is_multiple_of(2) {
            term
        } else {
            -term
        }
    };
    (0..=last).map(term).collect::<Vector>().sum()
}

impl Add for Matrix<'_> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            entries: self.entries + other.entries,
        }
    }
}

impl Sub for Matrix<'_> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self {
            entries: self.entries - other.entries,
        }
    }
}

impl<'g> Mul<Vector<'g>> for Matrix<'g> {
    type Output = Vector<'g>;
    fn mul(self, vector: Vector<'g>) -> Vector<'g> {
        // A few rows advance together, so that a long tape does not wait on one chain of sums.
        const ROWS: usize = 8;
        let mut sums = vec![vector.graph.constant(0.0); self.size()];
        for (first, sums) in (0..).step_by(ROWS).zip(sums.chunks_mut(ROWS)) {
            for (j, entry) in vector.iter().enumerate() {
                for (i, sum) in (first..).zip(&mut *sums) {
                    if !self.get(i, j).is_zero() {
                        *sum = *sum + self.get(i, j) * entry;
                    }
                }
            }
        }
        sums.into_iter().collect()
    }
}

impl Mul for Matrix<'_> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let n = self.size();
        let nonzero: Vec<Vec<_>> = (0..n)
            .map(|i| (0..n).filter(|&k| !self.get(i, k).is_zero()).collect())
            .collect();
        let zero = self.entries.graph.constant(0.0);
        Self::from_fn(n, |i, j| {
            nonzero[i]
                .iter()
                .filter(|&&k| !other.get(k, j).is_zero())
                .fold(zero, |sum, &k| sum + self.get(i, k) * other.get(k, j))
        })
    }
}
