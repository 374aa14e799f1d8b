//! The simplex method of Nelder and Mead (1965), as Lagarias et al. (1998) state it.
//!
//! Their ρ is 1, and their χ, γ and σ are the options `expand`, `contract` and `shrink`.

use super::failure::Failure;
use super::run::{Run, Sample, Variable};
use crate::formula::{Expr, Vector};

type Vertex<'g> = Sample<'g, Vector<'g>>;

/// The n + 1 vertices that a run keeps, from the best to the worst.
struct Simplex<'r, 'g> {
    points: Vec<Variable<'r, 'g, Vector<'g>>>,
    objectives: Vec<Variable<'r, 'g, Expr<'g>>>,
}

impl<'r, 'g> Simplex<'r, 'g> {
    fn new(run: &'r Run<'g>) -> Self {
        let vertex = |_| (run.variable(run.zeros()), run.number(0.0));
        let (points, objectives) = (0..=run.dimension()).map(vertex).unzip();
        Self { points, objectives }
    }

    fn get(&self) -> Vec<Vertex<'g>> {
        self.points
            .iter()
            .zip(&self.objectives)
            .map(|(x, f)| Sample {
                at: x.get(),
                f: f.get(),
            })
            .collect()
    }

    fn set(&self, vertices: &[Vertex<'g>]) {
        for (k, vertex) in vertices.iter().enumerate() {
            self.points[k].set(vertex.at);
            self.objectives[k].set(vertex.f);
        }
    }
}

/// The iterate is the best vertex. The first iteration only builds the simplex.
pub(super) fn nelder_mead<'g>(run: &Run<'g>) {
    let (options, n) = (run.method, run.dimension());
    // A point outside the domain is worse than any other.
    let evaluate = |x| Sample {
        at: x,
        f: run.objective(x).at_most(f64::INFINITY),
    };
    let (started, simplex) = (run.flag(false), Simplex::new(run));
    let (has_simplex, old) = (started.get(), simplex.get());
    let (best, second_worst, worst) = (old[0], old[n - 1], old[n]);
    let mut new = old.clone();

    // Reflect the worst vertex in the centroid of the others.
    let centroid = (1.0 / n as f64)
        * old[1..n]
            .iter()
            .fold(best.at, |sum, vertex| sum + vertex.at);
    let beyond_centroid = |t: Expr<'g>| centroid + t * (centroid - worst.at);
    let reflected = run.when(has_simplex, || evaluate(beyond_centroid(run.constant(1.0))));

    // Expand if that is the best so far. Contract, outside or inside, if it would be the worst.
    let expands = reflected.f.lt(best.f);
    let contracts = reflected.f.ge(second_worst.f);
    let outside = reflected.f.lt(worst.f);
    let t = expands.select(
        options.expand,
        outside.select(options.contract, -options.contract),
    );
    let second_try = run.when(has_simplex & (expands | contracts), || {
        evaluate(beyond_centroid(t))
    });
    let contraction_serves =
        outside & second_try.f.le(reflected.f) | !outside & second_try.f.lt(worst.f);
    let expansion_serves = second_try.f.lt(reflected.f);
    new[n] = second_try.if_else(
        expands & expansion_serves | contracts & contraction_serves,
        reflected,
    );

    // Shrink towards the best vertex if the contraction fails. The first simplex also takes n new
    // vertices, a step from the start along each axis, so the two share their evaluations.
    let (start, renews) = (run.point(), !has_simplex | contracts & !contraction_serves);
    new[0] = best.if_else(has_simplex, run.when(!has_simplex, || evaluate(start)));
    for (axis, k) in (0..n).zip(1..) {
        let size = start
            .get(axis)
            .abs()
            .at_least(run.builder.problem.typical[axis]);
        let first = start.with(axis, start.get(axis) + options.step * size);
        let shrunk = best.at + options.shrink * (old[k].at - best.at);
        new[k] = run
            .when(renews, || evaluate(shrunk.if_else(has_simplex, first)))
            .if_else(renews, new[k]);
    }

    order(&mut new);
    let edges: Vector = new[1..]
        .iter()
        .map(|vertex| (vertex.at - new[0].at).map(Expr::abs).sum())
        .collect();
    run.fail_if(!edges.sum().gt(0.0), Failure::Stalled);
    simplex.set(&new);
    started.set(run.graph().truth(true));
    run.report(new[0].at);
}

/// An insertion sort without branches. Of two equal vertices, the earlier stays first.
fn order(vertices: &mut [Vertex<'_>]) {
    for k in (1..vertices.len()).flat_map(|last| (1..=last).rev()) {
        let (a, b) = (vertices[k - 1], vertices[k]);
        let swaps = b.f.lt(a.f);
        (vertices[k - 1], vertices[k]) = (b.if_else(swaps, a), a.if_else(swaps, b));
    }
}
