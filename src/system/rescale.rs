//! The same problem in other units.

use super::flow::Flow;
use super::problem::{Form, Problem};
use super::units::{Units, rescaled};

impl Problem {
    /// The same problem with its variables, its equations and its time measured in these units.
    pub fn rescaled(&self, units: &Units) -> Self {
        let (n, variables) = (self.dimension, &units.variables[..]);
        let form = match &self.form {
            Form::Zeros(function) => Form::Zeros(rescaled(function, variables, &units.equations)),
            Form::Minima(objective) => {
                Form::Minima(rescaled(objective, variables, &units.equations[..1]))
            }
            Form::Map { map, period } => Form::Map {
                map: rescaled(map, variables, variables),
                period: *period,
            },
            Form::Flow { flow, period } => Form::Flow {
                flow: flow.rescaled(units).into(),
                period: *period,
            },
        };
        Self {
            form,
            angles: self.angles.in_units(variables),
            exits: self.exits.in_units(variables),
            observables: self
                .observables
                .in_units(&[variables, &[units.time]].concat()),
            typical: vec![1.0; n],
            units: Units::unchanged(vec![1.0; n]),
            ..self.clone()
        }
    }
    /// The same problem in the user's units. A flow is integrated in `units`, with the steps that
    /// were fitted to `calibrated`.
    pub fn integrated_like(&self, calibrated: &Self, units: &Units) -> Self {
        let mut problem = self.clone();
        if let (Form::Flow { flow, .. }, Form::Flow { flow: fitted, .. }) =
            (&mut problem.form, &calibrated.form)
        {
            let point_units = Some(units.variables[..self.dimension].to_vec());
            **flow = Flow {
                point_units,
                ..flow.rescaled(units)
            };
            flow.integrate_like(fitted);
        }
        problem
    }
}
