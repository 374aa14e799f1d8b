//! What a proof of a run's basins says, beyond its shares.

use serde::{Deserialize, Serialize};

/// The outcome of [proving a run's basins](crate::Options::prove_basins).
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BasinProof {
    /// Why no pixel of this run can be proved, if none can.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The proved pixels at which the plain run failed, as when its budget ran out.
    pub unfinished: u64,
    /// The proved pixels to which the plain run gave another solution or attractor.
    pub mislabelled: u64,
    /// The attractors of which only a trapping region is proved. Their pixels enter it and stay, and no more is claimed.
    pub trapping_regions: Vec<usize>,
    /// The labels that some start has, and that have no proved neighbourhood. None of their pixels is proved.
    pub without_target: Vec<usize>,
    /// The colour of undecided pixels in `proved/<run>.png`, as `#rrggbb`. A run with a `reason` has no such picture.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub undecided_color: Option<String>,
}
