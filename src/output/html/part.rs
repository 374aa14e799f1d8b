//! What a page shows of one output folder, as plain text and numbers.

use super::chart::{Bar, LineChart, against_sigma, cost_bars};
use super::map::{Axes, MapFigure, url};
use super::problem::typeset;
use crate::display::{Cell, Certificate, PageTable};
use crate::model::{Color, Experiment};
use crate::output::figure::stored::stored_legend;
use crate::output::table::comparison::Columns;
use crate::output::table::{boundaries, proved};
use crate::report::{Report, RunReport, Series};
use crate::solve::Solution;
use crate::text::significant;

/// The entries of a page's key.
const MOST_IN_KEY: usize = 40;

/// One output folder on a page.
pub struct Section<'a> {
    /// The folder's name, where the page shows several.
    pub name: Option<&'a str>,
    pub report: &'a Report,
    pub config: Option<&'a str>,
    pub experiment: Option<&'a Experiment>,
    /// What its pictures' file names start with.
    pub prefix: String,
}

impl Section<'_> {
    pub(super) fn title(&self) -> String {
        match (self.report.title.as_deref(), self.name) {
            (Some(title), Some(name)) if title != name => format!("{title} ({name})"),
            (title, name) => title
                .or(name)
                .unwrap_or(self.report.first_account().title())
                .to_owned(),
        }
    }
}

pub struct Part<'a> {
    pub title: String,
    pub report: &'a Report,
    pub config: Option<&'a str>,
    prefix: &'a str,
    /// It is markup.
    pub problem: Option<String>,
    pub key: Vec<(Color, String)>,
    /// The noise levels, if there are several.
    pub sigmas: Vec<f64>,
    pub neighbours: &'a [(String, String)],
    pub axes: Axes,
    pub maps: Vec<MapFigure>,
    pub proved_maps: Vec<MapFigure>,
    pub table: RunTable,
    pub tables: Vec<PageTable>,
    pub bars: Vec<Bar>,
    pub charts: Vec<LineChart>,
    pub series: Option<SeriesTable<'a>>,
    pub certificates: Vec<Certificate>,
}

impl<'a> Part<'a> {
    pub fn of(section: &'a Section) -> Self {
        let Section {
            report,
            config,
            experiment,
            ref prefix,
            ..
        } = *section;
        let certificates: Vec<_> = report.solutions.iter().map(Certificate::of).collect();
        let (mut key, mut maps) = (Vec::new(), Vec::new());
        for run in &report.runs {
            let legend = experiment.map(|experiment| stored_legend(experiment, report, run));
            let (entries, bar) = legend.unwrap_or_else(|| (drawn_solutions(report), None));
            for entry in entries {
                if key.len() < MOST_IN_KEY && !key.contains(&entry) {
                    key.push(entry);
                }
            }
            maps.push(MapFigure::of(run, prefix, bar));
        }
        let methods: Vec<_> = report.runs.chunk_by(|a, b| a.label == b.label).collect();
        let (mut sigmas, mut charts) = (Vec::new(), Vec::new());
        if methods.len() < report.runs.len() {
            sigmas.extend(methods[0].iter().map(|run| run.sigma));
            let converged = |run: &RunReport| Some(100.0 * run.statistics.converged);
            let cost = |run: &RunReport| run.statistics.mean_evaluations;
            charts.push(against_sigma(
                &methods,
                "Per cent converged to a drawn solution against σ",
                converged,
            ));
            charts.push(against_sigma(&methods, "Mean evaluations against σ", cost));
        }
        Self {
            title: section.title(),
            neighbours: experiment.map_or(&[], |own| &own.presentation.neighbours),
            problem: experiment.map(typeset),
            axes: Axes::of(report, experiment),
            table: RunTable::of(std::slice::from_ref(section)),
            tables: report
                .accounts()
                .filter_map(|account| account.page_table(report))
                .chain(proved::page_table(report))
                .chain(boundaries::page_table(report))
                .collect(),
            proved_maps: report
                .runs_with_proved_maps()
                .filter_map(|run| MapFigure::of_proof(run, prefix))
                .collect(),
            bars: cost_bars(report),
            series: report
                .series
                .as_ref()
                .map(|series| SeriesTable::of(series, report)),

            key,
            maps,
            report,
            config,
            prefix,
            sigmas,
            charts,
            certificates,
        }
    }

    pub fn url_of(&self, name: &str) -> String {
        url(&format!("{}{name}", self.prefix))
    }

    /// A joined gallery has no copy of the frames.
    pub fn links_to_frames(&self) -> bool {
        self.prefix.is_empty()
    }

    /// Whether its maps are shown enlarged, so that their pixels should stay sharp.
    pub fn is_coarse(&self) -> bool {
        self.report.grid.size[0] < 500
    }

    pub fn step(&self) -> String {
        significant(self.report.grid.step)
    }
}

/// The key of a folder that has lost its config.
fn drawn_solutions(report: &Report) -> Vec<(Color, String)> {
    let solutions = report
        .solutions
        .iter()
        .zip(Solution::captions(&report.solutions));
    let drawn = solutions.filter(|(solution, _)| solution.drawn);
    drawn
        .filter_map(|(solution, caption)| Some((Color::parse(&solution.color)?, caption)))
        .collect()
}

#[derive(Clone)]
pub struct RunTable {
    /// Each with its meaning.
    pub headings: Vec<(&'static str, &'static str)>,
    pub rows: Vec<Vec<Cell>>,
}

impl RunTable {
    pub fn of(sections: &[Section]) -> Self {
        let columns = Columns::with_figures(
            &sections
                .iter()
                .flat_map(|section| &section.report.runs)
                .collect::<Vec<_>>(),
        );
        let mut rows = Vec::new();
        for section in sections {
            for run in &section.report.runs {
                let mut cells = columns.row(run);
                if let Some(folder) = section.name.filter(|_| sections.len() > 1) {
                    cells[0].0 = format!("{folder}/{}", run.title());
                }
                rows.push(cells);
            }
        }
        Self {
            headings: columns.explained(),
            rows,
        }
    }
}

pub struct SeriesTable<'a> {
    pub caption: &'static str,
    pub headings: Vec<String>,
    /// Each frame's folder and cells.
    pub frames: Vec<(&'a str, Vec<String>)>,
}

impl<'a> SeriesTable<'a> {
    fn of(series: &'a Series, report: &Report) -> Self {
        let mut rows = series.rows(report).into_iter();
        Self {
            caption: Series::caption(report),
            headings: rows.next().unwrap_or_default(),
            frames: series
                .frames
                .iter()
                .map(|frame| frame.folder.as_str())
                .zip(rows)
                .collect(),
        }
    }
}
