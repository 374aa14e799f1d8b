//! Proves the fates of a grid around the window, so that later sets need only get that far.
//!
//! It goes in waves. Each uses only the cells that earlier waves have proved, so no proof leans on itself.

use super::atlas::Atlas;
use super::claim::UNDECIDED;
use super::driver::{Driver, Part, Tasks};
use super::lane::Lane;
use super::targets::Targets;
use crate::interval::Interval;
use crate::supervision::must_stop;

/// In more variables, a grid that can be afforded is too coarse to be proved.
const MOST_VARIABLES: usize = 3;
/// How many times as wide the coarse grids are.
const WIDER: [f64; 4] = [4.0, 16.0, 64.0, 256.0];
const COARSEST_SIDE: usize = 16;
/// A wave is repeated while it proves more than this share of the cells that it tries.
const WORTHWHILE: f64 = 0.1;

/// The survey only saves time, so a cell that is slow to arrive is left to a later wave.
const MAP_TICKS: u32 = 300;
const FLOW_TICKS: u32 = 3000;

/// The cells of a grid that are still undecided.
struct Wave<'a> {
    atlas: &'a Atlas,
    cells: &'a [usize],
    most_ticks: u32,
}

impl Tasks for Wave<'_> {
    fn count(&self) -> usize {
        self.cells.len()
    }

    fn start(&self, task: usize, _: Part, lane: &mut Lane) {
        lane.start_in_box(self.atlas.cell(self.cells[task]));
    }

    fn most_ticks(&self) -> u32 {
        self.most_ticks
    }
}

/// Adds grids to the targets: one over `bounds` with at most so many cells, and perhaps coarse ones that reach further.
pub fn survey(driver: &Driver, targets: &mut Targets, bounds: &[Interval], most_cells: usize) {
    add_grid(driver, targets, bounds, most_cells);
    // A method may throw a start far out, and take many steps to bring it back.
    if driver.claim.map().is_some() && targets.escape.is_none() {
        for scale in WIDER {
            let wider =
                |side: &Interval| Interval::symmetric(0.5 * scale * side.width()) + side.midpoint();
            add_grid(
                driver,
                targets,
                &bounds.iter().map(wider).collect::<Vec<_>>(),
                most_cells / 4,
            );
        }
    }
}

fn add_grid(driver: &Driver, targets: &mut Targets, bounds: &[Interval], most_cells: usize) {
    let n = bounds.len();
    let coarsest =
        (n <= MOST_VARIABLES).then(|| Atlas::new(bounds, &driver.claim.angles, COARSEST_SIDE));
    let Some(mut atlas) = coarsest.flatten() else {
        return;
    };
    atlas.count_undecided();
    targets.atlases.push(atlas);
    let own = targets.atlases.len() - 1;
    loop {
        while wave(driver, targets, own) > WORTHWHILE {}
        let atlas = &mut targets.atlases[own];
        if atlas.labels.len() << n > most_cells || must_stop() {
            return;
        }
        *atlas = atlas.refined();
        atlas.count_undecided();
    }
}

/// Returns the share of the undecided cells that it has proved.
fn wave(driver: &Driver, targets: &mut Targets, own: usize) -> f64 {
    let atlas = &targets.atlases[own];
    let cells: Vec<_> = (0..atlas.labels.len())
        .filter(|&cell| atlas.labels[cell] == UNDECIDED)
        .collect();
    let activity = format!(
        "proving the window's surroundings, in {} cells a side",
        atlas.side()
    );
    let labels = driver.decide(
        &Wave {
            atlas,
            cells: &cells,
            most_ticks: if driver.claim.map().is_some() {
                MAP_TICKS
            } else {
                FLOW_TICKS
            },
        },
        targets,
        &activity,
    );
    let (atlas, mut proved) = (&mut targets.atlases[own], 0);
    for (&cell, label) in cells.iter().zip(labels).filter(|&(_, label)| label >= 0) {
        (atlas.labels[cell], proved) = (label, proved + 1);
    }
    atlas.count_undecided();
    f64::from(proved) / cells.len().max(1) as f64
}
