//! A solution, and what is proved of it.

use serde::{Deserialize, Serialize};

use super::orbit::Orbit;
use crate::interval::Interval;
use crate::proof::{Intervals, Torus};
use crate::system::Units;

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
    /// From a search of a polynomial, or in a cluster of a complex function: the number of roots in the enclosure, with multiplicity.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<usize>,
    /// Where the count is above 1: each distinct root, if they are told apart.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub roots: Vec<Root>,
    /// From a search: whether the enclosure crosses the box's edge, so that the solution may lie
    /// just outside.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub on_edge: bool,
    /// From a render: the stopping test's tolerance in each variable, if it is not [the
    /// report's](crate::Report::tolerance).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<Vec<f64>>,
    /// Rounding cannot tell points this close from it. It is in the region's units.
    #[serde(skip)]
    pub(crate) blur: f64,
    /// Whether it is a critical point of an objective that is no minimiser. No report lists such a
    /// one.
    #[serde(skip)]
    pub(crate) is_saddle: bool,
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

/// A polynomial's root that is too large for doubles.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FarRoot {
    /// Its real and its imaginary part in decimal.
    pub point: [String; 2],
    /// It is proved to lie within this distance of them.
    pub radius: String,
    /// Its multiplicity.
    pub multiplicity: usize,
}

impl Solution {
    /// Isolated and drawn, but not yet named or coloured.
    pub(crate) fn new(point: Vec<f64>, proof: Proof, enclosure: Option<&Intervals>) -> Self {
        Self {
            point,
            proof,
            enclosure: enclosure.map(Intervals::ends),
            isolating_box: None,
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
            is_saddle: false,
            orbit: None,
        }
    }

    /// One that `theorem` puts in the box, even after the box's ends are printed.
    pub(crate) fn enclosed(enclosure: &Intervals, proof: Proof, theorem: &str) -> Self {
        let point = enclosure
            .entries
            .iter()
            .map(|&side| simplest(side))
            .collect();
        Self {
            theorem: Some(theorem.to_owned()),
            ..Self::new(point, proof, Some(enclosure))
        }
    }

    /// Takes back all that is proved of it.
    pub(crate) fn withdraw_proof(&mut self, reason: &str) {
        (self.proof, self.reason) = (Proof::None, Some(reason.to_owned()));
        (self.enclosure, self.isolating_box, self.theorem, self.count) = Default::default();
        self.roots.clear();
        if let Some(orbit) = &mut self.orbit {
            (orbit.minimal_period_proved, orbit.stability_proved) = (false, false);
            (orbit.trace_enclosure, orbit.return_time) = (None, None);
        }
    }

    pub(crate) fn theorem_name(&self) -> &str {
        self.theorem.as_deref().unwrap_or_default()
    }

    pub(crate) fn is_isolated(&self) -> bool {
        !self.continuum && !self.is_saddle
    }

    pub(crate) fn enclosing(&self) -> Option<Intervals> {
        self.enclosure.as_deref().map(Intervals::from_ends)
    }

    pub(crate) fn isolating(&self) -> Option<Intervals> {
        self.isolating_box.as_deref().map(Intervals::from_ends)
    }

    /// Its enclosure, or without one the point alone.
    pub(crate) fn bounds(&self) -> Intervals {
        (0..self.point.len()).map(|k| self.side(k)).collect()
    }

    /// One side of [`Self::bounds`].
    pub(crate) fn side(&self, k: usize) -> Interval {
        let [lo, hi] = self
            .enclosure
            .as_ref()
            .map_or([self.point[k]; 2], |sides| sides[k]);
        Interval::new(lo, hi)
    }

    pub(crate) fn may_meet(&self, other: &Self, torus: &Torus) -> bool {
        (0..self.point.len()).all(|k| torus.sides_may_meet(k, self.side(k), other.side(k)))
    }

    /// Whether it is proved to be the only solution in `region`, if any is there.
    pub(crate) fn is_alone_in(&self, region: &Intervals) -> bool {
        let holds = |(&[lo, hi], side): (&[f64; 2], &Interval)| lo <= side.lo && side.hi <= hi;
        self.isolating_box
            .as_ref()
            .is_some_and(|alone| alone.iter().zip(&region.entries).all(holds))
    }

    /// The same solution, taken from these units to the user's.
    pub(crate) fn restored(self, units: &Units) -> Self {
        let restored = |region: Intervals| units.restore_box::<Intervals>(&region.entries).ends();
        Self {
            point: units.restore_point(&self.point),
            enclosure: self.enclosing().map(restored),
            isolating_box: self.isolating().map(restored),
            orbit: self.orbit.map(|orbit| orbit.restored(units)),
            ..self
        }
    }

    /// For a legend, the name of each and roughly its place: with enough digits to tell them apart.
    pub(crate) fn captions(solutions: &[Self]) -> Vec<String> {
        Self::captions_in(solutions, false)
    }

    /// The same, perhaps as complex numbers.
    pub(crate) fn captions_in(solutions: &[Self], is_complex: bool) -> Vec<String> {
        let points: Vec<_> = solutions.iter().map(|solution| &solution.point).collect();
        let places = if is_complex {
            crate::text::complex_places(&points)
        } else {
            crate::text::places(&points)
        };
        let caption = |(solution, place): (&Self, String)| {
            let place = if solution.continuum {
                format!("the continuum through {place}")
            } else {
                place
            };
            solution.name.as_ref().map_or(place.clone(), |name| {
                let sign = if is_complex && !solution.continuum {
                    " ="
                } else {
                    ""
                };
                format!("{}{sign} {place}", crate::text::without_controls(name))
            })
        };
        solutions.iter().zip(places).map(caption).collect()
    }

    /// Its name and its sort, for a table.
    pub(crate) fn notes(&self) -> String {
        let orbit = self.orbit.as_ref().map(Orbit::notes);
        let flags = [
            (self.continuum, "one of a continuum"),
            (!self.drawn, "not drawn"),
        ];
        let flags = flags
            .into_iter()
            .filter(|&(holds, _)| holds)
            .map(|(_, note)| note.to_owned());
        self.name
            .clone()
            .into_iter()
            .chain(orbit)
            .chain(flags)
            .collect::<Vec<_>>()
            .join(", ")
    }
}

/// The number with the fewest binary digits in the interval, if it has far fewer than the ends.
fn simplest(side: Interval) -> f64 {
    let rounded = |parts: f64| (side.midpoint() * parts).round() / parts + 0.0;
    let round_numbers = [0.0, rounded(1.0), rounded(16.0), rounded(1024.0)];
    round_numbers
        .into_iter()
        .find(|&x| side.contains(x))
        .unwrap_or(side.midpoint())
}

/// The distance within which no point can be told from a solution that has this enclosure. It is
/// above twice the box's diagonal.
pub fn blur_of(enclosure: &Intervals) -> f64 {
    2.0 * enclosure.width() * enclosure.rows() as f64
}
