//! An ellipsoid around a fixed point or an equilibrium, from all of which orbits tend to that point.
//!
//! Let L be a matrix and s the point. If ‖L·S·L⁻¹‖ < 1 for every slope S of a map over a box, then the map contracts
//! each ellipsoid ‖L(x − s)‖ ≤ ρ in that box. A flow does so if L·J·L⁻¹ plus its transpose is negative definite.

use nalgebra::DMatrix;

use super::lane::{Centres, LANES, Lane, Layout, PLACES};
use crate::interval::Interval;
use crate::proof::{Intervals, is_positive_definite, lyapunov_form};
use crate::supervision::must_stop;

/// The radii that are tried fall from one size by so many half octaves.
const HALF_OCTAVES: usize = 96;
/// The share of the radius that is left for the rounding of [`Core::holds`], and the rounding of a product by L.
const MARGIN: f64 = 1e-9;
const ROUNDING: f64 = 1e-12;

#[derive(Clone)]
pub struct Core {
    /// It holds s.
    pub(super) point: Intervals,
    pub(super) metric: DMatrix<f64>,
    pub(super) radius: f64,
    /// It holds L⁻¹.
    inverse: Intervals,
    centre: Vec<f64>,
    half_widths: Vec<f64>,
    /// That of an ellipsoid around the centre that lies well inside.
    inner_radius: f64,
    /// If s is only a point of a flow's cycle, the rates there.
    pub(super) velocity: Option<Vec<f64>>,
}

impl Core {
    /// `None` if L is not proved regular.
    pub(super) fn new(point: Intervals, metric: DMatrix<f64>, radius: f64) -> Option<Self> {
        let (n, exact) = (point.rows(), Intervals::from(&metric));
        let inverse = exact.solve(&Intervals::identity(n, n))?;
        let row_length = |row: &[Interval]| (length(row) * radius).hi;
        let half_widths: Vec<_> = inverse.entries.chunks(n).map(row_length).collect();
        let offset = &exact * &(point.clone() - &point.centre());
        let corner = &exact.map(Interval::abs) * &Intervals::around(&half_widths, 0.0);
        let loss = length(&offset.entries) + length(&corner.entries) * ROUNDING;
        Some(Self {
            centre: point.entries.iter().map(|side| side.midpoint()).collect(),
            inner_radius: (Interval::from(radius) * (1.0 - MARGIN) - loss).lo,
            velocity: None,
            point,
            metric,
            radius,
            inverse,
            half_widths,
        })
    }

    /// `point` must hold a fixed point s. Over a box around it, `slopes` gives matrices S, one of which takes each
    /// x − s to the image of x less s.
    pub fn of_a_map(
        point: &Intervals,
        sizes: &[f64],
        slopes: impl Fn(&Intervals) -> Option<Intervals>,
    ) -> Option<Self> {
        let identity = Intervals::identity(sizes.len(), sizes.len());
        let contracts = |slopes: Intervals| {
            is_positive_definite(identity.clone() - &(&slopes.transpose() * &slopes))
        };
        Self::widest(point, sizes, slopes, Some, contracts)
    }

    /// `point` must hold an equilibrium, and `jacobian` enclose that of the rates over a box.
    pub fn of_a_flow(
        point: &Intervals,
        sizes: &[f64],
        jacobian: impl Fn(&Intervals) -> Option<Intervals>,
    ) -> Option<Self> {
        // The Cayley transform is a map with the same Lyapunov functions.
        let as_a_map = |jacobian: DMatrix<f64>| {
            let identity = DMatrix::identity(sizes.len(), sizes.len());
            let rates = &jacobian / jacobian.amax();
            Some((&identity - &rates).try_inverse()? * (identity + rates))
        };
        let decays = |rates: Intervals| {
            is_positive_definite((rates.transpose() + &rates).map(|entry| -entry))
        };
        Self::widest(point, sizes, jacobian, as_a_map, decays)
    }

    fn widest(
        point: &Intervals,
        sizes: &[f64],
        slopes: impl Fn(&Intervals) -> Option<Intervals>,
        as_a_map: impl Fn(DMatrix<f64>) -> Option<DMatrix<f64>>,
        attracts: impl Fn(Intervals) -> bool,
    ) -> Option<Self> {
        let (n, at_point) = (sizes.len(), slopes(point)?.midpoints());
        let in_sizes = DMatrix::from_fn(n, n, |i, j| at_point[(i, j)] * sizes[j] / sizes[i]);
        let factor = lyapunov_form(as_a_map(in_sizes)?)?.cholesky()?.l();
        let metric = DMatrix::from_fn(n, n, |i, j| factor[(j, i)] / sizes[j]);
        let proved = |half_octaves: usize| {
            let core = Self::new(
                point.clone(),
                metric.clone(),
                (-0.5 * half_octaves as f64).exp2(),
            )?;
            let in_metric = &(&Intervals::from(&metric) * &slopes(&core.hull())?) * &core.inverse;
            attracts(in_metric).then_some(core)
        };
        let (mut tried, mut widest) = (0..HALF_OCTAVES, None);
        while !tried.is_empty() && !must_stop() {
            let middle = tried.start + tried.len() / 3;
            match proved(middle) {
                Some(core) => (tried.end, widest) = (middle, Some(core)),
                None => tried.start = middle + 1,
            }
        }
        widest.filter(|core| core.inner_radius > 0.0)
    }

    /// A box around it.
    pub(super) fn hull(&self) -> Intervals {
        let sides = self.point.entries.iter().zip(&self.half_widths);
        sides
            .map(|(&side, &half)| side + Interval::symmetric(half))
            .collect()
    }

    /// The same core, moved in one variable.
    pub(super) fn shifted(&self, variable: usize, by: Interval) -> Option<Self> {
        let point = self
            .point
            .with_side(variable, self.point.entries[variable] + by);
        let core = Self::new(point, self.metric.clone(), self.radius)?;
        Some(Self {
            velocity: self.velocity.clone(),
            ..core
        })
    }

    /// The same core, with this share of its radius.
    pub(super) fn narrowed(&self, share: f64) -> Option<Self> {
        let core = Self::new(self.point.clone(), self.metric.clone(), share * self.radius)?;
        Some(Self {
            velocity: self.velocity.clone(),
            ..core
        })
    }

    /// Marks the lanes whose centres lie in the box around it.
    #[inline(always)]
    pub(super) fn mark_near(&self, centres: Centres, marks: &mut [bool; LANES]) {
        let mut are_near = [true; LANES];
        for (k, (own, half)) in self.centre.iter().zip(&self.half_widths).enumerate() {
            for (is_near, centre) in are_near.iter_mut().zip(centres(k)) {
                *is_near &= (centre - own).abs() <= *half;
            }
        }
        marks
            .iter_mut()
            .zip(are_near)
            .for_each(|(mark, is_near)| *mark |= is_near);
    }

    /// Whether the lane's set lies in it.
    pub(super) fn holds(&self, lane: &Lane) -> bool {
        let n = self.centre.len();
        let is_near = |k: usize| {
            (lane.centre(k) - self.centre[k]).abs() + lane.radius(k) <= self.half_widths[k]
        };
        if !(0..n).all(is_near) {
            return false;
        }
        let squared = |vector: &dyn Fn(usize) -> f64| {
            let entry = |i: usize| (0..n).map(|k| self.metric[(i, k)] * vector(k)).sum::<f64>();
            (0..n).map(|i| entry(i).powi(2)).sum::<f64>()
        };
        let of_place = (0..PLACES).map(|place| squared(&|k| lane.slope(k, place)).sqrt());
        let of_remainder = (0..n)
            .map(|j| squared(&|k| lane.shape(k, j)))
            .sum::<f64>()
            .sqrt();
        let of_centre = squared(&|k| lane.centre(k) - self.centre[k]).sqrt();
        of_centre + of_place.sum::<f64>() + of_remainder <= self.inner_radius
    }

    /// A set would step over the core of a flow's cycle. So one that is about to pass it gets a shorter step.
    pub(super) fn steer(&self, lane: &mut Lane) {
        let Some(velocity) = &self.velocity else {
            return;
        };
        let n = velocity.len();
        let ahead = |k: usize| (self.centre[k] - lane.centre(k)) / self.half_widths[k];
        let speed = |k: usize| velocity[k] / self.half_widths[k];
        let squared_speed: f64 = (0..n).map(|k| speed(k).powi(2)).sum();
        let time = (0..n).map(|k| ahead(k) * speed(k)).sum::<f64>() / squared_speed;
        let way = time * squared_speed.sqrt();
        let is_on_course = |k: usize| {
            lane.radius(k) < self.half_widths[k]
                && (ahead(k) - time * speed(k)).abs() < 1.0 + 0.5 * way
        };
        if way > 0.1 && time < lane.get(Layout::STEP) && (0..n).all(is_on_course) {
            lane.set(Layout::STEP, time);
        }
    }
}

pub(super) fn length(vector: &[Interval]) -> Interval {
    vector
        .iter()
        .fold(Interval::ZERO, |sum, entry| sum + entry.square())
        .sqrt()
}
