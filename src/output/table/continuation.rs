//! A continuation in sentences, in tables for the terminal and the page, and in CSV.

use super::csv::{as_text, to_csv};
use crate::display::{PageRow, PageTable, Screen, printable};
use crate::report::{
    AttractorEnding, Bifurcation, BranchEnd, ContinuationReport, EndReason, Period,
};
use crate::solve::Proof;
use crate::text::{counted, joined, percent, place, plain_decimal, significant};

/// The rows of a table in the terminal, and the variables of a point that a table shows.
const MOST_ROWS: usize = 40;
const MOST_COORDINATES: usize = 4;

/// A located value. Proofs and secants both leave at least this many digits.
fn located(value: f64) -> String {
    if value == 0.0 {
        return "0".to_owned();
    }
    plain_decimal(&format!("{value:.11e}")).replace('-', "−")
}

fn orbit_in_words(kind: &str, period: Option<usize>) -> String {
    period.map_or(kind.to_owned(), |period| format!("period {period}"))
}

impl ContinuationReport {
    fn label(&self, index: usize) -> String {
        format!("{}{index}", self.bifurcations[index].kind.initials())
    }

    fn setting(&self, values: &[f64]) -> String {
        let terms = self.parameter.all().iter().zip(values);
        terms
            .map(|(name, &value)| format!("{} = {}", printable(name), significant(value)))
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn end_in_words(&self, end: &BranchEnd) -> String {
        let at = self.setting(end.parameter.all());
        match (end.reason, end.bifurcation) {
            (_, Some(index)) => format!("at {}", self.label(index)),
            (EndReason::Range, _) => format!("leaves the range at {at}"),
            (EndReason::Bifurcation, _) => format!("merges with another near {at}"),
            (EndReason::Closes, _) => "closes on itself".to_owned(),
            (EndReason::Unbounded, _) => format!("runs off near {at}"),
            (EndReason::Homoclinic, _) => format!(
                "in a homoclinic orbit near {} = {}",
                printable(&self.parameter.all()[0]),
                plain_decimal(&format!("{:.6e}", end.parameter.all()[0]))
            ),
            (EndReason::LongPeriod, _) => format!("its period grows without end near {at}"),
            (EndReason::Stalls, _) => format!("no step converges at {at}"),
            (EndReason::TooLong, _) => format!("has too many points by {at}"),
        }
    }

    fn ending_in_words(&self, ending: &AttractorEnding) -> String {
        let name = |track: usize| {
            self.basin_of(track)
                .map_or("an attractor".to_owned(), |basin| printable(&basin.name))
        };
        let [from, to] = ending.between;
        let cause = match ending.bifurcation {
            Some(index) => format!(
                "at the {} {}",
                self.bifurcations[index].kind.name(),
                self.label(index)
            ),
            None => format!(
                "between {} and {}, at no bifurcation that was found",
                significant(from),
                significant(to)
            ),
        };
        let heir = ending.heir.map_or("settle nowhere".to_owned(), |heir| {
            format!("go to the {}", name(heir))
        });
        let way = if to > from { "rises" } else { "falls" };
        let starts = if ending.inherited > 0.0 {
            format!(" Then {} of its starts {heir}.", percent(ending.inherited))
        } else {
            String::new()
        };
        format!(
            "As {} {way}, the {} ends {cause}.{starts}",
            printable(&self.parameter.all()[0]),
            name(ending.track)
        )
    }

    pub(crate) fn findings(&self) -> Vec<String> {
        let proved = self
            .bifurcations
            .iter()
            .filter(|own| own.proof == Proof::Unique)
            .count();
        let followed = match self.curves.len() {
            _ if self.parameter.all().len() == 1 => format!(
                "{} branch{}",
                self.branches.len(),
                if self.branches.len() == 1 { "" } else { "es" }
            ),
            count => counted(count, "curve"),
        };
        let names = joined(self.parameter.all().iter().map(|name| printable(name)));
        let first = format!(
            "Followed {followed} in {names}, with {}; {proved} proved.",
            counted(self.bifurcations.len(), "bifurcation")
        );
        [first]
            .into_iter()
            .chain(
                self.endings
                    .iter()
                    .map(|ending| self.ending_in_words(ending)),
            )
            .collect()
    }

    fn bifurcation_rows(&self) -> Vec<Vec<String>> {
        let row = |(index, own): (usize, &Bifurcation)| {
            let period = match (own.resonance, own.period) {
                (Some(higher), Some(Period::Steps(steps))) => format!("{steps} to {higher}"),
                (_, Some(Period::Steps(steps))) => steps.to_string(),
                (_, Some(Period::Time(time))) => significant(time),
                _ => String::new(),
            };
            let more = if own.point.len() > MOST_COORDINATES {
                " …"
            } else {
                ""
            };
            let point = place(&own.point[..own.point.len().min(MOST_COORDINATES)]) + more;
            let proof = if own.proof == Proof::Unique {
                "proved"
            } else {
                "measured"
            };
            let values = own.parameter.all().iter().map(|&value| located(value));
            [self.label(index), own.kind.name().to_owned()]
                .into_iter()
                .chain(values)
                .chain([period, point, proof.to_owned()])
                .collect()
        };
        let names = self.parameter.all().iter().map(|name| printable(name));
        let headings = ["#", "kind"]
            .map(str::to_owned)
            .into_iter()
            .chain(names)
            .chain(["period", "point", "proof"].map(str::to_owned));
        [headings.collect()]
            .into_iter()
            .chain(self.bifurcations.iter().enumerate().map(row))
            .collect()
    }

    fn branch_rows(&self) -> Vec<Vec<String>> {
        let of_branches = self
            .branches
            .iter()
            .map(|own| (orbit_in_words(&own.kind, own.period), &own.ends));
        let of_curves = self.curves.iter().map(|own| {
            (
                format!(
                    "{}, {}",
                    own.kind.name(),
                    orbit_in_words(&own.orbit, own.period)
                ),
                &own.ends,
            )
        });
        let row = |(index, (what, [first, last])): (usize, (String, &[BranchEnd; 2]))| {
            vec![
                index.to_string(),
                what,
                self.end_in_words(first),
                self.end_in_words(last),
            ]
        };
        [["#", "of", "one end", "the other"]
            .map(str::to_owned)
            .to_vec()]
        .into_iter()
        .chain(of_branches.chain(of_curves).enumerate().map(row))
        .collect()
    }

    /// What each proof says, or why there is none, with the bifurcations that it goes for.
    fn proof_sentences(&self) -> Vec<String> {
        let mut groups: Vec<(String, Vec<String>)> = Vec::new();
        for (index, own) in self.bifurcations.iter().enumerate() {
            let words = own
                .reason
                .as_ref()
                .map(|reason| format!("only measured: {reason}"))
                .or(own.claim.as_ref().map(|claim| format!("proved. {claim}")));
            let words = words.unwrap_or_default();
            match groups.iter_mut().find(|(known, _)| *known == words) {
                Some((_, labels)) => labels.push(self.label(index)),
                None => groups.push((words, vec![self.label(index)])),
            }
        }
        groups
            .into_iter()
            .map(|(words, labels)| format!("{}: {words}.", labels.join(", ")))
            .collect()
    }

    pub(crate) fn summary(&self, screen: Screen) -> String {
        let table = |mut rows: Vec<Vec<String>>| {
            let (count, width) = (rows.len() - 1, rows[0].len());
            rows.truncate(MOST_ROWS + 1);
            let more = if count > MOST_ROWS {
                format!("continuation.json has all {count}.\n")
            } else {
                String::new()
            };
            if count == 0 {
                String::new()
            } else {
                screen.bounded().table(&rows, width) + &more
            }
        };
        let title = self
            .title
            .iter()
            .map(|title| screen.strong(&printable(title)));
        let reasons: Vec<_> = self
            .proof_sentences()
            .into_iter()
            .filter(|sentence| sentence.contains(": only measured"))
            .collect();
        let sections = [
            screen.prose(&title.chain(self.findings()).collect::<Vec<_>>().join("\n")),
            table(self.bifurcation_rows()) + &screen.prose(&reasons.join("\n")),
            table(self.branch_rows()),
        ];
        sections
            .into_iter()
            .filter(|section| !section.trim().is_empty())
            .collect::<Vec<_>>()
            .join("\n")
    }

    pub(crate) fn page_tables(&self) -> Vec<PageTable> {
        let table = |title, rows: Vec<Vec<String>>, sentences| PageTable {
            title,
            class: "certificates",
            is_a_detail: false,
            headings: rows[0].clone(),
            rows: rows[1..]
                .iter()
                .map(|cells| PageRow {
                    cells: cells.clone(),
                    ..PageRow::default()
                })
                .collect(),
            terms: Vec::new(),
            sentences,
        };
        let mut bifurcations = table(
            "Bifurcations",
            self.bifurcation_rows(),
            self.proof_sentences(),
        );
        for (row, own) in bifurcations.rows.iter_mut().zip(&self.bifurcations) {
            row.enclosure = own
                .enclosure
                .iter()
                .flat_map(|sides| sides.all())
                .map(|side| format!("{side:?}"))
                .collect();
        }
        let branches = table(
            if self.curves.is_empty() {
                "Branches"
            } else {
                "Curves"
            },
            self.branch_rows(),
            Vec::new(),
        );
        [bifurcations, branches]
            .into_iter()
            .filter(|table| !table.rows.is_empty())
            .collect()
    }
}

fn cell(value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}

fn numbers(values: &[f64]) -> impl Iterator<Item = String> {
    values.iter().map(f64::to_string)
}

fn names(names: &[String], before: &str) -> Vec<String> {
    names
        .iter()
        .map(|name| as_text(&format!("{before}{name}")))
        .collect()
}

/// A row for each point of each orbit of a branch, or for each point of a curve.
pub fn branches_csv(report: &ContinuationReport) -> String {
    let (variables, parameters) = (&report.variables, names(report.parameter.all(), ""));
    let words = |words: &[&str]| {
        words
            .iter()
            .map(|&word| word.to_owned())
            .collect::<Vec<_>>()
    };
    if !report.curves.is_empty() {
        let mut rows = vec![
            [
                words(&["curve", "kind", "period"]),
                parameters,
                names(variables, ""),
            ]
            .concat(),
        ];
        for (index, curve) in report.curves.iter().enumerate() {
            let first = [index.to_string(), curve.kind.key(), cell(curve.period)];
            rows.extend(curve.points.iter().map(|own| {
                first
                    .iter()
                    .cloned()
                    .chain(numbers(&own.parameter))
                    .chain(numbers(&own.point))
                    .collect()
            }));
        }
        return to_csv(&rows);
    }
    let points = || {
        report
            .branches
            .iter()
            .enumerate()
            .flat_map(|(index, branch)| {
                branch
                    .points
                    .iter()
                    .map(move |point| (index, branch, point))
            })
    };
    let ranged = if points().any(|(.., point)| point.low.is_some()) {
        &variables[..]
    } else {
        &[]
    };
    let observables: Vec<_> = points()
        .flat_map(|(.., point)| point.observables.keys().cloned())
        .collect::<std::collections::BTreeSet<_>>()
        .into_iter()
        .collect();
    let headings = [
        words(&["branch", "period", "time", "stable"]),
        parameters,
        names(variables, ""),
        names(ranged, "low_"),
        names(ranged, "high_"),
        names(&observables, "mean_"),
    ];
    let mut rows = vec![headings.concat()];
    for (index, branch, point) in points() {
        let first = [
            index.to_string(),
            cell(branch.period),
            cell(point.time),
            cell(point.stable.map(u8::from)),
            point.parameter.to_string(),
        ];
        let extremes = [&point.low, &point.high]
            .into_iter()
            .flat_map(|own| (0..ranged.len()).map(move |k| cell(own.as_ref().map(|own| own[k]))));
        let last: Vec<_> = extremes
            .chain(
                observables
                    .iter()
                    .map(|name| cell(point.observables.get(name))),
            )
            .collect();
        rows.extend(point.points.iter().map(|own| {
            first
                .iter()
                .cloned()
                .chain(numbers(own))
                .chain(last.iter().cloned())
                .collect()
        }));
    }
    to_csv(&rows)
}

pub fn bifurcations_csv(report: &ContinuationReport) -> String {
    let parameters = report.parameter.all();
    let first = ["kind", "branch", "period", "proof"]
        .map(str::to_owned)
        .to_vec();
    let mut rows = vec![
        [
            first,
            names(parameters, ""),
            names(parameters, "low_"),
            names(parameters, "high_"),
            names(&report.variables, ""),
        ]
        .concat(),
    ];
    for own in &report.bifurcations {
        let period = own.period.map(|period| match period {
            Period::Time(time) => time,
            Period::Steps(steps) => steps as f64,
        });
        let bounds = [0, 1].into_iter().flat_map(|end| {
            (0..parameters.len())
                .map(move |k| cell(own.enclosure.as_ref().map(|sides| sides.all()[k][end])))
        });
        let first = [
            own.kind.key(),
            own.branch.to_string(),
            cell(period),
            own.proof.name().to_owned(),
        ];
        rows.push(
            first
                .into_iter()
                .chain(numbers(own.parameter.all()))
                .chain(bounds)
                .chain(numbers(&own.point))
                .collect(),
        );
    }
    to_csv(&rows)
}
