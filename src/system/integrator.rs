//! Integrates the lanes that ask for it, packed together, until each has returned to its section.

use std::ops::Range;

use super::flow::Flow;
use super::hybrid::Hybrid;
use super::step::{DONE, STATE, STEP_LIMIT, STEPS, TIME, step};
use crate::eval::{Backend, Columns, Kernel};
use crate::formula::{Column, Graph, Vector};
use crate::supervision::must_stop;

pub(super) struct Integrator {
    step: Kernel,
    /// The columns that the caller fills: the point, and any coordinates of a parameter plane.
    arguments: Vec<Column>,
    /// A new lane's value in each column.
    initial: Vec<f64>,
    /// An orbit takes one lane, or else one for each column of its Jacobian.
    parts: Vec<Part>,
    lanes: usize,
}

/// One lane's share of the work on an orbit.
struct Part {
    /// The columns of its derivatives that start at 1.
    ones: Vec<Column>,
    /// Each column that the caller gets back, after the caller's own. Together they are the image, perhaps
    /// its Jacobian, and the time.
    results: Vec<(Column, Column)>,
}

/// The caller's lane, and the part of its orbit.
type Task = (usize, usize);

impl Integrator {
    pub(super) fn new(
        flow: &Flow,
        period: usize,
        with_jacobian: bool,
        in_plane: bool,
        lanes: usize,
        backend: Backend,
    ) -> Self {
        let all = flow.field.outputs.len();
        let n = all - usize::from(flow.plane.is_some());
        let mut initial = vec![0.0; STATE + n];
        initial[STEP_LIMIT] = flow.max_step;
        initial.extend(flow.plane.as_ref().map(|plane| plane.at));
        let (parts, tangents) = match with_jacobian {
            false => (1, 0),
            true if flow.is_large() => (n, 1),
            true => (1, n),
        };
        initial.resize(STATE + all * (1 + tangents), 0.0);
        let part = |number: usize| {
            let derivative = |row: usize, own: usize| STATE + all + row * tangents + own;
            let entries = (0..n).flat_map(|row| (0..tangents).map(move |own| (row, own)));
            let mut results: Vec<_> = entries
                .map(|(row, own)| (1 + n + row * n + number + own, derivative(row, own)))
                .collect();
            // The parts take different steps, so only one gives the image.
            if number == 0 {
                results.extend(
                    (1..)
                        .zip(STATE..STATE + n)
                        .chain([(1 + n + n * parts * tangents, TIME)]),
                );
            }
            Part {
                ones: (0..tangents)
                    .map(|own| derivative(number + own, own))
                    .collect(),
                results,
            }
        };
        let graph = Graph::default();
        let state = Vector::inputs(&graph, STATE..initial.len());
        let flow = &flow.with_limits_filled_in();
        let hybrid = Hybrid::of(flow);
        initial.extend(hybrid.iter().flat_map(|_| vec![0.0; tangents + 1]));
        let mut arguments: Vec<_> = (STATE..STATE + n).collect();
        if in_plane {
            let columns = initial.len()..initial.len() + 2;
            graph.bind_coordinates(
                [0, 1].map(|axis| Vector::inputs(&graph, columns.clone()).get(axis)),
            );
            initial.resize(columns.end, 0.0);
            arguments.extend(columns);
        }
        let tape = step(flow, hybrid.as_ref(), period, state);
        Self {
            step: Kernel::new(&tape, lanes, backend),
            arguments,
            initial,
            parts: (0..parts).map(part).collect(),
            lanes,
        }
    }

    /// The steps that the orbit from each start tries in one return, up to the flow's limit.
    pub(super) fn count_steps(flow: &Flow, starts: &[Vec<f64>], backend: Backend) -> Vec<f64> {
        const LANES: usize = 64;
        let mut integrator = Self::new(flow, 1, false, false, LANES, backend);
        integrator.parts[0].results = vec![(1, STEPS)];
        let (mut caller, mut own) = (
            Columns::new(1 + integrator.arguments.len(), LANES),
            integrator.memory(),
        );
        let count = |batch: &[Vec<f64>]| {
            for (lane, start) in batch.iter().enumerate() {
                caller.set_lane(lane, &[&[f64::from_bits(u64::MAX)], &start[..]].concat());
            }
            integrator.run(&mut caller, 0, batch.len(), &mut own);
            caller[1][..batch.len()].to_vec()
        };
        starts.chunks(LANES).flat_map(count).collect()
    }

    pub(super) fn memory(&self) -> Columns {
        Columns::new(self.initial.len(), self.lanes)
    }

    /// Integrates the lanes whose mask in column `wanted` is set, in the columns after it.
    pub(super) fn run(
        &self,
        caller: &mut Columns,
        wanted: Column,
        lanes: usize,
        own: &mut Columns,
    ) {
        let stride = Columns::stride(self.lanes);
        let caller = &mut caller.memory(0)[wanted * stride..];
        let mut owners = Vec::new();
        list_lanes(&mut owners, 0..lanes, |lane| caller[lane].to_bits() != 0);
        if self.parts.len() == 1 {
            let tasks: Vec<_> = owners.iter().map(|&owner| (owner, 0)).collect();
            self.start(&tasks, &caller[stride..], own);
            return self.finish(tasks, caller, own);
        }
        // The first results overwrite the arguments.
        let arguments = caller[stride..][..self.arguments.len() * stride].to_vec();
        let tasks: Vec<_> = owners
            .iter()
            .flat_map(|&owner| (0..self.parts.len()).map(move |part| (owner, part)))
            .collect();
        for batch in tasks.chunks(self.lanes) {
            self.start(batch, &arguments, own);
            self.finish(batch.to_vec(), caller, own);
        }
    }

    /// `arguments` are the caller's columns of them.
    fn start(&self, tasks: &[Task], arguments: &[f64], own: &mut Columns) {
        for (column, &value) in self.initial.iter().enumerate() {
            own[column][..tasks.len()].fill(value);
        }
        for (axis, &column) in self.arguments.iter().enumerate() {
            let points = &arguments[axis * Columns::stride(self.lanes)..];
            own[column]
                .iter_mut()
                .zip(tasks)
                .for_each(|(x, &(owner, _))| *x = points[owner]);
        }
        for (lane, &(_, part)) in tasks.iter().enumerate() {
            self.parts[part]
                .ones
                .iter()
                .for_each(|&column| own.set(column, lane, 1.0));
        }
    }

    /// Steps until each task has given its results.
    fn finish(&self, mut tasks: Vec<Task>, caller: &mut [f64], own: &mut Columns) {
        let (stride, mut done, mut going) = (Columns::stride(self.lanes), Vec::new(), Vec::new());
        while !tasks.is_empty() {
            if must_stop() {
                for &(owner, part) in &tasks {
                    self.parts[part]
                        .results
                        .iter()
                        .for_each(|(target, _)| caller[target * stride + owner] = f64::NAN);
                }
                return;
            }
            self.step.run(own, 0..tasks.len());
            let own = &mut own.memory(0)[..self.initial.len() * stride];
            let is_done = |lane: usize| own[DONE * stride + lane].to_bits() != 0;
            list_lanes(&mut done, 0..tasks.len(), is_done);
            if done.is_empty() {
                continue;
            }
            let left = tasks.len() - done.len();
            list_lanes(&mut going, left..tasks.len(), |lane| !is_done(lane));
            for &lane in &done {
                let (owner, part) = tasks[lane];
                for (target, column) in &self.parts[part].results {
                    caller[target * stride + owner] = own[column * stride + lane];
                }
            }
            // The last lanes that go on fill the first gaps.
            for column in own.chunks_exact_mut(stride) {
                done.iter()
                    .zip(&going)
                    .for_each(|(&gap, &lane)| column[gap] = column[lane]);
            }
            done.iter()
                .zip(&going)
                .for_each(|(&gap, &lane)| tasks[gap] = tasks[lane]);
            tasks.truncate(left);
        }
    }
}

/// It does not branch on a lane, since which are chosen cannot be predicted.
#[inline(always)]
fn list_lanes(list: &mut Vec<usize>, lanes: Range<usize>, is_chosen: impl Fn(usize) -> bool) {
    list.resize(lanes.len(), 0);
    let mut count = 0;
    for lane in lanes {
        list[count] = lane;
        count += usize::from(is_chosen(lane));
    }
    list.truncate(count);
}
