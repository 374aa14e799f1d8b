//! Follows many orbits at once, on all threads.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::system::{Ending, System};
use crate::formula::{Graph, Mask, Vector};
use crate::supervision::must_stop;
use crate::system::{Program, ProgramBuilder, Stepping};

/// The orbits that one thread takes at a time.
const BATCH: usize = 64;
/// Where nothing looks at the orbits, a batch checks this often whether all have ended.
const BETWEEN_CHECKS: usize = 32;

pub struct Orbits {
    program: Program,
    /// Where the work of a step varies widely, the same for [`BETWEEN_CHECKS`] steps at once. No orbit then waits for
    /// the others after each. It is compiled when it is first needed.
    uneven: Option<(System, OnceLock<Box<Orbits>>)>,
    dimension: usize,
    /// The columns of a start. Those of the ending's code and of the mask of stopped lanes follow.
    start_length: usize,
}

/// Some steps of an orbit, without its start.
#[derive(Clone)]
pub struct Path {
    dimension: usize,
    coordinates: Vec<f64>,
    pub ending: Option<Ending>,
}

impl Path {
    /// A single state.
    pub fn at(state: Vec<f64>) -> Self {
        Self {
            dimension: state.len(),
            coordinates: state,
            ending: None,
        }
    }

    pub fn points(&self) -> std::slice::ChunksExact<'_, f64> {
        self.coordinates.chunks_exact(self.dimension)
    }

    /// The point `back` steps before the last.
    pub fn recent(&self, back: usize) -> &[f64] {
        self.points().nth_back(back).expect("the path is that long")
    }

    pub fn last(&self) -> &[f64] {
        self.recent(0)
    }

    /// Only its last steps.
    pub fn ending_with(mut self, steps: usize) -> Self {
        self.coordinates.drain(
            ..self
                .coordinates
                .len()
                .saturating_sub(steps * self.dimension),
        );
        self
    }
}

/// The state that an orbit has got to, or why it has ended.
pub type Reached = Result<Vec<f64>, Ending>;

impl Orbits {
    pub fn new(system: &System) -> Self {
        let graph = Graph::default();
        let builder = ProgramBuilder::new(&graph, &system.problem);
        let state = Vector::inputs(&graph, builder.add_columns(system.dimension()));
        let start_length = builder.add_coordinates().end;
        let [code, stop] = [(); 2].map(|()| builder.add_columns(1).start);
        let has_stopped = Mask(graph.input(stop));
        let image = builder.advance(state, !has_stopped, false).image;
        let ending = has_stopped.select(
            graph.input(code),
            system.ending(state, image, graph.bits(0)),
        );
        let mut assignments: Vec<_> = state
            .if_else(has_stopped, image)
            .iter()
            .enumerate()
            .collect();
        assignments.extend([
            (code, ending),
            (stop, (has_stopped | ending.integer_to_float().gt(0.0)).0),
        ]);
        Self {
            program: builder.finish(&assignments, system.backend),
            uneven: system
                .problem
                .flow()
                .filter(|flow| {
                    system.problem.period() == Some(1)
                        && (flow.stepping == Stepping::Stiff || flow.may_jump())
                })
                .map(|_| {
                    (
                        System {
                            problem: system.problem.with_period(BETWEEN_CHECKS),
                            ..system.clone()
                        },
                        OnceLock::new(),
                    )
                }),
            dimension: system.dimension(),
            start_length,
        }
    }

    /// Follows each start for at most `steps`. After `every` so many, `look` sees the orbit's state
    /// and its own note, and says whether to go on.
    pub fn watch<T: Default + Send>(
        &self,
        starts: &[Vec<f64>],
        [steps, every]: [usize; 2],
        look: impl Fn(&mut T, &[f64]) -> bool + Sync,
    ) -> Vec<(Reached, T)> {
        let (code, stop) = (self.start_length, self.start_length + 1);
        let follow = |batch: &[Vec<f64>]| {
            let (mut machine, mut state) = (self.program.machine(), vec![0.0; self.dimension]);
            batch
                .iter()
                .enumerate()
                .for_each(|(lane, start)| machine.columns.set_lane(lane, start));
            let mut notes: Vec<T> = batch.iter().map(|_| T::default()).collect();
            let mut going: Vec<_> = (0..batch.len()).collect();
            for done in (0..steps).step_by(every) {
                let Some(&last) = going.last() else { break };
                (0..every.min(steps - done)).for_each(|_| self.program.run(&mut machine, last + 1));
                let columns = &mut machine.columns;
                if must_stop() {
                    going.iter().for_each(|&lane| {
                        columns.set(code, lane, f64::from_bits(Ending::Lost.code() as u64))
                    });
                }
                going.retain(|&lane| {
                    state
                        .iter_mut()
                        .enumerate()
                        .for_each(|(k, x)| *x = columns.get(k, lane));
                    let goes_on =
                        columns.get(code, lane).to_bits() == 0 && look(&mut notes[lane], &state);
                    if !goes_on {
                        columns.set(stop, lane, f64::from_bits(u64::MAX));
                    }
                    goes_on
                });
            }
            let reached = |lane: usize| match Ending::from_code(
                machine.columns.get(code, lane).to_bits() as usize,
            ) {
                Some(ending) => Err(ending),
                None => Ok(machine.columns.lane(lane, 0..self.dimension).collect()),
            };
            (0..batch.len()).map(reached).zip(notes).collect::<Vec<_>>()
        };
        starts.par_chunks(BATCH).flat_map_iter(follow).collect()
    }

    pub fn advance(&self, starts: &[Vec<f64>], steps: usize) -> Vec<Reached> {
        let (strides, rest) = (steps / BETWEEN_CHECKS, steps % BETWEEN_CHECKS);
        let Some((system, striding)) = self
            .uneven
            .as_ref()
            .filter(|_| strides > 0 && !self.is_in_plane())
        else {
            let watched = self.watch(starts, [steps, BETWEEN_CHECKS], |(), _| true);
            return watched.into_iter().map(|(reached, ())| reached).collect();
        };
        let watched = striding.get_or_init(|| Self::new(system).into()).watch(
            starts,
            [strides, 1],
            |(), _| true,
        );
        let going: Vec<_> = watched
            .iter()
            .filter_map(|(reached, ())| reached.clone().ok())
            .collect();
        let mut ends = self.advance(&going, rest).into_iter();
        watched
            .into_iter()
            .map(|(reached, ())| {
                reached.and_then(|_| ends.next().expect("each that goes on has an end"))
            })
            .collect()
    }

    fn is_in_plane(&self) -> bool {
        self.start_length > self.dimension
    }

    pub fn record(&self, starts: &[Vec<f64>], steps: usize) -> Vec<Path> {
        let keep = |coordinates: &mut Vec<f64>, state: &[f64]| {
            coordinates.extend(state);
            true
        };
        let path = |(reached, coordinates): (Reached, _)| Path {
            dimension: self.dimension,
            coordinates,
            ending: reached.err(),
        };
        self.watch(starts, [steps, 1], keep)
            .into_iter()
            .map(path)
            .collect()
    }
}
