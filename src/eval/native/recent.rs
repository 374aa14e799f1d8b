//! Keeps the code that was compiled last, so that the next frame, slider's move or call finds it.

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use sha2::{Digest, Sha256};

/// A generation ends at so many bytes, or so many mappings, since a system limits those too.
const MOST_BYTES: usize = 16 << 20;
const MOST_ITEMS: usize = 2000;

/// Running another tape's code would be unsound, so the hash must not collide.
pub(super) type Name = [u8; 32];

pub(super) fn name_of(thing: &impl Hash) -> Name {
    struct Bytes(Vec<u8>);
    impl Hasher for Bytes {
        fn write(&mut self, bytes: &[u8]) {
            self.0.extend(bytes);
        }

        fn finish(&self) -> u64 {
            unreachable!("only its bytes are read")
        }
    }
    let mut bytes = Bytes(Vec::new());
    thing.hash(&mut bytes);
    Sha256::digest(bytes.0).into()
}

/// Two generations. When the young one is full, the old one is dropped.
pub(super) struct Recent<T> {
    young: BTreeMap<Name, Arc<T>>,
    old: BTreeMap<Name, Arc<T>>,
    young_bytes: usize,
}

impl<T> Recent<T> {
    pub const fn new() -> Self {
        Self {
            young: BTreeMap::new(),
            old: BTreeMap::new(),
            young_bytes: 0,
        }
    }

    pub fn get(&self, name: &Name) -> Option<Arc<T>> {
        self.young.get(name).or(self.old.get(name)).cloned()
    }

    pub fn keep(&mut self, name: Name, item: Arc<T>, bytes: usize) {
        if self.young_bytes + bytes > MOST_BYTES || self.young.len() == MOST_ITEMS {
            (self.old, self.young_bytes) = (std::mem::take(&mut self.young), 0);
        }
        self.young.insert(name, item);
        self.young_bytes += bytes;
    }
}
