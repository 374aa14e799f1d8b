//! Methods as the maps that a proof of convergence reads. A proof cannot read a tick's masks.

use super::typed::proof::{typed_map, typed_step};
use crate::formula::{Graph, Template, Vector, jacobian};
use crate::model::{Algorithm, Method};
use crate::proof::{Correction, Gain, Iteration};
use crate::solve::Prover;
use crate::system::Problem;

/// The next iterate in exact arithmetic. The error says why the method is no such map of the point.
pub fn exact_step(method: &Method, problem: &Problem) -> Result<Template, String> {
    if problem.is_flow() {
        return Err("a flow's basins are proved only for `dynamics`".to_owned());
    }
    let step = match &method.typed {
        Some(typed) => typed_step(typed, problem).ok_or("its formula has memory")?,
        None => built_in_step(method, problem).ok_or(
            "only `newton`, `cauchy` and `picard`, with exact derivatives and no line search, and formulas without memory are proved",
        )?,
    };
    // The others inherit that from the problem.
    let repeats = |(k, _)| {
        method.typed.is_none() || problem.angles.repeats(&step, problem.dimension, k, true)
    };
    if !problem.angles.iter().all(repeats) {
        return Err("its formula is not proved to repeat with a turn of each angle".to_owned());
    }
    Ok(step)
}

fn built_in_step(method: &Method, problem: &Problem) -> Option<Template> {
    let graph = Graph::default();
    let x = Vector::inputs(&graph, 0..problem.dimension);
    let step = graph.within(method.step_enclosure);
    let next = match (method.algorithm, problem.map().zip(problem.period())) {
        _ if !method.is_a_fixed_step() => return None,
        (Algorithm::Picard, Some((map, period))) => (0..period).fold(x, |x, _| map.apply(x)),
        (Algorithm::Picard, None) => problem.evaluate_formula(x)?.image,
        (Algorithm::Cauchy, _) => x - step * problem.evaluate_formula(x)?.gradient,
        _ => {
            let at = problem.evaluate_formula(x)?;
            x - step * at.jacobian.solve_without_pivots(at.residual)
        }
    };
    Some(Template::new(next))
}

/// The method's slopes and images over boxes, if it is a fixed map of the point.
pub fn exact_iteration(method: &Method, problem: &Problem) -> Option<Box<dyn Iteration>> {
    if let Some(typed) = &method.typed {
        return Some(Box::new(typed_map(typed, problem)?));
    }
    let gain = match method.algorithm {
        _ if !method.is_a_fixed_step() => return None,
        Algorithm::Newton => Gain::Newton(method.step_enclosure),
        Algorithm::Cauchy => Gain::Cauchy(method.step_enclosure),
        _ => Gain::Picard,
    };
    let has_a_short_formula = match gain {
        _ if problem.is_flow() => false,
        Gain::Newton(_) => problem.dimension <= 2,
        Gain::Cauchy(_) => true,
        Gain::Picard => problem.angles.is_empty(),
    };
    if !has_a_short_formula {
        let residual = Prover::new(problem);
        return Some(Box::new(Correction { residual, gain }));
    }
    let step = built_in_step(method, problem)?;
    Some(Box::new(Template::build(problem.dimension, |x| {
        let next = step.apply(x);
        next.iter()
            .chain(jacobian(next, x).entries.iter())
            .collect()
    })))
}
