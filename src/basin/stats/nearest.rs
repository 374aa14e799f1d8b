//! Counts the starts of a row that reach the solution nearest to them.

use std::ops::Range;

use super::site::Site;
use crate::model::Grid;

/// The sites from left to right. Along any row, the nearest one only moves to the right.
pub(super) struct Nearest(Vec<Site>);

impl Nearest {
    pub(super) fn new(mut sites: Vec<Site>) -> Self {
        sites.sort_by(|left, right| left.at.a.total_cmp(&right.at.a));
        Self(sites)
    }

    pub(super) fn count(&self, grid: &Grid, b: f64, labels: &[i32]) -> u64 {
        Row { grid, b, labels }.count(0..labels.len(), &self.0)
    }
}

struct Row<'a> {
    grid: &'a Grid,
    b: f64,
    labels: &'a [i32],
}

impl Row<'_> {
    /// `sites` has the nearest to each of these columns.
    fn count(&self, columns: Range<usize>, sites: &[Site]) -> u64 {
        if let [only] = sites {
            return self.labels[columns]
                .iter()
                .map(|&label| u32::from(label == only.label))
                .sum::<u32>()
                .into();
        }
        if columns.is_empty() {
            return 0;
        }
        let middle = columns.start.midpoint(columns.end);
        let a = self.grid.column_coordinate(middle);
        let ranked = sites
            .iter()
            .enumerate()
            .map(|(k, site)| (site.distance_squared(a, self.b), site.label, k));
        let Some((_, label, k)) = ranked.reduce(|best, next| if next < best { next } else { best })
        else {
            return 0;
        };
        u64::from(self.labels[middle] == label)
            + self.count(columns.start..middle, &sites[..=k])
            + self.count(middle + 1..columns.end, &sites[k..])
    }
}
