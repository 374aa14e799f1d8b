//! Starts that are formulas of the pixel's two coordinates: a piece of an energy surface, a simplex, or two modes.

use crate::eval::Backend;
use crate::formula::Template;
use crate::system::BatchFormula;

/// A window is sampled at so many places along each side.
const SAMPLES: usize = 17;

/// The nearest place to a point is sought in so many windows, each a quarter as wide as the last.
const NARROWINGS: usize = 5;

pub struct Chart {
    pub formula: Template,
    starts: BatchFormula,
}

impl std::fmt::Debug for Chart {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.formula.fmt(formatter)
    }
}

impl Chart {
    pub fn new(formula: Template) -> Self {
        Self {
            starts: BatchFormula::new(2, Backend::Auto, |place| formula.apply(place)),
            formula,
        }
    }

    /// Those of some places, end to end.
    pub fn starts(&self, places: &[[f64; 2]]) -> Vec<f64> {
        self.starts.apply(places.as_flattened(), false)
    }

    /// Places across a window, each with its start, where that is finite.
    pub fn samples(&self, [x, y]: [[f64; 2]; 2]) -> Vec<([f64; 2], Vec<f64>)> {
        let along = |[low, high]: [f64; 2]| {
            (0..SAMPLES).map(move |k| low + (high - low) * k as f64 / (SAMPLES - 1) as f64)
        };
        let places: Vec<_> = along(x)
            .flat_map(|a| along(y).map(move |b| [a, b]))
            .collect();
        let starts = self.starts(&places);
        let pairs = places.into_iter().zip(
            starts
                .chunks(self.formula.outputs.len())
                .map(<[f64]>::to_vec),
        );
        pairs
            .filter(|(_, start)| start.iter().all(|x| x.is_finite()))
            .collect()
    }

    /// The place in a window whose start is nearest to a point, and the square of that distance.
    pub fn nearest(&self, point: &[f64], mut window: [[f64; 2]; 2]) -> ([f64; 2], f64) {
        let mut best = ([f64::NAN; 2], f64::INFINITY);
        for _ in 0..NARROWINGS {
            for (place, start) in self.samples(window) {
                let distance = start.iter().zip(point).map(|(x, y)| (x - y).powi(2)).sum();
                if distance < best.1 {
                    best = (place, distance);
                }
            }
            window = [0, 1].map(|axis| {
                [-0.125, 0.125]
                    .map(|share| best.0[axis] + share * (window[axis][1] - window[axis][0]))
            });
        }
        best
    }
}
