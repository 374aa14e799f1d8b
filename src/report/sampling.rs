//! The shares of a box, from random starts.

use serde::{Deserialize, Serialize};

/// Where the orbits from random points of a box go.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BoxShares {
    /// The lower and upper bound of each variable.
    #[serde(rename = "box")]
    pub bounds: Vec<[f64; 2]>,
    /// The number of points.
    pub samples: usize,
    /// The seed that drew them.
    pub seed: u64,
    /// One for each attractor.
    pub attractors: Vec<SampledShare>,
    /// The share that gets to none.
    pub unsettled: f64,
}

/// The part of a box that goes to one attractor.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SampledShare {
    /// An index into the attractors.
    pub attractor: usize,
    /// Its share p of the N points.
    pub share: f64,
    /// √(p(1 − p)/N).
    pub standard_error: f64,
}
