//! The other problems that a flow gives rise to.

use super::problem::{Form, Problem};
use crate::formula::Template;

/// The problem whose zeros are a flow's equilibria.
pub fn equilibria(problem: &Problem) -> Problem {
    let (n, flow) = (
        problem.dimension,
        problem.flow().expect("only a flow has equilibria"),
    );
    let field = Template::build(n, |x| {
        let point = x.iter().chain([x.graph.constant(0.0)]).collect();
        // The nodes of the events stay in the formula, so that nothing is proved on a surface of theirs.
        flow.events.at(point);
        flow.field.apply(point)
    });
    Problem {
        form: Form::Zeros(field),
        ..problem.clone()
    }
}

/// A flow in all its variables, over its section's time.
pub fn without_section(problem: &Problem) -> Problem {
    let flow = problem.flow().expect("only a flow has a section");
    let dimension = flow.field.outputs.len();
    let last_angle = flow.plane.as_ref().and_then(|plane| plane.angle.as_ref());
    let angle = |k: usize| {
        problem
            .angles
            .get(k)
            .or(last_angle.filter(|_| k + 1 == dimension))
            .cloned()
    };
    Problem {
        dimension,
        angles: (0..dimension).map(angle).collect(),
        ..problem.with_flow(|flow| {
            flow.has_section &= flow.plane.is_none();
            (flow.plane, flow.integral) = (None, None);
        })
    }
}
