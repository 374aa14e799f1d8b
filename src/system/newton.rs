//! Newton's method for one point, in doubles.
//!
//! Those who use it differ in how a linear system is solved, in what guards against a bad step, and in when
//! a step is short enough.

use nalgebra::{DMatrix, DVector, Dyn, SVD};

use super::angle::Angles;
use super::evaluator::Linearization;
use super::point::{moved, scale};
use super::spectrum::MAX_SWEEPS;

/// Singular values below this share of the largest count as zero.
const SINGULAR: f64 = 1e-9;
/// A step is halved up to this often. One below this share of the point is only rounding, and is
/// not halved.
const HALVINGS: i32 = 8;
const NEGLIGIBLE_STEP: f64 = 1e-9;
/// The reciprocal of a row that is shorter than this would overflow.
const SHORTEST_ROW: f64 = 1e-300;
/// Even a multiple root's residual falls by more than half with each step. One that leaves more than this
/// share of it is slow.
const SLOW_DECREASE: f64 = 0.6;

pub struct Newton<'a> {
    pub most_steps: usize,
    pub inverse: Inverse<'a>,
    pub guard: Guard<'a>,
}

/// How a step comes from the Jacobian.
pub enum Inverse<'a> {
    /// By elimination, for a regular zero.
    Exact,
    /// By the pseudo-inverse, which also serves a singular one.
    Pseudo,
    /// With no move along the flattest direction. It lands on a curve of zeros, and does not slide along it.
    AcrossTheFlattest,
    /// Within the span of these columns, on which the Jacobian must be positive definite.
    Within(&'a DMatrix<f64>),
}

/// A guard gives up after so many slow steps, since there is then no zero to reach.
pub enum Guard<'a> {
    None,
    /// A step that would raise the residual is halved.
    Halving {
        most_slow_steps: usize,
    },
    /// Each step is taken, with the angles reduced. The answer is the point with the least misfit.
    KeepingTheBest {
        most_slow_steps: usize,
        angles: &'a Angles,
        misfit: &'a dyn Fn(&DVector<f64>) -> f64,
    },
}

/// Beyond this, work that grows as the cube of the variables is kept to what cannot be avoided.
pub const MANY_VARIABLES: usize = 64;

/// What is to be done with a step.
#[derive(PartialEq)]
pub enum Next {
    Take,
    TakeAndEnd,
    End,
}

pub struct Refinement {
    pub point: Vec<f64>,
    /// Whether it ended with [`Next::TakeAndEnd`].
    pub has_settled: bool,
    /// The least misfit, if its guard keeps that.
    pub misfit: f64,
}

impl Inverse<'_> {
    fn step(&self, at: &Linearization) -> Option<DVector<f64>> {
        match self {
            Self::Exact => at.jacobian.clone().lu().solve(&at.residual),
            Self::Pseudo => step_by_elimination(at).or_else(|| {
                scaled_svd(at)?
                    .solve(
                        &at.residual.component_mul(&row_weights(&at.jacobian)),
                        SINGULAR,
                    )
                    .ok()
            }),
            Self::AcrossTheFlattest => {
                let svd = at.is_finite().then(|| {
                    at.jacobian
                        .clone()
                        .try_svd(true, true, f64::EPSILON, MAX_SWEEPS)
                })??;
                let cutoff = svd
                    .singular_values
                    .min()
                    .max(SINGULAR * svd.singular_values.max());
                svd.solve(&at.residual, cutoff).ok()
            }
            &Self::Within(span) => {
                let curvature = (span.transpose() * &at.jacobian * span).cholesky()?;
                Some(span * curvature.solve(&span.tr_mul(&at.residual)))
            }
        }
    }
}

impl Newton<'_> {
    /// `linearise` gives the equations at a point. `judge` sees each point with the step that is to be
    /// subtracted from it.
    pub fn solve(
        &self,
        start: &[f64],
        linearise: impl Fn(&[f64]) -> Option<Linearization>,
        judge: impl Fn(&[f64], &DVector<f64>) -> Next,
    ) -> Refinement {
        let (mut point, mut known, mut slow_steps) = (start.to_vec(), None, 0);
        let mut best = Refinement {
            point: start.to_vec(),
            has_settled: false,
            misfit: f64::INFINITY,
        };
        for _ in 0..self.most_steps {
            let Some(at) = known.take().or_else(|| linearise(&point)) else {
                break;
            };
            if let Guard::KeepingTheBest { misfit, .. } = self.guard {
                let misfit = misfit(&at.residual);
                slow_steps += usize::from(misfit >= SLOW_DECREASE * best.misfit);
                if misfit < best.misfit {
                    (best.misfit, best.point) = (misfit, point.clone());
                }
            }
            let is_hopeless = matches!(self.guard, Guard::Halving { most_slow_steps } | Guard::KeepingTheBest { most_slow_steps, .. } if slow_steps >= most_slow_steps);
            let Some(step) = self.inverse.step(&at).filter(|_| !is_hopeless) else {
                break;
            };
            let next = judge(&point, &step);
            point = match self.guard {
                _ if next == Next::End => break,
                Guard::None => moved(&point, -1.0, step.as_slice()),
                Guard::KeepingTheBest { angles, .. } => {
                    angles.reduce(&moved(&point, -1.0, step.as_slice()))
                }
                Guard::Halving { .. } => {
                    let Some((better, there, is_slow)) = halved(&point, &step, &at, &linearise)
                    else {
                        // No step lowers a residual that is only rounding.
                        best.has_settled = next == Next::TakeAndEnd;
                        break;
                    };
                    (known, slow_steps) = (Some(there), slow_steps + usize::from(is_slow));
                    better
                }
            };
            if next == Next::TakeAndEnd {
                return Refinement {
                    point,
                    has_settled: true,
                    ..best
                };
            }
        }
        match self.guard {
            Guard::KeepingTheBest { .. } => best,
            _ => Refinement { point, ..best },
        }
    }
}

/// The first point along a step at which the residual is less, with the equations there, and whether it is
/// only a little less.
fn halved(
    point: &[f64],
    step: &DVector<f64>,
    at: &Linearization,
    linearise: impl Fn(&[f64]) -> Option<Linearization>,
) -> Option<(Vec<f64>, Linearization, bool)> {
    let weights = row_weights(&at.jacobian);
    let merit = |at: &Linearization| at.residual.component_mul(&weights).norm();
    let halvings = if step.amax() < NEGLIGIBLE_STEP * scale(point) {
        1
    } else {
        HALVINGS
    };
    (0..halvings).find_map(|k| {
        let trial = moved(point, -0.5f64.powi(k), step.as_slice());
        let there = linearise(&trial).filter(|there| merit(there) < merit(at))?;
        let is_slow = merit(&there) > SLOW_DECREASE * merit(at);
        Some((trial, there, is_slow))
    })
}

fn row_weights(jacobian: &DMatrix<f64>) -> DVector<f64> {
    DVector::from_iterator(
        jacobian.nrows(),
        jacobian.row_iter().map(|row| {
            if row.amax() > SHORTEST_ROW {
                1.0 / row.amax()
            } else {
                1.0
            }
        }),
    )
}

pub(super) fn scaled_svd(at: &Linearization) -> Option<SVD<f64, Dyn, Dyn>> {
    at.is_finite()
        .then(|| scaled_rows(&at.jacobian).try_svd(true, true, f64::EPSILON, MAX_SWEEPS))?
}

fn scaled_rows(jacobian: &DMatrix<f64>) -> DMatrix<f64> {
    let weights = row_weights(jacobian);
    jacobian.map_with_location(|row, _, entry| weights[row] * entry)
}

/// Newton's step in many variables, where an SVD is dear, if elimination meets no small pivot.
fn step_by_elimination(at: &Linearization) -> Option<DVector<f64>> {
    if at.residual.len() <= MANY_VARIABLES || !at.is_finite() {
        return None;
    }
    let factors = scaled_rows(&at.jacobian).lu();
    (factors.u().diagonal().amin() > SINGULAR.sqrt())
        .then(|| factors.solve(&at.residual.component_mul(&row_weights(&at.jacobian))))?
}
