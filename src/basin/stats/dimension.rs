//! The uncertainty exponent α: the share of boxes of side ε that meet the boundary grows like ε^α.

use serde::{Deserialize, Serialize};

/// The least-squares line through ln share against ln ε.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fit {
    /// Each ε, in pixels.
    pub box_sizes: Vec<usize>,
    /// For each, the share of whole boxes that meet the boundary.
    pub boundary_shares: Vec<f64>,
    /// The standard error of the slope.
    pub standard_error: f64,
    /// The share of the variance that the line explains.
    pub r_squared: f64,
}

impl Fit {
    /// A boundary between basins is at least a curve, so its exponent is at most 1. A steeper line
    /// comes from a few specks, or from boxes that the window's edge has cut off.
    pub(super) fn supports(&self, slope: f64) -> bool {
        const LARGEST_ERROR: f64 = 0.15;
        self.standard_error <= LARGEST_ERROR
            && (-LARGEST_ERROR..=1.0 + LARGEST_ERROR).contains(&slope)
    }
}

#[derive(Clone)]
pub(super) struct BoxCounter {
    side: usize,
    /// The edges of the rows so far in the current row of boxes, merged.
    merged: Vec<u8>,
    rows: usize,
    boxes: u64,
    on_boundary: u64,
}

impl BoxCounter {
    pub(super) fn new(width: usize, side: usize) -> Self {
        Self {
            side,
            merged: vec![0; width / side * side],
            rows: 0,
            boxes: 0,
            on_boundary: 0,
        }
    }

    pub(super) fn add(&mut self, edges: &[u8]) {
        self.merged
            .iter_mut()
            .zip(edges)
            .for_each(|(merged, edge)| *merged |= edge);
        self.rows += 1;
        if self.rows.is_multiple_of(self.side) {
            self.boxes += (self.merged.len() / self.side) as u64;
            self.on_boundary += self
                .merged
                .chunks(self.side)
                .filter(|edges| edges.iter().fold(0, |any, edge| any | edge) != 0)
                .count() as u64;
            self.merged.fill(0);
        }
    }
}

/// The exponent and its fit, from three sizes or more that have at least 16 boxes each.
pub(super) fn fit(counters: &[BoxCounter]) -> Option<(f64, Fit)> {
    let usable = counters
        .iter()
        .filter(|counter| counter.on_boundary > 0 && counter.boxes >= 16);
    let (box_sizes, boundary_shares): (Vec<_>, Vec<_>) = usable
        .map(|counter| {
            (
                counter.side,
                counter.on_boundary as f64 / counter.boxes as f64,
            )
        })
        .unzip();
    let count = Some(box_sizes.len() as f64).filter(|&count| count >= 3.0)?;
    let centred = |logs: Vec<f64>| {
        logs.iter()
            .map(|log| log - logs.iter().sum::<f64>() / count)
            .collect::<Vec<_>>()
    };
    let x = centred(box_sizes.iter().map(|&side| (side as f64).ln()).collect());
    let y = centred(boundary_shares.iter().map(|share| share.ln()).collect());
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let slope = dot(&x, &y) / dot(&x, &x);
    let unexplained = (dot(&y, &y) - slope * dot(&x, &y)).max(0.0);
    let standard_error = (unexplained / (count - 2.0) / dot(&x, &x)).sqrt();
    let r_squared = if unexplained == 0.0 {
        1.0
    } else {
        1.0 - unexplained / dot(&y, &y)
    };
    Some((
        slope,
        Fit {
            box_sizes,
            boundary_shares,
            standard_error,
            r_squared,
        },
    ))
}
