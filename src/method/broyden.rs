//! Broyden's (1965) secant method, damped by backtracking.

use super::backtracking::backtrack;
use super::failure::Failure;
use super::run::Run;
use crate::model::LineSearch;

/// d = −A⁻¹F, where A starts as the forward-difference Jacobian and gains (y − As)sᵀ/sᵀs each step.
pub(super) fn broyden(run: &Run<'_>) {
    let options = run.method;
    let x = run.point();
    let residual = run.variable(run.zeros());
    let approximation = run.variable(run.identity());
    let (started, stale, fresh) = (run.flag(false), run.flag(true), run.flag(true));
    let t = run.number(options.step);

    run.when(!started.get(), || residual.set(run.residual(x)));
    started.set(run.graph().truth(true));
    run.when(stale.get(), || {
        approximation.set(run.difference_jacobian(x, residual.get()))
    });
    fresh.set(fresh.get() | stale.get());

    let (f, a) = (residual.get(), approximation.get());
    let (correction, singular) = run.solve(a, f);
    let d = -correction;
    let search = backtrack(run, t, options.min_step, |t| {
        let next = run.residual(x + t * d);
        let decreases = next
            .norm_squared()
            .le((1.0 - 2.0 * options.c1 * t) * f.norm_squared());
        (
            decreases | run.graph().truth(options.line_search == LineSearch::None),
            next,
        )
    });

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
