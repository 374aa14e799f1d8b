//! The damped least-squares method of Levenberg (1944) and Marquardt (1963).

use super::failure::Failure;
use super::run::Run;
use crate::formula::Matrix;

/// λ never falls below this, so that a few refused steps can raise it again.
const LEAST_DAMPING: f64 = 1e-30;
/// Beyond this λ would soon overflow, and every shorter step has been refused.
const MOST_DAMPING: f64 = 1e300;

/// Solve (JᵀJ + λI)s = −JᵀF. If ‖F‖ falls, move and lower λ; otherwise raise λ and try again.
pub(super) fn levenberg_marquardt(run: &Run<'_>) {
    let x = run.point();
    let (residual, jacobian) = (run.variable(run.zeros()), run.variable(run.identity()));
    let (arrived, damping) = (run.flag(true), run.number(run.method.damping));
    run.when(arrived.get(), || {
        let site = run.site(x);
        residual.set(site.residual());
        jacobian.set(site.jacobian());
    });
    let (f, j, lambda) = (residual.get(), jacobian.get(), damping.get());
    let normal = (j.transpose() * j).symmetric()
        + Matrix {
            entries: lambda * run.identity().entries,
        };
    let next = x - normal.solve(j.transpose() * f).0;
    let improves = run.residual(next).norm_squared().lt(f.norm_squared());

    damping.set(improves.select(
        (lambda * (1.0 / run.method.expand)).at_least(LEAST_DAMPING),
        lambda * run.method.expand,
    ));
    run.fail_if(lambda.gt(MOST_DAMPING), Failure::Stalled);
    arrived.set(improves);
    run.when(improves, || run.move_to(next));
}
