//! The period of a cycle that an orbit is still closing in on when its budget ends.
//!
//! An orbit at a distance d from a cycle of period p, which it nears at the rate λ, misses closing by
//! about d·λ·p. So one stretch of steps gives d, and in the next the period is the first return
//! within a few times d.

use crate::dynamics::{LONGEST_PERIOD, System};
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

/// It is 0 if there is no such cycle. `growth` is the logarithm of an offset's growth in the last
/// `steps`.
pub(super) fn slow_period<'g>(
    run: &Run<'g>,
    system: &System,
    budget: f64,
    state: Vector<'g>,
    [growth, steps]: [Expr<'g>; 2],
) -> Expr<'g> {
    let stretch = LONGEST_PERIOD as f64;
    if budget < 8.0 * stretch {
        return run.constant(0.0);
    }
    let unknown = Vector::constant(run.graph(), &vec![f64::NAN; state.len()]);
    let (mark, distance, period) = (
        run.variable(unknown),
        run.number(f64::INFINITY),
        run.number(0.0),
    );
    let verdict = run.number(0.0);
    let count = run.iterations().rounded() - (budget - 2.0 * stretch);
    run.when(count.ge(0.0) & growth.lt(0.0), || {
        let gap = system
            .in_sizes(system.problem.angles.shortest(state - mark.get()))
            .max_norm();
        let (is_first, is_second) = (count.gt(0.0) & count.le(stretch), count.gt(stretch));
        let implied = gap / (-growth / steps * count).at_most(1.0);
        distance.set(is_first.select(
            implied.at_most(distance.get().rounded()),
            distance.get().rounded(),
        ));
        let is_back = is_second
            & period.get().equals(0.0)
            & gap.le(RETURN_IN_DISTANCES * distance.get().rounded());
        period.set(is_back.select(count - stretch, period.get().rounded()));
        mark.set(state.if_else(count.equals(0.0) | count.equals(stretch), mark.get()));
        let reach = (FIRST_DISTANCE * growth.exp()).at_most(FURTHEST);
        let is_near = distance.get().lt(reach) & growth.lt(-LEAST_CONTRACTION);
        verdict.set(is_near.select(period.get().rounded(), 0.0));
    });
    verdict.get().rounded()
}
