//! How to run an experiment. None of this changes its results.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::disk::Shelf;
use crate::error::Error;
use crate::eval::Backend;
use crate::supervision::{self, Supervisor};

/// How far a render or a search has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The run that has just advanced, or the algorithm of a search.
    pub run: &'a str,
    /// Of a render, the share of the estimated work that is done; it starts again if a new solution
    /// turns up. Of a search, the share of its box's volume that has been decided.
    pub fraction: f64,
    /// Of a search, the boxes that it has examined.
    pub boxes: u64,
}

type Listener = dyn Fn(Progress<'_>) + Send + Sync;

/// The functions that a problem was traced from. They give the real and the imaginary part of each
/// equation in the config's order, or `None` for one that they cannot.
pub type Witness = dyn Fn(Question<'_>) -> Vec<Option<[f64; 2]>> + Send + Sync;

/// Where a [`Witness`] is to evaluate which problem.
#[cfg_attr(not(feature = "python"), allow(dead_code))]
pub struct Question<'a> {
    /// That of one of several problems is its name.
    pub title: Option<&'a str>,
    pub is_complex: bool,
    pub inputs: &'a [(&'a str, [f64; 2])],
    pub parameters: &'a [(&'a str, [f64; 2])],
}

/// Settings that change how results are made and which files hold them, never a label or a cost.
#[derive(Clone, Default)]
pub struct Options {
    threads: usize,
    pub(super) data: bool,
    pub(super) prove_radius: bool,
    pub(super) prove_basins: bool,
    pub(super) boundaries: bool,
    pub(super) skips_proofs: bool,
    pub(super) figures: bool,
    pub(super) pyramid: bool,
    pub(super) time: bool,
    pub(super) starts_afresh: bool,
    pub(super) backend: Backend,
    pub(super) tile_rows: Option<usize>,
    pub(super) listener: Option<Arc<Listener>>,
    activity_listener: Option<Arc<supervision::Listener>>,

    pub(super) witness: Option<Arc<Witness>>,
    pub(super) shelf: Option<Shelf>,
    cancelled: Arc<AtomicBool>,
    pub(crate) found: Arc<std::sync::Mutex<String>>,
    pub(super) wound_up: Option<Arc<AtomicBool>>,
}

impl Options {
    /// The number of threads. The default, 0, is one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Whether to write each run's arrays as `<run>.npz` too.
    pub fn data(self, data: bool) -> Self {
        Self { data, ..self }
    }

    /// Whether to draw each run, the contours and the portrait as figures, besides the config's
    /// own.
    pub fn figures(self, figures: bool) -> Self {
        Self { figures, ..self }
    }

    /// Whether to prove a radius of convergence for each basin of `newton`, `cauchy`, `picard` and
    /// formulas without memory.
    pub fn prove_radius(self, prove_radius: bool) -> Self {
        Self {
            prove_radius,
            ..self
        }
    }

    /// Whether to prove, for each pixel where that succeeds, that all of its cell has one fate in exact arithmetic.
    /// It gives [`BasinMap::proved`](crate::BasinMap::proved) and bounds on the shares, and implies [`Self::data`].
    pub fn prove_basins(self, prove_basins: bool) -> Self {
        Self {
            prove_basins,
            ..self
        }
    }

    /// Whether to find the [edge states](crate::Report::edge_states), the [manifolds](crate::Report::manifolds) of the
    /// saddles, and each attractor's [minimal shock](crate::Attractor::minimal_shock).
    pub fn boundaries(self, boundaries: bool) -> Self {
        Self { boundaries, ..self }
    }

    /// Whether a [continuation](crate::Experiment::continuation) proves its bifurcations. The default is true.
    pub fn prove_bifurcations(self, prove: bool) -> Self {
        Self {
            skips_proofs: !prove,
            ..self
        }
    }

    /// Whether to cut each map into a pyramid of tiles to zoom into. One over 16,384 pixels a side
    /// always is.
    pub fn pyramid(self, pyramid: bool) -> Self {
        Self { pyramid, ..self }
    }

    /// Whether to time each run alone, in a pass of its own, for
    /// [`RunReport::seconds`](crate::RunReport::seconds) and `timing.csv`.
    pub fn time(self, time: bool) -> Self {
        Self { time, ..self }
    }

    /// Whether a render keeps its tiles until it ends, and takes up those of one that was cut off.
    /// The default is true.
    pub fn resume(self, resume: bool) -> Self {
        Self {
            starts_afresh: !resume,
            ..self
        }
    }

    /// Once `flag` is set, a render, a search or a trace soon ends with [`Error::Cancelled`] and
    /// replaces no file.
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self {
            cancelled: flag,
            ..self
        }
    }

    /// Once `flag` is set, a search ends as if its time had run out, and reports what it has.
    pub fn wind_up_on(self, flag: Arc<AtomicBool>) -> Self {
        Self {
            wound_up: Some(flag),
            ..self
        }
    }

    /// How formulas are run.
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// The rows in a tile, which is the unit of work of a thread.
    pub fn tile_rows(self, rows: usize) -> Self {
        Self {
            tile_rows: Some(rows),
            ..self
        }
    }

    /// Calls `listener`, from any thread, after each tile of a render and each batch of a search's
    /// boxes.
    pub fn on_progress(self, listener: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self {
            listener: Some(Arc::new(listener)),
            ..self
        }
    }

    /// Tells `listener` what is being done, also where no share of the work is known.
    pub(crate) fn on_activity(self, listener: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self {
            activity_listener: Some(Arc::new(listener)),
            ..self
        }
    }

    #[cfg(any(feature = "python", test))]
    pub(crate) fn witnessed_by(self, witness: Option<Arc<Witness>>) -> Self {
        Self { witness, ..self }
    }

    /// A render then puts its files there, and touches no disk.
    #[cfg(feature = "python")]
    pub(crate) fn onto(self, shelf: Option<Shelf>) -> Self {
        Self { shelf, ..self }
    }

    pub(super) fn report_progress(&self, run: &str, fraction: f64) {
        if let Some(listener) = &self.listener {
            listener(Progress {
                run,
                fraction,
                boxes: 0,
            });
        }
    }

    pub(super) fn is_wound_up(&self) -> bool {
        self.wound_up
            .as_ref()
            .is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Runs a job under the supervisor that these options describe.
    pub(crate) fn on_threads<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let mut supervisor = Supervisor::default().or_when(&self.cancelled);
        supervisor.found = self.found.clone();
        (supervisor.threads, supervisor.listener) = (self.threads, self.activity_listener.clone());
        // Work that is cut short may seem to have failed.
        supervisor.run(work)?.map_err(|error| {
            if supervisor.says_stop() {
                Error::Cancelled
            } else {
                error
            }
        })
    }
}
