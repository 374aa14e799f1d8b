//! Which costs and which values a run's colours stand for.

use serde::{Deserialize, Serialize};

use crate::model::SHADES;
use crate::report::RunReport;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(from = "Listed", into = "Listed")]
pub struct Scale {
    /// The highest cost of each shade but the lightest.
    pub costs: [u32; SHADES - 1],
    /// The ends of the colour bar, if a field is drawn.
    pub values: Option<[f64; 2]>,
}

impl Scale {
    /// The one that a finished run was drawn with.
    pub fn of(run: &RunReport) -> Self {
        let limit = |shade: usize| run.shade_limits.get(shade).copied().unwrap_or(0);
        Self {
            costs: std::array::from_fn(limit),
            values: run.value_range,
        }
    }

    /// Shades that each cover about a fifth of `costs`.
    pub fn fitting(mut costs: Vec<u32>) -> Self {
        costs.sort_unstable();
        let mut rest = &costs[..];
        let mut lowest = 0;
        let costs = std::array::from_fn(|shade| {
            // Equal costs share a shade, and the later shades divide what is left.
            let limit = rest
                .get(rest.len().saturating_sub(1) / (SHADES - shade))
                .copied()
                .unwrap_or(lowest);
            rest = &rest[rest.partition_point(|&cost| cost <= limit)..];
            lowest = limit + 1;
            limit
        });
        Self {
            costs,
            values: None,
        }
    }

    #[inline(always)]
    pub(super) fn shade(self, cost: u32) -> u32 {
        let [a, b, c, d] = self.costs;
        u32::from(cost > a) + u32::from(cost > b) + u32::from(cost > c) + u32::from(cost > d)
    }

    /// From 0 to 1, passing through a fifth at each limit, and linear in the logarithm between
    /// them.
    pub(super) fn level(self, cost: f32) -> f32 {
        let [first, second, third, last] = self.costs.map(|limit| limit as f32 + 0.5);
        let knots = [0.4 * first, first, second, third, last, 2.5 * last];
        let piece = knots[1..SHADES].iter().filter(|&&knot| cost > knot).count();
        let within = (cost / knots[piece]).ln() / (knots[piece + 1] / knots[piece]).ln();
        ((piece as f32 + within) / SHADES as f32).clamp(0.0, 1.0)
    }
}

/// A scale as one list of numbers, which the explorer's page hands back as it got it.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Listed {
    Costs([u32; SHADES - 1]),
    WithValues(u32, u32, u32, u32, f64, f64),
}

impl From<Scale> for Listed {
    fn from(Scale { costs, values }: Scale) -> Self {
        let [a, b, c, d] = costs;
        values.map_or(Self::Costs(costs), |[low, high]| {
            Self::WithValues(a, b, c, d, low, high)
        })
    }
}

impl From<Listed> for Scale {
    fn from(listed: Listed) -> Self {
        match listed {
            Listed::Costs(costs) => Self {
                costs,
                values: None,
            },
            Listed::WithValues(a, b, c, d, low, high) => Self {
                costs: [a, b, c, d],
                values: Some([low, high]),
            },
        }
    }
}
