//! The derivative of one step.
//!
//! A flow may shrink volumes by more than a Jacobian in doubles can show. So its divergence is
//! integrated beside it, and its steps can be cut into pieces that each shrink less. Where it
//! jumps, the Jacobian's determinant must do. Where the integrator cannot locate the jumps, differences of orbits take over.

use nalgebra::DMatrix;

use crate::eval::Backend;
use crate::formula::{Expr, Graph, Matrix, Vector, jacobian};
use crate::system::{Advance, Angles, Flow, Problem, Program, ProgramBuilder};

/// A stretch by a factor of 0, as at a critical point, counts as this, so that its logarithm is a
/// number.
pub const LEAST_STRETCH: f64 = 1e-150;

/// Periodic orbits come from steps with this error.
pub const PRECISE_STEP_TOLERANCE: f64 = 1e-12;

/// The relative step of a difference, and the error of the derivative that it gives.
const DIFFERENCE_STEP: f64 = 1e-5;
pub const DIFFERENCE_ERROR: f64 = 2e-5;

pub fn needs_differences(problem: &Problem) -> bool {
    problem.flow().is_some_and(Flow::has_hidden_jumps)
}

/// Whether it is a flow whose divergence tells how volumes change.
pub fn has_divergence(problem: &Problem) -> bool {
    problem.flow().is_some_and(|flow| !flow.may_jump())
}

/// The same flow with more variables in front. The first is the logarithm of a small volume. If it
/// `is_cut`, the next two are the time and the share of a whole step that a step takes.
pub fn extended(problem: &Problem, is_cut: bool) -> Problem {
    let (added, may_jump) = (if is_cut { 3 } else { 1 }, !has_divergence(problem));
    let mut extended = problem.with_flow(|flow| {
        *flow = flow.with_limits_filled_in();
        // The derivatives may need shorter steps.
        flow.max_steps = flow.max_steps.map(|steps| steps.saturating_mul(4));
        if flow.has_hidden_jumps() {
            flow.step_tolerance = flow.step_tolerance.min(PRECISE_STEP_TOLERANCE);
        }
        let n = flow.field.outputs.len();
        let places: Vec<_> = (added..added + n)
            .chain([if is_cut { 1 } else { added + n }])
            .collect();
        flow.embed(added + n, &places, |inputs, rates| {
            let (graph, slopes) = (
                inputs.graph,
                jacobian(rates, inputs.slice(added..added + n)),
            );
            let divergence = if may_jump {
                graph.constant(0.0)
            } else {
                (0..n).map(|k| slopes.get(k, k)).collect::<Vector>().sum()
            };
            let clock = [graph.constant(1.0), graph.constant(0.0)];
            let all: Vector = [divergence]
                .into_iter()
                .chain(clock.into_iter().take(added - 1))
                .chain(rates.iter())
                .collect();
            if is_cut { inputs.get(2) * all } else { all }
        });
    });
    if problem.is_flow() {
        extended.dimension += added;
        let own = (0..problem.dimension).map(|k| problem.angles.get(k).cloned());
        extended.angles = vec![None; added].into_iter().chain(own).collect();
    }
    extended
}

/// One step of the [`extended`] form of a `problem`, and for a smooth flow the logarithm of the volume. One that is
/// cut has a `piece`: its start and its share.
pub fn advance<'g>(
    builder: &ProgramBuilder<'g>,
    x: Vector<'g>,
    piece: Option<[Expr<'g>; 2]>,
    problem: &Problem,
) -> (Advance<'g>, Option<Expr<'g>>) {
    let (graph, n, by_differences) = (builder.graph, x.len(), needs_differences(problem));
    if !builder.problem.is_flow() {
        return (builder.advance(x, graph.truth(true), true), None);
    }
    let start: Vector = [graph.constant(0.0)]
        .into_iter()
        .chain(piece.into_iter().flatten())
        .chain(x.iter())
        .collect();
    let (added, from) = (start.len() - n, |start| {
        builder.advance(start, graph.truth(true), !by_differences)
    });
    let step = from(start);
    let difference = |k: usize| {
        let size = DIFFERENCE_STEP * start.get(k).abs().at_least(1.0);
        let [after, before] =
            [size, -size].map(|offset| from(start.with(k, start.get(k) + offset)).image);
        (builder.problem.angles.shortest(after - before) / (2.0 * size)).slice(added..added + n)
    };
    let jacobian = if by_differences {
        Matrix::from_columns(&(added..added + n).map(difference).collect::<Vec<_>>())
    } else {
        Matrix::from_fn(n, |i, j| step.jacobian.get(i + added, j + added))
    };
    let own = Advance {
        image: step.image.slice(added..added + n),
        lifted: step.lifted.slice(added..added + n),
        jacobian,
        time: step.time,
    };
    (own, has_divergence(problem).then(|| step.image.get(0)))
}

pub fn log_of_stretch(factor: f64) -> f64 {
    factor.abs().max(LEAST_STRETCH).ln()
}

/// One step from one point.
pub struct Linearised {
    /// Its angles are on the real line, so that turns can be counted.
    pub image: Vec<f64>,
    pub jacobian: DMatrix<f64>,
    pub log_volume: f64,
    pub time: f64,
}

pub struct Tangent {
    program: Program,
    has_divergence: bool,
}

impl Tangent {
    pub fn new(problem: &Problem, backend: Backend) -> Self {
        Self::compile(problem, false, backend)
    }

    /// For [`Self::in_pieces`]. The flow must have no plane section.
    pub fn cut(flow: &Problem, backend: Backend) -> Self {
        Self::compile(flow, true, backend)
    }

    fn compile(problem: &Problem, is_cut: bool, backend: Backend) -> Self {
        let (graph, n) = (Graph::default(), problem.dimension);
        let precise = problem.with_flow(|flow| {
            flow.step_tolerance = flow.step_tolerance.min(PRECISE_STEP_TOLERANCE)
        });
        let extended = Problem {
            angles: Angles::default(),
            ..extended(&precise, is_cut)
        };
        let builder = ProgramBuilder::new(&graph, &extended);
        let columns = builder.add_columns(n + n * n + 2);
        let piece = is_cut.then(|| [n, n + 1].map(|column| graph.input(column)));
        let (step, log_volume) = advance(&builder, Vector::inputs(&graph, 0..n), piece, problem);
        let results = step
            .image
            .iter()
            .chain(step.jacobian.entries.iter())
            .chain([step.time])
            .chain(log_volume);
        Self {
            program: builder.finish(&columns.zip(results).collect::<Vec<_>>(), backend),
            has_divergence: log_volume.is_some(),
        }
    }

    /// The steps of the orbit from `start`. `None` unless all are finite.
    pub fn along(&self, start: &[f64], steps: usize, angles: &Angles) -> Option<Vec<Linearised>> {
        self.in_pieces(start, (0..steps).map(|_| [0.0; 2]), angles)
    }

    /// The same for pieces of steps, each given by its start and its share of a step.
    pub fn in_pieces(
        &self,
        start: &[f64],
        pieces: impl Iterator<Item = [f64; 2]>,
        angles: &Angles,
    ) -> Option<Vec<Linearised>> {
        let (n, mut machine, mut point) = (start.len(), self.program.machine(), start.to_vec());
        let step = |piece: [f64; 2]| {
            machine.columns.set_lane(0, &[&point, &piece[..]].concat());
            self.program.run(&mut machine, 1);
            let values: Vec<_> = machine
                .columns
                .lane(0, 0..n + n * n + 1 + usize::from(self.has_divergence))
                .collect();
            let jacobian = DMatrix::from_row_slice(n, n, &values[n..n + n * n]);
            point = angles.reduce(&values[..n]);
            values.iter().all(|x| x.is_finite()).then(|| Linearised {
                image: values[..n].to_vec(),
                log_volume: if self.has_divergence {
                    values[n + n * n + 1]
                } else {
                    log_of_stretch(jacobian.determinant())
                },
                time: values[n + n * n],
                jacobian,
            })
        };
        pieces.map(step).collect()
    }
}
