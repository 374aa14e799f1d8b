//! How far each set lies from the starts that go elsewhere.

use super::site::Site;
use crate::model::{Grid, Projection};
use crate::system::thinned;

/// The points of a set that are measured from.
const MOST_SITES: usize = 128;

pub(super) struct Clearance {
    /// For each set, those of its points that lie over the window.
    sites: Vec<Vec<Site>>,
    /// For each set, the least squared distance so far.
    misses: Vec<f64>,
    /// The least squared distance from each set to the window's edge.
    margins: Vec<f64>,
    /// The columns of a row whose label differs from the one before.
    edges: Vec<usize>,
}

impl Clearance {
    pub fn new(grid: &Grid, sets: &[&[Vec<f64>]]) -> Self {
        let copies = |point: &Vec<f64>| {
            if point.len() == grid.origin.len() {
                grid.copies(point)
            } else {
                Vec::new()
            }
        };
        let (mut sites, mut margins) = (Vec::new(), Vec::new());
        for (label, set) in (0..).zip(sets) {
            let points: Vec<_> = thinned(set, MOST_SITES).iter().map(copies).collect();
            // A point is as far from the edge as the best of its copies.
            let margin = |copies: &Vec<Projection>| {
                copies
                    .iter()
                    .map(|&at| grid.margin(at).powi(2) + at.offset_squared)
                    .fold(0.0, f64::max)
            };
            margins.push(points.iter().map(margin).fold(f64::INFINITY, f64::min));
            let is_in_view = points.iter().flatten().any(|&at| grid.margin(at) > 0.0);
            sites.push(
                points
                    .into_iter()
                    .flatten()
                    .filter(|_| is_in_view)
                    .map(|at| Site { label, at })
                    .collect(),
            );
        }
        Self {
            misses: vec![f64::INFINITY; sites.len()],
            sites,
            margins,
            edges: Vec::new(),
        }
    }

    /// Takes the row at the height `b`.
    pub fn add(&mut self, grid: &Grid, b: f64, labels: &[i32]) {
        self.edges.clear();
        for site in self.sites.iter().flatten() {
            let miss = &mut self.misses[site.label as usize];
            if site.distance_squared(site.at.a, b) >= *miss {
                continue;
            } else if self.edges.is_empty() {
                self.edges.extend(
                    (0..labels.len())
                        .filter(|&column| column == 0 || labels[column] != labels[column - 1]),
                );
            }
            let column = grid.column_from(site.at.a).min(labels.len() - 1);
            let next = self.edges.partition_point(|&edge| edge <= column);
            let beside = [
                self.edges[next - 1].checked_sub(1),
                self.edges.get(next).copied(),
            ];
            let here = [Some(column), column.checked_sub(1)];
            for column in here
                .into_iter()
                .chain(beside)
                .flatten()
                .filter(|&column| labels[column] != site.label)
            {
                *miss = miss.min(site.distance_squared(grid.column_coordinate(column), b));
            }
        }
    }

    /// A set's radius, and whether the window's edge came first.
    pub fn radius(&self, set: usize) -> Option<(f64, bool)> {
        let (miss, margin) = (self.misses[set], self.margins[set]);
        Some((miss.min(margin).sqrt(), margin < miss))
            .filter(|(radius, _)| radius.is_normal() && !self.sites[set].is_empty())
    }
}
