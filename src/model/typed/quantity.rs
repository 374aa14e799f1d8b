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
    /// A higher derivative: that of the one before by each variable, end to end, down to transposed
    /// Jacobians.
    Multilinear(Vector<'g>),
}

impl<'g> Quantity<'g> {
    pub(super) fn sort(self) -> &'static str {
        match self {
            Quantity::Number(_) => "a number",
            Quantity::Vector(_) => "a vector",
            Quantity::Matrix(_) => "a matrix",
            Quantity::Multilinear(_) => "a higher derivative",
        }
    }

    pub(super) fn entries(self) -> Vector<'g> {
        match self {
            Quantity::Number(number) => number.parts(2),
            Quantity::Vector(entries)
            | Quantity::Matrix(Matrix { entries })
            | Quantity::Multilinear(entries) => entries,
        }
    }

    /// A quantity of the same sort.
    pub(super) fn with_entries(self, entries: Vector<'g>) -> Self {
        match self {
            Quantity::Number(_) => Quantity::Number(Complex::from_parts(entries)),
            Quantity::Vector(_) => Quantity::Vector(entries),
            Quantity::Matrix(_) => Quantity::Matrix(Matrix { entries }),
            Quantity::Multilinear(_) => Quantity::Multilinear(entries),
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

    /// `[a, b]`: a vector of real numbers, or a matrix of rows, in a problem of this dimension.
    pub(super) fn from_items(items: &[Self], dimension: usize) -> Result<Self, FormulaError> {
        let row = |item: &Self| {
            if let Quantity::Vector(row) = item {
                Some(*row)
            } else {
                None
            }
        };
        let numbers = items
            .iter()
            .map(|item| item.real())
            .collect::<Option<Vec<_>>>();
        match (numbers, items.iter().map(row).collect::<Option<Vec<_>>>()) {
            _ if items.len() != dimension => Err(FormulaError::here(format!(
                "this has {} entries, and a point has {dimension}",
                items.len()
            ))),
            (Some(numbers), _) => Ok(Quantity::Vector(numbers.into_iter().collect())),
            (_, Some(rows)) => Ok(Quantity::Matrix(Matrix::from_columns(&rows).transpose())),
            _ => Err(FormulaError::here(
                "the entries must all be real numbers, or all be rows",
            )),
        }
    }

    /// A vector's entry or a matrix's row, counted from 1.
    pub(super) fn component(self, index: usize) -> Result<Self, FormulaError> {
        let (count, part): (_, &dyn Fn(usize) -> Self) = match self {
            Quantity::Vector(vector) => (vector.len(), &move |k| {
                Quantity::Number(vector.get(k).into())
            }),
            Quantity::Matrix(matrix) => (matrix.size(), &move |k| Quantity::Vector(matrix.row(k))),
            _ => {
                return Err(FormulaError::here(format!(
                    "{} has no components",
                    self.sort()
                )));
            }
        };
        (1..=count)
            .contains(&index)
            .then(|| part(index - 1))
            .ok_or_else(|| FormulaError::here(format!("components are counted from 1 to {count}")))
    }

    pub(super) fn if_else(self, truth: Expr<'g>, otherwise: Self) -> Result<Self, FormulaError> {
        if !self.is_like(otherwise) {
            return Err(FormulaError::here(format!(
                "one branch is {}, and the other {}",
                self.sort(),
                otherwise.sort()
            )));
        }
        Ok(
            self.with_entries(self.entries().zip(otherwise.entries(), |then, otherwise| {
                truth.choose(then, otherwise)
            })),
        )
    }

    pub(super) fn is_like(self, other: Self) -> bool {
        self.sort() == other.sort() && self.entries().len() == other.entries().len()
    }

    /// For each entry of the vectors among `arguments`, all the arguments with that entry in their
    /// place.
    pub(super) fn entry_by_entry(arguments: &[Self]) -> Option<Vec<Vec<Complex<'g>>>> {
        let length = arguments
            .iter()
            .find(|argument| matches!(argument, Quantity::Vector(_)))?
            .entries()
            .len();
        let entry = |argument: &Self, k: usize| match argument {
            Quantity::Vector(vector) => Some(vector.get(k).into()),
            other => other.real().map(Complex::from),
        };
        (0..length)
            .map(|k| {
                arguments
                    .iter()
                    .map(|argument| entry(argument, k))
                    .collect()
            })
            .collect()
    }

    /// Beside a vector, a number stands for a vector full of it.
    fn spread_like(self, other: Self) -> Self {
        match (self.real(), other) {
            (Some(number), Quantity::Vector(vector)) => Quantity::Vector(vector.map(|_| number)),
            _ => self,
        }
    }

    /// An operator with an operand that is not a number.
    pub(super) fn binary(
        self,
        sign: char,
        other: Self,
        oracle: &dyn Oracle<'g>,
    ) -> Result<Self, FormulaError> {
        let (left, right) = (self.spread_like(other), other.spread_like(self));
        let value = match (sign, self, other) {
            ('⊙', ..) if left.is_like(right) => {
                Some(left.with_entries(left.entries().zip(right.entries(), |a, b| a * b)))
            }
            ('⊘', ..) if left.is_like(right) => {
                right
                    .entries()
                    .iter()
                    .for_each(|divisor| oracle.divide_by(divisor));
                Some(left.with_entries(left.entries().zip(right.entries(), |a, b| a / b)))
            }
            ('⊙' | '⊘', ..) => {
                return self.binary(if sign == '⊙' { '*' } else { '/' }, other, oracle);
            }
            ('-', ..) => left.plus(right.with_entries(-right.entries())),
            ('+', ..) => left.plus(right),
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
                     `norm` and `dot` give numbers, and `.*` and `./` work entry by entry",
            )
        })
    }

    fn plus(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Quantity::Matrix(matrix), _) | (_, Quantity::Matrix(matrix)) => Some(
                Quantity::Matrix(self.as_matrix(matrix.size())? + other.as_matrix(matrix.size())?),
            ),
            _ => self
                .is_like(other)
                .then(|| self.with_entries(self.entries() + other.entries())),
        }
    }

    fn times(self, other: Self) -> Option<Self> {
        Some(match (self, other) {
            (Quantity::Number(_), _) => other.with_entries(self.real()? * other.entries()),
            (_, Quantity::Number(_)) => self.with_entries(other.real()? * self.entries()),
            (Quantity::Matrix(a), Quantity::Vector(b)) => Quantity::Vector(a * b),
            (Quantity::Matrix(a), Quantity::Matrix(b)) => Quantity::Matrix(a * b),
            (Quantity::Multilinear(entries), Quantity::Vector(along)) => {
                let (n, length) = (along.len(), entries.len() / along.len());
                let parts =
                    (0..n).map(|k| along.get(k) * entries.slice(k * length..(k + 1) * length));
                let entries = parts.reduce(|sum, part| sum + part)?;
                if length == n * n {
                    Quantity::Matrix(Matrix { entries }.transpose())
                } else {
                    Quantity::Multilinear(entries)
                }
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
