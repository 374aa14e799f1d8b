//! A formula that is evaluated at many points at once.

use std::ops::Range;
use std::sync::OnceLock;

use crate::eval::{Backend, Columns, Kernel};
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

    /// This formula, and then another of its values.
    pub fn then(&self, next: impl for<'g> FnOnce(Vector<'g>) -> Vector<'g>) -> Self {
        Self::new(self.inputs, self.backend, |x| next(self.formula.apply(x)))
    }

    /// If its points are `doubled`, each has its high parts and then its low parts.
    pub fn in_lanes(&self, is_doubled: bool) -> InLanes<'_> {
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
        InLanes {
            kernel,
            columns: Columns::new(results.end, LANES),
            results,
        }
    }

    /// It takes the points end to end, and gives their values so.
    pub fn apply(&self, points: &[f64], is_doubled: bool) -> Vec<f64> {
        let mut lanes = self.in_lanes(is_doubled);
        let (taken, given) = (lanes.results.start, lanes.results.len());
        let mut values = vec![0.0; points.len() / taken * given];
        for (batch, values) in points
            .chunks(taken * LANES)
            .zip(values.chunks_mut(given * LANES))
        {
            for k in 0..taken {
                for (entry, point) in lanes.input(k).iter_mut().zip(batch.chunks_exact(taken)) {
                    *entry = point[k];
                }
            }
            lanes.run(batch.len() / taken);
            for k in 0..given {
                for (value, entry) in values.chunks_exact_mut(given).zip(lanes.output(k)) {
                    value[k] = *entry;
                }
            }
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

/// A formula with room for one batch of points.
pub struct InLanes<'a> {
    kernel: &'a Kernel,
    columns: Columns,
    results: Range<usize>,
}

impl InLanes<'_> {
    #[inline(always)]
    pub fn input(&mut self, index: usize) -> &mut [f64; LANES] {
        self.columns[index]
            .first_chunk_mut()
            .expect("a batch has that many lanes")
    }

    pub fn run(&mut self, lanes: usize) {
        self.kernel.run(&mut self.columns, 0..lanes);
    }

    #[inline(always)]
    pub fn output(&self, index: usize) -> &[f64; LANES] {
        self.columns[self.results.start + index]
            .first_chunk()
            .expect("a batch has that many lanes")
    }
}
