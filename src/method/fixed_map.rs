//! Methods as the maps that a proof of convergence reads. A proof cannot read a tick's masks.

use super::typed::proof::typed_map;
use crate::formula::{Graph, Template, Vector, jacobian};
use crate::model::{Algorithm, Method};
use crate::proof::{Gain, Iteration};
use crate::system::Problem;

/// What multiplies the residual in a step, for a proof that has no formula of the map.
pub fn gain(method: &Method, problem: &Problem) -> Option<Gain> {
    match method.algorithm {
        _ if !method.is_a_fixed_step() => None,
        Algorithm::Newton => Some(Gain::Newton(method.step_enclosure)),
        Algorithm::Cauchy if problem.is_flow() => Some(Gain::Cauchy(method.step_enclosure)),
        Algorithm::Picard => Some(Gain::Picard),
        _ => None,
    }
}

/// The next iterate and its Jacobian, if the method is a fixed map of the point.
pub fn fixed_map(method: &Method, problem: &Problem) -> Option<Box<dyn Iteration>> {
    if let Some(typed) = &method.typed {
        return Some(Box::new(typed_map(typed, problem)?));
    }
    let graph = Graph::default();
    let x = Vector::inputs(&graph, 0..problem.dimension);
    let at = problem
        .evaluate_formula(x)
        .filter(|_| method.is_a_fixed_step())?;
    let step = graph.within(method.step_enclosure);
    let next = match (method.algorithm, x.len()) {
        (Algorithm::Newton, 1) => x - step * (at.residual / at.jacobian.get(0, 0)),
        (Algorithm::Newton, 2) => x - step * at.jacobian.cramer(at.residual),
        (Algorithm::Picard, _) if problem.angles.is_empty() => at.image,
        (Algorithm::Cauchy, _) => x - step * at.gradient,
        _ => return None,
    };
    Some(Box::new(Template::new(
        next.iter()
            .chain(jacobian(next, x).entries.iter())
            .collect(),
    )))
}
