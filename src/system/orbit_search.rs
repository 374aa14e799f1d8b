//! Finds zeros and periodic orbits of a [`Family`] that need not attract.

use rayon::prelude::*;

use super::curve::Curve;
use super::family::{Family, Law};
use super::shooting::{Shape, Shooting};

/// An orbit is simpler than it seems if a shift of its nodes changes less than this.
const REPEATS: f64 = 1e-6;

/// A solution of the shooting equations of its shape.
#[derive(Clone)]
pub struct Found {
    pub shape: Shape,
    pub unknowns: Vec<f64>,
}

impl Family {
    /// The shape of its simplest solutions.
    pub fn simplest_shape(&self) -> Shape {
        match self.law {
            Law::Equations | Law::Flow => Shape::Rest,
            Law::Map | Law::Forced => Shape::Periodic(1),
        }
    }

    /// The orbit near some points at even intervals, with its least period. `time` is that of a cycle.
    pub fn orbit_near(
        &self,
        shape: Shape,
        points: &[Vec<f64>],
        time: f64,
        parameters: &[f64],
    ) -> Option<Found> {
        let shooting = Shooting::new(self, shape, &[]);
        let unknowns = shooting.solved(&shooting.through(points, time, parameters)?)?;
        match shooting
            .shifts()
            .into_iter()
            .find(|&shift| shooting.length(&shooting.offsets(&unknowns, shift)) < REPEATS)
        {
            Some(shift) => shooting.simplified(&unknowns, shift),
            None => Some(Found { shape, unknowns }),
        }
    }

    /// The distinct simplest solutions that Newton's method finds from these starts.
    pub fn simplest_orbits(&self, starts: &[Vec<f64>], parameters: &[f64]) -> Vec<Found> {
        let near = |start: &Vec<f64>| {
            self.orbit_near(
                self.simplest_shape(),
                std::slice::from_ref(start),
                0.0,
                parameters,
            )
        };
        self.distinct(starts.par_iter().filter_map(near).collect())
    }

    /// Each once, at whatever parameters.
    pub fn distinct(&self, orbits: Vec<Found>) -> Vec<Found> {
        let mut kept: Vec<(Found, Vec<f64>)> = Vec::new();
        let with_fingerprint = |orbit: Found| {
            let own = Shooting::new(self, orbit.shape, &[]).fingerprint(&orbit.unknowns)?;
            Some((orbit, own))
        };
        let all: Vec<_> = orbits
            .into_par_iter()
            .filter_map(with_fingerprint)
            .collect();
        for (orbit, own) in all {
            let shooting = Shooting::new(self, orbit.shape, &[]);
            if !kept
                .iter()
                .any(|(other, print)| other.shape == orbit.shape && shooting.are_alike(print, &own))
            {
                kept.push((orbit, own));
            }
        }
        kept.into_iter().map(|(orbit, _)| orbit).collect()
    }
}

impl Shooting<'_> {
    /// The simpler orbit beside one that this shift of its nodes hardly changes.
    pub fn simplified(&self, unknowns: &[f64], shift: usize) -> Option<Found> {
        let (family, parameters) = (self.family, self.parameters(unknowns));
        let (shape, stride) = match self.shape {
            Shape::Periodic(period) => (
                Shape::Periodic(period * shift / self.nodes),
                self.nodes / period,
            ),
            _ if shift == 1 => (Shape::Rest, 1),
            _ => (Shape::Cycle, 1),
        };
        // The mean of a node and its copies is right to the second order.
        let (points, copies): (Vec<_>, _) = (self.points(unknowns).collect(), self.nodes / shift);
        let mean = |node: usize| {
            let offset = |k: usize, copy: usize| {
                family
                    .angles
                    .difference(k, points[node + copy * shift][k], points[node][k])
            };
            (0..family.dimension)
                .map(|k| {
                    points[node][k]
                        + (0..copies).map(|copy| offset(k, copy)).sum::<f64>() / copies as f64
                })
                .collect()
        };
        let means: Vec<Vec<f64>> = (0..shift).step_by(stride).map(mean).collect();
        family.orbit_near(
            shape,
            &means,
            self.time(unknowns) / copies as f64,
            parameters,
        )
    }
}
