//! What can be proved of a method's basins: its exact iteration, and a core around each solution.

use rayon::prelude::*;

use crate::method::{exact_iteration, exact_step};
use crate::model::{Experiment, RunPlan};
use crate::proved::{Claim, Core, Landmark, Motion};
use crate::solve::Solution;

/// The error says why nothing can.
pub fn claim(
    experiment: &Experiment,
    plan: &RunPlan,
    solutions: &[Solution],
    sizes: &[f64],
) -> Result<Claim, String> {
    let (problem, method) = (&experiment.problem, &plan.method);
    if plan.noise.is_some() {
        return Err("it has noise".to_owned());
    } else if experiment.plane.is_some() {
        return Err("in a parameter plane only `dynamics` on a map is proved".to_owned());
    }
    Claim::check_dimension(problem.dimension)?;
    let step = exact_step(method, problem)?;
    let iteration = exact_iteration(method, problem).ok_or("it has no exact derivative")?;
    let landmark = |(label, solution): (usize, &Solution)| Landmark {
        label: label as i32,
        states: vec![solution.point.clone()],
        core: (solution.enclosing())
            .and_then(|point| Core::of_a_map(&point, sizes, |region| iteration.slopes(region))),
        may_be_trapped: false,
    };
    Ok(Claim {
        motion: Motion::Map(step),
        start: experiment.grid.start_formula(),
        sizes: sizes.to_vec(),
        angles: problem.angles.clone(),
        landmarks: solutions.par_iter().enumerate().map(landmark).collect(),
        exits: None,
        escape: None,
        periods: Vec::new(),
        budget: experiment.stop.most_steps(),
    })
}
