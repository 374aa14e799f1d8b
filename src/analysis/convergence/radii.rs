//! Proved radii of convergence, for the runs whose method is a fixed map of the point.

use rayon::prelude::*;

use super::claim::claim;
use crate::eval::Backend;
use crate::method::exact_iteration;
use crate::model::Experiment;
use crate::proof::{Intervals, grow_ball, prove_radius};
use crate::proved::BasinProver;
use crate::report::Report;
use crate::supervision::announce;

/// The most boxes for one basin: in lanes, one at a time, and of a flow.
const MOST_BOXES_IN_LANES: usize = 100_000;
const MOST_BOXES: usize = 30_000;
const MOST_FLOW_BOXES: usize = 200;
/// The boxes that go into the lanes together.
const BATCH: usize = 512;

/// Adds them to the basins of the experiment's report. Returns whether any run allows that.
pub fn prove_radii(
    experiment: &Experiment,
    sizes: &[f64],
    backend: Backend,
    report: &mut Report,
) -> bool {
    let (problem, solutions) = (&experiment.problem, &report.solutions);
    let most_boxes = if problem.is_flow() {
        MOST_FLOW_BOXES
    } else {
        MOST_BOXES
    };
    let mut tried = false;
    for (plan, run) in experiment.runs().iter().zip(&mut report.runs) {
        let is_plain = plan.noise.is_none() && experiment.plane.is_none();
        let Some(iteration) = is_plain
            .then(|| exact_iteration(&plan.method, problem))
            .flatten()
        else {
            continue;
        };
        tried = true;
        announce(format_args!("proving the radii of {}", plan.name));
        let lanes = claim(experiment, plan, solutions, sizes)
            .and_then(|claim| BasinProver::new(claim, backend));
        // Flows, special functions and many variables have no form in lanes.
        let prove = |label: usize, point: &Intervals, limit: f64| match &lanes {
            Ok(lanes) => lanes.labels.contains(&(label as i32)).then(|| {
                let reach = |boxes: &[Intervals], _| lanes.all_reach(boxes, label as i32);
                grow_ball(point, [0.0, limit], [MOST_BOXES_IN_LANES, BATCH], reach)
            }),
            Err(_) => prove_radius(&*iteration, point, limit, most_boxes),
        };
        let radius = |basin: &mut crate::basin::Basin| {
            let limit = basin.radius.filter(|&radius| radius > 0.0);
            let radius = (solutions[basin.solution].enclosing().zip(limit))
                .and_then(|(point, limit)| prove(basin.solution, &point, limit));
            // The last double makes room for printing it.
            basin.proved_radius = radius.filter(|&radius| radius > 0.0).map(f64::next_down);
        };
        // Each batch of boxes already takes all threads.
        match lanes {
            Ok(_) => run.statistics.basins.iter_mut().for_each(radius),
            Err(_) => run.statistics.basins.par_iter_mut().for_each(radius),
        }
    }
    tried
}
