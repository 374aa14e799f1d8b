//! What a finished report says of `dynamics`.

use super::legend::{key, legend};
use super::table::{attractor_rows, attractor_sentences, findings, in_the_terminal, shown_labels};
use crate::analysis::account::Account;
use crate::basin::{AttractorBasin, Statistics};
use crate::display::{Certificate, Heading, Listed, MapKey, PageRow, PageTable, Scale, Screen};
use crate::model::{AnalysisKind, Color, Experiment, Style};
use crate::report::{Attractor, Frame, Report, RunReport};
use crate::text::{decimals, percent};

/// The columns without a heading would only repeat its steps.
const REWORDINGS: [(&str, Heading); 6] = [
    (
        "Converged",
        (
            "Settled",
            "The share of orbits that get to an attractor, escape or exit within the budget.",
        ),
    ),
    (
        "Mean evaluations",
        (
            "Mean steps",
            "How long those orbits take, in steps of the map or of the flow's time.",
        ),
    ),
    (
        "Median evaluations",
        ("Median steps", "Half of them take no longer than this."),
    ),
    ("Mean iterations", ("", "")),
    ("Mean iterations (all)", ("", "")),
    (
        "Failed starts",
        ("Unsettled starts", "The number of the others."),
    ),
];

/// The headings of the table of attractors, each with its explanation.
const TERMS: [(&str, Heading); 6] = [
    (
        "means",
        (
            "Means",
            "The mean of each observable along the orbits, over time.",
        ),
    ),
    (
        "",
        (
            "Proved, measured",
            "A proved point or cycle exists and attracts, by interval arithmetic. The others were only \
             observed along an orbit.",
        ),
    ),
    (
        "Lyapunov exponents",
        (
            "Lyapunov exponents",
            "The rates at which nearby orbits part, for each step of a map or unit of a flow's time. A \
             positive one means chaos.",
        ),
    ),
    (
        "share",
        ("Share", "The part of the window whose orbits end there."),
    ),
    (
        "of the box",
        (
            "Of the box",
            "The same for random starts in all the variables.",
        ),
    ),
    (
        "radius",
        (
            "Radius",
            "The distance from the attractor to the nearest start that ends elsewhere. With ≥, the \
             window's edge came first.",
        ),
    ),
];

pub struct Attraction;

fn own_run(report: &Report) -> &RunReport {
    report.runs_of(AnalysisKind::Attraction)[0]
}

fn sides(attractor: &Attractor) -> Vec<String> {
    attractor
        .enclosure
        .iter()
        .flatten()
        .map(|side| format!("{side:?}"))
        .collect()
}

impl Account for Attraction {
    fn title(&self) -> &'static str {
        "Basins of attraction"
    }

    fn sought(&self, _: &Experiment) -> String {
        "attractors".to_owned()
    }

    fn findings(&self, report: &Report) -> Vec<String> {
        findings(report, own_run(report))
    }

    fn sections(&self, report: &Report, screen: Screen) -> Vec<String> {
        vec![in_the_terminal(report, own_run(report), screen)]
    }

    fn page_table(&self, report: &Report) -> Option<PageTable> {
        let run = own_run(report);
        let labels = shown_labels(report, run, usize::MAX);
        let mut rows = attractor_rows(report, run, &labels).into_iter();
        let headings = rows.next()?;
        let row = |(&label, cells): (&usize, _)| PageRow {
            color: Some(Color::parse(&report.attractors[label].color).unwrap_or(Color::WHITE)),
            cells,
            enclosure: sides(&report.attractors[label]),
        };
        let terms = TERMS
            .into_iter()
            .filter(|(heading, _)| headings.iter().any(|own| own == heading));
        Some(PageTable {
            title: "Attractors",
            class: "certificates attractors",
            is_a_detail: false,
            terms: terms.map(|(_, term)| term).collect(),
            headings,
            rows: labels.iter().zip(rows).map(row).collect(),
            sentences: attractor_sentences(report, run, &labels),
        })
    }

    fn listed(&self, report: &Report, most: usize) -> Vec<Listed> {
        let run = own_run(report);
        let entry = |label: usize| {
            let attractor = &report.attractors[label];
            let exponents: Vec<_> = attractor.exponents_in_words().collect();
            let exponents = (!exponents.is_empty())
                .then(|| format!("Lyapunov exponents: {}", exponents.join(", ")));
            let certificate = Certificate {
                color: attractor.color.clone(),
                point: Vec::new(),
                proof: attractor.verdict(),
                enclosure: sides(attractor),
                notes: exponents
                    .into_iter()
                    .chain(attractor.means_in_words())
                    .chain(attractor.reason.clone())
                    .collect(),
            };
            Listed {
                caption: attractor.caption(),
                shares: vec![percent(run.statistics.attractors[label].share)],
                certificate,
            }
        };
        shown_labels(report, run, most)
            .into_iter()
            .map(entry)
            .collect()
    }

    fn meaning_of_colors(&self, _: &Report) -> &'static str {
        "A colour says where an orbit ends, or how long it takes to get there."
    }

    fn outcome(&self, run: &RunReport) -> String {
        let Statistics {
            converged,
            mean_evaluations,
            ..
        } = run.statistics;
        format!(
            "{} settle, in {} steps",
            percent(converged),
            decimals(mean_evaluations, 1)
        )
    }

    fn key(&self, report: &Report, run: &RunReport, style: Style) -> MapKey {
        let legend = legend(&report.attractors, style, report.grid.parameters.is_some());
        key(&report.attractors, &run.statistics, &legend, Scale::of(run))
    }

    fn check_shows_solutions(&self, _: &RunReport) -> Result<(), String> {
        Err("`dynamics` shows attractors, and no solutions to compare".to_owned())
    }

    fn rewordings(&self) -> &'static [(&'static str, Heading)] {
        &REWORDINGS
    }

    fn label_columns(&self, run: &RunReport) -> Vec<(String, Option<f64>)> {
        let columns = |basin: &AttractorBasin| {
            [
                (
                    format!("attractor_share_{}", basin.attractor),
                    Some(basin.share),
                ),
                (
                    format!("attractor_radius_{}", basin.attractor),
                    basin.radius,
                ),
            ]
        };
        run.statistics.attractors.iter().flat_map(columns).collect()
    }

    fn count(&self, frame: &Frame) -> Option<(&'static str, usize)> {
        Some(("attractors", frame.attractor_tracks.len()))
    }
}
