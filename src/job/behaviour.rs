//! How each method behaves: where it gets stuck, and at what order it converges.

use rayon::prelude::*;

use super::survey::Survey;
use crate::method::Limits;
use crate::picture::TRAP_COLORS;
use crate::render::{Clues, RunPlan, Tracer, Trap};
use crate::stats::Statistics;

/// The basins of a run whose order is measured.
const MOST_MEASURED: usize = 12;

impl Survey {
    fn with_tracer<T>(&self, run: &RunPlan, work: impl FnOnce(&Tracer) -> T) -> T {
        let evaluations =
            if self.problem.is_flow() { 400 } else { 2500 * (self.problem.dimension as u32 + 1) };
        self.with_scene(&self.experiment.grid, |scene| {
            work(&Tracer::new(scene, run, Limits { evaluations, iterations: None }))
        })
    }

    /// Returns whether any is new.
    pub(super) fn find_traps(&mut self, clues: &[Clues]) -> bool {
        let new_traps =
            |(run, clues): (&RunPlan, &Clues)| match clues.ends().map(<[f64]>::to_vec).collect::<Vec<_>>() {
                ends if ends.is_empty() || run.noise.is_some() => Vec::new(),
                ends => self.with_tracer(run, |tracer| tracer.new_traps(&ends, &run.traps)),
            };
        let found: Vec<_> = self.runs.par_iter().zip(clues).map(new_traps).collect();
        let any = found.iter().any(|traps| !traps.is_empty());
        self.runs.iter_mut().zip(found).for_each(|(run, traps)| run.traps.extend(traps));
        any
    }

    /// The traps of a run, with the shares and the colours of those that its last pass knew.
    pub(super) fn traps(&self, run: usize, statistics: &Statistics) -> Vec<Trap> {
        let describe = |(index, trap): (usize, &Trap)| {
            let is_counted = index < self.counted_traps[run];
            let color = (is_counted && self.experiment.style.traps).then(|| TRAP_COLORS[index].to_string());
            Trap { share: is_counted.then_some(statistics.trapped[index]), color, ..trap.clone() }
        };
        self.runs[run].traps.iter().enumerate().map(describe).collect()
    }

    /// Measures it for the largest basins, and returns their median.
    pub(super) fn measure_order(&self, run: &RunPlan, statistics: &mut Statistics) -> Option<f64> {
        let mut basins: Vec<_> = statistics
            .basins
            .iter_mut()
            .filter(|basin| basin.share > 0.0 && basin.radius.is_some())
            .collect();
        if run.noise.is_some() || basins.is_empty() {
            return None;
        }
        basins.sort_by(|a, b| b.share.total_cmp(&a.share));
        let floor = self.integration.map_or(1e-14, |integration| 3.0 * integration.accuracy);
        let mut orders: Vec<_> = self.with_tracer(run, |tracer| {
            let measured = basins.into_iter().take(MOST_MEASURED).filter_map(|basin| {
                // A radius mixes the variables, so it says little where their units differ.
                let units = &self.region.units.variables[..self.problem.dimension];
                let radius =
                    basin.radius.filter(|&radius| radius > 0.0 && units.iter().all(|&unit| unit == units[0]));
                let radius = radius.map_or(0.02 * self.region.size(), |radius| radius / units[0]);
                let solution = &self.solutions[basin.solution];
                // A tolerance that has shrunk is a tenth of the way to a neighbour, which the grid cannot resolve.
                let shrinkage = solution
                    .tolerance
                    .as_ref()
                    .map_or(1.0, |own| (own[0] / self.region.tolerance[0]).min(1.0));
                let radius =
                    if shrinkage < 1.0 { radius.min(5.0 * shrinkage * self.region.reach()) } else { radius };
                let size =
                    self.region.distance(&solution.point, &vec![0.0; units.len()]).clamp(shrinkage, 1.0);
                basin.order = tracer.order(&solution.point, radius, floor * size);
                basin.order
            });
            measured.collect()
        });
        orders.sort_by(f64::total_cmp);
        orders.get(orders.len() / 2).copied()
    }
}
