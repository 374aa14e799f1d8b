//! Integrates the lanes that ask for it, packed together, until each has returned to its section.

use super::Flow;
use super::taylor_step::{DONE, STATE, STEP_LIMIT, TIME, step};
use crate::eval::{Backend, Columns, Kernel};
use crate::formula::{Column, Graph, Tape, Vector};

/// Which lane of the caller this one serves.
const OWNER: Column = 0;

pub(super) struct Integrator {
    step: Kernel,
    dimension: usize,
    /// A new lane's value in each column.
    initial: Vec<f64>,
    /// The columns that the caller gets back.
    results: Vec<Column>,
    lanes: usize,
}

impl Integrator {
    pub(super) fn new(
        flow: &Flow,
        period: usize,
        with_jacobian: bool,
        lanes: usize,
        backend: Backend,
    ) -> Self {
        let all = flow.field.outputs.len();
        let n = all - usize::from(flow.plane.is_some());
        let mut initial = vec![0.0; STATE + n];
        initial[STEP_LIMIT] = flow.max_step;
        initial.extend(flow.plane.map(|plane| plane.at));
        let mut results: Vec<_> = (STATE..STATE + n).collect();
        if with_jacobian {
            initial.extend((0..all * n).map(|k| f64::from(k / n == k % n)));
            results.extend(STATE + all..STATE + all + n * n);
        }
        let graph = Graph::default();
        let state = Vector::inputs(&graph, STATE..initial.len());
        let tape = Tape::new(&step(flow, period, state));
        Self { step: Kernel::new(&tape, lanes, backend), dimension: n, initial, results, lanes }
    }

    pub(super) fn memory(&self) -> Columns {
        Columns::new(self.initial.len(), self.lanes)
    }

    /// Integrates the lanes whose mask in column `wanted` is set, in the columns after it.
    pub(super) fn run(&self, caller: &mut Columns, wanted: Column, lanes: usize, own: &mut Columns) {
        let mut active = 0;
        for lane in 0..lanes {
            own.set(OWNER, active, f64::from_bits(lane as u64));
            for k in 0..self.dimension {
                own.set(STATE + k, active, caller.get(wanted + 1 + k, lane));
            }
            active += usize::from(caller.get(wanted, lane).to_bits() != 0);
        }
        for column in (TIME..STATE).chain(STATE + self.dimension..self.initial.len()) {
            own[column][..active].fill(self.initial[column]);
        }
        while active > 0 {
            self.step.run(own, 0..active);
            for lane in (0..active).rev() {
                if own.get(DONE, lane).to_bits() != 0 {
                    let owner = own.get(OWNER, lane).to_bits() as usize;
                    for (target, &column) in (wanted + 1..).zip(&self.results) {
                        caller.set(target, owner, own.get(column, lane));
                    }
                    active -= 1;
                    if lane != active {
                        own.copy_lane(active, lane, 0..self.initial.len());
                    }
                }
            }
        }
    }
}
