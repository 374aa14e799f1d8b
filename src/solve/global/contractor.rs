//! The order in which propagation, relaxation and shaving narrow a box.

use crate::formula::Template;
use crate::interval::Interval;

use crate::proof::{Bounds, Intervals, Network};

/// In fewer variables, splitting a box is cheaper than contracting it hard.
const FEWEST_VARIABLES: usize = 3;

/// A box is relaxed up to this often, while its sides lose this share in the mean.
const MOST_RELAXATIONS: usize = 3;
const WORTH_RELAXING_AGAIN: f64 = 0.2;
/// Shaving ends after so many variables in a row have gained less than this.
const MOST_MISSES: usize = 6;
const WORTH_SHAVING: f64 = 0.02;

pub struct Contractor {
    pub network: Network,
    is_strong: bool,
}

impl Contractor {
    pub fn new(formula: &Template, variables: usize) -> Self {
        Self {
            network: Network::new(formula, variables),
            is_strong: variables >= FEWEST_VARIABLES,
        }
    }

    /// One that only propagates.
    pub fn light(self) -> Self {
        Self {
            is_strong: false,
            ..self
        }
    }

    /// A part of the box that holds all its zeros. `None` if it has none.
    pub fn narrow(&self, region: &Intervals) -> Option<Intervals> {
        let mut bounds = self.network.bounds(region)?;
        if self.is_strong {
            for _ in 0..MOST_RELAXATIONS {
                let before = bounds.sides().to_vec();
                bounds.relax()?;
                if gain(&before, &bounds) < WORTH_RELAXING_AGAIN {
                    break;
                }
            }
            shave(&mut bounds)?;
        }
        Some(bounds.region())
    }
}

/// Takes the widest variables first.
fn shave(bounds: &mut Bounds) -> Option<()> {
    let mut variables: Vec<_> = (0..bounds.sides().len()).collect();
    variables.sort_by(|&a, &b| {
        bounds.sides()[b]
            .width()
            .total_cmp(&bounds.sides()[a].width())
    });
    let mut misses = 0;
    for variable in variables {
        if misses >= MOST_MISSES {
            break;
        }
        let before = bounds.sides().to_vec();
        bounds.shave(variable)?;
        misses = if gain(&before, bounds) < WORTH_SHAVING {
            misses + 1
        } else {
            0
        };
    }
    Some(())
}

/// The share of its width that a side has lost, in the mean.
fn gain(before: &[Interval], after: &Bounds) -> f64 {
    let lost = before
        .iter()
        .zip(after.sides())
        .map(|(old, new)| 1.0 - new.width() / old.width());
    lost.filter(|share| share.is_finite()).sum::<f64>() / before.len() as f64
}
