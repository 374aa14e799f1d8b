//! The small box around a simple solution from which Newton's method surely goes to it.
//!
//! A run that passes the step or the residual test there needs no review, and most runs do.

use crate::basin::{LaneSet, lanes_where};
use crate::method::{ABREAST, Lanes};
use crate::solve::Solution;

/// The residual is injective on a solution's isolating box. So across this share of that box its Jacobian
/// hardly changes, and Newton's method contracts.
const SHARE_OF_ISOLATING_BOX: f64 = 0.01;

/// The `[low, high]` of each variable, for one solution after another. A solution without a core has NaN.
pub struct Cores {
    sides: Vec<[f64; 2]>,
    dimension: usize,
}

impl Cores {
    /// A core reaches no further than the `tolerance` of each variable. Only a solution that `is_clear` of all
    /// others gets one.
    pub fn new(
        solutions: &[Solution],
        tolerance: &[f64],
        is_clear: impl Fn(usize) -> bool,
    ) -> Self {
        let side = |index: usize, k: usize| {
            let Solution {
                point,
                isolating_box,
                ..
            } = &solutions[index];
            let [low, high] = isolating_box.as_ref()?[k];
            let room = (point[k] - low).min(high - point[k]);
            let reach = (SHARE_OF_ISOLATING_BOX * room).min(tolerance[k]);
            Some([point[k] - reach, point[k] + reach])
        };
        let core = |index: usize| {
            let (is_clear, side) = (is_clear(index), &side);
            (0..tolerance.len())
                .map(move |k| side(index, k).filter(|_| is_clear).unwrap_or([f64::NAN; 2]))
        };
        Self {
            sides: (0..solutions.len()).flat_map(core).collect(),
            dimension: tolerance.len(),
        }
    }

    #[inline(always)]
    fn sides(&self, index: usize) -> &[[f64; 2]] {
        &self.sides[index * self.dimension..][..self.dimension]
    }

    #[inline(always)]
    pub fn holds(&self, index: usize, point: impl Iterator<Item = f64>) -> bool {
        point
            .zip(self.sides(index))
            .fold(true, |all, (x, &[low, high])| {
                all & (low <= x) & (x <= high)
            })
    }

    /// The lanes of a patch that lie in the core of the solution with this index.
    #[inline(always)]
    pub fn lanes_in(&self, index: usize, lanes: &Lanes) -> LaneSet {
        let mut inside = LaneSet::MAX;
        for (axis, &[low, high]) in self.sides(index).iter().enumerate() {
            let places: &[f64; ABREAST] = lanes.coordinates(axis);
            inside &= lanes_where(|lane| (low <= places[lane]) & (places[lane] <= high));
        }
        inside
    }
}
