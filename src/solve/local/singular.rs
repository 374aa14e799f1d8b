//! Zeros that Krawczyk's test cannot decide: multiple roots, curves of solutions, and mere decay.

use std::ops::Range;

use super::prover::Prover;
use super::region::Region;
use crate::formula::{Enclosure, Regularity, Template, enclose};
use crate::interval::Interval;
use crate::proof::{Intervals, decimal_zero, excludes_zero, vanishes_exactly};
use crate::solve::solution::{Proof, Solution};
use crate::system::{
    Evaluator, distance, flattest_direction, gap, is_regular, moved, project, refine, scale,
};

const SINGULAR: &str =
    "the Jacobian is singular or too ill-conditioned for a proof, as at a multiple root";
const NOT_SMOOTH: &str = "the formula has a kink, a jump or the edge of its domain here";
const UNBOUNDED: &str =
    "the formula has no finite enclosure here, as beside a pole or over a very long orbit";
pub(super) const CONTINUUM: &str =
    "the solutions appear to fill a curve or a region; all such share this entry";
/// The error of an orbit in floating point, relative to the point and to how far it is stretched.
const ORBIT_ERROR: f64 = 1e-13;
/// A residual that vanishes is below this share of an ordinary one.
const SMALL_RESIDUAL: f64 = 1e-6;
/// For a periodic point, an ordinary residual is the point's own size, up to this many units.
/// Further out an orbit could move across the whole window, and that would pass for rounding.
const LARGEST_ORDINARY_STEP: f64 = 1e3;
/// The boxes that may be spent on showing that a near miss is no zero.
const NEAR_MISS_BOXES: usize = 200;

/// A refined point is within this share of its size from the zero, so the residual is enclosed over
/// that much.
const POINT_ROUNDING: f64 = 1e-14;
/// A kink or a pole within this share of the point is named as the reason why there is no proof.
const BESIDE: f64 = 1e-13;
/// A distance below this share of the point cannot be told from none, with a hundredfold margin.
const NEGLIGIBLE: f64 = 1e-12;
/// A stride is this share of the window, and at least this share of the point.
const STRIDE: f64 = 0.02;
const LEAST_STRIDE: f64 = 1e-3;
/// A continuum has zeros at each of these numbers of strides. No two are in a simple ratio, so
/// evenly spaced zeros, as those of a sine, do not pass for one.
const CONTINUUM_DISTANCES: [f64; 3] = [0.07, 0.31, 2.3];
/// The zero that is found from such a place must lie at about that distance: a curve may bend, but
/// a run back to the first zero or on to a far one shows nothing.
const ABOUT_AS_FAR: Range<f64> = 0.3..1.5;
/// A plateau goes on for all these numbers of strides; the last is well beyond the window.
const PLATEAU_DISTANCES: [f64; 3] = [2.3, 17.0, 130.0];
/// How far a probe leans towards the other axes, so that it leaves any line of solutions.
const SKEW: f64 = 0.37;
/// An equation that vanishes at these shares of the window from its centre is an identity, not a
/// plateau.
const IDENTITY_PLACES: [f64; 3] = [-0.43, 0.11, 0.47];
/// The blur is this many times the distance at which the residual first shows, since two
/// refinements may end at opposite sides; and at least this share of the resolution.
const BLUR_MARGIN: f64 = 4.0;
const LEAST_BLUR: f64 = 1e-3;
/// An exact zero is sought among the multiples of one over each of these.
const ROUND_DENOMINATORS: [f64; 4] = [1.0, 16.0, 1024.0, 1048576.0];

/// The tests in floating point that stand in for a proof. The problem and all points are in the
/// region's units.
pub struct SingularZeros<'a> {
    pub evaluator: &'a Evaluator,
    /// `None` for a flow.
    pub residual: Option<&'a Template>,
    pub prover: &'a Prover,
    pub is_periodic: bool,
    pub minimises: bool,
    /// The size of an ordinary residual in the window; `None` where it is a distance between
    /// points.
    pub usual_residual: Option<f64>,
    pub region: &'a Region,
    /// What turns each coordinate into the user's.
    pub units: &'a [f64],
}

impl SingularZeros<'_> {
    /// The residual over a box of this radius, relative to the point.
    fn around(residual: &Template, point: &[f64], radius: f64) -> Option<Enclosure> {
        enclose(
            residual,
            &Intervals::around(point, radius * scale(point)).entries,
        )
    }

    /// The solution at a refined point that Krawczyk's test cannot decide, if there is one.
    pub(super) fn examine(&self, point: Vec<f64>) -> Option<Solution> {
        let at = self.evaluator.at(&point);
        let along = flattest_direction(&at);
        let vanishes = self.vanishes(&point);
        let continuum = vanishes && !is_regular(&at) && self.continues(&point, &along);
        let blur = if continuum {
            self.region.resolution()
        } else {
            self.blur(&point, &along)
        };
        let exact = self.exact_zero_near(&point, if continuum { 0.0 } else { blur });
        if exact.is_none()
            && (!vanishes
                || !is_regular(&at) && self.is_plateau(&point)
                || self.is_near_miss(&point, blur))
        {
            return None;
        }
        let point = exact
            .as_ref()
            .map(|(point, _)| point.clone())
            .unwrap_or_else(|| {
                self.without_noise(point, if continuum { NEGLIGIBLE } else { blur })
            });
        let reason = match self
            .residual
            .map(|residual| Self::around(residual, &point, BESIDE))
        {
            _ if continuum => CONTINUUM,
            None => self.prover.obstacle(&point),
            Some(Some(enclosure)) if enclosure.regularity == Regularity::Smooth => SINGULAR,
            Some(Some(_)) => NOT_SMOOTH,
            Some(None) => UNBOUNDED,
        };
        let enclosure = exact.map(|(_, enclosure)| enclosure);

        let proof = if enclosure.is_some() {
            Proof::Exists
        } else {
            Proof::None
        };
        Some(Solution {
            reason: Some(reason.to_owned()),
            continuum,
            blur,
            ..Solution::new(point, proof, enclosure.as_ref())
        })
    }

    /// A coordinate within `noise` of zero reads better as zero, if the residual vanishes there
    /// too.
    fn without_noise(&self, point: Vec<f64>, noise: f64) -> Vec<f64> {
        let cleaned: Vec<_> = point
            .iter()
            .map(|&x| if x.abs() <= noise { 0.0 } else { x })
            .collect();
        if cleaned != point && self.vanishes(&cleaned) {
            cleaned
        } else {
            point
        }
    }

    /// For each equation, whether rounding could hide a zero at `point`.
    fn vanishing(&self, point: &[f64]) -> Vec<bool> {
        let enclosure = self
            .residual
            .and_then(|residual| Self::around(residual, point, POINT_ROUNDING));
        // A flow has no such enclosure, and that of a long orbit may overflow.
        if enclosure.is_none() && self.is_periodic {
            let at = self.evaluator.at(point);
            let error = ORBIT_ERROR * scale(point) * at.jacobian.amax().max(1.0);
            return at
                .residual
                .iter()
                .map(|value| at.is_finite() && value.abs() <= error)
                .collect();
        }
        match enclosure {
            // An enclosure across a jump may hold zero though no value is near it.
            Some(enclosure)
                if enclosure.regularity < Regularity::Broken
                    || gap(&self.evaluator.at(point)) <= NEGLIGIBLE * scale(point) =>
            {
                enclosure
                    .values
                    .iter()
                    .map(|value| value.contains(0.0))
                    .collect()
            }
            _ => vec![false; point.len()],
        }
    }

    pub(super) fn vanishes(&self, point: &[f64]) -> bool {
        // Where rounding swamps a formula, its enclosure holds zero however large the residual is.
        let small = SMALL_RESIDUAL
            * self
                .usual_residual
                .unwrap_or(scale(point).min(LARGEST_ORDINARY_STEP));
        let is_resolved = !self.is_periodic || ORBIT_ERROR * scale(point) <= small;
        is_resolved
            && self.vanishing(point).into_iter().all(|vanishes| vanishes)
            && self.evaluator.at(point).residual.amax() <= small
    }

    /// Whether bisection proves that there is no zero within `radius`, as for x·sin x + 1e-30 at 0.
    fn is_near_miss(&self, point: &[f64], radius: f64) -> bool {
        // An objective may have a minimum at a kink, where its gradient has no zero.
        let Some(residual) = self.residual.filter(|_| !self.minimises) else {
            return false;
        };
        let mut pending = vec![Intervals::around(point, radius)];
        for _ in 0..NEAR_MISS_BOXES {
            let Some(part) = pending.pop() else {
                return true;
            };
            if excludes_zero(residual, &part.entries).is_none() {
                pending.extend(part.halves(part.widest()));
            }
        }
        false
    }

    /// A distance that is large beside any blur, and small beside the window.
    pub(super) fn stride(&self, point: &[f64]) -> f64 {
        (STRIDE * self.region.size()).max(LEAST_STRIDE * scale(point))
    }

    /// Whether there are more zeros at three unrelated distances, towards `direction` or along an
    /// axis.
    fn continues(&self, point: &[f64], direction: &[f64]) -> bool {
        let axes =
            (0..point.len()).map(|axis| (0..point.len()).map(|k| f64::from(k == axis)).collect());
        [direction.to_vec()]
            .into_iter()
            .chain(axes)
            .any(|direction| {
                [-1.0, 1.0].into_iter().any(|side| {
                    CONTINUUM_DISTANCES.into_iter().all(|share| {
                        let stride = share * self.stride(point);
                        let start = moved(point, side * stride, &direction);
                        [project, refine].iter().any(|settle| {
                            let zero = settle(self.evaluator, &start);
                            ABOUT_AS_FAR.contains(&(distance(&zero, point) / stride))
                                && self.vanishes(&zero)
                        })
                    })
                })
            })
    }

    /// Whether an equation has merely decayed below rounding here, as exp(x) does far to the left.
    fn is_plateau(&self, point: &[f64]) -> bool {
        let n = point.len();

        let vanishing_along = |from: &[f64], axis: usize, distances: [f64; 3]| {
            let direction: Vec<_> = (0..n)
                .map(|k| {
                    if k == axis {
                        1.0
                    } else {
                        SKEW / (k + 1) as f64
                    }
                })
                .collect();
            let probes = distances.map(|by| self.vanishing(&moved(from, by, &direction)));
            (0..n)
                .map(|equation| probes.iter().all(|probe| probe[equation]))
                .collect::<Vec<_>>()
        };

        let identities = vanishing_along(
            &self.region.centre,
            0,
            IDENTITY_PLACES.map(|share| share * self.region.size()),
        );
        (0..n)
            .flat_map(|axis| [(axis, -1.0), (axis, 1.0)])
            .any(|(axis, side)| {
                let ray = vanishing_along(
                    point,
                    axis,
                    PLATEAU_DISTANCES.map(|strides| side * strides * self.stride(point)),
                );
                ray.iter()
                    .zip(&identities)
                    .any(|(&vanishes, &identity)| vanishes && !identity)
            })
    }

    /// How far rounding hides the residual along `direction`, with a margin.
    fn blur(&self, point: &[f64], direction: &[f64]) -> f64 {
        let mut radius = NEGLIGIBLE * scale(point);
        while radius < self.stride(point)
            && [-radius, radius]
                .iter()
                .any(|&by| self.vanishes(&moved(point, by, direction)))
        {
            radius *= 2.0;
        }
        (BLUR_MARGIN * radius).max(LEAST_BLUR * self.region.resolution())
    }

    /// A point with few digits, within `radius`, at which the residual is exactly zero; and a box
    /// around it.
    fn exact_zero_near(&self, point: &[f64], radius: f64) -> Option<(Vec<f64>, Intervals)> {
        let residual = self.residual?;
        let rounded = ROUND_DENOMINATORS.map(|parts| {
            point
                .iter()
                .map(|x| (x * parts).round() / parts + 0.0)
                .collect()
        });
        let mut candidates = rounded.into_iter().chain([point.to_vec()]);
        let binary = candidates.find(|candidate| {
            distance(candidate, point) <= radius && vanishes_exactly(residual, candidate)
        });
        if let Some(point) = binary {
            return Some((
                point.clone(),
                Intervals::around(&point, 0.0).map(Interval::widened),
            ));
        }
        let enclosure = (radius > 0.0)
            .then(|| decimal_zero(residual, &Intervals::around(point, radius), self.units))??;
        let simplest = |side: &Interval| {
            if side.contains(0.0) {
                0.0
            } else {
                side.midpoint()
            }
        };
        Some((enclosure.entries.iter().map(simplest).collect(), enclosure))
    }
}
