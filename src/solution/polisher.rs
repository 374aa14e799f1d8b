//! Newton's method in lanes, free of noise, to tell which of many points lie near a zero.

use std::time::Instant;

use super::Region;
use super::region::DEFAULT_TOLERANCE;
use crate::eval::Backend;
use crate::formula::{Graph, Matrix, Vector};
use crate::problem::{Machine, Problem, Program, ProgramBuilder};

const MAX_ITERATIONS: usize = 100;

/// The rank of the Jacobian at a lead, with each row scaled to length 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Full,
    Deficient,
    /// Some equation does not change at all.
    Flat,
}

/// A point that looks like a zero and has yet to be scrutinised.
#[derive(Clone, Debug)]
pub struct Lead {
    pub point: Vec<f64>,
    pub rank: Rank,
}

/// Its columns are the point, then the step's length, the gap, the smallest pivot and the flat mask.
pub struct Polisher {
    program: Program,
    dimension: usize,
    units: Vec<f64>,
    /// In those units.
    tolerance: f64,
    full_rank_pivot: f64,
}

impl Polisher {
    /// `problem` is in the region's units.
    pub fn new(problem: &Problem, region: &Region, backend: Backend) -> Self {
        let graph = Graph::default();
        let builder = ProgramBuilder::new(&graph, problem);
        let n = problem.dimension;
        let columns = builder.add_columns(n + 4);
        let x = Vector::inputs(&graph, 0..n);
        let at = builder.evaluate(x, graph.truth(true), true);

        // Scaled like this, each entry of the residual is the distance to its equation's zero set.
        let lengths: Vector = (0..n).map(|i| at.jacobian.row(i).max_norm()).collect();
        let weights = lengths.map(|length| 1.0 / length.at_least(1e-300));
        let residual = weights.zip(at.residual, |weight, value| weight * value);
        let jacobian = Matrix::from_fn(n, |i, j| weights.get(i) * at.jacobian.get(i, j));
        let (newton, pivot) = jacobian.eliminate(residual);
        // Where the Jacobian is singular, a Levenberg–Marquardt step goes to the nearest zero.
        let damping = Matrix { entries: 1e-10 * Matrix::identity(&graph, n).entries };
        let (damped, _) = ((jacobian.transpose() * jacobian).symmetric() + damping)
            .eliminate(jacobian.transpose() * residual);
        let step = newton.if_else(pivot.gt(1e-9), damped);

        let flat = lengths.iter().fold(graph.truth(false), |any, length| any | length.equals(0.0));
        let gap = residual.map(|entry| entry.abs()).sum();
        let results = (x - step).iter().chain([step.norm_squared().sqrt(), gap, pivot, flat.0]);
        // An integrator's error hides a smaller pivot.
        let full_rank_pivot = if problem.is_flow() { 1e-3 } else { 1e-5 };
        Self {
            full_rank_pivot,
            program: builder.finish(&columns.zip(results).collect::<Vec<_>>(), backend),
            dimension: n,
            units: region.units.variables[..n].to_vec(),
            tolerance: region.resolution(),
        }
    }

    pub fn machine(&self) -> Machine {
        self.program.machine()
    }

    /// Polishes `points`, laid end to end, giving up on one after a step longer than `reach`, in units.
    /// Returns the index of each that settles on a zero, with that zero.
    pub fn polish(&self, machine: &mut Machine, points: &[f64], reach: f64) -> Vec<(usize, Lead)> {
        self.polish_until(machine, points, reach, None)
    }

    /// As [`Self::polish`]. It gives up on the points that have not settled by the deadline.
    pub fn polish_until(
        &self,
        machine: &mut Machine,
        points: &[f64],
        reach: f64,
        deadline: Option<Instant>,
    ) -> Vec<(usize, Lead)> {
        let n = self.dimension;
        let mut leads = Vec::new();
        let mut indices: Vec<_> = (0..points.len() / n).collect();
        let mut points = std::borrow::Cow::Borrowed(points);
        for iteration in
            (1..=MAX_ITERATIONS).take_while(|_| deadline.is_none_or(|deadline| Instant::now() < deadline))
        {
            let (mut next_indices, mut next_points) = (Vec::new(), Vec::new());
            for (indices, points) in
                indices.chunks(self.program.lanes).zip(points.chunks(self.program.lanes * n))
            {
                for (lane, point) in points.chunks(n).enumerate() {
                    point
                        .iter()
                        .enumerate()
                        .for_each(|(axis, &x)| machine.columns.set(axis, lane, x / self.units[axis]));
                }
                self.program.run(machine, indices.len());
                let columns = &machine.columns;
                for (lane, &index) in
                    indices.iter().enumerate().filter(|&(lane, _)| columns.get(n, lane) <= reach)
                {
                    let [step, gap, pivot, flat] = [0, 1, 2, 3].map(|k| columns.get(n + k, lane));
                    let point = (0..n).map(|axis| columns.get(axis, lane));
                    let rounding = 1e-13 * point.clone().fold(0.0, |largest, x| x.abs().max(largest));
                    // Rounding blurs a multiple root, so the last iteration asks for less.
                    let wanted = if iteration == MAX_ITERATIONS {
                        10.0 * self.tolerance.max(DEFAULT_TOLERANCE)
                    } else {
                        1e-3 * self.tolerance
                    };
                    let (accuracy, point) =
                        (rounding.max(wanted), point.zip(&self.units).map(|(x, unit)| x * unit));
                    if step > accuracy {
                        next_indices.push(index);
                        next_points.extend(point);
                    } else if gap <= 10.0 * n as f64 * accuracy {
                        let rank = match pivot {
                            _ if flat.to_bits() != 0 => Rank::Flat,
                            _ if pivot >= self.full_rank_pivot => Rank::Full,
                            _ => Rank::Deficient,
                        };
                        leads.push((index, Lead { point: point.collect(), rank }));
                    }
                }
            }
            (indices, points) = (next_indices, next_points.into());
        }
        leads
    }
}
