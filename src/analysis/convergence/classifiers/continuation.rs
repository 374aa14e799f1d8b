//! The classifier of a parameter plane, in which each pixel has its own solutions.
//!
//! A run has converged where Newton's step is within the tolerance and the next is shorter, which
//! it is not beside a pole. Its zero is then followed as the parameters move to the config's own
//! values. The solution that it arrives at gives the label.

use super::plane::{PlanePrograms, length_of};
use super::targets::Targets;
use crate::basin::{Alerts, Classifier, FailedRuns, OpenTile, Scene, Trap, Verdict};
use crate::method::{Failure, Run, Stepper, Watch};
use crate::solve::Region;
use crate::system::{Machine, Solver};

/// A second step need not be shorter than the first if it is only rounding: below this share of the
/// tolerance plus that share of the point's size.
const ROUNDING_OF_TOLERANCE: f64 = 1e-6;
const ROUNDING_OF_POINT: f64 = 1e-14;
/// A continuation has arrived if its last step is below this share of the point's size. Otherwise
/// it has lost its zero, and the solution nearest to the run's own end gives the label.
const ARRIVAL: f64 = 1e-2;

#[derive(Clone, Copy)]
pub struct Continuation<'a> {
    pub programs: &'a PlanePrograms,
    /// The solutions at the config's own values.
    pub targets: &'a Targets,
}

impl Classifier for Continuation<'_> {
    /// The digest is 1 where Newton's step is within the tolerance.
    fn tick<'g>(&self, run: &Run<'g>) -> Watch<'g> {
        run.tick();
        let step = Solver::Plain.step_at(run.builder, run.point());
        let length = length_of(step.correction, self.targets.norm, &self.targets.weights);
        Watch::of(length.le(self.targets.tolerance).0.and_bits(1))
    }

    fn alerts(&self) -> Alerts<'_> {
        Alerts::AllButDigestZero
    }

    /// A run that the review does not confirm has stalled.
    fn judge(&self, point: impl Iterator<Item = f64>, _: usize) -> Option<Verdict> {
        let largest = point.fold(0.0, |largest, x| x.abs().max(largest));
        Some(Verdict::Provisional(
            Failure::Stalled.at(&[largest]).label(),
        ))
    }

    fn judge_failure(&self, _: &[f64], failure: Failure, is_within_budget: bool) -> Verdict {
        if is_within_budget {
            Verdict::Provisional(failure.label())
        } else {
            Verdict::Final(failure.label())
        }
    }

    fn review(&self, scene: &Scene, _: &Stepper, _: &[Trap], tile: &mut OpenTile) -> FailedRuns {
        let (lanes, mut machine) = (self.programs.newton.lanes, self.programs.newton.machine());
        let batches = tile
            .provisional
            .chunks(lanes)
            .zip(tile.ends.chunks(lanes * scene.point_length()));
        for (indices, ends) in batches {
            for (lane, label) in self.labels(&mut machine, scene.region, ends) {
                tile.map.labels[indices[lane]] = label;
            }
        }
        FailedRuns::default()
    }
}

impl Continuation<'_> {
    /// The lane and the label of each run that ended on a zero. Each of `ends` is a point followed
    /// by its pixel's coordinates.
    fn labels(&self, machine: &mut Machine, region: &Region, ends: &[f64]) -> Vec<(usize, i32)> {
        let Self { programs, targets } = *self;
        let n = programs.problem.dimension;
        let (lanes, step_length) = (ends.len() / (n + 2), n + 2);
        for (lane, end) in ends.chunks(n + 2).enumerate() {
            end.iter()
                .enumerate()
                .for_each(|(column, &x)| machine.columns.set(column, lane, x));
        }
        let [first, second] = [(); 2].map(|()| {
            programs.newton.run(machine, lanes);
            machine.columns[step_length][..lanes].to_vec()
        });

        // A point's size as steps are measured, or its first variable's typical size.
        let size = |point: &[f64]| {
            point
                .iter()
                .zip(&targets.weights)
                .map(|(x, weight)| x.abs() * weight)
                .fold(region.typical[0], f64::max)
        };
        let end = |lane: usize| &ends[lane * (n + 2)..][..n];
        let rounding = |lane: usize| {
            ROUNDING_OF_TOLERANCE * targets.tolerance + ROUNDING_OF_POINT * size(end(lane))
        };
        let has_converged = |&lane: &usize| {
            first[lane] <= targets.tolerance
                && (second[lane] < first[lane] || second[lane] <= rounding(lane))
        };
        let converged: Vec<_> = (0..lanes).filter(has_converged).collect();
        // Critical orbits are only counted.
        if programs.start.is_none() {
            return converged.into_iter().map(|lane| (lane, 0)).collect();
        }
        if !converged.is_empty() && targets.count() > 1 {
            programs.continue_to_nominal(machine, lanes);
        }

        let mut continued = vec![0.0; n];
        let label = |lane: usize| {
            (0..n).for_each(|column| continued[column] = machine.columns.get(column, lane));
            let has_arrived = machine.columns.get(step_length, lane) <= ARRIVAL * size(&continued);
            let point = if has_arrived { &continued } else { end(lane) };
            let nearest = targets.find(point).or_else(|| targets.nearest(point));
            (lane, nearest.unwrap_or(Failure::Unlisted.label()))
        };
        converged.into_iter().map(label).collect()
    }
}
