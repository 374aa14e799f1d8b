//! Renders a frame for each value of a parameter, and joins them in animations and charts.

use std::collections::BTreeMap;

use super::survey::Survey;
use crate::figure::{self, FigurePlan, LONGEST_PICTURE, Setting, Subject};
use crate::picture::{Color, Raster, animate};
use crate::render::Grid;
use crate::report::{Folder, Frame, Report, Series, StagedFile};
use crate::solution::Solution;
use crate::{Error, Experiment};

const TRACKS_NAMED: usize = 24;

/// The colour of each drawn track, and where it was first seen.
type Key = BTreeMap<usize, (Color, String)>;

impl Experiment {
    /// `survey` is that of the first frame.
    pub(super) fn stage_series(
        &self,
        mut survey: Survey,
        folder: &Folder,
    ) -> Result<(Report, Vec<StagedFile>), Error> {
        let sweep = self.sweep.as_ref().expect("there is a series");
        let (mut series, mut key) =
            (Series { parameter: sweep.name.clone(), frames: Vec::new() }, Key::new());
        let (mut first, mut files): (Option<Report>, Vec<_>) = Default::default();
        for (index, value) in sweep.values.iter().enumerate() {
            survey = survey.at_frame(self, index)?;
            let setting = format!("{} = {value}", sweep.name);
            survey.experiment.title =
                Some(self.title.as_ref().map_or(setting.clone(), |title| format!("{title}, {setting}")));
            let name = format!("frame-{:01$}", index + 1, sweep.values.len().to_string().len());
            let (report, staged) = survey.stage(&folder.within(&name))?;
            files.extend(staged);
            let described = report.solutions.iter().zip(Solution::captions(&report.solutions));
            for ((solution, caption), &track) in
                described.zip(&survey.track_of).filter(|((solution, _), _)| solution.drawn)
            {
                let color = Color::parse(&solution.color).unwrap_or(Color::WHITE);
                key.entry(track).or_insert_with(|| (color, format!("{caption} at {setting}")));
            }
            series.frames.push(Frame::new(value, name, survey.track_of.clone(), &report));
            let warnings: Vec<_> =
                report.warnings.iter().map(|warning| format!("at {setting}, {warning}")).collect();
            first
                .get_or_insert(Report {
                    title: self.title.clone(),
                    figures: Vec::new(),
                    pyramid: None,
                    warnings: Vec::new(),
                    ..report
                })
                .warnings
                .extend(warnings);
        }
        let mut report = first.expect("a series has frames");
        files.push(folder.stage_bytes("series.csv", series.to_csv(&report).as_bytes())?);
        for (index, run) in report.runs.iter().enumerate() {
            files.push(stage_animation(folder, &series, &run.name, &files)?);
            let is_free =
                |name: &String| !report.runs.iter().any(|run| run.name.to_lowercase() == name.to_lowercase());
            let names =
                std::iter::successors(Some(format!("shares-{}", run.name)), |name| Some(format!("_{name}")));
            let name = names.into_iter().find(is_free).expect("there are only so many runs");
            let [svg, png] = survey.chart(
                &FigurePlan::single(&name, self.title.clone(), Subject::Portrait),
                &series,
                index,
                &key,
            );
            files.extend([
                folder.stage_bytes(&format!("{name}.svg"), &svg)?,
                folder.stage_bytes(&format!("{name}.png"), &png)?,
            ]);
            report.figures.push(name);
        }
        report.series = Some(series);
        files.extend(survey.stage_report(folder, &report)?);
        Ok((report, files))
    }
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
    let by_path: BTreeMap<_, _> =
        files.iter().filter(|file| file.path.ends_with(&name)).map(|file| (&file.path, file)).collect();
    let read = |frame: &Frame| {
        Raster::decode(by_path[&folder.path.join(&frame.folder).join(&name)].reopen()?, LONGEST_PICTURE)
    };
    animate(file, series.frames.iter().map(read)).map_err(Error::writing(&staged.path))?;
    Ok(staged)
}

impl Survey {
    fn chart(&self, plan: &FigurePlan, series: &Series, run: usize, key: &Key) -> [Vec<u8>; 2] {
        let values: Option<Vec<_>> =
            series.frames.iter().map(|frame| crate::config::constant(&frame.value).ok()).collect();
        let is_monotone = |values: &Vec<f64>| {
            values.len() > 1 && (values.is_sorted_by(|a, b| a < b) || values.is_sorted_by(|a, b| a > b))
        };
        let (places, axis) = match values.filter(is_monotone) {
            Some(values) => (values, series.parameter.clone()),
            None => ((1..=series.frames.len()).map(|number| number as f64).collect(), "frame".to_owned()),
        };
        let bar = |frame: &Frame| {
            let by_track: BTreeMap<_, _> = frame.tracks.iter().zip(&frame.runs[run].shares).collect();
            by_track.into_iter().filter_map(|(track, &share)| Some((key.get(track)?.0, share))).collect()
        };
        let bars: Vec<_> = places.into_iter().zip(series.frames.iter().map(bar)).collect();
        let names =
            key.values().take(TRACKS_NAMED).cloned().chain([(Color::WHITE, "none of these".to_owned())]);
        let (panel, x) = figure::shares(
            format!("{}: the basins' shares", self.runs[run].caption()),
            &bars,
            names.collect(),
        );
        let grid = Grid {
            x,
            names: [axis, String::new()],
            angles: Default::default(),
            ..self.experiment.grid.clone()
        };
        figure::draw(
            plan,
            &[&panel],
            &Setting { grid: &grid, solutions: &[], legend: &self.legend, failures: &[], curves: None },
        )
    }
}
