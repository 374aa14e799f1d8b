//! The inverse of a matrix that is mostly zeros, in floating point. For a band, its work grows as the square of
//! the size and not as the cube.

use nalgebra::DMatrix;

/// By elimination with partial pivoting. `None` if a pivot is zero.
pub(super) fn sparse_inverse(matrix: &DMatrix<f64>) -> Option<DMatrix<f64>> {
    let n = matrix.nrows();
    let augmented = |i: usize| {
        matrix
            .row(i)
            .iter()
            .copied()
            .chain((0..n).map(|j| f64::from(i == j)))
            .collect()
    };
    let mut rows: Vec<Vec<f64>> = (0..n).map(augmented).collect();
    for k in 0..n {
        let largest = (k..n).max_by(|&a, &b| rows[a][k].abs().total_cmp(&rows[b][k].abs()));
        let pivot = largest.filter(|&row| rows[row][k] != 0.0)?;
        rows.swap(k, pivot);
        let (above, below) = rows.split_at_mut(k + 1);
        clear_column(k, &above[k], below);
    }
    for k in (0..n).rev() {
        let (above, rest) = rows.split_at_mut(k);
        clear_column(k, &rest[0], above);
    }
    Some(DMatrix::from_fn(n, n, |i, j| rows[i][n + j] / rows[i][i]))
}

fn clear_column(k: usize, pivot_row: &[f64], others: &mut [Vec<f64>]) {
    for row in others.iter_mut().filter(|row| row[k] != 0.0) {
        let factor = row[k] / pivot_row[k];
        for (entry, pivots) in row[k..].iter_mut().zip(&pivot_row[k..]) {
            *entry -= factor * pivots;
        }
        row[k] = 0.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_inverts_the_second_difference_with_its_rows_in_any_order() {
        let (n, row) = (70, |i: usize| 3 * i % 70);
        let entry =
            |i: usize, j: usize| [2.0, -1.0].get(row(i).abs_diff(j)).copied().unwrap_or(0.0);
        let inverse = sparse_inverse(&DMatrix::from_fn(n, n, entry)).unwrap();
        // It is Green's function.
        let exact = DMatrix::from_fn(n, n, |i, j| {
            ((i.min(row(j)) + 1) * (n - i.max(row(j)))) as f64 / (n + 1) as f64
        });
        assert!((inverse - exact).amax() < 1e-11);
        assert!(sparse_inverse(&DMatrix::repeat(3, 3, 1.0)).is_none());
    }
}
