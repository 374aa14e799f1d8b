//! A claim made ready: its tick compiled, and its targets proved.

use super::claim::{Claim, Landmark};
use super::core::Core;
use super::driver::{Boxes, Driver, Part, Tasks};
use super::escape::Escape;
use super::lane::Lane;
use super::targets::Targets;
use super::trap::trapping_region;
use crate::eval::Backend;
use crate::formula::enclose;
use crate::interval::Interval;
use crate::proof::Intervals;
use crate::supervision::announce;

/// The surroundings of a window take in the states within so many of its widths or of the sizes, and then grow by
/// this share at each end.
const NEARBY: f64 = 4.0;
const MARGIN: f64 = 0.125;
/// A core that may touch an exit is tried again at these shares of its radius.
const NARROWINGS: [f64; 4] = [1.0, 0.25, 1.0 / 16.0, 1.0 / 256.0];

pub struct BasinProver {
    pub(super) driver: Driver,
    pub(super) targets: Targets,
    /// The labels that can be proved, and those among them that stand only for a trapping region.
    pub labels: Vec<i32>,
    pub trapped: Vec<i32>,
}

impl BasinProver {
    /// The error says why nothing can be proved.
    pub fn new(claim: Claim, backend: Backend) -> Result<Self, String> {
        claim.check()?;
        let driver = Driver::new(claim, backend);
        let claim = &driver.claim;
        let core = |landmark: &Landmark| {
            Some((
                clear_of_exits(&driver, landmark.core.as_ref()?)?,
                landmark.label,
            ))
        };
        let cores: Vec<_> = claim.landmarks.iter().filter_map(core).collect();
        let mut labels: Vec<_> = cores.iter().map(|&(_, label)| label).collect();
        let (mut targets, mut trapped) = (Targets::with_cores(cores, &claim.angles), Vec::new());
        for landmark in &claim.landmarks {
            if landmark.may_be_trapped && !labels.contains(&landmark.label) {
                announce(format_args!(
                    "proving a trapping region around attractor #{}",
                    landmark.label
                ));
                let region = trapping_region(&driver, landmark, &targets.atlases);
                trapped.extend(region.as_ref().map(|_| landmark.label));
                targets.atlases.extend(region);
            }
        }
        let exits = claim.exits.iter().flat_map(|(_, labels)| labels);
        labels.extend(
            exits
                .chain(&trapped)
                .chain(&claim.periods)
                .filter(|&&label| label >= 0),
        );
        Ok(Self {
            driver,
            targets,
            labels,
            trapped,
        })
    }

    /// In a parameter plane the region must hold throughout the window, which has these ranges.
    pub(super) fn find_escape(&mut self, ranges: [Interval; 2]) {
        let claim = &self.driver.claim;
        self.targets.escape = claim
            .escape
            .and_then(|label| Some((Escape::find(claim, &ranges)?, label)));
        self.labels
            .extend(self.targets.escape.as_ref().map(|&(_, label)| label));
    }

    /// A box of states around the window and the landmarks near it. A parameter plane has none.
    pub(super) fn surroundings(&self, ranges: [Interval; 2]) -> Option<Vec<Interval>> {
        let claim = &self.driver.claim;
        if claim.is_in_plane() || self.labels.is_empty() {
            return None;
        }
        let window = enclose(&claim.start, &ranges)?.values;
        let is_near = |state: &&Vec<f64>| {
            let sides = window.iter().zip(&claim.sizes).zip(*state);
            sides.into_iter().all(|((side, &size), x)| {
                (x - side.midpoint()).abs() <= NEARBY * side.width().max(size)
            })
        };
        let near: Vec<_> = claim
            .landmarks
            .iter()
            .flat_map(|landmark| &landmark.states)
            .filter(is_near)
            .collect();
        let side = |k: usize| {
            let hull = near
                .iter()
                .fold(window[k], |hull, state| hull.hull(state[k].into()));
            // A slice has no width in some variables.
            let extent = if window[k].width() > 1e-9 * claim.sizes[k] {
                hull.width()
            } else {
                4.0 * claim.sizes[k]
            };
            hull + Interval::symmetric(MARGIN * extent)
        };
        Some((0..window.len()).map(side).collect())
    }

    /// For each box of states, whether all its points are proved to have this label.
    pub fn all_reach(&self, boxes: &[Intervals], label: i32) -> Vec<bool> {
        let tasks = Boxes(boxes.len(), |task: usize| {
            boxes[task].entries.iter().copied()
        });
        let labels = self
            .driver
            .decide(&tasks, &self.targets, "proving a radius");
        labels.into_iter().map(|own| own == label).collect()
    }
}

/// A core knows nothing of exits. It is kept if its points come back into it and touch none on the way, for then they
/// never do.
fn clear_of_exits(driver: &Driver, core: &Core) -> Option<Core> {
    if driver.claim.exits.is_none() {
        return Some(core.clone());
    }
    // It is no exit's label, so a set that touches one stays undecided.
    const RETURNED: i32 = i32::MAX;
    let returns = |core: &Core| {
        let targets = Targets::with_cores(vec![(core.clone(), RETURNED)], &driver.claim.angles);
        driver.decide(
            &Departure(core),
            &targets,
            "keeping an attractor clear of the exits",
        ) == [RETURNED]
    };
    NARROWINGS
        .into_iter()
        .filter_map(|share| core.narrowed(share))
        .find(returns)
}

struct Departure<'a>(&'a Core);

impl Tasks for Departure<'_> {
    fn count(&self) -> usize {
        1
    }

    fn start(&self, _: usize, _: Part, lane: &mut Lane) {
        lane.start_in_box(self.0.hull().entries.into_iter());
    }

    fn must_move(&self) -> bool {
        true
    }
}
