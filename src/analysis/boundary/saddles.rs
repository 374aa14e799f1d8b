//! Gathers the orbits that do not attract, and grows the manifolds of the saddles among them.

use rayon::prelude::*;

use super::manifold::{Saddle, Side};
use crate::analysis::continuation::solution_seed;
use crate::model::Experiment;
use crate::report::{Manifold, Report, UnstableOrbit};
use crate::solve::Stability;
use crate::supervision::announce;
use crate::system::{Family, Found, Shape, Shooting};

/// The starts of Newton's method.
const STARTS: usize = 100;
/// No more sides of manifolds are grown, and their points are shared out among them.
const MOST_SIDES: usize = 96;
const POINTS: usize = 24_000;
const POINTS_OF_A_SIDE: [usize; 2] = [400, 3000];

/// At most so many further pieces of stable sets are grown. A point of a boundary that is within the second of one, in
/// sizes, begins none.
const MOST_PIECES: usize = 12;
const COVERED: f64 = 0.02;

/// What is known of the boundaries between some basins.
#[derive(Default)]
pub struct Edges {
    /// The periodic edge states.
    pub orbits: Vec<Found>,
    /// Some states right on the boundaries.
    pub points: Vec<Vec<f64>>,
}

/// Its saddles are those of the `edges`, the report's periodic solutions, and the fixed points in and near the window.
pub fn add_saddles(experiment: &Experiment, family: &Family, edges: Edges, report: &mut Report) {
    announce("growing the manifolds of the saddles");
    let starts = experiment
        .whole_starts(STARTS)
        .iter()
        .map(|start| family.units.scale_point(start))
        .collect::<Vec<_>>();
    let (level, window) = (experiment.section_level(), experiment.grid.hull());
    let is_near = |orbit: &Found| {
        let point = family.restored(&orbit.unknowns);
        let is_within = |(k, side): (usize, &crate::interval::Interval)| {
            side.width() == 0.0
                || family.angles.get(k).is_some()
                || (point[k] - side.midpoint()).abs() <= side.width()
        };
        window.entries.iter().enumerate().all(is_within)
    };
    let listed = report
        .solutions
        .iter()
        .filter_map(|solution| solution_seed(family, solution, level, &[]));
    let fixed = family
        .simplest_orbits(&starts, &[])
        .into_iter()
        .filter(is_near);
    let mut sides = Vec::new();
    for orbit in family.distinct(
        edges
            .orbits
            .into_iter()
            .chain(listed)
            .chain(fixed)
            .collect(),
    ) {
        let shooting = Shooting::new(family, orbit.shape, &[]);
        let Some(spectrum) = shooting
            .spectrum(&orbit.unknowns)
            .filter(|own| own.unstable() > 0 && orbit.shape != Shape::Cycle)
        else {
            continue;
        };
        let period = shooting.time(&orbit.unknowns).max(1.0) as usize;
        let points: Vec<_> = shooting
            .points(&orbit.unknowns)
            .step_by(shooting.nodes / period)
            .collect();
        let is_a_source = spectrum.unstable() == family.dimension;
        report.unstable_orbits.push(UnstableOrbit {
            points: points.iter().map(|point| family.restored(point)).collect(),
            stability: if is_a_source {
                Stability::Repelling
            } else {
                Stability::Hyperbolic
            },
        });
        let saddles = points
            .iter()
            .filter(|_| !is_a_source)
            .filter_map(|point| Saddle::at(family, orbit.shape, point));
        sides.extend(saddles.flat_map(|saddle| saddle.sides()));
    }
    if sides.len() > MOST_SIDES {
        report.warnings.push(format!(
            "only {MOST_SIDES} of the {} sides of manifolds are drawn",
            sides.len()
        ));
        sides.truncate(MOST_SIDES);
    }
    let most_points = (POINTS / sides.len().max(1)).clamp(POINTS_OF_A_SIDE[0], POINTS_OF_A_SIDE[1]);
    let grow = |side: Side<'_>| (side.is_stable, side.saddle.clone(), side.grow(most_points));
    let mut curves: Vec<_> = sides.par_iter().cloned().map(grow).collect();
    let mut pieces = 0;
    for point in &edges.points {
        let stable = curves.iter().filter(|(is_stable, ..)| *is_stable);
        if pieces < MOST_PIECES
            && stable
                .flat_map(|(.., curve)| curve)
                .all(|own| family.distance(own, point) > COVERED)
        {
            // Both sides of the first saddle that its orbit comes to.
            let both = sides.chunks(2).find_map(|pair| {
                pair.iter()
                    .map(|side| side.through(point))
                    .collect::<Option<Vec<_>>>()
            });
            pieces += usize::from(both.is_some());
            curves.par_extend(both.unwrap_or_default().into_par_iter().map(grow));
        }
    }
    let manifold = |(is_stable, saddle, curve): (bool, Vec<f64>, Vec<Vec<f64>>)| Manifold {
        kind: if is_stable { "stable" } else { "unstable" }.to_owned(),
        point: family.restored(&saddle),
        curve: curve.iter().map(|point| family.restored(point)).collect(),
    };
    report.manifolds = curves
        .into_iter()
        .map(manifold)
        .filter(|manifold| manifold.curve.len() > 1)
        .collect();
}
