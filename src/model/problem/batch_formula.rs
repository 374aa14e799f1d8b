//! A formula that is evaluated at many points at once.

use crate::eval::Columns;
use std::sync::OnceLock;

use crate::eval::{Backend, Kernel};
use crate::formula::{Graph, Tape, Template, Vector};

const LANES: usize = 64;

pub struct BatchFormula {
    formula: Template,
    inputs: usize,
    backend: Backend,
    /// In doubles and in double-doubles. Each is compiled when it is first needed.
    kernels: [OnceLock<Kernel>; 2],
}

impl BatchFormula {
    pub fn new(
        inputs: usize,
        backend: Backend,
        formula: impl for<'g> FnOnce(Vector<'g>) -> Vector<'g>,
    ) -> Self {
        Self {
            formula: Template::pruned(formula(Vector::inputs(&Graph::default(), 0..inputs))),
            inputs,
            backend,
            kernels: Default::default(),
        }
    }

    /// It takes the points end to end, and gives their values so. If they are `doubled`, each has
    /// its high parts and then its low parts.
    pub fn apply(&self, points: &[f64], is_doubled: bool) -> Vec<f64> {
        let (inputs, outputs, parts) = (
            self.inputs,
            self.formula.outputs.len(),
            1 + usize::from(is_doubled),
        );
        let results = parts * inputs..parts * (inputs + outputs);
        let kernel = self.kernels[parts - 1].get_or_init(|| {
            let graph = Graph::default();
            let assignments: Vec<_> = results
                .clone()
                .zip(self.formula.apply(Vector::inputs(&graph, 0..inputs)).iter())
                .collect();
            let lows = (0..inputs)
                .map(|k| (k, k + inputs))
                .chain(assignments.iter().map(|&(k, _)| (k, k + outputs)));
            let tape = if is_doubled {
                Tape::doubled(&assignments, &lows.collect())
            } else {
                Tape::new(&assignments)
            };
            Kernel::new(&tape, LANES, self.backend)
        });
        let (mut columns, mut values) = (Columns::new(results.end, LANES), Vec::new());
        for batch in points.chunks(results.start * LANES) {
            let lanes = batch.len() / results.start;
            batch
                .chunks(results.start)
                .enumerate()
                .for_each(|(lane, point)| columns.set_lane(lane, point));
            kernel.run(&mut columns, 0..lanes);
            (0..lanes).for_each(|lane| values.extend(columns.lane(lane, results.clone())));
        }
        values
    }

    pub fn apply_to_each(&self, points: &[Vec<f64>]) -> Vec<Vec<f64>> {
        self.apply(&points.concat(), false)
            .chunks(self.formula.outputs.len())
            .map(<[f64]>::to_vec)
            .collect()
    }
}
