//! The order at which a run converges in its largest basins.

use std::sync::LazyLock;

use rayon::prelude::*;

use super::discovery::Discovery;
use super::precise_order::{PreciseMethod, precise_order};
use crate::basin::{Basin, Engine, RunState, Scene, Statistics};
use crate::method::IterationFormula;
use crate::model::Algorithm;

/// The basins of a run whose order is measured.
const MOST_MEASURED: usize = 12;
/// A long formula gets fewer, so that they have about this many nodes together. One that has more
/// alone would take seconds in high precision.
const MOST_NODES: usize = 240_000;

/// A relative error below this is rounding, and says nothing of the method. For a flow it is this
/// many times the integrator's accuracy.
const ROUNDING: f64 = 1e-14;
const INTEGRATION_ERRORS: f64 = 3.0;

/// Where a basin's own radius will not do, starts lie within this share of the window.
const FALLBACK_RADIUS: f64 = 0.02;

/// A tolerance that has shrunk is a tenth of the way to a neighbour, which the grid cannot resolve.
/// This many of them are half of that way.
const TOLERANCES_TO_HALFWAY: f64 = 5.0;

/// No convergent sequence has an order below 1. A slope well below it only shows that the errors
/// are uneven.
const LEAST_ORDER: f64 = 0.9;

/// Writes each order into its basin, and returns that of the median start among them.
pub fn measure_orders(
    discovery: &Discovery,
    scene: &Scene,
    run: &RunState,
    statistics: &mut Statistics,
) -> Option<f64> {
    let Engine {
        problem,
        region,
        integration,
        ..
    } = &*discovery.engine;
    let mut basins: Vec<_> = statistics
        .basins
        .iter_mut()
        .filter(|basin| basin.share > 0.0 && basin.radius.is_some())
        .collect();
    // The error of a simultaneous method depends on the other approximations, which do not start
    // near their roots.
    if run.plan.noise.is_some() || run.plan.method.simultaneous.is_some() || basins.is_empty() {
        return None;
    }
    basins.sort_by(|a, b| b.share.total_cmp(&a.share));
    let floor = integration.map_or(ROUNDING, |integration| {
        INTEGRATION_ERRORS * integration.accuracy
    });
    let (tracer, units) = (
        LazyLock::new(|| discovery.tracer(scene, run)),
        &region.units.variables[..problem.dimension],
    );
    let method = &run.plan.method;
    let is_precise = method.typed.is_some() || method.algorithm == Algorithm::Newton;
    let precise = PreciseMethod::new(method, problem);
    let formula = is_precise.then(|| precise.formula(0)).flatten();
    let affordable = formula.map_or(MOST_MEASURED, |formula| {
        MOST_NODES / formula.next.nodes.len()
    });
    // Doubles are used up before the errors of a method with memory fall at their own order.
    let needs_digits = formula.is_some_and(IterationFormula::has_memory);
    // A radius mixes the variables, so it says little where their units differ.
    let has_one_unit = units.iter().all(|&unit| unit == units[0]);
    basins.truncate(affordable.clamp(1, MOST_MEASURED));
    let measure = |basin: &mut Basin| {
        let solution = &discovery.solutions[basin.solution];
        let radius = basin.radius.filter(|&radius| radius > 0.0 && has_one_unit);
        let mut radius = radius.map_or(FALLBACK_RADIUS * region.size(), |radius| radius / units[0]);
        let shrinkage = solution
            .tolerance
            .as_ref()
            .map_or(1.0, |own| (own[0] / region.tolerance[0]).min(1.0));
        if shrinkage < 1.0 {
            radius = radius.min(TOLERANCES_TO_HALFWAY * shrinkage * region.reach());
        }
        let size = region
            .distance(&solution.point, &vec![0.0; units.len()])
            .clamp(shrinkage, 1.0);
        let radii: Vec<_> = units.iter().map(|unit| radius * unit).collect();
        basin.order = formula
            .filter(|_| affordable > 0)
            .and_then(|_| precise_order(&precise, solution, &radii))
            .or_else(|| {
                (!needs_digits).then(|| tracer.order(&solution.point, radius, floor * size))?
            })
            .filter(|&order| order >= LEAST_ORDER);
        basin.order.map(|order| (order, basin.share))
    };
    let mut orders: Vec<_> = basins.into_par_iter().filter_map(measure).collect();
    orders.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = 0.5 * orders.iter().map(|(_, share)| share).sum::<f64>();
    let passes_half = |&(_, share): &(f64, f64)| {
        left -= share;
        left < 0.0
    };
    orders.into_iter().find(passes_half).map(|(order, _)| order)
}
