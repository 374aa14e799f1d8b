//! A problem at one point at a time, for refining and classifying solutions.

use std::sync::{Mutex, OnceLock, PoisonError};

use nalgebra::{DMatrix, DVector};

use super::problem::Problem;
use super::program::{Machine, Program, ProgramBuilder};
use crate::eval::{Backend, Columns};
use crate::formula::{Graph, Vector};

pub struct Evaluator {
    problem: Problem,
    backend: Backend,
    with_jacobian: bool,
    /// It is compiled when it is first used.
    program: OnceLock<Compiled>,
}

struct Compiled {
    program: Program,
    /// The places in the Jacobian, by rows, that are not always zero. Only these are computed.
    pattern: Vec<usize>,
    /// The column of the objective, which those entries follow.
    objective: usize,
    /// Those that are not in use. To clear a new one takes longer than a few points do.
    spare: Mutex<Vec<Machine>>,
}

pub struct Linearization {
    pub residual: DVector<f64>,
    pub jacobian: DMatrix<f64>,
    pub objective: f64,
}

impl Linearization {
    /// That of equations whose objective is the sum of their squares.
    pub fn of(residual: DVector<f64>, jacobian: DMatrix<f64>) -> Self {
        Self {
            objective: residual.norm_squared(),
            residual,
            jacobian,
        }
    }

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
            with_jacobian: true,
            program: OnceLock::new(),
        }
    }

    /// It then leaves each Jacobian at zero.
    pub(super) fn without_jacobian(self) -> Self {
        Self {
            with_jacobian: false,
            ..self
        }
    }

    fn compile(&self) -> Compiled {
        let (problem, graph) = (&self.problem, Graph::default());
        let builder = ProgramBuilder::new(&graph, problem);
        let n = problem.dimension;
        // The results overwrite the point.
        let inputs = builder.add_columns(n);
        let at = builder.evaluate(
            Vector::inputs(&graph, 0..n),
            graph.truth(true),
            self.with_jacobian,
        );
        let entries = at.jacobian.entries;
        let pattern: Vec<_> = (0..n * n)
            .filter(|&place| self.with_jacobian && !entries.get(place).is_zero())
            .collect();
        let others = builder.add_columns(1 + pattern.len());
        let objective = others.start;
        let columns = inputs.chain(others);
        let results = at
            .residual
            .iter()
            .chain([at.objective])
            .chain(pattern.iter().map(|&place| entries.get(place)));
        let program = builder.finish(&columns.zip(results).collect::<Vec<_>>(), self.backend);
        Compiled {
            program,
            pattern,
            objective,
            spare: Mutex::default(),
        }
    }

    pub fn at(&self, point: &[f64]) -> Linearization {
        self.at_each(&[point]).remove(0)
    }

    pub fn at_each(&self, points: &[impl AsRef<[f64]>]) -> Vec<Linearization> {
        let Compiled {
            pattern, objective, ..
        } = self.compiled();
        self.read_each(points, |n, columns, lane| {
            let mut jacobian = DMatrix::zeros(n, n);
            for (column, place) in (objective + 1..).zip(pattern) {
                jacobian[(place / n, place % n)] = columns.get(column, lane);
            }
            Linearization {
                residual: DVector::from_fn(n, |i, _| columns.get(i, lane)),
                jacobian,
                objective: columns.get(*objective, lane),
            }
        })
    }

    /// The residuals alone, from their entry `first` on.
    pub(super) fn residuals_at(&self, points: &[Vec<f64>], first: usize) -> Vec<Vec<f64>> {
        self.read_each(points, |n, columns, lane| {
            (first..n).map(|i| columns.get(i, lane)).collect()
        })
    }

    fn compiled(&self) -> &Compiled {
        self.program.get_or_init(|| self.compile())
    }

    /// `read` is given the length of a point, the results, and its lane among them.
    fn read_each<T>(
        &self,
        points: &[impl AsRef<[f64]>],
        read: impl Fn(usize, &Columns, usize) -> T,
    ) -> Vec<T> {
        let Compiled { program, spare, .. } = self.compiled();
        let spare = || spare.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = spare().pop();
        let mut machine = kept.unwrap_or_else(|| program.machine());
        let mut results = Vec::with_capacity(points.len());
        for batch in points.chunks(program.lanes) {
            for (lane, point) in batch.iter().enumerate() {
                point
                    .as_ref()
                    .iter()
                    .enumerate()
                    .for_each(|(column, &x)| machine.columns.set(column, lane, x));
            }
            program.run(&mut machine, batch.len());
            let lanes = batch.iter().enumerate();
            results.extend(
                lanes.map(|(lane, point)| read(point.as_ref().len(), &machine.columns, lane)),
            );
        }
        spare().push(machine);
        results
    }
}
