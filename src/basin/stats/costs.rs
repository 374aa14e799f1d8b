//! Histograms of costs, and their quantiles.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// Costs from here on are rare, and kept sparsely.
const DENSE: u32 = 1 << 16;

/// Each is the least cost that at least that share of the converged starts stay within.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Quantiles {
    /// The lowest cost.
    pub min: u32,
    /// The first quartile.
    pub p25: u32,
    /// The median.
    pub median: u32,
    /// The third quartile.
    pub p75: u32,
    /// The 90th percentile.
    pub p90: u32,
    /// The 99th percentile.
    pub p99: u32,
    /// The highest cost.
    pub max: u32,
}

/// The most bins that a report holds.
const MOST_BINS: u32 = 100;

/// Bin k counts the starts that take from k·`width` iterations up to, but without, (k + 1)·`width`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct IterationHistogram {
    /// It is 1, unless that would take over a hundred bins.
    pub width: u32,
    /// The starts in each bin.
    pub counts: Vec<u64>,
}

#[derive(Default)]
pub(super) struct Histogram {
    dense: Vec<u64>,
    sparse: BTreeMap<u32, u64>,
}

impl Histogram {
    #[inline(always)]
    pub(super) fn add(&mut self, cost: u32, starts: u64) {
        *self.count(cost) += starts;
    }

    #[inline(always)]
    fn count(&mut self, cost: u32) -> &mut u64 {
        if (cost as usize) < self.dense.len() {
            &mut self.dense[cost as usize]
        } else {
            self.new_count(cost)
        }
    }

    #[cold]
    fn new_count(&mut self, cost: u32) -> &mut u64 {
        if cost >= DENSE {
            return self.sparse.entry(cost).or_default();
        }
        self.dense.resize(cost as usize + 1, 0);
        &mut self.dense[cost as usize]
    }

    /// Each cost with its count, from the lowest.
    fn counts(&self) -> impl Iterator<Item = (u32, u64)> {
        (0..)
            .zip(self.dense.iter().copied())
            .chain(self.sparse.iter().map(|(&cost, &count)| (cost, count)))
    }

    pub(super) fn binned(&self) -> IterationHistogram {
        let width = self
            .counts()
            .last()
            .map_or(1, |(highest, _)| highest / MOST_BINS + 1);
        let mut counts = Vec::new();
        for (cost, count) in self.counts() {
            counts.resize((cost / width) as usize + 1, 0);
            counts[(cost / width) as usize] += count;
        }
        IterationHistogram { width, counts }
    }

    pub(super) fn quantiles(&self) -> Option<Quantiles> {
        let counts = || self.counts();
        let total: u64 = counts().map(|(_, count)| count).sum();
        let at = |percent: u64| {
            let (rank, mut seen) = ((total * percent).div_ceil(100).max(1), 0);
            counts().find_map(|(cost, count)| {
                seen += count;
                (seen >= rank).then_some(cost)
            })
        };
        Some(Quantiles {
            min: at(0)?,
            p25: at(25)?,
            median: at(50)?,
            p75: at(75)?,
            p90: at(90)?,
            p99: at(99)?,
            max: at(100)?,
        })
    }
}
