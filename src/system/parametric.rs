//! A problem whose parameters are given with each point.
//!
//! The parameters become variables that never change, in front of the others. So one compiled program
//! serves all their values, and its Jacobian holds the derivatives by them, for a flow too.

use std::ops::Range;

use nalgebra::DMatrix;

use super::angle::Angles;
use super::evaluator::{Evaluator, Linearization};
use super::exits::Exits;
use super::flow::{ErrorControl, Flow};
use super::integral::Integral;
use super::point::moved;
use super::problem::{Form, Problem};
use super::related::equilibria;
use super::spectrum::{Eigenpair, eigenpairs};
use crate::error::{ConfigError, Error};
use crate::eval::Backend;
use crate::formula::{Template, Vector, gradient};
use crate::text::counted;

/// A problem as a function F(x, p) of a point and of some of its parameters. It is compiled once.
///
/// It comes from [`Experiment::system`](crate::Experiment::system).
pub struct ParametricSystem {
    evaluator: Evaluator,
    dimension: usize,
    parameters: usize,
    /// Those of a point, if the problem takes steps.
    angles: Option<Angles>,
}

/// A system at one point. A matrix is a list of its rows. Where the system is not defined, numbers are NaN.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LocalSystem {
    /// What vanishes at a solution: the equations, an objective's gradient, or the step less the point. Of a
    /// flow without a section it is the field.
    pub residual: Vec<f64>,
    /// For a map or a Poincaré map, the point's image after `period` steps.
    pub step: Option<Vec<f64>>,
    /// The derivative by the point: of the step if there is one, and otherwise of the residual.
    pub tangent: Vec<Vec<f64>>,
    /// The derivative by the parameters, which is the same for both.
    pub by_parameters: Vec<Vec<f64>>,
}

impl ParametricSystem {
    /// The formulas of `problem` read the parameters as so many coordinates.
    pub(crate) fn new(problem: &Problem, parameters: usize) -> Self {
        let problem = &if problem.lacks_a_section() {
            equilibria(problem)
        } else {
            problem.clone()
        };
        Self {
            evaluator: Evaluator::new(&with_constant_variables(problem, parameters), Backend::Auto),
            dimension: problem.dimension,
            parameters,
            angles: problem.period().map(|_| problem.angles.clone()),
        }
    }

    /// The system at this point, for these values of the parameters. A complex number takes two places in
    /// either.
    pub fn at(&self, point: &[f64], parameters: &[f64]) -> Result<LocalSystem, Error> {
        let (n, m) = (self.dimension, self.parameters);
        if (point.len(), parameters.len()) != (n, m) {
            return Err(ConfigError::new(format!(
                "this system takes a point of {} and parameters of {}, not {} and {}",
                counted(n, "number"),
                counted(m, "number"),
                point.len(),
                parameters.len()
            ))
            .into());
        }
        let Linearization {
            residual, jacobian, ..
        } = self.evaluator.at(&[parameters, point].concat());
        let residual = residual.as_slice()[m..].to_vec();
        let rows = |columns: Range<usize>| {
            let entry =
                |i: usize, j: usize| jacobian[(i, j)] + f64::from(i == j && self.angles.is_some());
            (m..m + n)
                .map(|i| columns.clone().map(|j| entry(i, j)).collect())
                .collect()
        };
        Ok(LocalSystem {
            step: self
                .angles
                .as_ref()
                .map(|angles| angles.reduce(&moved(point, 1.0, &residual))),
            tangent: rows(m..m + n),
            by_parameters: rows(0..m),
            residual,
        })
    }
}

impl LocalSystem {
    /// Those of the tangent, from the largest modulus down. `None` if it is not finite.
    pub fn eigenpairs(&self) -> Option<Vec<Eigenpair>> {
        let n = self.tangent.len();
        eigenpairs(&DMatrix::from_fn(n, n, |i, j| self.tangent[i][j]))
    }
}

/// The same problem with its first `count` coordinates as variables.
fn with_constant_variables(problem: &Problem, count: usize) -> Problem {
    // `own` is a function of so many inputs. The parameters come before those.
    fn extended(
        count: usize,
        inputs: usize,
        own: impl for<'g> FnOnce(Vector<'g>, Vector<'g>) -> Vector<'g>,
    ) -> Template {
        Template::build(count + inputs, |all| {
            all.graph.bind_coordinates(all.iter().take(count));
            own(all, all.slice(count..count + inputs))
        })
    }
    let n = problem.dimension;
    let form = match &problem.form {
        Form::Zeros(_) | Form::Minima(_) => {
            let residual = Template::build(n, |x| problem.residual(x));
            Form::Zeros(extended(count, n, |all, x| {
                all.iter()
                    .take(count)
                    .chain(residual.apply(x).iter())
                    .collect()
            }))
        }
        Form::Map { map, period } => Form::Map {
            map: extended(count, n, |all, x| {
                all.iter().take(count).chain(map.apply(x).iter()).collect()
            }),
            period: *period,
        },
        Form::Flow { flow, period } => {
            let inputs = flow.field.outputs.len() + 1;
            let field = extended(count, inputs, |all, x| {
                (0..count)
                    .map(|_| all.graph.constant(0.0))
                    .chain(flow.field.apply(x).iter())
                    .collect()
            });
            let integral = flow.integral.as_ref().map(|integral| Integral {
                excess: extended(count, inputs, |all, x| {
                    let excess = integral.excess.apply(x).slice(0..1);
                    excess
                        .iter()
                        .chain(gradient(excess, Vector::constant(all.graph, &[1.0]), all).iter())
                        .collect()
                }),
                ..integral.clone()
            });
            let events = flow.events.embedded(
                count + inputs - 1,
                &(count..count + inputs).collect::<Vec<_>>(),
            );
            let events = events.changed(|event| extended(count, inputs, |all, _| event.apply(all)));
            // Nothing is known of the variables' sizes.
            let flow = Flow {
                field,
                events,
                integral,
                control: ErrorControl::EachVariable,
                ..flow.tightened()
            };
            Form::Flow {
                flow: flow.into(),
                period: *period,
            }
        }
    };
    let angles = (0..n).map(|k| problem.angles.get(k).cloned());
    Problem {
        dimension: count + n,
        form,
        holomorphic: false,
        in_plane: false,
        angles: vec![None; count].into_iter().chain(angles).collect(),
        exits: Exits::default(),
        ..problem.clone()
    }
}
