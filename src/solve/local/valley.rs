//! Whether an objective falls along some valley from a critical point whose Hessian is singular.
//!
//! Straight probes do not show that: (y − x²)(y − 2x²) rises along every line from the origin, and
//! falls along a parabola (Genocchi and Peano 1884). So each probe goes a little along a flat axis of
//! the Hessian, and then down to the floor of the valley along the steep ones.

use nalgebra::{DMatrix, Dyn, SymmetricEigen};

use crate::formula::{Template, enclose};
use crate::interval::Interval;
use crate::system::{Evaluator, Guard, Inverse, Newton, Next, moved};

/// An axis is flat if its curvature is below this share of the largest.
const FLAT: f64 = 1e-4;
const STEPS_TO_THE_FLOOR: usize = 8;

pub(super) struct Valleys<'a> {
    pub objective: &'a Template,
    pub evaluator: &'a Evaluator,
    pub hessian: &'a SymmetricEigen<f64, Dyn>,
}

impl Valleys<'_> {
    /// In each valley the probes double their distance, between these two. The first whose value
    /// differs from the point's by more than rounding decides, since a lower minimum may lie beyond.
    pub fn fall_from(&self, point: &[f64], [nearest, furthest]: [f64; 2]) -> bool {
        let (curvatures, axes) = (&self.hessian.eigenvalues, &self.hessian.eigenvectors);
        let (steep, flat): (Vec<_>, Vec<_>) =
            (0..point.len()).partition(|&k| curvatures[k] > FLAT * curvatures.amax());
        let (steep, Some(level)) = (axes.select_columns(&steep), self.value(point)) else {
            return false;
        };
        let falls = |(axis, side): (usize, f64)| {
            let distances = std::iter::successors(Some(nearest), |distance| Some(2.0 * distance));
            let floor = |distance: f64| {
                let probe = moved(point, side * distance, axes.column(axis).as_slice());
                self.value(&self.on_the_floor(probe, &steep))
            };
            let mut values = distances
                .take_while(|&distance| distance <= furthest)
                .filter_map(floor);
            values
                .find(|value| !value.overlaps(level))
                .is_some_and(|value| value.hi < level.lo)
        };
        flat.into_iter()
            .flat_map(|axis| [(axis, -1.0), (axis, 1.0)])
            .any(falls)
    }

    fn value(&self, point: &[f64]) -> Option<Interval> {
        let point: Vec<_> = point.iter().map(|&x| Interval::from(x)).collect();
        Some(enclose(self.objective, &point)?.values[0])
    }

    /// The least point within the span of the columns of `steep`.
    fn on_the_floor(&self, probe: Vec<f64>, steep: &DMatrix<f64>) -> Vec<f64> {
        let newton = Newton {
            most_steps: if steep.ncols() > 0 {
                STEPS_TO_THE_FLOOR
            } else {
                0
            },
            inverse: Inverse::Within(steep),
            guard: Guard::None,
        };
        newton
            .solve(&probe, |x| Some(self.evaluator.at(x)), |_, _| Next::Take)
            .point
    }
}
