//! Finds the cycles and fixed points that failed runs fall into, and tests that they attract.

use super::classifiers::targets::Targets;
use crate::basin::{MOST_TRAPS, RunPath, Tracer, Trap};
use crate::method::Failure;
use crate::solve::{BatchNewton, Region};

const LONGEST_CYCLE: usize = 64;
const ITERATIONS: usize = 1000;
/// These three are relative to a point. An orbit that returns this closely has closed.
const CLOSED: f64 = 1e-8;
/// Points this close are the same.
const SAME: f64 = 1e-5;
/// A trap must win back starts from this far on every side.
const NUDGE: f64 = 1e-4;
const FIRST_NUDGES: usize = 4;

impl Tracer<'_> {
    /// The traps, other than `known`, that runs from `ends` fall into.
    pub fn new_traps(
        &self,
        ends: &[Vec<f64>],
        known: &[Trap],
        targets: &Targets,
        newton: &BatchNewton,
    ) -> Vec<Trap> {
        let region = self.scene.region;
        let (mut found, mut refused): (Vec<Trap>, Vec<Trap>) = Default::default();
        for trap in self
            .follow(ends, ITERATIONS)
            .iter()
            .filter_map(|path| cycle(path, region))
        {
            let point = &trap.points[0];
            let is_new = !known
                .iter()
                .chain(&found)
                .chain(&refused)
                .any(|other| other.is_near(point, NUDGE * region.scale(point), region));
            if is_new && known.len() + found.len() < MOST_TRAPS {
                if !self.is_solution(point, targets, newton) && self.attracts(&trap) {
                    found.push(trap)
                } else {
                    refused.push(trap)
                }
            }
        }
        found
    }

    fn is_solution(&self, point: &[f64], targets: &Targets, newton: &BatchNewton) -> bool {
        let region = self.scene.region;
        let reach = region.reach().max(SAME * region.scale(point));
        let is_listed = targets
            .balls()
            .any(|(solution, _)| region.distance(&solution, point) <= reach);
        let zeros = || newton.converge(point, reach);
        is_listed
            || zeros()
                .iter()
                .any(|(_, zero)| region.distance(&zero.point, point) <= reach)
    }

    fn attracts(&self, trap: &Trap) -> bool {
        let (point, region) = (&trap.points[0], self.scene.region);
        let nudged = |k: usize| {
            let mut start = point.clone();
            start[k / 2] += if k.is_multiple_of(2) { NUDGE } else { -NUDGE }
                * region.scale(point)
                * region.units.variables[k / 2];
            start
        };
        let wins_back = |starts: &[Vec<f64>]| {
            let paths = self.follow(starts, ITERATIONS);
            paths.iter().all(|path| {
                path.recent(0)
                    .is_some_and(|end| trap.is_near(end, SAME * region.scale(point), region))
            })
        };
        // In many variables, a few starts are enough to refuse most candidates.
        let starts: Vec<_> = (0..2 * point.len()).map(nudged).collect();
        let (first, rest) = starts.split_at(starts.len().min(FIRST_NUDGES));
        wins_back(first) && wins_back(rest)
    }
}

/// The cycle that a path ends in, from its leftmost point.
fn cycle(path: &RunPath, region: &Region) -> Option<Trap> {
    let last = path.recent(0)?;
    let returns = |period: usize, within: f64| {
        path.recent(period).is_some_and(|earlier| {
            region.distance(earlier, last) <= within * region.scale(&region.angles.reduce(last))
        })
    };
    let period = match path.failure {
        Some(Failure::Stalled) => 1,
        Some(Failure::Budget) | None => {
            let closes = (1..=LONGEST_CYCLE).find(|&period| returns(period, CLOSED))?;
            // An orbit that alternates around its limit closes sooner after two turns than after
            // one.
            (1..=closes).find(|&period| closes.is_multiple_of(period) && returns(period, SAME))?
        }
        Some(_) => return None,
    };
    // A coordinate that is as near zero as the cycle is to closing reads better as zero.
    let cleaned = |point: &[f64]| {
        let coordinates = region
            .angles
            .reduce(point)
            .into_iter()
            .zip(&region.units.variables);
        coordinates
            .map(|(x, unit)| if x.abs() < CLOSED * unit { 0.0 } else { x })
            .collect::<Vec<_>>()
    };
    let mut points: Vec<_> = (0..period)
        .rev()
        .filter_map(|back| path.recent(back).map(cleaned))
        .collect();
    let leftmost = (0..period).min_by(|&a, &b| points[a][0].total_cmp(&points[b][0]))?;
    points.rotate_left(leftmost);
    last.iter().all(|x| x.is_finite()).then_some(Trap {
        points,
        share: None,
        color: None,
    })
}
