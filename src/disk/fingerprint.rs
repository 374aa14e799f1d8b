//! Short names for jobs and passes.

use sha2::{Digest, Sha256};

/// A number that tells these facts from any others, on every machine.
pub fn fingerprint(facts: &impl serde::Serialize) -> u64 {
    let hash = Sha256::digest(postcard::to_stdvec(facts).expect("the facts have known lengths"));
    u64::from_le_bytes(std::array::from_fn(|index| hash[index]))
}
