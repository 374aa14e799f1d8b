//! Nonlinear conjugate gradients.

use super::descent::{Step, descend};
use super::run::Run;
use crate::model::Beta;

/// d ← −g + βd, or −g where that does not descend.
pub(super) fn conjugate_gradient(run: &Run<'_>, beta: Beta) {
    descend(
        run,
        |&Step {
             direction: d,
             s,
             y,
             gradient: g,
             previous_gradient,
         }| {
            let beta = match beta {
                Beta::FletcherReeves => g.norm_squared() / previous_gradient.norm_squared(),
                Beta::PolakRibiere => g.dot(y) / previous_gradient.norm_squared(),
                Beta::HestenesStiefel => g.dot(y) / d.dot(y),
                Beta::Perry => g.dot(y - s) / d.dot(y),
            };
            // At the start βd is NaN, which does not descend either.
            let next = beta * d - g;
            next.if_else(g.dot(next).lt(0.0), -g)
        },
    );
}
