//! The iterates of a few runs, from the same code that renders them.

use super::driver::{Alerts, Runs, drive};
use super::map::BasinMap;
use super::run_state::RunState;
use super::scene::Scene;
use crate::method::{Failure, Lanes, Stepper, Watch};
use crate::model::Limits;

/// A run's start and its iterates.
pub struct RunPath {
    dimension: usize,
    coordinates: Vec<f64>,
    /// The cost so far at each.
    pub evaluations: Vec<u32>,
    pub failure: Option<Failure>,
}

impl RunPath {
    pub fn points(&self) -> std::slice::Chunks<'_, f64> {
        self.coordinates.chunks(self.dimension)
    }

    /// The iterate `back` places before the last.
    pub(crate) fn recent(&self, back: usize) -> Option<&[f64]> {
        self.points().nth_back(back)
    }
}

/// Follows runs with no stopping test.
pub struct Tracer<'a> {
    pub scene: &'a Scene<'a>,
    stepper: Stepper,
}

impl<'a> Tracer<'a> {
    pub fn new(scene: &'a Scene<'a>, run: &RunState, limits: Limits) -> Self {
        let stepper = Stepper::new(
            scene.problem,
            &run.plan,
            run.iteration_cost,
            limits,
            scene.arithmetic(),
            |run| {
                run.tick();
                Watch::of(run.graph().bits(0))
            },
        );
        Self { scene, stepper }
    }

    /// At most `iterations` from each start. All have the noise of the scene's first pixel.
    pub fn follow(&self, starts: &[Vec<f64>], iterations: usize) -> Vec<RunPath> {
        let mut followed = Followed {
            scene: self.scene,
            starts,
            iterations,
            paths: Vec::new(),
        };
        drive(&mut self.stepper.batch(), Alerts::All, &mut followed);
        followed.paths
    }
}

struct Followed<'a> {
    scene: &'a Scene<'a>,
    starts: &'a [Vec<f64>],
    iterations: usize,
    paths: Vec<RunPath>,
}

impl Runs for Followed<'_> {
    type Ticket = usize;

    fn start(&mut self, lanes: &mut Lanes, lane: usize) -> Option<usize> {
        let (start, dimension) = (
            self.starts.get(self.paths.len())?,
            self.scene.problem.dimension,
        );
        // A start in doubles has no low parts.
        let mut padded = start.clone();
        padded.resize(self.scene.start_length(), 0.0);
        lanes.start(lane, self.scene.first_pixel, &padded);
        self.paths.push(RunPath {
            dimension,
            coordinates: start[..dimension].to_vec(),
            evaluations: vec![0],
            failure: None,
        });
        Some(self.paths.len() - 1)
    }

    fn has_ended(&mut self, lanes: &Lanes, lane: usize, ticket: usize) -> bool {
        let (path, [evaluations, iterations]) = (&mut self.paths[ticket], lanes.cost(lane));
        if iterations as usize == path.evaluations.len() && iterations as usize <= self.iterations {
            path.coordinates.extend(lanes.point(lane, path.dimension));
            path.evaluations.push(evaluations);
        }
        path.failure = Failure::from_label(-(lanes.signal(lane) as i32));
        path.failure.is_some() || iterations as usize >= self.iterations
    }
}

/// A run from a single start, which has ended.
#[derive(Clone, Copy)]
pub struct SingleRun<'a> {
    /// Its grid has one pixel.
    pub scene: Scene<'a>,
    pub run: &'a RunState,
    /// The map of that pixel.
    pub end: &'a BasinMap,
    pub most_iterates: usize,
}

impl SingleRun<'_> {
    pub fn kept_iterates(&self) -> usize {
        self.most_iterates.min(self.end.iterations[0] as usize)
    }
}
