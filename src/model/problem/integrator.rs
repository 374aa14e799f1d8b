//! Integrates the lanes that ask for it, packed together, until each has returned to its section.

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
        let mut owners: Vec<_> = (0..lanes)
            .filter(|&lane| caller[lane].to_bits() != 0)
            .collect();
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
            // From the last lane down, so that a lane that is moved has had its look.
            for first in (0..owners.len().div_ceil(64)).rev().map(|word| 64 * word) {
                let masks = own[DONE * stride..][first..owners.len().min(first + 64)].iter();
                let mut done = masks
                    .enumerate()
                    .fold(0u64, |bits, (k, mask)| bits | mask.to_bits() & 1 << k);
                while done != 0 {
                    let lane = first + done.ilog2() as usize;
                    done ^= 1 << done.ilog2();
                    let owner = owners.swap_remove(lane);
                    (1..).zip(&self.results).for_each(|(target, column)| {
                        caller[target * stride + owner] = own[column * stride + lane]
                    });
                    own.chunks_exact_mut(stride)
                        .for_each(|column| column[lane] = column[owners.len()]);
                }
            }
        }
    }
}
