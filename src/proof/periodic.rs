//! Two ways to pose a periodic point of a map that is known only a step at a time.

use super::krawczyk::{Function, Linear};
use super::matrix::Intervals;
use super::torus::Torus;
use crate::interval::Interval;

/// Φᵖ − I, step by step.
pub struct Iterated<'a> {
    pub map: &'a dyn Function,
    pub period: usize,
    pub torus: &'a Torus,
}

impl Iterated<'_> {
    /// Φᵏ over the box, for k from 1 to the period.
    pub fn orbit(&self, region: &Intervals) -> Option<Vec<Linear>> {
        let (mut centre, offsets) = (region.centre(), region.clone() - &region.centre());
        let mut orbit = vec![self.map.over(region)?];
        while let Some(last) = orbit.last().filter(|_| orbit.len() < self.period) {
            // The mean-value form keeps the boxes from growing faster than the orbits part.
            centre = self.map.over(&centre)?.value;
            let narrowed =
                (&last.jacobian * &offsets + &centre).zip(&last.value, |a, b| a.intersection(b));
            let next = self.map.over(&narrowed)?;
            orbit.push(Linear {
                value: next.value,
                jacobian: &next.jacobian * &last.jacobian,
            });
        }
        Some(orbit)
    }
}

impl Function for Iterated<'_> {
    fn over(&self, region: &Intervals) -> Option<Linear> {
        let Linear { value, jacobian } = self.orbit(region)?.pop()?;
        Some(Linear {
            value: self.torus.shortest(value - region)?,
            jacobian: jacobian - &Intervals::identity(region.rows(), region.rows()),
        })
    }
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
            .chunks(n)
            .map(|point| self.map.over(&point.iter().copied().collect()))
            .collect::<Option<Vec<_>>>()?;
        let value = (0..size)
            .map(|i| steps[i / n].value.entries[i % n] - region.entries[(i + n) % size])
            .collect();
        let jacobian = Intervals::from_fn(size, size, |i, j| {
            let own = if i / n == j / n {
                steps[i / n].jacobian[(i % n, j % n)]
            } else {
                0.0.into()
            };
            own - f64::from(j == (i + n) % size)
        });
        Some(Linear {
            value: self.torus.shortest(value)?,
            jacobian,
        })
    }
}
