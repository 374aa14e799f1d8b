//! One run from one start, as a trace reports it.

use std::path::PathBuf;

use super::attractor::Attractor;
use crate::basin::SingleRun;
use crate::method::Failure;
use crate::solve::Solution;

/// The most iterates that a figure joins up.
pub const LONGEST_PATH: usize = 20_000;

/// One run from one start.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Trace {
    /// The run's name.
    pub run: String,
    /// The start and the iterates, up to a million of them. Those of `dynamics` also have the
    /// variables that a plane section leaves out.
    pub points: Vec<Vec<f64>>,
    /// The evaluations spent on the way to each point.
    pub costs: Vec<u32>,
    /// The objective at each point, free of noise. It is empty in a parameter plane, and for
    /// `dynamics`.
    pub objectives: Vec<f64>,
    /// The length of the residual, likewise.
    #[serde(skip)]
    pub(crate) residuals: Vec<f64>,
    /// The iterations of the whole run.
    pub iterations: u32,
    /// The evaluations of the whole run.
    pub evaluations: u32,
    /// How it ended, in words.
    pub ending: String,
    /// What the reader should know about the problem.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// The attractor that `dynamics` got to.
    #[serde(skip)]
    pub attractor: Option<Attractor>,
    /// For a picture, a flow's orbit between its points.
    #[serde(skip)]
    pub(crate) curve: Vec<Vec<f64>>,
    /// The solution that it converged to, or why it failed. An orbit that gets to an attractor
    /// reaches no listed solution.
    #[serde(skip)]
    pub outcome: Result<Solution, Failure>,
    /// The PNG file that shows its path, if one was drawn.
    #[serde(skip)]
    pub figure: Option<PathBuf>,
}

impl Trace {
    /// One that has no points yet.
    pub(crate) fn new(
        single: &SingleRun,
        ending: String,
        outcome: Result<Solution, Failure>,
    ) -> Self {
        Self {
            run: single.run.plan.name.clone(),
            points: Vec::new(),
            costs: Vec::new(),
            objectives: Vec::new(),
            residuals: Vec::new(),
            iterations: single.end.iterations[0],
            evaluations: single.end.evaluations[0],
            ending,
            warnings: Vec::new(),
            attractor: None,
            curve: Vec::new(),
            outcome,
            figure: None,
        }
    }

    /// What a picture shows of it: points in the grid's space.
    pub(crate) fn drawn(&self, dimension: usize) -> impl Iterator<Item = &[f64]> {
        let points = if self.curve.is_empty() {
            &self.points
        } else {
            &self.curve
        };
        points
            .iter()
            .take(LONGEST_PATH)
            .map(move |point| &point[..dimension])
    }
}
