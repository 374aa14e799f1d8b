//! The period of a cycle that an orbit is still closing in on when its budget ends.
//!
//! An orbit at a distance d from a cycle of period p, which it nears at the rate λ, misses closing by
//! about d·λ·p. So one stretch of steps gives d, and in the next the period is the first return
//! within a few times d.

use super::behaviour::LONGEST_PERIOD;
use crate::dynamics::System;
use crate::formula::{Expr, Vector};
use crate::method::Run;

/// An offset must have shrunk by e to this power. Before a bottleneck it shrinks by up to 4.
const LEAST_CONTRACTION: f64 = 2.5;
/// The orbit must be within this many sizes of the cycle, and within this many times the factor by
/// which the offset has shrunk.
const FURTHEST: f64 = 2e-3;
const FIRST_DISTANCE: f64 = 10.0;
/// An orbit that alternates around a point moves by twice its distance from it.
const RETURN_IN_DISTANCES: f64 = 4.0;

/// It holds in the last step, and is 0 if there is no such cycle. `growth` is the logarithm of an offset's growth in the last
/// `steps`. Points within `same` sizes are one, since rounding may close an orbit after any number of
/// steps.
pub fn slow_period<'g>(
    run: &Run<'g>,
    system: &System,
    budget: f64,
    same: f64,
    state: Vector<'g>,
    [growth, steps]: [Expr<'g>; 2],
) -> Expr<'g> {
    let stretch = LONGEST_PERIOD as f64;
    if budget < 8.0 * stretch {
        return run.constant(0.0);
    }
    let mark = run.uninitialized::<Vector>(state.len());
    let [distance, period, verdict] = [1; 3].map(|entries| run.uninitialized::<Expr>(entries));
    let count = run.iterations().rounded() - (budget - 2.0 * stretch);
    let begins = count.equals(0.0);
    // All the work is in one branch, which is long enough to be skipped.
    run.when(
        begins | count.gt(0.0) & growth.lt(-0.5 * LEAST_CONTRACTION),
        || {
            let gap = system
                .in_sizes(system.problem.angles.shortest(state - mark.get()))
                .max_norm();
            let (least, found) = (distance.get().rounded(), period.get().rounded());
            let implied = gap / (-growth / steps * count).at_most(1.0);
            let least = count.le(stretch).select(implied.at_most(least), least);
            let is_back = count.gt(stretch)
                & found.equals(0.0)
                & gap.le((RETURN_IN_DISTANCES * least).at_least(same));
            distance.set(begins.select(f64::INFINITY, least));
            period.set(begins.select(0.0, is_back.select(count - stretch, found)));
            mark.set(state.if_else(begins | count.equals(stretch), mark.get()));
            let reach = (FIRST_DISTANCE * growth.exp()).at_most(FURTHEST);
            let is_near = distance.get().lt(reach) & growth.lt(-LEAST_CONTRACTION);
            verdict.set(is_near.select(period.get().rounded(), 0.0));
        },
    );
    verdict.get().rounded()
}
