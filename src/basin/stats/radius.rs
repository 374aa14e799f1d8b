//! The radius of convergence, as the grid samples it.

use super::site::Site;
use crate::model::Grid;

/// The least of `best` and the squared distance from the site to a start in this row that misses
/// it.
pub(super) fn nearest_miss(grid: &Grid, site: Site, b: f64, labels: &[i32], best: f64) -> f64 {
    let slack = best - site.distance_squared(site.at.a, b);
    if slack <= 0.0 {
        return best;
    }
    let columns = grid.columns_near(site.at.a, slack.sqrt());
    let middle = grid
        .column_from(site.at.a)
        .clamp(columns.start, columns.end);
    let misses = |&column: &usize| labels[column] != site.label;
    let nearest = [
        (columns.start..middle).rfind(misses),
        (middle..columns.end).find(misses),
    ];
    nearest
        .into_iter()
        .flatten()
        .map(|column| site.distance_squared(grid.column_coordinate(column), b))
        .fold(best, f64::min)
}

/// The radius, and whether the window's edge came before the nearest miss. `copies` are the sites
/// of one solution, and `misses` their squared distances from a miss.
pub(super) fn within_window(grid: &Grid, copies: &[Site], misses: &[f64]) -> (f64, bool) {
    let to_edge = |site: &Site| grid.margin(site.at).powi(2) + site.at.offset_squared;
    let miss_squared = misses.iter().copied().fold(f64::INFINITY, f64::min);
    // A window that goes round its angles has no edge, and no start is further away than its
    // corners.
    let diagonal_squared = (grid.x[1] - grid.x[0]).powi(2)
        + if grid.is_strip() {
            0.0
        } else {
            (grid.y[1] - grid.y[0]).powi(2)
        };
    let edge_squared = match copies.iter().map(to_edge).fold(0.0, f64::max) {
        f64::INFINITY => diagonal_squared / 4.0,
        finite => finite,
    };
    (
        miss_squared.min(edge_squared).sqrt(),
        edge_squared < miss_squared,
    )
}
