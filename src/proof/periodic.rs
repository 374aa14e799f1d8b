//! Two ways to pose a periodic point of a map that is known only a step at a time.

use rayon::prelude::*;

use super::krawczyk::{Function, Linear, is_regular};
use super::matrix::Intervals;
use super::torus::Torus;
use crate::interval::Interval;

/// The most unknowns of a multiple shooting; its matrices are dense.
pub const MOST_UNKNOWNS: usize = 400;

/// Φᵖ − I, step by step.
pub struct Iterated<'a> {
    pub map: &'a dyn Function,
    pub period: usize,
    pub torus: &'a Torus,
}

impl Iterated<'_> {
    /// Φᵏ over the box, for k from 1 to the period.
    pub fn orbit(&self, region: &Intervals) -> Option<Vec<Linear>> {
        Some(self.follow(region)?.0)
    }

    /// The same, with the Jacobian of each step alone.
    fn follow(&self, region: &Intervals) -> Option<(Vec<Linear>, Vec<Intervals>)> {
        let (mut centre, offsets) = (region.centre(), region.clone() - &region.centre());
        let first = self.map.over(region)?;
        let (mut steps, mut orbit) = (vec![first.jacobian.clone()], vec![first]);
        while let Some(last) = orbit.last_mut().filter(|_| steps.len() < self.period) {
            // The mean-value form keeps the boxes from growing faster than the orbits part.
            centre = self.map.over(&centre)?.value;
            last.value =
                (&last.jacobian * &offsets + &centre).zip(&last.value, Interval::intersection);
            let next = self.map.over(&last.value)?;
            let jacobian = &next.jacobian * &last.jacobian;
            orbit.push(Linear {
                value: next.value,
                jacobian,
            });
            steps.push(next.jacobian);
        }
        Some((orbit, steps))
    }

    fn residual(&self, Linear { value, jacobian }: Linear, region: &Intervals) -> Option<Linear> {
        Some(Linear {
            value: self.torus.shortest(value - region)?,
            jacobian: jacobian - &Intervals::identity(region.rows(), region.rows()),
        })
    }
}

impl Function for Iterated<'_> {
    fn over(&self, region: &Intervals) -> Option<Linear> {
        self.residual(self.orbit(region)?.pop()?, region)
    }

    /// Along an unstable orbit the product of the Jacobians is too rough. But two periodic orbits
    /// from the box would also be two zeros of the multiple shooting, in the boxes of its images.
    fn is_injective(&self, region: &Intervals) -> bool {
        let Some((mut orbit, steps)) = self.follow(region) else {
            return false;
        };
        let whole = orbit.pop().and_then(|last| self.residual(last, region));
        let may_shoot = self.period > 1 && self.period * region.rows() <= MOST_UNKNOWNS;
        whole.is_some_and(|whole| {
            is_regular(&whole.jacobian) || may_shoot && is_regular(&shooting_matrix(&steps))
        })
    }
}

/// The Jacobian of all Φ(xₖ) − xₖ₊₁, from that of each step.
fn shooting_matrix(steps: &[Intervals]) -> Intervals {
    let (n, size) = (steps[0].columns, steps[0].columns * steps.len());
    Intervals::from_fn(size, size, |i, j| {
        let own = if i / n == j / n {
            steps[i / n][(i % n, j % n)]
        } else {
            Interval::ZERO
        };
        own - f64::from(j == (i + n) % size)
    })
}

/// Multiple shooting: Φ(xₖ) − xₖ₊₁ for all points of the orbit at once, so that no error is
/// stretched by more than one step.
pub struct Shooting<'a> {
    pub map: &'a dyn Function,
    pub dimension: usize,
    pub torus: &'a Torus,
}

impl Shooting<'_> {
    /// The Jacobian of a whole period over the first box, even after its ends are printed. Each of
    /// `boxes` must hold a point of one periodic orbit.
    ///
    /// By the mean-value theorem, the k-th image of the first box lies within DΦᵏ times that box's
    /// widths of the k-th point. So the boxes grow no faster than orbits part.
    pub fn monodromy(&self, boxes: &[Intervals]) -> Option<Intervals> {
        let first = boxes[0].map(Interval::widened);
        let offsets = first.clone() - &first;
        boxes.iter().try_fold(
            Intervals::identity(self.dimension, self.dimension),
            |product, own| Some(&self.map.over(&(&product * &offsets + own))?.jacobian * &product),
        )
    }
}

impl Function for Shooting<'_> {
    fn over(&self, region: &Intervals) -> Option<Linear> {
        let (n, size) = (self.dimension, region.rows());
        let steps = region
            .entries
            .par_chunks(n)
            .with_min_len(if self.map.is_slow() { 1 } else { usize::MAX })
            .map(|point| self.map.over(&point.iter().copied().collect()))
            .collect::<Option<Vec<_>>>()?;
        let value = (0..size)
            .map(|i| steps[i / n].value.entries[i % n] - region.entries[(i + n) % size])
            .collect();
        let jacobian = shooting_matrix(
            &steps
                .into_iter()
                .map(|step| step.jacobian)
                .collect::<Vec<_>>(),
        );
        Some(Linear {
            value: self.torus.shortest(value)?,
            jacobian,
        })
    }
}
