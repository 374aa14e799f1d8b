//! Arithmetic on a point that is a plain list of coordinates.

use fastrand::Rng;

/// The Euclidean distance.
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b) * (a - b))
        .sum::<f64>()
        .sqrt()
}

/// The scale of the rounding errors of a point that is in units: its largest coordinate, or 1.
pub fn scale(point: &[f64]) -> f64 {
    point.iter().fold(1.0, |largest, x| x.abs().max(largest))
}

pub fn moved(point: &[f64], by: f64, direction: &[f64]) -> Vec<f64> {
    point
        .iter()
        .zip(direction)
        .map(|(x, d)| x + by * d)
        .collect()
}

/// At most so many, in their order. One is drawn from each stretch, since even steps might skip the
/// same bands of a set each time.
pub fn thinned<T: Clone>(items: &[T], most: usize) -> Vec<T> {
    let (count, mut rng) = (most.min(items.len()), Rng::with_seed(3));
    let end = |stretch: usize| stretch * items.len() / count;
    (0..count)
        .map(|stretch| items[rng.usize(end(stretch)..end(stretch + 1))].clone())
        .collect()
}
