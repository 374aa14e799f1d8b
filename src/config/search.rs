//! The `search` section.

use super::Experiment;
use super::field::{Field, Result, table_or_empty};
use super::grid::exact_range;
use crate::proof::{Interval, Intervals, Preconditioner};
use crate::render::Grid;
use crate::search::{ALGORITHMS, Algorithm, Plan};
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

/// `ranges` hold the grid's as they were typed, and `has_window` says whether the config or its preset gave any.
pub(super) fn read(
    field: Option<Field>,
    grid: &Grid,
    ranges: [Interval; 2],
    has_window: bool,
) -> Result<Plan> {
    let table = table_or_empty(field, &KEYS)?;
    let n = grid.origin.len();
    let sides = table.optional("box", |field| match &field.items()[..] {
        [low, _] if n == 1 && !low.is_list() => Ok(Intervals::from_iter([exact_range(field)?])),
        items if items.len() == n && items.iter().all(Field::is_list) => {
            items.iter().map(exact_range).collect()
        }
        _ => Err(field.must_be(format!("a `[low, high]` for each of the {n} real variables"))),
    })?;
    let tolerance = |key| {
        table.optional(key, |field| {
            field.number_that_is("from 1e-100 to 1e100", |value| (1e-100..=1e100).contains(&value))
        })
    };

    let value =
        table.optional("value_tolerance", |field| field.number_that_is("0 or more", |value| value >= 0.0))?;
    Ok(Plan {
        algorithm: table.optional("algorithm", |field| field.choice(&ALGORITHMS))?.unwrap_or(Algorithm::Auto),
        preconditioner: table
            .optional("preconditioner", |field| field.choice(&PRECONDITIONERS))?
            .unwrap_or(Preconditioner::Centre),
        has_box: sides.is_some(),
        has_window,
        bounds: sides.unwrap_or_else(|| window(grid, ranges)),
        tolerance: tolerance("tolerance")?,
        cluster_tolerance: tolerance("cluster_tolerance")?,
        value_tolerance: value.unwrap_or(0.0),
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
    pub fn with_search_box(self, sides: &[[f64; 2]]) -> std::result::Result<Self, Error> {
        // A program's 0.1 is meant as the decimal.
        self.with_enclosed_search_box(
            &sides.iter().map(|ends| ends.map(Interval::as_printed)).collect::<Vec<_>>(),
        )
    }

    /// Each end lies in its interval.
    pub(crate) fn with_enclosed_search_box(
        mut self,
        sides: &[[Interval; 2]],
    ) -> std::result::Result<Self, Error> {
        let n = self.problem.dimension;
        let is_range =
            |&[low, high]: &[Interval; 2]| -1e150 <= low.hi && low.hi < high.hi && high.lo <= 1e150;
        if sides.len() != n || !sides.iter().all(|side| is_range(side) && side[1].is_finite()) {
            return Err(ConfigError::new(format!(
                "the box needs a low and a higher bound, within ±1e150, for each of the {n} real variables"
            ))
            .into());
        }
        self.search.bounds = sides.iter().map(|&[low, high]| low.hull(high)).collect();
        self.search.has_box = true;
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

/// The box around the grid's window. A variable that is fixed on it gets the window's longer side.
fn window(grid: &Grid, [x, y]: [Interval; 2]) -> Intervals {
    let half = 0.5 * x.width().max(y.width());
    let side = |k: usize| match x * grid.axes[0][k] + y * grid.axes[1][k] + grid.origin[k] {
        fixed if fixed.lo == fixed.hi => fixed + Interval::symmetric(half),
        side => side,
    };
    (0..grid.origin.len()).map(side).collect()
}
