//! Newton's method in lanes, free of noise, to tell which of many points lie near a zero.

use super::candidates::{Candidate, Candidates, Rank};
use super::region::{DEFAULT_TOLERANCE, Region};
use crate::eval::Backend;
use crate::model::Grid;
use crate::supervision::must_stop;
use crate::system::{MANY_VARIABLES, Problem, Program, Solver};

/// The starts from which zeros are first sought. The side is odd, so that one is the window's
/// centre.
const SEEDS: usize = 47 * 47;
const SEEDS_IN_MANY_VARIABLES: usize = 15 * 15;
/// Enough for a multiple root, which Newton's method nears only linearly.
const MAX_ITERATIONS: usize = 100;
/// Enough to cross most of the window, a seed's distance at a time.
const SHORT_STEPS: usize = 40;
/// From this pivot up, the Jacobian has full rank. An integrator's error hides a smaller one.
const FULL_RANK_PIVOT: f64 = 1e-5;
const FULL_RANK_PIVOT_OF_A_FLOW: f64 = 1e-3;
/// A point has settled when its step is below this share of the tolerance, or is only rounding.
const SETTLED: f64 = 1e-3;
const ROUNDING: f64 = 1e-13;
/// Rounding blurs a multiple root, so the last iteration may step this many tolerances.
const BLURRED: f64 = 10.0;
/// A settled point is a zero, and not just a least residual, if it is within this many times the
/// accuracy of each equation's zero set.
const LARGEST_GAP: f64 = 10.0;

pub struct BatchNewton {
    program: Program,
    dimension: usize,
    units: Vec<f64>,
    /// In those units.
    tolerance: f64,
    full_rank_pivot: f64,
    /// Whether the problem is one return of a flow to a plane.
    returns_once: bool,
}

impl BatchNewton {
    /// `problem` is in the region's units.
    pub fn new(problem: &Problem, region: &Region, backend: Backend) -> Self {
        let n = problem.dimension;
        let full_rank_pivot = if problem.is_flow() {
            FULL_RANK_PIVOT_OF_A_FLOW
        } else {
            FULL_RANK_PIVOT
        };
        Self {
            full_rank_pivot,
            returns_once: problem.period() == Some(1)
                && problem.flow().is_some_and(|flow| flow.plane.is_some()),
            program: Solver::Guarded.compile(problem, backend, |step| step.norm_squared().sqrt()),
            dimension: n,
            units: region.units.variables[..n].to_vec(),
            tolerance: region.resolution(),
        }
    }

    /// The zeros that it reaches from starts across the window.
    pub fn seeds(&self, window: &Grid, region: &Region) -> Candidates {
        let count = if self.dimension > MANY_VARIABLES {
            SEEDS_IN_MANY_VARIABLES
        } else {
            SEEDS
        };
        let (starts, mut candidates) = (window.samples(count), Candidates::default());
        let mut is_lost = vec![self.returns_once; starts.len()];
        for (index, candidate) in
            self.converge_in_strides(&starts.concat(), [f64::MAX, f64::INFINITY])
        {
            is_lost[index] &= !region.contains(&candidate.point);
            candidates.insert(candidate, region);
        }
        // An unstable orbit's basin is a thin strip, which a whole step of Newton's leaves.
        let lost: Vec<_> = starts
            .into_iter()
            .zip(is_lost)
            .filter(|(_, is_lost)| *is_lost)
            .flat_map(|(start, _)| start)
            .collect();
        for (_, candidate) in
            self.converge_in_strides(&lost, [f64::MAX, region.size() / SEEDS.isqrt() as f64])
        {
            if region.contains(&candidate.point) {
                candidates.insert(candidate, region);
            }
        }
        candidates
    }

    /// Iterates from `points`, laid end to end, giving up on one after a step longer than `reach`,
    /// in units. Returns the index of each that settles on a zero, with that zero.
    pub fn converge(&self, points: &[f64], reach: f64) -> Vec<(usize, Candidate)> {
        self.converge_in_strides(points, [reach, f64::INFINITY])
    }

    /// As [`Self::converge`]. Its steps are cut to the length `stride`.
    fn converge_in_strides(
        &self,
        points: &[f64],
        [reach, stride]: [f64; 2],
    ) -> Vec<(usize, Candidate)> {
        let (n, machine) = (self.dimension, &mut self.program.machine());
        let mut candidates = Vec::new();
        let mut indices: Vec<_> = (0..points.len() / n).collect();
        let mut points = std::borrow::Cow::Borrowed(points);
        for iteration in (1..=if stride.is_finite() {
            SHORT_STEPS
        } else {
            MAX_ITERATIONS
        })
            .take_while(|_| !must_stop())
        {
            let (mut next_indices, mut next_points) = (Vec::new(), Vec::new());
            for (indices, points) in indices
                .chunks(self.program.lanes)
                .zip(points.chunks(self.program.lanes * n))
            {
                for (lane, point) in points.chunks(n).enumerate() {
                    point.iter().enumerate().for_each(|(axis, &x)| {
                        machine.columns.set(axis, lane, x / self.units[axis])
                    });
                }
                self.program.run(machine, indices.len());
                let columns = &machine.columns;
                for (lane, &index) in indices
                    .iter()
                    .enumerate()
                    .filter(|&(lane, _)| columns.get(n, lane) <= reach)
                {
                    let [step, gap, pivot, flat] = [0, 1, 2, 3].map(|k| columns.get(n + k, lane));
                    let point = (0..n).map(|axis| columns.get(axis, lane));
                    let rounding =
                        ROUNDING * point.clone().fold(0.0, |largest, x| x.abs().max(largest));

                    let wanted = if iteration == MAX_ITERATIONS {
                        BLURRED * self.tolerance.max(DEFAULT_TOLERANCE)
                    } else {
                        SETTLED * self.tolerance
                    };
                    let (accuracy, point) = (
                        rounding.max(wanted),
                        point.zip(&self.units).map(|(x, unit)| x * unit),
                    );
                    if step > accuracy {
                        next_indices.push(index);
                        let share = stride / step;
                        next_points.extend(point.zip(&points[lane * n..]).map(|(new, old)| {
                            if share < 1.0 {
                                old + share * (new - old)
                            } else {
                                new
                            }
                        }));
                    } else if gap <= LARGEST_GAP * n as f64 * accuracy {
                        let rank = match pivot {
                            _ if flat.to_bits() != 0 => Rank::Flat,
                            _ if pivot >= self.full_rank_pivot => Rank::Full,
                            _ => Rank::Deficient,
                        };
                        candidates.push((
                            index,
                            Candidate {
                                point: point.collect(),
                                rank,
                            },
                        ));
                    }
                }
            }
            (indices, points) = (next_indices, next_points.into());
        }
        candidates
    }
}
