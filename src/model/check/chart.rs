//! A `start` that is a formula of the pixel, in a grid without a parameter among its axes.

use super::problem::ReadProblem;
use crate::formula::{Graph, Template, Vector};
use crate::model::chart::Chart;
use crate::model::field::{Field, Result};
use crate::model::parameters::check_name;

/// With the names of its coordinates. A variable that a table of formulas leaves out is the coordinate of its
/// name, or else stays `at` its place.
pub(super) fn read(
    start: &Field,
    axes: Option<Field>,
    at: &[f64],
    read: &ReadProblem,
) -> Result<(Chart, [String; 2])> {
    let n = read.variables.len();
    let names =
        match axes.as_ref().map(Field::items).as_deref() {
            Some([across, up]) if across.text()? != up.text()? => {
                [across, up].into_iter().try_for_each(|axis| {
                    check_name(axis.text()?).map_err(|message| axis.error(message))
                })?;
                [across.text()?, up.text()?].map(str::to_owned)
            }
            None if n > 1 && !read.complex => [0, 1].map(|axis| read.variables[axis].clone()),
            _ => return Err(start
                .key_error(
                    "`start` needs `axes`: two names for the pixel's coordinates, or a parameter",
                )
                .help("for example `axes: [a, b]`")),
        };
    if n == 1 {
        return Err(start.key_error("in one variable, `start` needs a parameter among the `axes`"));
    }

    let graph = Graph::default();
    let mut scope = read.definitions.scope(&graph);
    names
        .iter()
        .enumerate()
        .for_each(|(axis, name)| scope.define(name, graph.input(axis)));
    let point: Vector = if read.complex && !start.is_list() {
        start.formula(&scope)?.parts(2)
    } else if start.is_table() {
        let table = start.open_table()?;
        table.allow(
            &read
                .variables
                .iter()
                .map(String::as_str)
                .collect::<Vec<_>>(),
        )?;
        let value = |(name, &place): (&String, &f64)| match (
            table.get(name),
            names.iter().position(|own| own == name),
        ) {
            (Some(formula), _) => Ok(formula.formula(&scope)?.re),
            (None, axis) => Ok(axis.map_or(graph.constant(place), |axis| graph.input(axis))),
        };
        read.variables
            .iter()
            .zip(at)
            .map(value)
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .collect()
    } else if start.items().len() == n {
        start
            .items()
            .iter()
            .map(|item| Ok(item.formula(&scope)?.re))
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .collect()
    } else {
        return Err(start.must_be(format!("a formula for each of the {n} variables")));
    };
    if point.iter().all(|x| x.enclosure().is_some()) {
        return Err(start
            .error(format!(
                "`start` uses neither `{}` nor `{}`, so all pixels would be alike",
                names[0], names[1]
            ))
            .help("for a parameter plane, name a parameter in `axes`"));
    }
    Ok((Chart::new(Template::pruned(point)), names))
}
