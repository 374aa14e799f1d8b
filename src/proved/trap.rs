//! A trapping region around an attractor of a map: cells of a grid whose images all lie among them.
//!
//! It begins with the cells of some states, and takes in each cell that an image may meet. In a grid that is too coarse
//! the cells spread into another basin, and a finer one is tried.

use super::atlas::{Atlas, MOST_AXES, Span};
use super::claim::{Landmark, UNDECIDED};
use super::driver::{Boxes, Driver};
use crate::interval::Interval;
use crate::supervision::must_stop;

/// The grids have from 2¹⁰ to 2²⁴ cells.
const CELL_BITS: [u32; 2] = [10, 24];
/// The grid reaches beyond the states by these shares of their extent and of the sizes.
const MARGINS: [f64; 2] = [0.2, 0.01];
/// The most cells that all images together may meet.
const MOST_VISITS: usize = 1 << 26;

/// It meets none of the `earlier` regions, and holds no state of another landmark.
pub fn trapping_region(driver: &Driver, landmark: &Landmark, earlier: &[Atlas]) -> Option<Atlas> {
    let (claim, n) = (&driver.claim, driver.claim.dimension());
    if n > MOST_AXES || claim.map().is_none() {
        return None;
    }
    let bounds = |k: usize| {
        let extent = landmark
            .states
            .iter()
            .map(|state| Interval::from(state[k]))
            .reduce(Interval::hull)?;
        Some(
            extent + Interval::symmetric(MARGINS[0] * extent.width() + MARGINS[1] * claim.sizes[k]),
        )
    };
    let bounds: Vec<_> = (0..n).map(bounds).collect::<Option<_>>()?;
    let is_alone = |region: &Atlas| {
        let others = claim
            .landmarks
            .iter()
            .filter(|other| other.label != landmark.label);
        let mut states = others.flat_map(|other| &other.states);
        !states.any(|state| region.may_meet(state.iter().map(|&x| x.into())))
            && !earlier.iter().any(|other| {
                region
                    .decided()
                    .any(|cell| other.may_meet(region.cell(cell)))
            })
    };
    let [coarsest, finest] = CELL_BITS.map(|bits| bits / n as u32);
    let mut region = (coarsest..=finest)
        .step_by(if n == 1 { 2 } else { 1 })
        .filter_map(|bits| {
            closure(
                driver,
                landmark,
                Atlas::new(&bounds, &claim.angles, 1 << bits)?,
            )
        })
        .find(is_alone)?;
    region.count_undecided();
    Some(region)
}

fn closure(driver: &Driver, landmark: &Landmark, mut region: Atlas) -> Option<Atlas> {
    let seeds = landmark
        .states
        .iter()
        .map(|state| region.span(|k| (state[k], 0.0)));
    let (mut spans, mut visits): (Vec<Span>, _) = (seeds.collect::<Option<_>>()?, 0);
    while !spans.is_empty() {
        let mut new = Vec::new();
        for span in &spans {
            let cells: Vec<_> = region.cells_in(span).collect();
            visits += cells.len();
            if visits > MOST_VISITS || must_stop() {
                return None;
            }
            for cell in cells {
                new.extend((region.labels[cell] == UNDECIDED).then_some(cell));
                region.labels[cell] = landmark.label;
            }
        }
        let boxes = Boxes(new.len(), |task: usize| region.cell(new[task]));
        spans = driver.after_one_tick(&boxes, |lane| {
            region.span(|k| (lane.centre(k), lane.radius(k)))
        })?;
    }
    Some(region)
}
