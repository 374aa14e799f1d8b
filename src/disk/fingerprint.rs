//! Short names for jobs and passes.

use sha2::{Digest, Sha256};

/// A number that tells these bytes from any others, on every machine.
pub fn fingerprint(bytes: &[u8]) -> u64 {
    let hash = Sha256::digest(bytes);
    u64::from_le_bytes(std::array::from_fn(|index| hash[index]))
}
