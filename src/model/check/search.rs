//! The `search` section.

use super::grid::{Window, exact_range};
use super::settings::tolerance;
use crate::interval::Interval;
use crate::model::algorithm::SEARCH_ALGORITHMS;
use crate::model::choices::PRECONDITIONERS;
use crate::model::field::{Field, Result, table_or_empty};
use crate::model::keys;
use crate::model::search::SearchPlan;
use crate::model::value::Value;
use crate::proof::Intervals;

pub const MAX_BOXES: usize = 1_000_000_000_000;
pub const MAX_SECONDS: f64 = 1e8;

pub(super) fn read(field: Option<Field>, window: &Window) -> Result<SearchPlan> {
    let table = table_or_empty(field, keys::search::KEYS)?;
    let n = window.grid.origin.len();
    let sides = table.optional(keys::search::BOX, |field| sides(field, n))?;
    Ok(SearchPlan {
        algorithm: table.read(keys::search::ALGORITHM, |field| {
            field.choice(&SEARCH_ALGORITHMS)
        })?,
        preconditioner: table.read(keys::search::PRECONDITIONER, |field| {
            field.choice(&PRECONDITIONERS)
        })?,
        has_box: sides.is_some(),
        has_window: window.is_given,
        bounds: sides.unwrap_or_else(|| around(window)),
        tolerance: table.optional(keys::search::TOLERANCE, tolerance)?,
        cluster_tolerance: table.optional(keys::search::CLUSTER_TOLERANCE, tolerance)?,
        value_tolerance: table.read(keys::search::VALUE_TOLERANCE, |field| {
            field.number_that_is("0 or more", |value| value >= 0.0)
        })?,
        max_boxes: table.optional(keys::search::MAX_BOXES, |field| {
            Ok(field.integer(1..=MAX_BOXES)? as u64)
        })?,
        max_seconds: table.read(keys::search::MAX_SECONDS, |field| {
            field.number_that_is("above 0 and at most 1e8", |value| {
                value > 0.0 && value <= MAX_SECONDS
            })
        })?,
        polynomial: None,
        replaced: Value::NULL,
    })
}

/// A box in `n` variables.
pub(super) fn sides(field: &Field, n: usize) -> Result<Intervals> {
    match &field.items()[..] {
        [low, _] if !low.is_list() => Ok(std::iter::repeat_n(exact_range(field)?, n).collect()),
        items if items.len() == n && items.iter().all(Field::is_list) => {
            items.iter().map(exact_range).collect()
        }
        _ => Err(field.must_be(format!(
            "a `[low, high]` for each of the {n} real variables, or one for all"
        ))),
    }
}

/// The box around the window. A variable that is fixed on it gets the window's longer side.
fn around(
    Window {
        grid,
        ranges: [x, y],
        ..
    }: &Window,
) -> Intervals {
    let half = 0.5 * x.width().max(y.width());
    let hull = grid.chart_hull();
    let side = |k: usize| match hull.as_ref().map_or(
        *x * grid.axes[0][k] + *y * grid.axes[1][k] + grid.origin[k],
        |hull| hull.entries[k],
    ) {
        fixed if fixed.lo == fixed.hi => fixed + Interval::symmetric(half),
        side => side,
    };
    (0..grid.origin.len()).map(side).collect()
}
