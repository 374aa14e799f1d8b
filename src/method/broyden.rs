//! Broyden's (1965) secant method, damped by backtracking.

use super::backtracking::backtrack;
use super::failure::Failure;
use super::interpolating::trial_for_equations;
use super::run::{Run, Variable};
use crate::formula::Expr;
use crate::model::LineSearch;

/// d = −A⁻¹F, where A starts as the forward-difference Jacobian and gains (y − As)sᵀ/sᵀs each step.
pub(super) fn broyden<'g>(run: &Run<'g>) {
    let options = run.method;
    let x = run.point();
    let residual = run.variable(run.zeros());
    let approximation = run.variable(run.identity());
    let (started, stale, fresh) = (run.flag(false), run.flag(true), run.flag(true));
    let t = run.number(options.step);

    // Only the interpolating search tells its first trial from the rest.
    let is_new = (options.line_search == LineSearch::Interpolating).then(|| run.flag(true));
    let is_refreshed = is_new
        .filter(|_| run.refreshes())
        .map_or(run.graph().truth(false), Variable::get);
    run.when(!started.get() | is_refreshed, || {
        residual.set(run.residual(x))
    });
    started.set(run.graph().truth(true));
    run.when(stale.get(), || {
        approximation.set(run.difference_jacobian(x, residual.get()))
    });
    fresh.set(fresh.get() | stale.get());

    let (f, a) = (residual.get(), approximation.get());
    let (correction, singular) = run.solve(a, f);
    let d = -correction;
    let trial = |t: Expr<'g>| {
        let next = run.residual(x + t * d);
        let decreases = next
            .norm_squared()
            .le((1.0 - 2.0 * options.c1 * t) * f.norm_squared());
        (
            decreases | run.graph().truth(options.line_search == LineSearch::None),
            next,
        )
    };
    let search = match is_new {
        Some(is_new) => trial_for_equations(run, f, d, is_new.get()),
        None => backtrack(run, t, options.min_step, trial),
    };
    if let Some(is_new) = is_new {
        is_new.set(search.accepted | search.exhausted);
    }

    let hopeless = search.exhausted & fresh.get();
    run.fail_if(singular & (hopeless | search.accepted), Failure::Singular);
    run.fail_if(hopeless, Failure::Stalled);
    stale.set(search.exhausted);
    run.when(search.accepted, || {
        let (s, y) = (search.step * d, search.value - f);
        approximation.set(a + ((y - a * s) / s.norm_squared()).outer(s));
        residual.set(search.value);
        fresh.set(run.graph().truth(false));
        run.move_to(x + s);
    });
}
