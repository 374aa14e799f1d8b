//! The values in a method's formulas, and their algebra. Dividing by a matrix solves with it.

use super::interpreter::Oracle;
use crate::formula::{Complex, Expr, FormulaError, Graph, Matrix, Vector};

/// Above this size, a solve for each column of a matrix is too much code.
pub(super) const MOST_FOR_MATRICES: usize = 16;

#[derive(Clone, Copy)]
pub(super) enum Quantity<'g> {
    Number(Complex<'g>),
    Vector(Vector<'g>),
    Matrix(Matrix<'g>),
    /// A second derivative: the Jacobian's derivative by each variable, transposed, end to end.
    Bilinear(Vector<'g>),
}

use Quantity as Q;

impl<'g> Quantity<'g> {
    pub(super) fn sort(self) -> &'static str {
        match self {
            Q::Number(_) => "a number",
            Q::Vector(_) => "a vector",
            Q::Matrix(_) => "a matrix",
            Q::Bilinear(_) => "a second derivative",
        }
    }

    pub(super) fn entries(self) -> Vector<'g> {
        match self {
            Q::Number(number) => number.parts(2),
            Q::Vector(entries) | Q::Matrix(Matrix { entries }) | Q::Bilinear(entries) => entries,
        }
    }

    /// A quantity of the same sort.
    pub(super) fn with_entries(self, entries: Vector<'g>) -> Self {
        match self {
            Q::Number(_) => Q::Number(Complex::from_parts(entries)),
            Q::Vector(_) => Q::Vector(entries),
            Q::Matrix(_) => Q::Matrix(Matrix { entries }),
            Q::Bilinear(_) => Q::Bilinear(entries),
        }
    }

    fn real(self) -> Option<Expr<'g>> {
        if let Q::Number(number) = self { number.is_real().then_some(number.re) } else { None }
    }

    /// Beside a matrix, a number stands for that multiple of the identity.
    fn as_matrix(self, size: usize) -> Option<Matrix<'g>> {
        match self {
            Q::Matrix(matrix) => Some(matrix),
            _ => self.real().map(|x| Matrix { entries: x * Matrix::identity(x.graph, size).entries }),
        }
    }

    /// An operator with an operand that is not a number.
    pub(super) fn binary(
        self,
        sign: char,
        other: Self,
        oracle: &dyn Oracle<'g>,
    ) -> Result<Self, FormulaError> {
        let value = match (sign, self, other) {
            ('-', ..) => self.plus(other.with_entries(-other.entries())),
            ('+', ..) => self.plus(other),
            ('*', ..) => self.times(other),
            ('/', Q::Vector(right), Q::Matrix(matrix)) => Some(Q::Vector(oracle.solve(matrix, right))),
            ('/', _, Q::Matrix(matrix)) if matrix.size() <= MOST_FOR_MATRICES => {
                self.as_matrix(matrix.size()).map(|right| {
                    let columns: Vec<_> =
                        (0..right.size()).map(|j| oracle.solve(matrix, right.transpose().row(j))).collect();
                    Q::Matrix(Matrix::from_columns(&columns))
                })
            }
            ('/', ..) => other.real().map(|divisor| {
                oracle.divide_by(divisor);
                self.with_entries(self.entries() / divisor)
            }),
            _ => None,
        };
        value.ok_or_else(|| {
            FormulaError::here(format!("`{sign}` cannot join {} and {}", self.sort(), other.sort()))
                .help("in several variables a point and `f` are vectors, and `df` is a matrix; `norm` and `dot` give numbers")
        })
    }

    fn plus(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Q::Matrix(matrix), _) | (_, Q::Matrix(matrix)) => {
                Some(Q::Matrix(self.as_matrix(matrix.size())? + other.as_matrix(matrix.size())?))
            }
            _ => (self.sort() == other.sort()).then(|| self.with_entries(self.entries() + other.entries())),
        }
    }

    fn times(self, other: Self) -> Option<Self> {
        Some(match (self, other) {
            (Q::Number(_), _) => other.with_entries(self.real()? * other.entries()),
            (_, Q::Number(_)) => self.with_entries(other.real()? * self.entries()),
            (Q::Matrix(a), Q::Vector(b)) => Q::Vector(a * b),
            (Q::Matrix(a), Q::Matrix(b)) => Q::Matrix(a * b),
            (Q::Bilinear(entries), Q::Vector(along)) => {
                let n = along.len();
                let parts = (0..n).map(|k| along.get(k) * entries.slice(k * n * n..(k + 1) * n * n));
                Q::Matrix(Matrix { entries: parts.reduce(|sum, part| sum + part)? }.transpose())
            }
            _ => return None,
        })
    }
}

/// The matrices with one entry of ±1 in each row and column, by number. The low bits are the rows' signs,
/// and the rest counts the permutations in lexicographic order.
pub(super) fn switching(graph: &Graph, size: usize, number: f64) -> Option<Matrix<'_>> {
    let number = (number >= 0.0 && number.fract() == 0.0 && number < 1e15).then_some(number as u64)?;
    let mut rest = number.checked_shr(size as u32).unwrap_or(0);
    let mut places: Vec<_> = (1..=size as u64)
        .map(|radix| {
            let digit = rest % radix;
            rest /= radix;
            digit as usize
        })
        .collect();
    places.reverse();
    let mut unused: Vec<_> = (0..size).collect();
    let columns: Vec<_> = places.into_iter().map(|place| unused.remove(place)).collect();
    let sign = |row: usize| if number >> row & 1 == 1 { -1.0 } else { 1.0 };
    (rest == 0)
        .then(|| Matrix::from_fn(size, |i, j| graph.constant(if columns[i] == j { sign(i) } else { 0.0 })))
}
