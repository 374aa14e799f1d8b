//! Proved radii of convergence, for the runs whose method is a fixed map of the point.

use rayon::prelude::*;

use crate::method::{fixed_map, gain};
use crate::model::Experiment;
use crate::proof::{Correction, Iteration, prove_radius};
use crate::report::Report;
use crate::solve::Prover;
use crate::supervision::announce;

/// The most boxes to iterate for one basin. A flow's cost a thousand times more.
const MAX_BOXES: usize = 30_000;
const MAX_FLOW_BOXES: usize = 200;

/// Adds them to the basins of the experiment's report. Returns whether any run allows that.
pub fn prove_radii(experiment: &Experiment, report: &mut Report) -> bool {
    let (problem, solutions) = (&experiment.problem, &report.solutions);
    let prover = Prover::new(problem);
    let max_boxes = if problem.is_flow() {
        MAX_FLOW_BOXES
    } else {
        MAX_BOXES
    };
    let mut tried = false;
    for (plan, run) in experiment.runs().iter().zip(&mut report.runs) {
        if plan.noise.is_some() || experiment.plane.is_some() {
            continue;
        }
        let iteration: Box<dyn Iteration> = match (
            fixed_map(&plan.method, problem),
            gain(&plan.method, problem),
        ) {
            (Some(formula), _) => formula,
            (None, Some(gain)) => Box::new(Correction {
                residual: &prover,
                gain,
            }),
            (None, None) => continue,
        };
        tried = true;
        announce(format_args!("proving the radii of {}", plan.name));
        run.statistics.basins.par_iter_mut().for_each(|basin| {
            let enclosure = solutions[basin.solution].enclosing();
            let limit = basin.radius.filter(|&radius| radius > 0.0);
            // The last double makes room for printing it.
            basin.proved_radius = enclosure
                .zip(limit)
                .and_then(|(enclosure, limit)| {
                    prove_radius(&*iteration, &enclosure, limit, max_boxes)
                })
                .map(f64::next_down);
        });
    }
    tried
}
