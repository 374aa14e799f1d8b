//! Proved radii of convergence, for the runs whose method is a fixed map of the point.

use rayon::prelude::*;

use super::survey::Survey;
use crate::proof::{Interval, prove_radius};
use crate::report::Report;

impl Survey<'_> {
    pub(super) fn prove_radii(&self, report: &mut Report) {
        let mut proved_any = false;
        for (plan, run) in self.runs.iter().zip(&mut report.runs).filter(|(plan, _)| plan.noise.is_none()) {
            let Some(iteration) = plan.method.fixed_map(&self.problem) else { continue };
            proved_any = true;
            run.statistics.basins.par_iter_mut().for_each(|basin| {
                let sides = self.solutions[basin.solution].enclosure.as_ref();
                let enclosure =
                    sides.map(|sides| sides.iter().map(|&[lo, hi]| Interval::new(lo, hi)).collect());
                let limit = basin.radius.filter(|&radius| radius > 0.0);
                // The last double makes room for printing it.
                basin.proved_radius = enclosure
                    .zip(limit)
                    .and_then(|(enclosure, limit)| prove_radius(&iteration, &enclosure, limit))
                    .map(f64::next_down);
            });
        }
        if !proved_any {
            let which = "`cauchy`, `picard`, and `newton` in one or two variables, with exact derivatives, no noise and no flow";
            report.warnings.push(format!("no radius was proved: that is possible for {which}"));
        }
    }
}
