//! What the boundaries of the basins are made of.

use serde::{Deserialize, Serialize};

use super::attractor::Period;
use crate::solve::{Proof, Stability};

/// What orbits on a boundary between basins tend to.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EdgeState {
    /// `point`, `cycle`, or `aperiodic` if no periodic orbit was found along the boundary.
    pub kind: String,
    /// As that of an [attractor](crate::Attractor::period).
    pub period: Option<Period>,
    /// Its points in the order of the orbit, or a sample of them. A flow's have all its variables.
    pub points: Vec<Vec<f64>>,
    /// The attractors that starts right beside it are seen to reach.
    pub between: Vec<usize>,
    /// `Unique` if the enclosure is proved to hold a point of such an orbit, which is isolated. That it lies on the
    /// boundary is measured.
    pub proof: Proof,
    /// The lower and upper bound of each coordinate of the first point, if anything is proved.
    pub enclosure: Option<Vec<[f64; 2]>>,
    /// Why nothing is.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// An equilibrium or a periodic orbit that does not attract. It is measured.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct UnstableOrbit {
    /// Its points in the order of the orbit.
    pub points: Vec<Vec<f64>>,
    /// `Hyperbolic` for a saddle, and `Repelling` for a source.
    pub stability: Stability,
}

/// One side of a saddle's stable or unstable manifold, if that is a curve. It is measured.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Manifold {
    /// `stable` or `unstable`.
    pub kind: String,
    /// The saddle.
    pub point: Vec<f64>,
    /// It begins at the saddle, or at a point of a boundary whose orbit goes there. Angles are in their ranges, so they may jump.
    pub curve: Vec<Vec<f64>>,
}
