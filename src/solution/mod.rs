//! Finds, refines, certifies and lists the solutions of a problem.

mod catalogue;
mod describer;
mod doubt;
mod finding;
mod leads;
mod lineup;
mod orbit;
mod polisher;
mod prover;
mod refine;
mod region;
mod scrutiny;
mod tolerance;

use serde::{Deserialize, Serialize};

pub use catalogue::Catalogue;
pub use describer::{Describer, group_orbits};
pub use leads::Leads;
pub use lineup::Lineup;
pub use orbit::{Orbit, Stability};
pub use polisher::{Lead, Polisher, Rank};
pub use prover::Prover;
pub use refine::principal_axes;
pub use region::{DEFAULT_TOLERANCE, Region};
use tolerance::fit_tolerances;
pub use tolerance::tolerance_warnings;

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
    /// From a render: the stopping test's tolerance in each variable, if it is not [the report's](crate::Report::tolerance).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<Vec<f64>>,
    /// Rounding cannot tell points this close from it. It is in the region's units.
    #[serde(skip)]
    pub(crate) blur: f64,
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
            tolerance: None,
            blur: 0.0,
            orbit: None,
        }
    }

    /// For a legend, the name of each and roughly its place: with enough digits to tell them apart.
    pub(crate) fn captions(solutions: &[Self]) -> Vec<String> {
        let places =
            crate::text::places(&solutions.iter().map(|solution| &solution.point).collect::<Vec<_>>());
        let caption = |(solution, place): (&Self, String)| {
            let place = if solution.continuum { format!("the continuum through {place}") } else { place };
            solution
                .name
                .as_ref()
                .map_or(place.clone(), |name| format!("{} {place}", name.replace(char::is_control, " ")))
        };
        solutions.iter().zip(places).map(caption).collect()
    }

    /// Its name and its sort, for a table.
    pub(crate) fn notes(&self) -> String {
        let orbit = self.orbit.as_ref().map(Orbit::notes);
        let flags = [(self.continuum, "one of a continuum"), (!self.drawn, "not drawn")];
        let flags = flags.into_iter().filter(|&(holds, _)| holds).map(|(_, note)| note.to_owned());
        self.name.clone().into_iter().chain(orbit).chain(flags).collect::<Vec<_>>().join(", ")
    }
}

/// The Euclidean distance.
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

/// The scale of the rounding errors of a point that is in units: its largest coordinate, or 1.
fn scale(point: &[f64]) -> f64 {
    point.iter().fold(1.0, |largest, x| x.abs().max(largest))
}
