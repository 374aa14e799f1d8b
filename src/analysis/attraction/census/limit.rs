//! An attractor as the search keeps it.

use std::sync::OnceLock;

use super::ball::Ball;
use super::cover::Cover;
use super::cycle::Cycle;
use super::section::Section;
use crate::dynamics::{Ending, Path, System};
use crate::report::{Attractor, AttractorKind, Period};
use crate::system::Angles;

/// Where some orbits end up, and how to tell that an orbit has got there.
pub struct Limit {
    pub shape: Shape,
    /// Whether a start in the window is known to go there.
    pub is_reached: bool,
    /// Whether orbits from the surroundings go there.
    pub is_in_surroundings: bool,
    pub description: OnceLock<Attractor>,
}

pub enum Shape {
    Ending(Ending),
    /// Finitely many points, with a ball around each or around the first.
    Points(Cycle, Vec<Ball>),
    Spread(Box<Spread>),
    /// Some of the places where orbits come to rest, though none of them attracts.
    Rest(Vec<Vec<f64>>),
}

/// A set of infinitely many points.
pub struct Spread {
    pub kind: AttractorKind,
    pub cover: Cover,
    /// Orbits on it. Those of a flow without forcing have many points to a step.
    pub paths: Vec<Path>,
    /// For each step.
    pub exponents: Vec<f64>,
    /// A flow's periodic orbit, on a section.
    pub cycle: Option<(Section, Cycle)>,
    /// The share of the starts in its cells that go elsewhere.
    pub strays: f64,
}

impl Limit {
    pub fn new(shape: Shape) -> Self {
        Self {
            shape,
            is_reached: false,
            is_in_surroundings: false,
            description: OnceLock::new(),
        }
    }

    pub fn captures(&self, state: &[f64], angles: &Angles) -> bool {
        match &self.shape {
            Shape::Ending(_) | Shape::Rest(_) => false,
            Shape::Points(_, balls) => balls.iter().any(|ball| ball.level(state, angles) <= 1.0),
            Shape::Spread(spread) => spread.cover.holds(state.iter().copied()),
        }
    }

    /// Some states on it.
    pub fn states(&self) -> Vec<&[f64]> {
        match &self.shape {
            Shape::Ending(_) => Vec::new(),
            Shape::Rest(points) => points.iter().map(Vec::as_slice).collect(),
            Shape::Points(cycle, _) => cycle.points.iter().map(Vec::as_slice).collect(),
            Shape::Spread(spread) => spread.paths.iter().flat_map(Path::points).collect(),
        }
    }

    /// The populations that have died out on it, if its basin is riddled for that.
    pub fn extinct(&self) -> Vec<usize> {
        match &self.shape {
            Shape::Spread(spread) => spread.cover.extinct(),
            _ => Vec::new(),
        }
    }

    pub fn first_state(&self) -> Option<&[f64]> {
        match &self.shape {
            Shape::Ending(_) => None,
            Shape::Rest(points) => Some(&points[0]),
            Shape::Points(cycle, _) => Some(&cycle.points[0]),
            Shape::Spread(spread) => spread.paths[0].points().next(),
        }
    }

    pub fn kind(&self) -> AttractorKind {
        match &self.shape {
            Shape::Ending(Ending::Exit(_)) => AttractorKind::Exit,
            Shape::Ending(_) => AttractorKind::Escape,
            Shape::Rest(_) => AttractorKind::Equilibria,
            Shape::Points(cycle, _) if cycle.points.len() == 1 => AttractorKind::Point,
            Shape::Points(..) => AttractorKind::Cycle,
            Shape::Spread(spread) => spread.kind,
        }
    }

    /// Only its kind, its period and one of its points.
    pub fn sketch(&self, system: &System) -> Attractor {
        let period = match &self.shape {
            Shape::Points(cycle, _) => Some(Period::Steps(cycle.points.len())),
            Shape::Spread(spread) => spread
                .cycle
                .as_ref()
                .map(|(_, cycle)| Period::Time(cycle.time * system.time_unit())),
            Shape::Ending(_) | Shape::Rest(_) => None,
        };
        let points = self
            .first_state()
            .map(|state| system.units.restore_point(state))
            .into_iter()
            .collect();
        Attractor {
            period,
            points,
            ..Attractor::of_kind(self.kind())
        }
    }

    /// Attractors are listed by kind, by period, and then by their centres, from right to left. It
    /// depends neither on the window nor on the order in which they were found.
    pub fn rank(&self, system: &System) -> ((bool, AttractorKind), usize, Vec<i64>) {
        let (period, grain) = match &self.shape {
            Shape::Ending(ending) => (ending.code(), 1.0),
            Shape::Points(cycle, _) => (cycle.points.len(), 1e-6),
            Shape::Spread(_) | Shape::Rest(_) => (0, 1e-1),
        };
        let states = self.states();
        let centre = |k: usize| {
            states.iter().map(|state| state[k]).sum::<f64>() / states.len().max(1) as f64
        };
        let place = |k: usize| -(centre(k) / (grain * system.sizes[k])).round() as i64;
        (
            self.kind().rank(),
            period,
            (0..system.dimension()).map(place).collect(),
        )
    }
}
