//! What a proof of the basins says, in sentences and in a table of bounds.

use crate::analysis::Headline;
use crate::display::{PageRow, PageTable, Screen};
use crate::model::Color;
use crate::report::{BasinProof, Report, RunReport};
use crate::text::{counted, joined};

/// It holds each run's map of proved pixels.
pub const PROVED_FOLDER: &str = "proved";

/// The basins of a run that a page lists, and the terminal.
const MOST_ON_A_PAGE: usize = 64;
const MOST_ON_A_SCREEN: usize = 16;

/// A label of a run, with the bounds on its share.
pub struct Bounded {
    pub label: usize,
    pub share: f64,
    pub bounds: [f64; 2],
}

/// A lower bound in per cent. It is rounded down, and an upper bound up, so that both hold as printed.
pub fn at_least(share: f64) -> String {
    in_hundredths(share, |hundredths| hundredths.next_down().floor())
}

fn at_most(share: f64) -> String {
    in_hundredths(share, |hundredths| hundredths.next_up().ceil().min(1e4))
}

fn in_hundredths(share: f64, round: impl Fn(f64) -> f64) -> String {
    match share {
        0.0 => "0%".to_owned(),
        1.0 => "100%".to_owned(),
        _ => format!("{:.2}%", round(1e4 * share) / 100.0),
    }
}

impl RunReport {
    pub(crate) fn bounded_labels(&self) -> Vec<Bounded> {
        let of_solutions =
            (self.statistics.basins.iter()).map(|own| (own.solution, own.share, own.share_bounds));
        let of_attractors = (self.statistics.attractors.iter())
            .map(|own| (own.attractor, own.share, own.share_bounds));
        let bounded = |(label, share, bounds): (_, _, Option<_>)| {
            Some(Bounded {
                label,
                share,
                bounds: bounds?,
            })
        };
        of_solutions
            .chain(of_attractors)
            .filter_map(bounded)
            .collect()
    }

    /// `None` unless its proof was tried.
    pub(crate) fn proved(&self) -> Option<(f64, &BasinProof)> {
        let proof = self
            .basin_proof
            .as_ref()
            .filter(|proof| proof.reason.is_none());
        self.proved_share.zip(proof)
    }

    pub(super) fn proved_headline(&self) -> Option<Headline> {
        Some(Headline {
            column: "proved_share",
            heading: (
                "Proved",
                "The share of pixels whose whole cell is proved to have one fate.",
            ),
            share: self.proved()?.0,
        })
    }

    pub(crate) fn proof_sentences(&self) -> Vec<String> {
        let Some((share, proof)) = self.proved() else {
            return Vec::new();
        };
        let numbers = |labels: &[usize]| {
            joined(
                labels
                    .iter()
                    .take(MOST_ON_A_SCREEN)
                    .map(|label| format!("#{label}")),
            )
        };
        let title = self.title();
        let mut sentences = vec![format!(
            "{title}: {} of the pixels are proved{}.",
            at_least(share),
            if share < 1.0 {
                ", and the rest are undecided"
            } else {
                ""
            }
        )];
        if !proof.trapping_regions.is_empty() {
            sentences.push(format!(
                "For {} only a trapping region is proved. Those pixels enter it and stay, and that is all that is claimed.",
                numbers(&proof.trapping_regions)
            ));
        }
        if !proof.without_target.is_empty() {
            sentences.push(format!(
                "No region is proved to lead to {}, so no pixel is.",
                numbers(&proof.without_target)
            ));
        }
        if proof.unfinished > 0 {
            sentences.push(format!(
                "The plain run failed at {}, through its budget or its rounding.",
                counted(proof.unfinished as usize, "proved pixel")
            ));
        }
        sentences
    }
}

impl Report {
    /// Those of a series are in its frames' folders.
    pub(crate) fn runs_with_proved_maps(&self) -> impl Iterator<Item = &RunReport> {
        self.runs
            .iter()
            .filter(|run| self.series.is_none() && run.proved().is_some())
    }
}

/// For the runs that can have no proof, and those that a proof contradicts.
pub fn warnings_of_proofs(report: &Report) -> Vec<String> {
    let mut refusals: Vec<(&str, Vec<String>)> = Vec::new();
    let mut warnings = Vec::new();
    for run in &report.runs {
        let name = format!("`{}`", run.title());
        match &run.basin_proof {
            Some(BasinProof {
                reason: Some(reason),
                ..
            }) => match refusals.iter_mut().find(|(own, _)| own == reason) {
                Some((_, names)) => names.push(name),
                None => refusals.push((reason, vec![name])),
            },
            Some(BasinProof {
                mislabelled: count @ 1..,
                ..
            }) => warnings.push(format!(
                "the plain run of {name} is wrong at {}, where another end is proved",
                counted(*count as usize, "pixel")
            )),
            _ => {}
        }
    }
    let refusal = |(reason, names)| format!("no pixel of {} is proved: {reason}", joined(names));
    refusals.into_iter().map(refusal).chain(warnings).collect()
}

/// The largest basins of each run, each with its colour and its cells.
fn rows(report: &Report, most: usize) -> Vec<(usize, &str, Vec<String>)> {
    let mut rows = Vec::new();
    for run in report.runs.iter().filter(|run| run.proved().is_some()) {
        let mut basins = run.bounded_labels();
        basins.retain(|basin| basin.share > 0.0 || basin.bounds[0] > 0.0);
        basins.sort_by(|a, b| b.share.total_cmp(&a.share));
        basins.truncate(most);
        basins.sort_by_key(|basin| basin.label);
        for Bounded {
            label,
            share,
            bounds: [low, high],
        } in basins
        {
            let color = match run.statistics.attractors[..] {
                [] => &report.solutions[label].color,
                _ => &report.attractors[label].color,
            };
            let sampled = format!("{:.2}%", 100.0 * share);
            rows.push((
                label,
                &color[..],
                vec![run.title(), at_least(low), sampled, at_most(high)],
            ));
        }
    }
    rows
}

const HEADINGS: [&str; 5] = ["#", "run", "at least", "sampled", "at most"];

fn sentences(report: &Report) -> Vec<String> {
    report
        .runs
        .iter()
        .flat_map(RunReport::proof_sentences)
        .collect()
}

pub(super) fn in_the_terminal(report: &Report, screen: Screen) -> Option<String> {
    let sentences = Some(sentences(report)).filter(|sentences| !sentences.is_empty())?;
    let row = |(label, color, cells)| [vec![screen.numbered(label, color)], cells].concat();
    let rows = rows(report, MOST_ON_A_SCREEN).into_iter().map(row);
    let rows: Vec<_> = [HEADINGS.map(str::to_owned).to_vec()]
        .into_iter()
        .chain(rows)
        .collect();
    Some(screen.bounded().table(&rows, 2) + &screen.prose(&sentences.join("\n")))
}

pub fn page_table(report: &Report) -> Option<PageTable> {
    let row = |(label, color, cells): (usize, _, _)| PageRow {
        color: Color::parse(color),
        cells: [vec![label.to_string()], cells].concat(),
        ..PageRow::default()
    };
    Some(PageTable {
        sentences: Some(sentences(report)).filter(|sentences| !sentences.is_empty())?,
        title: "Bounds on the shares",
        class: "bounds",
        is_a_detail: false,
        headings: HEADINGS.map(str::to_owned).to_vec(),
        rows: rows(report, MOST_ON_A_PAGE).into_iter().map(row).collect(),
        terms: vec![
            (
                "At least, at most",
                "Proved bounds on the basin's share of the window's area, in exact arithmetic.",
            ),
            (
                "Sampled",
                "The share of the pixels' centres, in the plain run.",
            ),
        ],
    })
}
