//! Turns each kind of problem into a residual and an objective.

use super::angle::{Angle, Angles};
use super::compiled::Compiled;
use super::exits::Exits;
use super::flow::Flow;
use super::observables::Observables;
use super::units::Units;
use crate::formula::{
    Expr, Graph, Matrix, Template, Vector, derivative_along_first, directional_derivative,
    gradient, jacobian,
};

/// Up to this order, differentiating again and again gives shorter code than a Taylor series.
const MOST_REPEATED_DERIVATIVES: usize = 3;

/// A problem in `dimension` real variables.
#[derive(Clone, Debug)]
pub struct Problem {
    pub dimension: usize,
    pub form: Form,
    /// Whether the two variables are one complex number and the formula is holomorphic in it.
    pub holomorphic: bool,
    /// Whether its formulas, or its methods', use the coordinates of a parameter plane.
    pub in_plane: bool,
    pub angles: Angles,
    pub exits: Exits,
    pub observables: Observables,
    /// The size of each variable, for a method that needs one where the variable is near zero.
    pub typical: Vec<f64>,
    /// Those in which a method solves with its Jacobian.
    pub units: Units,
    pub compiled: Compiled,
}

#[derive(Clone, Debug)]
pub enum Form {
    /// The zeros of a function.
    Zeros(Template),
    /// The local minimisers of a function.
    Minima(Template),
    /// The fixed points of a map's power.
    Map { map: Template, period: usize },
    /// The fixed points of a power of a flow's Poincaré map.
    Flow { flow: Box<Flow>, period: usize },
}

impl Problem {
    /// The same problem, which must not be changed again. Its programs then share what they can.
    pub fn finished(self) -> Self {
        Self {
            compiled: Compiled::keeping(),
            ..self
        }
    }

    /// The period, if the solutions are periodic points.
    pub fn period(&self) -> Option<usize> {
        match self.form {
            Form::Map { period, .. } | Form::Flow { period, .. } => Some(period),
            Form::Zeros(_) | Form::Minima(_) => None,
        }
    }

    /// What was typed: the equations, the objective, one step of the map, or the rates.
    pub fn formula(&self) -> &Template {
        match &self.form {
            Form::Zeros(formula) | Form::Minima(formula) | Form::Map { map: formula, .. } => {
                formula
            }
            Form::Flow { flow, .. } => &flow.field,
        }
    }

    /// Whether the formula is proved to repeat when this variable grows by 2π.
    pub fn repeats_with_a_turn(&self, variable: usize) -> bool {
        let (graph, formula) = (Graph::default(), self.formula());
        let inputs = self
            .flow()
            .map_or(self.dimension, |flow| flow.field.outputs.len() + 1);
        let turn = Angle::new(graph.constant(0.0), 2.0 * graph.number("pi"));
        let angles: Angles = (0..inputs)
            .map(|k| turn.clone().filter(|_| k == variable))
            .collect();
        angles.repeats(formula, inputs, variable, self.map().is_some())
    }

    /// One step, if the problem is a map.
    pub fn map(&self) -> Option<&Template> {
        if let Form::Map { map, .. } = &self.form {
            Some(map)
        } else {
            None
        }
    }

    pub fn is_flow(&self) -> bool {
        matches!(self.form, Form::Flow { .. })
    }

    pub fn flow(&self) -> Option<&Flow> {
        if let Form::Flow { flow, .. } = &self.form {
            Some(flow)
        } else {
            None
        }
    }

    /// The same problem with its flow changed, if it is one.
    pub fn with_flow(&self, change: impl FnOnce(&mut Flow)) -> Self {
        let mut problem = self.clone();
        if let Form::Flow { flow, .. } = &mut problem.form {
            change(flow);
        }
        problem
    }

    pub fn lacks_a_section(&self) -> bool {
        self.flow().is_some_and(|flow| !flow.has_section)
    }

    /// The same map or flow, for another period.
    pub fn with_period(&self, new_period: usize) -> Self {
        let mut problem = self.clone();
        if let Form::Map { period, .. } | Form::Flow { period, .. } = &mut problem.form {
            *period = new_period;
        }
        problem
    }

    /// The same problem; a flow is integrated as closely as doubles allow.
    pub fn tightened(&self) -> Self {
        self.with_flow(|flow| *flow = flow.tightened())
    }

    /// One step of a map or a flow, with its angles on the real line, so that turns can be counted.
    pub fn single_step(&self) -> Self {
        Self {
            angles: Angles::default(),
            ..self.with_period(1).tightened()
        }
    }

    /// The residual, with its Jacobian after it if asked. `None` for a flow, which has no formula.
    pub fn residual_formula(&self, with_jacobian: bool) -> Option<Template> {
        (!self.is_flow()).then(|| {
            Template::build(self.dimension, |x| {
                let residual = self.residual(x);
                if with_jacobian {
                    residual
                        .iter()
                        .chain(self.jacobian(residual, x).entries.iter())
                        .collect()
                } else {
                    residual
                }
            })
        })
    }

    /// Whether a point is one real or complex number.
    pub fn is_scalar(&self) -> bool {
        self.dimension == 1 || self.holomorphic
    }

    /// The residual's derivative of this order: one number if `as_scalar`, or else all the partials
    /// with the last variable's index first. `None` for a flow.
    pub fn derivative_formula(&self, order: usize, as_scalar: bool) -> Option<Template> {
        (!self.is_flow()).then(|| {
            Template::build(self.dimension, |x| {
                if as_scalar && order > MOST_REPEATED_DERIVATIVES {
                    return derivative_along_first(self.residual(x), x, order);
                }
                let axes = Matrix::identity(x.graph, x.len());
                let along = 0..if as_scalar { 1 } else { x.len() };
                (0..order).fold(self.residual(x), |values, _| {
                    along
                        .clone()
                        .flat_map(|axis| directional_derivative(values, x, axes.row(axis)).iter())
                        .collect()
                })
            })
        })
    }

    /// One step of a map, with its Jacobian after it.
    pub fn step_formula(&self) -> Option<Template> {
        let map = self.map()?;
        Some(Template::build(self.dimension, |x| {
            let image = map.apply(x);
            image
                .iter()
                .chain(self.jacobian(image, x).entries.iter())
                .collect()
        }))
    }

    /// The problem at `x`, unless it is a flow.
    pub fn evaluate_formula<'g>(&self, x: Vector<'g>) -> Option<Evaluation<'g>> {
        (!self.is_flow()).then(|| Evaluation::unpack(self.evaluation_formula().apply(x), x.len()))
    }

    /// All that a method may ask for, as a function that [`Evaluation::unpack`] reads.
    pub(super) fn evaluation_formula(&self) -> Template {
        Template::build(self.dimension, |x| {
            let residual = self.residual(x);
            let jacobian = self.jacobian(residual, x);
            let mut evaluation = Evaluation::of_zeros(x, residual, jacobian);
            match &self.form {
                Form::Minima(objective) => {
                    (evaluation.objective, evaluation.gradient) =
                        (objective.apply(x).get(0), residual)
                }
                // One reverse sweep is cheaper than the Jacobian, unless that is a complex number.
                _ if !self.holomorphic => {
                    evaluation.gradient = 2.0 * gradient(residual, residual, x)
                }
                _ => {}
            }
            if let Form::Map { map, period } = &self.form {
                evaluation.image = self.angles.reduced(iterate(map, *period, x));
            }
            evaluation.pack()
        })
    }

    pub(super) fn residual<'g>(&self, x: Vector<'g>) -> Vector<'g> {
        match &self.form {
            Form::Zeros(function) => function.apply(x),
            Form::Minima(objective) => {
                gradient(objective.apply(x), Vector::constant(x.graph, &[1.0]), x)
            }
            Form::Map { map, period } => self.angles.shortest(iterate(map, *period, x) - x),
            Form::Flow { .. } => unreachable!("a flow's residual comes from its integrator"),
        }
    }

    fn jacobian<'g>(&self, residual: Vector<'g>, x: Vector<'g>) -> Matrix<'g> {
        if !self.holomorphic {
            return jacobian(residual, x);
        }
        // Cauchy–Riemann: the second column is the first times i.
        let first = directional_derivative(residual, x, Vector::constant(x.graph, &[1.0, 0.0]));
        Matrix::from_columns(&[first, [-first.get(1), first.get(0)].into_iter().collect()])
    }
}

fn iterate<'g>(map: &Template, times: usize, x: Vector<'g>) -> Vector<'g> {
    (0..times).fold(x, |x, _| map.apply(x))
}

/// A problem at one point, free of noise. Whatever a tape does not use costs nothing.
#[derive(Clone, Copy)]
pub struct Evaluation<'g> {
    pub residual: Vector<'g>,
    pub jacobian: Matrix<'g>,
    pub objective: Expr<'g>,
    pub gradient: Vector<'g>,
    /// For a map or a flow, the point's image, with each angle in its range.
    pub image: Vector<'g>,
}

impl<'g> Evaluation<'g> {
    pub(super) fn of_zeros(x: Vector<'g>, residual: Vector<'g>, jacobian: Matrix<'g>) -> Self {
        let gradient = 2.0 * (jacobian.transpose() * residual);
        Self {
            residual,
            jacobian,
            objective: residual.norm_squared(),
            gradient,
            image: x + residual,
        }
    }

    fn pack(self) -> Vector<'g> {
        let vectors = [
            self.residual,
            self.gradient,
            self.image,
            self.jacobian.entries,
        ];
        vectors
            .into_iter()
            .flat_map(Vector::iter)
            .chain([self.objective])
            .collect()
    }

    pub(super) fn unpack(packed: Vector<'g>, n: usize) -> Self {
        let [residual, gradient, image] = [0, 1, 2].map(|k| packed.slice(k * n..(k + 1) * n));
        let last = packed.len() - 1;
        Self {
            residual,
            gradient,
            image,
            jacobian: Matrix {
                entries: packed.slice(3 * n..last),
            },
            objective: packed.get(last),
        }
    }
}
