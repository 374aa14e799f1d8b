//! The stopping test's tolerance around each solution.
//!
//! A tolerance that the config gives holds everywhere. The default gives way where it would be
//! wrong: it shrinks around close solutions and in a narrow window, and grows where rounding keeps
//! a run from meeting it.

use super::region::{DEFAULT_TOLERANCE, Region};
use super::sorted_points::SortedPoints;
use crate::solve::solution::Solution;
use crate::system::decade;
use crate::text::places;

/// Two solutions are at least this many default tolerances apart.
const SEPARATION: f64 = 10.0;
/// A tolerance that spans more than this share of the window's side hides the picture.
const LARGEST_SHARE: f64 = 0.02;
/// One that still spans this share, because it was given or rounding forces it, earns a warning.
const SHARE_THAT_WARNS: f64 = 0.1;

/// For each solution, the nearest other solution or saddle within `reach`, and how far that is.
/// Both are in tolerances.
fn neighbours(
    solutions: &[Solution],
    saddles: &[Vec<f64>],
    region: &Region,
    reach: f64,
) -> Vec<Option<(usize, f64)>> {
    let isolated = solutions
        .iter()
        .map(|solution| Some(&solution.point).filter(|_| !solution.continuum));
    let points: Vec<_> = isolated.chain(saddles.iter().map(Some)).collect();
    let labelled = points
        .iter()
        .zip(0..)
        .filter_map(|(point, label)| Some(((*point)?.clone(), label)));
    let sorted = SortedPoints::new(labelled.collect(), &region.tolerance, &region.angles);
    let neighbour = |(own, point): (i32, &Option<&Vec<f64>>)| {
        let (other, distance) = sorted.nearest((*point)?, reach, |label| label != own)?;
        (distance <= reach).then_some((other as usize, distance))
    };
    (0..)
        .zip(&points[..solutions.len()])
        .map(neighbour)
        .collect()
}

/// Gives [`Solution::tolerance`] to the solutions for which the default will not do.
pub fn fit_tolerances(solutions: &mut [Solution], saddles: &[Vec<f64>], region: &Region) {
    if region.is_tolerance_given {
        return;
    }
    let neighbours = neighbours(solutions, saddles, region, SEPARATION);
    for (solution, neighbour) in solutions
        .iter_mut()
        .zip(neighbours)
        .filter(|(solution, _)| !solution.continuum)
    {
        let share = region.share_spanned(&region.tolerance);
        let hides_window =
            share > LARGEST_SHARE && region.is_near(&solution.point, &region.tolerance);
        let for_window = if hides_window {
            decade(2.0 * DEFAULT_TOLERANCE / share)
        } else {
            1.0
        };
        let for_neighbour = neighbour.map(|(_, distance)| decade(distance / SEPARATION));
        let fitted = |k: usize| {
            let (usual, unit) = (region.tolerance[k], region.units.variables[k]);
            let most = decade(DEFAULT_TOLERANCE * solution.point[k].abs().max(unit)).max(usual);
            let attainable = (solution.blur * unit).min(most);
            let tolerance = decade(usual * for_window).max(attainable);
            for_neighbour.map_or(tolerance, |factor| tolerance.min(decade(usual * factor)))
        };
        solution.tolerance = Some((0..solution.point.len()).map(fitted).collect())
            .filter(|own| *own != region.tolerance);
    }
}

/// What the reader should know where a tolerance swallows the window or two solutions.
pub fn tolerance_warnings(solutions: &[Solution], region: &Region) -> Vec<String> {
    let mut warnings = Vec::new();
    let advice = if region.is_tolerance_given {
        "; give a smaller `stop.tolerance`, or none"
    } else {
        ""
    };
    let hides_window = |solution: &Solution| {
        let tolerance = solution.tolerance.as_ref().unwrap_or(&region.tolerance);
        region.share_spanned(tolerance) > SHARE_THAT_WARNS
            && region.is_near(&solution.point, tolerance)
    };
    if let Some(index) = solutions.iter().position(hides_window) {
        warnings.push(format!(
            "the tolerance around solution #{index} covers much or all of the window, and \
             starts within it count as converged without a step{advice}"
        ));
    }
    if region.is_tolerance_given {
        // Two balls overlap if their centres are under two radii apart.
        let pairs = neighbours(solutions, &[], region, 2.0)
            .into_iter()
            .enumerate();
        if let Some((first, (second, _))) = pairs
            .into_iter()
            .find_map(|(own, other)| Some((own, other?)))
        {
            let places = places(&[&solutions[first].point, &solutions[second].point]);
            warnings.push(format!(
                "the tolerance does not tell solution #{first} at {} from #{second} at {}, so \
                 their basins are mixed up{advice}",
                places[0], places[1]
            ));
        }
    }
    warnings
}
