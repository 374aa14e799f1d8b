//! The results of a search.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::terminal::{coordinate, printable, table};
use crate::solution::{Proof, Solution};
use crate::text::{counted, significant};

/// More rows than this are left to the JSON.
const ROWS_SHOWN: usize = 400;
const REGIONS_SHOWN: usize = 12;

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
}

fn numbers(indices: &[usize]) -> String {
    let shown: Vec<_> = indices.iter().take(24).map(|index| format!("#{index}")).collect();
    shown.join(", ") + if indices.len() > shown.len() { ", …" } else { "" }
}

impl Completeness {
    pub(crate) fn sentences(&self, listed: usize) -> String {
        let place = if self.is_window { "the window" } else { "the search box" };
        let mut text = match self.solutions.len() {
            _ if !self.complete => {
                format!("There may be other solutions in {place}; `basins solve` searches longer.")
            }
            0 => format!("There is no solution in {place}, proved."),
            count if count == listed => format!("These are all the solutions in {place}, proved."),
            count => {
                let outside: Vec<_> = (0..listed).filter(|index| !self.solutions.contains(index)).collect();
                format!(
                    "These are all the solutions in {place}, proved: {count} in it, and {} outside.",
                    numbers(&outside)
                )
            }
        };
        if !self.unreached.is_empty() {
            text += &format!(" No method reached {}.", numbers(&self.unreached));
        }
        text
    }
}

fn product(sides: &[[f64; 2]]) -> String {
    let side = |&[low, high]: &[f64; 2]| {
        let digits = (low.abs().max(high.abs()) / (high - low)).log10().clamp(0.0, 13.0) as usize + 3;
        let short = |x: f64| format!("{x:.digits$e}").parse().map_or(x, |short: f64| short + 0.0);
        format!("[{:?}, {:?}]", short(low), short(high)).replace(".0,", ",").replace(".0]", "]")
    };
    sides.iter().map(side).collect::<Vec<_>>().join(" × ")
}

impl SearchReport {
    /// The text that `basins solve --json` prints.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a report has only string keys") + "\n"
    }

    pub(crate) fn summary(&self) -> String {
        let mut text: String = self.title.iter().map(|title| printable(title) + "\n\n").collect();
        text += &self.solution_table();
        for region in self.undecided.iter().take(REGIONS_SHOWN) {
            text += &format!("Undecided: about {}: {}.\n", product(&region.enclosure), region.reason);
        }
        if self.undecided.len() > REGIONS_SHOWN {
            text += &format!("--json lists all {} undecided regions.\n", self.undecided.len());
        }
        let place = self.bounds.as_ref().map_or("the whole plane".to_owned(), |sides| product(sides));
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
        for (index, solution) in self.solutions.iter().enumerate().take(ROWS_SHOWN) {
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
            let point = solution
                .point
                .iter()
                .map(|&x| if x != 0.0 && x.abs() < 1e-4 { format!("{x:>15.8e}") } else { coordinate(x) });
            rows.push(vec![
                index.to_string(),
                point.collect::<Vec<_>>().join(" "),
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
