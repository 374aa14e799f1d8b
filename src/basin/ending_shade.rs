//! Smooth shading of an orbit that escapes or takes an exit.

use super::classifier::End;
use crate::dynamics::{Clock, Ending, System};
use crate::formula::{Expr, Vector};
use crate::model::Advance;

/// What a tick keeps for [`depth_of_ending`]: how far out a map's point was before, or how long a
/// flow's last step took.
pub(super) fn gauge_of_ending<'g>(
    system: &System,
    before: Vector<'g>,
    step: &Advance<'g>,
) -> Expr<'g> {
    match system.clock {
        Clock::Iteration => system.remoteness_of(before),
        Clock::Return | Clock::Interval => step.time,
    }
}

/// How much of its last step the orbit could have spared, from 0 to 1.
///
/// Far out, a map of degree d multiplies log|z| by d. So log log|z| grows evenly, whatever d is,
/// and is interpolated between the last two points.
pub(super) fn depth_of_ending(system: &System, ending: Ending, end: &End) -> f32 {
    let depth = match (system.clock, ending) {
        (Clock::Iteration, Ending::Escape) => {
            let [last, radius, before] = [
                system.remoteness(end.point),
                system.escape_radius.powi(2),
                end.gauge,
            ]
            .map(|size| size.max(2.0).ln());
            (last / radius).ln() / (last / before).ln()
        }
        (Clock::Iteration, _) => 0.5,
        _ => 1.0 - end.gauge / system.step_time(),
    };
    // After an overflow it is no number.
    if depth.is_nan() {
        1.0
    } else {
        depth.clamp(0.0, 1.0) as f32
    }
}
