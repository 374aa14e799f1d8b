//! The least period and the exact exponent of a cycle that a pixel of a parameter plane has neared.
//!
//! An orbit that spirals slowly into a point may first come back after 9 steps, and one that alternates
//! around it after 2. The growth of an offset over a few steps is not yet the exponent either. So
//! Newton's method closes each orbit, and the Jacobian of one lap gives its largest multiplier.

use crate::dynamics::{RARE, System};
use crate::formula::{Expr, Graph, Mask, Matrix, Vector};
use crate::supervision::must_stop;
use crate::system::{Machine, Program, ProgramBuilder, Solver};

/// Above this, the powers of a Jacobian would cost more than the pixel did.
pub const MOST_REFINED_VARIABLES: usize = 12;
const NEWTON_STEPS: usize = 6;
/// An orbit has closed within this many sizes: of a map, and of a flow.
const CLOSED: [f64; 2] = [1e-10, 1e-8];
/// Newton's method must not go further than this many sizes, or it has found another cycle.
const FURTHEST: f64 = 0.05;
/// The largest multiplier is the root of the norm of the Jacobian's power, which is squared so often.
const SQUARINGS: i32 = 14;
const LEAST_NORM: f64 = 1e-300;

/// A cycle that attracts.
#[derive(Clone, Copy, Debug)]
pub struct Refined {
    pub period: usize,
    /// The largest, for each iteration or unit of the user's time.
    pub exponent: f64,
}

/// Its two programs share their columns: a [`Lap`], and then the exponent.
pub struct CycleRefiner {
    step: Program,
    close: Program,
    dimension: usize,
}

/// One lap from a point that is near a cycle.
#[derive(Clone, Copy)]
struct Lap<'g> {
    /// Where the orbit was handed in, and the most steps that a lap takes.
    origin: Vector<'g>,
    period: Expr<'g>,
    start: Vector<'g>,
    /// The rest describes the steps so far. The Jacobian is in sizes.
    state: Vector<'g>,
    jacobian: Matrix<'g>,
    steps: Expr<'g>,
    time: Expr<'g>,
    is_closed: Mask<'g>,
}

/// The columns after the origin and its pixel's place.
const PERIOD: usize = 2;
const STEPS: usize = 3;
const TIME: usize = 4;
const IS_CLOSED: usize = 5;
const EXPONENT: usize = 6;
const START: usize = 7;

impl<'g> Lap<'g> {
    fn in_columns(builder: &ProgramBuilder<'g>) -> Self {
        let (graph, n) = (builder.graph, builder.problem.dimension);
        let origin = Vector::inputs(graph, builder.add_columns(n));
        builder.add_coordinates();
        builder.add_columns(START - PERIOD);
        let [start, state, entries] =
            [n, n, n * n].map(|count| Vector::inputs(graph, builder.add_columns(count)));
        let [period, steps, time, is_closed] =
            [PERIOD, STEPS, TIME, IS_CLOSED].map(|column| graph.input(n + column));
        Self {
            origin,
            period,
            start,
            state,
            jacobian: Matrix { entries },
            steps,
            time,
            is_closed: Mask(is_closed),
        }
    }

    fn assignments(self) -> Vec<(usize, Expr<'g>)> {
        let n = self.state.len();
        let vectors = [self.start, self.state, self.jacobian.entries]
            .into_iter()
            .flat_map(Vector::iter);
        let numbers = [
            (STEPS, self.steps),
            (TIME, self.time),
            (IS_CLOSED, self.is_closed.0),
        ];
        (n + START..)
            .zip(vectors)
            .chain(numbers.map(|(column, value)| (n + column, value)))
            .collect()
    }

    /// One more step, unless the lap is over.
    fn stepped(self, builder: &ProgramBuilder<'g>, system: &System) -> Self {
        let goes_on = !self.is_closed & self.steps.lt(self.period);
        let step = builder.advance(self.state, goes_on, true);
        let slope = Matrix::from_fn(self.state.len(), |i, j| {
            step.jacobian.get(i, j) * (system.sizes[j] / system.sizes[i])
        });
        let closed = CLOSED[usize::from(system.problem.is_flow())];
        // A rare population that grows has not closed, however small it is.
        let is_back = system.rare_populations().fold(
            offset(system, step.image, self.start).max_norm().lt(closed),
            |is_back, k| {
                is_back
                    & step
                        .image
                        .get(k)
                        .abs()
                        .le((1.0 + closed / RARE) * self.start.get(k).abs())
            },
        );
        Self {
            state: step.image.if_else(goes_on, self.state),
            jacobian: Matrix {
                entries: (slope * self.jacobian)
                    .entries
                    .if_else(goes_on, self.jacobian.entries),
            },
            steps: goes_on.select(self.steps + 1.0, self.steps),
            time: goes_on.select(self.time + step.time, self.time),
            is_closed: self.is_closed | goes_on & is_back & step.image.is_finite(),
            ..self
        }
    }

    /// Unless it has closed, a new lap from where Newton's step leads.
    fn corrected(self, system: &System) -> Self {
        let (graph, n) = (self.steps.graph, self.state.len());
        let identity = Matrix::identity(graph, n);
        let step = Solver::Plain
            .step(
                offset(system, self.state, self.start),
                self.jacobian - identity,
            )
            .correction;
        let next = self.start
            - step.zip(Vector::constant(graph, &system.sizes), |step, size| {
                step * size
            });
        let start = self
            .start
            .if_else(self.is_closed, system.problem.angles.reduced(next));
        Self {
            start,
            state: start,
            jacobian: Matrix {
                entries: self
                    .jacobian
                    .entries
                    .if_else(self.is_closed, identity.entries),
            },
            steps: self.is_closed.select(self.steps, 0.0),
            time: self.is_closed.select(self.time, 0.0),
            ..self
        }
    }

    /// NaN unless it has closed near its origin.
    fn exponent(self, system: &System) -> Expr<'g> {
        let (mut power, mut log) = (self.jacobian, self.steps.graph.constant(0.0));
        for squarings in 0..=SQUARINGS {
            let norm = power.entries.max_norm().at_least(LEAST_NORM);
            let unit = Matrix {
                entries: (1.0 / norm) * power.entries,
            };
            (power, log) = (unit * unit, log + norm.log() * 0.5f64.powi(squarings));
        }
        let time = if system.problem.is_flow() {
            self.time * system.units.time
        } else {
            self.time
        };
        let is_near = offset(system, self.start, self.origin)
            .max_norm()
            .lt(FURTHEST);
        (self.is_closed & is_near & self.jacobian.entries.is_finite()).select(log / time, f64::NAN)
    }
}

fn offset<'g>(system: &System, to: Vector<'g>, from: Vector<'g>) -> Vector<'g> {
    system.in_sizes(system.problem.angles.shortest(to - from))
}

impl CycleRefiner {
    pub fn new(system: &System) -> Self {
        let (graph, n) = (Graph::default(), system.dimension());
        let builder = ProgramBuilder::new(&graph, &system.problem);
        let lap = Lap::in_columns(&builder);
        let stepped = lap.stepped(&builder, system).assignments();
        let closed = [
            lap.corrected(system).assignments(),
            vec![(n + EXPONENT, lap.exponent(system))],
        ]
        .concat();
        let step = builder.finish(&stepped, system.backend);
        Self {
            close: builder.finish_beside(&step, &closed, system.backend),
            step,
            dimension: n,
        }
    }

    /// Each orbit is a state followed by its pixel's place, with the period after which it seemed to
    /// close. `None` where no cycle that attracts is found beside it.
    pub fn refine(&self, orbits: &[(&[f64], usize)]) -> Vec<Option<Refined>> {
        let machine = &mut self.step.machine();
        orbits
            .chunks(self.step.lanes)
            .flat_map(|batch| self.refine_batch(machine, batch))
            .collect()
    }

    fn refine_batch(
        &self,
        machine: &mut Machine,
        batch: &[(&[f64], usize)],
    ) -> Vec<Option<Refined>> {
        let (n, lanes) = (self.dimension, 0..batch.len());
        for (lane, &(orbit, period)) in batch.iter().enumerate() {
            let identity = (0..n * n).map(|k| f64::from(k % (n + 1) == 0));
            let numbers = [period as f64, 0.0, 0.0, 0.0, f64::NAN];
            let values = [orbit, &numbers, &orbit[..n], &orbit[..n]]
                .into_iter()
                .flatten()
                .copied();
            values
                .chain(identity)
                .enumerate()
                .for_each(|(column, x)| machine.columns.set(column, lane, x));
        }
        for _ in (0..NEWTON_STEPS).take_while(|_| !must_stop()) {
            let open = lanes
                .clone()
                .filter(|&lane| machine.columns.get(n + IS_CLOSED, lane).to_bits() == 0);
            let Some(longest) = open.map(|lane| batch[lane].1).max() else {
                break;
            };
            (0..longest).for_each(|_| self.step.run(machine, batch.len()));
            self.close.run(machine, batch.len());
        }
        let refined = |lane: usize| {
            let [steps, exponent] =
                [STEPS, EXPONENT].map(|column| machine.columns.get(n + column, lane));
            let period = steps as usize;
            (exponent < 0.0 && batch[lane].1.is_multiple_of(period))
                .then_some(Refined { period, exponent })
        };
        lanes.map(refined).collect()
    }
}
