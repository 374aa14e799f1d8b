//! A formula that is evaluated at many points at once.

use super::program::{Program, ProgramBuilder};
use super::residual::Problem;
use crate::eval::Backend;
use crate::formula::{Graph, Vector};

pub struct BatchFormula {
    program: Program,
    inputs: usize,
    outputs: usize,
}

impl BatchFormula {
    /// `formula` must not integrate a flow.
    pub fn new(
        problem: &Problem,
        inputs: usize,
        backend: Backend,
        formula: impl for<'g> FnOnce(Vector<'g>) -> Vector<'g>,
    ) -> Self {
        let graph = Graph::default();
        let builder = ProgramBuilder::new(&graph, problem);
        let values = formula(Vector::inputs(&graph, 0..inputs));
        builder.add_columns(inputs.max(values.len()));
        let assignments: Vec<_> = values.iter().enumerate().collect();
        Self {
            program: builder.finish(&assignments, backend),
            inputs,
            outputs: values.len(),
        }
    }

    /// It takes the points end to end, and gives their values so.
    pub fn apply(&self, points: &[f64]) -> Vec<f64> {
        let mut machine = self.program.machine();
        let mut values = Vec::with_capacity(points.len() / self.inputs * self.outputs);
        for batch in points.chunks(self.inputs * self.program.lanes) {
            let lanes = batch.len() / self.inputs;
            for (lane, point) in batch.chunks(self.inputs).enumerate() {
                machine.columns.set_lane(lane, point);
            }
            self.program.run(&mut machine, lanes);
            for lane in 0..lanes {
                values.extend(machine.columns.lane(lane, 0..self.outputs));
            }
        }
        values
    }

    pub fn apply_to_each(&self, points: &[Vec<f64>]) -> Vec<Vec<f64>> {
        self.apply(&points.concat())
            .chunks(self.outputs)
            .map(<[f64]>::to_vec)
            .collect()
    }
}
