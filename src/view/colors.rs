//! Remembers the colours that the configs of a family were first shown in.
//!
//! A new config takes those of the one whose numbers are nearest. So a slider that is moved back brings its colours back.

use crate::job::Bequests;

const MOST_REMEMBERED: usize = 400;

struct Shown {
    family: String,
    numbers: Vec<f64>,
    bequests: Bequests,
}

#[derive(Default)]
pub(super) struct ColorMemory(Vec<Shown>);

impl ColorMemory {
    /// `numbers` are the values of the config's parameters.
    pub fn remember(&mut self, family: &str, numbers: Vec<f64>, bequests: Bequests) {
        match self
            .0
            .iter_mut()
            .find(|own| own.family == family && own.numbers == numbers)
        {
            Some(own) => own.bequests = bequests,
            None => self.0.push(Shown {
                family: family.to_owned(),
                numbers,
                bequests,
            }),
        }
        // The first are those that a user comes back to.
        if self.0.len() > MOST_REMEMBERED {
            self.0.remove(MOST_REMEMBERED / 2);
        }
    }

    pub fn nearest(&self, family: &str, numbers: &[f64]) -> Option<Bequests> {
        let distance = |own: &Shown| {
            let gaps = own
                .numbers
                .iter()
                .zip(numbers)
                .filter(|(a, b)| a != b)
                .map(|(a, b)| (a - b).abs() / (a.abs() + b.abs()));
            if own.numbers.len() == numbers.len() {
                gaps.sum()
            } else {
                f64::INFINITY
            }
        };
        let alike = self.0.iter().rev().filter(|own| own.family == family);
        alike
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .map(|own| own.bequests.clone())
    }
}
