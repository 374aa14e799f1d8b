//! Counts the starts of a row that reach the solution nearest to them.

use super::Site;
use crate::render::Grid;

pub(super) fn count(grid: &Grid, sites: &[Site], b: f64, labels: &[i32]) -> u64 {
    let nearest = |column: usize| {
        let a = grid.column_coordinate(column);
        let distances = sites.iter().map(|site| (site.distance_squared(a, b), site.label));
        distances.reduce(|best, next| if next.0 < best.0 { next } else { best }).map(|(_, label)| label)
    };
    let (mut count, mut first) = (0, 0);
    while first < labels.len() {
        let Some(label) = nearest(first) else { break };
        // The starts nearest to one solution are convex, so bisection finds where they end.
        let (mut inside, mut outside) = (first, labels.len());
        while outside - inside > 1 {
            let middle = inside.midpoint(outside);
            if nearest(middle) == Some(label) { inside = middle } else { outside = middle }
        }
        count +=
            u64::from(labels[first..outside].iter().map(|&reached| u32::from(reached == label)).sum::<u32>());
        first = outside;
    }
    count
}
