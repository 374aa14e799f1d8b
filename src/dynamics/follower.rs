//! What the engine needs to follow a system's orbits from the pixels of a grid.

use super::orbits::Orbits;
use super::system::{Clock, SUBSTEPS, System};
use crate::basin::{Scene, SingleRun, Statistics, Tracer};
use crate::method::Failure;
use crate::model::{Experiment, Limits};
use crate::report::{LONGEST_PATH, Trace};
use crate::solve::Region;
use crate::system::{BatchFormula, Integration, Units};
use crate::text::{percent, significant};

pub struct Follower {
    /// From a place of the grid to what its run starts from.
    pub start: BatchFormula,
    /// Whether a point of the grid is a state as it is.
    has_plain_starts: bool,
    /// The space of states, in which the ends of runs are sampled.
    region: Region,
    /// The most steps of a run.
    pub budget: u32,
}

impl Follower {
    pub fn new(
        experiment: &Experiment,
        region: &Region,
        system: &System,
        start: BatchFormula,
    ) -> Self {
        let n = system.dimension();
        Self {
            start,
            has_plain_starts: experiment.plane.is_none()
                && n == experiment.problem.dimension
                && region.units.are_unchanged(),
            region: Region {
                centre: vec![0.0; n],
                half_widths: system.sizes.clone(),
                units: Units::unchanged(system.sizes.clone()),
                angles: system.problem.angles.clone(),
                ..region.clone()
            },
            budget: experiment.stop.most_steps(),
        }
    }

    /// The scene of a pass, for runs that follow this system.
    pub fn scene<'a>(&'a self, system: &'a System, pass: Scene<'a>) -> Scene<'a> {
        Scene {
            problem: &system.problem,
            region: &self.region,
            start: (!self.has_plain_starts).then_some(&self.start),
            // The classifiers keep the budget, since they have a verdict at its end.
            limits: Limits {
                evaluations: u32::MAX,
                iterations: None,
            },
            ..pass
        }
    }

    /// The orbit from a single start, in the user's units.
    pub fn trace(&self, system: &System, single: &SingleRun, ending: String) -> Trace {
        let (scene, SingleRun { run, end, .. }) = (self.scene(system, single.scene), single);
        let (steps, failure) = (single.kept_iterates(), Failure::from_label(end.labels[0]));
        let path = Tracer::new(&scene, run, scene.limits)
            .follow(&scene.first_starts(run), steps)
            .remove(0);
        let restored = |state: &[f64]| {
            system
                .units
                .restore_point(&state[..state.len().min(system.typed_variables())])
        };
        let mut curve = Vec::new();
        if system.clock == Clock::Interval && !system.problem.in_plane {
            // Each piece starts at a point of the run, so that a chaotic curve keeps to it.
            let (between, most) = (SUBSTEPS as usize, LONGEST_PATH / SUBSTEPS as usize);
            let states: Vec<_> = path
                .points()
                .take(steps.min(most))
                .map(<[f64]>::to_vec)
                .collect();
            let pieces = Orbits::new(&system.subdivided(SUBSTEPS)).record(&states, between);
            for (state, piece) in states.iter().zip(pieces) {
                curve.extend([&state[..]].into_iter().chain(piece.points()).map(restored));
            }
            curve.extend(path.points().nth(states.len()).map(restored));
        }
        let ending = match system.interval() {
            Some(step) => format!("{ending}, in steps of time {}", significant(step)),
            None => ending,
        };
        Trace {
            points: path.points().map(restored).collect(),
            costs: path.evaluations.clone(),
            curve,
            ..Trace::new(single, ending, Err(failure.unwrap_or(Failure::Unlisted)))
        }
    }
}

/// Says why so many starts have no orbit.
pub fn warning_of_lost_starts(system: &System, statistics: &Statistics) -> Option<String> {
    let lost = statistics.share_failing(Failure::NotFinite);
    let causes = match system.stated.flow() {
        None => "leave the formula's domain",
        Some(flow) if flow.integral.is_some() => {
            "miss the integral's level, or cannot be integrated"
        }
        Some(flow) if flow.has_hidden_jumps() => {
            "leave the formula's domain, or slide along a jump that lies under a root, a power or another jump"
        }
        Some(flow) if flow.may_jump() && system.interval().is_some() => {
            "leave the formula's domain, or meet events or switches that pile up without end. \
             An exit can stop them before that"
        }
        Some(_) if system.interval().is_none() => {
            "do not return to the section, as at an equilibrium"
        }
        Some(_) => "leave the formula's domain, or need more than `integrator.max_steps`",
    };
    (lost >= NOTICEABLE).then(|| {
        format!(
            "{} of the starts count as not finite: they {causes}",
            percent(lost)
        )
    })
}

pub fn warning_of_integration(method: &str, integration: Option<Integration>) -> Option<String> {
    let Integration {
        accuracy,
        measured_error,
        ..
    } = integration?;
    (measured_error > accuracy).then(|| format!("`{method}` cannot integrate the flow to {accuracy:.1e}; the error of a step reaches {measured_error:.1e}"))
}

/// A share of the starts gets a warning from this size on.
pub const NOTICEABLE: f64 = 0.01;
