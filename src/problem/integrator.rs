//! An adaptive Taylor integrator (Jorba and Zou 2005) in which each lane has its own steps.

use super::Flow;
use crate::eval::{Backend, Columns, Kernel};
use crate::formula::{
    Column, Expr, Graph, INTEGER_BITS, Matrix, Tape, Template, Vector, jacobian, taylor_coefficients,
};

/// Which lane of the caller this one serves.
const OWNER: Column = 0;
const TIME: Column = 1;
/// The longest step to try next.
const STEP_LIMIT: Column = 2;
const STEPS: Column = 3;
const RETURNS: Column = 4;
/// A mask, set when the state is the answer.
const DONE: Column = 5;
/// The variables, then their derivatives by the start if those are wanted.
const STATE: Column = 6;

pub(super) struct Integrator {
    step: Kernel,
    dimension: usize,
    /// A new lane's value in each column.
    initial: Vec<f64>,
    lanes: usize,
}

impl Integrator {
    pub(super) fn new(
        flow: &Flow,
        period: usize,
        with_jacobian: bool,
        lanes: usize,
        backend: Backend,
    ) -> Self {
        let n = flow.field.outputs.len();
        let mut initial = vec![0.0; STATE + n];
        initial[STEP_LIMIT] = flow.max_step;
        if with_jacobian {
            initial.extend((0..n * n).map(|k| f64::from(k / n == k % n)));
        }
        let graph = Graph::default();
        let state = Vector::inputs(&graph, STATE..initial.len());
        let tape = Tape::new(&step(flow, period, state));
        Self { step: Kernel::new(&tape, lanes, backend), dimension: n, initial, lanes }
    }

    pub(super) fn memory(&self) -> Columns {
        Columns::new(self.initial.len(), self.lanes)
    }

    /// Integrates the lanes whose mask in column `wanted` is set, in the columns after it.
    pub(super) fn run(&self, caller: &mut Columns, wanted: Column, lanes: usize, own: &mut Columns) {
        let mut active = 0;
        for lane in 0..lanes {
            own.set(OWNER, active, f64::from_bits(lane as u64));
            for k in 0..self.dimension {
                own.set(STATE + k, active, caller.get(wanted + 1 + k, lane));
            }
            active += usize::from(caller.get(wanted, lane).to_bits() != 0);
        }
        for column in (TIME..STATE).chain(STATE + self.dimension..self.initial.len()) {
            own[column][..active].fill(self.initial[column]);
        }
        while active > 0 {
            self.step.run(own, 0..active);
            for lane in (0..active).rev() {
                if own.get(DONE, lane).to_bits() != 0 {
                    let owner = own.get(OWNER, lane).to_bits() as usize;
                    for column in STATE..self.initial.len() {
                        caller.set(wanted + 1 + column - STATE, owner, own.get(column, lane));
                    }
                    active -= 1;
                    if lane != active {
                        own.copy_lane(active, lane, 0..self.initial.len());
                    }
                }
            }
        }
    }
}

/// The assignments of one step, which is repeated with a shorter limit if it proves too long.
fn step<'g>(flow: &Flow, period: usize, state: Vector<'g>) -> Vec<(Column, Expr<'g>)> {
    let graph = state.graph;
    let n = flow.field.outputs.len();
    let [time, limit, steps, returns] = [TIME, STEP_LIMIT, STEPS, RETURNS].map(|column| graph.input(column));
    let order = (-0.5 * flow.step_tolerance.ln()).ceil().clamp(4.0, 18.0) as usize + 4;
    let series = taylor_coefficients(state, time, variational_field(&flow.field, state, time), order);

    // The last two terms stand for the error.
    let tolerance_of =
        |part: std::ops::Range<usize>| flow.step_tolerance * state.slice(part).max_norm().at_least(1.0);
    let reach = |part: std::ops::Range<usize>, slack: f64| {
        let allowed = rough_log2(slack * tolerance_of(part.clone()));
        let by_term =
            |k: usize| (allowed - rough_log2(series[k].slice(part.clone()).max_norm())) * (1.0 / k as f64);
        by_term(order).at_most(by_term(order - 1))
    };
    let mut log_step = reach(0..n, 1.0);
    if state.len() > n {
        // At an equilibrium only the derivatives move. They steer a method but decide no label.
        log_step = log_step.at_most(reach(n..state.len(), 100.0));
    }
    let remaining = flow.time - time;
    let h = rough_exp2(log_step.at_most(1000.0).at_least(-1000.0)).at_most(limit).at_most(remaining);

    let horner = |terms: &mut dyn Iterator<Item = Vector<'g>>| {
        terms.reduce(|sum, term| term + h * sum).expect("terms")
    };
    let next = horner(&mut series.iter().rev().copied());
    // A series cannot see a kink or a jump ahead, but then its slope misses the field at the end.
    let slope = horner(&mut (1..=order).rev().map(|k| k as f64 * series[k].slice(0..n)));
    let defect = slope - field_at(&flow.field, next.slice(0..n), time + h);
    let fits = (h * defect.map(Expr::abs).sum()).le(100.0 * tolerance_of(0..n));
    let accepted = fits | graph.truth(!flow.field.may_have_kinks());

    let returned = accepted & h.equals(remaining);
    let returns = returns + returned.select(1.0, 0.0);
    let lost = steps.ge(f64::from(flow.step_limit())) | !state.is_finite() | !h.gt(flow.time * 1e-17);
    let mut assignments = vec![
        (TIME, returned.select(0.0, accepted.select(time + h, time))),
        (
            STEP_LIMIT,
            if flow.field.may_have_kinks() {
                accepted.select((2.0 * limit).at_most(flow.max_step), 0.25 * h)
            } else {
                limit
            },
        ),
        (STEPS, returned.select(0.0, steps + 1.0)),
        (RETURNS, returns),
        (DONE, (lost | returns.ge(period as f64)).0),
    ];
    assignments.extend((STATE..).zip(next.if_else(accepted, state).iter().map(|x| lost.select(f64::NAN, x))));
    assignments
}

fn field_at<'g>(field: &Template, x: Vector<'g>, time: Expr<'g>) -> Vector<'g> {
    field.apply(x.iter().chain([time]).collect())
}

/// The field, followed by V′ = (∂field/∂x)·V if the state has such a matrix V.
fn variational_field<'g>(field: &Template, state: Vector<'g>, time: Expr<'g>) -> Vector<'g> {
    let n = field.outputs.len();
    let x = state.slice(0..n);
    let rates = field_at(field, x, time);
    if state.len() == n {
        return rates;
    }
    let variations = jacobian(rates, x) * Matrix { entries: state.slice(n..state.len()) };
    rates.iter().chain(variations.entries.iter()).collect()
}

/// log₂ within 0.09, from the bits of a positive float. It is continuous, and so are the steps.
fn rough_log2(x: Expr<'_>) -> Expr<'_> {
    x.shift_right(12).integer_to_float() * 2f64.powi(-40) - 1023.0
}

/// The inverse of [`rough_log2`].
fn rough_exp2(x: Expr<'_>) -> Expr<'_> {
    x.mul_add(2f64.powi(40), INTEGER_BITS + 1023.0 * 2f64.powi(40)).and_bits((1 << 51) - 1).shift_left(12)
}
