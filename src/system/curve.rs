//! Follows a curve of zeros by pseudo-arclength (Keller 1977), through its folds.

use std::cell::Cell;

use nalgebra::{DMatrix, DVector};

use super::evaluator::Linearization;
use super::newton::{Guard, Inverse, Newton, Next};
use super::point::moved;
use crate::supervision::must_stop;

/// All lengths here are weighted. A correction ends with a step below the first of these, and must keep shrinking
/// above the second.
const SETTLED: f64 = 1e-9;
const ROUNDING: f64 = 1e-7;
const MOST_CORRECTIONS: usize = 10;
/// The angle by which the tangent should turn in a step, and the most that it may.
const USUAL_TURN: f64 = 0.1;
const MOST_TURN: f64 = 0.25;
const SHORTEST_STEP: f64 = 1e-9;
/// The search for a point on the curve.
const MOST_TRIALS: usize = 70;
const NARROWEST: f64 = 1e-14;

/// Equations with one unknown more than there are of them.
pub trait Curve {
    /// `None` where they are not finite.
    fn at(&self, unknowns: &[f64]) -> Option<Linearization>;

    /// Each unknown is multiplied by its own in a length.
    fn weights(&self) -> &[f64];

    fn dot(&self, a: &[f64], b: &[f64]) -> f64 {
        a.iter()
            .zip(b)
            .zip(self.weights())
            .map(|((a, b), weight)| a * weight * (b * weight))
            .sum()
    }

    fn length(&self, vector: &[f64]) -> f64 {
        self.dot(vector, vector).sqrt()
    }

    fn separation(&self, a: &[f64], b: &[f64]) -> f64 {
        self.length(&moved(a, -1.0, b))
    }

    fn unit(&self, vector: &[f64]) -> Vec<f64> {
        let length = self.length(vector);
        vector.iter().map(|x| x / length).collect()
    }

    /// The zero near `guess` on the plane through it that is perpendicular to `direction`.
    fn corrected(&self, guess: &[f64], direction: &[f64]) -> Option<Vec<f64>> {
        let (direction, last) = (self.unit(direction), Cell::new(f64::INFINITY));
        let linearise = |point: &[f64]| {
            let at = self.at(point).filter(|_| !must_stop())?;
            let offset = self.dot(&moved(point, -1.0, guess), &direction);
            Some(Linearization::of(
                at.residual.push(offset),
                bordered(self, at.jacobian, &direction),
            ))
        };
        let judge = |point: &[f64], step: &DVector<f64>| {
            let length = self.length(step.as_slice());
            match length / self.length(point).clamp(1.0, 1e3) {
                relative if relative < SETTLED => Next::TakeAndEnd,
                relative if length < last.replace(length) || relative < ROUNDING => Next::Take,
                _ => Next::End,
            }
        };
        let newton = Newton {
            most_steps: MOST_CORRECTIONS,
            inverse: Inverse::Exact,
            guard: Guard::None,
        };
        let found = newton.solve(guess, linearise, judge);
        found.has_settled.then_some(found.point)
    }

    /// A zero with its tangent, which does not point against `direction`.
    fn oriented(&self, unknowns: Vec<f64>, direction: &[f64]) -> Option<Place> {
        let matrix = bordered(self, self.at(&unknowns)?.jacobian, direction);
        let last = DVector::from_fn(unknowns.len(), |k, _| f64::from(k + 1 == unknowns.len()));
        let tangent = self.unit(matrix.lu().solve(&last)?.as_slice());
        tangent
            .iter()
            .all(|x| x.is_finite())
            .then_some(Place { unknowns, tangent })
    }

    /// The next place, as far on as `stride` and the curvature allow. It then sets the `stride` for the step after.
    fn next(&self, from: &Place, stride: &mut f64) -> Option<Place> {
        while *stride >= SHORTEST_STEP && !must_stop() {
            let guess = moved(&from.unknowns, *stride, &from.tangent);
            let found = self
                .corrected(&guess, &from.tangent)
                .and_then(|own| self.oriented(own, &from.tangent));
            // A large correction has jumped to another curve, however alike the tangents.
            let turn = |place: &Place| {
                self.separation(&place.tangent, &from.tangent)
                    .max(self.separation(&place.unknowns, &guess) / *stride)
            };
            match found.map(|place| (turn(&place), place)) {
                Some((turn, place)) if turn < MOST_TURN => {
                    *stride *= (USUAL_TURN / turn).clamp(0.5, 2.0);
                    return Some(place);
                }
                _ => *stride *= 0.4,
            }
        }
        None
    }

    /// The zero between two neighbours at which `value` vanishes, by false position with the Illinois rule. Their own
    /// values must differ in sign. At a singular point it gets as near as it can.
    fn locate(
        &self,
        mut ends: [(Vec<f64>, f64); 2],
        value: impl Fn(&[f64]) -> Option<f64>,
    ) -> Vec<f64>
    where
        Self: Sized,
    {
        let chord = moved(&ends[1].0, -1.0, &ends[0].0);
        let (mut weights, mut last_moved) = ([1.0; 2], None);
        for trial in 0..MOST_TRIALS {
            let gap = moved(&ends[1].0, -1.0, &ends[0].0);
            let share_by = |[a, b]: [f64; 2]| a * ends[0].1 / (a * ends[0].1 - b * ends[1].1);
            let plain = share_by([1.0; 2]);
            if self.length(&gap) * plain.min(1.0 - plain) < NARROWEST {
                break;
            }
            // A value that jumps is found by halving.
            let share = if trial > 12 && trial % 3 > 0 {
                0.5
            } else {
                share_by(weights)
            };
            let Some(found) = self
                .corrected(&moved(&ends[0].0, share, &gap), &chord)
                .and_then(|own| Some((value(&own)?, own)))
            else {
                return moved(&ends[0].0, plain, &gap);
            };
            let side = usize::from((found.0 > 0.0) == (ends[1].1 > 0.0));
            weights[side] = 1.0;
            if last_moved.replace(side) == Some(side) {
                weights[1 - side] *= 0.5;
            }
            ends[side] = (found.1, found.0);
        }
        let [first, second] = ends;
        if first.1.abs() <= second.1.abs() {
            first.0
        } else {
            second.0
        }
    }
}

/// A point of a curve.
#[derive(Clone)]
pub struct Place {
    pub unknowns: Vec<f64>,
    /// It has unit length.
    pub tangent: Vec<f64>,
}

fn bordered(
    curve: &(impl Curve + ?Sized),
    jacobian: DMatrix<f64>,
    direction: &[f64],
) -> DMatrix<f64> {
    let rows = jacobian.nrows();
    let mut matrix = jacobian.insert_row(rows, 0.0);
    for (k, (x, weight)) in direction.iter().zip(curve.weights()).enumerate() {
        matrix[(rows, k)] = x * weight * weight;
    }
    matrix
}

#[cfg(test)]
mod tests {
    use super::*;

    /// x² + (1000y)² = 1.
    struct Ellipse;

    impl Curve for Ellipse {
        fn at(&self, point: &[f64]) -> Option<Linearization> {
            let [x, y] = [point[0], 1e3 * point[1]];
            Some(Linearization::of(
                DVector::repeat(1, x * x + y * y - 1.0),
                DMatrix::from_row_slice(1, 2, &[2.0 * x, 2e3 * y]),
            ))
        }

        fn weights(&self) -> &[f64] {
            &[1.0, 1e3]
        }
    }

    #[test]
    fn a_curve_is_followed_through_a_fold_and_a_point_on_it_is_located() {
        let (mut place, mut stride) = (
            Ellipse.oriented(vec![0.0, 1e-3], &[1.0, 0.0]).unwrap(),
            1e-3,
        );
        let value = |point: &[f64]| point[1] + 0.6e-3;
        let located = loop {
            let next = Ellipse.next(&place, &mut stride).unwrap();
            if value(&next.unknowns) < 0.0 {
                break Ellipse.locate(
                    [place, next].map(|own| (own.unknowns.clone(), value(&own.unknowns))),
                    |own| Some(value(own)),
                );
            }
            place = next;
        };
        assert!((located[0] - 0.8).abs() < 1e-13, "{located:?}");
    }
}
