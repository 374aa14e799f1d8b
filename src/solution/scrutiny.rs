//! Decides whether a point is a solution, of what sort, and what can be proved of it.

use super::doubt::CONTINUUM;
use super::finding::{Finding, Sort};
use super::refine::{is_regular, moved, refine, refine_orbit};
use super::{Orbit, Proof, Prover, Region, scale};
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
    minimises: bool,
    /// The size of an ordinary residual in the window; `None` where it is a distance between points.
    pub usual_residual: Option<f64>,
    pub region: Region,
}

impl Scrutineer {
    pub(super) fn new(problem: &Problem, region: &Region, backend: Backend) -> Self {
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
                .map(|period| (period, Evaluator::new(&problem.with_period(1).tightened(), backend))),
            minimises: matches!(problem.form, Form::Minima(_)),
            region: region.clone(),
        }
    }

    /// The solution or saddle that `start` leads to, if any.
    pub(super) fn examine(&self, start: &[f64]) -> Option<Finding> {
        let point = refine(&self.evaluator, start);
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
        finding.orbit =
            periodic.and_then(|(period, step)| Orbit::of(&finding.point, finding.blur, *period, step));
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
        let orbit =
            || self.periodic.as_ref().map_or(Vec::new(), |(period, step)| refine_orbit(step, point, *period));
        let (enclosure, is_unique) = self.prover.enclose(point, orbit)?;
        let inside = |(&x, side): (&f64, &Interval)| {
            // A coordinate that is rounding noise around zero reads better as zero.
            let cleaned = if x.abs() < 1e-17 * scale(point) { 0.0 } else { x };
            [cleaned, x].into_iter().find(|&x| side.contains(x)).unwrap_or(side.midpoint())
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
