//! The dual simplex method for bounded variables, in floating point: it minimises one variable
//! subject to A·u = b.
//!
//! Nothing here is a proof. It gives a multiplier for each equation, and any multipliers give a
//! bound that can be checked (Neumaier and Shcherbina 2004).

/// The rows are scaled to entries of at most 1, and the variables to [−1, 1]. A smaller pivot would
/// only be rounding, and so would a smaller step outside the bounds.
const LEAST_PIVOT: f64 = 1e-9;
const FEASIBLE: f64 = 1e-9;

pub(super) struct Simplex {
    /// B⁻¹ times A, the identity and b, by rows.
    tableau: Vec<Vec<f64>>,
    /// Those of A's variables, and then of one for each row, which is held at zero.
    pub bounds: Vec<[f64; 2]>,
    basis: Vec<usize>,
    /// A point that satisfies the equations. It is within the bounds after [`Outcome::Least`].
    pub point: Vec<f64>,
}

pub(super) enum Outcome {
    /// The multipliers at the minimum, or as near as the steps allowed.
    Least(Vec<f64>),
    /// Those of a combination of the equations that cannot hold within the bounds.
    Infeasible(Vec<f64>),
}

impl Simplex {
    /// Each row of A is followed by its entry of b.
    pub fn new(mut rows: Vec<Vec<f64>>) -> Self {
        let (count, variables) = (rows.len(), rows[0].len() - 1);
        for (i, row) in rows.iter_mut().enumerate() {
            row.splice(variables..variables, (0..count).map(|j| f64::from(i == j)));
        }
        let mut bounds = vec![[-1.0, 1.0]; variables];
        bounds.resize(variables + count, [0.0; 2]);
        Self {
            tableau: rows,
            point: vec![0.0; bounds.len()],
            bounds,
            basis: (variables..variables + count).collect(),
        }
    }

    /// Minimises `sign` times a variable. It starts from the last basis.
    pub fn minimise(&mut self, variable: usize, sign: f64) -> Outcome {
        let (size, rows) = (self.bounds.len(), self.basis.len());
        let mut costs = vec![0.0; size + 1];
        costs[variable] = sign;
        if let Some(row) = self.basis.iter().position(|&own| own == variable) {
            subtract(&mut costs, sign, &self.tableau[row]);
        }
        // With each other variable at the bound that its cost favours, only the basic ones are wrong.
        for ((x, cost), [low, high]) in self.point.iter_mut().zip(&costs).zip(&self.bounds) {
            *x = if *cost > 0.0 || *cost == 0.0 && *x <= *low {
                *low
            } else {
                *high
            };
        }
        let mut candidates = Vec::new();
        for _ in 0..4 * rows + 8 {
            let (row, excess) = self.worst_row();
            if excess.abs() <= FEASIBLE {
                break;
            }
            let Some(entering) = self.entering(row, excess, &costs, &mut candidates) else {
                return Outcome::Infeasible(self.tableau[row][size - rows..size].to_vec());
            };
            let leaving = std::mem::replace(&mut self.basis[row], entering);
            self.point[leaving] = self.bounds[leaving][usize::from(excess > 0.0)];
            let mut pivot_row = std::mem::take(&mut self.tableau[row]);
            let scale = 1.0 / pivot_row[entering];
            pivot_row.iter_mut().for_each(|entry| *entry *= scale);
            pivot_row[entering] = 1.0;
            for other in self.tableau.iter_mut().chain([&mut costs]) {
                if let Some(&factor) = other.get(entering).filter(|&&factor| factor != 0.0) {
                    subtract(other, factor, &pivot_row);
                }
            }
            self.tableau[row] = pivot_row;
        }
        Outcome::Least(costs[size - rows..size].iter().map(|cost| -cost).collect())
    }

    /// Solves for the basic variables. Gives the row of the one furthest beyond a bound, and by how
    /// much.
    fn worst_row(&mut self) -> (usize, f64) {
        self.basis
            .iter()
            .for_each(|&variable| self.point[variable] = 0.0);
        let value = |row: &Vec<f64>| row[self.point.len()] - dot(row, &self.point);
        let values: Vec<_> = self.tableau.iter().map(value).collect();
        let mut worst = (0, 0.0f64);
        for (row, (&variable, value)) in self.basis.iter().zip(values).enumerate() {
            let [low, high] = self.bounds[variable];
            let excess = value - value.max(low).min(high);
            self.point[variable] = value;
            if excess.abs() > worst.1.abs() {
                worst = (row, excess);
            }
        }
        worst
    }

    /// The long-step rule: the cheapest variables cross to their other bounds, until one of them can
    /// take up the rest of the excess.
    fn entering(
        &mut self,
        row: usize,
        excess: f64,
        costs: &[f64],
        candidates: &mut Vec<(f64, usize)>,
    ) -> Option<usize> {
        let entries = &self.tableau[row];
        candidates.clear();
        for (j, (&[low, high], &x)) in self.bounds.iter().zip(&self.point).enumerate() {
            let helps =
                entries[j] * excess.signum() * if x == low { 1.0 } else { -1.0 } > LEAST_PIVOT;
            if helps && low < high && j != self.basis[row] {
                candidates.push(((costs[j] / entries[j]).abs(), j));
            }
        }
        candidates.sort_unstable_by(|a, b| {
            a.0.total_cmp(&b.0)
                .then(entries[b.1].abs().total_cmp(&entries[a.1].abs()))
        });
        let mut left = excess.abs();
        for &(_, j) in candidates.iter() {
            let [low, high] = self.bounds[j];
            left -= entries[j].abs() * (high - low);
            if left <= FEASIBLE {
                return Some(j);
            }
            self.point[j] = if self.point[j] == low { high } else { low };
        }
        None
    }
}

fn subtract(row: &mut [f64], factor: f64, other: &[f64]) {
    row.iter_mut()
        .zip(other)
        .for_each(|(entry, other)| *entry -= factor * other);
}

/// Over the length of `b`. Four sums do not wait for each other.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a[..b.len()].as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        (0..4).for_each(|k| sums[k] += a[k] * b[k]);
    }
    sums.into_iter()
        .chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b))
        .sum()
}
