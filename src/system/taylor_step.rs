//! One step of an adaptive Taylor method (Jorba and Zou 2005), in which each lane has its own
//! length.

use std::ops::Range;

use super::flow::{ErrorControl, Flow, Halt, Plane};
use crate::formula::{
    Column, Expr, INTEGER_BITS, Mask, Vector, taylor_coefficients, variational_field,
};

/// The time since the last return; once the state is the answer, that which the last return took.
pub(super) const TIME: Column = 0;
/// The longest step to try next.
pub(super) const STEP_LIMIT: Column = 1;
const STEPS: Column = 2;
const RETURNS: Column = 3;
/// A mask, set when the state is the answer.
pub(super) const DONE: Column = 4;
/// The variables; then, if wanted, a row for each of its derivatives by the start.
pub(super) const STATE: Column = 5;

/// With a control for each variable, one that is smaller than this is controlled as if it had this
/// size.
const SMALLEST_SIZE: f64 = 1e-200;

/// No term of a step may move an angle by more than a turn over this.
const STEPS_PER_TURN: f64 = 16.0;
/// Derivatives get this many times the tolerance.
const LOOSER_FOR_DERIVATIVES: f64 = 100.0;
/// A step whose slope misses the field by this many tolerances has crossed a kink. A smooth step
/// misses by about its order.
const LARGEST_DEFECT: f64 = 100.0;
/// A step below this share of the whole time no longer advances it.
const SHORTEST_STEP: f64 = 1e-17;

/// The assignments of one step, which is repeated with a shorter limit if it proves too long.
pub(super) fn step<'g>(flow: &Flow, period: usize, state: Vector<'g>) -> Vec<(Column, Expr<'g>)> {
    let graph = state.graph;
    let n = flow.field.outputs.len();
    let [time, limit, steps, returns] =
        [TIME, STEP_LIMIT, STEPS, RETURNS].map(|column| graph.input(column));
    let order = (-0.5 * flow.step_tolerance.ln()).ceil().clamp(4.0, 18.0) as usize + 4;
    let series = Series(taylor_coefficients(
        state,
        time,
        variational_field(&flow.field, state, time),
        order,
    ));

    let tolerance =
        |part: Range<usize>| flow.step_tolerance * state.slice(part).max_norm().at_least(1.0);
    let mut log_step = series.part(0..n).log_reach(tolerance(0..n));
    if flow.control == ErrorControl::EachVariable {
        let reaches = (0..n).map(|k| {
            series
                .part(k..k + 1)
                .log_relative_reach(flow.step_tolerance)
        });
        log_step = reaches.fold(log_step, Expr::at_most);
    }
    if let Some(angle) = flow.plane.as_ref().and_then(|plane| plane.angle.as_ref()) {
        // A step must be well under half a turn, so that only the nearest copy of the plane
        // matters.
        let variable = series.part(n - 1..n);
        let reaches = (1..=order)
            .map(|k| variable.log_reach_of_term(k, graph.constant(angle.period / STEPS_PER_TURN)));
        log_step = reaches.fold(log_step, Expr::at_most);
    }
    if state.len() > n {
        // At an equilibrium only the derivatives move. They steer a method but decide no label.
        log_step = log_step.at_most(
            series
                .part(n..state.len())
                .log_reach(LOOSER_FOR_DERIVATIVES * tolerance(n..state.len())),
        );
    }
    let remaining = flow.time - time;
    let h = rough_exp2(log_step.at_most(1000.0).at_least(-1000.0))
        .at_most(limit)
        .at_most(remaining);
    let (h, arrives) = flow
        .plane
        .as_ref()
        .map_or((h, h.equals(remaining)), |plane| {
            crossing(plane, &series.part(n - 1..n), h)
        });

    let mut next = series.at(h);
    let rates = flow
        .field
        .apply(next.slice(0..n).iter().chain([time + h]).collect());
    let (mut accepted, mut next_limit) = (graph.truth(true), limit);
    if flow.field.may_have_kinks() {
        // A series cannot see a kink or a jump ahead, but then its slope misses the field at the
        // end.
        let defect = series.part(0..n).slope_at(h) - rates;
        accepted = (h * defect.map(Expr::abs).sum()).le(LARGEST_DEFECT * tolerance(0..n));
        next_limit = accepted.select((2.0 * limit).at_most(flow.max_step), 0.25 * h);
    }
    if let Some(plane) = &flow.plane {
        next = onto_plane(plane, next, rates).if_else(arrives, next);
    }

    let (mut h, mut halts) = (h, graph.truth(false));
    if let Some(halt) = &flow.halt {
        (h, next, halts) = first_halt(halt, &series.part(0..n), h, next);
    }
    let returned = accepted & arrives;
    let returns = returns + returned.select(1.0, 0.0);
    let stuck = !(h.gt(flow.time * SHORTEST_STEP) | arrives);
    let lost = steps.ge(f64::from(flow.step_limit())) | !state.is_finite() | stuck;
    let is_done = lost | returns.ge(period as f64) | accepted & halts;
    let mut assignments = vec![
        (
            TIME,
            (returned & !is_done).select(0.0, accepted.select(time + h, time)),
        ),
        (STEP_LIMIT, next_limit),
        (STEPS, returned.select(0.0, steps + 1.0)),
        (RETURNS, returns),
        (DONE, is_done.0),
    ];
    assignments.extend(
        (STATE..).zip(
            next.if_else(accepted, state)
                .iter()
                .map(|x| lost.select(f64::NAN, x)),
        ),
    );
    assignments
}

/// Cuts a step of length `h`, which ends in the state `end`, at the first test that finds the
/// condition to hold. Returns the length, the state, and where that happened.
fn first_halt<'g>(
    halt: &Halt,
    variables: &Series<'g>,
    h: Expr<'g>,
    end: Vector<'g>,
) -> (Expr<'g>, Vector<'g>, Mask<'g>) {
    let n = variables.0[0].len();
    let holds = |point: Vector<'g>| Mask(halt.condition.apply(point).get(0));
    let last = (h, end, holds(end.slice(0..n)));
    (1..halt.tests).rfold(last, |(later, state, halts), test| {
        let time = h * (test as f64 / halt.tests as f64);
        let point = variables.at(time);
        let here: Vector = point.iter().chain(end.iter().skip(n)).collect();
        let halts_here = holds(point);
        (
            halts_here.select(time, later),
            here.if_else(halts_here, state),
            halts | halts_here,
        )
    })
}

/// Coefficients, from the constant term up.
struct Series<'g>(Vec<Vector<'g>>);

impl<'g> Series<'g> {
    fn part(&self, entries: Range<usize>) -> Self {
        Self(
            self.0
                .iter()
                .map(|term| term.slice(entries.clone()))
                .collect(),
        )
    }

    fn at(&self, h: Expr<'g>) -> Vector<'g> {
        self.0
            .iter()
            .rev()
            .copied()
            .reduce(|sum, term| term + h * sum)
            .expect("a series has terms")
    }

    fn slope_at(&self, h: Expr<'g>) -> Vector<'g> {
        Self((1..self.0.len()).map(|k| k as f64 * self.0[k]).collect()).at(h)
    }

    /// log₂ of the step at which the last two terms, which stand for the error, reach `tolerance`.
    fn log_reach(&self, tolerance: Expr<'g>) -> Expr<'g> {
        let last = self.0.len() - 1;
        self.log_reach_of_term(last, tolerance)
            .at_most(self.log_reach_of_term(last - 1, tolerance))
    }

    fn log_reach_of_term(&self, k: usize, size: Expr<'g>) -> Expr<'g> {
        (rough_log2(size) - rough_log2(self.0[k].max_norm())) * (1.0 / k as f64)
    }

    /// As [`Self::log_reach`], for an error relative to the largest of the first three terms. A
    /// variable that passes through zero is so measured by how far it moves in the step.
    fn log_relative_reach(&self, tolerance: f64) -> Expr<'g> {
        let against = |first: usize| {
            let size = self.0[first].max_norm().at_least(SMALLEST_SIZE);
            Self(self.0[first..].to_vec()).log_reach(tolerance * size)
        };
        against(0).at_least(against(1)).at_least(against(2))
    }
}

/// Shortens a step of the plane's variable so that it ends on the plane, and says where it then
/// does.
fn crossing<'g>(plane: &Plane, variable: &Series<'g>, h: Expr<'g>) -> (Expr<'g>, Mask<'g>) {
    let here = variable.0[0].get(0);
    let nearest = plane
        .angle
        .as_ref()
        .map_or(h.graph.constant(plane.at), |angle| {
            plane.at + angle.period * ((here - plane.at) * (1.0 / angle.period) + 0.5).floor()
        });
    let height = |value: Vector<'g>| plane.direction * (value.get(0) - nearest);
    let start = height(variable.0[0]);
    // An orbit that grazes the plane could cross it twice within a step.
    let (below, below_halfway) = (start.lt(0.0), height(variable.at(0.5 * h)).lt(0.0));
    let h = (below & !below_halfway | !below & below_halfway).select(0.5 * h, h);
    let end = height(variable.at(h));
    let crosses = below & end.ge(0.0);

    // Newton's method from the secant's zero, kept within a bracket.
    let (mut low, mut high, mut t) = (h.graph.constant(0.0), h, h * start / (start - end));
    for _ in 0..7 {
        let value = height(variable.at(t));
        (low, high) = (value.lt(0.0).select(t, low), value.lt(0.0).select(high, t));
        let newton = t - value / (plane.direction * variable.slope_at(t).get(0));
        t = (newton.ge(low) & newton.le(high)).select(newton, 0.5 * (low + high));
    }
    (crosses.select(t, h), crosses)
}

/// The state on the plane. A neighbouring orbit arrives earlier or later, so its offset slides
/// along the field.
fn onto_plane<'g>(plane: &Plane, state: Vector<'g>, rates: Vector<'g>) -> Vector<'g> {
    let n = rates.len();
    let columns = state.len() / n - 1;
    let variation = |row: usize, column: usize| state.get(n + row * columns + column);
    let slid = |k: usize| {
        let (row, column) = (k / columns, k % columns);
        variation(row, column)
            - rates.get(row) * (variation(n - 1, column) * (1.0 / rates.get(n - 1)))
    };
    state
        .slice(0..n)
        .with(n - 1, state.graph.constant(plane.at))
        .iter()
        .chain((0..state.len() - n).map(slid))
        .collect()
}

/// log₂ within 0.09, from the bits of a positive float. It is continuous, and so are the steps.
fn rough_log2(x: Expr<'_>) -> Expr<'_> {
    x.shift_right(12).integer_to_float() * 2f64.powi(-40) - 1023.0
}

/// The inverse of [`rough_log2`].
fn rough_exp2(x: Expr<'_>) -> Expr<'_> {
    x.mul_add(2f64.powi(40), INTEGER_BITS + 1023.0 * 2f64.powi(40))
        .and_bits((1 << 51) - 1)
        .shift_left(12)
}
