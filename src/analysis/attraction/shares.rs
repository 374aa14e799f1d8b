//! What a map says of each attractor's basin.

use crate::basin::{AttractorBasin, Statistics, Tally};

pub fn statistics(attractors: usize, tally: &Tally) -> Statistics {
    let basin = |attractor: usize| {
        let radius = tally.clearance(attractor);
        AttractorBasin {
            attractor,
            share: tally.share(attractor),
            share_bounds: None,
            radius: radius.map(|(radius, _)| radius),
            radius_is_lower_bound: radius.is_some_and(|(_, edge_first)| edge_first),
            mean_iterations: tally.mean_iterations(attractor),
        }
    };
    Statistics {
        attractors: (0..attractors).map(basin).collect(),
        ..tally.without_basins()
    }
}
