//! What a page shows, as plain text and numbers. The markup is in `templates/`, which escape all of
//! it.

use askama::Template as _;

use super::certificate::Certificate;
use super::chart::{Bar, LineChart, against_sigma, cost_bars};
use crate::dynamics::Attractor;
use crate::model::Color;
use crate::output::picture::pyramid::{PYRAMID_TILE, pyramid_folder};
use crate::output::report::render::{Report, RunReport};
use crate::output::report::series::Series;
use crate::output::table::attractors::{attractor_rows, attractor_sentences, shown_labels};
use crate::output::table::comparison;
use crate::solve::Solution;
use crate::text::{cost_ranges, decimals, percent};

/// The solutions that a page's key names.
const MOST_IN_KEY: usize = 24;

/// One output folder on a page.
pub struct Section<'a> {
    /// The folder's name, where the page shows several.
    pub name: Option<&'a str>,
    pub report: &'a Report,
    pub config: Option<&'a str>,
    /// What its pictures' file names start with.
    pub prefix: String,
}

/// `differences` are pictures' files with their captions.
pub fn page(sections: &[Section], differences: &[(String, String)]) -> String {
    let title = if let [only] = sections {
        Part::of(only).title
    } else {
        "Basin Atlas gallery".to_owned()
    };
    titled_page(&title, sections, "Differences", differences)
}

/// The page that compares several problems, whose folders lie beside it.
pub fn page_of_problems(report: &Report) -> String {
    let sections = report.problems.iter().map(|problem| Section {
        name: Some(&problem.name),
        report: &problem.report,
        config: None,
        prefix: format!("{}/", problem.folder),
    });
    let figures: Vec<_> = report
        .figures
        .iter()
        .map(|name| {
            (
                format!("{name}.png"),
                format!("Also as {name}.pdf and {name}.svg"),
            )
        })
        .collect();
    titled_page(
        report.title.as_deref().unwrap_or("Basins of convergence"),
        &sections.collect::<Vec<_>>(),
        "Figure",
        &figures,
    )
}

/// `pictures` stand at its top under `heading`, each a file with its caption.
fn titled_page(
    title: &str,
    sections: &[Section],
    heading: &str,
    pictures: &[(String, String)],
) -> String {
    let parts: Vec<_> = sections.iter().map(Part::of).collect();
    let page = Page {
        title,
        heading,
        pictures,
        all_runs: (sections.len() > 1).then(|| RunTable::of(sections)),
        parts: &parts,
        has_zoom: sections
            .iter()
            .any(|section| section.report.pyramid.is_some()),
    };
    page.render().expect("writing to a string cannot fail")
}

#[derive(askama::Template)]
#[template(path = "page.html")]
struct Page<'a> {
    title: &'a str,
    heading: &'a str,
    pictures: &'a [(String, String)],
    all_runs: Option<RunTable>,
    parts: &'a [Part<'a>],
    has_zoom: bool,
}

impl Page<'_> {
    const STYLE: &'static str = include_str!("page.css");
    const SORT: &'static str = include_str!("sort.js");
    const ZOOM: &'static str = include_str!("zoom.js");
    const TILE: usize = PYRAMID_TILE;
}

/// What is shown of one section.
struct Part<'a> {
    title: String,
    report: &'a Report,
    config: Option<&'a str>,
    prefix: &'a str,
    key: Vec<(Color, String)>,
    /// The noise levels, if there are several.
    sigmas: Vec<f64>,
    maps: Vec<MapFigure>,
    table: RunTable,
    bars: Vec<Bar>,
    charts: Vec<LineChart>,
    series: Option<SeriesTable<'a>>,
    certificates: Vec<Certificate>,
    attractors: Option<AttractorTable>,
}

struct AttractorTable {
    headings: Vec<String>,
    /// Each with its colour, and the lines of its enclosure.
    rows: Vec<(Color, Vec<String>, Vec<String>)>,
    sentences: Vec<String>,
}

impl AttractorTable {
    fn of(report: &Report, run: &RunReport) -> Self {
        let labels = shown_labels(report, run, usize::MAX);
        let mut rows = attractor_rows(report, run, &labels).into_iter();
        let row = |(&label, cells): (&usize, Vec<String>)| {
            let Attractor {
                color, enclosure, ..
            } = &report.attractors[label];
            (
                Color::parse(color).unwrap_or(Color::WHITE),
                cells,
                enclosure
                    .iter()
                    .flatten()
                    .map(|side| format!("{side:?}"))
                    .collect(),
            )
        };
        Self {
            headings: rows.next().unwrap_or_default(),
            rows: labels.iter().zip(rows).map(row).collect(),
            sentences: attractor_sentences(report, run, &labels),
        }
    }
}

impl<'a> Part<'a> {
    fn of(section: &'a Section) -> Self {
        let Section {
            name,
            report,
            config,
            ref prefix,
        } = *section;
        let certificates: Vec<_> = report.solutions.iter().map(Certificate::of).collect();
        let captions = Solution::captions(&report.solutions)
            .into_iter()
            .enumerate();
        let drawn = captions.filter(|&(index, _)| report.solutions[index].drawn);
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
            title: match (report.title.as_deref(), name) {
                (Some(title), Some(name)) if title != name => format!("{title} ({name})"),
                (None, None) if report.methods().is_empty() => "Basins of attraction".to_owned(),
                (title, name) => title.or(name).unwrap_or("Basins of convergence").to_owned(),
            },
            key: drawn
                .take(MOST_IN_KEY)
                .map(|(index, caption)| (certificates[index].color, caption))
                .collect(),
            maps: report
                .runs
                .iter()
                .map(|run| MapFigure::of(run, prefix))
                .collect(),
            table: RunTable::of(std::slice::from_ref(section)),
            bars: cost_bars(report),
            series: report
                .series
                .as_ref()
                .map(|series| SeriesTable::of(series, report)),
            report,
            config,
            prefix,
            sigmas,
            charts,
            certificates,
            attractors: report.follower().map(|run| AttractorTable::of(report, run)),
        }
    }

    fn url_of(&self, name: &str) -> String {
        url(&format!("{}{name}", self.prefix))
    }

    /// A joined gallery has no copy of the frames.
    fn links_to_frames(&self) -> bool {
        self.prefix.is_empty()
    }
}

struct MapFigure {
    name: String,
    url: String,
    tiles_url: String,
    outcome: String,
    shades: String,
}

impl MapFigure {
    fn of(run: &RunReport, prefix: &str) -> Self {
        let converged = percent(run.statistics.converged);
        let cost = decimals(run.statistics.mean_evaluations, 1);
        Self {
            name: run.title(),
            url: url(&format!("{prefix}{}.png", run.name)),
            tiles_url: url(&format!("{prefix}{}", pyramid_folder(&run.name))),
            outcome: match run.statistics.elsewhere() {
                _ if run.is_dynamics() => format!("{converged} settle, in {cost} steps"),
                0.0 => format!("{converged} converge, in {cost} evaluations"),
                share => format!(
                    "{converged} converge to a drawn solution, in {cost} evaluations, and {} \
                     to one that is not drawn",
                    percent(share)
                ),
            },
            shades: cost_ranges(&run.shade_limits)
                .join(" · ")
                .replace("≤ ", "≤")
                .replace("≥ ", "≥"),
        }
    }
}

#[derive(Clone)]
struct RunTable {
    headings: Vec<String>,
    rows: Vec<Vec<comparison::Cell>>,
}

impl RunTable {
    fn of(sections: &[Section]) -> Self {
        let columns =
            comparison::Columns::for_runs(sections.iter().flat_map(|section| &section.report.runs));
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
            headings: columns.headings().iter().map(ToString::to_string).collect(),
            rows,
        }
    }
}

struct SeriesTable<'a> {
    headings: Vec<String>,
    /// Each frame's folder and cells.
    frames: Vec<(&'a str, Vec<String>)>,
}

impl<'a> SeriesTable<'a> {
    fn of(series: &'a Series, report: &Report) -> Self {
        let mut rows = series.rows(report).into_iter();
        Self {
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

fn url(file: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-._/".contains(&byte);
    file.bytes()
        .map(|byte| {
            if is_plain(byte) {
                char::from(byte).to_string()
            } else {
                format!("%{byte:02X}")
            }
        })
        .collect()
}
