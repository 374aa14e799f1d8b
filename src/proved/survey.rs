//! Proves the fates of a grid around the window, so that later sets need only get that far.
//!
//! It goes in waves. Each uses only the cells that earlier waves have proved, so no proof leans on itself.

use super::atlas::Atlas;
use super::claim::UNDECIDED;
use super::driver::{Boxes, Driver};
use super::targets::Targets;
use crate::interval::Interval;
use crate::supervision::must_stop;

/// In more variables, a grid that can be afforded is too coarse to be proved.
const MOST_VARIABLES: usize = 3;
const COARSEST_SIDE: usize = 16;
/// A wave is repeated while it proves more than this share of the cells that it tries.
const WORTHWHILE: f64 = 0.03;

/// Adds the finest grid of at most so many cells to the targets.
pub fn survey(driver: &Driver, targets: &mut Targets, bounds: &[Interval], most_cells: usize) {
    let n = bounds.len();
    let coarsest =
        (n <= MOST_VARIABLES).then(|| Atlas::new(bounds, &driver.claim.angles, COARSEST_SIDE));
    let Some(mut atlas) = coarsest.flatten() else {
        return;
    };
    atlas.count_undecided();
    targets.atlases.insert(0, atlas);
    loop {
        while wave(driver, targets) > WORTHWHILE {}
        let atlas = &mut targets.atlases[0];
        if atlas.labels.len() << n > most_cells || must_stop() {
            return;
        }
        *atlas = atlas.refined();
        atlas.count_undecided();
    }
}

/// Returns the share of the undecided cells that it has proved.
fn wave(driver: &Driver, targets: &mut Targets) -> f64 {
    let atlas = &targets.atlases[0];
    let cells: Vec<_> = (0..atlas.labels.len())
        .filter(|&cell| atlas.labels[cell] == UNDECIDED)
        .collect();
    let activity = format!(
        "proving the window's surroundings, in {} cells a side",
        atlas.side()
    );
    let labels = driver.decide(
        &Boxes(cells.len(), |task: usize| atlas.cell(cells[task])),
        targets,
        &activity,
    );
    let (atlas, mut proved) = (&mut targets.atlases[0], 0);
    for (&cell, label) in cells.iter().zip(labels).filter(|&(_, label)| label >= 0) {
        (atlas.labels[cell], proved) = (label, proved + 1);
    }
    atlas.count_undecided();
    f64::from(proved) / cells.len().max(1) as f64
}
