//! Numbers from a basin map, gathered a row at a time.

mod nearest;
mod radius;

use std::collections::BTreeMap;

use serde::Serialize;

use crate::method::Failure;
use crate::render::{BasinMap, Grid, Projection};
use crate::solution::Solution;

/// What a run's map shows. A share is a fraction of all starts.
#[derive(Clone, Debug, Serialize)]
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
    pub failed: BTreeMap<&'static str, f64>,
    /// The share that reaches the drawn solution nearest to it; `None` if a continuum is drawn.
    pub nearest_share: Option<f64>,
    /// One for each drawn solution.
    pub basins: Vec<Basin>,
}

/// The starts that reach one solution.
#[derive(Clone, Debug, Serialize)]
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
    /// The mean cost of its starts, if there are any.
    pub mean_evaluations: Option<f64>,
}

/// A drawn, isolated solution as the grid sees it.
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

impl Totals {
    fn add<const N: usize>(&mut self, evaluations: &[u32; N], iterations: &[u32; N]) {
        let sum = |counts: &[u32; N]| counts.iter().map(|&count| u64::from(count)).sum::<u64>();
        self.starts += N as u64;
        self.evaluations += sum(evaluations);
        self.iterations += sum(iterations);
    }
}

const BLOCK: usize = 8;

pub struct Tally<'a> {
    grid: &'a Grid,
    solutions: &'a [Solution],
    sites: Vec<Site>,
    row: usize,
    /// By [`Self::slot`].
    totals: Vec<Totals>,
    reach_nearest: u64,
    /// For each site, the least squared distance so far to a start that misses it.
    misses: Vec<f64>,
}

impl<'a> Tally<'a> {
    pub fn new(grid: &'a Grid, solutions: &'a [Solution]) -> Self {
        let isolated = (0..).zip(solutions).filter(|(_, solution)| solution.drawn && !solution.continuum);
        let sites: Vec<_> =
            isolated.map(|(label, solution)| Site { label, at: grid.project(&solution.point) }).collect();
        let totals = vec![Totals::default(); Self::slot(solutions.len() as i32)];
        Self {
            grid,
            solutions,
            misses: vec![f64::INFINITY; sites.len()],
            sites,
            row: 0,
            totals,
            reach_nearest: 0,
        }
    }

    fn slot(label: i32) -> usize {
        (label + Failure::ALL.len() as i32) as usize
    }

    /// Takes the next rows.
    pub fn add(&mut self, tile: &BasinMap) {
        let costs = tile.evaluations.chunks(BLOCK).zip(tile.iterations.chunks(BLOCK));
        for (labels, (evaluations, iterations)) in tile.labels.chunks(BLOCK).zip(costs) {
            // Most blocks lie inside one basin, and are summed as vectors.
            match (
                <&[i32; BLOCK]>::try_from(labels),
                evaluations.first_chunk::<BLOCK>(),
                iterations.first_chunk::<BLOCK>(),
            ) {
                (Ok(labels), Some(evaluations), Some(iterations)) if *labels == [labels[0]; BLOCK] => {
                    self.totals[Self::slot(labels[0])].add(evaluations, iterations);
                }
                _ => (0..labels.len()).for_each(|k| {
                    self.totals[Self::slot(labels[k])].add(&[evaluations[k]], &[iterations[k]])
                }),
            }
        }
        for labels in tile.labels.chunks(tile.width) {
            let b = self.grid.row_coordinate(self.row);
            self.reach_nearest += nearest::count(self.grid, &self.sites, b, labels);
            for (&site, miss) in self.sites.iter().zip(&mut self.misses) {
                *miss = radius::nearest_miss(self.grid, site, b, labels, *miss);
            }
            self.row += 1;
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
            let site = self.sites.binary_search_by_key(&(solution as i32), |site| site.label).ok();
            let radius = site.map(|k| radius::within_window(self.grid, self.sites[k], self.misses[k]));
            Basin {
                solution,
                share: share(of(solution).starts),
                radius: radius.map(|(radius, _)| radius),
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
                .map(|failure| (failure.name(), share(self.totals[Self::slot(failure.label())].starts)))
                .into(),
            nearest_share: (self.sites.len() == indices(true).count()).then(|| share(self.reach_nearest)),
            basins: indices(true).map(basin).collect(),
        }
    }
}
