//! Carries an orthonormal frame along orbits, for their Lyapunov exponents (Benettin et al. 1980).

use std::ops::Range;

use fastrand::Rng;
use rayon::prelude::*;

use super::tangent::{DIFFERENCE_ERROR, LEAST_STRETCH, advance, extended, needs_differences};
use crate::dynamics::{System, direction};
use crate::eval::GROUP;
use crate::formula::{Column, Expr, Graph, Matrix, Vector};
use crate::supervision::must_stop;
use crate::system::{Program, ProgramBuilder};

/// In more variables than this, only so many exponents of a set that is not periodic are measured.
const MOST_EXPONENTS: usize = 8;
/// A stretch is lost if it is below this many times the error of the Jacobian.
const MARGIN: f64 = 1e3;
const DIFFERENCE_MARGIN: f64 = 10.0;
/// An exponent is not resolved if its stretch was lost in this share of the steps.
const MOST_LOST: f64 = 2e-3;

/// What some steps of an orbit show.
pub struct Stretching {
    pub end: Vec<f64>,
    /// For each step, from the largest down.
    pub exponents: Vec<f64>,
    /// How many of them, from the largest, stand out from the error of the Jacobians.
    pub resolved: usize,
    /// The mean logarithm of the factor by which a step changes volumes.
    pub log_volume: f64,
    /// The logarithm of the ratio between the longest and the shortest that a small offset has been.
    pub swing: f64,
}

pub struct Spectrum {
    program: Program,
    dimension: usize,
    vectors: usize,
    has_divergence: bool,
    /// Those that a step is cut into.
    pieces: usize,
    /// After the state and the frame: for each vector the sum of its logarithms, then for each the
    /// count of its lost steps, and then the volume's logarithm and the first sum's two extremes.
    totals: Range<Column>,
}

impl Spectrum {
    /// Only a flow's steps can be cut into more `pieces` than one.
    pub fn new(system: &System, pieces: usize) -> Self {
        let (graph, n) = (Graph::default(), system.dimension());
        let (extended, vectors) = (extended(&system.problem, pieces > 1), n.min(MOST_EXPONENTS));
        let builder = ProgramBuilder::new(&graph, &extended);
        let [state, frame, totals, piece] =
            [n, vectors * n, 2 * vectors + 3, 1].map(|count| builder.add_columns(count));
        let (index, share) = (graph.input(piece.start), 1.0 / pieces as f64);
        let piece =
            (pieces > 1).then(|| [index * (share * system.step_time()), graph.constant(share)]);
        let by_differences = needs_differences(&system.problem);
        let (step, log_volume) = advance(
            &builder,
            Vector::inputs(&graph, state),
            piece,
            &system.problem,
        );
        let has_divergence = log_volume.is_some();
        let in_sizes = Matrix::from_fn(n, |i, j| {
            step.jacobian.get(i, j) * (system.sizes[j] / system.sizes[i])
        });
        let magnitudes = Matrix {
            entries: in_sizes.entries.map(Expr::abs),
        };
        // A map's derivatives are each good to their own last digit, however unlike they are.
        let least_resolved = |direction| match system.problem.flow() {
            None => {
                (MARGIN * f64::EPSILON)
                    * (magnitudes * Vector::map(direction, Expr::abs)).max_norm()
            }
            Some(_) if by_differences => {
                (DIFFERENCE_MARGIN * DIFFERENCE_ERROR) * magnitudes.entries.max_norm()
            }
            Some(flow) => (MARGIN * flow.step_tolerance) * magnitudes.entries.max_norm(),
        };

        let (old, mut frame) = (Vector::inputs(&graph, frame), Vec::<Vector>::new());
        let (mut logs, mut lost): (Vec<Expr>, Vec<Expr>) = Default::default();
        for k in 0..vectors {
            let own = old.slice(k * n..(k + 1) * n);
            let rest = frame.iter().fold(in_sizes * own, |rest, &earlier| {
                rest - earlier.dot(rest) * earlier
            });
            let length = rest.norm_squared().sqrt();
            frame.push((rest / length).if_else(length.gt(LEAST_STRETCH), own));
            logs.push(length.at_least(LEAST_STRETCH).log());
            lost.push(length.le(least_resolved(own)).select(1.0, 0.0));
        }
        let log_volume = log_volume.unwrap_or(logs.iter().copied().collect::<Vector>().sum());
        let old = Vector::inputs(&graph, totals.clone());
        let sums = old.slice(0..2 * vectors + 1)
            + logs.into_iter().chain(lost).chain([log_volume]).collect();
        let extremes = [
            sums.get(0).at_least(old.get(2 * vectors + 1)),
            sums.get(0).at_most(old.get(2 * vectors + 2)),
        ];
        let next = (index + 1.0).lt(pieces as f64).select(index + 1.0, 0.0);
        let values = step
            .image
            .iter()
            .chain(frame.into_iter().flat_map(Vector::iter))
            .chain(sums.iter())
            .chain(extremes)
            .chain([next]);
        Self {
            program: builder.finish(&values.enumerate().collect::<Vec<_>>(), system.backend),
            dimension: n,
            vectors,
            has_divergence,
            pieces,
            totals,
        }
    }

    /// `None` if an orbit does not stay finite.
    pub fn measure(&self, starts: &[Vec<f64>], steps: usize) -> Option<Vec<Stretching>> {
        self.measure_each(starts, steps).into_iter().collect()
    }

    /// Each frame turns into place for a quarter as many steps first.
    pub fn measure_each(&self, starts: &[Vec<f64>], steps: usize) -> Vec<Option<Stretching>> {
        let rng = &mut Rng::with_seed(1);
        let frame: Vec<_> = (0..self.vectors)
            .flat_map(|_| direction(self.dimension, rng))
            .collect();
        let measure = |batch: &[Vec<f64>]| {
            let mut machine = self.program.machine();
            for (lane, start) in batch.iter().enumerate() {
                machine
                    .columns
                    .set_lane(lane, &[start, &frame[..]].concat());
            }
            for steps in [steps / 4, steps] {
                self.totals
                    .clone()
                    .for_each(|column| machine.columns[column].fill(0.0));
                for _ in (0..steps * self.pieces).take_while(|_| !must_stop()) {
                    self.program.run(&mut machine, batch.len());
                }
            }
            let stretching = |lane: usize| {
                let [end, totals] = [0..self.dimension, self.totals.clone()]
                    .map(|columns| machine.columns.lane(lane, columns).collect::<Vec<_>>());
                let is_finite = end.iter().chain(&totals).all(|x| x.is_finite());
                (is_finite && !must_stop()).then(|| self.stretching(end, &totals, steps as f64))
            };
            (0..batch.len()).map(stretching).collect::<Vec<_>>()
        };
        starts.par_chunks(GROUP).flat_map_iter(measure).collect()
    }

    fn stretching(&self, end: Vec<f64>, totals: &[f64], steps: f64) -> Stretching {
        let (n, (logs, rest)) = (self.dimension, totals.split_at(self.vectors));
        let (lost, &[log_volume, longest, shortest]) = rest.split_at(self.vectors) else {
            unreachable!("three totals follow the counts");
        };
        let mut exponents: Vec<_> = logs.iter().map(|sum| sum / steps).collect();
        let mut resolved = lost
            .iter()
            .take_while(|&&count| count <= MOST_LOST * steps * self.pieces as f64)
            .count();
        if self.vectors == n && self.has_divergence {
            // The last exponent is what the others leave of the divergence.
            exponents[n - 1] = log_volume / steps - exponents[..n - 1].iter().sum::<f64>();
            resolved += usize::from(resolved == n - 1);
        }
        exponents.sort_by(|a, b| b.total_cmp(a));
        Stretching {
            end,
            exponents,
            resolved,
            log_volume: log_volume / steps,
            swing: longest - shortest,
        }
    }
}
