//! One step of an integrator, in which each lane has its own length.

use std::cell::RefCell;

use super::flow::{Flow, Plane, Stepping};
use super::hybrid::{Bundle, Hybrid, Regime};
use super::trial::{Outset, Trial, joined, offsets_of};
use super::{stiff_step, taylor_step};
use crate::formula::{Column, Expr, Mask, Tape, Vector};

/// The time since the last return; once the state is the answer, that which the last return took.
pub(super) const TIME: Column = 0;
/// The longest step to try next.
pub(super) const STEP_LIMIT: Column = 1;
/// They are counted like the time.
pub(super) const STEPS: Column = 2;
const RETURNS: Column = 3;
/// A mask, set when the state is the answer.
pub(super) const DONE: Column = 4;
/// The variables; then, if wanted, a row for each of its derivatives by the start. A flow with surfaces then has
/// the lag of each column of those, and the number of surfaces in the present pile.
pub(super) const STATE: Column = 5;

/// A step below this share of the whole time no longer advances it.
const SHORTEST_STEP: f64 = 1e-17;
/// A step that a margin has cut short is followed by one at most this many times as long. Over a short
/// time the margins are bounded closely, which an orbit needs to get away from a surface that it touches.
const GROWTH_BESIDE_A_SURFACE: f64 = 16.0;

/// Surfaces pile up if an orbit meets so many of them, in steps that are all below this share of its time scale.
const MOST_IN_A_PILE: f64 = 2048.0;
const BRIEF: f64 = 1e-3;

/// What a step has done.
struct Progress<'g> {
    trial: Trial<'g>,
    /// For the columns after the state.
    carried: Vec<Expr<'g>>,
    is_stuck: Mask<'g>,
}

/// One step, which is repeated with a shorter limit if it proves too long.
pub(super) fn step<'g>(
    flow: &Flow,
    hybrid: Option<&Hybrid>,
    period: usize,
    state: Vector<'g>,
) -> Tape {
    let (graph, n) = (state.graph, flow.field.outputs.len());
    let [time, limit, steps, returns] =
        [TIME, STEP_LIMIT, STEPS, RETURNS].map(|column| graph.input(column));
    let branches = &RefCell::default();
    let outset = Outset {
        branches,
        flow,
        motion: &flow.field,
        regime: Vec::new(),
        margins: Vec::new(),
        state,
        time,
        limit,
        instant: 0.0,
    };
    let Progress {
        trial,
        carried,
        is_stuck,
    } = match hybrid {
        Some(hybrid) => up_to_a_surface(hybrid, outset),
        None => {
            let trial = onto_plane(&outset, attempt(&outset));
            Progress {
                is_stuck: !trial.length.gt(flow.time * SHORTEST_STEP),
                trial,
                carried: Vec::new(),
            }
        }
    };
    let Trial {
        length,
        end,
        is_accepted,
        next_limit,
        crosses,
    } = trial;
    let arrives = if flow.plane.is_some() {
        crosses
    } else {
        length.equals(flow.time - time)
    };
    let halts = flow.halt.as_ref().map_or(graph.truth(false), |halt| {
        Mask(halt.condition.apply(end.slice(0..n)).get(0))
    });

    let returned = is_accepted & arrives;
    let returns = returns + returned.select(1.0, 0.0);
    let lost = steps.ge(f64::from(flow.step_limit())) | !state.is_finite() | is_stuck & !arrives;
    let is_done = lost | returns.ge(period as f64) | is_accepted & halts;
    let restarts = returned & !is_done;
    let mut assignments = vec![
        (
            TIME,
            restarts.select(0.0, is_accepted.select(time + length, time)),
        ),
        (STEP_LIMIT, next_limit),
        (STEPS, restarts.select(0.0, steps + 1.0)),
        (RETURNS, returns),
        (DONE, is_done.0),
    ];
    assignments.extend(
        (STATE..).zip(
            end.if_else(is_accepted, state)
                .iter()
                .map(|x| lost.select(f64::NAN, x))
                .chain(carried),
        ),
    );
    Tape::branching(&assignments, &branches.borrow())
}

fn attempt<'g>(outset: &Outset<'_, 'g>) -> Trial<'g> {
    match outset.flow.stepping {
        Stepping::Taylor => taylor_step::attempt(outset),
        Stepping::Stiff => stiff_step::attempt(outset),
    }
}

fn up_to_a_surface<'g>(hybrid: &Hybrid, plain: Outset<'_, 'g>) -> Progress<'g> {
    let (
        &Outset {
            flow, time, limit, ..
        },
        n,
    ) = (&plain, plain.dimension());
    let graph = time.graph;
    let with_time =
        |state: Vector<'g>, time: Expr<'g>| state.iter().take(n).chain([time]).collect::<Vector>();
    let (regime, variables) = hybrid.regime_at(with_time(plain.state, time));
    let outset_in = |regime: &Regime<'g>, state: Vector<'g>| Outset {
        flow,
        motion: &hybrid.motion,
        regime: regime.packed(),
        margins: regime.margins.clone(),
        state,
        time,
        limit,
        instant: hybrid.instant(),
        branches: plain.branches,
    };
    let offsets = offsets_of(plain.state, n);
    let lags: Vec<_> = (0..offsets.len())
        .map(|k| graph.input(STATE + plain.state.len() + k))
        .collect();
    let at_start = outset_in(&regime, variables).motion_at(variables, time);
    let taken_back = offsets
        .iter()
        .zip(&lags)
        .map(|(&offset, &lag)| offset - lag * at_start.slice(0..n));
    let outset = outset_in(&regime, joined(variables, &taken_back.collect::<Vec<_>>()));

    // The forces of surfaces make long code, which most lanes can skip.
    let mut trial = match regime.when_free() {
        Some((is_held, free)) => {
            plain.branches.borrow_mut().extend([is_held, !is_held]);
            attempt(&outset).if_else(is_held, attempt(&outset_in(&free, outset.state)))
        }
        None => attempt(&outset),
    };
    let at_end = outset.motion_at(trial.end, time + trial.length);
    for (k, margin) in outset
        .margins
        .iter()
        .enumerate()
        .filter(|&(k, _)| at_start.get(n + k).exact().is_none())
    {
        let guarded =
            trial.stopping_short(at_start.get(n + k), at_end.get(n + k), margin.tolerance);
        trial = guarded.if_else(trial.length.gt(2.0 * outset.instant), trial);
    }
    let has_strayed = hybrid.has_strayed(with_time(trial.end, time + trial.length), &regime);
    trial = trial.rejected(
        has_strayed & trial.length.gt(2.0 * outset.instant),
        graph.constant(outset.instant),
    );
    let is_overdue = hybrid.is_any_overdue(with_time(variables, time), &regime);
    let standstill = Trial {
        length: graph.constant(0.0),
        end: outset.state,
        is_accepted: graph.truth(true),
        next_limit: limit,
        crosses: graph.truth(false),
    };
    trial = standstill.if_else(is_overdue, trial);

    let bundle = Bundle {
        state: trial.end.slice(0..n),
        offsets: offsets_of(trial.end, n),
        lags: lags
            .iter()
            .map(|&lag| is_overdue.select(lag, 0.0))
            .collect(),
    };
    let (arrived, has_met) = hybrid.arrive(&regime, time + trial.length, bundle);
    let next_limit = match flow.stepping {
        Stepping::Taylor => (has_met | is_overdue).select(
            flow.max_step,
            (GROWTH_BESIDE_A_SURFACE * trial.length).at_most(flow.max_step),
        ),
        Stepping::Stiff => trial.next_limit,
    };
    // A section that lies on a surface has the states just before it.
    let end = onto_plane(&outset, trial)
        .end
        .if_else(trial.crosses, joined(arrived.state, &arrived.offsets));
    let next_lag = |(new, old): (Expr<'g>, Expr<'g>)| {
        trial
            .is_accepted
            .select(trial.crosses.select(0.0, new), old)
    };
    let pile = graph.input(STATE + plain.state.len() + lags.len());
    let brief = BRIEF * flow.time.min(1.0);
    let next_pile = trial
        .length
        .gt(brief)
        .select(0.0, pile + (has_met | is_overdue).select(1.0, 0.0));
    Progress {
        is_stuck: !(trial.length.gt(1e-3 * outset.instant) | is_overdue) | pile.ge(MOST_IN_A_PILE),
        carried: arrived
            .lags
            .into_iter()
            .zip(lags)
            .map(next_lag)
            .chain([next_pile])
            .collect(),
        trial: Trial {
            end,
            next_limit: trial.is_accepted.select(next_limit, trial.next_limit),
            ..trial
        },
    }
}

/// Puts a trial that ends on the plane exactly there. A neighbouring orbit arrives earlier or later, so its offset
/// slides along the field.
fn onto_plane<'g>(outset: &Outset<'_, 'g>, trial: Trial<'g>) -> Trial<'g> {
    let Some(&Plane { at, .. }) = outset.flow.plane.as_ref() else {
        return trial;
    };
    let n = outset.dimension();
    let rates = outset
        .motion_at(trial.end, outset.time + trial.length)
        .slice(0..n);
    let slid = |offset: Vector<'g>| offset - (offset.get(n - 1) * (1.0 / rates.get(n - 1))) * rates;
    let offsets: Vec<_> = offsets_of(trial.end, n).into_iter().map(slid).collect();
    let on_plane = joined(
        trial.end.slice(0..n).with(n - 1, rates.graph.constant(at)),
        &offsets,
    );
    Trial {
        end: on_plane.if_else(trial.crosses, trial.end),
        ..trial
    }
}
