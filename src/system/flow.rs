//! An ODE with its section.

use super::angle::Angle;
use super::events::Events;
use super::integral::Integral;
use super::units::{Units, rescaled};
use crate::formula::{Graph, Side, Switches, Template, Vector};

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
    pub events: Events,
    /// Whether those use the time.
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
    /// So many of the last variables are only totals, which the control leaves out.
    pub totals: usize,
    pub stepping: Stepping,
    /// Whether the config has chosen that. Otherwise calibration does.
    pub is_stepping_given: bool,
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
    /// Truth values of the variables, whose surfaces a step must not cross.
    pub exits: Option<Template>,
}

/// The method of integration.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stepping {
    Taylor,
    Stiff,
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
    /// Whether the state or the field may jump at a surface of states. The divergence then leaves out some changes of volume.
    pub fn may_jump(&self) -> bool {
        !self.events.is_empty() || self.field.may_jump(self.field.outputs.len())
    }

    /// Whether the field may jump at a surface that the integrator does not locate. Its derivatives then leave out
    /// what a crossing does to nearby orbits.
    pub fn has_hidden_jumps(&self) -> bool {
        let (graph, n) = (Graph::default(), self.field.outputs.len());
        self.field.may_jump(n) && {
            let side = Side {
                above: graph.input(n + 1),
                below: graph.input(n + 2),
                level: graph.input(n + 3),
            };
            let piece = Switches::of(&self.field, n + 1, n)
                .choosing(Vector::inputs(&graph, 0..n + 1), |_, _| side);
            Template::pruned(piece.values).may_jump(n)
        }
    }

    /// Those of the rates, of each event's two truths and of the exits, if there are any.
    pub fn switches(&self) -> Option<Switches> {
        let exits = self.halt.as_ref().and_then(|halt| halt.exits.as_ref());
        if self.events.is_empty() && exits.is_none() && !self.field.may_have_kinks() {
            return None;
        }
        let n = self.field.outputs.len();
        let all = Template::build(n + 1, |point| {
            let events = self
                .events
                .at(point)
                .into_iter()
                .flat_map(|event| [event.holds, event.crossing]);
            let exits = exits
                .into_iter()
                .flat_map(|exits| exits.apply(point).iter());
            self.field
                .apply(point)
                .iter()
                .chain(events)
                .chain(exits)
                .collect()
        });
        Some(Switches::of(&all, n + 1, n)).filter(|switches| !switches.surfaces.is_empty())
    }

    /// The same flow as it is integrated in doubles. A proof reads the field as it was typed.
    pub fn with_limits_filled_in(&self) -> Self {
        let filled = self
            .field
            .with_limits_filled_in(self.field.outputs.len() + 1);
        Self {
            field: filled.unwrap_or_else(|| self.field.clone()),
            ..self.clone()
        }
    }

    /// Makes it a flow of so many `variables`. `places` are those of the old variables and the old time among the new.
    /// `rates` gets the new variables and time, and the old rates there.
    pub fn embed(
        &mut self,
        variables: usize,
        places: &[usize],
        rates: impl for<'g> FnOnce(Vector<'g>, Vector<'g>) -> Vector<'g>,
    ) {
        self.field = Template::build(variables + 1, |point| {
            rates(
                point,
                self.field
                    .apply(places.iter().map(|&place| point.get(place)).collect()),
            )
        });
        (self.events, self.halt) = (self.events.embedded(variables, places), None);
    }

    /// Takes over how another flow is integrated.
    pub fn integrate_like(&mut self, fitted: &Self) {
        (self.step_tolerance, self.control, self.stepping) =
            (fitted.step_tolerance, fitted.control, fitted.stepping);
        (self.max_step, self.max_steps) = (fitted.max_step, fitted.max_steps);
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
        let (max_step, max_steps) =
            (
                self.max_step.min(self.time / LEAST_STEPS_WHEN_TIGHT),
                // The stiff method has a lower order, and so needs far more steps for the last digits.
                Some(self.step_limit().saturating_mul(8).max(
                    if self.stepping == Stepping::Stiff {
                        MOST_STEPS
                    } else {
                        0
                    },
                )),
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
            events: self.events.in_units(&inputs),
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
