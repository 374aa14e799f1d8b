//! Methods that are a fixed map of the point.

use super::failure::Failure;
use super::run::Run;

/// Newton: solve J s = −F, then x ← x + step·s.
pub(super) fn newton(run: &Run<'_>) {
    let x = run.point();
    let site = run.site(x);
    let residual = site.residual();
    let (correction, singular) = run.solve(site.jacobian(), residual);
    run.fail_if(singular, Failure::Singular);
    run.when(!singular, || run.move_to(x - run.fixed_step() * correction));
}

/// Picard: x ← Φ(x).
pub(super) fn picard(run: &Run<'_>) {
    run.move_to(run.image(run.point()));
}

/// Cauchy's steepest descent with a fixed step: x ← x − step·g.
pub(super) fn cauchy(run: &Run<'_>) {
    let x = run.point();
    run.move_to(x - run.fixed_step() * run.site(x).gradient());
}
