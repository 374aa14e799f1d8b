//! Integrates the lanes that ask for it, packed together, until each has returned to its section.

use std::ops::Range;

use super::flow::Flow;
use super::taylor_step::{DONE, STATE, STEP_LIMIT, TIME, step};
use crate::eval::{Backend, Columns, Kernel};
use crate::formula::{Column, Graph, Tape, Vector};
use crate::supervision::must_stop;

pub(super) struct Integrator {
    step: Kernel,
    /// The columns that the caller fills: the point, and any coordinates of a parameter plane.
    arguments: Vec<Column>,
    /// A new lane's value in each column.
    initial: Vec<f64>,
    /// The columns that the caller gets back: the image, perhaps its Jacobian, and the time.
    results: Vec<Column>,
    lanes: usize,
}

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
        let mut results: Vec<_> = (STATE..STATE + n).collect();
        if with_jacobian {
            initial.extend((0..all * n).map(|k| f64::from(k / n == k % n)));
            results.extend(STATE + all..STATE + all + n * n);
        }
        results.push(TIME);
        let graph = Graph::default();
        let state = Vector::inputs(&graph, STATE..initial.len());
        let mut arguments: Vec<_> = (STATE..STATE + n).collect();
        if in_plane {
            let columns = initial.len()..initial.len() + 2;
            graph.bind_coordinates(
                [0, 1].map(|axis| Vector::inputs(&graph, columns.clone()).get(axis)),
            );
            initial.resize(columns.end, 0.0);
            arguments.extend(columns);
        }
        let tape = Tape::new(&step(flow, period, state));
        Self {
            step: Kernel::new(&tape, lanes, backend),
            arguments,
            initial,
            results,
            lanes,
        }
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
        let (mut owners, mut done, mut going) = Default::default();
        list_lanes(&mut owners, 0..lanes, |lane| caller[lane].to_bits() != 0);
        for (column, &value) in self.initial.iter().enumerate() {
            own[column][..owners.len()].fill(value);
        }
        for (axis, &column) in self.arguments.iter().enumerate() {
            let points = &caller[(1 + axis) * stride..];
            own[column]
                .iter_mut()
                .zip(&owners)
                .for_each(|(x, &owner)| *x = points[owner]);
        }
        while !owners.is_empty() {
            if must_stop() {
                for target in 1..=self.results.len() {
                    owners
                        .iter()
                        .for_each(|owner| caller[target * stride + owner] = f64::NAN);
                }
                return;
            }
            self.step.run(own, 0..owners.len());
            let own = &mut own.memory(0)[..self.initial.len() * stride];
            let is_done = |lane: usize| own[DONE * stride + lane].to_bits() != 0;
            list_lanes(&mut done, 0..owners.len(), is_done);
            if done.is_empty() {
                continue;
            }
            let left = owners.len() - done.len();
            list_lanes(&mut going, left..owners.len(), |lane| !is_done(lane));
            for (target, column) in (1..).zip(&self.results) {
                let (target, column) = (&mut caller[target * stride..], &own[column * stride..]);
                done.iter()
                    .for_each(|&lane| target[owners[lane]] = column[lane]);
            }
            // The last lanes that go on fill the first gaps.
            for column in own.chunks_exact_mut(stride) {
                done.iter()
                    .zip(&going)
                    .for_each(|(&gap, &lane)| column[gap] = column[lane]);
            }
            done.iter()
                .zip(&going)
                .for_each(|(&gap, &lane)| owners[gap] = owners[lane]);
            owners.truncate(left);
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
