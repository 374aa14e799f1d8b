//! Follows orbits together with the totals of their observables.

use super::orbits::{Orbits, Reached};
use super::system::System;
use crate::system::{Measure, Observables};

pub struct Means {
    /// It has the totals as its last variables.
    pub system: System,
    pub orbits: Orbits,
}

impl Means {
    pub fn new(system: &System) -> Self {
        let system = system.with_totals();
        Self {
            orbits: Orbits::new(&system),
            system,
        }
    }

    /// The place of the first total in a state.
    pub fn first_total(&self) -> usize {
        self.system.dimension() - self.system.problem.observables.all.len()
    }

    /// A start of the plain system as one of this. In a parameter plane it ends with its pixel's place.
    pub fn completed<T: Clone>(&self, start: &[T], zero: T) -> Vec<T> {
        let (state, place) = start.split_at(self.first_total());
        [
            state,
            &vec![zero; self.system.dimension() - state.len()],
            place,
        ]
        .concat()
    }

    /// What turns the growth of a total in one step into its observable's mean, or its rate in the user's time.
    pub fn weight(&self, observable: usize) -> f64 {
        let unit = match self.system.problem.observables.all[observable].measure {
            Measure::Mean => 1.0,
            Measure::Rate | Measure::Count => self.system.time_unit(),
        };
        1.0 / (Observables::UNIT_OF_A_TOTAL * self.system.step_time() * unit)
    }

    /// The mean of each observable between two states that are so many steps apart.
    pub fn between(&self, before: &[f64], after: &[f64], steps: usize) -> Vec<f64> {
        let totals = (self.first_total()..self.system.dimension()).enumerate();
        totals
            .map(|(observable, k)| (after[k] - before[k]) * self.weight(observable) / steps as f64)
            .collect()
    }

    /// The means along the first steps from these starts of the plain system.
    pub fn over(&self, starts: &[Vec<f64>], steps: usize) -> Vec<Reached> {
        let starts: Vec<_> = starts
            .iter()
            .map(|start| self.completed(start, 0.0))
            .collect();
        let ends = self.orbits.advance(&starts, steps).into_iter().zip(&starts);
        ends.map(|(end, start)| Ok(self.between(start, &end?, steps)))
            .collect()
    }
}
