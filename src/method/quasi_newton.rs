//! Quasi-Newton descent with an approximation H of the inverse Hessian.

use super::Run;
use super::descent::{Step, descend};
use crate::formula::Matrix;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Update {
    Dfp,
    Bfgs,
    Sr1,
}

/// d = −Hg. H starts as I, and returns to I where s·y ≤ 0 or, for SR1, where d would not descend.
pub(super) fn quasi_newton(run: &Run<'_>, update: Update) {
    let inverse_hessian = run.variable(run.identity());
    descend(run, |&Step { s, y, gradient, .. }| {
        let h = inverse_hessian.get().symmetric();
        let (u, sy) = (h * y, s.dot(y));
        let r = s / sy;
        let updated = match update {
            Update::Dfp => h + r.outer(s) - (u / y.dot(u)).outer(u),
            Update::Bfgs => h + ((sy + y.dot(u)) * r - u).outer(r) - r.outer(u),
            Update::Sr1 => {
                let (miss, divisor) = (s - u, (s - u).dot(y));
                // The update is skipped where it would blow up (Nocedal and Wright 2006, 6.26).
                let is_safe = divisor.square().gt(1e-16 * miss.norm_squared() * y.norm_squared());
                h + (miss / divisor).if_else(is_safe, run.zeros()).outer(miss)
            }
        };
        let updated = updated.symmetric();
        // SR1's H may turn singular, and then hardly moves along the gradient.
        let descends =
            gradient.dot(updated * gradient).gt(1e-8 * updated.entries.max_norm() * gradient.norm_squared());
        let keeps = if update == Update::Sr1 { descends } else { sy.gt(0.0) };
        let h = Matrix { entries: updated.entries.if_else(keeps, run.identity().entries) };
        inverse_hessian.set(h);
        -(h * gradient)
    });
}
