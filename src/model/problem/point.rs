//! Arithmetic on a point that is a plain list of coordinates.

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
