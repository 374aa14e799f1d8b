//! A flow's events: conditions at which its state is reset.

use super::units::rescaled;
use crate::formula::{Expr, Graph, Template, Vector};
use crate::proof::Reset;

/// Each is a function of the variables and then the time. Its values are those of an [`Event`].
#[derive(Clone, Debug, Default)]
pub struct Events(Vec<Template>);

/// An event at one state.
#[derive(Clone, Copy)]
pub struct Event<'g> {
    /// The truth of its condition, as 1 or 0. The event happens as this becomes true.
    pub holds: Expr<'g>,
    /// Unless it has an equation g = 0, and then happens where g reaches 0 while the rest holds. This is the truth of
    /// g > 0, or else the constant 0.
    pub crossing: Expr<'g>,
    /// The state after it.
    pub reset: Vector<'g>,
}

impl<'g> Event<'g> {
    fn packed(self) -> Vector<'g> {
        [self.holds, self.crossing]
            .into_iter()
            .chain(self.reset.iter())
            .collect()
    }
}

impl Events {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Its formulas must read the variables and the time as their first inputs.
    pub fn push(&mut self, event: Event<'_>) {
        self.0.push(Template::pruned(event.packed()));
    }

    /// `point` is the variables and then the time.
    pub fn get<'g>(&self, index: usize, point: Vector<'g>) -> Event<'g> {
        let values = self.0[index].apply(point);
        Event {
            holds: values.get(0),
            crossing: values.get(1),
            reset: values.slice(2..values.len()),
        }
    }

    pub fn at<'g>(&self, point: Vector<'g>) -> Vec<Event<'g>> {
        (0..self.len())
            .map(|index| self.get(index, point))
            .collect()
    }

    /// The truth of an event's inequality after its own reset, if that does not depend on the state.
    pub fn still_holds(&self, index: usize) -> Option<Template> {
        let (graph, n) = (Graph::default(), self.0[index].outputs.len() - 2);
        let point = Vector::inputs(&graph, 0..n + 1);
        let event = self.get(index, point);
        let after = self
            .get(index, event.reset.iter().chain([point.get(n)]).collect())
            .holds;
        Some(Template::pruned([after].into_iter().collect()))
            .filter(|after| event.crossing.is_zero() && after.inputs_read().is_empty())
    }

    /// For a proof.
    pub fn resets(&self) -> Vec<Reset> {
        let reset = |(index, event): (usize, &Template)| Reset {
            formula: Template::pruned(
                self.get(
                    index,
                    Vector::inputs(&Graph::default(), 0..event.outputs.len() - 1),
                )
                .reset,
            ),
            may_be_overdue: self.still_holds(index).is_some(),
        };
        self.0.iter().enumerate().map(reset).collect()
    }

    pub fn read_input(&self, index: usize) -> bool {
        self.0
            .iter()
            .any(|event| event.inputs_read().contains(&index))
    }

    pub(super) fn formulas(&self) -> impl Iterator<Item = &Template> {
        self.0.iter()
    }

    pub(super) fn changed(&self, change: impl Fn(&Template) -> Template) -> Self {
        Self(self.0.iter().map(change).collect())
    }

    /// `units` are those of the variables and the time.
    pub(super) fn in_units(&self, units: &[f64]) -> Self {
        self.changed(|event| {
            rescaled(
                event,
                units,
                &[&[1.0; 2], &units[..units.len() - 1]].concat(),
            )
        })
    }

    /// The same events in a flow of so many `variables`. `places` are those of the old variables and the old time
    /// among the new.
    pub fn embedded(&self, variables: usize, places: &[usize]) -> Self {
        let event = |index: usize| {
            Template::build(variables + 1, |point| {
                let own = self.get(
                    index,
                    places.iter().map(|&place| point.get(place)).collect(),
                );
                let mut reset: Vec<_> = point.iter().take(variables).collect();
                own.reset
                    .iter()
                    .zip(places)
                    .for_each(|(x, &place)| reset[place] = x);
                Event {
                    reset: reset.into_iter().collect(),
                    ..own
                }
                .packed()
            })
        };
        Self((0..self.len()).map(event).collect())
    }
}
