//! A problem at one point at a time, for refining and classifying solutions.

use std::sync::OnceLock;

use nalgebra::{DMatrix, DVector};

use super::program::{Program, ProgramBuilder};
use super::residual::Problem;
use crate::eval::Backend;
use crate::formula::{Graph, Vector};

pub struct Evaluator {
    problem: Problem,
    backend: Backend,
    /// It is compiled when it is first used.
    program: OnceLock<Program>,
}

pub struct Linearization {
    pub residual: DVector<f64>,
    pub jacobian: DMatrix<f64>,
    pub objective: f64,
}

impl Linearization {
    pub fn is_finite(&self) -> bool {
        self.residual
            .iter()
            .chain(&self.jacobian)
            .all(|value| value.is_finite())
    }
}

impl Evaluator {
    pub fn new(problem: &Problem, backend: Backend) -> Self {
        Self {
            problem: problem.clone(),
            backend,
            program: OnceLock::new(),
        }
    }

    fn compile(&self) -> Program {
        let (problem, graph) = (&self.problem, Graph::default());
        let builder = ProgramBuilder::new(&graph, problem);
        let n = problem.dimension;
        // The results overwrite the point.
        let columns = builder.add_columns(n + n * n + 1);
        let at = builder.evaluate(Vector::inputs(&graph, 0..n), graph.truth(true), true);
        let results = at
            .residual
            .iter()
            .chain(at.jacobian.entries.iter())
            .chain([at.objective]);
        builder.finish(&columns.zip(results).collect::<Vec<_>>(), self.backend)
    }

    pub fn at(&self, point: &[f64]) -> Linearization {
        self.at_each(&[point]).remove(0)
    }

    pub fn at_each(&self, points: &[impl AsRef<[f64]>]) -> Vec<Linearization> {
        let program = self.program.get_or_init(|| self.compile());
        let machine = &mut program.machine();
        let mut results = Vec::new();
        for batch in points.chunks(program.lanes) {
            for (lane, point) in batch.iter().enumerate() {
                point
                    .as_ref()
                    .iter()
                    .enumerate()
                    .for_each(|(column, &x)| machine.columns.set(column, lane, x));
            }
            program.run(machine, batch.len());
            results.extend(batch.iter().enumerate().map(|(lane, point)| {
                let n = point.as_ref().len();
                let get = |column| machine.columns.get(column, lane);
                Linearization {
                    residual: DVector::from_fn(n, |i, _| get(i)),
                    jacobian: DMatrix::from_fn(n, n, |i, j| get(n + i * n + j)),
                    objective: get(n + n * n),
                }
            }));
        }
        results
    }
}
