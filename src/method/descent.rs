//! Descent along a line: backtracking, and the frame that the methods with a line search share.

use super::run::{Value, Variable};
use super::{Failure, LineSearch, Run, exact_search, wolfe};
use crate::formula::{Expr, Mask, Vector};

/// How a backtracking search stands after one tick.
pub(super) struct Backtrack<'g, T> {
    pub accepted: Mask<'g>,
    /// The shortest step was refused too.
    pub exhausted: Mask<'g>,
    /// The accepted step, and what its trial gave.
    pub step: Expr<'g>,
    pub value: T,
}

/// Tries `t`, shrinking it while `trial` refuses it. When the search ends, `t` is reset.
pub(super) fn backtrack<'g, T: Value<'g>>(
    run: &Run<'g>,
    t: Variable<'_, 'g, Expr<'g>>,
    shortest: f64,
    trial: impl Fn(Expr<'g>) -> (Mask<'g>, T),
) -> Backtrack<'g, T> {
    let mut searching = run.graph().truth(true);
    let mut accepted = run.graph().truth(false);
    let mut candidate = t.get();
    let mut last: Option<(Expr, Vector)> = None;
    for _ in 0..run.trials_per_tick() {
        let (serves, value) = run.when(searching, || trial(candidate));
        let value = value.into_entries();
        last = Some(last.map_or((candidate, value), |(step, old)| {
            (searching.select(candidate, step), value.if_else(searching, old))
        }));
        accepted = accepted | searching & serves;
        searching = searching & !serves;
        if shortest > 0.0 {
            searching = searching & candidate.gt(shortest);
        }
        candidate = candidate * run.method.shrink;
    }
    t.set(searching.select(candidate, run.method.step));
    let (step, value) = last.expect("there is a trial");
    let (accepted, exhausted) = if shortest > 0.0 {
        (accepted, !(accepted | searching))
    } else {
        (!searching, run.graph().truth(false))
    };
    Backtrack { accepted, exhausted, step, value: T::from_entries(value) }
}

/// Armijo (1966): shrink t until f(x − tg) − f(x) ≤ −c₁t‖g‖².
pub(super) fn armijo(run: &Run<'_>) {
    let x = run.point();
    let (objective, gradient) = (run.number(0.0), run.variable(run.zeros()));
    let (arrived, t) = (run.flag(true), run.number(run.method.step));
    run.when(arrived.get(), || {
        let site = run.site(x);
        objective.set(site.objective());
        gradient.set(site.gradient());
    });
    let (f, g) = (objective.get(), gradient.get());
    // No trial could pass the test, so the run would spend its budget on this line.
    run.fail_if(!g.is_finite(), Failure::NotFinite);
    let required = -run.method.c1 * g.norm_squared();
    let search = backtrack(run, t, 0.0, |t| ((run.objective(x - t * g) - f).le(t * required), t));
    arrived.set(search.accepted);
    run.when(search.accepted, || run.move_to(x - search.step * g));
}

/// The line that a search works along, from the run's point.
pub(super) struct Line<'r, 'g> {
    /// Not set in a run's first tick, which only evaluates the start: then `direction` is zero.
    pub started: Mask<'g>,
    pub direction: Vector<'g>,
    /// The objective at the run's point, and its slope along the line there.
    pub objective: Variable<'r, 'g, Expr<'g>>,
    pub slope: Expr<'g>,
    /// The step to try, and how many were tried before it.
    pub t: Variable<'r, 'g, Expr<'g>>,
    pub trials: Expr<'g>,
}

/// Where a search ends, if it does in this tick.
pub(super) struct Arrival<'g> {
    pub arrived: Mask<'g>,
    pub t: Expr<'g>,
    pub objective: Expr<'g>,
    pub gradient: Vector<'g>,
    /// How many trials came before this tick's last.
    pub earlier_trials: Expr<'g>,
}

/// The step just taken. At the start, s is zero.
pub(super) struct Step<'g> {
    pub direction: Vector<'g>,
    pub s: Vector<'g>,
    /// The change in the gradient.
    pub y: Vector<'g>,
    pub gradient: Vector<'g>,
    pub previous_gradient: Vector<'g>,
}

/// Searches along one direction after another, each chosen by `next_direction`.
pub(super) fn descend<'g>(run: &Run<'g>, next_direction: impl FnOnce(&Step<'g>) -> Vector<'g>) {
    let x = run.point();
    let (started, direction, gradient) =
        (run.flag(false), run.variable(run.zeros()), run.variable(run.zeros()));
    let (objective, t, trials) = (run.number(0.0), run.number(0.0), run.number(0.0));
    let (d, g) = (direction.get(), gradient.get());
    if run.is_noisy() {
        // A value that was accepted is biased low, and no trial could beat it.
        run.when(started.get() & trials.get().equals(0.0), || objective.set(run.objective(x)));
    }
    let line =
        Line { started: started.get(), direction: d, objective, slope: g.dot(d), t, trials: trials.get() };
    let arrival = match run.method.line_search {
        LineSearch::Exact => exact_search::trial(run, &line),
        _ => wolfe::trial(run, &line),
    };
    started.set(run.graph().truth(true));
    trials.set(arrival.arrived.select(0.0, arrival.earlier_trials + 1.0));

    run.when(arrival.arrived, || {
        let s = arrival.t * d;
        run.when(line.started, || run.move_to(x + s));
        let step = Step {
            direction: d,
            s,
            y: arrival.gradient - g,
            gradient: arrival.gradient,
            previous_gradient: g,
        };
        let d = next_direction(&step);
        let slope = step.gradient.dot(d);
        run.fail_if(!slope.equals(slope), Failure::NotFinite);
        run.fail_if(slope.ge(0.0), Failure::Stalled);
        objective.set(arrival.objective);
        gradient.set(step.gradient);
        direction.set(d);
        t.set(run.method.step * (1.0 / d.norm_squared().sqrt()).at_most(1.0));
    });
}
