//! A whole page. The markup is in `templates/`, which escape every value.

use askama::Template as _;

use super::map::url;
use super::part::{Part, RunTable, Section};
use crate::model::Experiment;
use crate::output::figure::formats::SHOWN_FORMAT;
use crate::output::picture::pyramid::PYRAMID_TILE;
use crate::report::Report;

/// The colours and the type, which the explorer shares.
pub const THEME: &str = include_str!("theme.css");

/// `differences` are pictures' files with their captions.
pub fn page(sections: &[Section], differences: &[(String, String)]) -> String {
    let title = if let [only] = sections {
        only.title()
    } else {
        "Basin Atlas gallery".to_owned()
    };
    titled_page(&title, sections, "Differences", differences)
}

/// The page that compares several problems, whose folders lie beside it.
pub fn page_of_problems(report: &Report, experiment: &Experiment) -> String {
    let problems = report.problems.iter().zip(&experiment.problems);
    let sections = problems.map(|(problem, (_, own))| Section {
        experiment: Some(own),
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
                format!("{name}.{SHOWN_FORMAT}"),
                format!("The figure {name}"),
            )
        })
        .collect();
    titled_page(
        report
            .title
            .as_deref()
            .unwrap_or(report.first_account().title()),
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
    const VIEWER: &'static str = include_str!("viewer.js");
    const PLAYER: &'static str = include_str!("player.js");
    const ZOOM: &'static str = include_str!("zoom.js");
    const FIGURE: &'static str = SHOWN_FORMAT;
    const TILE: usize = PYRAMID_TILE;
}
