//! Renders a frame for each value of a parameter, and joins them in animations and charts.

use std::collections::BTreeMap;

use super::branches::Branches;
use super::figures::{lettering_warnings, stage_drawing};
use super::frame::FrameJob;
use super::results::Results;
use super::writer::Writer;
use crate::config::constant;
use crate::disk::{Folder, StagedFile};
use crate::error::Error;
use crate::model::{Experiment, FigurePlan, Grid, Presentation, Sweep};
use crate::output::{
    Bar, LONGEST_PICTURE, Raster, Setting, animate, draw, line_chart, shares, statistic,
};
use crate::report::{Frame, Report, RunReport, Series};

/// `job` is that of the first frame.
pub fn stage_series(
    experiment: &Experiment,
    sweep: &Sweep,
    mut job: FrameJob,
    folder: &Folder,
) -> Result<(Report, Vec<StagedFile>), Error> {
    let Presentation { title, charts, .. } = &experiment.presentation;
    let mut series = Series {
        parameter: sweep.name.clone(),
        frames: Vec::new(),
    };
    let (mut first, mut files) = (None, Vec::new());
    let mut branches: Vec<_> = job
        .studies
        .runs
        .iter()
        .map(|_| Branches::default())
        .collect();
    for (index, value) in sweep.values.iter().enumerate() {
        job = job.at_frame(experiment, index)?;
        let setting = format!("{} = {value}", sweep.name);
        let presentation = &mut job.experiment.presentation;
        presentation.title = Some(
            title
                .as_ref()
                .map_or(setting.clone(), |title| format!("{title}, {setting}")),
        );
        presentation.all_figures = experiment.presentation.all_figures;
        let folder_of = |index: usize| {
            format!(
                "frame-{:01$}",
                index + 1,
                sweep.values.len().to_string().len()
            )
        };
        let link = |(arrow, other): (&str, Option<usize>)| {
            let caption = format!("{arrow} {} = {}", sweep.name, sweep.values.get(other?)?);
            Some((caption, format!("../{}", folder_of(other?))))
        };
        let beside = [
            ("Previous:", index.checked_sub(1)),
            ("Next:", Some(index + 1)),
        ];
        presentation.neighbours = [("The whole series".to_owned(), "..".to_owned())]
            .into_iter()
            .chain(beside.into_iter().filter_map(link))
            .collect();
        let name = folder_of(index);
        let (report, staged) = job.stage(&folder.within(&name))?;
        files.extend(staged);
        let mut frame = report.as_frame(value, name);
        job.studies
            .all()
            .for_each(|study| study.add_tracks(&mut frame));
        for (index, (figures, run)) in frame.runs.iter_mut().zip(&report.runs).enumerate() {
            branches[index].add_frame(job.studies.of(index).0.tracked(run, &setting));
            let columns = charts
                .iter()
                .map(String::as_str)
                .chain(run.headline().map(|headline| headline.column));
            figures.statistics = columns
                .filter_map(|name| Some((name.to_owned(), statistic(run, name)?)))
                .collect();
        }
        series.frames.push(frame);
        let warnings: Vec<_> = report
            .warnings
            .iter()
            .map(|warning| format!("at {setting}, {warning}"))
            .collect();
        let overall = Report {
            title: title.clone(),
            figures: Vec::new(),
            pyramid: None,
            warnings: Vec::new(),
            ..report
        };
        first.get_or_insert(overall).warnings.extend(warnings);
    }

    let mut report = first.expect("a series has frames");
    report.warnings.extend(lettering_warnings(experiment));
    files.push(folder.stage_bytes("series.csv", series.to_csv(&report).as_bytes())?);
    for (index, run) in report.runs.iter().enumerate() {
        files.push(stage_animation(folder, &series, &run.name, &files)?);
        let has_a_box = series
            .frames
            .iter()
            .any(|frame| !frame.runs[index].box_shares.is_empty());
        let window = if report.is_a_slice() {
            Space::Slice
        } else {
            Space::Window
        };
        for (space, suffix) in [(window, "")]
            .into_iter()
            .chain(has_a_box.then_some((Space::Box, "-box")))
        {
            let name = unused_name(format!("shares-{}{suffix}", run.name), &report.runs);
            let plan = experiment.presentation.chart(&name);

            let chart = shares_chart(
                job.results(),
                &plan,
                &series,
                index,
                &branches[index],
                space,
            );
            files.extend(stage_drawing(folder, &name, chart)?);
            report.figures.push(name);
        }
    }
    let diagram = |(run, branches): (usize, &Branches)| {
        let (places, axis) = places(&series);
        branches.diagram(
            [axis, job.studies.of(run).0.marked_quantity(experiment)?],
            &places,
        )
    };
    if let Some(panel) = branches.iter().enumerate().find_map(diagram) {
        let name = unused_name("bifurcation".to_owned(), &report.runs);
        let plan = experiment.presentation.chart(&name);
        let setting = Setting::new(&experiment.grid, &[], &job.appearance.legends[0]);
        files.extend(stage_drawing(
            folder,
            &name,
            draw(&plan, &[&panel], &setting),
        )?);
        report.figures.push(name);
    }
    for statistic in charts {
        let name = unused_name(format!("chart-{statistic}"), &report.runs);
        let plan = experiment.presentation.chart(&name);
        files.extend(stage_drawing(
            folder,
            &name,
            statistic_chart(job.results(), &plan, &series, statistic),
        )?);
        report.figures.push(name);
    }
    report.series = Some(series);
    files.extend(
        Writer {
            // The report is that of the first frame, and the job has got to the last.
            results: Results {
                experiment,
                ..job.results()
            },
            folder,
        }
        .stage_report(&report)?,
    );
    Ok((report, files))
}

/// A figure must not take the file of a run's animation.
fn unused_name(mut name: String, runs: &[RunReport]) -> String {
    while runs
        .iter()
        .any(|run| run.name.to_lowercase() == name.to_lowercase())
    {
        name.insert(0, '_');
    }
    name
}

/// `files` has the frames' pictures.
fn stage_animation(
    folder: &Folder,
    series: &Series,
    run: &str,
    files: &[StagedFile],
) -> Result<StagedFile, Error> {
    let name = format!("{run}.png");
    let (file, staged) = folder.stage_picture(&name)?;
    let by_path: BTreeMap<_, _> = files
        .iter()
        .filter(|file| file.path.ends_with(&name))
        .map(|file| (&file.path, file))
        .collect();
    let read = |frame: &Frame| {
        Raster::decode(
            by_path[&folder.path.join(&frame.folder).join(&name)].reopen()?,
            LONGEST_PICTURE,
        )
    };
    animate(file, series.frames.iter().map(read)).map_err(Error::writing(&staged.path))?;
    Ok(staged)
}

/// Each frame's place on a chart's axis, and the name of that axis.
fn places(series: &Series) -> (Vec<f64>, String) {
    let values: Option<Vec<_>> = series
        .frames
        .iter()
        .map(|frame| constant(&frame.value).ok())
        .collect();
    let is_monotone = |values: &Vec<f64>| {
        values.len() > 1 && (values.is_sorted_by(|a, b| a < b) || values.is_sorted_by(|a, b| a > b))
    };
    match values.filter(is_monotone) {
        Some(values) => (values, series.parameter.clone()),
        None => (
            (1..=series.frames.len())
                .map(|number| number as f64)
                .collect(),
            "frame".to_owned(),
        ),
    }
}

/// A line for each run.
fn statistic_chart(
    results: Results,
    plan: &FigurePlan,
    series: &Series,
    statistic: &str,
) -> Vec<u8> {
    let ((places, axis), name) = (places(series), statistic.replace('_', " "));
    let line = |run: usize| {
        let point = |(&place, frame): (&f64, &Frame)| {
            Some([place, *frame.runs[run].statistics.get(statistic)?])
        };
        (
            results.plan(run).caption(),
            places
                .iter()
                .zip(&series.frames)
                .filter_map(point)
                .collect(),
        )
    };
    let panel = line_chart(
        "",
        [&axis, &name],
        (0..results.studies.runs.len()).map(line).collect(),
    );
    let (grid, legend) = (&results.experiment.grid, &results.appearance.legends[0]);
    draw(plan, &[&panel], &Setting::new(grid, &[], legend))
}

/// What a chart shows the shares of.
#[derive(Clone, Copy, PartialEq)]
enum Space {
    Window,
    /// The window, in more than two variables.
    Slice,
    Box,
}

/// The shares of a run's basins, frame by frame.
fn shares_chart(
    results: Results,
    plan: &FigurePlan,
    series: &Series,
    run: usize,
    branches: &Branches,
    space: Space,
) -> Vec<u8> {
    let (places, axis) = places(series);
    let bars = branches.bars(|label| {
        if space == Space::Box {
            label.box_share
        } else {
            Some(label.share)
        }
    });
    let samples = (space == Space::Box).then_some(results.experiment.presentation.sampling.samples);
    let bar = |(place, parts)| Bar {
        place,
        parts,
        samples,
    };
    let bars: Vec<_> = places.into_iter().zip(bars).map(bar).collect();
    let whole = match space {
        Space::Window => "",
        Space::Slice => " of one slice",
        Space::Box => " of the sampled box",
    };
    let (panel, x) = shares(
        format!("{}: the basins' shares{whole}", results.plan(run).caption()),
        &bars,
        branches.names().collect(),
        None,
    );
    let grid = Grid {
        x,
        names: [axis, String::new()],
        angles: Default::default(),
        ..results.experiment.grid.clone()
    };
    let legend = &results.appearance.legends[0];
    draw(plan, &[&panel], &Setting::new(&grid, &[], legend))
}
