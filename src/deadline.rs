//! When long work must stop: at a given moment, or once its caller cancels it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The default never comes.
#[derive(Clone, Default)]
pub struct Deadline {
    moment: Option<Instant>,
    flags: Vec<Arc<AtomicBool>>,
}

impl Deadline {
    pub const NEVER: Self = Self {
        moment: None,
        flags: Vec::new(),
    };

    pub fn at(moment: Instant) -> Self {
        Self {
            moment: Some(moment),
            flags: Vec::new(),
        }
    }

    pub fn after(time: Duration) -> Self {
        Self::at(Instant::now() + time)
    }

    /// It also comes as soon as `flag` is set.
    pub fn or_when(mut self, flag: &Arc<AtomicBool>) -> Self {
        self.flags.push(flag.clone());
        self
    }

    pub fn is_past(&self) -> bool {
        self.flags.iter().any(|flag| flag.load(Ordering::Relaxed))
            || self.moment.is_some_and(|moment| Instant::now() >= moment)
    }
}
