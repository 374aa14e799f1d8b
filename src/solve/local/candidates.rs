//! A bounded collection of candidates that does not depend on the order in which they come.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use super::region::Region;

/// A cell's side as a share of the resolution, and at least as a share of the window's place.
const CELL: f64 = 0.1;
const LEAST_CELL: f64 = 1e-12;
/// A cell's number must fit in 64 bits.
const MOST_CELLS: f64 = 1e18;
/// The candidates for one solution may fall on both sides of a cell's wall in each of three
/// variables.
const CELLS_PER_SOLUTION: usize = 8;
/// Singular candidates are slow to examine, and a curve of zeros gives any number of them.
const SINGULAR_SAMPLE: usize = 48;

/// A priority, then the cell: there is one candidate in each.
type Key = (u64, Vec<i64>);

/// Keeps the regular candidates nearest to the window, and a sample of the others, which may be
/// countless. Shards hold it, so its fields are part of their format.
#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub struct Candidates {
    by_rank: [BTreeMap<Key, Vec<f64>>; 3],
}

impl Candidates {
    pub fn insert(&mut self, candidate: Candidate, region: &Region) {
        let side = (CELL * region.resolution()).max(LEAST_CELL * region.scale(&region.centre));
        let candidate = Candidate {
            point: region.angles.reduce(&candidate.point),
            ..candidate
        };
        // A point beyond the cells has its leading bits for a cell.
        let index = |&x: &f64| {
            if (x / side).abs() < MOST_CELLS {
                (x / side).round() as i64
            } else {
                (x.to_bits() >> 12 << 12) as i64
            }
        };
        let cell: Vec<_> = region
            .units
            .scale_point(&candidate.point)
            .iter()
            .map(index)
            .collect();
        let priority = match candidate.rank {
            Rank::Full => {
                let middle: Vec<_> = cell.iter().map(|&k| k as f64 * side).collect();
                region
                    .distance(&region.units.restore_point(&middle), &region.centre)
                    .to_bits()
            }
            _ => rustc_hash::FxBuildHasher.hash_one(&cell),
        };
        self.keep(
            candidate.rank as usize,
            (priority, cell),
            candidate.point,
            region,
        );
    }

    pub fn merge(&mut self, other: Self, region: &Region) {
        for (rank, candidates) in other.by_rank.into_iter().enumerate() {
            candidates
                .into_iter()
                .for_each(|(key, point)| self.keep(rank, key, point, region));
        }
    }

    fn keep(&mut self, rank: usize, key: Key, point: Vec<f64>, region: &Region) {
        let candidates = &mut self.by_rank[rank];
        if candidates.get(&key).is_none_or(|kept| point < *kept) {
            candidates.insert(key, point);
        }
        if candidates.len()
            > if rank == Rank::Full as usize {
                CELLS_PER_SOLUTION * region.max_solutions
            } else {
                SINGULAR_SAMPLE
            }
        {
            candidates.pop_last();
        }
    }

    pub fn into_points(self) -> impl Iterator<Item = Vec<f64>> {
        self.by_rank.into_iter().flat_map(BTreeMap::into_values)
    }
}

/// The rank of the Jacobian at a candidate, with each row scaled to length 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Full,
    Deficient,
    /// Some equation does not change at all.
    Flat,
}

/// A point that looks like a zero and has yet to be refined and certified.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub point: Vec<f64>,
    pub rank: Rank,
}
