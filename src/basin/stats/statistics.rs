//! What the map of a run shows.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::boundary::Geometry;
use super::costs::{IterationHistogram, Quantiles};
use crate::basin::trap::MOST_TRAPS;
use crate::method::Failure;

/// What a run's map shows. A share is a fraction of all starts.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The share that reaches a drawn solution.
    pub converged: f64,
    /// The mean cost of those starts, if there are any.
    pub mean_evaluations: Option<f64>,
    /// Their mean number of iterations.
    pub mean_iterations: Option<f64>,
    /// The mean iterations of all starts. One that fails counts as `max_iterations`, if that is
    /// set.
    #[serde(default)]
    pub mean_iterations_all: Option<f64>,
    /// The number of starts that reach no solution.
    #[serde(default)]
    pub failed_starts: Option<u64>,
    /// How many of the starts that reach a drawn solution take each number of iterations.
    #[serde(default)]
    pub iteration_histogram: IterationHistogram,
    /// In a parameter plane without a `start`: the shares of the pixels at which none, one, … or
    /// all of the free critical points converge. The other figures take a pixel to converge if all
    /// do.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub critical_orbits: Vec<f64>,
    /// The share that reaches a solution which is left white.
    pub undrawn: f64,
    /// The share that fails, by [`Failure::name`].
    pub failed: BTreeMap<String, f64>,
    /// The share that reaches the drawn solution nearest to it; `None` if a continuum is drawn.
    pub nearest_share: Option<f64>,
    /// The spread of the converged starts' evaluations, if there are any.
    pub evaluation_quantiles: Option<Quantiles>,
    /// How intricate the basins are.
    #[serde(flatten)]
    pub geometry: Geometry,
    /// One for each drawn solution.
    pub basins: Vec<Basin>,
    /// For `dynamics`, which has no `basins`: one for each attractor. The other figures take a
    /// start to converge if it gets to any.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub attractors: Vec<AttractorBasin>,
    /// If its labels are neither solutions nor attractors, as those of an indicator: what each stands for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub classes: Vec<Class>,
    /// For `ftle`, `fli` and `sali`: the share whose orbits stay bounded, and stretch some offset by more
    /// than e²⁵.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub chaotic_share: Option<f64>,
    /// For each solution, drawn or not, whether any start reaches it.
    #[serde(skip)]
    pub(crate) reached: Vec<bool>,
    /// The labels of the pixels that an audit follows, and their values in the first field.
    #[serde(skip)]
    pub(crate) audited_labels: Vec<i32>,
    #[serde(skip)]
    pub(crate) audited_values: Vec<f32>,
    /// The share that ends in each trap.
    #[serde(skip)]
    pub(crate) trapped: [f64; MOST_TRAPS],
}

impl Statistics {
    /// The share that reaches a solution which is not drawn, or not even listed.
    pub(crate) fn elsewhere(&self) -> f64 {
        self.undrawn + self.share_failing(Failure::Unlisted)
    }
    /// The labels of so many attractors at most, in order: those with the largest shares.
    pub(crate) fn largest_attractors(&self, most: usize) -> Vec<usize> {
        let mut basins: Vec<_> = self.attractors.iter().collect();
        basins.sort_by(|a, b| b.share.total_cmp(&a.share));
        let labels: BTreeSet<_> = basins
            .iter()
            .take(most)
            .map(|basin| basin.attractor)
            .collect();
        labels.into_iter().collect()
    }

    /// The share that fails for this reason.
    pub fn share_failing(&self, failure: Failure) -> f64 {
        self.failed.get(failure.name()).copied().unwrap_or(0.0)
    }
}

/// The starts that reach one solution.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Basin {
    /// An index into the solutions.
    pub solution: usize,
    /// Its share of all starts.
    pub share: f64,
    /// If it was [asked for](crate::Options::prove_basins): proved bounds on the basin's share of the window's area.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub share_bounds: Option<[f64; 2]>,
    /// The distance from the solution to the nearest start that does not reach it; `None` for a
    /// continuum.
    pub radius: Option<f64>,
    /// Whether the window's edge came first, so that the radius is only a lower bound.
    pub radius_is_lower_bound: bool,
    /// If asked for: every start within this distance is proved to converge, in exact arithmetic.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proved_radius: Option<f64>,
    /// The measured order of convergence to this solution, for the largest basins of a run without
    /// noise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order: Option<f64>,
    /// The mean cost of its starts, if there are any.
    pub mean_evaluations: Option<f64>,
}

/// The starts that get to one attractor.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AttractorBasin {
    /// An index into the attractors.
    pub attractor: usize,
    /// Its share of all starts.
    pub share: f64,
    /// If it was [asked for](crate::Options::prove_basins): proved bounds on the basin's share of the window's area.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub share_bounds: Option<[f64; 2]>,
    /// The distance from the attractor's points to the nearest start that goes elsewhere; `None` if
    /// some of them do not lie over the window.
    pub radius: Option<f64>,
    /// Whether the window's edge came first, so that the radius is only a lower bound.
    pub radius_is_lower_bound: bool,
    /// The mean steps of its starts until they were captured, if there are any.
    pub mean_iterations: Option<f64>,
}

/// The starts that have one label.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Class {
    /// What their orbits do, such as `regular`, `chaotic` or `escape`.
    pub name: String,
    /// Their share of all starts.
    pub share: f64,
    /// Their colour in charts, and in a map that gives them no value, as `#rrggbb`.
    pub color: String,
}
