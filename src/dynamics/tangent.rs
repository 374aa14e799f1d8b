//! The derivative of one step, and the Lyapunov exponents of many (Benettin et al. 1980).
//!
//! A flow may shrink volumes by more than a Jacobian in doubles can show. So its divergence is
//! integrated beside it, and the last exponent is what the others leave of that.

use fastrand::Rng;
use nalgebra::DMatrix;
use rayon::prelude::*;

use super::linear::direction;
use super::system::System;
use crate::eval::{Backend, GROUP};
use crate::formula::{Expr, Graph, Matrix, Template, Vector, jacobian};
use crate::model::{Advance, Angles, Problem, Program, ProgramBuilder};

/// In more variables than this, only so many exponents of a set that is not periodic are measured.
const MOST_EXPONENTS: usize = 8;
/// A stretch by a factor of 0, as at a critical point, counts as this, so that its logarithm is a
/// number.
const LEAST_STRETCH: f64 = 1e-150;

/// Periodic orbits come from steps with this error.
const PRECISE_STEP_TOLERANCE: f64 = 1e-12;

/// The same flow with the logarithm of a small volume as a first variable.
fn with_log_volume(problem: &Problem) -> Problem {
    let mut extended = problem.with_flow(|flow| {
        flow.halt = None; // The derivatives may need shorter steps.
        flow.max_steps = flow.max_steps.map(|steps| steps.saturating_mul(4));
        let n = flow.field.outputs.len();
        flow.field = Template::build(n + 2, |inputs| {
            let rates = flow.field.apply(inputs.slice(1..n + 2));
            let slopes = jacobian(rates, inputs.slice(1..n + 1));
            let divergence: Vector = (0..n).map(|k| slopes.get(k, k)).collect();
            [divergence.sum()].into_iter().chain(rates.iter()).collect()
        });
    });
    if problem.is_flow() {
        extended.dimension += 1;
        extended.angles = [None]
            .into_iter()
            .chain((0..problem.dimension).map(|k| problem.angles.get(k).cloned()))
            .collect();
    }
    extended
}

/// One step of a problem that comes from [`with_log_volume`], and for a flow that logarithm.
fn advance<'g>(builder: &ProgramBuilder<'g>, x: Vector<'g>) -> (Advance<'g>, Option<Expr<'g>>) {
    let (graph, n) = (builder.graph, x.len());
    if !builder.problem.is_flow() {
        return (builder.advance(x, graph.truth(true), true), None);
    }
    let start = [graph.constant(0.0)].into_iter().chain(x.iter()).collect();
    let Advance {
        image,
        jacobian,
        time,
    } = builder.advance(start, graph.truth(true), true);
    let jacobian = Matrix::from_fn(n, |i, j| jacobian.get(i + 1, j + 1));
    (
        Advance {
            image: image.slice(1..n + 1),
            jacobian,
            time,
        },
        Some(image.get(0)),
    )
}

pub(super) fn log_of_stretch(factor: f64) -> f64 {
    factor.abs().max(LEAST_STRETCH).ln()
}

/// One step from one point.
pub(super) struct Linearised {
    /// Its angles are on the real line, so that turns can be counted.
    pub image: Vec<f64>,
    pub jacobian: DMatrix<f64>,
    pub log_volume: f64,
    pub time: f64,
}

pub(super) struct Tangent {
    program: Program,
    is_flow: bool,
}

impl Tangent {
    pub fn new(problem: &Problem, backend: Backend) -> Self {
        let (graph, n) = (Graph::default(), problem.dimension);
        let extended = Problem {
            angles: Angles::default(),
            ..with_log_volume(&problem.with_flow(|flow| {
                flow.step_tolerance = flow.step_tolerance.min(PRECISE_STEP_TOLERANCE)
            }))
        };
        let builder = ProgramBuilder::new(&graph, &extended);
        let columns = builder.add_columns(n + n * n + 2);
        let (step, log_volume) = advance(&builder, Vector::inputs(&graph, 0..n));
        let results = step
            .image
            .iter()
            .chain(step.jacobian.entries.iter())
            .chain([step.time])
            .chain(log_volume);
        Self {
            program: builder.finish(&columns.zip(results).collect::<Vec<_>>(), backend),
            is_flow: problem.is_flow(),
        }
    }

    /// The steps of the orbit from `start`. `None` unless all are finite.
    pub fn along(&self, start: &[f64], steps: usize, angles: &Angles) -> Option<Vec<Linearised>> {
        let (n, mut machine, mut point) = (start.len(), self.program.machine(), start.to_vec());
        let step = |_| {
            machine.columns.set_lane(0, &point);
            self.program.run(&mut machine, 1);
            let values: Vec<_> = machine.columns.lane(0, 0..n + n * n + 2).collect();
            let jacobian = DMatrix::from_row_slice(n, n, &values[n..n + n * n]);
            point = angles.reduce(&values[..n]);
            values.iter().all(|x| x.is_finite()).then(|| Linearised {
                image: values[..n].to_vec(),
                log_volume: if self.is_flow {
                    values[n + n * n + 1]
                } else {
                    log_of_stretch(jacobian.determinant())
                },
                time: values[n + n * n],
                jacobian,
            })
        };
        (0..steps).map(step).collect()
    }
}

/// What some steps of an orbit show.
pub(super) struct Stretching {
    pub end: Vec<f64>,
    /// For each step, from the largest down.
    pub exponents: Vec<f64>,
    /// The mean logarithm of the factor by which a step changes volumes.
    pub log_volume: f64,
}

/// Carries an orthonormal frame along an orbit. Its columns are the state, the frame, and the sums
/// of logarithms.
pub(super) struct Spectrum {
    program: Program,
    dimension: usize,
    vectors: usize,
}

impl Spectrum {
    pub fn new(system: &System) -> Self {
        let (graph, extended, n) = (
            Graph::default(),
            with_log_volume(&system.problem),
            system.dimension(),
        );
        let (builder, vectors) = (
            ProgramBuilder::new(&graph, &extended),
            n.min(MOST_EXPONENTS),
        );
        let all = Vector::inputs(&graph, builder.add_columns(n + vectors * n + vectors + 1));
        let (step, log_volume) = advance(&builder, all.slice(0..n));
        let in_sizes = Matrix::from_fn(n, |i, j| {
            step.jacobian.get(i, j) * (system.sizes[j] / system.sizes[i])
        });
        let (mut frame, mut logs): (Vec<Vector>, Vec<Expr>) = Default::default();
        for k in 1..=vectors {
            let own = all.slice(k * n..(k + 1) * n);
            let rest = frame.iter().fold(in_sizes * own, |rest, &earlier| {
                rest - earlier.dot(rest) * earlier
            });
            let length = rest.norm_squared().sqrt();
            frame.push((rest / length).if_else(length.gt(LEAST_STRETCH), own));
            logs.push(length.at_least(LEAST_STRETCH).log());
        }
        logs.push(log_volume.unwrap_or(logs.iter().copied().collect::<Vector>().sum()));
        let sums = all.slice(n + vectors * n..all.len()) + logs.into_iter().collect();
        let values = step
            .image
            .iter()
            .chain(frame.into_iter().flat_map(Vector::iter))
            .chain(sums.iter());
        Self {
            program: builder.finish(&values.enumerate().collect::<Vec<_>>(), system.backend),
            dimension: n,
            vectors,
        }
    }

    /// Each frame turns into place for a quarter as many steps first. `None` if an orbit does not
    /// stay finite.
    pub fn measure(&self, starts: &[Vec<f64>], steps: usize) -> Option<Vec<Stretching>> {
        let (n, sums) = (self.dimension, self.dimension * (1 + self.vectors));
        let rng = &mut Rng::with_seed(1);
        let frame: Vec<_> = (0..self.vectors).flat_map(|_| direction(n, rng)).collect();
        let measure = |batch: &[Vec<f64>]| {
            let mut machine = self.program.machine();
            for (lane, start) in batch.iter().enumerate() {
                machine
                    .columns
                    .set_lane(lane, &[start, &frame[..]].concat());
            }
            for steps in [steps / 4, steps] {
                (sums..=sums + self.vectors).for_each(|column| machine.columns[column].fill(0.0));
                (0..steps).for_each(|_| self.program.run(&mut machine, batch.len()));
            }
            let stretching = |lane: usize| {
                let mut exponents: Vec<_> = machine
                    .columns
                    .lane(lane, sums..sums + self.vectors + 1)
                    .map(|sum| sum / steps as f64)
                    .collect();
                let end: Vec<_> = machine.columns.lane(lane, 0..n).collect();
                let log_volume = exponents
                    .pop()
                    .filter(|_| end.iter().chain(&exponents).all(|x| x.is_finite()))?;
                if self.vectors == n {
                    exponents[n - 1] = log_volume - exponents[..n - 1].iter().sum::<f64>();
                }
                exponents.sort_by(|a, b| b.total_cmp(a));
                Some(Stretching {
                    end,
                    exponents,
                    log_volume,
                })
            };
            (0..batch.len()).map(stretching).collect::<Vec<_>>()
        };
        starts.par_chunks(GROUP).flat_map_iter(measure).collect()
    }
}
