//! The results of a search.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::terminal::{coordinates, printable, table};
use crate::interval::Interval;
use crate::solution::{Proof, Solution};
use crate::text::{counted, plain_decimal, significant};

/// More rows than this are left to the JSON.
const ROWS_SHOWN: usize = 400;
const REGIONS_SHOWN: usize = 12;
const UNDEFINED: &str = "The formula is undefined on part of it, as at a root, a logarithm or a fractional power \
                         of a negative number. No solution is sought there.";

/// All that a search of a box proved. Unless time ran out, the same config gives the same report.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SearchReport {
    /// The version of this structure as JSON.
    pub format: u32,
    /// Whether every solution in the box is proved to lie in the enclosure of a listed one.
    pub complete: bool,
    /// The config's title.
    pub title: Option<String>,
    /// The name of each coordinate of a point.
    pub variables: Vec<String>,
    /// The bounds of each coordinate; `None` for the whole complex plane.
    #[serde(rename = "box")]
    pub bounds: Option<Vec<[f64; 2]>>,
    /// The angles that were searched all the way round, whatever their bounds.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub whole_turns: Vec<String>,
    /// Whether the formula is proved to be undefined on part of the box. A point there is no solution.
    #[serde(default)]
    pub partly_undefined: bool,
    /// The algorithm that ran.
    pub algorithm: String,
    /// Whether only attracting periodic points were sought.
    pub only_attracting: bool,
    /// By rising coordinates. Their enclosures do not meet.
    pub solutions: Vec<Solution>,
    /// Every other solution in the box lies in one of these.
    pub undecided: Vec<Undecided>,
    /// For each periodic orbit, the indices of its points that are in the box, in their order.
    pub orbits: Vec<Vec<usize>>,
    /// The boxes that the algorithm examined.
    pub boxes: u64,
    /// The most steps from the first box to another.
    pub depth: u32,
    /// How many boxes each rule dealt with.
    pub rules: BTreeMap<String, u64>,
    /// The boxes in which a finer search took over what the algorithm left.
    pub second_stage_boxes: u64,
    /// What the reader should know.
    pub warnings: Vec<String>,
}

/// A region that may hold solutions.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Undecided {
    /// The lower and upper bound of each coordinate.
    pub enclosure: Vec<[f64; 2]>,
    /// Why it is not decided.
    pub reason: String,
}

/// What a render's short search proved of its list of solutions.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Completeness {
    /// Whether `solutions` are proved to be all that the box holds, each exactly one.
    pub complete: bool,
    /// The bounds of each coordinate.
    #[serde(rename = "box")]
    pub bounds: Vec<[f64; 2]>,
    /// Whether the box is the grid's window, and not the config's `search.box`.
    pub is_window: bool,
    /// The indices of the solutions that the search found in it.
    pub solutions: Vec<usize>,
    /// Those of them that no start of any run reached.
    pub unreached: Vec<usize>,
    /// Those of them whose enclosure meets the box's edge, so that they may lie just outside.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub on_edge: Vec<usize>,
    /// The listed solutions that lie outside the box. Early reports lack it.
    #[serde(default)]
    pub outside: Option<Vec<usize>>,
    /// Whether the formula is proved to be undefined on part of the box. A point there is no solution.
    #[serde(default)]
    pub partly_undefined: bool,
}

fn numbers(indices: &[usize]) -> String {
    let shown: Vec<_> = indices.iter().take(24).map(|index| format!("#{index}")).collect();
    shown.join(", ") + if indices.len() > shown.len() { ", …" } else { "" }
}

impl Completeness {
    pub(crate) fn sentences(&self, listed: usize) -> String {
        let place = if self.is_window { "the window" } else { "the search box" };
        let others: Vec<_> = (0..listed).filter(|index| !self.solutions.contains(index)).collect();
        let (outside, doubtful): (Vec<_>, Vec<_>) = others
            .iter()
            .partition(|index| self.outside.as_ref().is_none_or(|outside| outside.contains(index)));
        let mut text = match self.solutions.len() {
            _ if !self.complete => {
                format!("There may be other solutions in {place}; `basins solve` searches longer.")
            }
            0 => format!("There is no solution in {place}, proved."),
            _ if others.is_empty() && self.on_edge.is_empty() => {
                format!("These are all the solutions in {place}, proved.")
            }
            count => {
                let mut parts = vec![format!("{} in it", count - self.on_edge.len())];
                for (indices, place) in [(&self.on_edge, "on its edge"), (&outside, "outside")] {
                    parts.extend((!indices.is_empty()).then(|| format!("{} {place}", numbers(indices))));
                }
                format!("These are all the solutions in {place}, proved: {}.", parts.join(", and "))
            }
        };
        if self.complete && !doubtful.is_empty() {
            text += &format!(" The search did not confirm {}.", numbers(&doubtful));
        }
        if self.partly_undefined {
            text += &format!(" {UNDEFINED}");
        }
        if !self.unreached.is_empty() {
            text += &format!(" No method reached {}.", numbers(&self.unreached));
        }
        text
    }
}

/// A short box that holds this one.
fn around(sides: &[[f64; 2]]) -> String {
    let side = |&[low, high]: &[f64; 2]| {
        let slack = 0.005 * (high.min(1e300) - low.max(-1e300));
        range(
            Interval::new((low - slack).next_down().max(f64::MIN), low),
            Interval::new(high, (high + slack).next_up().min(f64::MAX)),
        )
    };
    sides.iter().map(side).collect::<Vec<_>>().join(" × ")
}

/// Each end is the shortest decimal in its interval.
fn range(low: Interval, high: Interval) -> String {
    let [low, high] = [low, high].map(|end| plain_decimal(&end.shortest_decimal()));
    format!("[{low}, {high}]")
}

impl SearchReport {
    /// The text that `basins solve --json` prints.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a report has only string keys") + "\n"
    }

    /// The box, with ends that lie within a double of those that were typed, and within what was searched.
    fn place(&self) -> String {
        let Some(sides) = &self.bounds else { return "the whole plane".to_owned() };
        let side = |(&[low, high], name): (&[f64; 2], &String)| match self.whole_turns.contains(name) {
            true => format!("the circle of {name}"),
            false => range(Interval::new(low, low.next_up()), Interval::new(high.next_down(), high)),
        };
        sides.iter().zip(&self.variables).map(side).collect::<Vec<_>>().join(" × ")
    }

    pub(crate) fn summary(&self) -> String {
        let mut text: String = self.title.iter().map(|title| printable(title) + "\n\n").collect();
        text += &self.solution_table();
        for region in self.undecided.iter().take(REGIONS_SHOWN) {
            text += &format!("Undecided: within {}: {}.\n", around(&region.enclosure), region.reason);
        }
        if self.undecided.len() > REGIONS_SHOWN {
            text += &format!("--json lists all {} undecided regions.\n", self.undecided.len());
        }
        let on_edge: Vec<_> =
            (0..self.solutions.len()).filter(|&index| self.solutions[index].on_edge).collect();
        let place = match on_edge[..] {
            [] => self.place(),
            _ => format!("{}, though {} on its edge may lie just outside", self.place(), numbers(&on_edge)),
        };
        let noun = if self.only_attracting { "attracting periodic point" } else { "solution" };
        let is_cluster = |solution: &&Solution| solution.proof != Proof::Unique && solution.roots.len() != 1;
        let clusters = self.solutions.iter().filter(is_cluster).count();
        let mut found = match (self.solutions.len() - clusters, clusters) {
            (single, 0) => counted(single, noun),
            (0, _) => counted(clusters, "cluster"),
            (single, _) => format!("{} and {}", counted(single, noun), counted(clusters, "cluster")),
        };
        if !self.orbits.is_empty() {
            found += &format!(" on {}", counted(self.orbits.len(), "orbit"));
        }
        let roots = self.solutions.iter().map(|solution| solution.count).sum::<Option<usize>>();
        found.extend(
            roots
                .filter(|&roots| roots > self.solutions.len())
                .map(|roots| format!(" ({roots} roots with multiplicity)")),
        );
        text += &match self.complete {
            true if self.solutions.is_empty() => format!("Complete: there is {found} in {place}, proved.\n"),
            true => format!("Complete: {found} in {place}. None is missing, proved.\n"),
            false => format!(
                "Not complete: {found} in {place}, and {} undecided.\n",
                counted(self.undecided.len(), "region")
            ),
        };
        if self.partly_undefined {
            text += &format!("{}\n", UNDEFINED.replace("of it", "of the box"));
        }
        if self.boxes == 0 {
            return text;
        }
        let rules: Vec<_> = self.rules.iter().map(|(rule, count)| format!("{count} {rule}")).collect();
        text + &format!(
            "{}: {} to depth {} ({}).\n",
            self.algorithm,
            counted(self.boxes as usize, "box"),
            self.depth,
            rules.join(", ")
        )
    }

    fn solution_table(&self) -> String {
        let mut rows = vec![["#", "solution", "width", "proof", "notes"].map(str::to_owned).to_vec()];
        let mut footnotes = String::new();
        let shown = &self.solutions[..self.solutions.len().min(ROWS_SHOWN)];
        for ((index, solution), point) in shown.iter().enumerate().zip(coordinates(shown)) {
            let width = solution.enclosure.iter().flatten().map(|[low, high]| high - low).fold(0.0, f64::max);
            let orbit = self
                .orbits
                .iter()
                .position(|orbit| orbit.contains(&index))
                .map(|orbit| format!("orbit {orbit}"));
            let edge = solution.on_edge.then(|| "on the box's edge".to_owned());
            let notes: Vec<_> = orbit
                .into_iter()
                .chain([solution.notes()])
                .chain(solution.reason.clone())
                .chain(edge)
                .filter(|note| !note.is_empty())
                .collect();

            rows.push(vec![
                index.to_string(),
                point,
                format!("{width:.0e}"),
                solution.proof.name().to_owned(),
                notes.join(", "),
            ]);
            for root in solution.roots.iter().filter(|_| solution.roots.len() > 1) {
                footnotes += &format!(
                    "#{index} holds ({}) ± {}\n",
                    root.point.join(", "),
                    significant(1.01 * root.radius)
                );
            }
        }
        if self.solutions.len() > ROWS_SHOWN {
            footnotes += &format!("--json lists all {} solutions.\n", self.solutions.len());
        }
        if rows.len() == 1 { String::new() } else { table(&rows, 5) + &footnotes + "\n" }
    }
}
