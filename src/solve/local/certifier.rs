//! Decides whether a point is a solution, of what sort, and what can be proved of it.
//!
//! The problem and all points are in the region's units, so sizes may be compared with 1.

use super::prover::Prover;
use super::region::Region;
use super::shooting::refine_orbit;
use super::singular::{CONTINUUM, SingularZeros};
use super::valley::Valleys;
use crate::eval::Backend;
use crate::formula::Template;
use crate::interval::Interval;
use crate::proof::Intervals;
use crate::solve::orbit::Orbit;
use crate::solve::solution::{Proof, Solution, blur_of};
use crate::system::{
    Evaluator, Form, MANY_VARIABLES, MAX_SWEEPS, Problem, is_regular, moved, refine,
};

const UNSTABLE: &str = "the orbit is too unstable to rule out a second solution in the enclosure";
const DEGENERATE: &str = "the Hessian is singular or nearly so, so a minimum is not proved";

/// The residual's usual size is taken at these shares of the way from the window's centre to its
/// corner. They are no round numbers, which might be solutions.
const SAMPLE_PLACES: [f64; 4] = [-0.83, -0.29, 0.37, 0.71];
/// Newton's method is sure to stay with a zero while J⁻¹ times the Jacobian is within this of the
/// identity.
const LARGEST_CHANGE_OF_SLOPE: f64 = 0.5;
/// An eigenvalue of the Hessian below minus this share of the largest is negative beyond rounding.
const NEGATIVE_CURVATURE: f64 = 1e-7;
/// A minimum is probed this share of a stride away, along these mixtures of two of the Hessian's
/// axes. The uneven ones catch a monkey saddle, which is level along the axes and the diagonals.
const PROBE_DISTANCE: f64 = 0.05;
const PROBE_DIRECTIONS: [(f64, f64); 7] = [
    (1.0, 0.0),
    (1.0, 1.0),
    (1.0, -1.0),
    (1.0, 0.4),
    (0.4, 1.0),
    (1.0, -0.4),
    (0.4, -1.0),
];
/// In a valley the first probe is this share of that distance away.
const NEAREST_PROBE: f64 = 1e-5;
/// A probe that is lower by less than this share of the objective is only rounding.
const OBJECTIVE_ROUNDING: f64 = 1e-14;

pub struct Certifier {
    pub evaluator: Evaluator,
    /// `None` for a flow.
    pub residual: Option<Template>,
    pub prover: Prover,
    /// The period, and the problem of period 1.
    pub periodic: Option<(usize, Evaluator)>,
    /// If the solutions are its minimisers.
    pub objective: Option<Template>,
    /// The size of an ordinary residual in the window; `None` where it is a distance between
    /// points.
    pub usual_residual: Option<f64>,
    pub region: Region,
    /// What turns each coordinate into the user's.
    pub units: Vec<f64>,
}

impl Certifier {
    /// `problem` is in the units of `region`, which is in the user's.
    pub(crate) fn new(problem: &Problem, region: &Region, backend: Backend) -> Self {
        let (units, region) = (region.units.variables.clone(), region.rescaled(problem));
        let evaluator = Evaluator::new(&problem.tightened(), backend);
        let usual_residual = problem.period().is_none().then(|| {
            let samples =
                SAMPLE_PLACES.map(|share| moved(&region.centre, share, &region.half_widths));
            evaluator
                .at_each(&samples)
                .iter()
                .map(|at| at.residual.amax())
                .filter(|size| size.is_finite())
                .fold(1.0, f64::max)
        });
        Self {
            evaluator,
            usual_residual,
            residual: problem.residual_formula(false),
            prover: Prover::new(problem),
            periodic: problem
                .period()
                .map(|period| (period, Evaluator::new(&problem.single_step(), backend))),
            objective: matches!(problem.form, Form::Minima(_)).then(|| problem.formula().clone()),
            region,
            units,
        }
    }

    fn singular_zeros(&self) -> SingularZeros<'_> {
        SingularZeros {
            evaluator: &self.evaluator,
            residual: self.residual.as_ref(),
            prover: &self.prover,
            is_periodic: self.periodic.is_some(),
            minimises: self.objective.is_some(),
            usual_residual: self.usual_residual,
            region: &self.region,
            units: &self.units,
        }
    }

    /// The solution or saddle that `start` leads to, if any.
    pub(crate) fn examine(&self, start: &[f64]) -> Option<Solution> {
        self.classify(self.refined(start))
    }

    /// The point that Newton's method reaches, with each angle in its range.
    pub(super) fn refined(&self, start: &[f64]) -> Vec<f64> {
        let angles = &self.region.angles;
        angles.reduce(&refine(&self.evaluator, &angles.reduce(start)))
    }

    /// Starts a tolerance away from a simple zero, along each axis on which its Jacobian changes by
    /// half within that distance. Only there can another zero be as close.
    pub(super) fn starts_for_close_neighbours(&self, solution: &Solution) -> Vec<Vec<f64>> {
        let point = &solution.point;
        let inverse = (solution.proof == Proof::Unique)
            .then(|| self.evaluator.at(point).jacobian.try_inverse());
        let Some(inverse) = inverse.flatten() else {
            return Vec::new();
        };
        let start = |(axis, side): (usize, f64)| {
            let mut start = point.clone();
            start[axis] += side * self.region.resolution();
            start
        };
        // A close neighbour lies along the flattest direction, which is mostly that of the inverse's largest entry.
        let axes = if point.len() > MANY_VARIABLES {
            let (axis, _) = inverse.iamax_full();
            axis..axis + 1
        } else {
            0..point.len()
        };
        let starts: Vec<_> = axes
            .flat_map(|axis| [(axis, -1.0), (axis, 1.0)])
            .map(start)
            .collect();
        let identity = nalgebra::DMatrix::identity(point.len(), point.len());
        let slopes = self
            .evaluator
            .at_each(&starts)
            .into_iter()
            .map(|at| &inverse * at.jacobian);
        starts
            .into_iter()
            .zip(slopes)
            .filter(|(_, slope)| (slope - &identity).amax() > LARGEST_CHANGE_OF_SLOPE)
            .map(|(start, _)| start)
            .collect()
    }

    /// The solution or saddle at a refined point, if it is one.
    pub(super) fn classify(&self, point: Vec<f64>) -> Option<Solution> {
        let mut solution = self
            .certified(&point)
            .or_else(|| self.singular_zeros().examine(point))?;
        if let Some(objective) = &self.objective
            && !self.is_proved_minimiser(&solution)
        {
            if !self.looks_like_minimiser(objective, &solution) {
                // A ridge of saddles is too many to list, and none of them is a solution.
                return solution.is_isolated().then_some(Solution {
                    is_saddle: true,
                    ..solution
                });
            }
            let reason = if solution.continuum {
                CONTINUUM
            } else {
                DEGENERATE
            };
            solution = Solution {
                proof: Proof::None,
                enclosure: None,
                reason: Some(reason.to_owned()),
                ..solution
            };
        }
        Some(solution)
    }

    /// Adds the costlier parts of a certificate to a solution that is kept.
    pub(super) fn complete(&self, mut solution: Solution) -> Solution {
        let enclosure = solution.enclosing();
        let unique = enclosure
            .as_ref()
            .filter(|_| solution.proof == Proof::Unique);
        let isolating = unique.map(|enclosure| self.prover.isolate(enclosure, self.region.size()));
        solution.isolating_box = isolating.as_ref().map(Intervals::ends);
        let periodic = self.periodic.as_ref().filter(|_| solution.is_isolated());
        solution.orbit = periodic.and_then(|(period, step)| {
            Orbit::of(
                &solution.point,
                solution.blur,
                *period,
                step,
                &self.region.angles,
            )
        });
        if let (Some(orbit), Some(enclosure)) = (&mut solution.orbit, &enclosure) {
            self.prover.confirm(orbit, enclosure, isolating.as_ref());
        }
        solution
    }

    fn certified(&self, point: &[f64]) -> Option<Solution> {
        // A proof for a flow is costly, and most of all when it fails.
        if self.residual.is_none()
            && !(self.singular_zeros().vanishes(point) && is_regular(&self.evaluator.at(point)))
        {
            return None;
        }
        let orbit = || {
            self.periodic.as_ref().map_or(Vec::new(), |(period, step)| {
                refine_orbit(step, point, *period, &self.region.angles)
            })
        };
        let (enclosure, is_unique) = self.prover.enclose(point, orbit)?;
        // A coordinate that is rounding noise around zero reads better as zero.
        let inside = |(&x, side): (&f64, &Interval)| {
            [0.0, x]
                .into_iter()
                .find(|&x| side.contains(x))
                .unwrap_or(side.midpoint())
        };
        let point = point.iter().zip(&enclosure.entries).map(inside).collect();
        let proof = if is_unique {
            Proof::Unique
        } else {
            Proof::Exists
        };
        Some(Solution {
            reason: (!is_unique).then(|| UNSTABLE.to_owned()),
            blur: blur_of(&enclosure),
            ..Solution::new(point, proof, Some(&enclosure))
        })
    }

    fn is_proved_minimiser(&self, solution: &Solution) -> bool {
        solution.proof == Proof::Unique && self.prover.is_minimiser(&solution.bounds())
    }

    /// Whether the objective is no lower a short way along the Hessian's axes, between them, and
    /// along its valleys.
    fn looks_like_minimiser(&self, objective: &Template, solution: &Solution) -> bool {
        let at = self.evaluator.at(&solution.point);
        let Some(eigen) = at
            .is_finite()
            .then(|| {
                at.jacobian
                    .clone()
                    .try_symmetric_eigen(f64::EPSILON, MAX_SWEEPS)
            })
            .flatten()
        else {
            return false;
        };
        if eigen.eigenvalues.min() < -NEGATIVE_CURVATURE * eigen.eigenvalues.amax()
            && solution.proof == Proof::Unique
        {
            return false;
        }
        let (n, stride) = (
            solution.point.len(),
            (PROBE_DISTANCE * self.singular_zeros().stride(&solution.point)).max(solution.blur),
        );
        let mut probes = Vec::new();
        for (i, j) in (0..n).flat_map(|i| (i..n).map(move |j| (i, j))) {
            for (a, b) in PROBE_DIRECTIONS {
                let direction = a * eigen.eigenvectors.column(i) + b * eigen.eigenvectors.column(j);
                probes.extend(
                    [-stride, stride].map(|by| moved(&solution.point, by, direction.as_slice())),
                );
            }
        }
        let valleys = Valleys {
            objective,
            evaluator: &self.evaluator,
            hessian: &eigen,
        };
        if solution.is_isolated()
            && valleys.fall_from(
                &solution.point,
                [solution.blur.max(NEAREST_PROBE * stride), stride],
            )
        {
            return false;
        }
        let rounding = OBJECTIVE_ROUNDING * at.objective.abs();
        self.evaluator
            .at_each(&probes)
            .iter()
            .all(|probe| probe.objective >= at.objective - rounding)
    }
}
