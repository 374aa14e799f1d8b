//! Gathers the statistics of a map, a row at a time.

use super::boundary::Boundary;
use super::clearance::Clearance;
use super::costs::Histogram;
use super::nearest::Nearest;
use super::radius;
use super::site::Site;
use super::statistics::{Basin, Statistics};
use crate::basin::audited::audited_pixels;
use crate::basin::map::BasinMap;
use crate::basin::trap::MOST_TRAPS;
use crate::method::Failure;
use crate::model::{Experiment, Grid};
use crate::vectorised::vectorised;

#[derive(Clone, Copy, Default)]
struct Totals {
    starts: u64,
    evaluations: u64,
    iterations: u64,
}

pub struct Tally<'a> {
    grid: &'a Grid,
    /// For each label from 0, whether it counts as converged.
    is_drawn: Vec<bool>,
    undrawn_have_failed: bool,
    max_iterations: Option<u32>,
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
    iterations: Histogram,
    boundary: Boundary,
    tile_classes: Vec<u16>,
    clearance: Clearance,
    /// The numbers of the pixels that an audit follows, and the labels and first fields of those
    /// that have come.
    audited_pixels: Vec<u64>,
    audited_labels: Vec<i32>,
    audited_values: Vec<f32>,
}

/// What the labels of a map stand for, as far as its statistics need to know.
#[derive(Default)]
pub struct Labels<'a> {
    /// For each label from 0, whether it counts as converged.
    pub is_drawn: Vec<bool>,
    /// Whether all the others count as failures.
    pub undrawn_have_failed: bool,
    /// The labels that stand for a point, in order. Their radii are measured.
    pub points: Vec<(i32, &'a [f64])>,
    /// If the labels stand for sets, some points of each. Their clearances are measured.
    pub sets: Vec<&'a [Vec<f64>]>,
    /// Whether an audit needs to know its pixels.
    pub is_audited: bool,
}

impl<'a> Tally<'a> {
    pub fn new(experiment: &'a Experiment, labels: Labels) -> Self {
        let (grid, sizes) = (&experiment.grid, &experiment.presentation.box_sizes);
        let Labels {
            is_drawn,
            undrawn_have_failed,
            points,
            sets,
            is_audited,
        } = labels;
        let sites: Vec<_> = points
            .into_iter()
            .flat_map(|(label, point)| {
                grid.copies(point)
                    .into_iter()
                    .map(move |at| Site { label, at })
            })
            .collect();
        let totals = vec![Totals::default(); Self::slot(is_drawn.len() as i32)];
        let mut classes = vec![0; totals.len()];
        let drawn: Vec<_> = (0..)
            .zip(&is_drawn)
            .filter(|(_, is_drawn)| **is_drawn)
            .map(|(label, _)| label)
            .collect();
        (1..)
            .zip(&drawn)
            .for_each(|(class, &label)| classes[Self::slot(label)] = class);
        let (misses, boundary) = (
            vec![f64::INFINITY; sites.len()],
            Boundary::new(grid.width, sizes),
        );
        Self {
            grid,
            is_drawn,
            undrawn_have_failed,
            audited_pixels: if is_audited {
                audited_pixels(grid)
            } else {
                Vec::new()
            },
            audited_labels: Vec::new(),
            audited_values: Vec::new(),
            clearance: Clearance::new(grid, &sets),
            max_iterations: experiment.stop.limits.iterations,
            iterations: Histogram::default(),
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
        let first = self.row as u64 * tile.width as u64;
        let pending = self.audited_pixels[self.audited_labels.len()..].iter();
        for index in pending
            .map(|pixel| (pixel - first) as usize)
            .take_while(|&index| index < tile.labels.len())
        {
            self.audited_labels.push(tile.labels[index]);
            self.audited_values
                .extend(tile.fields.first().map(|field| field.values[index]));
        }
        vectorised(
            #[inline(always)]
            || self.add_as_vectors(tile),
        );
    }

    #[inline(always)]
    fn add_as_vectors(&mut self, tile: &BasinMap) {
        tile.trapped
            .iter()
            .for_each(|&(_, trap)| self.trapped[trap] += 1);
        self.tile_classes.resize(tile.labels.len(), 0);
        let mut first = 0;
        while first < tile.labels.len() {
            let count = tile.stretch(first);
            self.add_alike(tile, first, count);
            first += count;
        }
        self.tile_classes
            .chunks(tile.width)
            .for_each(|row| self.boundary.add(row));
        for labels in tile.labels.chunks(tile.width) {
            let b = self.grid.row_coordinate(self.row);
            self.reach_nearest += self.nearest.count(self.grid, b, labels);
            for (&site, miss) in self.sites.iter().zip(&mut self.misses) {
                *miss = radius::nearest_miss(self.grid, site, b, labels, *miss);
            }
            self.clearance.add(self.grid, b, labels);
            self.row += 1;
        }
    }

    /// Counts so many starts with the same label and costs.
    #[inline(always)]
    fn add_alike(&mut self, tile: &BasinMap, first: usize, count: usize) {
        let (slot, starts) = (Self::slot(tile.labels[first]), count as u64);
        let (evaluations, iterations) = (tile.evaluations[first], tile.iterations[first]);
        let (totals, class) = (&mut self.totals[slot], self.classes[slot]);
        totals.starts += starts;
        totals.evaluations += starts * u64::from(evaluations);
        totals.iterations += starts * u64::from(iterations);
        self.tile_classes[first..][..count].fill(class);
        if class != 0 {
            self.costs.add(evaluations, starts);
            self.iterations.add(iterations, starts);
        }
    }

    pub fn finish(&self) -> Statistics {
        let share = |starts: u64| starts as f64 / self.grid.pixels() as f64;
        let mean = |sum: u64, starts: u64| (starts > 0).then(|| sum as f64 / starts as f64);
        let of = |index: usize| self.totals[Self::slot(index as i32)];
        let indices = |drawn: bool| {
            (0..self.is_drawn.len()).filter(move |&index| self.is_drawn[index] == drawn)
        };
        let sum = |drawn: bool, part: fn(Totals) -> u64| {
            indices(drawn).map(|index| part(of(index))).sum::<u64>()
        };
        let converged = sum(true, |totals| totals.starts);
        let basin = |solution: usize| {
            let [first, end] = [solution, solution + 1]
                .map(|label| self.sites.partition_point(|site| site.label < label as i32));
            let radius = (first < end).then(|| {
                radius::within_window(self.grid, &self.sites[first..end], &self.misses[first..end])
            });
            Basin {
                solution,
                share: share(of(solution).starts),
                radius: radius.map(|(radius, _)| radius),
                share_bounds: None,
                proved_radius: None,
                order: None,
                radius_is_lower_bound: radius.is_some_and(|(_, edge_first)| edge_first),
                mean_evaluations: mean(of(solution).evaluations, of(solution).starts),
            }
        };
        let has_failed = |slot: &usize| match self.undrawn_have_failed {
            true => self.classes[*slot] == 0,
            false => *slot < Self::slot(0) && *slot != Self::slot(Failure::Unlisted.label()),
        };
        let charged = |(slot, totals): (usize, &Totals)| match self.max_iterations {
            Some(most) if has_failed(&slot) => totals.starts * u64::from(most),
            _ => totals.iterations,
        };
        Statistics {
            mean_iterations_all: mean(
                self.totals.iter().enumerate().map(charged).sum(),
                self.grid.pixels(),
            ),
            failed_starts: Some(
                (0..self.totals.len())
                    .filter(has_failed)
                    .map(|slot| self.totals[slot].starts)
                    .sum(),
            ),
            iteration_histogram: self.iterations.binned(),
            critical_orbits: Vec::new(),
            attractors: Vec::new(),
            converged: share(converged),
            mean_evaluations: mean(sum(true, |totals| totals.evaluations), converged),
            mean_iterations: mean(sum(true, |totals| totals.iterations), converged),
            undrawn: share(sum(false, |totals| totals.starts)),
            failed: Failure::ALL
                .map(|failure| {
                    (
                        failure.name().to_owned(),
                        share(self.totals[Self::slot(failure.label())].starts),
                    )
                })
                .into(),
            nearest_share: (self.sites.chunk_by(|a, b| a.label == b.label).count()
                == indices(true).count()
                && self.grid.has_few_turns())
            .then(|| share(self.reach_nearest)),
            evaluation_quantiles: self.costs.quantiles(),
            geometry: self.boundary.finish(),
            basins: indices(true).map(basin).collect(),
            reached: (0..self.is_drawn.len())
                .map(|index| of(index).starts > 0)
                .collect(),
            trapped: self.trapped.map(share),
            audited_labels: self.audited_labels.clone(),
            audited_values: self.audited_values.clone(),
            classes: Vec::new(),
            chaotic_share: None,
        }
    }

    /// The same without what it says of solutions, for labels that are none.
    pub fn without_basins(&self) -> Statistics {
        Statistics {
            basins: Vec::new(),
            nearest_share: None,
            reached: Vec::new(),
            undrawn: 0.0,
            ..self.finish()
        }
    }

    pub fn share(&self, label: usize) -> f64 {
        self.totals[Self::slot(label as i32)].starts as f64 / self.grid.pixels() as f64
    }

    pub fn mean_iterations(&self, label: usize) -> Option<f64> {
        let Totals {
            starts, iterations, ..
        } = self.totals[Self::slot(label as i32)];
        (starts > 0).then(|| iterations as f64 / starts as f64)
    }

    /// The distance from a set to the nearest start that goes elsewhere, and whether the window's edge
    /// came first.
    pub fn clearance(&self, label: usize) -> Option<(f64, bool)> {
        self.clearance.radius(label)
    }
}
