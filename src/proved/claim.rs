//! What is to be proved: how a state moves, and where it may end.

use super::core::Core;
use crate::formula::{MOST_UNKNOWNS, Template};
use crate::system::Angles;

/// The label of a cell of which nothing is proved.
pub const UNDECIDED: i32 = -1;

/// A set has an unknown for each variable, and two for the place in the window.
const MOST_VARIABLES: usize = MOST_UNKNOWNS - 2;
/// The nodes of a step's formula times its unknowns. More would take too long to compile.
const MOST_WORK: usize = 200_000;

pub enum Motion {
    /// The next state. In a parameter plane its inputs end with the pixel's two coordinates.
    Map(Template),
    Flow {
        /// The rates, from the state and then the time.
        field: Template,
        /// Whether the time starts afresh at 1. Only the states at those moments are compared with the targets.
        is_forced: bool,
        /// A time in which the state changes much.
        time_scale: f64,
    },
}

/// A solution or a bounded attractor.
pub struct Landmark {
    pub label: i32,
    /// Some of its states.
    pub states: Vec<Vec<f64>>,
    pub core: Option<Core>,
    /// Whether a trapping region may stand for it, if it has no core.
    pub may_be_trapped: bool,
}

pub struct Claim {
    pub motion: Motion,
    /// From the two coordinates of a place in the window to its state.
    pub start: Template,
    /// The extent of the motion in each variable, roughly. It bears only on how much gets decided.
    pub sizes: Vec<f64>,
    /// A whole turn of one of these must change no fate.
    pub angles: Angles,
    pub landmarks: Vec<Landmark>,
    /// The truth of each exit as 1 or 0, and the label of each.
    pub exits: Option<(Template, Vec<i32>)>,
    pub escape: Option<i32>,
    /// In a parameter plane, the label of each period from 1. Elsewhere there are none.
    pub periods: Vec<i32>,
    /// The steps that a plain run gets.
    pub budget: u32,
}

impl Claim {
    pub(super) fn dimension(&self) -> usize {
        self.sizes.len()
    }

    pub(super) fn is_in_plane(&self) -> bool {
        !self.periods.is_empty()
    }

    pub(super) fn map(&self) -> Option<&Template> {
        match &self.motion {
            Motion::Map(map) => Some(map),
            Motion::Flow { .. } => None,
        }
    }

    /// For each variable a power of two, by which its size is near 1.
    pub(super) fn weights(&self) -> Vec<f64> {
        let weight = |size: &f64| (-size.log2().round()).exp2();
        self.sizes.iter().map(weight).collect()
    }

    /// The error says why no set can be carried along in so many variables.
    pub fn check_dimension(dimension: usize) -> Result<(), String> {
        if dimension > MOST_VARIABLES {
            return Err(format!("it has more than {MOST_VARIABLES} variables"));
        }
        Ok(())
    }

    /// The error says why no set can be carried along.
    pub(super) fn check(&self) -> Result<(), String> {
        Self::check_dimension(self.dimension())?;
        // A Taylor step costs as much as this many evaluations of the field.
        const SERIES: usize = 30;
        let (step, evaluations) = match &self.motion {
            Motion::Map(map) => (map, 1),
            Motion::Flow { field, .. } => (field, SERIES),
        };
        let exits = self.exits.iter().map(|(truths, _)| truths);
        if !exits
            .chain([step, &self.start])
            .all(Template::has_affine_form)
        {
            return Err("`erf`, `gamma` and Bessel functions have no affine forms".to_owned());
        } else if step.nodes.len() * evaluations * (self.dimension() + 2) > MOST_WORK {
            return Err("its step is too long a formula".to_owned());
        }
        Ok(())
    }
}
