//! From a pixel of a parameter plane to the plane of starts at its parameters.

use crate::model::{
    Coloring, Document, Experiment, Grid, Value, in_decimal, keys, method_parameter_path,
};
use crate::text::plain_decimal;

/// Its config, and the parameters' values in words. `root` is the experiment's config, and `grid`
/// the view that has the pixel. `None` if that is no parameter plane.
pub fn dynamical_plane(
    experiment: &Experiment,
    mut root: Value,
    grid: &Grid,
    [column, row]: [usize; 2],
) -> Option<(String, String)> {
    use keys::root::{GRID, METHODS, PICTURE, PROBLEM};

    let space = &experiment.plane.as_ref()?.space;
    let start = grid.starts_in_row(row, column..column + 1);
    let coordinate = |axis: usize| match grid.is_deep() {
        true => plain_decimal(&in_decimal([start[axis], start[2 + axis]])),
        false => plain_decimal(&format!(
            "{:e}",
            rounded(start[axis], 0.1 * pixel_size(grid, axis))
        )),
    };
    let mut settings = Vec::new();
    for free in &experiment.provenance.method_context.free {
        let value = match free.axis {
            Some(axis) => coordinate(axis),
            None => format!("{} + {}*i", coordinate(0), coordinate(1)).replace("+ -", "- "),
        };
        let path = [PROBLEM.name, keys::problem::PARAMETERS.name, &free.name];
        if root.get(&path).is_some() {
            root.set(&path, &value);
        }
        let entries = root
            .get(&[METHODS])
            .map_or(0, |methods| methods.children().len());
        for index in 0..entries {
            if let Some(path) = method_parameter_path(&root, index, &free.name) {
                root.set(&path, &value);
            }
        }
        settings.push(format!(
            "{} = {}",
            free.name,
            value.replace("*i", "i").replace('-', "−")
        ));
    }
    root.set(&[GRID], Value::table([(keys::grid::X, space.x)]));
    if !space.is_strip() {
        root.set(&[GRID, keys::grid::Y], space.y);
    }
    if ![Coloring::Escape, Coloring::Iterations].contains(&experiment.presentation.style.coloring) {
        root.remove(&[PICTURE, keys::picture::COLOR_BY]);
    }
    root.remove(&[PICTURE, keys::picture::SHADE_LIMITS]);
    root.remove(&[keys::root::ATTRACTORS]);
    root.remove(&[keys::root::TITLE]);
    Some((
        Document::written("config", root).source.text,
        settings.join(", "),
    ))
}

fn pixel_size(grid: &Grid, axis: usize) -> f64 {
    let ([low, high], pixels) = [(grid.x, grid.width), (grid.y, grid.height)][axis];
    (high - low) / pixels as f64
}

/// The shortest decimal within `slack`.
fn rounded(value: f64, slack: f64) -> f64 {
    let shortened = (0..17).filter_map(|digits| format!("{value:.digits$e}").parse::<f64>().ok());
    [0.0]
        .into_iter()
        .chain(shortened)
        .find(|short| (short - value).abs() <= slack)
        .unwrap_or(value)
}
