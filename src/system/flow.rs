//! An ODE with its section.

use super::angle::Angle;
use super::integral::Integral;
use super::units::{Units, rescaled};
use crate::formula::Template;

/// The most steps that an orbit gets, unless the config says more.
pub(super) const MOST_STEPS: u32 = 1 << 16;
pub(super) const TIGHTEST_STEP_TOLERANCE: f64 = 1e-16;
/// Waiting for a return longer than this, in a flow's own time scale, would take more than the most
/// steps.
const LONGEST_WAIT: f64 = 1e6;

/// A flow with more variables is [large](Flow::is_large).
const FEW_VARIABLES: usize = 12;

/// A tightened run takes at least this many steps, so that it sees a brief pulse.
const LEAST_STEPS_WHEN_TIGHT: f64 = 32.0;

#[derive(Clone, Debug)]
pub struct Flow {
    /// The right-hand sides, as a function of the variables and then the time.
    pub field: Template,
    /// Whether they use the time.
    pub is_forced: bool,
    /// Without one, only `dynamics` can follow the flow, and chooses `time` itself.
    pub has_section: bool,
    pub halt: Option<Halt>,
    /// The Poincaré map integrates from time 0 to this, or else to a plane that must come sooner.
    pub time: f64,
    pub plane: Option<Plane>,
    pub integral: Option<Integral>,
    /// The plane's place, or else the time, as the constant formula that a proof encloses.
    pub exact_section: Template,
    /// The error allowed in the image of a point, if the config gives it.
    pub accuracy: Option<f64>,
    /// The error allowed in one step.
    pub step_tolerance: f64,
    pub control: ErrorControl,
    pub max_step: f64,
    /// An orbit that needs more steps for one return is taken to have no image.
    /// Calibration sets it if the config does not.
    pub max_steps: Option<u32>,
    /// If the problem's points are in other units than the flow, the flow's unit of each variable.
    pub point_units: Option<Vec<f64>>,
}

/// Where an integration ends before it has returned to the section.
#[derive(Clone, Debug)]
pub struct Halt {
    /// A mask, as a function of the variables.
    pub condition: Template,
    /// At how many times within a step it is tested.
    pub tests: usize,
}

/// What the error of a step is measured against.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ErrorControl {
    /// The largest variable, or 1 if that is more. It allows the longest steps.
    Overall,
    /// Each variable's own size. A population that falls to 1e-16 and recovers needs this.
    EachVariable,
}

/// The section on which the last variable of the field equals `at`. A point leaves that variable
/// out.
#[derive(Clone, Debug)]
pub struct Plane {
    pub at: f64,
    /// 1 if orbits cross it upward, −1 if downward.
    pub direction: f64,
    /// If the variable is an angle, the plane comes again after each turn.
    pub angle: Option<Angle>,
}

impl Flow {
    /// Whether the field may jump across a surface of states. The integrator's derivatives leave out
    /// what a crossing does to nearby orbits.
    pub fn may_jump(&self) -> bool {
        self.field.may_jump(self.field.outputs.len())
    }

    /// Whether the code for its whole variational equation, which grows as the square of the variables, would
    /// be too long. Each column of its Jacobian then gets a lane of its own.
    pub(super) fn is_large(&self) -> bool {
        self.field.outputs.len() > FEW_VARIABLES
    }

    /// About the operations in the code for a field of so many, with its derivatives.
    pub fn size_of_code(operations: usize, variables: usize) -> usize {
        const OF_A_SERIES: usize = 100;
        const OF_AN_ENTRY_OF_THE_JACOBIAN: usize = 20;
        if variables > FEW_VARIABLES {
            2 * OF_A_SERIES * operations + OF_AN_ENTRY_OF_THE_JACOBIAN * variables * variables
        } else {
            variables * OF_A_SERIES * operations
        }
    }

    pub(super) fn step_limit(&self) -> u32 {
        self.max_steps.unwrap_or(MOST_STEPS)
    }

    pub(super) fn tightened(&self) -> Self {
        let (max_step, max_steps) = (
            self.max_step.min(self.time / LEAST_STEPS_WHEN_TIGHT),
            Some(self.step_limit().saturating_mul(8)),
        );
        Self {
            step_tolerance: TIGHTEST_STEP_TOLERANCE,
            max_step,
            max_steps,
            ..self.clone()
        }
    }

    pub(super) fn rescaled(&self, units: &Units) -> Self {
        let (variables, last) = (&units.variables, units.variables[units.variables.len() - 1]);
        let inputs = [&variables[..], &[units.time]].concat();
        let rates: Vec<_> = variables.iter().map(|unit| unit / units.time).collect();
        let plane = self.plane.as_ref().map(|plane| Plane {
            at: plane.at / last,
            direction: plane.direction,
            angle: plane.angle.as_ref().map(|angle| angle.in_unit(last)),
        });
        let integral = self.integral.as_ref().map(|integral| {
            let slopes = inputs.iter().map(|unit| 1.0 / unit);
            Integral {
                excess: rescaled(
                    &integral.excess,
                    &inputs,
                    &[1.0].into_iter().chain(slopes).collect::<Vec<_>>(),
                ),
                near: integral.near / variables[variables.len() - 2],
                is_conserved: integral.is_conserved,
            }
        });
        let longest = if plane.is_some() && units.time < 1.0 {
            LONGEST_WAIT
        } else {
            f64::INFINITY
        };
        Self {
            field: rescaled(&self.field, &inputs, &rates),
            time: (self.time / units.time).min(longest),
            exact_section: rescaled(
                &self.exact_section,
                &[],
                &[if plane.is_some() { last } else { units.time }],
            ),
            max_step: (self.max_step / units.time).min(longest),
            plane,
            integral,
            ..self.clone()
        }
    }
}
