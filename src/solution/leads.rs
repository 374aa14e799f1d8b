//! A bounded collection of leads that does not depend on the order in which they come.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use super::{Lead, Rank, Region};

/// A priority, then the cell: there is one lead in each.
type Key = (u64, Vec<i64>);

/// Keeps the regular leads nearest to the window, and a sample of the others, which may be countless.
/// Shards hold it, so its fields are part of their format.
#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub struct Leads {
    by_rank: [BTreeMap<Key, Vec<f64>>; 3],
}

impl Leads {
    pub fn insert(&mut self, lead: Lead, region: &Region) {
        let side = (0.1 * region.resolution()).max(1e-12 * region.scale(&region.centre));
        let lead = Lead { point: region.angles.reduce(&lead.point), ..lead };
        // A point beyond the cells has its leading bits for a cell.
        let index = |&x: &f64| {
            if (x / side).abs() < 1e18 { (x / side).round() as i64 } else { (x.to_bits() >> 12 << 12) as i64 }
        };
        let cell: Vec<_> = region.units.scale_point(&lead.point).iter().map(index).collect();
        let priority = match lead.rank {
            Rank::Full => {
                let middle: Vec<_> = cell.iter().map(|&k| k as f64 * side).collect();
                region.distance(&region.units.restore_point(&middle), &region.centre).to_bits()
            }
            _ => rustc_hash::FxBuildHasher.hash_one(&cell),
        };
        self.keep(lead.rank as usize, (priority, cell), lead.point, region);
    }

    pub fn merge(&mut self, other: Self, region: &Region) {
        for (rank, leads) in other.by_rank.into_iter().enumerate() {
            leads.into_iter().for_each(|(key, point)| self.keep(rank, key, point, region));
        }
    }

    fn keep(&mut self, rank: usize, key: Key, point: Vec<f64>, region: &Region) {
        let leads = &mut self.by_rank[rank];
        if leads.get(&key).is_none_or(|kept| point < *kept) {
            leads.insert(key, point);
        }
        if leads.len() > if rank == Rank::Full as usize { 8 * region.max_solutions } else { 48 } {
            leads.pop_last();
        }
    }

    pub(super) fn into_points(self) -> impl Iterator<Item = Vec<f64>> {
        self.by_rank.into_iter().flat_map(BTreeMap::into_values)
    }
}
