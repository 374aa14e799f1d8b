//! Finds, refines, certifies and lists the solutions of a problem.

mod catalogue;
mod describer;
mod doubt;
mod finding;
mod leads;
mod orbit;
mod polisher;
mod prover;
mod refine;
mod scrutiny;

use serde::{Deserialize, Serialize};

pub use catalogue::Catalogue;
pub use describer::{Describer, group_orbits};
pub use leads::Leads;
pub use orbit::{Orbit, Stability};
pub use polisher::{Lead, Polisher, Rank};
pub use prover::Prover;
pub use refine::principal_axes;

use crate::proof::Intervals;

/// What is proved about a solution, in outward-rounded arithmetic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Proof {
    /// The enclosure holds exactly one solution.
    Unique,
    /// The enclosure holds at least one solution.
    Exists,
    /// Nothing is proved.
    None,
}

impl Proof {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Unique => "unique",
            Self::Exists => "exists",
            Self::None => "none",
        }
    }
}

/// A solution, or all the solutions that are not isolated.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Solution {
    /// Its coordinates; of a continuum, those of one point.
    pub point: Vec<f64>,
    /// What is proved.
    pub proof: Proof,
    /// The lower and upper bound of each coordinate, if anything is proved.
    pub enclosure: Option<Vec<[f64; 2]>>,
    /// The widest box found in which it is proved to be the only solution.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub isolating_box: Option<Vec<[f64; 2]>>,
    /// Why it is not proved unique.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// Whether its basin is coloured and counts as converged.
    pub drawn: bool,
    /// The name that the config gives it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The colour that its basin's shades are made from, as `#rrggbb`.
    pub color: String,
    /// Whether it stands for a curve or a region of solutions.
    pub continuum: bool,
    /// From a search: the theorem that the proof rests on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub theorem: Option<String>,
    /// From a search of a polynomial: the number of roots in the enclosure, with multiplicity.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<usize>,
    /// Where the count is above 1: each distinct root, if they are told apart.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub roots: Vec<Root>,
    /// From a search: whether the enclosure crosses the box's edge, so that the solution may lie just outside.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub on_edge: bool,
    /// The orbit of a periodic point.
    #[serde(flatten)]
    pub orbit: Option<Orbit>,
}

/// A polynomial's root, to more digits than a double has.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Root {
    /// Its coordinates in decimal.
    pub point: Vec<String>,
    /// It lies within this distance of them.
    pub radius: f64,
    /// Its multiplicity.
    pub multiplicity: usize,
}

impl Solution {
    /// Isolated and drawn, but not yet named or coloured.
    pub(crate) fn new(
        point: Vec<f64>,
        proof: Proof,
        enclosure: Option<&Intervals>,
        isolating: Option<&Intervals>,
    ) -> Self {
        Self {
            point,
            proof,
            enclosure: enclosure.map(Intervals::ends),
            isolating_box: isolating.map(Intervals::ends),
            reason: None,
            drawn: true,
            name: None,
            color: String::new(),
            continuum: false,
            theorem: None,
            count: None,
            roots: Vec::new(),
            on_edge: false,
            orbit: None,
        }
    }

    /// Its name and roughly its place, for a legend.
    pub(crate) fn caption(&self) -> String {
        let place = crate::text::place(&self.point);
        let place = if self.continuum { format!("the continuum through {place}") } else { place };
        self.name
            .as_ref()
            .map_or(place.clone(), |name| format!("{} {place}", name.replace(char::is_control, " ")))
    }

    /// Its name and its sort, for a table.
    pub(crate) fn notes(&self) -> String {
        let orbit = self
            .orbit
            .as_ref()
            .map(|orbit| format!("period {}, {}", orbit.minimal_period, orbit.stability.name()));
        let flags = [(self.continuum, "one of a continuum"), (!self.drawn, "not drawn")];
        let flags = flags.into_iter().filter(|&(holds, _)| holds).map(|(_, note)| note.to_owned());
        self.name.clone().into_iter().chain(orbit).chain(flags).collect::<Vec<_>>().join(", ")
    }
}

/// The scale on which solutions are told apart and ranked.
#[derive(Clone, Debug)]
pub struct Region {
    pub centre: Vec<f64>,
    /// Half the window's extent along each variable.
    pub half_widths: Vec<f64>,
    pub tolerance: f64,
    pub max_solutions: usize,
}

impl Region {
    /// The window's longest side.
    pub fn size(&self) -> f64 {
        2.0 * self.half_widths.iter().copied().fold(0.0, f64::max)
    }

    fn contains(&self, point: &[f64]) -> bool {
        (0..point.len())
            .all(|k| self.half_widths[k] == 0.0 || (point[k] - self.centre[k]).abs() <= self.half_widths[k])
    }
}

/// The Euclidean distance.
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

/// The scale of a point's rounding errors: its largest coordinate, or 1.
pub fn scale(point: &[f64]) -> f64 {
    point.iter().fold(1.0, |largest, x| x.abs().max(largest))
}
