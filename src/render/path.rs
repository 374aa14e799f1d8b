//! The iterates of a single run.

use super::{RunPlan, Scene};
use crate::method::Stepper;

pub struct Iterate {
    pub point: Vec<f64>,
    /// The cost so far.
    pub evaluations: u32,
}

/// The grid's first start and its next `count` iterates, from the same code that renders it.
pub fn iterates(scene: &Scene, run: &RunPlan, count: u32) -> Vec<Iterate> {
    let stepper = scene.stepper(run);
    let mut batch = stepper.batch();
    let mut path = vec![Iterate { point: scene.grid.start(0, 0), evaluations: 0 }];
    batch.lanes().start(0, scene.first_pixel, &path[0].point);
    while path.len() <= count as usize {
        batch.tick(1);
        let lanes = batch.lanes();
        let [evaluations, iterations] = lanes.cost(0);
        if iterations as usize == path.len() {
            path.push(Iterate { point: lanes.point(0, scene.problem.dimension).collect(), evaluations });
        }
        if lanes.signal(0) < Stepper::FIRST_DIGEST {
            break;
        }
    }
    path
}
