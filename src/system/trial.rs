//! What a method of integration is asked for, and what it gives.

use std::cell::RefCell;

use super::flow::{Flow, Plane};
use super::hybrid::Margin;
use crate::formula::{Expr, Graph, INTEGER_BITS, Mask, Template, Vector};

/// Derivatives get this many times the tolerance. They steer a method but decide no label.
pub(super) const LOOSER_FOR_DERIVATIVES: f64 = 100.0;
/// No step may move the angle of a plane section by more than a turn over this, so that only the nearest copy of
/// the plane matters.
pub(super) const STEPS_PER_TURN: f64 = 16.0;

/// Where a step starts, in a regime in which the motion is smooth.
#[derive(Clone)]
pub(super) struct Outset<'a, 'g> {
    pub flow: &'a Flow,
    /// The rates and then the margins, as a function of the variables, the time and the `regime`.
    pub motion: &'a Template,
    pub regime: Vec<Expr<'g>>,
    pub margins: Vec<Margin<'g>>,
    /// The variables; then, if wanted, a row for each of its derivatives by the start.
    pub state: Vector<'g>,
    pub time: Expr<'g>,
    /// The longest step to try.
    pub limit: Expr<'g>,
    /// No margin makes a step shorter than this.
    pub instant: f64,
    /// The masks under which parts of the step may be skipped.
    pub branches: &'a RefCell<Vec<Mask<'g>>>,
}

impl<'g> Outset<'_, 'g> {
    pub fn dimension(&self) -> usize {
        self.flow.field.outputs.len()
    }

    /// The rates and then the margins.
    pub fn motion_at(&self, state: Vector<'g>, time: Expr<'g>) -> Vector<'g> {
        self.motion.apply(
            state
                .iter()
                .take(self.dimension())
                .chain([time])
                .chain(self.regime.iter().copied())
                .collect(),
        )
    }

    /// A formula that differentiates the motion, which it can do only by inputs. It gets a state, the time, and
    /// the motion there.
    pub fn formula(
        &self,
        values: impl for<'h> FnOnce(Vector<'h>, Expr<'h>, Vector<'h>) -> Vector<'h>,
    ) -> impl Fn(Vector<'g>, Expr<'g>) -> Vector<'g> {
        let (size, regime) = (self.state.len(), self.regime.clone());
        let graph = Graph::default();
        let inputs = Vector::inputs(&graph, 0..size + 1 + regime.len());
        let motion = self.motion.apply(
            inputs
                .iter()
                .take(self.dimension())
                .chain(inputs.iter().skip(size))
                .collect(),
        );
        let formula = Template::pruned(values(inputs.slice(0..size), inputs.get(size), motion));
        move |state, time| {
            formula.apply(
                state
                    .iter()
                    .chain([time])
                    .chain(regime.iter().copied())
                    .collect(),
            )
        }
    }
}

/// One attempt at a step.
#[derive(Clone, Copy)]
pub(super) struct Trial<'g> {
    pub length: Expr<'g>,
    pub end: Vector<'g>,
    pub is_accepted: Mask<'g>,
    pub next_limit: Expr<'g>,
    /// Whether it ends on the flow's plane.
    pub crosses: Mask<'g>,
}

impl<'g> Trial<'g> {
    pub fn if_else(self, condition: Mask<'g>, otherwise: Self) -> Self {
        let either = |a: Mask<'g>, b: Mask<'g>| Mask(condition.select(a.0, b.0));
        Self {
            length: condition.select(self.length, otherwise.length),
            end: self.end.if_else(condition, otherwise.end),
            is_accepted: either(self.is_accepted, otherwise.is_accepted),
            next_limit: condition.select(self.next_limit, otherwise.next_limit),
            crosses: either(self.crosses, otherwise.crosses),
        }
    }

    /// Where `fails` holds, it is to be tried again no longer than `limit`.
    pub fn rejected(self, fails: Mask<'g>, limit: Expr<'g>) -> Self {
        Self {
            is_accepted: self.is_accepted & !fails,
            next_limit: fails.select(limit.at_most(self.next_limit), self.next_limit),
            ..self
        }
    }

    /// Rejects it if a margin that was `before` at the start is too far below zero `after` it.
    pub fn stopping_short(self, before: Expr<'g>, after: Expr<'g>, tolerance: Expr<'g>) -> Self {
        let secant = (before / (before - after))
            .at_least(0.1)
            .at_most(1.0 - 1e-6);
        self.rejected(
            (after + tolerance).lt(before.at_most(0.0)),
            secant * self.length,
        )
    }
}

/// The place of the copy of the plane that is nearest to this value of its variable.
pub(super) fn nearest_copy<'g>(plane: &Plane, here: Expr<'g>) -> Expr<'g> {
    plane
        .angle
        .as_ref()
        .map_or(here.graph.constant(plane.at), |angle| {
            plane.at + angle.period * ((here - plane.at) * (1.0 / angle.period) + 0.5).floor()
        })
}

/// log₂ within 0.09, from the bits of a positive float. It is continuous, and so are the steps.
pub(super) fn rough_log2(x: Expr<'_>) -> Expr<'_> {
    x.shift_right(12).integer_to_float() * 2f64.powi(-40) - 1023.0
}

/// The inverse of [`rough_log2`].
pub(super) fn rough_exp2(x: Expr<'_>) -> Expr<'_> {
    x.at_most(1000.0)
        .at_least(-1000.0)
        .mul_add(2f64.powi(40), INTEGER_BITS + 1023.0 * 2f64.powi(40))
        .and_bits((1 << 51) - 1)
        .shift_left(12)
}

/// The columns of the derivatives in a state of `n` variables.
pub(super) fn offsets_of(state: Vector<'_>, n: usize) -> Vec<Vector<'_>> {
    let columns = state.len() / n - 1;
    (0..columns)
        .map(|column| {
            (0..n)
                .map(|row| state.get(n + row * columns + column))
                .collect()
        })
        .collect()
}

/// The state with these variables and columns of derivatives.
pub(super) fn joined<'g>(variables: Vector<'g>, offsets: &[Vector<'g>]) -> Vector<'g> {
    variables
        .iter()
        .chain(
            (0..variables.len()).flat_map(|row| offsets.iter().map(move |offset| offset.get(row))),
        )
        .collect()
}
