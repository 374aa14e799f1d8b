//! Quasi-Newton descent with an approximation H of the inverse Hessian.

use super::Run;
use super::descent::{Step, descend};
use crate::formula::Matrix;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Update {
    Dfp,
    Bfgs,
}

/// d = −Hg. H starts as I, and returns to I where s·y ≤ 0.
pub(super) fn quasi_newton(run: &Run<'_>, update: Update) {
    let inverse_hessian = run.variable(run.identity());
    descend(run, |&Step { s, y, gradient, .. }| {
        let h = inverse_hessian.get().symmetric();
        let (u, sy) = (h * y, s.dot(y));
        let r = s / sy;
        let updated = match update {
            Update::Dfp => h + r.outer(s) - (u / y.dot(u)).outer(u),
            Update::Bfgs => h + ((sy + y.dot(u)) * r - u).outer(r) - r.outer(u),
        };
        let h = Matrix { entries: updated.symmetric().entries.if_else(sy.gt(0.0), run.identity().entries) };
        inverse_hessian.set(h);
        -(h * gradient)
    });
}
