//! Backtracking along a line, and Armijo's method.

use super::failure::Failure;
use super::run::{Run, Value, Variable};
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
    for _ in 0..run.trials_per_tick {
        let (serves, value) = run.when(searching, || trial(candidate));
        let value = value.into_entries();
        last = Some(last.map_or((candidate, value), |(step, old)| {
            (
                searching.select(candidate, step),
                value.if_else(searching, old),
            )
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
    Backtrack {
        accepted,
        exhausted,
        step,
        value: T::from_entries(value),
    }
}

/// Armijo (1966): shrink t until f(x − tg) − f(x) ≤ −c₁t‖g‖².
pub(super) fn armijo(run: &Run<'_>) {
    let x = run.point();
    let (objective, gradient) = (run.number(0.0), run.variable(run.zeros()));
    let (arrived, t) = (run.flag(true), run.number(run.method.step));
    let started = (run.is_noisy() && !run.refreshes()).then(|| run.flag(false));
    run.when(arrived.get(), || {
        let site = run.site(x);
        let is_needed = started.map_or(run.graph().truth(true), |started| !started.get());
        run.when(is_needed, || objective.set(site.objective()));
        gradient.set(site.gradient());
    });
    let (f, g) = (objective.get(), gradient.get());
    // No trial could pass the test, so the run would spend its budget on this line.
    run.fail_if(!g.is_finite(), Failure::NotFinite);
    let required = -run.method.c1 * g.norm_squared();
    let search = backtrack(run, t, 0.0, |t| {
        let value = run.objective(x - t * g);
        ((value - f).le(t * required), value)
    });
    if let Some(started) = started {
        started.set(run.graph().truth(true));
        run.when(search.accepted, || objective.set(search.value));
    }
    arrived.set(search.accepted);
    run.when(search.accepted, || run.move_to(x - search.step * g));
}
