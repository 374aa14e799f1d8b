//! The values in a method's formulas, and their algebra. Dividing by a matrix solves with it.

use super::oracle::Oracle;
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

impl<'g> Quantity<'g> {
    pub(super) fn sort(self) -> &'static str {
        match self {
            Quantity::Number(_) => "a number",
            Quantity::Vector(_) => "a vector",
            Quantity::Matrix(_) => "a matrix",
            Quantity::Bilinear(_) => "a second derivative",
        }
    }

    pub(super) fn entries(self) -> Vector<'g> {
        match self {
            Quantity::Number(number) => number.parts(2),
            Quantity::Vector(entries)
            | Quantity::Matrix(Matrix { entries })
            | Quantity::Bilinear(entries) => entries,
        }
    }

    /// A quantity of the same sort.
    pub(super) fn with_entries(self, entries: Vector<'g>) -> Self {
        match self {
            Quantity::Number(_) => Quantity::Number(Complex::from_parts(entries)),
            Quantity::Vector(_) => Quantity::Vector(entries),
            Quantity::Matrix(_) => Quantity::Matrix(Matrix { entries }),
            Quantity::Bilinear(_) => Quantity::Bilinear(entries),
        }
    }

    fn real(self) -> Option<Expr<'g>> {
        if let Quantity::Number(number) = self {
            number.is_real().then_some(number.re)
        } else {
            None
        }
    }

    /// Beside a matrix, a number stands for that multiple of the identity.
    fn as_matrix(self, size: usize) -> Option<Matrix<'g>> {
        match self {
            Quantity::Matrix(matrix) => Some(matrix),
            _ => self.real().map(|x| Matrix {
                entries: x * Matrix::identity(x.graph, size).entries,
            }),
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
            ('/', Quantity::Vector(right), Quantity::Matrix(matrix)) => {
                Some(Quantity::Vector(oracle.solve(matrix, right)))
            }
            ('/', _, Quantity::Matrix(matrix)) if matrix.size() <= MOST_FOR_MATRICES => {
                self.as_matrix(matrix.size()).map(|right| {
                    let columns: Vec<_> = (0..right.size())
                        .map(|j| oracle.solve(matrix, right.transpose().row(j)))
                        .collect();
                    Quantity::Matrix(Matrix::from_columns(&columns))
                })
            }
            ('/', ..) => other.real().map(|divisor| {
                oracle.divide_by(divisor);
                self.with_entries(self.entries() / divisor)
            }),
            _ => None,
        };
        value.ok_or_else(|| {
            FormulaError::here(format!(
                "`{sign}` cannot join {} and {}",
                self.sort(),
                other.sort()
            ))
            .help(
                "in several variables a point and `f` are vectors, and `df` is a matrix; \
                     `norm` and `dot` give numbers",
            )
        })
    }

    fn plus(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Quantity::Matrix(matrix), _) | (_, Quantity::Matrix(matrix)) => Some(
                Quantity::Matrix(self.as_matrix(matrix.size())? + other.as_matrix(matrix.size())?),
            ),
            _ => (self.sort() == other.sort())
                .then(|| self.with_entries(self.entries() + other.entries())),
        }
    }

    fn times(self, other: Self) -> Option<Self> {
        Some(match (self, other) {
            (Quantity::Number(_), _) => other.with_entries(self.real()? * other.entries()),
            (_, Quantity::Number(_)) => self.with_entries(other.real()? * self.entries()),
            (Quantity::Matrix(a), Quantity::Vector(b)) => Quantity::Vector(a * b),
            (Quantity::Matrix(a), Quantity::Matrix(b)) => Quantity::Matrix(a * b),
            (Quantity::Bilinear(entries), Quantity::Vector(along)) => {
                let n = along.len();
                let parts =
                    (0..n).map(|k| along.get(k) * entries.slice(k * n * n..(k + 1) * n * n));
                Quantity::Matrix(
                    Matrix {
                        entries: parts.reduce(|sum, part| sum + part)?,
                    }
                    .transpose(),
                )
            }
            _ => return None,
        })
    }
}

/// The matrices with one entry of ±1 in each row and column, by number. The low bits are the rows'
/// signs, and the rest counts the permutations in lexicographic order.
pub(super) fn switching(graph: &Graph, size: usize, number: f64) -> Option<Matrix<'_>> {
    let number =
        (number >= 0.0 && number.fract() == 0.0 && number < 1e15).then_some(number as u64)?;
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
    let columns: Vec<_> = places
        .into_iter()
        .map(|place| unused.remove(place))
        .collect();
    let sign = |row: usize| if number >> row & 1 == 1 { -1.0 } else { 1.0 };
    (rest == 0).then(|| {
        Matrix::from_fn(size, |i, j| {
            graph.constant(if columns[i] == j { sign(i) } else { 0.0 })
        })
    })
}
