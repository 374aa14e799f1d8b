//! Sorts measured means into classes.

use crate::dynamics::median;

/// These are shares of the observable's scale. A mean with a larger error than this has not settled.
const LARGEST_ERROR: f64 = 0.03;
/// Means that are closer than this are one, whatever their errors.
pub const RESOLUTION: f64 = 1e-3;
/// A class takes in the means that lie this far outside it, if the next one leaves room.
const WIDEST_MARGIN: f64 = 0.05;
/// The means vary continuously if a class is wider than this and than so many errors, or if this share of them are alone.
const WIDEST_CLASS: [f64; 2] = [0.1, 32.0];
const MOST_ALONE: f64 = 0.05;
const MOST_CLASSES: usize = 100;
const BINS: usize = 12;

#[derive(Clone, Copy)]
pub struct Measurement {
    pub mean: f64,
    pub error: f64,
}

impl Measurement {
    pub fn has_settled(self, scale: f64) -> bool {
        self.error <= LARGEST_ERROR * scale
    }
}

#[derive(Clone, Default)]
pub struct Classes {
    /// The means that each takes in, rising.
    pub ranges: Vec<[f64; 2]>,
    /// Whether they are only equal parts of a continuous range.
    pub are_bins: bool,
}

impl Classes {
    pub fn single() -> Self {
        Self {
            ranges: vec![[f64::NEG_INFINITY, f64::INFINITY]],
            are_bins: false,
        }
    }

    /// Two neighbours are in one class if their errors overlap.
    pub fn of(mut measurements: Vec<Measurement>, scale: f64) -> Self {
        measurements.retain(|one| one.has_settled(scale));
        measurements.sort_by(|a, b| a.mean.total_cmp(&b.mean));
        let typical = median(measurements.iter().map(|one| one.error).collect()).unwrap_or(0.0);
        let clusters: Vec<_> = measurements
            .chunk_by(|a, b| b.mean - a.mean <= 2.0 * (a.error + b.error) + RESOLUTION * scale)
            .collect();
        let spans: Vec<_> = clusters
            .iter()
            .map(|cluster| [cluster[0].mean, cluster[cluster.len() - 1].mean])
            .collect();
        let is_wide = |cluster: &&[Measurement]| {
            let error = cluster.iter().map(|one| one.error).fold(typical, f64::max);
            cluster[cluster.len() - 1].mean - cluster[0].mean
                > (WIDEST_CLASS[0] * scale).max(WIDEST_CLASS[1] * error)
        };
        let alone = clusters.iter().filter(|cluster| cluster.len() == 1).count();
        if clusters.iter().any(is_wide)
            || alone as f64 > (MOST_ALONE * measurements.len() as f64).max(BINS as f64)
            || spans.len() > MOST_CLASSES
        {
            let (low, high) = (spans[0][0], spans[spans.len() - 1][1]);
            let edge = |k: usize| match k {
                0 => f64::NEG_INFINITY,
                BINS => f64::INFINITY,
                _ => low + (high - low) * k as f64 / BINS as f64,
            };
            return Self {
                ranges: (0..BINS).map(|k| [edge(k), edge(k + 1)]).collect(),
                are_bins: true,
            };
        }
        let margin =
            |gap: Option<f64>| (0.25 * gap.unwrap_or(f64::INFINITY)).min(WIDEST_MARGIN * scale);
        let range = |k: usize| {
            let below = k
                .checked_sub(1)
                .map(|before| spans[k][0] - spans[before][1]);
            let above = spans.get(k + 1).map(|next| next[0] - spans[k][1]);
            [spans[k][0] - margin(below), spans[k][1] + margin(above)]
        };
        Self {
            ranges: (0..spans.len()).map(range).collect(),
            are_bins: false,
        }
    }

    pub fn index_of(&self, mean: f64) -> Option<usize> {
        self.ranges
            .iter()
            .position(|&[low, high]| low <= mean && mean <= high)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn classes(means: impl Iterator<Item = f64>, error: f64) -> Classes {
        Classes::of(means.map(|mean| Measurement { mean, error }).collect(), 1.0)
    }

    #[test]
    fn means_are_one_class_within_their_errors_and_a_continuum_is_binned() {
        let two_clouds = || (0..200).map(|k| f64::from(k % 2) + 1e-4 * f64::from(k));
        let apart = classes(two_clouds(), 1e-3);
        assert_eq!(
            [0.01, 0.5, 1.01].map(|mean| apart.index_of(mean)),
            [Some(0), None, Some(1)]
        );
        assert!(classes(two_clouds(), 0.5).ranges.is_empty());
        assert!(!apart.are_bins && classes((0..200).map(|k| f64::from(k) / 200.0), 1e-9).are_bins);
    }
}
