//! A run of an experiment, with what earlier passes have shown of it.

use super::map::BasinMap;
use super::trap::Trap;
use crate::method::CriticalPoints;
use crate::model::RunPlan;

#[derive(Clone)]
pub struct RunState {
    pub plan: RunPlan,
    /// In a parameter plane without a `start`, these are each pixel's starts.
    pub critical: Option<CriticalPoints>,
    pub traps: Vec<Trap>,
    /// How many of them the last pass knew.
    pub counted_traps: usize,
    /// The mean evaluations in an iteration, once a preview has measured them.
    pub iteration_cost: Option<f64>,
    /// The mean work of a start, from which the time left is estimated.
    pub work_per_start: u64,
}

impl RunState {
    /// What it takes to begin and to end a run, counted as evaluations.
    const OVERHEAD: u64 = 10;

    pub fn new(plan: RunPlan, critical: Option<CriticalPoints>) -> Self {
        Self {
            plan,
            critical,
            traps: Vec::new(),
            counted_traps: 0,
            iteration_cost: None,
            work_per_start: 1,
        }
    }

    pub fn starts_per_pixel(&self) -> usize {
        self.critical.as_ref().map_or(1, CriticalPoints::count)
    }

    /// Takes its costs from a coarse map.
    pub fn measure_costs(&mut self, map: &BasinMap) {
        let total = |counts: &[u32]| counts.iter().map(|&count| u64::from(count)).sum::<u64>();
        let (evaluations, iterations) = (total(&map.evaluations), total(&map.iterations));
        self.work_per_start = Self::OVERHEAD + evaluations / map.labels.len() as u64;
        self.iteration_cost = Some(evaluations as f64 / iterations.max(1) as f64);
    }
}
