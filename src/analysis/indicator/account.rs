//! What a finished report says of the indicators.

use super::classes::LASTING;
use super::legend::{growth_of, key};
use crate::analysis::account::{Account, Headline};
use crate::display::{Heading, MapKey, PageRow, PageTable, Scale, Screen};
use crate::dynamics::NOTICEABLE;
use crate::model::{AnalysisKind, Experiment, Style};
use crate::report::{Report, RunReport};
use crate::text::{percent, without_controls};

const CHAOTIC_SHARE: Heading = (
    "Chaotic share",
    "The share of all starts whose orbits stay bounded, and stretch some offset by more than e²⁵.",
);

/// Every orbit that lasts takes the whole budget, so the costs say nothing.
const REWORDINGS: [(&str, Heading); 6] = [
    ("Converged", ("", "")),
    ("Mean evaluations", ("", "")),
    ("Median evaluations", ("", "")),
    ("Mean iterations", ("", "")),
    ("Mean iterations (all)", ("", "")),
    (
        "Failed starts",
        (
            "Not finite",
            "The number of starts whose orbits cannot be followed.",
        ),
    ),
];

pub struct Indicators;

/// The headings, and a row for each run with the share of each class that occurs.
fn rows(report: &Report) -> Vec<Vec<String>> {
    let runs = report.runs_of(AnalysisKind::Indicator);
    let mut names: Vec<&String> = Vec::new();
    let lasting = runs
        .iter()
        .flat_map(|run| run.statistics.classes.iter().take(LASTING));
    for class in lasting.chain(runs.iter().flat_map(|run| &run.statistics.classes)) {
        if class.share > 0.0 && !names.contains(&&class.name) {
            names.push(&class.name);
        }
    }
    let row = |run: &&RunReport| {
        let classes = &run.statistics.classes;

        let share = |name: &&String| {
            classes
                .iter()
                .find(|class| class.name == **name)
                .map_or("-".to_owned(), |class| percent(class.share))
        };
        let audit = run.audit.map_or("-".to_owned(), |audit| {
            format!("{} of {}", audit.agreed, audit.starts)
        });
        [run.title()]
            .into_iter()
            .chain(names.iter().map(share))
            .chain([audit])
            .collect()
    };
    let headings = ["run"]
        .into_iter()
        .chain(names.iter().map(|name| name.as_str()))
        .chain(["audit agrees"]);
    [headings.map(str::to_owned).collect()]
        .into_iter()
        .chain(runs.iter().map(row))
        .collect()
}

fn meanings(report: &Report) -> Vec<String> {
    let runs = report.runs_of(AnalysisKind::Indicator).into_iter();
    runs.filter_map(|run| {
        Some(format!(
            "{} shows {}.",
            run.title(),
            without_controls(run.value_meaning.as_ref()?)
        ))
    })
    .collect()
}

impl Account for Indicators {
    fn title(&self) -> &'static str {
        "Order and chaos"
    }

    fn sought(&self, _: &Experiment) -> String {
        "orbits".to_owned()
    }

    fn findings(&self, report: &Report) -> Vec<String> {
        let whole = if report.grid.parameters.is_some() {
            "pixels"
        } else {
            "starts"
        };
        let of_chaos = report.runs.iter().find_map(|run| {
            let (share, followed) = (run.statistics.chaotic_share?, run.statistics.converged);
            let of_followed = if 0.0 < followed && followed < 1.0 - NOTICEABLE {
                format!(
                    ", or {} of those that have an orbit",
                    percent(share / followed)
                )
            } else {
                String::new()
            };
            Some(format!(
                "{} of the {whole} are chaotic{of_followed}. This is measured, and not proved.",
                percent(share)
            ))
        });
        meanings(report).into_iter().chain(of_chaos).collect()
    }

    fn sections(&self, report: &Report, screen: Screen) -> Vec<String> {
        vec![screen.bounded().table(&rows(report), 1)]
    }

    fn page_table(&self, report: &Report) -> Option<PageTable> {
        let mut rows = rows(report).into_iter();
        let mut terms = vec![
            (
                "Chaotic",
                "The orbit stays bounded, and some small offset grows along it by more than e²⁵. Any other bounded \
             orbit is regular, as far as these steps show.",
            ),
            (
                "Locked",
                "The rotation number is a simple fraction, as in an island or one of Arnold's tongues.",
            ),
            (
                "Audit",
                "How many of a sample of the pixels come out the same by another route.",
            ),
        ];
        let headings = rows.next()?;
        terms.retain(|(term, _)| {
            headings
                .iter()
                .any(|heading| heading.starts_with(&term.to_lowercase()))
        });
        Some(PageTable {
            title: "Orbits",
            class: "basins",
            is_a_detail: false,
            headings,
            rows: rows
                .map(|cells| PageRow {
                    cells,
                    ..PageRow::default()
                })
                .collect(),
            terms,
            sentences: Vec::new(),
        })
    }

    fn meaning_of_colors(&self, _: &Report) -> &'static str {
        "The bar below a map gives the value of each colour."
    }

    fn outcome(&self, run: &RunReport) -> String {
        let classes = run
            .statistics
            .classes
            .iter()
            .filter(|class| class.share > 0.0);
        classes
            .map(|class| format!("{} {}", percent(class.share), class.name))
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn key(&self, _: &Report, run: &RunReport, style: Style) -> MapKey {
        key(
            growth_of(&run.method),
            &run.statistics,
            style,
            Scale::of(run),
        )
    }

    fn rewordings(&self) -> &'static [(&'static str, Heading)] {
        &REWORDINGS
    }

    fn headline(&self, run: &RunReport) -> Option<Headline> {
        Some(Headline {
            column: "chaotic_share",
            heading: CHAOTIC_SHARE,
            share: run.statistics.chaotic_share?,
        })
    }

    fn label_columns(&self, run: &RunReport) -> Vec<(String, Option<f64>)> {
        let classes = run.statistics.classes.iter().enumerate();
        classes
            .map(|(label, class)| (format!("class_share_{label}"), Some(class.share)))
            .collect()
    }
}
