//! The radius of convergence, as the grid samples it.

use super::Site;
use crate::render::Grid;

/// The least of `best` and the squared distance from the site to a start in this row that misses it.
pub(super) fn nearest_miss(grid: &Grid, site: Site, b: f64, labels: &[i32], best: f64) -> f64 {
    let slack = best - site.distance_squared(site.at.a, b);
    if slack <= 0.0 {
        return best;
    }
    let columns = grid.columns_near(site.at.a, slack.sqrt());
    let middle = grid.column_from(site.at.a).clamp(columns.start, columns.end);
    let misses = |&column: &usize| labels[column] != site.label;
    let nearest = [(columns.start..middle).rfind(misses), (middle..columns.end).find(misses)];
    nearest
        .into_iter()
        .flatten()
        .map(|column| site.distance_squared(grid.column_coordinate(column), b))
        .fold(best, f64::min)
}

/// The radius, and whether the window's edge came before the nearest miss.
pub(super) fn within_window(grid: &Grid, site: Site, miss_squared: f64) -> (f64, bool) {
    let edge_squared = grid.margin(site.at).powi(2) + site.at.offset_squared;
    (miss_squared.min(edge_squared).sqrt(), edge_squared < miss_squared)
}
