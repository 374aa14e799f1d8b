//! The edge states and the minimal shocks of a report, for the terminal and the page.

use crate::display::{PageRow, PageTable, Screen};
use crate::report::{EdgeState, Period, Report};
use crate::solve::Proof;
use crate::text::{counted, joined, place, significant};

const HEADINGS: [&str; 4] = ["edge state", "through", "between", "proof"];
const MOST_COORDINATES: usize = 6;

fn cells(state: &EdgeState) -> Vec<String> {
    let kind = match state.period {
        Some(Period::Steps(steps @ 2..)) => format!("cycle of period {steps}"),
        Some(Period::Time(time)) => format!("cycle of period {}", significant(time)),
        _ => state.kind.clone(),
    };
    let point = state.points.first().map_or(String::new(), |point| {
        place(&point[..point.len().min(MOST_COORDINATES)])
    });
    let proof = if state.proof == Proof::Unique {
        "exists, proved"
    } else {
        "measured"
    };
    vec![
        kind,
        point,
        joined(state.between.iter().map(|label| format!("#{label}"))),
        proof.to_owned(),
    ]
}

fn sentences(report: &Report) -> Vec<String> {
    let shocks = report
        .attractors
        .iter()
        .enumerate()
        .filter_map(|(label, own)| {
            Some(format!("{} for #{label}", significant(own.minimal_shock?)))
        });
    let shocks: Vec<_> = shocks.collect();
    let of_shocks = (!shocks.is_empty()).then(|| {
        format!(
            "The least push that was found to lose an attractor is {}.",
            joined(shocks)
        )
    });
    let of_manifolds = (!report.manifolds.is_empty()).then(|| {
        format!(
            "results.json has {} of manifolds.",
            counted(report.manifolds.len(), "side")
        )
    });
    of_shocks.into_iter().chain(of_manifolds).collect()
}

pub(super) fn in_the_terminal(report: &Report, screen: Screen) -> String {
    let rows: Vec<_> = [HEADINGS.map(str::to_owned).to_vec()]
        .into_iter()
        .chain(report.edge_states.iter().map(cells))
        .collect();
    let table = if rows.len() > 1 {
        screen.bounded().table(&rows, HEADINGS.len())
    } else {
        String::new()
    };
    table
        + &sentences(report)
            .iter()
            .map(|sentence| screen.prose(sentence))
            .collect::<String>()
}

pub fn page_table(report: &Report) -> Option<PageTable> {
    let row = |state: &EdgeState| PageRow {
        cells: cells(state),
        enclosure: state
            .enclosure
            .iter()
            .flatten()
            .map(|side| format!("{side:?}"))
            .collect(),
        color: None,
    };
    (!report.edge_states.is_empty()).then(|| PageTable {
        title: "Edge states",
        class: "certificates",
        is_a_detail: false,
        headings: HEADINGS.map(str::to_owned).to_vec(),
        rows: report.edge_states.iter().map(row).collect(),
        terms: vec![("Edge state", "What the orbits on a boundary between basins tend to. Which basins those are is measured.")],
        sentences: sentences(report),
    })
}
