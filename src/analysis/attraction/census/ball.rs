//! The ellipsoid around a periodic point within which an orbit counts as captured.
//!
//! Its shape is that of a Lyapunov function of the linearised map. Its size is found by probes: all
//! that start inside it must come nearer. That is a test, and no proof.

use fastrand::Rng;
use nalgebra::{DMatrix, DVector};

use super::cycle::Cycle;
use crate::dynamics::{Clock, Orbits, System, direction};
use crate::formula::{Expr, Matrix, Vector};
use crate::proof::lyapunov_form;
use crate::system::{Angles, MAX_SWEEPS, moved};

const PROBES: usize = 384;
/// The probes' radii, in sizes. If one of the shortest fails, the next range is tried. The last is
/// below a flow's error.
const RADII: [[f64; 2]; 3] = [[2e-4, 0.5], [1e-8, 2e-3], [1e-12, 1e-7]];
/// A ball reaches this share of the way to the nearest probe that failed.
const SAFETY: f64 = 0.7;
/// The probes are followed for about this many steps, and for an even number of periods.
const PROBE_STEPS: usize = 8;
/// Beside a neutral point they come nearer only slowly. They must still do so between this many
/// periods and twice as many, which they do not beside a line of fixed points.
const NEUTRAL_PERIODS: usize = 512;
/// That is slow, so a few probes go first, of which none may fail within this radius.
const PILOT: usize = 15;
const PILOT_RADIUS: f64 = 5e-3;
/// Around a Hopf point an orbit's level wavers by more than it falls, unless it is far enough out. So
/// only a ring is probed, whose outer radius is one of these. In each of two long runs, every probe's
/// level must fall to this share.
const RINGS: [f64; 4] = [0.2, 0.1, 0.05, 0.025];
const RING_PROBES: usize = 16;
const RING_PERIODS: usize = 2048;
const RING_PROGRESS: f64 = 0.8;
/// A neutral point gets the shape of one with this multiplier.
const WEAKEST_CONTRACTION: f64 = 0.999;
/// A probe must come nearer by more than rounding.
const LEAST_PROGRESS: f64 = 1e-9;

pub struct Ball {
    pub centre: Vec<f64>,
    /// Upper triangular. The ball is |`shape`·(x − centre)| ≤ 1.
    shape: DMatrix<f64>,
    /// The logarithm of the factor by which a step lowers the level, in the mean.
    log_decay: f64,
    /// The steps for which a probe is followed.
    stride: usize,
}

impl Ball {
    /// Around one point of a cycle. It is no wider than `most` sizes.
    pub fn around(
        cycle: &Cycle,
        point: usize,
        system: &System,
        orbits: &Orbits,
        most: f64,
    ) -> Option<Self> {
        let (n, period, sizes) = (system.dimension(), cycle.points.len(), &system.sizes);
        let monodromy = cycle.monodromy(point) * (WEAKEST_CONTRACTION / cycle.contraction).min(1.0);
        let form = lyapunov_form(DMatrix::from_fn(n, n, |i, j| {
            monodromy[(i, j)] * sizes[j] / sizes[i]
        }))?;
        let least = form
            .clone()
            .try_symmetric_eigen(f64::EPSILON, MAX_SWEEPS)?
            .eigenvalues
            .min();
        let factor = (form / least).cholesky()?.l().transpose();
        let mut ball = Self {
            centre: cycle.points[point].clone(),
            shape: DMatrix::from_fn(n, n, |i, j| factor[(i, j)] / sizes[j]),
            log_decay: cycle.contraction.powf(2.0 / period as f64).ln(),
            stride: period
                * if cycle.is_neutral() {
                    NEUTRAL_PERIODS
                } else {
                    2 * PROBE_STEPS.div_ceil(2 * period)
                },
        };
        let rng = &mut Rng::with_seed(period as u64);
        let ranges = match system.clock {
            _ if cycle.is_neutral() => &RADII[..1],
            Clock::Iteration => &RADII[..],
            Clock::Return | Clock::Interval => &RADII[..2],
        };
        let is_a_focus = cycle.is_neutral() && cycle.keeps_volumes();
        if is_a_focus {
            ball.stride = period * RING_PERIODS;
        }
        let demands = match (cycle.is_neutral(), is_a_focus) {
            (_, true) => &[RING_PROGRESS; 2][..],
            (true, _) => &[1.0 - LEAST_PROGRESS; 2],
            _ => &[1.0 - LEAST_PROGRESS],
        };
        let mut reach =
            |ball: &Self, radii, probes| ball.reach(radii, probes, demands, system, orbits, rng);
        let radius = if is_a_focus {
            RINGS
                .into_iter()
                .find(|&outer| reach(&ball, [0.5 * outer, outer], RING_PROBES) == outer)?
        } else if cycle.is_neutral() && reach(&ball, ranges[0], PILOT) < PILOT_RADIUS {
            return None;
        } else {
            let rough = ranges.iter().enumerate().find_map(|(range, &radii)| {
                if range == 1 && system.problem.is_flow() {
                    ball.centre_on_own_orbit(orbits)?;
                }
                Some(reach(&ball, radii, PROBES)).filter(|&rough| rough > 4.0 * radii[0])
            })?;
            SAFETY * reach(&ball, [0.4 * rough, rough], PROBES)
        };
        ball.shape /= radius.min(most);
        Some(ball)
    }

    /// A small ball must hold the cycle that the render's integrator has, which is a little off the
    /// true one.
    fn centre_on_own_orbit(&mut self, orbits: &Orbits) -> Option<()> {
        const STRIDES: usize = 8;
        self.centre = orbits
            .advance(std::slice::from_ref(&self.centre), STRIDES * self.stride)
            .pop()?
            .ok()?;
        Some(())
    }

    /// The least radius of a probe that comes no nearer, or else the longest of the range. After each
    /// stride in turn, its level must be at most one of the `demands` times what it was.
    fn reach(
        &self,
        [shortest, longest]: [f64; 2],
        probes: usize,
        demands: &[f64],
        system: &System,
        orbits: &Orbits,
        rng: &mut Rng,
    ) -> f64 {
        let radii: Vec<_> = (0..probes)
            .map(|_| shortest * (longest / shortest).powf(rng.f64()))
            .collect();
        let probe = |&radius: &f64| {
            let offset = self
                .shape
                .solve_upper_triangular(&DVector::from_vec(direction(self.centre.len(), rng)));
            system.beside(
                &self.centre,
                moved(
                    &self.centre,
                    radius,
                    offset.expect("the shape is regular").as_slice(),
                ),
            )
        };
        // The centre goes along, so that an integrator's error cancels.
        let mut starts: Vec<_> = radii
            .iter()
            .map(probe)
            .chain([self.centre.clone()])
            .collect();
        let level = |states: &[Vec<f64>], k: usize| {
            self.level_from(&states[probes], &states[k], &system.problem.angles)
        };
        let mut has_failed = vec![false; probes];
        for share in demands {
            let lost = vec![f64::NAN; self.centre.len()];
            let ends: Vec<_> = orbits
                .advance(&starts, self.stride)
                .into_iter()
                .map(|end| end.unwrap_or(lost.clone()))
                .collect();
            for (k, has_failed) in has_failed.iter_mut().enumerate() {
                let comes_nearer = level(&ends, k) <= share * level(&starts, k);
                *has_failed |= !comes_nearer;
            }
            starts = ends;
        }
        radii
            .into_iter()
            .zip(has_failed)
            .filter(|&(_, has_failed)| has_failed)
            .fold(longest, |least, (radius, _)| least.min(radius))
    }

    fn level_from(&self, centre: &[f64], state: &[f64], angles: &Angles) -> f64 {
        let n = centre.len();
        let row = |i: usize| {
            (i..n)
                .map(|j| self.shape[(i, j)] * angles.difference(j, state[j], centre[j]))
                .sum::<f64>()
        };
        (0..n).map(|i| row(i).powi(2)).sum()
    }

    /// It is 0 at the centre, and 1 on the surface.
    pub fn level(&self, state: &[f64], angles: &Angles) -> f64 {
        self.level_from(&self.centre, state, angles)
    }

    /// As [`Self::level`], in a formula.
    pub fn level_of<'g>(&self, state: Vector<'g>, angles: &Angles) -> Expr<'g> {
        let offset = angles.shortest(state - Vector::constant(state.graph, &self.centre));
        let shape = Matrix::from_fn(state.len(), |i, j| state.graph.constant(self.shape[(i, j)]));
        (shape * offset).norm_squared()
    }

    /// How many steps ago an orbit at this level came in, by the linearised map.
    pub fn steps_inside(&self, level: f64) -> f64 {
        level.ln() / self.log_decay
    }
}
