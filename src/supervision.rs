//! How long work is watched and stopped: its deadline, the flags that cancel it, and who hears of
//! its progress.
//!
//! A [`Supervisor`] runs work on threads of its own, and each of those threads knows it. So any loop,
//! however deep in the arithmetic, asks [`must_stop`] and calls [`announce`] without being handed
//! anything. A loop that stops early gives an answer that claims nothing, such as "not proved" or
//! NaN. A job that was cancelled throws all its answers away.

use std::cell::OnceCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use crate::error::Error;

/// Hears what is being done, in words.
pub type Listener = dyn Fn(&str) + Send + Sync;

/// The default never stops the work, and gives it a thread for each core.
#[derive(Clone, Default)]
pub struct Supervisor {
    pub threads: usize,
    pub listener: Option<Arc<Listener>>,
    /// What the work has found so far, in words.
    pub found: Arc<Mutex<String>>,
    deadline: Option<Instant>,
    flags: Vec<Arc<AtomicBool>>,
}

thread_local! {
    static OF_THIS_THREAD: OnceCell<Supervisor> = const { OnceCell::new() };
}

impl Supervisor {
    /// That of the work which this thread is doing. A part of that work may get a stricter one.
    pub fn current() -> Self {
        OF_THIS_THREAD.with(|own| own.get().cloned().unwrap_or_default())
    }

    /// It also stops the work at this moment.
    pub fn until(self, moment: Instant) -> Self {
        let deadline = Some(self.deadline.map_or(moment, |earlier| earlier.min(moment)));
        Self { deadline, ..self }
    }

    /// It also stops the work once `flag` is set.
    pub fn or_when(mut self, flag: &Arc<AtomicBool>) -> Self {
        self.flags.push(flag.clone());
        self
    }

    pub fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
        let own = self.clone();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads)
            .start_handler(move |_| OF_THIS_THREAD.with(|cell| _ = cell.set(own.clone())))
            .build()
            .map_err(|error| Error::Threads(error.to_string()))?;
        Ok(pool.install(work))
    }

    #[inline]
    pub fn says_stop(&self) -> bool {
        self.flags.iter().any(|flag| flag.load(Ordering::Relaxed))
            || self.deadline.is_some_and(|moment| Instant::now() >= moment)
    }
}

/// Once it is true it stays so. It takes a few nanoseconds, and about 25 under a deadline.
#[inline]
pub fn must_stop() -> bool {
    OF_THIS_THREAD.with(|own| own.get().is_some_and(Supervisor::says_stop))
}

/// For work that has no partial answer.
pub fn check_not_stopped() -> Result<(), Error> {
    if must_stop() {
        Err(Error::Cancelled)
    } else {
        Ok(())
    }
}

/// Says what is being done, as in `announce(format_args!("iteration {count}"))`.
pub fn announce(activity: impl std::fmt::Display) {
    OF_THIS_THREAD.with(|own| {
        if let Some(listener) = own.get().and_then(|own| own.listener.as_ref()) {
            listener(&activity.to_string());
        }
    });
}

/// Keeps what is found so far, for whoever cancels the work.
pub fn keep_found(words: String) {
    *Supervisor::current()
        .found
        .lock()
        .unwrap_or_else(PoisonError::into_inner) = words;
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;

    #[test]
    fn every_thread_of_a_part_hears_its_deadline_and_the_whole_does_not() {
        let flag = Arc::<AtomicBool>::default();
        let on_all_threads = || (0..1000).into_par_iter().filter(|_| must_stop()).count();
        let counts = Supervisor::default().or_when(&flag).run(|| {
            let part = Supervisor::current()
                .until(Instant::now())
                .run(on_all_threads)
                .unwrap();
            let whole = on_all_threads();
            flag.store(true, Ordering::Relaxed);
            [
                part,
                whole,
                Supervisor::current().run(on_all_threads).unwrap(),
            ]
        });
        assert_eq!(counts.unwrap(), [1000, 0, 1000]);
        assert!(!must_stop());
    }
}
