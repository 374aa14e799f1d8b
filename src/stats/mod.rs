//! Numbers from a basin map, gathered a row at a time.

mod boundary;
mod boxes;
mod costs;
mod dimension;
mod nearest;
mod radius;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use boundary::Boundary;
pub use boundary::{BoxSizes, Geometry};
pub use boxes::Wada;
use costs::Histogram;
pub use costs::Quantiles;
pub use dimension::Fit;
use nearest::Nearest;

use crate::method::Failure;
use crate::render::{BasinMap, Grid, MOST_TRAPS, Projection};
use crate::solution::Solution;

/// What a run's map shows. A share is a fraction of all starts.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The share that reaches a drawn solution.
    pub converged: f64,
    /// The mean cost of those starts, if there are any.
    pub mean_evaluations: Option<f64>,
    /// Their mean number of iterations.
    pub mean_iterations: Option<f64>,
    /// The share that reaches a solution which is left white.
    pub undrawn: f64,
    /// The share that fails, by [`Failure::name`].
    pub failed: BTreeMap<String, f64>,
    /// The share that reaches the drawn solution nearest to it; `None` if a continuum is drawn.
    pub nearest_share: Option<f64>,
    /// The spread of the converged starts' evaluations, if there are any.
    pub evaluation_quantiles: Option<Quantiles>,
    /// How intricate the basins are.
    #[serde(flatten)]
    pub geometry: Geometry,
    /// One for each drawn solution.
    pub basins: Vec<Basin>,
    /// For each solution, drawn or not, whether any start reaches it.
    #[serde(skip)]
    pub(crate) reached: Vec<bool>,
    /// The share that ends in each trap.
    #[serde(skip)]
    pub(crate) trapped: [f64; MOST_TRAPS],
}

impl Statistics {
    /// The share that reaches a solution which is not drawn, or not even listed.
    pub(crate) fn elsewhere(&self) -> f64 {
        self.undrawn + self.share_failing(Failure::Unlisted)
    }
    /// The share that fails for this reason.
    pub fn share_failing(&self, failure: Failure) -> f64 {
        self.failed.get(failure.name()).copied().unwrap_or(0.0)
    }
}

/// The starts that reach one solution.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Basin {
    /// An index into the solutions.
    pub solution: usize,
    /// Its share of all starts.
    pub share: f64,
    /// The distance from the solution to the nearest start that does not reach it; `None` for a continuum.
    pub radius: Option<f64>,
    /// Whether the window's edge came first, so that the radius is only a lower bound.
    pub radius_is_lower_bound: bool,
    /// If asked for: every start within this distance is proved to converge, in exact arithmetic.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proved_radius: Option<f64>,
    /// The measured order of convergence to this solution, for the largest basins of a run without noise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order: Option<f64>,
    /// The mean cost of its starts, if there are any.
    pub mean_evaluations: Option<f64>,
}

/// A drawn, isolated solution as the grid sees it. With angles, each of its copies is one.
#[derive(Clone, Copy)]
struct Site {
    label: i32,
    at: Projection,
}

impl Site {
    fn distance_squared(self, a: f64, b: f64) -> f64 {
        (a - self.at.a).powi(2) + (b - self.at.b).powi(2) + self.at.offset_squared
    }
}

#[derive(Clone, Copy, Default)]
struct Totals {
    starts: u64,
    evaluations: u64,
    iterations: u64,
}

const BLOCK: usize = 8;

pub struct Tally<'a> {
    grid: &'a Grid,
    solutions: &'a [Solution],
    sites: Vec<Site>,
    nearest: Nearest,
    row: usize,
    /// By [`Self::slot`].
    totals: Vec<Totals>,
    reach_nearest: u64,
    trapped: [u64; MOST_TRAPS],
    /// For each site, the least squared distance so far to a start that misses it.
    misses: Vec<f64>,
    /// By slot: 0 for all that is white, or else one more than the solution's rank among the drawn.
    classes: Vec<u16>,
    costs: Histogram,
    boundary: Boundary,
    tile_classes: Vec<u16>,
}

impl<'a> Tally<'a> {
    pub fn new(grid: &'a Grid, solutions: &'a [Solution], sizes: &BoxSizes) -> Self {
        let isolated = (0..)
            .zip(solutions)
            .filter(|(_, solution)| solution.drawn && !solution.continuum && !grid.is_parametric);
        let sites: Vec<_> = isolated
            .flat_map(|(label, solution)| {
                grid.copies(&solution.point).into_iter().map(move |at| Site { label, at })
            })
            .collect();
        let totals = vec![Totals::default(); Self::slot(solutions.len() as i32)];
        let mut classes = vec![0; totals.len()];
        let drawn: Vec<_> =
            (0..).zip(solutions).filter(|(_, solution)| solution.drawn).map(|(label, _)| label).collect();
        (1..).zip(&drawn).for_each(|(class, &label)| classes[Self::slot(label)] = class);
        let (misses, boundary) = (vec![f64::INFINITY; sites.len()], Boundary::new(grid.width, sizes));
        Self {
            grid,
            solutions,
            nearest: Nearest::new(sites.clone()),
            sites,
            row: 0,
            totals,
            reach_nearest: 0,
            trapped: [0; MOST_TRAPS],
            misses,
            classes,
            costs: Histogram::default(),
            boundary,
            tile_classes: Vec::new(),
        }
    }

    fn slot(label: i32) -> usize {
        (label + Failure::ALL.len() as i32) as usize
    }

    /// Takes the next rows.
    pub fn add(&mut self, tile: &BasinMap) {
        tile.trapped.iter().for_each(|&(_, trap)| self.trapped[trap] += 1);
        self.tile_classes.resize(tile.labels.len(), 0);
        let (blocks, rest) = tile.labels.as_chunks::<BLOCK>();
        for (first, labels) in (0..).step_by(BLOCK).zip(blocks) {
            // Most blocks lie inside one basin, and are taken as vectors.
            if *labels == [labels[0]; BLOCK] {
                self.add_alike::<BLOCK>(tile, first);
            } else {
                (first..first + BLOCK).for_each(|index| self.add_alike::<1>(tile, index));
            }
        }
        (tile.labels.len() - rest.len()..tile.labels.len())
            .for_each(|index| self.add_alike::<1>(tile, index));
        self.tile_classes.chunks(tile.width).for_each(|row| self.boundary.add(row));
        for labels in tile.labels.chunks(tile.width) {
            let b = self.grid.row_coordinate(self.row);
            self.reach_nearest += self.nearest.count(self.grid, b, labels);
            for (&site, miss) in self.sites.iter().zip(&mut self.misses) {
                *miss = radius::nearest_miss(self.grid, site, b, labels, *miss);
            }
            self.row += 1;
        }
    }

    /// Counts `N` starts with the same label.
    #[inline(always)]
    fn add_alike<const N: usize>(&mut self, tile: &BasinMap, first: usize) {
        let slot = Self::slot(tile.labels[first]);
        let [evaluations, iterations] = [&tile.evaluations, &tile.iterations]
            .map(|counts| *counts[first..].first_chunk::<N>().expect("in the tile"));
        let (totals, class) = (&mut self.totals[slot], self.classes[slot]);
        totals.starts += N as u64;
        totals.evaluations += evaluations.map(u64::from).iter().sum::<u64>();
        totals.iterations += iterations.map(u64::from).iter().sum::<u64>();
        self.tile_classes[first..][..N].fill(class);
        if class != 0 {
            self.costs.add(evaluations);
        }
    }

    pub fn finish(&self) -> Statistics {
        let share = |starts: u64| starts as f64 / self.grid.pixels() as f64;
        let mean = |sum: u64, starts: u64| (starts > 0).then(|| sum as f64 / starts as f64);
        let of = |index: usize| self.totals[Self::slot(index as i32)];
        let indices = |drawn: bool| {
            (0..self.solutions.len()).filter(move |&index| self.solutions[index].drawn == drawn)
        };
        let sum =
            |drawn: bool, part: fn(Totals) -> u64| indices(drawn).map(|index| part(of(index))).sum::<u64>();
        let converged = sum(true, |totals| totals.starts);
        let basin = |solution: usize| {
            let [first, end] = [solution, solution + 1]
                .map(|label| self.sites.partition_point(|site| site.label < label as i32));
            let radius = (first < end)
                .then(|| radius::within_window(self.grid, &self.sites[first..end], &self.misses[first..end]));
            Basin {
                solution,
                share: share(of(solution).starts),
                radius: radius.map(|(radius, _)| radius),
                proved_radius: None,
                order: None,
                radius_is_lower_bound: radius.is_some_and(|(_, edge_first)| edge_first),
                mean_evaluations: mean(of(solution).evaluations, of(solution).starts),
            }
        };
        Statistics {
            converged: share(converged),
            mean_evaluations: mean(sum(true, |totals| totals.evaluations), converged),
            mean_iterations: mean(sum(true, |totals| totals.iterations), converged),
            undrawn: share(sum(false, |totals| totals.starts)),
            failed: Failure::ALL
                .map(|failure| {
                    (failure.name().to_owned(), share(self.totals[Self::slot(failure.label())].starts))
                })
                .into(),
            nearest_share: (self.sites.chunk_by(|a, b| a.label == b.label).count() == indices(true).count()
                && self.grid.has_few_turns())
            .then(|| share(self.reach_nearest)),
            evaluation_quantiles: self.costs.quantiles(),
            geometry: self.boundary.finish(),
            basins: indices(true).map(basin).collect(),
            reached: (0..self.solutions.len()).map(|index| of(index).starts > 0).collect(),
            trapped: self.trapped.map(share),
        }
    }
}
