//! All that a render measured and proved.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::attractor::Attractor;
use super::basin_proof::BasinProof;
use super::boundary::{EdgeState, Manifold, UnstableOrbit};
use super::completeness::Completeness;
use super::reading::Reading;
use super::sampling::BoxShares;
use super::series::{Frame, FrameRun, Series};
use crate::basin::{AuditReport, Statistics, Trap};
use crate::method::StrangeFixedPoint;
use crate::model::{AnalysisKind, file_stem_of};
use crate::solve::Solution;
use crate::system::Integration;

/// The version of `results.json`.
pub const FORMAT: u32 = 1;

/// All that a render measured and proved. The same config gives the same report.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of this structure as JSON.
    pub format: u32,
    /// The config's title.
    pub title: Option<String>,
    /// What the problem was read as. Early reports lack it.
    #[serde(default)]
    pub read_as: Option<Reading>,
    /// The name of each coordinate of a point.
    pub variables: Vec<String>,
    /// The starts.
    pub grid: GridReport,
    /// The stopping test's tolerance in each variable. A solution may have [its
    /// own](Solution::tolerance).
    #[serde(default)]
    pub tolerance: Vec<f64>,
    /// For a flow, how accurate its integrator was.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub integration: Option<Integration>,
    /// The listed solutions in their order, then those that were found.
    pub solutions: Vec<Solution>,
    /// If `dynamics` was run: the named attractors in their order, then the rest by kind and
    /// period.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub attractors: Vec<Attractor>,
    /// If the [boundaries](crate::Options::boundaries) were asked for: the edge states between the attractors.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub edge_states: Vec<EdgeState>,
    /// The saddles and the sources.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unstable_orbits: Vec<UnstableOrbit>,
    /// And those manifolds of the saddles that are curves.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub manifolds: Vec<Manifold>,
    /// Whether the solutions are all, where a short search was tried.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub completeness: Option<Completeness>,
    /// Each method at each noise level.
    pub runs: Vec<RunReport>,
    /// All frames, if this is the first of a series.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub series: Option<Series>,
    /// All problems, if this is the first of several.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub problems: Vec<ProblemReport>,
    /// If each run also has a pyramid of tiles, the width and the height of its largest level.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pyramid: Option<[usize; 2]>,
    /// The stems of the figures' files.
    pub figures: Vec<String>,
    /// What the reader should know before trusting the figures.
    pub warnings: Vec<String>,
    /// Files of an earlier render that are still in the folder, since this one did not replace
    /// them.
    #[serde(skip)]
    pub leftovers: Vec<std::path::PathBuf>,
    /// How many tiles were taken from an earlier process, and how many were computed.
    #[serde(skip)]
    pub(crate) tiles: [u64; 2],
}

/// One of several problems.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProblemReport {
    /// Its name.
    pub name: String,
    /// Its folder, within that of the whole.
    pub folder: String,
    /// What its own `results.json` holds.
    pub report: Report,
}

/// The window and its pixels.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GridReport {
    /// The range of the horizontal axis.
    pub x: [f64; 2],
    /// The range of the vertical axis.
    pub y: [f64; 2],
    /// The width and the height in pixels.
    pub size: [usize; 2],
    /// The distance between neighbouring starts, which is the resolution of a radius.
    pub step: f64,
    /// The start at (x, y) is `origin + x·axes[0] + y·axes[1]`.
    pub origin: Vec<f64>,
    /// In a deep zoom the origin is the window's centre, and these are its 32 digits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub origin_digits: Option<Vec<String>>,
    /// The directions of the horizontal and the vertical axis.
    pub axes: [Vec<f64>; 2],
    /// In a parameter plane, the names of the two axes. Then (x, y) is no start.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parameters: Option<[String; 2]>,
    /// If the starts are formulas of the pixel, the names of its two coordinates. Then `origin` and `axes` say nothing.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub coordinates: Option<[String; 2]>,
}

/// One method at one noise level.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunReport {
    /// The stem of its files.
    pub name: String,
    /// The method.
    pub method: String,
    /// Its entry's label, or else the method.
    pub label: String,
    /// The noise level.
    pub sigma: f64,
    #[serde(default)]
    pub(crate) analysis: Option<AnalysisKind>,
    /// What its map shows.
    #[serde(flatten)]
    pub statistics: Statistics,
    /// For a run that follows a flow, the time that one of its iterations stands for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_step: Option<f64>,
    /// For `dynamics` in more than two variables, or with `statistics.box`: the shares of a whole
    /// box.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sampling: Option<BoxShares>,
    /// For a run that follows orbits, unless in a deep zoom: how a sample of its pixels fared by another route.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub audit: Option<AuditReport>,
    /// If its basins were [to be proved](crate::Options::prove_basins): the share of the pixels whose whole cells are.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub proved_share: Option<f64>,
    /// What else that proof says.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub basin_proof: Option<BasinProof>,
    /// The highest cost of each shade but the lightest.
    pub shade_limits: Vec<u32>,
    /// If its map is coloured by a value, such as an exponent: the ends of the colour bar.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub value_range: Option<[f64; 2]>,
    /// What the field `value` of its map holds, in words.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub value_meaning: Option<String>,
    /// The measured order of convergence: the median over the starts of its largest basins.
    pub order: Option<f64>,
    /// The cycles and the extraneous fixed points in which its failed runs end.
    #[serde(default)]
    pub traps: Vec<Trap>,
    /// If they were sought: the fixed points of the method that are no solutions, at the config's
    /// own parameters.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub strange_fixed_points: Option<Vec<StrangeFixedPoint>>,
    /// If it was [timed](crate::Options::time), how long it took. It stays out of the JSON, which
    /// must not vary.
    #[serde(skip)]
    pub seconds: Option<f64>,
}

impl RunReport {
    pub(crate) fn analysis(&self) -> AnalysisKind {
        // Early reports do not say. A typed method may be called `dynamics` too.
        let shows_attractors = self.method == "dynamics" && self.statistics.basins.is_empty();
        self.analysis.unwrap_or(if shows_attractors {
            AnalysisKind::Attraction
        } else {
            AnalysisKind::Convergence
        })
    }
    /// Its name for a table: that of its files, with the label as it was typed.
    pub(crate) fn title(&self) -> String {
        match self.name.strip_prefix(&file_stem_of(&self.label)) {
            Some(noise) => format!("{}{noise}", self.label),
            None => self.name.clone(),
        }
    }
}

impl Report {
    /// Its main figures, as a frame of a series. It has no tracks yet.
    pub(crate) fn as_frame(&self, value: &str, folder: String) -> Frame {
        let figures = |RunReport {
                           statistics,
                           sampling,
                           ..
                       }: &RunReport| {
            let mut shares = vec![0.0; self.solutions.len()];
            for basin in &statistics.basins {
                shares[basin.solution] = basin.share;
            }
            FrameRun {
                converged: statistics.converged,
                undrawn: statistics.elsewhere(),
                mean_evaluations: statistics.mean_evaluations,
                attractor_shares: statistics
                    .attractors
                    .iter()
                    .map(|basin| basin.share)
                    .collect(),
                box_shares: sampling
                    .iter()
                    .flat_map(|sampling| &sampling.attractors)
                    .map(|one| one.share)
                    .collect(),
                shares,
                statistics: BTreeMap::new(),
            }
        };
        Frame {
            value: value.to_owned(),
            folder,
            runs: self.runs.iter().map(figures).collect(),
            tracks: Vec::new(),
            attractor_tracks: Vec::new(),
        }
    }

    pub(crate) fn runs_of(&self, kind: AnalysisKind) -> Vec<&RunReport> {
        self.runs
            .iter()
            .filter(|run| run.analysis() == kind)
            .collect()
    }

    /// Every run of every problem, each with its problem's name if there are several.
    pub(crate) fn all_runs(&self) -> Vec<(Option<&str>, &RunReport)> {
        if self.problems.is_empty() {
            return self.runs.iter().map(|run| (None, run)).collect();
        }
        self.problems
            .iter()
            .flat_map(|problem| {
                problem
                    .report
                    .runs
                    .iter()
                    .map(|run| (Some(problem.name.as_str()), run))
            })
            .collect()
    }

    /// Whether the window is only a plane in a space of more variables.
    pub(crate) fn is_a_slice(&self) -> bool {
        self.grid.parameters.is_none() && self.variables.len() > 2
    }

    /// The text of `results.json`.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a report has only string keys") + "\n"
    }
}
