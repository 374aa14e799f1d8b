//! What a method may ask of the problem: each answer is counted, and noisy if the run is.

use std::cell::OnceCell;

use super::run::Run;
use crate::formula::{Expr, Mask, Matrix, Vector};
use crate::model::{Derivatives, NoiseKind};
use crate::system::{Advance, Evaluation, Form};

/// A point at which a method evaluates the problem.
pub struct Site<'r, 'g> {
    run: &'r Run<'g>,
    x: Vector<'g>,
    exact: Evaluation<'g>,
    /// What the method was told, on which finite differences build.
    residual: OnceCell<Vector<'g>>,
    objective: OnceCell<Expr<'g>>,
}

impl<'g> Run<'g> {
    /// A site for values and derivatives.
    pub fn site(&self, x: Vector<'g>) -> Site<'_, 'g> {
        self.site_for(x, self.method.derivatives == Derivatives::Exact)
    }

    fn site_for(&self, x: Vector<'g>, with_derivatives: bool) -> Site<'_, 'g> {
        let exact = self.builder.evaluate(x, self.mask(), with_derivatives);
        Site {
            run: self,
            x,
            exact,
            residual: OnceCell::new(),
            objective: OnceCell::new(),
        }
    }

    pub fn residual(&self, x: Vector<'g>) -> Vector<'g> {
        self.site_for(x, false).residual()
    }

    pub fn objective(&self, x: Vector<'g>) -> Expr<'g> {
        self.site_for(x, false).objective()
    }

    pub fn image(&self, x: Vector<'g>) -> Vector<'g> {
        self.charge(1);
        self.site_for(x, false)
            .exact
            .image
            .map(|entry| self.disturb(entry))
    }

    /// Takes one step of the map or the flow itself.
    pub fn advance(&self, with_jacobian: bool) -> Advance<'g> {
        self.charge(1);
        let step = self
            .builder
            .advance(self.point(), self.mask(), with_jacobian);
        self.report(step.image);
        step
    }

    /// A second or higher derivative. It costs as many evaluations as it has entries for each
    /// equation, or n if it is one number.
    pub fn higher_derivative(&self, order: usize, as_scalar: bool, x: Vector<'g>) -> Vector<'g> {
        let entries = self
            .builder
            .problem
            .derivative_formula(order, as_scalar)
            .expect("a flow was refused")
            .apply(x);
        self.charge((entries.len() / x.len()).saturating_sub(x.len()));
        self.exact_derivative(entries)
    }

    /// The forward-difference Jacobian at `x`, where the residual is `residual`.
    pub fn difference_jacobian(&self, x: Vector<'g>, residual: Vector<'g>) -> Matrix<'g> {
        let columns: Vec<_> = self
            .neighbours(x)
            .map(|(neighbour, h)| (self.residual(neighbour) - residual) / h)
            .collect();
        Matrix::from_columns(&columns)
    }

    /// Solves `jacobian·x = residual`, and says where the matrix is singular. It does so in the
    /// problem's units, so that neither the choice of pivots nor an overflow depends on the user's.
    pub fn solve(&self, jacobian: Matrix<'g>, residual: Vector<'g>) -> (Vector<'g>, Mask<'g>) {
        let problem = self.builder.problem;
        let (rows, columns, n) = (
            problem.units.of_residual(problem),
            &problem.units.variables,
            problem.dimension,
        );
        let balanced = Matrix::from_fn(n, |i, j| jacobian.get(i, j) * (columns[j] / rows[i]));
        let (x, singular) =
            balanced.solve((0..n).map(|i| residual.get(i) * (1.0 / rows[i])).collect());
        ((0..n).map(|j| x.get(j) * columns[j]).collect(), singular)
    }

    /// The points of a forward difference along each axis, with their steps.
    fn neighbours(&self, x: Vector<'g>) -> impl Iterator<Item = (Vector<'g>, Expr<'g>)> {
        let (relative_step, typical) = (self.method.difference_step, &self.builder.problem.typical);
        (0..x.len()).map(move |axis| {
            let h = relative_step * x.get(axis).abs().at_least(typical[axis]);
            (x.with(axis, x.get(axis) + h), h)
        })
    }

    /// Counts so many steps of the map or the flow without taking them, where they would change nothing.
    pub fn skip_steps(&self, steps: Expr<'g>) {
        self.cost.set(self.cost.get() + steps);
        self.moves.set(self.moves.get() + steps);
    }

    fn charge(&self, evaluations: usize) {
        self.cost
            .set(self.cost.get() + self.mask().select(evaluations as f64, 0.0));
    }

    fn disturb(&self, value: Expr<'g>) -> Expr<'g> {
        let Some(noise) = self.noise else {
            return value;
        };
        let column = self.builder.add_columns(1).start;
        self.draws.borrow_mut().push(column);
        // The column holds η, or 1 + η.
        let draw = self.graph().input(column);
        match noise.kind {
            NoiseKind::Additive => value + draw,
            NoiseKind::Multiplicative => value * draw,
        }
    }

    /// Pays for an exact Jacobian or gradient.
    fn exact_derivative(&self, entries: Vector<'g>) -> Vector<'g> {
        self.charge(self.dimension());
        if self.noise.is_some_and(|noise| noise.derivatives) {
            entries.map(|entry| self.disturb(entry))
        } else {
            entries
        }
    }
}

impl<'g> Site<'_, 'g> {
    /// That of an objective is its gradient, and costs what a gradient costs.
    pub fn residual(&self) -> Vector<'g> {
        let is_gradient = matches!(self.run.builder.problem.form, Form::Minima(_));
        self.run
            .charge(if is_gradient { self.run.dimension() } else { 1 });
        self.told_residual()
    }

    pub fn objective(&self) -> Expr<'g> {
        self.run.charge(1);
        self.told_objective()
    }

    fn told_residual(&self) -> Vector<'g> {
        *self
            .residual
            .get_or_init(|| self.exact.residual.map(|entry| self.run.disturb(entry)))
    }

    fn told_objective(&self) -> Expr<'g> {
        *self
            .objective
            .get_or_init(|| self.run.disturb(self.exact.objective))
    }

    pub fn jacobian(&self) -> Matrix<'g> {
        match self.run.method.derivatives {
            Derivatives::Exact => Matrix {
                entries: self.run.exact_derivative(self.exact.jacobian.entries),
            },
            Derivatives::FiniteDifference => {
                self.run.difference_jacobian(self.x, self.told_residual())
            }
        }
    }

    /// The Jacobian, where differences are to build on a `residual` that the method already has.
    pub fn jacobian_beside(&self, residual: Vector<'g>) -> Matrix<'g> {
        match self.run.method.derivatives {
            Derivatives::Exact => self.jacobian(),
            Derivatives::FiniteDifference => self.run.difference_jacobian(self.x, residual),
        }
    }

    pub fn gradient(&self) -> Vector<'g> {
        match self.run.method.derivatives {
            Derivatives::Exact => self.run.exact_derivative(self.exact.gradient),
            Derivatives::FiniteDifference => {
                let here = self.told_objective();
                self.run
                    .neighbours(self.x)
                    .map(|(neighbour, h)| (self.run.objective(neighbour) - here) / h)
                    .collect()
            }
        }
    }
}
