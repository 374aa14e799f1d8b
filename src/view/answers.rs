//! An explorer's results in the shapes that `page/api.js` describes.

use base64::Engine;
use serde_json::{Value, json};

use crate::analysis::Marks;
use crate::display::{Annotations, Mark, Marker, Pen};
use crate::error::Error;
use crate::job::{Explorer, ProvedRows, Sketch, View, dynamical_plane};
use crate::model::{self, Grid};
use crate::output::Raster;
use crate::output::comparison::Columns;
use crate::report::{Report, Trace};
use crate::system::thinned;

/// The points of a set that the page draws.
const MOST_DOTS: usize = 2000;
/// The entries that it lists for each analysis.
const MOST_LISTED: usize = 48;

pub(super) fn data_url(sort: &str, bytes: &[u8]) -> String {
    format!(
        "data:{sort};base64,{}",
        base64::engine::general_purpose::STANDARD.encode(bytes)
    )
}

fn place(grid: &Grid, point: &[f64]) -> [f64; 2] {
    let at = grid.project(point);
    [at.a, at.b]
}

/// What is drawn over a map. `colors` changes when something new has turned up.
pub(super) fn marks(explorer: &Explorer) -> Value {
    let (grid, Marks { solutions, sets }) = (&explorer.experiment().grid, explorer.marks());
    let points = solutions
        .iter()
        .filter(|solution| !solution.continuum && !grid.is_parametric)
        .flat_map(|solution| {
            let copies = grid.copies(&solution.point).into_iter();
            copies.map(|at| json!({"at": [at.a, at.b], "isDrawn": solution.drawn, "corners": Marker::of_solution(solution).corners()}))
        });
    let dots = sets.iter().map(|(_, dots)| {
        let dots: Vec<_> = dots.chunks(grid.origin.len()).collect();
        thinned(&dots, MOST_DOTS)
            .iter()
            .map(|dot| place(grid, dot))
            .collect::<Vec<_>>()
    });
    let colors = solutions
        .iter()
        .map(|solution| solution.color.as_str())
        .chain(sets.iter().map(|&(color, _)| color));
    json!({
        "points": points.collect::<Vec<_>>(),
        "sets": dots.filter(|_| explorer.experiment().presentation.style.attractors).collect::<Vec<_>>(),
        "colors": colors.collect::<Vec<_>>(),
    })
}

pub(super) fn boundaries(report: &Report, grid: &Grid) -> Value {
    // The user may zoom out.
    let everywhere = [-f64::MAX.sqrt(), f64::MAX.sqrt()];
    let wide = Grid {
        x: everywhere,
        y: everywhere,
        ..grid.clone()
    };
    let Annotations { lines, marks, .. } = Annotations::of_boundaries(
        report,
        if grid.angles.iter().next().is_some() {
            grid
        } else {
            &wide
        },
    );
    let line = |(pen, points): &(Pen, Vec<[f64; 2]>)| json!({"color": pen.color.to_string(), "isDashed": pen.is_dashed, "points": points});
    let point =
        |mark: &Mark| json!({"at": mark.at, "isDrawn": true, "corners": mark.marker.corners()});
    let words = match report
        .warnings
        .iter()
        .find(|warning| warning.contains("manifold"))
    {
        Some(warning) => format!("Warning: {warning}."),
        None if marks.is_empty() => {
            "No saddle or source is found that lies in the plane of the picture.".to_owned()
        }
        None => "Stable manifolds are black, and unstable ones white. ● sink, ◆ saddle, ▲ source."
            .to_owned(),
    };
    json!({"lines": lines.iter().map(line).collect::<Vec<_>>(), "points": marks.iter().map(point).collect::<Vec<_>>(), "words": words})
}

pub(super) fn coarse(
    explorer: &mut Explorer,
    view: View,
    starts: Option<usize>,
) -> Result<Value, Error> {
    let sketches = explorer.sketches(view, starts)?;
    let key = |sketch: &Sketch| {
        let entries = sketch.key.iter().map(|(colors, caption)| {
            json!({"colors": colors.iter().map(ToString::to_string).collect::<Vec<_>>(), "caption": caption})
        });
        json!({"entries": entries.collect::<Vec<_>>(), "bar": sketch.bar, "blank": sketch.blank})
    };
    Ok(json!({
        "pictures": sketches.iter().map(|sketch| data_url("image/png", &sketch.picture.encode())).collect::<Vec<_>>(),
        "shades": sketches.iter().map(|sketch| sketch.scale).collect::<Vec<_>>(),
        "keys": sketches.iter().map(key).collect::<Vec<_>>(),
    }))
}

pub(super) fn tile<'a>(pictures: impl IntoIterator<Item = &'a Raster>) -> Value {
    let address = |picture: &Raster| data_url("image/png", &picture.encode());
    json!({"pictures": pictures.into_iter().map(address).collect::<Vec<_>>()})
}

pub(super) fn proved_tile(runs: &[ProvedRows]) -> Value {
    let proof = |run: &ProvedRows| {
        let entries = run
            .key
            .iter()
            .flatten()
            .map(|(color, caption)| json!({"colors": [color.to_string()], "caption": caption}));
        json!({"pixels": run.proved, "entries": entries.collect::<Vec<_>>(), "reason": run.key.as_ref().err()})
    };
    let mut answer = tile(runs.iter().map(|run| &run.picture));
    answer["proofs"] = runs.iter().map(proof).collect();
    answer
}

/// In a parameter plane it has the dynamical plane of the pixel, and the paths lie in that.
pub(super) fn traced(
    explorer: &mut Explorer,
    config: model::Value,
    view: View,
    pixel: [usize; 2],
) -> Result<Value, Error> {
    let (traces, grid) = (explorer.traces(view, pixel)?, explorer.grid(view));
    let experiment = explorer.experiment();
    let start = [
        grid.column_coordinate(pixel[0]),
        grid.row_coordinate(pixel[1]),
    ];
    let path = |trace: &Trace| -> Vec<_> {
        let space = experiment.space();
        match space.is_deep() {
            true => vec![start],
            false => trace
                .drawn(space.origin.len())
                .map(|point| place(space, point))
                .collect(),
        }
    };
    let linked = dynamical_plane(experiment, config, &grid, pixel);
    Ok(json!({
        "traces": traces,
        "start": start,
        "paths": traces.iter().map(path).collect::<Vec<_>>(),
        "linked": linked.map(|(config, caption)| json!({"config": config, "caption": caption})),
    }))
}

pub(super) fn measurements(report: &Report) -> Value {
    let columns = Columns::with_figures(&Vec::from_iter(&report.runs));
    let cells: Vec<_> = report.runs.iter().map(|run| columns.row(run)).collect();
    let statistics =
        columns
            .explained()
            .into_iter()
            .enumerate()
            .map(|(place, (heading, meaning))| {
                let values: Vec<_> = cells.iter().map(|row| &row[place].0).collect();
                json!({"heading": heading, "meaning": meaning, "values": values})
            });

    let certificates: Vec<_> = report
        .accounts()
        .flat_map(|account| account.listed(report, MOST_LISTED))
        .collect();
    json!({
        "size": report.grid.size,
        "findings": report.findings(),
        "warnings": report.warnings,
        "statistics": statistics.collect::<Vec<_>>(),
        "notes": report.remarks(),
        "certificates": certificates,
    })
}
