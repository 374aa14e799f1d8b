//! An explorer's results in the shapes that `page/api.js` describes.

use base64::Engine;
use serde_json::{Value, json};

use crate::dynamics::thinned;
use crate::error::Error;
use crate::job::{Explorer, Sketch, Trace, View, dynamical_plane, why_blank};
use crate::model::{self, Grid};
use crate::output::{Certificate, Report, comparison::Columns};
use crate::solve::Solution;
use crate::text::percent;

/// The points of an attractor that the page draws.
const MOST_DOTS: usize = 2000;
/// The solutions, and the attractors, that it lists.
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
    let (grid, solutions, attractors) = (
        &explorer.experiment().grid,
        explorer.solutions(),
        explorer.attractors(),
    );
    let points = solutions
        .iter()
        .filter(|solution| !solution.continuum && !grid.is_parametric)
        .flat_map(|solution| {
            let copies = grid.copies(&solution.point).into_iter();
            copies.map(|at| json!({"at": [at.a, at.b], "isDrawn": solution.drawn}))
        });
    let sets = attractors.iter().map(|attractor| {
        let dots: Vec<_> = attractor.dots.chunks(grid.origin.len()).collect();
        thinned(&dots, MOST_DOTS)
            .iter()
            .map(|dot| place(grid, dot))
            .collect::<Vec<_>>()
    });
    let colors = solutions
        .iter()
        .map(|solution| &solution.color)
        .chain(attractors.iter().map(|attractor| &attractor.color));
    json!({
        "points": points.collect::<Vec<_>>(),
        "sets": sets.filter(|_| explorer.experiment().presentation.style.attractors).collect::<Vec<_>>(),
        "colors": colors.collect::<Vec<_>>(),
    })
}

pub(super) fn coarse(
    explorer: &mut Explorer,
    view: View,
    starts: Option<usize>,
) -> Result<Value, Error> {
    let sketches = explorer.sketches(view, starts)?;
    let key = |(run, sketch): (usize, &Sketch)| {
        let entries = sketch.key.iter().map(|(colors, caption)| {
            json!({"colors": colors.iter().map(ToString::to_string).collect::<Vec<_>>(), "caption": caption})
        });
        json!({"entries": entries.collect::<Vec<_>>(), "bar": sketch.bar, "blank": why_blank(explorer, run, sketch)})
    };
    Ok(json!({
        "pictures": sketches.iter().map(|sketch| data_url("image/png", &sketch.picture.encode())).collect::<Vec<_>>(),
        "shades": sketches.iter().map(|sketch| sketch.scale.0).collect::<Vec<_>>(),
        "keys": sketches.iter().enumerate().map(key).collect::<Vec<_>>(),
    }))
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
    let columns = Columns::with_figures(&report.runs);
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

    let mut certificates = solution_certificates(report);
    if let Some(run) = report.follower() {
        let mut labels = run.statistics.largest_attractors(MOST_LISTED);
        labels.retain(|&label| {
            report.grid.parameters.is_none() || run.statistics.attractors[label].share > 0.0
        });

        certificates.extend(labels.into_iter().map(|label| {
            attractor_certificate(report, label, run.statistics.attractors[label].share)
        }));
    }
    json!({
        "size": report.grid.size,
        "findings": report.findings(),
        "warnings": report.warnings,
        "statistics": statistics.collect::<Vec<_>>(),
        "notes": report.trap_sentences(),
        "certificates": certificates,
    })
}

fn solution_certificates(report: &Report) -> Vec<Value> {
    let solutions = report
        .solutions
        .iter()
        .zip(Solution::captions(&report.solutions))
        .enumerate();
    let entry = |(index, (solution, caption)): (usize, (&Solution, String))| {
        let basins = report
            .methods()
            .into_iter()
            .flat_map(|run| &run.statistics.basins);
        let shares: Vec<_> = basins
            .filter(|basin| basin.solution == index)
            .map(|basin| percent(basin.share))
            .collect();
        json!({"caption": caption, "shares": shares, "certificate": Certificate::of(solution)})
    };
    solutions.take(MOST_LISTED).map(entry).collect()
}

fn attractor_certificate(report: &Report, label: usize, share: f64) -> Value {
    let attractor = &report.attractors[label];
    let exponents: Vec<_> = attractor.exponents_in_words().collect();
    let exponents =
        (!exponents.is_empty()).then(|| format!("Lyapunov exponents: {}", exponents.join(", ")));
    let certificate = Certificate {
        color: attractor.color.clone(),
        point: Vec::new(),
        proof: attractor.verdict(),
        enclosure: attractor
            .enclosure
            .iter()
            .flatten()
            .map(|side| format!("{side:?}"))
            .collect(),
        notes: exponents
            .into_iter()
            .chain(attractor.reason.clone())
            .collect(),
    };
    json!({"caption": attractor.caption(), "shares": [percent(share)], "certificate": certificate})
}
