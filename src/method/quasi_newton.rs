//! Quasi-Newton descent with an approximation H of the inverse Hessian.

use super::descent::{Step, descend};
use super::run::Run;
use crate::formula::Matrix;
use crate::model::{LineSearch, Update};

/// SR1 skips an update whose divisor is below this share of its factors' lengths, where it would
/// blow up (Nocedal and Wright 2006, 6.26). This is the square of their r = 1e-8.
const LEAST_SQUARED_COSINE: f64 = 1e-16;
/// SR1's H may turn singular. It is reset where gᵀHg is below this share of ‖H‖·‖g‖², since a step
/// would then hardly move along the gradient.
const LEAST_DESCENT: f64 = 1e-8;

/// d = −Hg. H starts as I, and returns to I where s·y ≤ 0 or, for SR1, where d would not descend.
pub(super) fn quasi_newton(run: &Run<'_>, update: Update) {
    let inverse_hessian = run.variable(run.identity().upper_triangle());
    descend(run, |&Step { s, y, gradient, .. }| {
        let h = Matrix::mirrored(inverse_hessian.get());
        let (u, sy) = (h * y, s.dot(y));
        let r = s / sy;
        let updated = match update {
            Update::Dfp => h + r.outer(s) - (u / y.dot(u)).outer(u),
            Update::Bfgs => h + ((sy + y.dot(u)) * r - u).outer(r) - r.outer(u),
            Update::Sr1 => {
                let (miss, divisor) = (s - u, (s - u).dot(y));

                let is_safe = divisor
                    .square()
                    .gt(LEAST_SQUARED_COSINE * miss.norm_squared() * y.norm_squared());
                h + (miss / divisor).if_else(is_safe, run.zeros()).outer(miss)
            }
        };
        let updated = updated.symmetric();

        let descends = gradient
            .dot(updated * gradient)
            .gt(LEAST_DESCENT * updated.entries.max_norm() * gradient.norm_squared());
        let keeps = if update == Update::Sr1 {
            descends
        } else {
            sy.gt(0.0)
        };
        // A search that only backtracks often leaves s·y ≤ 0, and then the update is just skipped.
        let skips = run.method.line_search == LineSearch::Interpolating && update != Update::Sr1;
        let h = Matrix {
            entries: updated
                .entries
                .if_else(keeps, if skips { h } else { run.identity() }.entries),
        };
        inverse_hessian.set(h.upper_triangle());
        -(h * gradient)
    });
}

/// L-BFGS, by the two loops of Nocedal and Wright (2006). H is never formed, so its work grows only with the variables.
/// A step with s·y ≤ 0 is not remembered.
pub(super) fn limited_memory(run: &Run<'_>) {
    // Each s, y and 1/(s·y), from the newest. Zeros change nothing.
    let memory: Vec<_> = (0..run.method.memory)
        .map(|_| {
            (
                run.variable(run.zeros()),
                run.variable(run.zeros()),
                run.number(0.0),
            )
        })
        .collect();
    let scale = run.number(1.0);
    descend(run, |&Step { s, y, gradient, .. }| {
        let (keeps, mut newer) = (s.dot(y).gt(0.0), (s, y, 1.0 / s.dot(y)));
        scale.set(keeps.select(s.dot(y) / y.norm_squared(), scale.get()));
        for (s, y, weight) in &memory {
            let own = (s.get(), y.get(), weight.get());
            s.set(newer.0.if_else(keeps, own.0));
            y.set(newer.1.if_else(keeps, own.1));
            weight.set(keeps.select(newer.2, own.2));
            newer = own;
        }

        let (mut direction, mut shares) = (-gradient, Vec::new());
        for (s, y, weight) in &memory {
            let share = weight.get() * s.get().dot(direction);
            direction = direction - share * y.get();
            shares.push(share);
        }
        let back = memory.iter().zip(shares).rev();
        back.fold(
            scale.get() * direction,
            |direction, ((s, y, weight), share)| {
                direction + (share - weight.get() * y.get().dot(direction)) * s.get()
            },
        )
    });
}
