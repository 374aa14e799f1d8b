//! A method's iterates from a single start.

use super::discovery::Discovery;
use crate::basin::{RunPath, SingleRun, Tracer};
use crate::method::Failure;
use crate::report::Trace;
use crate::solve::Solution;
use crate::system::{Evaluator, distance};

/// `solutions` are what the labels index.
pub fn trace(discovery: &Discovery, solutions: &[Solution], single: &SingleRun) -> Trace {
    let (scene, SingleRun { run, end, .. }) = (discovery.scene(single.scene), *single);
    let paths = Tracer::new(&scene, run, scene.limits)
        .follow(&scene.first_starts(run), single.kept_iterates());
    if let Some(critical) = &run.critical {
        return critical_trace(single, critical.count(), &paths);
    }
    let points: Vec<_> = paths[0].points().map(<[f64]>::to_vec).collect();
    let (label, is_parametric) = (end.labels[0], scene.grid.is_parametric);
    let failure = Failure::from_label(label);
    let ending = match (failure, end.trapped.first()) {
        (None, _) => {
            let how = if is_parametric {
                "a zero that continues to solution"
            } else {
                "solution"
            };
            format!(
                "converged to {how} #{label}, {}",
                Solution::captions(solutions)[label as usize]
            )
        }
        (Some(failure), Some(&(_, trap))) => format!(
            "failed: {}, in {}",
            failure.words(),
            run.traps[trap].caption()
        ),
        (Some(failure), None) => format!("failed: {}", failure.words()),
    };
    let values = if is_parametric {
        Vec::new()
    } else {
        Evaluator::new(scene.problem, scene.backend).at_each(&points)
    };
    let outcome = failure.map_or_else(|| Ok(solutions[label as usize].clone()), Err);
    Trace {
        points,
        costs: paths[0].evaluations.clone(),
        residuals: values.iter().map(|at| at.residual.norm()).collect(),
        objectives: values.iter().map(|at| at.objective).collect(),
        ..Trace::new(single, ending, outcome)
    }
}

/// Of a pixel's critical orbits, the one whose last step is the longest. It belongs to no listed
/// solution.
fn critical_trace(single: &SingleRun, count: usize, paths: &[RunPath]) -> Trace {
    let last_step = |path: &RunPath| {
        path.recent(0)
            .zip(path.recent(1))
            .map_or(0.0, |(last, before)| distance(last, before))
    };
    let path = paths
        .iter()
        .max_by(|a, b| last_step(a).total_cmp(&last_step(b)))
        .expect("there is a critical point");
    let converging = single.end.labels[0];
    let ending = format!(
        "converges from {converging} of its {count} free critical points, of which this is the slowest"
    );
    let failure = if converging == count as i32 {
        Failure::Unlisted
    } else {
        Failure::Budget
    };
    Trace {
        points: path.points().map(<[f64]>::to_vec).collect(),
        costs: path.evaluations.clone(),
        ..Trace::new(single, ending, Err(failure))
    }
}
