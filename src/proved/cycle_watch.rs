//! Proves an attracting cycle for every pixel of a cell in a parameter plane.
//!
//! Now and then a lane's remainder is enlarged, and its set Y is kept. For each value of the parameters Y is an ellipsoid.
//! If p steps take it into itself, and all their Jacobians contract in one norm, then it holds one point of period p,
//! which attracts all of it. That period is the least if no divisor's steps leave Y meeting itself.

use super::core::length;
use super::lane::{Lane, PLACES};
use crate::interval::Interval;
use crate::proof::{Intervals, contracts};
use crate::system::Angles;

/// A set is first kept after this many steps, and again whenever they have doubled.
const FIRST_WAIT: u32 = 32;
const LAST_WAIT: u32 = 1024;
pub const LONGEST_PERIOD: u32 = u64::BITS;
pub const MOST_STEPS: u32 = LAST_WAIT + LONGEST_PERIOD;
/// It is a power of two, and so exact.
const ENLARGEMENT: f64 = 2.0;
/// It covers the rounding of a difference of centres.
const ROUNDING: f64 = 1e-12;

#[derive(Default)]
pub struct CycleWatch {
    kept: Option<Kept>,
}

struct Kept {
    at_step: u32,
    /// A row for each variable: its centre, its slopes by the place, and its row of the shape.
    rows: Vec<f64>,
    /// The half widths of the ellipsoid, or more.
    remainders: Vec<f64>,
    /// Bit d − 1 says that it may meet its image after d steps.
    may_meet: u64,
}

/// An entry of the row of the lane's variable `k`.
fn entry(lane: &Lane, k: usize, j: usize) -> f64 {
    match j {
        0 => lane.centre(k),
        1..=PLACES => lane.slope(k, j - 1),
        _ => lane.shape(k, j - 1 - PLACES),
    }
}

fn remainder(lane: &Lane, k: usize) -> f64 {
    (0..=k).map(|j| lane.shape(k, j).abs()).sum()
}

impl CycleWatch {
    /// The least period, once it is proved. It must see each step.
    #[inline]
    pub fn period(&mut self, lane: &mut Lane, step: u32, angles: &Angles) -> Option<usize> {
        if step >= FIRST_WAIT && step.is_power_of_two() {
            self.kept = Some(Kept::new(lane, step));
            return None;
        }
        let kept = self.kept.as_mut()?;
        let period = step - kept.at_step;
        if period > LONGEST_PERIOD || kept.is_apart_from(lane, angles) {
            return None;
        }
        let has_a_shorter = (1..period)
            .any(|steps| period.is_multiple_of(steps) && kept.may_meet >> (steps - 1) & 1 == 1);
        kept.may_meet |= 1 << (period - 1);
        (!has_a_shorter && kept.holds(lane, angles) && contracts(&tangent(lane)))
            .then_some(period as usize)
    }
}

fn tangent(lane: &Lane) -> Intervals {
    let n = lane.layout.dimension;
    Intervals::from_fn(n, n, |i, j| {
        let [centre, radius] = lane.layout.tangent(i, j).map(|column| lane.get(column));
        Interval::symmetric(radius) + Interval::new(centre, centre)
    })
}

impl Kept {
    fn new(lane: &mut Lane, at_step: u32) -> Self {
        let (layout, n) = (lane.layout, lane.layout.dimension);
        for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))) {
            let [centre, radius] = layout.tangent(i, j);
            lane.set(centre, f64::from(i == j));
            lane.set(radius, 0.0);
            lane.set(layout.shape(i, j), ENLARGEMENT * lane.shape(i, j));
        }
        let places = (0..n).flat_map(|k| (0..=PLACES + n).map(move |j| (k, j)));
        Self {
            at_step,
            rows: places.map(|(k, j)| entry(lane, k, j)).collect(),
            remainders: (0..n).map(|k| remainder(lane, k)).collect(),
            may_meet: 0,
        }
    }

    fn entry(&self, k: usize, j: usize) -> f64 {
        self.rows[k * (1 + PLACES + self.remainders.len()) + j]
    }

    /// How far the centre has moved in one variable, and how much more at some place in the cell.
    fn shift(&self, lane: &Lane, k: usize, angles: &Angles) -> [f64; 2] {
        let of_places =
            (0..PLACES).map(|place| (lane.slope(k, place) - self.entry(k, 1 + place)).abs());
        [
            angles.difference(k, lane.centre(k), self.entry(k, 0)).abs(),
            of_places.sum(),
        ]
    }

    /// Whether, at each value of the parameters, it misses the lane's set.
    fn is_apart_from(&self, lane: &Lane, angles: &Angles) -> bool {
        self.remainders.iter().enumerate().any(|(k, own)| {
            let [of_centre, of_places] = self.shift(lane, k, angles);
            let spread = of_places + own + remainder(lane, k);
            let misfit = angles.get(k).map_or(0.0, |angle| {
                4.0 * (angle.period_enclosure - angle.period).magnitude()
            });
            of_centre
                > spread
                    + misfit
                    + ROUNDING * (spread + self.entry(k, 0).abs() + lane.centre(k).abs())
        })
    }

    /// Whether, at each value of the parameters, it holds the lane's set.
    fn holds(&self, lane: &Lane, angles: &Angles) -> bool {
        let n = self.remainders.len();
        // Most fail this quick test.
        let may_fit = |k: usize| {
            self.shift(lane, k, angles).iter().sum::<f64>() + remainder(lane, k)
                < self.remainders[k]
        };
        if !(0..n).all(may_fit) {
            return false;
        }
        let offsets = Intervals::from_fn(n, 1 + PLACES + n, |k, j| {
            let change = Interval::from(entry(lane, k, j)) - self.entry(k, j);
            match angles.get(k) {
                _ if j > PLACES => entry(lane, k, j).into(),
                Some(angle) if j == 0 => {
                    change - angle.period_enclosure * angle.turns(change.midpoint())
                }
                _ => change,
            }
        });
        let shape = Intervals::from_fn(n, n, |k, j| self.entry(k, 1 + PLACES + j).into());
        shape.solve(&offsets).is_some_and(|in_shape| {
            let column = |j: usize| (0..n).map(|k| in_shape[(k, j)]).collect::<Vec<_>>();
            let shift = (0..=PLACES).fold(Interval::ZERO, |sum, j| sum + length(&column(j)));
            let room = Interval::from((Interval::ONE - shift).lo);
            room.lo > 0.0
                && Intervals::from_fn(n, n, |k, j| in_shape[(k, 1 + PLACES + j)] / room)
                    .is_contraction()
        })
    }
}
