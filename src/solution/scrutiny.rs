//! Decides whether a point is a solution, of what sort, and what can be proved of it.
//!
//! The problem and all points are in [`Units`](crate::problem::Units), so sizes may be compared with 1.

use super::doubt::CONTINUUM;
use super::finding::{Finding, Sort};
use super::refine::{is_regular, moved, refine, refine_orbit};
use super::{Orbit, Proof, Prover, Region};
use crate::eval::Backend;
use crate::formula::Template;
use crate::problem::{Evaluator, Form, Problem};
use crate::proof::Interval;

const UNSTABLE: &str = "the orbit is too unstable to rule out a second solution in the enclosure";
const DEGENERATE: &str = "the Hessian is singular or nearly so, so a minimum is not proved";

pub(super) struct Scrutineer {
    pub evaluator: Evaluator,
    /// `None` for a flow.
    pub residual: Option<Template>,
    pub prover: Prover,
    /// The period, and the problem of period 1.
    pub periodic: Option<(usize, Evaluator)>,
    pub minimises: bool,
    /// The size of an ordinary residual in the window; `None` where it is a distance between points.
    pub usual_residual: Option<f64>,
    pub region: Region,
    /// What turns each coordinate into the user's.
    pub units: Vec<f64>,
}

impl Scrutineer {
    /// `problem` is in the units of `region`, which is in the user's.
    pub(super) fn new(problem: &Problem, region: &Region, backend: Backend) -> Self {
        let (units, region) = (region.units.variables.clone(), region.rescaled(problem));
        let evaluator = Evaluator::new(&problem.tightened(), backend);
        let usual_residual = problem.period().is_none().then(|| {
            let samples =
                [-0.83, -0.29, 0.37, 0.71].map(|share| moved(&region.centre, share, &region.half_widths));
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
            minimises: matches!(problem.form, Form::Minima(_)),
            region,
            units,
        }
    }

    /// The solution or saddle that `start` leads to, if any.
    pub(super) fn examine(&self, start: &[f64]) -> Option<Finding> {
        self.classify(self.refined(start))
    }

    /// The point that Newton's method reaches, with each angle in its range.
    pub(super) fn refined(&self, start: &[f64]) -> Vec<f64> {
        let angles = &self.region.angles;
        angles.reduce(&refine(&self.evaluator, &angles.reduce(start)))
    }

    /// Starts a tolerance away from a simple zero, along each axis on which its Jacobian changes by half
    /// within that distance. Only there can another zero be as close.
    pub(super) fn starts_for_close_neighbours(&self, finding: &Finding) -> Vec<Vec<f64>> {
        let point = &finding.point;
        let inverse =
            (finding.proof == Proof::Unique).then(|| self.evaluator.at(point).jacobian.try_inverse());
        let Some(inverse) = inverse.flatten() else { return Vec::new() };
        let start = |(axis, side): (usize, f64)| {
            let mut start = point.clone();
            start[axis] += side * self.region.resolution();
            start
        };
        let starts: Vec<_> =
            (0..point.len()).flat_map(|axis| [(axis, -1.0), (axis, 1.0)]).map(start).collect();
        let identity = nalgebra::DMatrix::identity(point.len(), point.len());
        let slopes = self.evaluator.at_each(&starts).into_iter().map(|at| &inverse * at.jacobian);
        starts
            .into_iter()
            .zip(slopes)
            .filter(|(_, slope)| (slope - &identity).amax() > 0.5)
            .map(|(start, _)| start)
            .collect()
    }

    /// The solution or saddle at a refined point, if it is one.
    pub(super) fn classify(&self, point: Vec<f64>) -> Option<Finding> {
        let mut finding = self.certified(&point).or_else(|| self.doubtful(point))?;
        if self.minimises && !self.is_proved_minimiser(&finding) {
            if !self.looks_like_minimiser(&finding) {
                // A ridge of saddles is too many to list, and none of them is a solution.
                return (finding.sort == Sort::Isolated).then_some(Finding { sort: Sort::Saddle, ..finding });
            }
            let reason = if finding.sort == Sort::Continuum { CONTINUUM } else { DEGENERATE };
            finding = Finding { proof: Proof::None, enclosure: None, reason: Some(reason), ..finding };
        }
        Some(finding)
    }

    /// Adds the costlier parts of a certificate to a finding that is kept.
    pub(super) fn complete(&self, mut finding: Finding) -> Finding {
        let unique = finding.enclosure.as_ref().filter(|_| finding.proof == Proof::Unique);
        finding.isolating = unique.map(|enclosure| self.prover.isolate(enclosure, self.region.size()));
        let periodic = self.periodic.as_ref().filter(|_| finding.sort == Sort::Isolated);
        finding.orbit = periodic.and_then(|(period, step)| {
            Orbit::of(&finding.point, finding.blur, *period, step, &self.region.angles)
        });
        if let (Some(orbit), Some(enclosure)) = (&mut finding.orbit, &finding.enclosure) {
            self.prover.confirm(orbit, enclosure, finding.isolating.as_ref());
        }
        finding
    }

    fn certified(&self, point: &[f64]) -> Option<Finding> {
        // A proof for a flow is costly, and most of all when it fails.
        if self.residual.is_none() && !(self.vanishes(point) && is_regular(&self.evaluator.at(point))) {
            return None;
        }
        let orbit = || {
            self.periodic
                .as_ref()
                .map_or(Vec::new(), |(period, step)| refine_orbit(step, point, *period, &self.region.angles))
        };
        let (enclosure, is_unique) = self.prover.enclose(point, orbit)?;
        // A coordinate that is rounding noise around zero reads better as zero.
        let inside = |(&x, side): (&f64, &Interval)| {
            [0.0, x].into_iter().find(|&x| side.contains(x)).unwrap_or(side.midpoint())
        };
        let (proof, reason) = if is_unique { (Proof::Unique, None) } else { (Proof::Exists, Some(UNSTABLE)) };
        let (point, blur) = (
            point.iter().zip(&enclosure.entries).map(inside).collect(),
            2.0 * enclosure.width() * point.len() as f64,
        );
        Some(Finding {
            point,
            sort: Sort::Isolated,
            proof,
            enclosure: Some(enclosure),
            isolating: None,
            orbit: None,
            reason,
            blur,
        })
    }

    fn is_proved_minimiser(&self, finding: &Finding) -> bool {
        finding.proof == Proof::Unique
            && finding.enclosure.as_ref().is_some_and(|enclosure| self.prover.is_minimiser(enclosure))
    }

    /// Whether the objective is no lower a short way along the Hessian's axes and between them.
    fn looks_like_minimiser(&self, finding: &Finding) -> bool {
        let at = self.evaluator.at(&finding.point);
        let Some(eigen) =
            at.is_finite().then(|| at.jacobian.clone().try_symmetric_eigen(f64::EPSILON, 1000)).flatten()
        else {
            return false;
        };
        if eigen.eigenvalues.min() < -1e-7 * eigen.eigenvalues.amax() && finding.proof == Proof::Unique {
            return false;
        }
        let (n, stride) = (finding.point.len(), (0.05 * self.stride(&finding.point)).max(finding.blur));
        let mut probes = Vec::new();
        for (i, j) in (0..n).flat_map(|i| (i..n).map(move |j| (i, j))) {
            for (a, b) in
                [(1.0, 0.0), (1.0, 1.0), (1.0, -1.0), (1.0, 0.4), (0.4, 1.0), (1.0, -0.4), (0.4, -1.0)]
            {
                let direction = a * eigen.eigenvectors.column(i) + b * eigen.eigenvectors.column(j);
                probes.extend([-stride, stride].map(|by| moved(&finding.point, by, direction.as_slice())));
            }
        }
        let rounding = 1e-14 * at.objective.abs();
        self.evaluator.at_each(&probes).iter().all(|probe| probe.objective >= at.objective - rounding)
    }
}
