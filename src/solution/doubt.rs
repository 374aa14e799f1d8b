//! Zeros that Krawczyk's test cannot decide: multiple roots, curves of solutions, and mere decay.

use super::finding::{Finding, Sort};
use super::refine::{flattest_direction, gap, is_regular, moved, project, refine};
use super::scrutiny::Scrutineer;
use super::{Proof, distance, scale};
use crate::formula::Template;
use crate::proof::{
    Enclosure, Interval, Intervals, Regularity, decimal_zero, enclose, excludes_zero, vanishes_exactly,
};

const SINGULAR: &str = "the Jacobian is singular or too ill-conditioned for a proof, as at a multiple root";
const NOT_SMOOTH: &str = "the formula has a kink, a jump or the edge of its domain here";
const UNBOUNDED: &str =
    "the formula has no finite enclosure here, as beside a pole or over a very long orbit";
pub(super) const CONTINUUM: &str =
    "the solutions appear to fill a curve or a region; all such share this entry";
/// The error of an orbit in floating point, relative to the point and to how far it is stretched.
const ORBIT_ERROR: f64 = 1e-13;
/// A residual that vanishes is below this share of an ordinary one.
const SMALL_RESIDUAL: f64 = 1e-6;
/// For a periodic point, an ordinary residual is the point's own size, up to this many units. Further out
/// an orbit could move across the whole window, and that would pass for rounding.
const LARGEST_ORDINARY_STEP: f64 = 1e3;
/// The boxes that may be spent on showing that a near miss is no zero.
const NEAR_MISS_BOXES: usize = 200;

impl Scrutineer {
    /// The residual over a box of this radius, relative to the point.
    fn around(residual: &Template, point: &[f64], radius: f64) -> Option<Enclosure> {
        enclose(residual, &Intervals::around(point, radius * scale(point)).entries)
    }

    /// A zero that Krawczyk's test cannot decide.
    pub(super) fn doubtful(&self, point: Vec<f64>) -> Option<Finding> {
        let at = self.evaluator.at(&point);
        let along = flattest_direction(&at);
        let vanishes = self.vanishes(&point);
        let continuum = vanishes && !is_regular(&at) && self.continues(&point, &along);
        let blur = if continuum { self.region.resolution() } else { self.blur(&point, &along) };
        let exact = self.exact_zero_near(&point, if continuum { 0.0 } else { blur });
        if exact.is_none()
            && (!vanishes || !is_regular(&at) && self.is_plateau(&point) || self.is_near_miss(&point, blur))
        {
            return None;
        }
        let point = exact
            .as_ref()
            .map(|(point, _)| point.clone())
            .unwrap_or_else(|| self.without_noise(point, if continuum { 1e-12 } else { blur }));
        let reason = match self.residual.as_ref().map(|residual| Self::around(residual, &point, 1e-13)) {
            _ if continuum => CONTINUUM,
            None => self.prover.obstacle(&point),
            Some(Some(enclosure)) if enclosure.regularity == Regularity::Smooth => SINGULAR,
            Some(Some(_)) => NOT_SMOOTH,
            Some(None) => UNBOUNDED,
        };
        let enclosure = exact.map(|(_, enclosure)| enclosure);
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

    /// A coordinate within `noise` of zero reads better as zero, if the residual vanishes there too.
    fn without_noise(&self, point: Vec<f64>, noise: f64) -> Vec<f64> {
        let cleaned: Vec<_> = point.iter().map(|&x| if x.abs() <= noise { 0.0 } else { x }).collect();
        if cleaned != point && self.vanishes(&cleaned) { cleaned } else { point }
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

    pub(super) fn vanishes(&self, point: &[f64]) -> bool {
        // Where rounding swamps a formula, its enclosure holds zero however large the residual is.
        let small = SMALL_RESIDUAL * self.usual_residual.unwrap_or(scale(point).min(LARGEST_ORDINARY_STEP));
        let is_resolved = self.periodic.is_none() || ORBIT_ERROR * scale(point) <= small;
        is_resolved
            && self.vanishing(point).into_iter().all(|vanishes| vanishes)
            && self.evaluator.at(point).residual.amax() <= small
    }

    /// Whether bisection proves that there is no zero within `radius`, as for x·sin x + 1e-30 at 0.
    fn is_near_miss(&self, point: &[f64], radius: f64) -> bool {
        // An objective may have a minimum at a kink, where its gradient has no zero.
        let Some(residual) = self.residual.as_ref().filter(|_| !self.minimises) else { return false };
        let mut pending = vec![Intervals::around(point, radius)];
        for _ in 0..NEAR_MISS_BOXES {
            let Some(part) = pending.pop() else { return true };
            if !excludes_zero(residual, &part.entries) {
                pending.extend(part.halves(part.widest()));
            }
        }
        false
    }

    /// A distance that is large beside any blur, and small beside the window.
    pub(super) fn stride(&self, point: &[f64]) -> f64 {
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
        (4.0 * radius).max(1e-3 * self.region.resolution())
    }

    /// A point with few digits, within `radius`, at which the residual is exactly zero; and a box around it.
    fn exact_zero_near(&self, point: &[f64], radius: f64) -> Option<(Vec<f64>, Intervals)> {
        let residual = self.residual.as_ref()?;
        let rounded = [1.0, 16.0, 1024.0, 1048576.0]
            .map(|parts| point.iter().map(|x| (x * parts).round() / parts + 0.0).collect());
        let mut candidates = rounded.into_iter().chain([point.to_vec()]);
        let binary = candidates
            .find(|candidate| distance(candidate, point) <= radius && vanishes_exactly(residual, candidate));
        if let Some(point) = binary {
            return Some((point.clone(), Intervals::around(&point, 0.0).map(Interval::widened)));
        }
        let enclosure = (radius > 0.0)
            .then(|| decimal_zero(residual, &Intervals::around(point, radius), &self.units))??;
        let simplest = |side: &Interval| if side.contains(0.0) { 0.0 } else { side.midpoint() };
        Some((enclosure.entries.iter().map(simplest).collect(), enclosure))
    }
}
