//! When long work must stop: at a given moment, or once its caller cancels it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The default never comes.
#[derive(Clone, Default)]
pub struct Deadline {
    moment: Option<Instant>,
    cancelled: Option<Arc<AtomicBool>>,
}

impl Deadline {
    pub const NEVER: Self = Self {
        moment: None,
        cancelled: None,
    };

    pub fn at(moment: Instant) -> Self {
        Self {
            moment: Some(moment),
            cancelled: None,
        }
    }

    pub fn after(time: Duration) -> Self {
        Self::at(Instant::now() + time)
    }

    /// It also comes as soon as `cancelled` is set.
    pub fn or_when(self, cancelled: &Arc<AtomicBool>) -> Self {
        Self {
            cancelled: Some(cancelled.clone()),
            ..self
        }
    }

    pub fn is_past(&self) -> bool {
        self.cancelled
            .as_ref()
            .is_some_and(|flag| flag.load(Ordering::Relaxed))
            || self.moment.is_some_and(|moment| Instant::now() >= moment)
    }
}
