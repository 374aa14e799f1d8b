//! Methods that are a fixed map of the point.

use super::{Algorithm, Derivatives, Failure, Method, Run};
use crate::formula::{Graph, Template, Vector, jacobian};
use crate::problem::Problem;
use crate::proof::{Gain, Iteration};

/// Newton: solve J s = −F, then x ← x + step·s.
pub(super) fn newton(run: &Run<'_>) {
    let x = run.point();
    let site = run.site(x);
    let residual = site.residual();
    let (correction, singular) = run.solve(site.jacobian(), residual);
    run.fail_if(singular, Failure::Singular);
    run.when(!singular, || run.move_to(x - run.method.step * correction));
}

/// Picard: x ← Φ(x).
pub(super) fn picard(run: &Run<'_>) {
    run.move_to(run.image(run.point()));
}

/// Cauchy's steepest descent with a fixed step: x ← x − step·g.
pub(super) fn cauchy(run: &Run<'_>) {
    let x = run.point();
    run.move_to(x - run.method.step * run.site(x).gradient());
}

impl Method {
    /// What multiplies the residual in a step, for a proof that has no formula of the map.
    pub fn gain(&self, problem: &Problem) -> Option<Gain> {
        match self.algorithm {
            _ if self.derivatives != Derivatives::Exact => None,
            Algorithm::Newton => Some(Gain::Newton(self.step_enclosure)),
            Algorithm::Cauchy if problem.is_flow() => Some(Gain::Cauchy(self.step_enclosure)),
            Algorithm::Picard => Some(Gain::Picard),
            _ => None,
        }
    }

    /// The same maps for a proof, which reads no masks: the next iterate, then its Jacobian.
    pub fn fixed_map(&self, problem: &Problem) -> Option<Box<dyn Iteration>> {
        if let Some(recipe) = &self.recipe {
            return Some(Box::new(recipe.typed_map(problem)?));
        }
        let graph = Graph::default();
        let x = Vector::inputs(&graph, 0..problem.dimension);
        let at = problem.evaluate_formula(x).filter(|_| self.derivatives == Derivatives::Exact)?;
        let step = graph.within(self.step_enclosure);
        let next = match (self.algorithm, x.len()) {
            (Algorithm::Newton, 1) => x - step * (at.residual / at.jacobian.get(0, 0)),
            (Algorithm::Newton, 2) => x - step * at.jacobian.cramer(at.residual),
            (Algorithm::Picard, _) if problem.angles.is_empty() => at.image,
            (Algorithm::Cauchy, _) => x - step * at.gradient,
            _ => return None,
        };
        Some(Box::new(Template::new(next.iter().chain(jacobian(next, x).entries.iter()).collect())))
    }
}
