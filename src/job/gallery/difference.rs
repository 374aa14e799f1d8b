//! Where two runs on one grid reach different solutions.

use std::path::Path;

use crate::disk::Finished;
use crate::error::ConfigError;
use crate::model::Color;
use crate::output::Raster;
use crate::suggest::did_you_mean;
use crate::system::distance;
use crate::text::percent;

/// The colour, its name and its meaning, for each way in which two runs can compare.
const CASES: [(u32, &str, &str); 5] = [
    (0x111111, "black", "different solutions"),
    (0xe69f00, "orange", "only the first converges"),
    (0x0072b2, "blue", "only the second converges"),
    (0xdddddd, "grey", "the same solution"),
    (0xffffff, "white", "neither converges"),
];

/// A caption and a picture.
pub(super) fn between(
    outputs: &[Finished],
    names: &[String; 2],
) -> Result<(String, Raster), ConfigError> {
    let ((first, first_run), (second, second_run)) =
        (find(outputs, &names[0])?, find(outputs, &names[1])?);
    let grid = &first.report.grid;
    if *grid != second.report.grid {
        return Err(ConfigError::new(format!(
            "`{}` and `{}` have different grids",
            names[0], names[1]
        )));
    }
    for (output, name) in [(first, first_run), (second, second_run)] {
        for run in output.report.runs.iter().filter(|run| run.name == name) {
            run.account()
                .check_shows_solutions(run)
                .map_err(ConfigError::new)?;
        }
    }
    // Two folders may list their solutions in different orders.
    let is_same = |a: usize, b: usize| {
        let (a, b) = (&first.report.solutions[a], &second.report.solutions[b]);
        let nearest = second
            .report
            .solutions
            .iter()
            .map(|other| distance(&a.point, &other.point))
            .fold(f64::INFINITY, f64::min);
        a.continuum && b.continuum || distance(&a.point, &b.point) <= nearest
    };
    let same: Vec<Vec<_>> = (0..first.report.solutions.len())
        .map(|a| {
            (0..second.report.solutions.len())
                .map(|b| is_same(a, b))
                .collect()
        })
        .collect();
    let mut counts = [0usize; CASES.len()];
    let pixel = |labels: (Option<usize>, Option<usize>)| {
        let case = match labels {
            (Some(a), Some(b)) => 3 * usize::from(same[a][b]),
            (Some(_), None) => 1,
            (None, Some(_)) => 2,
            (None, None) => 4,
        };
        counts[case] += 1;
        Color::hex(CASES[case].0)
    };
    let pixels: Vec<_> = first
        .basins(first_run)?
        .into_iter()
        .zip(second.basins(second_run)?)
        .map(pixel)
        .collect();
    let shares = CASES
        .iter()
        .zip(counts)
        .map(|((_, color, meaning), count)| {
            format!(
                "{meaning} ({color}) {}",
                percent(count as f64 / pixels.len() as f64)
            )
        });
    Ok((
        format!(
            "{} against {}: {}",
            names[0],
            names[1],
            shares.collect::<Vec<_>>().join("; ")
        ),
        Raster {
            width: grid.size[0],
            pixels,
        },
    ))
}

fn find<'a>(
    outputs: &'a [Finished],
    name: &'a str,
) -> Result<(&'a Finished, &'a str), ConfigError> {
    let (folder, run) = name.rsplit_once('/').unwrap_or(("", name));
    let in_folder = |output: &&Finished| {
        folder.is_empty() || output.name == folder || output.path == Path::new(folder)
    };
    let matches: Vec<_> = outputs
        .iter()
        .filter(in_folder)
        .filter(|output| output.report.runs.iter().any(|known| known.name == run))
        .collect();
    match matches[..] {
        [output] => Ok((output, run)),
        [] => {
            let runs = outputs
                .iter()
                .flat_map(|output| &output.report.runs)
                .map(|run| run.name.as_str());
            Err(ConfigError::new(format!("no folder has a run `{name}`"))
                .help(did_you_mean(run, runs)))
        }
        _ => Err(
            ConfigError::new(format!("several folders have a run `{run}`"))
                .help(format!("write `{}/{run}`", matches[0].path.display())),
        ),
    }
}
