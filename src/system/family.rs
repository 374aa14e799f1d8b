//! A problem along some of its parameters, in units: what continuation and invariant manifolds work on.
//!
//! A flow is followed in *segments*, whose starting time and length are constant variables like the parameters. So one
//! integrator gives the derivatives by all of them. The time of a forced flow is counted in its periods.

use nalgebra::{DMatrix, DVector};

use super::angle::{Angle, Angles};
use super::batch_formula::BatchFormula;
use super::evaluator::Evaluator;
use super::flow::{ErrorControl, Flow, Stepping};
use super::forcing::period_along;
use super::observables::Measure;
use super::problem::{Form, Problem};
use super::related::without_section;
use super::units::Units;
use crate::eval::Backend;
use crate::formula::{Graph, Template, Vector};

/// The error allowed in a step of a segment, and the most steps.
const STEP_TOLERANCE: f64 = 1e-15;
const MOST_STEPS: u32 = 2000;

/// What the rule of a family means.
#[derive(Clone, Copy, PartialEq)]
pub enum Law {
    /// Its zeros are sought, and nothing moves.
    Equations,
    /// It is the rates of a flow without forcing. For an objective it is the downhill gradient.
    Flow,
    Map,
    /// It is the rates of a forced flow, whose period is 1.
    Forced,
}

/// A parameter, with its value in the config and its range.
#[derive(Clone, Copy, Debug)]
pub struct Varied {
    pub nominal: f64,
    pub range: [f64; 2],
}

pub struct Family {
    pub law: Law,
    pub dimension: usize,
    /// Each in its unit, which is a power of two.
    pub ranges: Vec<[f64; 2]>,
    pub parameter_units: Vec<f64>,
    pub units: Units,
    /// The size of each variable, in its unit.
    pub sizes: Vec<f64>,
    pub angles: Angles,
    /// A function of the parameters, the point and the time.
    pub rule: Template,
    /// The names of the observables that are means.
    pub observables: Vec<String>,
    /// From the inputs of the rule to those observables, and then to the time that a period of the forcing takes.
    pub measures: BatchFormula,
    pub backend: Backend,
    /// Why nothing can be proved of the problem as it was typed, if that is so.
    pub doubt: Option<&'static str>,
    of_rule: Evaluator,
    /// With and without derivatives.
    of_segments: Option<[Evaluator; 2]>,
}

/// A part of an orbit: one step of a map, or a flow from a time for a while.
#[derive(Clone, Copy)]
pub struct Segment<'a> {
    pub start: &'a [f64],
    pub time: f64,
    pub length: f64,
}

/// A value, with its derivatives.
pub struct Local {
    pub value: DVector<f64>,
    pub by_point: DMatrix<f64>,
    pub by_parameters: DMatrix<f64>,
    /// At a segment's end, the rates.
    pub velocity: DVector<f64>,
}

impl Family {
    /// `free` reads the parameters as coordinates, and `nominal` is the same problem at the config's values. The error
    /// says why it has no branches to follow.
    pub fn new(
        nominal: &Problem,
        free: &Problem,
        varied: &[Varied],
        units: &Units,
        backend: Backend,
    ) -> Result<Self, &'static str> {
        let unit = |one: &Varied| {
            one.range[0]
                .abs()
                .max(one.range[1].abs())
                .log2()
                .round()
                .exp2()
        };
        let (m, parameter_units) = (varied.len(), varied.iter().map(unit).collect::<Vec<_>>());
        let mut problem = free.with_period(1).rescaled(units);
        let mut period = None;
        if let Some(flow) = problem.flow() {
            if !flow.events.is_empty() {
                return Err("the flow has events");
            } else if flow.integral.is_some() {
                return Err("the flow has an integral, so its orbits are not isolated");
            } else if flow.is_forced {
                let values: Vec<_> = varied.iter().map(|one| one.nominal).collect();
                period = Some(
                    period_along(&nominal.rescaled(units), flow, &values)
                        .ok_or("the forcing has no single period")?,
                );
            }
            problem = without_section(&problem);
        }
        let (n, means) = (
            problem.dimension,
            problem
                .observables
                .all
                .iter()
                .filter(|one| one.measure == Measure::Mean),
        );
        let formula = |outputs: &dyn for<'g> Fn(Vector<'g>, Vector<'g>) -> Vector<'g>| {
            Template::build(m + n + 1, |all| {
                all.graph.bind_coordinates(
                    all.iter()
                        .zip(&parameter_units)
                        .map(|(value, &unit)| value * unit),
                );
                let period = period
                    .as_ref()
                    .map_or(Vector::constant(all.graph, &[1.0]), |period| {
                        period.apply(all)
                    });
                outputs(
                    all.slice(m..m + n + 1)
                        .with(n, period.get(0) * all.get(m + n)),
                    period,
                )
            })
        };
        let rule = formula(&|point, period| match &problem.form {
            Form::Zeros(_) => Template::build(n, |x| problem.residual(x)).apply(point),
            Form::Minima(_) => -Template::build(n, |x| problem.residual(x)).apply(point),
            Form::Map { map, .. } => map.apply(point),
            Form::Flow { flow, .. } => period.get(0) * flow.field.apply(point),
        });
        let measures = formula(&|point, period| {
            means
                .clone()
                .map(|one| one.formula.apply(point).get(0))
                .chain([period.get(0) * units.time])
                .collect()
        });
        let law = match &problem.form {
            Form::Zeros(_) => Law::Equations,
            Form::Map { .. } => Law::Map,
            _ if period.is_some() => Law::Forced,
            _ => Law::Flow,
        };
        let size = |k: usize| {
            problem
                .angles
                .get(k)
                .map_or(units.sizes[k] / units.variables[k], |angle| {
                    0.5 * angle.period
                })
        };
        let at_time_zero = Template::build(m + n, |all| {
            let values = rule.apply(all.iter().chain([all.graph.constant(0.0)]).collect());
            all.iter().take(m).chain(values.iter()).collect()
        });
        let of_segments = problem.flow().map(|flow| {
            let segments = plain(
                &problem,
                m + 2 + n,
                Form::Flow {
                    flow: Box::new(in_segments(flow, &rule, m)),
                    period: 1,
                },
            );
            [
                Evaluator::new(&segments, backend),
                Evaluator::new(&segments, backend).without_jacobian(),
            ]
        });
        let mut family = Self {
            doubt: None,
            ranges: varied
                .iter()
                .zip(&parameter_units)
                .map(|(one, unit)| one.range.map(|end| end / unit))
                .collect(),
            sizes: (0..n).map(size).collect(),
            observables: means.clone().map(|one| one.name.clone()).collect(),
            measures: BatchFormula::new(m + n + 1, backend, |all| measures.apply(all)),
            of_rule: Evaluator::new(&plain(&problem, m + n, Form::Zeros(at_time_zero)), backend),
            angles: problem.angles.clone(),
            units: units.clone(),
            dimension: n,
            law,
            parameter_units,
            rule,
            backend,
            of_segments,
        };
        if law == Law::Forced && m > 0 {
            family.check_forcing()?;
        }
        Ok(family)
    }

    /// Its period was read at the config's own values, and must hold at all others.
    fn check_forcing(&mut self) -> Result<(), &'static str> {
        const SHARES: [f64; 6] = [0.0, 0.21, 0.47, 0.68, 0.83, 1.0];
        let (m, n, graph) = (self.parameters(), self.dimension, Graph::default());
        for share in SHARES {
            let values = self
                .ranges
                .iter()
                .map(|[low, high]| low + share * (high - low));
            let at = |time: f64| {
                values
                    .clone()
                    .chain(self.sizes.iter().map(|size| 0.37 * size))
                    .chain([time])
                    .collect::<Vec<_>>()
            };
            let period = self.measures.apply_to_each(&[at(0.0)])[0][self.observables.len()];
            let rates = |time: f64| {
                self.rule
                    .apply(Vector::constant(&graph, &at(time)))
                    .iter()
                    .map(|rate| rate.approximate().unwrap_or(f64::NAN))
                    .collect::<Vec<_>>()
            };
            let [first, other, later] = [0.137, 0.593, 1.137].map(rates);
            if !(period > 0.0 && period.is_finite()) {
                return Err(
                    "the forcing's frequency is 0 somewhere in the range, or has another sign than in the config",
                );
            } else if (0..n)
                .any(|k| (first[k] - later[k]).abs() > 1e-6 * (first[k].abs() + other[k].abs()))
            {
                return Err("the forcing does not repeat after one period everywhere in the range");
            }
        }
        let turn = Angle::new(graph.constant(0.0), graph.constant(1.0));
        let clock: Angles = (0..=m + n)
            .map(|k| turn.clone().filter(|_| k == m + n))
            .collect();
        self.doubt = (!clock.repeats(&self.rule, m + n + 1, m + n, false))
            .then_some("the forcing is not proved to repeat at every parameter");
        Ok(())
    }

    /// Makes each size at least that of these points, which are in the user's units. A window says little of a variable
    /// that it holds fixed.
    pub fn widen_to<'p>(
        &mut self,
        points: impl Iterator<Item = &'p Vec<f64>>,
        half_widths: &[f64],
    ) {
        for point in points {
            for (k, x) in point.iter().enumerate().take(self.dimension) {
                if half_widths.get(k).is_none_or(|&half| half == 0.0)
                    && self.angles.get(k).is_none()
                {
                    self.sizes[k] = self.sizes[k].max(x.abs() / self.units.variables[k]);
                }
            }
        }
    }

    /// Compiles its programs, which otherwise wait until they are first used.
    pub fn compile(&self) {
        for evaluator in self.of_segments.iter().flatten().chain([&self.of_rule]) {
            evaluator.at_each(&[[0.0; 0]; 0]);
        }
    }

    pub fn parameters(&self) -> usize {
        self.ranges.len()
    }

    /// Whether it is a flow that may have cycles, as the descent of an objective has not.
    pub fn has_segments(&self) -> bool {
        self.of_segments.is_some()
    }

    /// The rule at each point. `None` unless all is finite.
    pub fn rule_at(&self, points: &[&[f64]], parameters: &[f64]) -> Option<Vec<Local>> {
        let (m, n) = (self.parameters(), self.dimension);
        let inputs: Vec<_> = points
            .iter()
            .map(|point| [parameters, point].concat())
            .collect();
        let local = |at: super::evaluator::Linearization| {
            at.is_finite().then(|| Local {
                value: at.residual.rows(m, n).into(),
                by_point: at.jacobian.view((m, m), (n, n)).into(),
                by_parameters: at.jacobian.view((m, 0), (n, m)).into(),
                velocity: DVector::zeros(0),
            })
        };
        self.of_rule
            .at_each(&inputs)
            .into_iter()
            .map(local)
            .collect()
    }

    /// The end of each segment, with its angles on the real line. `None` unless all is finite.
    pub fn end_points(&self, segments: &[Segment], parameters: &[f64]) -> Option<Vec<Vec<f64>>> {
        let Some([_, evaluator]) = &self.of_segments else {
            let ends = self.ends(segments, parameters)?.into_iter();
            return Some(ends.map(|end| end.value.data.into()).collect());
        };
        let mut ends =
            evaluator.residuals_at(&inputs_of(segments, parameters), parameters.len() + 2);
        for (end, segment) in ends.iter_mut().zip(segments) {
            end.iter_mut()
                .zip(segment.start)
                .for_each(|(x, start)| *x += start);
        }
        ends.iter().flatten().all(|x| x.is_finite()).then_some(ends)
    }

    /// As [`Self::end_points`], with their derivatives.
    pub fn ends(&self, segments: &[Segment], parameters: &[f64]) -> Option<Vec<Local>> {
        let Some([evaluator, _]) = &self.of_segments else {
            let starts: Vec<_> = segments.iter().map(|segment| segment.start).collect();
            return self.rule_at(&starts, parameters);
        };
        let (m, n) = (self.parameters(), self.dimension);
        let local = |(at, segment): (super::evaluator::Linearization, &Segment)| {
            at.is_finite().then(|| Local {
                value: at.residual.rows(m + 2, n) + DVector::from_column_slice(segment.start),
                by_point: at.jacobian.view((m + 2, m + 2), (n, n)) + DMatrix::identity(n, n),
                by_parameters: at.jacobian.view((m + 2, 0), (n, m)).into(),
                velocity: at.jacobian.column(m + 1).rows(m + 2, n).into(),
            })
        };
        let results = evaluator.at_each(&inputs_of(segments, parameters));
        results.into_iter().zip(segments).map(local).collect()
    }

    /// The largest difference in any variable, in its size.
    pub fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        let differences = self
            .sizes
            .iter()
            .enumerate()
            .map(|(k, size)| self.angles.difference(k, a[k], b[k]).abs() / size);
        differences.fold(0.0, f64::max)
    }

    /// A point in the user's units, with each angle in its range.
    pub fn restored(&self, point: &[f64]) -> Vec<f64> {
        self.units.restore_point(&self.angles.reduce(point))
    }
}

/// The start of each segment in the [flow of segments](in_segments).
fn inputs_of(segments: &[Segment], parameters: &[f64]) -> Vec<Vec<f64>> {
    segments
        .iter()
        .map(|own| [parameters, &[own.time, own.length], own.start].concat())
        .collect()
}

/// A problem of this form that has no angles and nothing else of `like`.
fn plain(like: &Problem, dimension: usize, form: Form) -> Problem {
    Problem {
        dimension,
        form,
        holomorphic: false,
        in_plane: false,
        angles: Angles::default(),
        exits: Default::default(),
        observables: Default::default(),
        ..like.clone()
    }
}

/// The flow of the parameters, a segment's time and length, and the point, over a time of 1.
fn in_segments(flow: &Flow, rule: &Template, parameters: usize) -> Flow {
    let (m, n) = (parameters, rule.outputs.len());
    let field = Template::build(m + 2 + n + 1, |all| {
        let (length, point) = (all.get(m + 1), all.slice(m + 2..m + 2 + n));
        let time = all.get(m) + length * all.get(m + 2 + n);
        let rates = length
            * rule.apply(
                all.iter()
                    .take(m)
                    .chain(point.iter())
                    .chain([time])
                    .collect(),
            );
        (0..m + 2)
            .map(|_| all.graph.constant(0.0))
            .chain(rates.iter())
            .collect()
    });
    Flow {
        field,
        has_section: true,
        halt: None,
        time: 1.0,
        exact_section: Template::build(1, |x| Vector::constant(x.graph, &[1.0])),
        step_tolerance: STEP_TOLERANCE,
        control: ErrorControl::Overall,
        stepping: Stepping::Taylor,
        max_step: 1.0,
        max_steps: Some(MOST_STEPS),
        ..flow.clone()
    }
}
