//! The `grid` section.

use std::ops::RangeInclusive;

use super::field::{Field, Result, table_or_empty};
use crate::render::Grid;

pub(super) const SIDES: RangeInclusive<usize> = 1..=1_000_000;

const KEYS: [&str; 5] = ["x", "y", "size", "axes", "at"];

pub(super) fn read(field: Option<Field>, preset: Option<Field>, variables: &[String]) -> Result<Grid> {
    let own = table_or_empty(field, &KEYS)?;
    let table = own.clone().over(Some(table_or_empty(preset, &KEYS)?));
    let n = variables.len();
    let [width, height] = own.optional("size", size)?.unwrap_or(if n == 1 { [1000, 100] } else { [1000; 2] });
    let [x, y] = ["x", "y"].map(|key| table.optional(key, range).map(|range| range.unwrap_or([-2.0, 2.0])));

    let indices: Vec<_> = variables.iter().map(String::as_str).zip(0..).collect();
    let named = table.optional("axes", |field| match &field.items()[..] {
        [across, up] if across.text()? != up.text()? => Ok([across.choice(&indices)?, up.choice(&indices)?]),
        _ => Err(field.must_be("two different variables")),
    })?;
    let named = named.unwrap_or([0, 1]);
    let mut origin = table.optional("at", |field| field.numbers(n))?.unwrap_or(vec![0.0; n]);
    named.iter().filter(|&&index| index < n).for_each(|&index| origin[index] = 0.0);
    let axes = named.map(|index| (0..n).map(|k| f64::from(k == index)).collect());
    Ok(Grid { width, height, x: x?, y: y?, origin, axes })
}

fn size(field: &Field) -> Result<[usize; 2]> {
    match &field.items()[..] {
        [side] => Ok([side.integer(SIDES)?; 2]),
        [width, height] => Ok([width.integer(SIDES)?, height.integer(SIDES)?]),
        _ => Err(field.must_be("a number, or `[width, height]`")),
    }
}

fn range(field: &Field) -> Result<[f64; 2]> {
    match field.numbers(2)?[..] {
        [low, high] if low < high && low.abs().max(high.abs()) <= 1e150 => Ok([low, high]),
        [low, high] if low < high => Err(field.must_be("within ±1e150")),
        _ => Err(field.must_be("`[low, high]` with low below high")),
    }
}
