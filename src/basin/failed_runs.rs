//! What failed runs point to. It does not depend on the order in which tiles come.

use std::hash::{BuildHasher, Hasher};

use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use crate::solve::{Candidates, Region};

const MOST_ENDS: usize = 32;
/// The cells along the window's side. The sample has one end from a cell.
const CELLS: f64 = 64.0;

/// Shards hold it, so its fields are part of their format.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct FailedRuns {
    /// Zeros that may be new solutions.
    pub candidates: Candidates,
    /// A sample of where runs got stuck, by rising rank.
    ends: Vec<End>,
}

#[derive(Clone, Serialize, Deserialize)]
struct End {
    rank: u64,
    cell: u64,
    point: Vec<f64>,
}

impl FailedRuns {
    pub fn ends(&self) -> impl Iterator<Item = &[f64]> {
        self.ends.iter().map(|end| end.point.as_slice())
    }

    /// Each pixel has its own rank, so a cell in which many runs end is likely to be kept.
    #[inline]
    pub fn add_end(&mut self, pixel: u64, point: &[f64], region: &Region) {
        let rank = pixel.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        if self.ends.len() < MOST_ENDS || rank < self.ends[MOST_ENDS - 1].rank {
            let (mut hasher, side) = (FxBuildHasher.build_hasher(), region.size() / CELLS);
            region
                .units
                .scale_point(&region.angles.reduce(point))
                .iter()
                .for_each(|x| hasher.write_i64((x / side).round() as i64));
            self.keep(rank, hasher.finish(), point);
        }
    }

    fn keep(&mut self, rank: u64, cell: u64, point: &[f64]) {
        match self.ends.iter().position(|end| end.cell == cell) {
            Some(same) if self.ends[same].rank <= rank => return,
            Some(same) => _ = self.ends.remove(same),
            None => {}
        }
        self.ends.insert(
            self.ends.partition_point(|end| end.rank < rank),
            End {
                rank,
                cell,
                point: point.to_vec(),
            },
        );
        self.ends.truncate(MOST_ENDS);
    }

    pub fn merge(&mut self, other: Self, region: &Region) {
        self.candidates.merge(other.candidates, region);
        other
            .ends
            .iter()
            .for_each(|end| self.keep(end.rank, end.cell, &end.point));
    }
}
