//! Decides whether a point is a solution, of what sort, and what can be proved of it.

use super::prover::Prover;
use super::refine::{flattest_direction, gap, is_regular, moved, project, refine, refine_orbit};
use super::{Orbit, Proof, Region, distance, scale};
use crate::eval::Backend;
use crate::formula::Template;
use crate::problem::{Evaluator, Form, Problem};
use crate::proof::{Enclosure, Interval, Intervals, Regularity, enclose, vanishes_exactly};

const FLOW: &str =
    "the flow is stiff or not smooth, grazes its section, has a multiplier near 1 or an unproved integral";
const UNSTABLE: &str = "the orbit is too unstable to rule out a second solution in the enclosure";
const SINGULAR: &str = "the Jacobian is singular or too ill-conditioned for a proof, as at a multiple root";
const NOT_SMOOTH: &str = "the formula has a kink, a jump or the edge of its domain here";
const UNBOUNDED: &str =
    "the formula has no finite enclosure here, as beside a pole or over a very long orbit";
const CONTINUUM: &str = "the solutions appear to fill a curve or a region; all such share this entry";
const DEGENERATE: &str = "the Hessian is singular or nearly so, so a minimum is not proved";

/// The error of an orbit in floating point, relative to the point and to how far it is stretched.
const ORBIT_ERROR: f64 = 1e-13;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sort {
    Isolated,
    Continuum,
    /// A critical point of an objective that is no minimiser.
    Saddle,
}

#[derive(Clone, Debug)]
pub(super) struct Finding {
    pub point: Vec<f64>,
    pub sort: Sort,
    pub proof: Proof,
    pub enclosure: Option<Intervals>,
    /// These two are filled in by [`Scrutineer::complete`].
    pub isolating: Option<Intervals>,
    pub orbit: Option<Orbit>,
    pub reason: Option<&'static str>,
    /// Points this close cannot be told from it.
    pub blur: f64,
}

impl Finding {
    /// Whether a lead at this point can only be this solution.
    pub(super) fn explains(&self, point: &[f64]) -> bool {
        let well_inside =
            |(side, x): (&Interval, &f64)| (x - side.midpoint()).abs() < 0.25 * (side.hi - side.lo);
        distance(&self.point, point) <= self.blur
            || self.isolating.as_ref().is_some_and(|alone| alone.entries.iter().zip(point).all(well_inside))
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        match (&self.enclosure, &other.enclosure) {
            _ if self.sort == Sort::Continuum && other.sort == Sort::Continuum => true,
            (Some(a), Some(b)) if self.proof == Proof::Unique && other.proof == Proof::Unique => {
                a.all(b, Interval::overlaps)
            }
            _ => distance(&self.point, &other.point) <= self.blur.max(other.blur),
        }
    }
}

pub(super) struct Scrutineer {
    evaluator: Evaluator,
    /// `None` for a flow.
    residual: Option<Template>,
    prover: Prover,
    /// The period, and the problem of period 1.
    periodic: Option<(usize, Evaluator)>,
    minimises: bool,
    /// The size of an ordinary residual in the window; `None` where it is a distance between points.
    usual_residual: Option<f64>,
    region: Region,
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

    /// The residual over a box of this radius, relative to the point.
    fn around(residual: &Template, point: &[f64], radius: f64) -> Option<Enclosure> {
        enclose(residual, &Intervals::around(point, radius * scale(point)).entries)
    }

    /// A zero that Krawczyk's test cannot decide.
    fn doubtful(&self, point: Vec<f64>) -> Option<Finding> {
        let at = self.evaluator.at(&point);
        let along = flattest_direction(&at);
        let vanishes = self.vanishes(&point);
        let continuum = vanishes && !is_regular(&at) && self.continues(&point, &along);
        let blur = if continuum { self.region.tolerance } else { self.blur(&point, &along) };
        let exact = self.exact_zero_near(&point, if continuum { 0.0 } else { blur });
        if exact.is_none() && (!vanishes || !is_regular(&at) && self.is_plateau(&point)) {
            return None;
        }
        let point = exact.clone().unwrap_or(point);
        let reason = match self.residual.as_ref().map(|residual| Self::around(residual, &point, 1e-13)) {
            _ if continuum => CONTINUUM,
            None => FLOW,
            Some(Some(enclosure)) if enclosure.regularity == Regularity::Smooth => SINGULAR,
            Some(Some(_)) => NOT_SMOOTH,
            Some(None) => UNBOUNDED,
        };
        let enclosure = exact.map(|point| point.iter().map(|&x| Interval::from(x).widened()).collect());
        let sort = if continuum { Sort::Continuum } else { Sort::Isolated };
        let proof = if enclosure.is_some() { Proof::Exists } else { Proof::None };
        Some(Finding {
            point,
            sort,
            proof,
            enclosure,
            isolating: None,
            orbit: None,
            reason: Some(reason),
            blur,
        })
    }

    /// For each equation, whether rounding could hide a zero at `point`.
    fn vanishing(&self, point: &[f64]) -> Vec<bool> {
        let enclosure = self.residual.as_ref().and_then(|residual| Self::around(residual, point, 1e-14));
        // A flow has no such enclosure, and that of a long orbit may overflow.
        if enclosure.is_none() && self.periodic.is_some() {
            let at = self.evaluator.at(point);
            let error = ORBIT_ERROR * scale(point) * at.jacobian.amax().max(1.0);
            return at.residual.iter().map(|value| at.is_finite() && value.abs() <= error).collect();
        }
        match enclosure {
            // An enclosure across a jump may hold zero though no value is near it.
            Some(enclosure)
                if enclosure.regularity < Regularity::Broken
                    || gap(&self.evaluator.at(point)) <= 1e-12 * scale(point) =>
            {
                enclosure.values.iter().map(|value| value.contains(0.0)).collect()
            }
            _ => vec![false; point.len()],
        }
    }

    fn vanishes(&self, point: &[f64]) -> bool {
        // Where rounding swamps a formula, its enclosure holds zero however large the residual is.
        let small = 1e-6 * self.usual_residual.unwrap_or(scale(point));
        self.vanishing(point).into_iter().all(|vanishes| vanishes)
            && self.evaluator.at(point).residual.amax() <= small
    }

    /// A distance that is large beside any blur, and small beside the window.
    fn stride(&self, point: &[f64]) -> f64 {
        (0.02 * self.region.size()).max(1e-3 * scale(point))
    }

    /// Whether there are more zeros at three unrelated distances, towards `direction` or along an axis.
    fn continues(&self, point: &[f64], direction: &[f64]) -> bool {
        let axes = (0..point.len()).map(|axis| (0..point.len()).map(|k| f64::from(k == axis)).collect());
        [direction.to_vec()].into_iter().chain(axes).any(|direction| {
            [-1.0, 1.0].into_iter().any(|side| {
                [0.07, 0.31, 2.3].into_iter().all(|share| {
                    let stride = share * self.stride(point);
                    let start = moved(point, side * stride, &direction);
                    [project, refine].iter().any(|settle| {
                        let zero = settle(&self.evaluator, &start);
                        (0.3 * stride..1.5 * stride).contains(&distance(&zero, point)) && self.vanishes(&zero)
                    })
                })
            })
        })
    }

    /// Whether an equation has merely decayed below rounding here, as exp(x) does far to the left.
    fn is_plateau(&self, point: &[f64]) -> bool {
        let n = point.len();
        // The directions are skew, so that they leave any line of solutions.
        let vanishing_along = |from: &[f64], axis: usize, distances: [f64; 3]| {
            let direction: Vec<_> =
                (0..n).map(|k| if k == axis { 1.0 } else { 0.37 / (k + 1) as f64 }).collect();
            let probes = distances.map(|by| self.vanishing(&moved(from, by, &direction)));
            (0..n).map(|equation| probes.iter().all(|probe| probe[equation])).collect::<Vec<_>>()
        };
        // An equation that holds all over the window is an identity, not a plateau.
        let identities = vanishing_along(
            &self.region.centre,
            0,
            [-0.43, 0.11, 0.47].map(|share| share * self.region.size()),
        );
        (0..n).flat_map(|axis| [(axis, -1.0), (axis, 1.0)]).any(|(axis, side)| {
            let ray = vanishing_along(
                point,
                axis,
                [2.3, 17.0, 130.0].map(|strides| side * strides * self.stride(point)),
            );
            ray.iter().zip(&identities).any(|(&vanishes, &identity)| vanishes && !identity)
        })
    }

    /// How far rounding hides the residual along `direction`, with a margin.
    fn blur(&self, point: &[f64], direction: &[f64]) -> f64 {
        let mut radius = 1e-12 * scale(point);
        while radius < self.stride(point)
            && [-radius, radius].iter().any(|&by| self.vanishes(&moved(point, by, direction)))
        {
            radius *= 2.0;
        }
        (4.0 * radius).max(1e-3 * self.region.tolerance)
    }

    /// A point with few digits, within `radius`, at which the residual is exactly zero.
    fn exact_zero_near(&self, point: &[f64], radius: f64) -> Option<Vec<f64>> {
        let residual = self.residual.as_ref()?;
        let rounded = [1.0, 16.0, 1024.0, 1048576.0]
            .map(|parts| point.iter().map(|x| (x * parts).round() / parts + 0.0).collect());
        let mut candidates = rounded.into_iter().chain([point.to_vec()]);
        candidates
            .find(|candidate| distance(candidate, point) <= radius && vanishes_exactly(residual, candidate))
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
