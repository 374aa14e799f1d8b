//! The simplex method of Nelder and Mead (1965), as Lagarias et al. (1998) state it.

use super::run::Sample;
use super::{Failure, Run};
use crate::formula::{Expr, Vector};

/// The iterate is the best vertex. The first iteration only builds the simplex.
pub(super) fn nelder_mead<'g>(run: &Run<'g>) {
    let (options, n) = (run.method, run.dimension());
    // A point outside the domain is worse than any other.
    let evaluate = |x| Sample { at: x, f: run.objective(x).at_most(f64::INFINITY) };
    let started = run.flag(false);
    let stored: Vec<_> = (0..=n).map(|_| (run.variable(run.zeros()), run.number(0.0))).collect();
    let mut simplex: Vec<_> = stored.iter().map(|(x, f)| Sample { at: x.get(), f: f.get() }).collect();
    let (best, second_worst, worst, going) = (simplex[0], simplex[n - 1], simplex[n], started.get());

    let centroid = (1.0 / n as f64) * simplex[1..n].iter().fold(best.at, |sum, vertex| sum + vertex.at);
    let beyond = |t: Expr<'g>| centroid + t * (centroid - worst.at);
    let reflected = run.when(going, || evaluate(beyond(run.constant(1.0))));
    let (expands, contracts, outside) =
        (reflected.f.lt(best.f), reflected.f.ge(second_worst.f), reflected.f.lt(worst.f));
    let t = expands.select(options.expand, outside.select(options.shrink, -options.shrink));
    let further = run.when(going & (expands | contracts), || evaluate(beyond(t)));
    let contracted = outside & further.f.le(reflected.f) | !outside & further.f.lt(worst.f);
    simplex[n] = further.if_else(expands & further.f.lt(reflected.f) | contracts & contracted, reflected);

    // A shrink and the start both evaluate n new vertices.
    let (start, renews) = (run.point(), !going | contracts & !contracted);
    simplex[0] = best.if_else(going, run.when(!going, || evaluate(start)));
    for k in 1..=n {
        let first = start.with(
            k - 1,
            start.get(k - 1)
                + options.step * start.get(k - 1).abs().at_least(run.builder.problem.typical[k - 1]),
        );
        let shrunk = best.at + options.shrink * (stored[k].0.get() - best.at);
        simplex[k] = run.when(renews, || evaluate(shrunk.if_else(going, first))).if_else(renews, simplex[k]);
    }
    for k in (1..=n).flat_map(|last| (1..=last).rev()) {
        let (a, b) = (simplex[k - 1], simplex[k]);
        (simplex[k - 1], simplex[k]) = (b.if_else(b.f.lt(a.f), a), a.if_else(b.f.lt(a.f), b));
    }

    let size: Vector =
        simplex[1..].iter().map(|vertex| (vertex.at - simplex[0].at).map(Expr::abs).sum()).collect();
    run.fail_if(!size.sum().gt(0.0), Failure::Stalled);
    for ((x, f), vertex) in stored.iter().zip(&simplex) {
        x.set(vertex.at);
        f.set(vertex.f);
    }
    started.set(run.graph().truth(true));
    run.report(simplex[0].at);
}
