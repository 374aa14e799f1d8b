//! Periodic orbits that attract, by Newton's method from a near return.

use nalgebra::{DMatrix, DVector};

use super::tangent::{Linearised, Tangent, log_of_stretch};
use crate::dynamics::relative_distance;
use crate::eval::Backend;
use crate::system::{
    Angles, Guard, Inverse, Linearization, Newton, Next, Problem, eigenvalues, moved,
};

const MAX_STEPS: usize = 60;
/// These three are relative to the sizes. Newton's method ends with a step below this.
const SHORTEST_STEP: f64 = 1e-14;
/// An orbit that it cannot close better than this is none.
const LARGEST_GAP: f64 = 1e-8;
/// Points this close are one.
const SAME: f64 = 1e-7;
const MAX_SLOW_STEPS: usize = 3;
/// A multiplier this close to the unit circle may lie on it.
const ON_THE_CIRCLE: f64 = 1e-7;
/// A return within this share of the sizes, divided by its period, is worth Newton's method.
const NEAR_RETURN: f64 = 0.05;
const MOST_PERIODS_TRIED: usize = 3;
const MOST_POINTS_TRIED: usize = 32;
/// A neutral point is looked at again this many sizes away.
const BESIDE: f64 = 0.03;
/// A flow's multiplier below this is lost in the integrator's error.
const LEAST_RESOLVED_MULTIPLIER: f64 = 1e-5;

/// A periodic orbit of a map, with no multiplier outside the unit circle.
pub struct Cycle {
    /// From the one with the least first coordinate.
    pub points: Vec<Vec<f64>>,
    /// The Jacobian at each.
    pub jacobians: Vec<DMatrix<f64>>,
    /// The largest modulus of a multiplier.
    pub contraction: f64,
    /// The logarithms of all the moduli, from the largest down. The smallest are only a guess.
    pub log_multipliers: Vec<f64>,
    /// That of the factor by which a period changes volumes.
    pub log_volume: f64,
    pub time: f64,
    pub winding: Vec<i64>,
}

impl Cycle {
    pub fn is_neutral(&self) -> bool {
        self.contraction > 1.0 - ON_THE_CIRCLE
    }

    pub fn keeps_volumes(&self) -> bool {
        self.points[0].len() > 1 && self.log_volume > -ON_THE_CIRCLE
    }

    /// The point from which a period stretches a small offset least, in these sizes.
    pub fn calmest_point(&self, sizes: &[f64]) -> usize {
        let (n, period) = (sizes.len(), self.points.len());
        let stretch = |&point: &usize| {
            let monodromy = self.monodromy(point);
            DMatrix::from_fn(n, n, |i, j| monodromy[(i, j)] * sizes[j] / sizes[i])
                .norm()
                .to_bits()
        };
        (0..period)
            .step_by(period.div_ceil(MOST_POINTS_TRIED))
            .min_by_key(stretch)
            .unwrap_or(0)
    }

    /// The Jacobian of a whole period from this point.
    pub fn monodromy(&self, point: usize) -> DMatrix<f64> {
        let (before, from) = self.jacobians.split_at(point);
        product(from.iter().chain(before))
    }
}

fn product<'a>(jacobians: impl Iterator<Item = &'a DMatrix<f64>>) -> DMatrix<f64> {
    jacobians
        .cloned()
        .reduce(|product, next| next * product)
        .expect("a period has a step")
}

/// Finds the cycles of a map, or of a flow's Poincaré map.
pub struct CycleFinder {
    tangent: Tangent,
    pub sizes: Vec<f64>,
    angles: Angles,
    is_flow: bool,
}

impl CycleFinder {
    pub fn new(problem: &Problem, sizes: Vec<f64>, backend: Backend) -> Self {
        Self {
            tangent: Tangent::new(problem, backend),
            sizes,
            angles: problem.angles.clone(),
            is_flow: problem.is_flow(),
        }
    }

    fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        relative_distance(a, b, &self.sizes, &self.angles)
    }

    /// The next points of an orbit.
    pub fn orbit(&self, start: &[f64], steps: usize) -> Option<Vec<Vec<f64>>> {
        let steps = self.tangent.along(start, steps, &self.angles)?;
        Some(
            steps
                .iter()
                .map(|step| self.angles.reduce(&step.image))
                .collect(),
        )
    }

    /// The periods after which an orbit comes near its last point, each with its gap: the shortest
    /// first, and each much nearer than the one before.
    pub fn near_returns<'a>(
        &self,
        orbit: impl DoubleEndedIterator<Item = &'a [f64]>,
    ) -> Vec<(usize, f64)> {
        let (mut earlier, mut returns) = (orbit.rev(), Vec::<(usize, f64)>::new());
        let Some(last) = earlier.next() else {
            return returns;
        };
        for (period, point) in (1..).zip(earlier) {
            let gap = self.distance(point, last);
            let is_a_record = returns
                .last()
                .is_none_or(|&(_, best)| gap < 0.25 * best && best > SAME);
            returns.extend(
                (gap < NEAR_RETURN / period as f64 && is_a_record).then_some((period, gap)),
            );
        }
        returns.split_off(returns.len().saturating_sub(MOST_PERIODS_TRIED))
    }

    /// The cycle that an orbit is closing in on.
    pub fn approached(&self, orbit: &[Vec<f64>]) -> Option<Cycle> {
        let returns = self.near_returns(orbit.iter().map(Vec::as_slice));
        returns
            .into_iter()
            .find_map(|(period, _)| self.near(&orbit[orbit.len() - 1], period))
    }

    /// The cycle near `start` whose period divides this one.
    pub fn near(&self, start: &[f64], period: usize) -> Option<Cycle> {
        let point = self.refined(start, period)?;
        let mut orbit = self.orbit(&point, period)?;
        let closes = |&steps: &usize| {
            period.is_multiple_of(steps) && self.distance(&orbit[steps - 1], &point) < SAME
        };
        orbit.truncate((1..period).find(closes).unwrap_or(period));
        let first = orbit.iter().min_by(|a, b| a[0].total_cmp(&b[0]))?;
        // Where a population is tiny, Newton's method cannot better the point.
        self.through(
            self.refined(first, orbit.len()).unwrap_or(first.clone()),
            orbit.len(),
        )
    }

    fn refined(&self, start: &[f64], period: usize) -> Option<Vec<f64>> {
        let (n, angles) = (start.len(), &self.angles);
        let linearise = |point: &[f64]| {
            let steps = self.tangent.along(point, period, angles)?;
            let gaps = DVector::from_fn(n, |k, _| {
                angles.difference(k, steps[period - 1].image[k], point[k])
            });
            Some(Linearization::of(
                gaps,
                product(steps.iter().map(|step| &step.jacobian)) - DMatrix::identity(n, n),
            ))
        };
        let misfit = |gaps: &DVector<f64>| {
            gaps.iter()
                .zip(&self.sizes)
                .fold(0.0, |most, (gap, size)| (gap.abs() / size).max(most))
        };
        let judge = |point: &[f64], step: &DVector<f64>| match self
            .distance(&angles.reduce(&moved(point, -1.0, step.as_slice())), point)
            < SHORTEST_STEP
        {
            true => Next::TakeAndEnd,
            false => Next::Take,
        };
        let guard = Guard::KeepingTheBest {
            most_slow_steps: MAX_SLOW_STEPS,
            angles,
            misfit: &misfit,
        };
        let refined = Newton {
            most_steps: MAX_STEPS,
            inverse: Inverse::Exact,
            guard,
        }
        .solve(start, linearise, judge);
        (refined.misfit < LARGEST_GAP).then_some(refined.point)
    }

    fn keeps_volumes_beside(&self, cycle: &Cycle) -> bool {
        let beside = moved(&cycle.points[0], BESIDE, &self.sizes);
        let steps = self
            .tangent
            .along(&beside, cycle.points.len(), &self.angles);
        steps.is_none_or(|steps| {
            steps.iter().map(|step| step.log_volume).sum::<f64>().abs() < ON_THE_CIRCLE
        })
    }

    fn through(&self, first: Vec<f64>, period: usize) -> Option<Cycle> {
        let steps = self.tangent.along(&first, period, &self.angles)?;
        let mut points = vec![first];
        points.extend(
            steps[..period - 1]
                .iter()
                .map(|step| self.angles.reduce(&step.image)),
        );
        let turns = |k: usize| {
            let of_step = |(index, step): (usize, &Linearised)| {
                Some(
                    self.angles
                        .get(k)?
                        .turns(step.image[k] - points[(index + 1) % period][k])
                        as i64,
                )
            };
            steps.iter().enumerate().filter_map(of_step).sum()
        };
        let multipliers = eigenvalues(&product(steps.iter().map(|step| &step.jacobian)))?;
        let mut moduli: Vec<_> = multipliers.iter().map(|&[re, im]| re.hypot(im)).collect();
        moduli.sort_by(|a, b| b.total_cmp(a));
        let log_volume: f64 = steps.iter().map(|step| step.log_volume).sum();
        // The multipliers that rounding hides share what the others leave of the volume.
        let hidden = if self.is_flow {
            LEAST_RESOLVED_MULTIPLIER
        } else {
            moduli[0] * SAME
        };
        let mut logs: Vec<_> = moduli
            .iter()
            .take_while(|&&modulus| modulus >= hidden)
            .map(|&modulus| log_of_stretch(modulus))
            .collect();
        let rest = (log_volume - logs.iter().sum::<f64>()) / (moduli.len() - logs.len()) as f64;
        logs.resize(moduli.len(), rest);
        let cycle = Cycle {
            winding: (0..points[0].len()).map(turns).collect(),
            points,
            contraction: moduli[0],
            log_multipliers: logs,
            log_volume,
            time: steps.iter().map(|step| step.time).sum(),
            jacobians: steps.into_iter().map(|step| step.jacobian).collect(),
        };
        // Where volumes are kept around it, a neutral point is a centre. At a Hopf point they are kept
        // only at the point itself.
        let is_a_centre =
            cycle.is_neutral() && cycle.keeps_volumes() && self.keeps_volumes_beside(&cycle);
        (cycle.contraction < 1.0 + ON_THE_CIRCLE && !is_a_centre).then_some(cycle)
    }
}
