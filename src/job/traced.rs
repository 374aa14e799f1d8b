//! One run from one start, as a trace reports it.

use std::path::PathBuf;

use crate::basin::{BasinMap, Follower, RunPath, RunState, Scene, Tracer};
use crate::dynamics::{Attractor, Clock, SUBSTEPS};
use crate::method::Failure;
use crate::model::distance;
use crate::solve::Solution;
use crate::text::significant;

/// The most iterates that a figure joins up.
const LONGEST_PATH: usize = 20_000;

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

/// The orbit of `dynamics`, in the user's units.
pub(super) fn orbit_trace(
    follower: &Follower,
    scene: &Scene,
    run: &RunState,
    end: &BasinMap,
    attractors: &[Attractor],
    most_iterates: usize,
) -> Trace {
    let (system, label, iterations) = (follower.system(), end.labels[0], end.iterations[0]);
    let (starts, steps) = (
        scene.first_starts(run),
        most_iterates.min(iterations as usize),
    );
    let path = Tracer::new(scene, run, scene.limits)
        .follow(&starts, steps)
        .remove(0);
    let restored = |state: &[f64]| system.units.restore_point(state);
    let mut curve = Vec::new();
    if system.clock == Clock::Interval && !follower.is_in_plane() {
        // Each piece starts at a point of the run, so that a chaotic curve keeps to it.
        let (between, most) = (SUBSTEPS as usize, LONGEST_PATH / SUBSTEPS as usize);
        let states: Vec<_> = path
            .points()
            .take(steps.min(most))
            .map(<[f64]>::to_vec)
            .collect();
        for (state, piece) in states
            .iter()
            .zip(follower.census.fine_orbits().record(&states, between))
        {
            curve.extend([&state[..]].into_iter().chain(piece.points()).map(restored));
        }
        curve.extend(path.points().nth(states.len()).map(restored));
    }
    let attractor = usize::try_from(label)
        .ok()
        .map(|label| attractors[label].clone());
    let ending = match (&attractor, Failure::from_label(label)) {
        (Some(attractor), _) => format!("got to attractor #{label}, {}", attractor.caption()),
        (_, Some(Failure::Budget)) => "has not settled".to_owned(),
        (_, failure) => format!("failed: {}", failure.map_or(String::new(), Failure::words)),
    };
    Trace {
        run: run.plan.name.clone(),
        points: path.points().map(restored).collect(),
        costs: path.evaluations.clone(),
        objectives: Vec::new(),
        residuals: Vec::new(),
        iterations,
        evaluations: end.evaluations[0],
        ending: system.interval().map_or(ending.clone(), |step| {
            format!("{ending}, in steps of time {}", significant(step))
        }),
        outcome: Err(Failure::from_label(label).unwrap_or(Failure::Unlisted)),
        warnings: Vec::new(),
        figure: None,
        attractor,
        curve,
    }
}

/// Of a pixel's critical orbits, the one whose last step is the longest. It belongs to no listed
/// solution.
pub(super) fn critical_trace(
    run: &RunState,
    count: usize,
    end: &BasinMap,
    paths: Vec<RunPath>,
) -> Trace {
    let last_step = |path: &RunPath| {
        path.recent(0)
            .zip(path.recent(1))
            .map_or(0.0, |(last, before)| distance(last, before))
    };
    let path = paths
        .iter()
        .max_by(|a, b| last_step(a).total_cmp(&last_step(b)))
        .expect("there is a critical point");
    Trace {
        run: run.plan.name.clone(),
        points: path.points().map(<[f64]>::to_vec).collect(),
        costs: path.evaluations.clone(),
        objectives: Vec::new(),
        residuals: Vec::new(),
        iterations: end.iterations[0],
        evaluations: end.evaluations[0],
        ending: format!(
            "converges from {} of its {count} free critical points, of which this is the slowest",
            end.labels[0]
        ),
        outcome: Err(if end.labels[0] == count as i32 {
            Failure::Unlisted
        } else {
            Failure::Budget
        }),
        warnings: Vec::new(),
        figure: None,
        attractor: None,
        curve: Vec::new(),
    }
}
