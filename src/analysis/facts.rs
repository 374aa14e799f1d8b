//! All that the tiles of a pass depend on, beyond the config.
//!
//! Shards hold a hash of it, so its bytes are part of their format: a merge takes a stored tile only if
//! the hash is its own.

use serde::Serialize;

use crate::basin::RunState;

#[derive(Default)]
pub struct Facts {
    /// Each with whether it stands for a continuum.
    pub solutions: Vec<(Vec<f64>, bool)>,
    pub saddles: Vec<Vec<f64>>,
    pub has_overflowed: bool,
    /// Set where an early release gave other labels to the same solutions.
    pub revision: Option<&'static str>,
    rest: Vec<u8>,
}

impl Facts {
    /// Any other fact. Once there is one, the revision is left out.
    pub fn add(&mut self, fact: &impl Serialize) {
        self.rest.extend(bytes(fact));
    }

    pub fn into_bytes(self, frame: usize, runs: &[RunState]) -> Vec<u8> {
        let traps: Vec<Vec<_>> = runs
            .iter()
            .map(|run| run.traps.iter().map(|trap| &trap.points).collect())
            .collect();
        let revision = self.revision.filter(|_| self.rest.is_empty());
        [
            bytes(&(
                frame,
                self.solutions,
                self.saddles,
                self.has_overflowed,
                traps,
            )),
            revision.map_or(self.rest, |revision| bytes(&revision)),
        ]
        .concat()
    }
}

fn bytes(facts: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(facts).expect("the facts have known lengths")
}
