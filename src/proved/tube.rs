//! The core of a flow's cycle: an ellipsoid whose points all lie on orbits through a core of its Poincaré map.
//!
//! Where the section's variable z moves one way, a point x meets the section at x − q·(z − z₀), with q among the
//! other rates divided by that of z. Whether it does so forward or backward in time has no bearing on its fate.

use nalgebra::DMatrix;

use super::core::{Core, length};
use crate::formula::{Regularity, Template, enclose};
use crate::interval::Interval;
use crate::proof::Intervals;

/// The ellipsoid is halved at most so often.
const MOST_HALVINGS: i32 = 12;

/// Where a cycle crosses a section.
pub struct Crossing<'a> {
    /// The rates, from the state and a time that they do not use.
    pub field: &'a Template,
    pub variable: usize,
    pub at: Interval,
    /// That of the return to the section, in the other variables.
    pub core: Core,
}

pub fn core_of_a_cycle(crossing: &Crossing, sizes: &[f64]) -> Option<Core> {
    let (&Crossing { variable, at, .. }, flat) = (crossing, &crossing.core);
    let (n, metric) = (sizes.len(), Intervals::from(&flat.metric));
    let others: Vec<_> = (0..n).filter(|&k| k != variable).collect();
    let mut point = flat.point.clone();
    point.entries.insert(variable, at);

    let drift = |rates: &Intervals| -> Intervals {
        others
            .iter()
            .map(|&k| rates.entries[k] / rates.entries[variable])
            .collect()
    };
    let velocity = crossing.rates(&point)?;
    let slant = -(&metric * &drift(&velocity)).midpoints();
    // Along the flow, the ellipsoid reaches about as far as across it.
    let flat_hull = flat.hull();
    let breadth =
        (others.iter().zip(&flat_hull.entries)).map(|(&k, side)| 0.5 * side.width() / sizes[k]);
    let speed = (0..n)
        .map(|k| velocity.entries[k].magnitude() / sizes[k])
        .fold(0.0, f64::max);
    let depth = breadth.fold(0.0, f64::max) * velocity.entries[variable].magnitude() / speed;
    let thinness = flat.radius / depth;
    let whole = DMatrix::from_fn(n, n, |i, j| match others.iter().position(|&k| k == j) {
        None if i + 1 == n => thinness,
        None => slant[i],
        Some(_) if i + 1 == n => 0.0,
        Some(column) => flat.metric[(i, column)],
    });

    let proved = |halvings: i32| {
        let radius = 0.75 * flat.radius * 0.5f64.powi(halvings);
        let mut core = Core::new(point.clone(), whole.clone(), radius)?;
        let hull = core.hull();
        let room = hull.map(|side| side + Interval::symmetric(2.0 * side.width()));
        let (drift, height) = (
            drift(&crossing.rates(&room)?),
            Interval::symmetric(radius) / thinness,
        );
        let stays = |(&k, &drift): (&usize, &Interval)| {
            (hull.entries[k] + drift * height).is_strictly_inside(room.entries[k])
        };
        let bend = length(&(&metric * &drift + &Intervals::from(&slant)).entries);
        core.velocity = Some(
            velocity
                .entries
                .iter()
                .map(|rate| rate.midpoint())
                .collect(),
        );
        let lands_inside = (bend * height + radius).hi <= flat.radius;
        (lands_inside && others.iter().zip(&drift.entries).all(stays)).then_some(core)
    };
    (0..MOST_HALVINGS).find_map(proved)
}

impl Crossing<'_> {
    /// `None` unless they are smooth over the box, and move the section's variable one way.
    fn rates(&self, region: &Intervals) -> Option<Intervals> {
        let found = enclose(
            self.field,
            &[&region.entries[..], &[Interval::ZERO]].concat(),
        )?;
        (found.regularity == Regularity::Smooth && !found.values[self.variable].contains(0.0))
            .then(|| found.values.into_iter().collect())
    }
}
