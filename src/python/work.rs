//! Runs work on a thread of its own, so that Python can show its progress and interrupt it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::exceptions::{PyOSError, PyRuntimeError};
use pyo3::prelude::*;

use crate::error::Error;
use crate::job::Options;

pyo3::import_exception!(basin_atlas._errors, ConfigError);

/// Python looks for an interrupt this often.
const POLL: Duration = Duration::from_millis(50);
/// Interrupted work is waited for this long. After that it winds up in the background.
const GRACE: Duration = Duration::from_millis(600);

/// The share that is done, and what is being done.
type Status = (f64, String);

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        match error {
            Error::Config(error) => ConfigError::new_err(error.to_string()),
            Error::Write { .. } | Error::Busy { .. } => PyOSError::new_err(error.to_string()),
            _ => PyRuntimeError::new_err(error.to_string()),
        }
    }
}

/// Does `work` without the GIL. Meanwhile `progress` is called with each new status.
pub fn watch<T: Send + 'static>(
    py: Python<'_>,
    options: Options,
    progress: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce(&Options) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let (cancelled, status) = (
        Arc::<AtomicBool>::default(),
        Arc::<Mutex<Status>>::default(),
    );
    let options = reporting_to(&status, options.cancel_on(cancelled.clone()));
    let (sender, receiver) = channel();
    std::thread::Builder::new().spawn(move || _ = sender.send(work(&options)))?;
    let receiver = Mutex::new(receiver);
    let wait = |time| {
        py.detach(|| {
            receiver
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .recv_timeout(time)
        })
    };
    loop {
        match wait(POLL) {
            Ok(result) => return Ok(result?),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err(
                    "the work ended in a panic, which is a bug",
                ));
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        let now = status
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone();
        let shown = py
            .check_signals()
            .and_then(|()| progress.map(|show| show.call1(now)).transpose());
        if let Err(interrupt) = shown {
            cancelled.store(true, Ordering::Relaxed);
            _ = wait(GRACE);
            return Err(interrupt);
        }
    }
}

fn reporting_to(status: &Arc<Mutex<Status>>, options: Options) -> Options {
    let (for_stages, for_shares) = (status.clone(), status.clone());
    options
        .on_activity(move |activity| {
            for_stages.lock().unwrap_or_else(PoisonError::into_inner).1 = activity.to_owned();
        })
        .on_progress(move |progress| {
            *for_shares.lock().unwrap_or_else(PoisonError::into_inner) =
                (progress.fraction, progress.run.to_owned());
        })
}
