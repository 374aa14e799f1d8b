//! The `grid` section.

use std::ops::RangeInclusive;
use std::sync::Arc;

use nalgebra::DVector;

use super::chart;
use super::problem::ReadProblem;
use crate::formula::Graph;
use crate::interval::Interval;
use crate::model::field::{Field, Result, table_or_empty};
use crate::model::grid::Grid;
use crate::model::keys;
use crate::model::zoom::Side;
use crate::suggest::folded;
use crate::system::principal_axes;
use crate::text::significant;

pub const GRID_SIDES: RangeInclusive<usize> = 1..=1_000_000;

/// The square of a coordinate must be finite.
pub const LARGEST_COORDINATE: f64 = 1e150;

/// Two axes at an angle whose sine is below this are taken for parallel.
const LEAST_SINE: f64 = 1e-9;

pub(super) struct Window {
    pub grid: Grid,
    /// They hold its two ranges as those were typed.
    pub ranges: [Interval; 2],
    pub sides: [Side; 2],
    /// Whether the config or its preset gave a range.
    pub is_given: bool,
    pub warnings: Vec<String>,
}

pub(super) fn read(
    field: Option<Field>,
    preset: Option<Field>,
    read: &ReadProblem,
) -> Result<Window> {
    let variables = &read.variables;
    let own = table_or_empty(field, keys::grid::KEYS)?;
    let table = own
        .clone()
        .over(Some(table_or_empty(preset, keys::grid::KEYS)?));

    let n = variables.len();
    let [width, height] = own.optional(keys::grid::SIZE, size)?.unwrap_or(if n == 1 {
        [1000, 100]
    } else {
        [1000; 2]
    });
    let sides = [
        table.read(keys::grid::X, side)?,
        table.read(keys::grid::Y, side)?,
    ];

    let mut origin = table
        .optional(keys::grid::AT, |field| point(field, variables))?
        .unwrap_or(vec![0.0; n]);
    let along = |indices: [usize; 2], origin: &mut [f64]| {
        // Along a variable, the coordinate is the variable itself.
        indices
            .iter()
            .filter(|&&index| index < n)
            .for_each(|&index| origin[index] = 0.0);
        let names = indices.map(|index| variables.get(index).cloned().unwrap_or_default());
        (
            indices.map(|index| (0..n).map(|k| f64::from(k == index)).collect()),
            names,
        )
    };
    let chart = own.optional(keys::grid::START, |start| {
        chart::read(start, table.get(keys::grid::AXES), &origin, read)
    })?;
    let (axes, names) = match table.get(keys::grid::AXES) {
        _ if chart.is_some() => (
            [vec![0.0; n], vec![0.0; n]],
            chart
                .as_ref()
                .map(|(_, names)| names.clone())
                .unwrap_or_default(),
        ),
        None => along([0, 1], &mut origin),
        Some(field) if n == 1 => return Err(field.key_error("`axes` needs two variables or more")),
        Some(field) => match &field.items()[..] {
            [word] if word.text().is_ok_and(|text| folded(text) == "hessian") => {
                let at = table.require(keys::grid::AT).map_err(|error| {
                    error.help("`axes: hessian` passes through the solution near `at`")
                })?;
                let (solution, axes) = principal_axes(&read.problem, &origin)
                    .ok_or_else(|| at.error("no solution is near this point"))?;
                origin = solution;
                (
                    axes,
                    ["steepest direction", "flattest direction"].map(str::to_owned),
                )
            }
            [across, up] if across.is_list() => {
                let axes = orthonormal(across.numbers(n)?, up.numbers(n)?)
                    .ok_or_else(|| field.must_be("two independent vectors"))?;
                (
                    axes,
                    ["first direction", "second direction"].map(str::to_owned),
                )
            }
            [across, up] if across.text()? != up.text()? => {
                let indices: Vec<_> = variables.iter().map(String::as_str).zip(0..).collect();
                along(
                    [across.choice(&indices)?, up.choice(&indices)?],
                    &mut origin,
                )
            }
            _ => return Err(field.must_be("two different variables, two vectors, or `hessian`")),
        },
    };
    let angles = read.problem.angles.clone();
    let unused = own.get(keys::grid::Y).filter(|y| n == 1 && own.get(keys::grid::X).is_none_or(|x| x.span() != y.span())).map(|_| {
        format!(
            "`{}` is one real variable, so `grid.y` is not used and the picture is a strip; for the \
             complex plane write `kind: complex`", variables[0])
    });
    let grid = Grid {
        width,
        height,
        x: sides[0].ends,
        y: sides[1].ends,
        origin,
        origin_low: Vec::new(),
        axes,
        names,
        is_parametric: false,
        chart: chart.map(|(chart, _)| Arc::new(chart)),
        angles,
    };
    if let Some(start) = own
        .get(keys::grid::START)
        .filter(|_| grid.chart_hull().is_none())
    {
        return Err(start.error("`start` has a value nowhere in the window"));
    }
    Ok(Window {
        warnings: unused.into_iter().collect(),
        grid,
        ranges: [
            table.read(keys::grid::X, hull)?,
            table.read(keys::grid::Y, hull)?,
        ],
        sides,
        is_given: table
            .get(keys::grid::X)
            .or(table.get(keys::grid::Y))
            .is_some(),
    })
}

/// The grid that `view` is a view of. A deep zoom has coordinates of its own, and is fitted to itself.
pub(super) fn viewed(field: Option<Field>, view: &Grid) -> Result<Option<Grid>> {
    let read = |field: &Field| {
        let table = field.table(keys::view_of::KEYS)?;
        let [width, height] = size(&table.require(keys::view_of::SIZE)?)?;
        Ok(Grid {
            x: range(&table.require(keys::view_of::X)?)?,
            y: range(&table.require(keys::view_of::Y)?)?,
            ..view.resized(width, height)
        })
    };
    let whole = table_or_empty(field, keys::grid::KEYS)?.optional(keys::grid::VIEW_OF, read)?;
    Ok(whole.filter(|_| !view.is_deep()))
}

/// A list, one number for all the variables, or a table of some of them and perhaps the `others`.
fn point(field: &Field, variables: &[String]) -> Result<Vec<f64>> {
    const OTHERS: &str = "others";
    if field.is_list() {
        return field.numbers(variables.len());
    } else if !field.is_table() {
        return Ok(vec![field.number()?; variables.len()]);
    }
    let table = field.open_table()?;
    table.allow(
        &variables
            .iter()
            .map(String::as_str)
            .chain([OTHERS])
            .collect::<Vec<_>>(),
    )?;
    variables
        .iter()
        .map(|name| {
            table
                .get(name)
                .or(table.get(OTHERS))
                .map_or(Ok(0.0), |value| value.number())
        })
        .collect()
}

pub(super) fn exact_range(field: &Field) -> Result<Interval> {
    range(field)?;
    hull(field)
}

/// It holds both ends.
fn hull(field: &Field) -> Result<Interval> {
    let ends = field.items();
    Ok(ends[0].enclosure()?.hull(ends[1].enclosure()?))
}

/// A range whose ends may be one and the same double.
pub(super) fn side(field: &Field) -> Result<Side> {
    let (numbers, items, graph) = (field.numbers(2)?, field.items(), Graph::default());
    let (low, high) = (items[0].exact(&graph)?, items[1].exact(&graph)?);
    let mut ends = [numbers[0], numbers[1]];
    let width = (high - low)
        .tight_enclosure()
        .filter(|width| width.lo > 0.0 && width.is_finite());
    let is_narrow = width.is_some_and(|width| width.hi < 4.0 * f64::EPSILON * ends[0].abs())
        && ends[0].abs() <= LARGEST_COORDINATE;
    if !is_narrow {
        ends = range(field)?;
    }
    Ok(Side {
        ends,
        enclosures: [low, high].map(|end| end.tight_enclosure().unwrap_or(Interval::ENTIRE)),
        centre: (0.5 * (low + high))
            .double_double()
            .unwrap_or([ends[0], 0.0]),
        width: width.map_or(ends[1] - ends[0], Interval::midpoint),
        span: field.span(),
    })
}

/// Gram–Schmidt.
fn orthonormal(first: Vec<f64>, second: Vec<f64>) -> Option<[Vec<f64>; 2]> {
    let unit = |vector: Vec<f64>| {
        DVector::from_vec(vector)
            .try_normalize(0.0)
            .filter(|unit| unit.norm() > 0.5)
    };
    let (first, second) = (unit(first)?, unit(second)?);
    let second = (&second - first.dot(&second) * &first).try_normalize(LEAST_SINE)?;
    Some([first, second].map(|axis| axis.as_slice().to_vec()))
}

pub(super) fn size(field: &Field) -> Result<[usize; 2]> {
    match &field.items()[..] {
        [side] => Ok([side.integer(GRID_SIDES)?; 2]),
        [width, height] => Ok([width.integer(GRID_SIDES)?, height.integer(GRID_SIDES)?]),
        _ => Err(field.must_be("a number, or `[width, height]`")),
    }
}

pub(super) fn range(field: &Field) -> Result<[f64; 2]> {
    match field.numbers(2)?[..] {
        [low, high] if low < high && low.abs().max(high.abs()) <= LARGEST_COORDINATE => {
            Ok([low, high])
        }
        [low, high] if low < high => Err(field.must_be("within ±1e150")),
        _ => Err(field.must_be("`[low, high]` with low below high")),
    }
}

/// A warning for each variable that a `mod` has made an angle, if a start beyond its range would go
/// elsewhere than the same angle within it.
pub(super) fn starts_beyond_a_mod(read: &ReadProblem, grid: &Grid) -> Vec<String> {
    let warning =
        |&k: &usize| {
            let (angle, name) = (read.problem.angles.get(k)?, &read.variables[k]);
            let range = angle.one_turn();
            let mut corners = grid
                .x
                .into_iter()
                .flat_map(|x| grid.y.map(|y| grid.point(x, y)));
            corners.any(|corner| !range.contains(corner[k])).then(|| {
            format!(
                "`mod` makes `{name}` an angle, so a start outside [{}, {}] is first brought into \
                 that range, though the equations are not proved to repeat beyond it",
                significant(angle.low), significant(angle.low + angle.period))
        })
        };
    read.cut_by_mod.iter().filter_map(warning).collect()
}
