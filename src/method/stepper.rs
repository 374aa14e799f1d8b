//! A method compiled with its problem: advances a batch of runs by one tick.

use std::ops::Range;

use super::failure::Failure;
use super::noise::{Counter, Generator};
use super::run::Run;
use super::tick::trials_per_tick;
use crate::eval::{Backend, Columns};
use crate::formula::{Column, Expr, Graph, INTEGER_BITS, LowColumns, Mask, Primitive};
use crate::model::{Algorithm, Limits, RunPlan};
use crate::system::{Machine, Problem, Program, ProgramBuilder};

const EVALUATIONS: Column = 0;
const ITERATIONS: Column = 1;
/// The bits of an integer: a failure's negated label, or else the digest of the point.
const SIGNAL: Column = 2;
const POINT: Column = 3;

/// How many runs can be started and ended together.
pub const ABREAST: usize = 64;

/// A whole batch of runs with more numbers than this would not stay in a processor's second cache.
/// They run a cache line at a time.
const LARGE_STATE: usize = 1000;
const LANES_OF_A_LARGE_STATE: usize = 8;

pub struct Stepper {
    program: Program,
    noise: Option<Generator>,
    /// What a new run has in the columns after its point.
    initial: Vec<f64>,
    /// How many columns make up a run.
    state: usize,
    dimension: usize,
    /// The column of each of the [`Watch::gauges`].
    gauges: Vec<Column>,
}

/// How a tick is computed.
#[derive(Clone, Copy)]
pub struct Arithmetic {
    pub backend: Backend,
    /// In double-doubles, a start has its high parts and then its low parts.
    pub is_doubled: bool,
}

/// What is compiled into a tick to watch its runs.
pub struct Watch<'g> {
    /// At most 15 bits that sum up the new iterate.
    pub digest: Expr<'g>,
    /// Where an iteration passes a stopping test. Such a run signals the digest 1, even if it would
    /// have failed next.
    pub passes: Option<Mask<'g>>,
    /// The numbers that a pixel's shade and fields are made from, if its run ends here.
    pub gauges: Vec<Expr<'g>>,
}

impl<'g> Watch<'g> {
    pub fn of(digest: Expr<'g>) -> Self {
        Self {
            digest,
            passes: None,
            gauges: Vec::new(),
        }
    }
}

impl<'g> Run<'g> {
    /// The iterations so far, with those of this tick.
    pub fn iterations(&self) -> Expr<'g> {
        self.graph().input(ITERATIONS).rounded() + self.moves.get()
    }
}

impl Stepper {
    /// Signals below this are failures.
    pub const FIRST_DIGEST: usize = 8;

    /// After each tick a run that goes on signals `FIRST_DIGEST` plus its digest. `tick` describes
    /// what the run does in a tick, and how that is watched.
    pub fn new(
        problem: &Problem,
        plan: &RunPlan,
        iteration_cost: Option<f64>,
        limits: Limits,
        Arithmetic {
            backend,
            is_doubled,
        }: Arithmetic,
        tick: impl for<'g> FnOnce(&Run<'g>) -> Watch<'g>,
    ) -> Self {
        let graph = Graph::default();
        let builder = ProgramBuilder::new(&graph, problem);
        builder.add_columns(POINT);
        let run = Run::new(
            &builder,
            plan,
            trials_per_tick(plan, problem, iteration_cost),
            is_doubled,
        );
        let noise = plan.noise;
        let start = POINT..builder.add_coordinates().end;
        let low_columns = |highs: Range<Column>| {
            highs
                .clone()
                .zip(builder.add_columns(if is_doubled { highs.len() } else { 0 }))
        };
        let mut lows: LowColumns = low_columns(start.clone()).collect();
        let after_point = start.end + lows.len();
        let pixel_and_tick = noise.map(|_| builder.add_columns(2));
        let before = run.point();
        let Watch {
            digest,
            passes,
            gauges,
        } = tick(&run);

        let evaluations = graph.input(EVALUATIONS).rounded() + run.cost.get();
        let iterations = run.iterations();
        let mut failures = run.failures.take();
        failures.insert(
            0,
            (
                evaluations.gt(f64::from(limits.evaluations)),
                Failure::Budget,
            ),
        );
        failures.extend(
            limits
                .iterations
                .map(|limit| (iterations.ge(f64::from(limit)), Failure::Budget)),
        );

        let going_on = digest.binary(Primitive::AddBits, graph.bits(Self::FIRST_DIGEST as u64));
        let signal = failures
            .iter()
            .rfold(going_on, |otherwise, &(fails, failure)| {
                fails.select(graph.bits(failure.label().unsigned_abs().into()), otherwise)
            });

        let signal = passes.map_or(signal, |passes| {
            // A simplex makes progress even while its best vertex stays.
            let has_moved = match plan.method.algorithm {
                Algorithm::NelderMead => (run.point() - before).max_norm().gt(0.0),
                _ => run.moves.get().gt(0.0),
            };
            let counts = has_moved & evaluations.le(f64::from(limits.evaluations));
            (passes & counts).select(graph.bits(Self::FIRST_DIGEST as u64 + 1), signal)
        });
        let mut assignments = vec![
            (EVALUATIONS, evaluations),
            (ITERATIONS, iterations),
            (SIGNAL, signal),
        ];

        let mut initial = vec![0.0; pixel_and_tick.as_ref().map_or(0, Range::len)];
        let mut state = after_point + initial.len();
        for slot in run.slots.take() {
            assignments.extend((slot.first_column..).zip(slot.value.iter()));
            state = state.max(slot.first_column + slot.value.len());
            if slot.first_column != POINT {
                lows.extend(low_columns(
                    slot.first_column..slot.first_column + slot.value.len(),
                ));
            }
            if let Some(values) = slot.initial {
                initial.resize(slot.first_column - after_point, 0.0);
                initial.extend(
                    values
                        .iter()
                        .map(|value| value.exact().expect("a constant")),
                );
            }
        }
        if let Some(last) = lows.values().max() {
            state = state.max(last + 1);
            initial.resize(state - after_point, 0.0);
        }
        let counter = pixel_and_tick.map(|Range { start: pixel, .. }| {
            let [attempt, refused] = [(); 2].map(|()| builder.add_columns(1).start);
            assignments.push((pixel + 1, graph.input(pixel + 1) + 1.0));
            Counter {
                pixel,
                tick: pixel + 1,
                attempt,
                refused,
            }
        });
        let gauges = gauges
            .into_iter()
            .map(|value| {
                if let Some(&(column, _)) = assignments
                    .iter()
                    .find(|&&(column, own)| own == value && column < state)
                {
                    return column;
                }
                let column = builder.add_columns(1).start;
                assignments.push((column, value));
                state = column + 1;
                column
            })
            .collect();
        let program = if is_doubled {
            builder.finish_doubled(&assignments, &lows, backend)
        } else {
            builder.finish(&assignments, backend)
        };
        let generator = |(noise, counter)| {
            Generator::new(noise, counter, &run.draws.take(), program.lanes, backend)
        };
        Self {
            noise: noise.zip(counter).map(generator),
            program,
            initial,
            state,
            dimension: after_point - POINT,
            gauges,
        }
    }

    /// The instructions of a tick, if whole patches of runs should take it in lockstep.
    pub fn lockstep_length(&self) -> Option<usize> {
        self.program.length().filter(|_| self.state <= LARGE_STATE)
    }

    /// How many numbers make up a run.
    pub fn state(&self) -> usize {
        self.state
    }

    pub fn batch(&self) -> Batch<'_> {
        Batch {
            stepper: self,
            machine: self.program.machine(),
        }
    }
}

/// One thread's runs, a lane each.
pub struct Batch<'s> {
    stepper: &'s Stepper,
    machine: Machine,
}

impl Batch<'_> {
    pub fn capacity(&self) -> usize {
        let Stepper { program, state, .. } = self.stepper;
        if *state > LARGE_STATE && program.length().is_some() {
            LANES_OF_A_LARGE_STATE
        } else {
            program.lanes
        }
    }

    /// Advances the first `lanes` runs.
    pub fn tick(&mut self, lanes: usize) {
        if let Some(generator) = &self.stepper.noise {
            generator.fill(&mut self.machine.columns, lanes);
        }
        self.stepper.program.run(&mut self.machine, lanes);
    }

    #[inline(always)]
    pub fn lanes(&mut self) -> Lanes<'_> {
        let Stepper {
            initial,
            state,
            dimension,
            noise,
            program,
            gauges,
        } = self.stepper;
        let stride = Columns::stride(program.lanes);
        Lanes {
            memory: self.machine.columns.first(*state),
            stride,
            initial,
            dimension: *dimension,
            noisy: noise.is_some(),
            gauges,
        }
    }
}

/// The runs of a batch between ticks. It is a plain slice, so that a loop keeps it in registers.
pub struct Lanes<'b> {
    memory: &'b mut [f64],
    stride: usize,
    initial: &'b [f64],
    dimension: usize,
    noisy: bool,
    gauges: &'b [Column],
}

impl Lanes<'_> {
    #[inline(always)]
    fn get(&self, column: Column, lane: usize) -> f64 {
        self.memory[column * self.stride + lane]
    }

    #[inline(always)]
    fn set(&mut self, column: Column, lane: usize, value: f64) {
        self.memory[column * self.stride + lane] = value;
    }

    /// Begins a run in `lane`. The pixel's number keys its noise. In a parameter plane, the point
    /// ends with the pixel's coordinates.
    #[inline(always)]
    pub fn start(&mut self, lane: usize, pixel: u64, point: &[f64]) {
        self.set(EVALUATIONS, lane, 0.0);
        self.set(ITERATIONS, lane, 0.0);
        (POINT..)
            .zip(point)
            .for_each(|(column, &x)| self.set(column, lane, x));
        (POINT + point.len()..)
            .zip(self.initial)
            .for_each(|(column, &value)| self.set(column, lane, value));
        if self.noisy {
            self.set(POINT + self.dimension, lane, f64::from_bits(pixel));
        }
    }

    /// Begins runs in the first [`ABREAST`] lanes, whose points and pixels are still to be given.
    #[inline(always)]
    pub fn start_abreast(&mut self) {
        let initial = (POINT + self.dimension..).zip(self.initial.iter().copied());
        for (column, value) in [(EVALUATIONS, 0.0), (ITERATIONS, 0.0)]
            .into_iter()
            .chain(initial)
        {
            self.memory[column * self.stride..][..ABREAST].fill(value);
        }
    }

    /// Gives `N` lanes from `first` on the numbers of consecutive pixels.
    #[inline(always)]
    pub fn number<const N: usize>(&mut self, first: usize, pixel: u64) {
        if self.noisy {
            (0..N).for_each(|k| {
                self.set(
                    POINT + self.dimension,
                    first + k,
                    f64::from_bits(pixel + k as u64),
                )
            });
        }
    }

    /// One coordinate of the points in the first lanes.
    #[inline(always)]
    pub fn coordinates(&self, axis: usize) -> &[f64; ABREAST] {
        self.abreast(POINT + axis)
    }

    #[inline(always)]
    pub fn coordinates_mut(&mut self, axis: usize) -> &mut [f64; ABREAST] {
        self.memory[(POINT + axis) * self.stride..]
            .first_chunk_mut()
            .expect("a batch has that many lanes")
    }

    /// The signals of the first lanes, each as the bits of a float.
    #[inline(always)]
    pub fn signal_bits(&self) -> &[f64; ABREAST] {
        self.signal_bits_from(0)
    }

    /// The evaluations and the iterations of the first lanes. [`Self::count`] converts them.
    #[inline(always)]
    pub fn costs(&self) -> [&[f64; ABREAST]; 2] {
        [self.abreast(EVALUATIONS), self.abreast(ITERATIONS)]
    }

    #[inline(always)]
    fn abreast(&self, column: Column) -> &[f64; ABREAST] {
        self.memory[column * self.stride..]
            .first_chunk()
            .expect("a batch has that many lanes")
    }

    /// Takes over a run from another batch of the same stepper.
    #[inline(always)]
    pub fn adopt(&mut self, lane: usize, other: &Lanes, from: usize) {
        let mut offset = 0;
        while offset < self.memory.len() {
            self.memory[offset + lane] = other.memory[offset + from];
            offset += self.stride;
        }
    }

    #[inline]
    pub fn move_run(&mut self, from: usize, to: usize) {
        self.memory
            .chunks_mut(self.stride)
            .for_each(|column| column[to] = column[from]);
    }

    /// The same for the lanes from `first` on.
    #[inline(always)]
    pub fn signal_bits_from(&self, first: usize) -> &[f64; ABREAST] {
        self.memory[SIGNAL * self.stride + first..]
            .first_chunk()
            .expect("a batch has that many lanes")
    }

    #[inline(always)]
    pub fn signal(&self, lane: usize) -> usize {
        self.get(SIGNAL, lane).to_bits() as usize
    }

    #[inline(always)]
    pub fn gauge(&self, index: usize, lane: usize) -> f64 {
        self.get(self.gauges[index], lane)
    }

    #[inline(always)]
    pub fn read_point(&self, lane: usize, point: &mut [f64]) {
        self.point(lane, point.len())
            .zip(point)
            .for_each(|(value, x)| *x = value);
    }

    /// A constant `dimension` lets the caller's loops unroll.
    #[inline(always)]
    pub fn point(
        &self,
        lane: usize,
        dimension: usize,
    ) -> impl ExactSizeIterator<Item = f64> + Clone {
        (0..dimension).map(move |axis| self.get(POINT + axis, lane))
    }

    /// The evaluations and the iterations so far.
    #[inline(always)]
    pub fn cost(&self, lane: usize) -> [u32; 2] {
        [EVALUATIONS, ITERATIONS].map(|column| Self::count(self.get(column, lane)))
    }

    /// A conversion without the checks of `as`.
    #[inline(always)]
    pub fn count(whole: f64) -> u32 {
        (whole + INTEGER_BITS).to_bits() as u32
    }
}
