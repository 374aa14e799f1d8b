//! The ends of a colour bar.

use crate::system::decade;

/// The share of the values that may lie beyond each end.
const CLIPPED: f64 = 0.01;

/// Where nearly all of these values lie.
pub fn bulk(values: &[f32]) -> [f64; 2] {
    let mut values: Vec<_> = values
        .iter()
        .map(|&value| f64::from(value))
        .filter(|value| value.is_finite())
        .collect();
    values.sort_by(f64::total_cmp);
    let quantile = |share: f64| {
        values
            .get((share * values.len() as f64) as usize)
            .copied()
            .unwrap_or(0.0)
    };
    [quantile(CLIPPED), quantile(1.0 - CLIPPED)]
}

/// Round numbers that hold this range.
pub fn round_ends([low, high]: [f64; 2]) -> [f64; 2] {
    // Values that are all alike still need a bar of some length, and one that its labels can tell apart.
    let length = Some((high - low).max(0.02 * high.abs()))
        .filter(|&length| length > 0.0)
        .unwrap_or(1.0);
    let grain = decade(0.3 * length);
    let first = (low / grain).floor();
    [first, (high / grain).ceil().max(first + 3.0)].map(|grains| {
        format!("{grains}e{}", grain.log10().round())
            .parse::<f64>()
            .unwrap_or(0.0)
            + 0.0
    })
}
