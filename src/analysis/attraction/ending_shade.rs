//! Smooth shading of an orbit that escapes or takes an exit.

use crate::basin::{Depth, End};
use crate::dynamics::{Clock, Ending, System};
use crate::formula::{Expr, Vector};
use crate::system::{Advance, BatchFormula};

/// It says how much of its last step an orbit could have spared, from 0 to 1.
pub struct EndingShade<'a> {
    system: &'a System,
    depth_of_escape: BatchFormula,
}

impl<'a> EndingShade<'a> {
    pub fn new(system: &'a System) -> Self {
        let radius = system.escape_radius.powi(2).max(2.0).ln();
        // Far out, a map of degree d multiplies log|z| by d. So log log|z| grows evenly, whatever d is,
        // and is interpolated between the last two points.
        let depth_of_escape = BatchFormula::new(2, system.backend, |remoteness| {
            let [last, before] = [0, 1].map(|k| remoteness.get(k).at_least(2.0).log());
            let depth = (last / radius).log() / (last / before).log();
            // After an overflow it is no number, and this makes it 1.
            [depth.at_most(1.0).at_least(0.0)].into_iter().collect()
        });
        Self {
            system,
            depth_of_escape,
        }
    }

    /// The first two gauges of a tick: how far out a map's point is and was, or how long a flow's step took.
    pub fn gauges<'g>(&self, before: Vector<'g>, step: &Advance<'g>) -> [Expr<'g>; 2] {
        match self.system.clock {
            Clock::Iteration => [step.image.map(Expr::rounded), before]
                .map(|state| self.system.remoteness_of(state)),
            Clock::Return | Clock::Interval => [step.time; 2],
        }
    }

    #[inline(always)]
    pub fn depth(&self, ending: Ending, end: &End) -> Depth {
        match (self.system.clock, ending) {
            (Clock::Iteration, Ending::Escape) => Depth::Pending([end.gauge(0), end.gauge(1)]),
            (Clock::Iteration, _) => Depth::Known(0.5),
            _ => match 1.0 - end.gauge(0) / self.system.step_time() {
                spared if spared.is_nan() => Depth::Known(1.0),
                spared => Depth::Known(spared.clamp(0.0, 1.0) as f32),
            },
        }
    }

    pub fn pending_depths(&self, numbers: &[[f64; 2]]) -> Vec<f64> {
        self.depth_of_escape.apply(numbers.as_flattened(), false)
    }
}
