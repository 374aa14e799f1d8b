//! The `grid` section.

use std::ops::RangeInclusive;

use nalgebra::DVector;

use super::field::{Field, Result, table_or_empty};
use super::problem::ReadProblem;
use crate::interval::Interval;
use crate::render::Grid;
use crate::solution::principal_axes;
use crate::suggest::folded;

pub(super) const SIDES: RangeInclusive<usize> = 1..=1_000_000;

pub(super) const KEYS: [&str; 6] = ["x", "y", "size", "axes", "at", "start"];

pub(super) fn read(field: Option<Field>, preset: Option<Field>, read: &ReadProblem) -> Result<Grid> {
    let variables = &read.variables;
    let own = table_or_empty(field, &KEYS)?;
    let table = own.clone().over(Some(table_or_empty(preset, &KEYS)?));
    if let Some(start) = own.get("start") {
        return Err(start
            .key_error("`start` needs a parameter among the `axes`")
            .help("for example `grid: {axes: c, start: 0}`"));
    }
    let n = variables.len();
    let [width, height] = own.optional("size", size)?.unwrap_or(if n == 1 { [1000, 100] } else { [1000; 2] });
    let [x, y] = ["x", "y"].map(|key| table.optional(key, range).map(|range| range.unwrap_or([-2.0, 2.0])));

    let mut origin = table.optional("at", |field| field.numbers(n))?.unwrap_or(vec![0.0; n]);
    let along = |indices: [usize; 2], origin: &mut [f64]| {
        // Along a variable, the coordinate is the variable itself.
        indices.iter().filter(|&&index| index < n).for_each(|&index| origin[index] = 0.0);
        let names = indices.map(|index| variables.get(index).cloned().unwrap_or_default());
        (indices.map(|index| (0..n).map(|k| f64::from(k == index)).collect()), names)
    };
    let (axes, names) = match table.get("axes") {
        None => along([0, 1], &mut origin),
        Some(field) if n == 1 => return Err(field.key_error("`axes` needs two variables or more")),
        Some(field) => match &field.items()[..] {
            [word] if word.text().is_ok_and(|text| folded(text) == "hessian") => {
                let at = table
                    .require("at")
                    .map_err(|error| error.help("`axes: hessian` passes through the solution near `at`"))?;
                let (solution, axes) = principal_axes(&read.problem, &origin)
                    .ok_or_else(|| at.error("no solution is near this point"))?;
                origin = solution;
                (axes, ["steepest direction", "flattest direction"].map(str::to_owned))
            }
            [across, up] if across.is_list() => {
                let axes = orthonormal(across.numbers(n)?, up.numbers(n)?)
                    .ok_or_else(|| field.must_be("two independent vectors"))?;
                (axes, ["first direction", "second direction"].map(str::to_owned))
            }
            [across, up] if across.text()? != up.text()? => {
                let indices: Vec<_> = variables.iter().map(String::as_str).zip(0..).collect();
                along([across.choice(&indices)?, up.choice(&indices)?], &mut origin)
            }
            _ => return Err(field.must_be("two different variables, two vectors, or `hessian`")),
        },
    };
    Ok(Grid {
        width,
        height,
        x: x?,
        y: y?,
        origin,
        axes,
        names,
        is_parametric: false,
        angles: read.problem.angles.clone(),
    })
}

/// Intervals that hold the window's two ranges as they were typed.
pub(super) fn exact_ranges(field: Option<Field>, preset: Option<Field>) -> Result<[Interval; 2]> {
    let table = table_or_empty(field, &KEYS)?.over(Some(table_or_empty(preset, &KEYS)?));
    let side = |key| Ok(table.optional(key, exact_range)?.unwrap_or(Interval::symmetric(2.0)));
    Ok([side("x")?, side("y")?])
}

pub(super) fn exact_range(field: &Field) -> Result<Interval> {
    range(field)?;
    let ends = field.items();
    Ok(ends[0].enclosure()?.hull(ends[1].enclosure()?))
}

/// Gram–Schmidt.
fn orthonormal(first: Vec<f64>, second: Vec<f64>) -> Option<[Vec<f64>; 2]> {
    let unit =
        |vector: Vec<f64>| DVector::from_vec(vector).try_normalize(0.0).filter(|unit| unit.norm() > 0.5);
    let (first, second) = (unit(first)?, unit(second)?);
    let second = (&second - first.dot(&second) * &first).try_normalize(1e-9)?;
    Some([first, second].map(|axis| axis.as_slice().to_vec()))
}

pub(super) fn size(field: &Field) -> Result<[usize; 2]> {
    match &field.items()[..] {
        [side] => Ok([side.integer(SIDES)?; 2]),
        [width, height] => Ok([width.integer(SIDES)?, height.integer(SIDES)?]),
        _ => Err(field.must_be("a number, or `[width, height]`")),
    }
}

pub(super) fn range(field: &Field) -> Result<[f64; 2]> {
    match field.numbers(2)?[..] {
        [low, high] if low < high && low.abs().max(high.abs()) <= 1e150 => Ok([low, high]),
        [low, high] if low < high => Err(field.must_be("within ±1e150")),
        _ => Err(field.must_be("`[low, high]` with low below high")),
    }
}
