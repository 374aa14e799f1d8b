//! The `search` section.

use super::Experiment;
use super::field::{Field, Result, table_or_empty};
use super::grid::range;
use crate::proof::{Interval, Intervals, Preconditioner};
use crate::render::Grid;
use crate::search::{ALGORITHMS, Algorithm, Plan, Tolerances};
use crate::suggest::{did_you_mean, find};
use crate::{ConfigError, Error};

const KEYS: [&str; 8] = [
    "box",
    "algorithm",
    "preconditioner",
    "tolerance",
    "cluster_tolerance",
    "value_tolerance",
    "max_boxes",
    "max_seconds",
];
const MAX_BOXES: usize = 1_000_000_000_000;
const MAX_SECONDS: f64 = 1e8;

const PRECONDITIONERS: [(&str, Preconditioner); 4] = [
    ("centre", Preconditioner::Centre),
    ("midpoint", Preconditioner::Midpoint),
    ("inverse", Preconditioner::Inverse),
    ("identity", Preconditioner::Identity),
];

/// `has_window` says whether the config or its preset gave the grid's ranges.
pub(super) fn read(field: Option<Field>, grid: &Grid, has_window: bool) -> Result<Plan> {
    let table = table_or_empty(field, &KEYS)?;
    let n = grid.origin.len();
    let sides = table.optional("box", |field| match &field.items()[..] {
        [low, _] if n == 1 && !low.is_list() => Ok(vec![range(field)?]),
        items if items.len() == n && items.iter().all(Field::is_list) => items.iter().map(range).collect(),
        _ => Err(field.must_be(format!("a `[low, high]` for each of the {n} real variables"))),
    })?;
    let tolerance = |key| {
        table.optional(key, |field| {
            field.number_that_is("from 1e-100 to 1e100", |value| (1e-100..=1e100).contains(&value))
        })
    };
    let width = tolerance("tolerance")?.unwrap_or(1e-12);
    let value =
        table.optional("value_tolerance", |field| field.number_that_is("0 or more", |value| value >= 0.0))?;
    Ok(Plan {
        algorithm: table.optional("algorithm", |field| field.choice(&ALGORITHMS))?.unwrap_or(Algorithm::Auto),
        preconditioner: table
            .optional("preconditioner", |field| field.choice(&PRECONDITIONERS))?
            .unwrap_or(Preconditioner::Centre),
        has_box: sides.is_some(),
        has_window,
        domain: domain(&sides.unwrap_or_else(|| window(grid))),
        tolerances: Tolerances {
            width,
            cluster: tolerance("cluster_tolerance")?.unwrap_or(width),
            value: value.unwrap_or(0.0),
        },
        max_boxes: table.optional("max_boxes", |field| Ok(field.integer(1..=MAX_BOXES)? as u64))?,
        max_seconds: table
            .optional("max_seconds", |field| {
                field.number_that_is("above 0 and at most 1e8", |value| value > 0.0 && value <= MAX_SECONDS)
            })?
            .unwrap_or(60.0),
    })
}

impl Experiment {
    /// Replaces the algorithm of [`Self::solve`].
    pub fn with_algorithm(mut self, name: &str) -> std::result::Result<Self, Error> {
        let unknown = || {
            ConfigError::new(format!("unknown algorithm `{name}`"))
                .help(did_you_mean(name, ALGORITHMS.map(|(name, _)| name)))
        };
        self.search.algorithm = find(name, ALGORITHMS).ok_or_else(unknown)?;
        Ok(self)
    }

    /// Replaces the box of [`Self::solve`]: the lower and upper bound of each real variable.
    pub fn with_search_box(mut self, sides: &[[f64; 2]]) -> std::result::Result<Self, Error> {
        let n = self.problem.dimension;
        if sides.len() != n || !sides.iter().all(|&[low, high]| -1e150 <= low && low < high && high <= 1e150)
        {
            return Err(ConfigError::new(format!(
                "the box needs a low and a higher bound, within ±1e150, for each of the {n} real variables"
            ))
            .into());
        }
        (self.search.domain, self.search.has_box) = (domain(sides), true);
        Ok(self)
    }

    /// Replaces either part of the budget of [`Self::solve`].
    pub fn with_search_budget(
        mut self,
        boxes: Option<u64>,
        seconds: Option<f64>,
    ) -> std::result::Result<Self, Error> {
        if boxes == Some(0) || seconds.is_some_and(|seconds| !(seconds > 0.0 && seconds <= MAX_SECONDS)) {
            return Err(
                ConfigError::new("a search needs at least one box, and from above 0 to 1e8 seconds").into()
            );
        }
        self.search.max_boxes = boxes.or(self.search.max_boxes);
        self.search.max_seconds = seconds.unwrap_or(self.search.max_seconds);
        Ok(self)
    }
}

fn domain(sides: &[[f64; 2]]) -> Intervals {
    sides
        .iter()
        .map(|&[low, high]| Interval::new(outward(low, f64::next_down), outward(high, f64::next_up)))
        .collect()
}

/// An end like `pi` or `0.1` has been rounded, and the box must hold the true one.
fn outward(end: f64, next: fn(f64) -> f64) -> f64 {
    if end.to_bits().trailing_zeros() >= 16 { end } else { next(next(end)) }
}

/// The box around the grid's window. A variable that is fixed on it gets the window's longer side.
fn window(grid: &Grid) -> Vec<[f64; 2]> {
    let half = 0.5 * (grid.x[1] - grid.x[0]).max(grid.y[1] - grid.y[0]);
    let side = |[low, high]: [f64; 2]| {
        if low < high { [low, high] } else { [(low - half).next_down(), (high + half).next_up()] }
    };
    grid.hull().ends().into_iter().map(side).collect()
}
