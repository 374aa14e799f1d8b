//! Proved radii of convergence, for the runs whose method is a fixed map of the point.

use rayon::prelude::*;

use super::survey::Survey;
use crate::proof::{Correction, Intervals, Iteration, prove_radius};
use crate::report::Report;
use crate::solution::Prover;

/// The most boxes to iterate for one basin. A flow's cost a thousand times more.
const MAX_BOXES: usize = 30_000;
const MAX_FLOW_BOXES: usize = 200;

impl Survey {
    /// Adds them to the report, if the options ask for that.
    pub(super) fn with_proved_radii(&self, mut report: Report) -> Report {
        if !self.options.prove_radius {
            return report;
        }
        let problem = &self.experiment.problem;
        let prover = Prover::new(problem);
        let max_boxes = if self.problem.is_flow() { MAX_FLOW_BOXES } else { MAX_BOXES };
        let mut tried = false;
        for (plan, run) in self
            .runs
            .iter()
            .zip(&mut report.runs)
            .filter(|(plan, _)| plan.noise.is_none() && self.experiment.plane.is_none())
        {
            let iteration: Box<dyn Iteration> =
                match (plan.method.fixed_map(problem), plan.method.gain(problem)) {
                    (Some(formula), _) => formula,
                    (None, Some(gain)) => Box::new(Correction { residual: &prover, gain }),
                    (None, None) => continue,
                };
            tried = true;
            run.statistics.basins.par_iter_mut().for_each(|basin| {
                let enclosure = self.solutions[basin.solution].enclosure.as_deref().map(Intervals::from_ends);
                let limit = basin.radius.filter(|&radius| radius > 0.0);
                // The last double makes room for printing it.
                basin.proved_radius = enclosure
                    .zip(limit)
                    .and_then(|(enclosure, limit)| prove_radius(&*iteration, &enclosure, limit, max_boxes))
                    .map(f64::next_down);
            });
        }
        if !tried {
            let which = "`newton`, `cauchy`, `picard` and formulas without memory, with exact derivatives and no noise";
            report.warnings.push(format!("no radius was proved: that is possible for {which}"));
        }
        report
    }
}
