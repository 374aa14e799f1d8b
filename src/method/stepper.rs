//! A method compiled with its problem: advances a batch of runs by one tick.

use super::noise::{Counter, Generator};
use super::{Failure, Method, Noise, Run};
use crate::eval::Backend;
use crate::formula::{Column, Expr, Graph, Vector};
use crate::problem::{Machine, Problem, Program, ProgramBuilder};

/// What a run may spend.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub evaluations: u32,
    pub iterations: Option<u32>,
}

const EVALUATIONS: Column = 0;
const ITERATIONS: Column = 1;
/// The bits of an integer: a failure's negated label, or else the digest of the point.
const SIGNAL: Column = 2;
const POINT: Column = 3;

pub struct Stepper {
    program: Program,
    noise: Option<(Generator, Column)>,
    /// The columns that make up a run besides its point, with their values at the start.
    initial: Vec<(Column, f64)>,
    dimension: usize,
}

impl Stepper {
    /// Signals below this are failures.
    pub const FIRST_DIGEST: usize = 8;

    /// After each tick a run that goes on signals `FIRST_DIGEST` plus the integer bits of `digest(point)`.
    pub fn new(
        problem: &Problem,
        method: &Method,
        noise: Option<Noise>,
        limits: Limits,
        backend: Backend,
        digest: impl for<'g> FnOnce(Vector<'g>) -> Expr<'g>,
    ) -> Self {
        let graph = Graph::default();
        let builder = ProgramBuilder::new(&graph, problem);
        builder.add_columns(POINT);
        let run = Run::new(&builder, method, noise);
        method.tick(&run);

        let evaluations = graph.input(EVALUATIONS) + run.cost.get();
        let iterations = graph.input(ITERATIONS) + run.moves.get();
        let mut failures = run.failures.take();
        // A singular matrix also makes the point infinite, and is the better explanation.
        let after_singular =
            failures.iter().rposition(|&(_, failure)| failure == Failure::Singular).map_or(0, |k| k + 1);
        failures.insert(after_singular, (!run.point().is_finite(), Failure::NotFinite));
        failures.insert(0, (evaluations.gt(f64::from(limits.evaluations)), Failure::Budget));
        failures.extend(limits.iterations.map(|limit| (iterations.ge(f64::from(limit)), Failure::Budget)));
        let going_on = digest(run.point())
            .binary(crate::formula::Primitive::AddBits, graph.bits(Self::FIRST_DIGEST as u64));
        let signal = failures.iter().rfold(going_on, |otherwise, &(fails, failure)| {
            fails.select(graph.bits(failure.label().unsigned_abs().into()), otherwise)
        });

        let mut assignments = vec![(EVALUATIONS, evaluations), (ITERATIONS, iterations), (SIGNAL, signal)];
        let mut initial = vec![(EVALUATIONS, 0.0), (ITERATIONS, 0.0)];
        for slot in run.slots.take() {
            assignments.extend((slot.first_column..).zip(slot.value.iter()));
            if slot.first_column != POINT {
                initial.extend(
                    (slot.first_column..)
                        .zip(slot.initial.iter().map(|value| value.exact().expect("constant"))),
                );
            }
        }
        let counter = noise.map(|_| {
            let [pixel, tick, attempt, refused] = [(); 4].map(|()| builder.add_columns(1).start);
            assignments.push((tick, graph.input(tick) + 1.0));
            initial.extend([(pixel, 0.0), (tick, 0.0)]);
            Counter { pixel, tick, attempt, refused }
        });
        let program = builder.finish(&assignments, backend);
        let noise = (noise.zip(counter)).map(|(noise, counter)| {
            (Generator::new(noise, counter, &run.draws.take(), program.lanes, backend), counter.pixel)
        });
        Self { program, noise, initial, dimension: problem.dimension }
    }

    pub fn batch(&self) -> Batch<'_> {
        Batch { stepper: self, machine: self.program.machine() }
    }
}

/// One thread's runs, a lane each.
pub struct Batch<'s> {
    stepper: &'s Stepper,
    machine: Machine,
}

impl Batch<'_> {
    pub fn lanes(&self) -> usize {
        self.stepper.program.lanes
    }

    /// Begins a run in `lane`. The pixel's number keys its noise.
    #[inline]
    pub fn start(&mut self, lane: usize, pixel: u64, point: &[f64]) {
        let columns = &mut self.machine.columns;
        self.stepper.initial.iter().for_each(|&(column, value)| columns.set(column, lane, value));
        point.iter().enumerate().for_each(|(axis, &x)| columns.set(POINT + axis, lane, x));
        if let Some((_, column)) = self.stepper.noise {
            columns.set(column, lane, f64::from_bits(pixel));
        }
    }

    /// Advances the first `lanes` runs.
    pub fn tick(&mut self, lanes: usize) {
        if let Some((generator, _)) = &self.stepper.noise {
            generator.fill(&mut self.machine.columns, lanes);
        }
        self.stepper.program.run(&mut self.machine, lanes);
    }

    pub fn move_run(&mut self, from: usize, to: usize) {
        let columns = &mut self.machine.columns;
        self.stepper
            .initial
            .iter()
            .for_each(|&(column, _)| columns.set(column, to, columns.get(column, from)));
        columns.copy_lane(from, to, SIGNAL..POINT + self.stepper.dimension);
    }

    /// Each lane's signal, as the bits of a float.
    #[inline]
    pub fn signals(&self) -> &[f64] {
        &self.machine.columns[SIGNAL]
    }

    #[inline]
    pub fn read_point(&self, lane: usize, point: &mut [f64]) {
        point.iter_mut().enumerate().for_each(|(axis, x)| *x = self.machine.columns.get(POINT + axis, lane));
    }

    #[inline]
    pub fn evaluations(&self, lane: usize) -> u32 {
        self.machine.columns.get(EVALUATIONS, lane) as u32
    }

    #[inline]
    pub fn iterations(&self, lane: usize) -> u32 {
        self.machine.columns.get(ITERATIONS, lane) as u32
    }
}
