//! A lane's [set](super::lane) in a tick's graph, and how its remainder is kept to one ellipsoid.

use super::lane::{Layout, PLACES};
use crate::formula::{Affine, Column, Expr, Graph, Mask, Matrix, Vector};

/// It covers some thousand roundings.
const OUTWARD: f64 = 1.0 + 1e-9;
/// In sizes. The square of this does not underflow.
const LEAST_ERROR: f64 = 1e-100;

/// The forms of the set that a lane holds.
pub fn load(graph: &Graph, layout: Layout) -> Vec<Affine<'_>> {
    let zero = graph.constant(0.0);
    let form = |k: usize| {
        let of_place = (0..PLACES).map(|place| graph.input(layout.slope(k, place)));
        let of_remainder = (0..layout.dimension).map(|j| {
            if j <= k {
                graph.input(layout.shape(k, j))
            } else {
                zero
            }
        });
        Affine::new(
            graph.input(layout.centre(k)),
            of_place.chain(of_remainder).collect(),
            zero,
        )
    };
    (0..layout.dimension).map(form).collect()
}

/// The forms of the two coordinates of a lane's cell.
pub fn load_place(graph: &Graph, layout: Layout) -> Vec<Affine<'_>> {
    let zero = graph.constant(0.0);
    let form = |axis: usize| {
        let [centre, radius] = Layout::place(axis).map(|column| graph.input(column));
        let slopes = (0..PLACES + layout.dimension).map(|j| if j == axis { radius } else { zero });
        Affine::new(centre, slopes.collect(), zero)
    };
    (0..PLACES).map(form).collect()
}

#[derive(Clone)]
pub struct Set<'g> {
    /// Its centre, and its slopes by the place.
    forms: Vec<Affine<'g>>,
    shape: Matrix<'g>,
}

impl<'g> Set<'g> {
    /// It holds forms that depend on the place alone.
    pub fn of_a_cell(forms: Vec<Affine<'g>>) -> Self {
        let forms: Vec<_> = forms.into_iter().map(Affine::flattened).collect();
        let n = forms.len();
        let entry = |i: usize, j: usize| f64::from(i == j) * (2 * n) as f64 * forms[i].error;
        Self {
            shape: Matrix::from_fn(n, entry),
            forms,
        }
    }

    /// The set that [`load`] gave.
    pub fn unchanged(forms: Vec<Affine<'g>>) -> Self {
        Self {
            shape: Matrix::from_fn(forms.len(), |i, j| forms[i].slopes().get(PLACES + j)),
            forms,
        }
    }

    /// It holds the forms, with their errors taken into the ellipsoid.
    ///
    /// A sum of ellipsoids with matrices Qᵢ lies in that with (Σpᵢ)·Σ Qᵢ/pᵢ, for any positive pᵢ (Schweppe 1968). Each
    /// error is such an ellipsoid, of no thickness. Raising the diagonal covers the rounding of the matrix and
    /// of its Cholesky factor, which is relative to √(Qᵢᵢ·Qⱼⱼ) (Demmel 1989).
    pub fn around(forms: Vec<Affine<'g>>, weights: &[f64]) -> Self {
        let forms: Vec<_> = forms.into_iter().map(Affine::flattened).collect();
        let n = forms.len();
        let moved = Matrix::from_fn(n, |i, j| weights[i] * forms[i].slopes().get(PLACES + j));
        let errors: Vector = (0..n)
            .map(|i| weights[i] * forms[i].error + LEAST_ERROR)
            .collect();
        let old = (moved.entries.norm_squared() + LEAST_ERROR * LEAST_ERROR).sqrt();
        let total = old + errors.sum();
        let growth = total / old;
        let factor = cholesky(n, |i, j| {
            let entry = growth * moved.row(i).dot(moved.row(j));
            if i == j {
                (entry + total * errors.get(i)) * OUTWARD
            } else {
                entry
            }
        });
        Self {
            shape: Matrix::from_fn(n, |i, j| factor.get(i, j) * (1.0 / weights[i])),
            forms,
        }
    }

    /// Whether the remainder is below half a size, or half the distance from the origin. A larger one seldom
    /// shrinks again. A NaN or an infinity anywhere in the set makes it false.
    pub fn is_in_hand(&self, weights: &[f64]) -> Mask<'g> {
        let in_sizes = |part: &dyn Fn(usize) -> Expr<'g>| {
            let parts = weights
                .iter()
                .enumerate()
                .map(|(k, &weight)| weight * part(k));
            parts.collect::<Vector>().sum()
        };
        let distance = in_sizes(&|k| self.forms[k].centre.abs());
        in_sizes(&|k| self.remainder(k)).lt(0.5 + 0.5 * distance)
            & (distance + in_sizes(&|k| self.radius(k))).is_finite()
    }

    fn remainder(&self, k: usize) -> Expr<'g> {
        self.shape.row(k).map(Expr::abs).sum()
    }

    fn radius(&self, k: usize) -> Expr<'g> {
        (self.forms[k].slopes().slice(0..PLACES).map(Expr::abs).sum() + self.remainder(k)) * OUTWARD
    }

    /// `self` where `condition` holds, else `otherwise`.
    pub fn if_else(&self, condition: Mask<'g>, otherwise: &Self) -> Self {
        let pairs = self.forms.iter().zip(&otherwise.forms);
        Self {
            forms: pairs
                .map(|(own, &other)| own.if_else(condition, other))
                .collect(),
            shape: Matrix {
                entries: self
                    .shape
                    .entries
                    .if_else(condition, otherwise.shape.entries),
            },
        }
    }

    pub fn stores(&self, layout: Layout) -> Vec<(Column, Expr<'g>)> {
        let mut stores = Vec::new();
        for (k, form) in self.forms.iter().enumerate() {
            stores.extend([
                (layout.centre(k), form.centre),
                (layout.radius(k), self.radius(k)),
            ]);
            stores.extend((0..PLACES).map(|j| (layout.slope(k, j), form.slopes().get(j))));
            stores.extend((0..=k).map(|j| (layout.shape(k, j), self.shape.get(k, j))));
        }
        stores
    }
}

/// The lower triangular L for which L·Lᵀ has these entries.
fn cholesky<'g>(n: usize, entry: impl Fn(usize, usize) -> Expr<'g>) -> Matrix<'g> {
    let mut rows = vec![vec![entry(0, 0).graph.constant(0.0); n]; n];
    for (i, j) in (0..n).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        let rest = (0..j).fold(entry(i, j), |rest, k| rest - rows[i][k] * rows[j][k]);
        rows[i][j] = if i == j {
            rest.sqrt()
        } else {
            rest / rows[j][j]
        };
    }
    Matrix::from_fn(n, |i, j| rows[i][j])
}
