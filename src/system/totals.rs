//! A problem that adds up its observables along each orbit.

use super::events::Event;
use super::observables::{Measure, Observable, Observables};
use super::problem::{Form, Problem};
use crate::formula::{Expr, Graph, Template, Vector};

impl Problem {
    /// The same map or flow with one more variable for each observable: its total so far. A flow must have no plane.
    /// The formulas read the first so many variables, which leaves out any clocks.
    pub fn with_totals(&self, typed_variables: usize) -> Self {
        let (n, all) = (self.dimension, &self.observables.all);
        let variables = n + all.len();

        let mut problem = self.with_flow(|flow| {
            let places: Vec<_> = (0..n).chain([variables]).collect();
            flow.embed(variables, &places, |point, rates| {
                let rate = |one: &Observable| match one.measure {
                    Measure::Mean => Observables::UNIT_OF_A_TOTAL * one.at(point, typed_variables),
                    Measure::Rate | Measure::Count => point.graph.constant(0.0),
                };
                rates.iter().chain(all.iter().map(rate)).collect()
            });
            flow.totals = all.len();
            let graph = Graph::default();
            let point = Vector::inputs(&graph, 0..variables + 1);
            for (total, one) in (n..)
                .zip(all)
                .filter(|(_, one)| one.measure != Measure::Mean)
            {
                flow.events.push(Event {
                    holds: one.at(point, typed_variables),
                    crossing: graph.constant(0.0),
                    reset: point
                        .slice(0..variables)
                        .with(total, point.get(total) + Observables::UNIT_OF_A_TOTAL),
                });
            }
        });
        if let Form::Map { map, .. } = &mut problem.form {
            *map = Template::build(variables, |state| {
                let image = map.apply(state.slice(0..n));
                let total = |(k, one): (usize, &Observable)| {
                    let [now, next] = [state, self.angles.reduced(image)].map(|own| one.at(own, n));
                    state.get(k)
                        + Observables::UNIT_OF_A_TOTAL
                            * if one.measure == Measure::Mean {
                                now
                            } else {
                                next * (1.0 - now)
                            }
                };
                image.iter().chain((n..).zip(all).map(total)).collect()
            });
        }
        Self {
            dimension: variables,
            holomorphic: false,
            ..problem
        }
    }
}

impl Observable {
    /// The last entry of `point` is the time.
    fn at<'g>(&self, point: Vector<'g>, variables: usize) -> Expr<'g> {
        self.formula
            .apply(
                point
                    .iter()
                    .take(variables)
                    .chain([point.get(point.len() - 1)])
                    .collect(),
            )
            .get(0)
    }
}
