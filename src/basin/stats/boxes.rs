//! Entropies and the Wada test, from the classes in each whole box of the map.

use serde::{Deserialize, Serialize};

/// The share of the boundary that must be near every basin for the test to pass.
const WADA_SHARE: f64 = 0.95;
/// Up to nine boxes see any point where three smooth boundaries meet, so fewer than these on the
/// boundary say nothing.
const LEAST_BOUNDARY_BOXES: u64 = 32;

/// The Wada test at the grid's resolution: is every point of the boundary near all the basins?
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Wada {
    /// Of the boxes that hold two basins, the share whose 3 × 3 boxes around hold every basin.
    pub share: f64,
    /// Whether that share is 0.95 or more, of enough boxes. This is evidence, not proof.
    pub holds: bool,
    /// Whether the map is too small for the share to mean anything.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub too_few_boxes: bool,
}

impl Wada {
    pub(crate) fn meaningful_share(self) -> Option<f64> {
        (!self.too_few_boxes).then_some(self.share)
    }
}

/// A set of drawn basins.
type Basins = u128;

pub(super) struct Boxes {
    pub(super) side: usize,
    width: usize,
    /// The rows so far of the current row of boxes, and for each column whether they differ in it.
    rows: Vec<u16>,
    differs: Vec<u16>,
    /// −p ln p for each count of pixels in a box.
    terms: Vec<f64>,
    counts: Vec<u32>,
    boxes: u64,
    mixed: u64,
    entropy: f64,
    /// The basins in each box of the last three rows of boxes.
    recent: [Vec<Basins>; 3],
    seen: Basins,
    too_many_basins: bool,
    /// Boundary boxes by the number of basins around them.
    by_basins_around: [u64; Basins::BITS as usize + 1],
}

impl Boxes {
    pub(super) fn new(width: usize, side: usize) -> Self {
        let term = |count: usize| {
            Some(count as f64 / (side * side) as f64)
                .filter(|&p| p > 0.0)
                .map_or(0.0, |p| -p * p.ln())
        };
        Self {
            side,
            width: width / side * side,
            rows: Vec::new(),
            differs: vec![0; width / side * side],
            terms: (0..=side * side).map(term).collect(),
            counts: Vec::new(),
            boxes: 0,
            mixed: 0,
            entropy: 0.0,
            recent: Default::default(),
            seen: 0,
            too_many_basins: false,
            by_basins_around: [0; _],
        }
    }

    pub(super) fn add(&mut self, row: &[u16]) {
        self.rows.extend(&row[..self.width]);
        self.differs
            .iter_mut()
            .zip(self.rows.iter().zip(row))
            .for_each(|(differs, (first, own))| *differs |= first ^ own);
        if self.width > 0 && self.rows.len() == self.side * self.width {
            self.recent.rotate_left(1);
            self.recent[2].clear();
            for left in (0..self.width).step_by(self.side) {
                let basins = self.measure(left);
                self.seen |= basins;
                self.recent[2].push(basins);
            }
            self.look_around();
            self.rows.clear();
            self.differs.fill(0);
        }
    }

    /// Adds the entropy of the box that starts at column `left`, and returns its basins.
    #[inline]
    fn measure(&mut self, left: usize) -> Basins {
        let as_set = |class: u16| {
            class
                .checked_sub(1)
                .and_then(|bit| Basins::checked_shl(1, bit.into()))
                .unwrap_or(0)
        };
        let (columns, first) = (left..left + self.side, self.rows[left]);
        self.boxes += 1;
        if self.rows[columns.clone()]
            .iter()
            .zip(&self.differs[columns.clone()])
            .fold(0, |any, (top, differs)| any | top ^ first | differs)
            == 0
        {
            self.too_many_basins |= u32::from(first) > Basins::BITS;
            return as_set(first);
        }
        self.mixed += 1;
        let classes = || {
            self.rows
                .chunks(self.width)
                .flat_map(|row| &row[columns.clone()])
                .map(|&class| usize::from(class))
        };
        classes().for_each(|class| {
            if class >= self.counts.len() {
                self.counts.resize(class + 1, 0);
            }
            self.counts[class] += 1;
        });
        self.too_many_basins |= self.counts.len() > Basins::BITS as usize + 1;
        let mut basins = 0;
        for (class, count) in (0..).zip(&mut self.counts).filter(|(_, count)| **count > 0) {
            self.entropy += self.terms[std::mem::take(count) as usize];
            basins |= as_set(class);
        }
        basins
    }

    /// Counts the boundary boxes of the middle row. Those on the window's edge lack neighbours.
    fn look_around(&mut self) {
        let [above, middle, below] = &self.recent;
        for k in (1..above.len().saturating_sub(1))
            .filter(|&k| middle[k] & middle[k].wrapping_sub(1) != 0)
        {
            let around = [above, middle, below]
                .iter()
                .flat_map(|row| &row[k - 1..=k + 1])
                .fold(0, |all, basins| all | basins);
            self.by_basins_around[around.count_ones() as usize] += 1;
        }
    }

    /// The basin entropy and the boundary entropy.
    pub(super) fn entropies(&self) -> (Option<f64>, Option<f64>) {
        let mean = |boxes: u64| (boxes > 0).then(|| self.entropy / boxes as f64);
        (mean(self.boxes), mean(self.mixed))
    }

    pub(super) fn wada(&self) -> Option<Wada> {
        let (basins, boundary) = (
            self.seen.count_ones() as usize,
            self.by_basins_around.iter().sum::<u64>(),
        );
        let share = self.by_basins_around[basins] as f64 / boundary as f64;
        (basins >= 3 && boundary > 0 && !self.too_many_basins).then_some(Wada {
            share,
            holds: share >= WADA_SHARE && boundary >= LEAST_BOUNDARY_BOXES,
            too_few_boxes: boundary < LEAST_BOUNDARY_BOXES,
        })
    }
}
