//! Shares the tiles of all runs among threads, and streams each run's tiles to its sink in order.
//!
//! Whichever thread finishes the tile that a sink waits for feeds the sink, while the others go on
//! computing. The number of tiles under way is bounded, so memory follows the grid's width.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};

use super::failed_runs::FailedRuns;
use super::labeller::Labeller;
use super::map::BasinMap;
use super::run_state::RunState;
use super::worker::Tiles;
use crate::error::Error;
use crate::solve::Region;
use crate::supervision::must_stop;

/// How many tiles may be under way for each thread.
const TILES_PER_THREAD: usize = 16;

/// Takes a run's map, tile by tile from the top.
pub trait Sink: Send {
    type Output: Send;

    fn accept(&mut self, tile: &BasinMap) -> Result<(), Error>;
    fn finish(self) -> Result<Self::Output, Error>;
}

/// A whole map is its tiles, one below the other.
impl Sink for BasinMap {
    type Output = Self;

    fn accept(&mut self, tile: &BasinMap) -> Result<(), Error> {
        self.append(tile);
        Ok(())
    }

    fn finish(self) -> Result<Self, Error> {
        Ok(self)
    }
}

/// Takes nothing, where the tiles are wanted only in their store.
impl Sink for () {
    type Output = ();

    fn accept(&mut self, _: &BasinMap) -> Result<(), Error> {
        Ok(())
    }

    fn finish(self) -> Result<(), Error> {
        Ok(())
    }
}

/// Keeps finished tiles for another process.
pub trait TileStore: Sync {
    fn load(&self, run: usize, rows: &Range<usize>) -> Option<(BasinMap, FailedRuns)>;
    fn save(
        &self,
        run: usize,
        first_row: usize,
        map: &BasinMap,
        failed_runs: &FailedRuns,
    ) -> Result<(), Error>;
}

/// Every run of an experiment, over some tiles of a grid.
pub struct Pass<'a, S> {
    pub region: &'a Region,
    pub runs: &'a [RunState],
    /// One for each run.
    pub labellers: &'a [Labeller<'a>],
    /// The rows of each tile that is wanted, from the top.
    pub tiles: &'a [Range<usize>],
    /// Where finished tiles are kept and looked for.
    pub store: Option<&'a dyn TileStore>,
    /// Gives the sink of the run with this index.
    pub open_sink: &'a (dyn Fn(usize) -> Result<S, Error> + Sync),
    /// Hears of each finished tile's run and number of starts.
    pub progress: &'a (dyn Fn(usize, u64) + Sync),
}

/// Works on the current rayon pool. For each run it gives its sink's output, and what its failures
/// point to.
pub fn run_pass<S: Sink>(pass: &Pass<S>) -> Result<(Vec<S::Output>, Vec<FailedRuns>), Error> {
    let Pass {
        runs, labellers, ..
    } = *pass;
    let streams = runs.iter().map(|_| Stream {
        next_tile: 0,
        failed_runs: FailedRuns::default(),
        waiting: BTreeMap::new(),
        sink: None,
        busy: false,
        output: None,
    });
    let state = State {
        run: 0,
        tile: 0,
        under_way: 0,
        streams: streams.collect(),
        error: None,
        stopped: false,
    };
    let pipeline = Pipeline {
        pass,
        state: Mutex::new(state),
        room: Condvar::new(),
    };
    let steppers: Vec<_> = runs.iter().map(|_| OnceLock::new()).collect();
    rayon::broadcast(|_| {
        let _stop_on_panic = StopOnPanic(&pipeline);
        while let Some((run, rows)) = pipeline.wait_for_tile() {
            if !pipeline.take_from_store(run, &rows) {
                let stepper = steppers[run].get_or_init(|| labellers[run].0.compile(&runs[run]));
                let tiles = &mut RunTiles {
                    pipeline: &pipeline,
                    run,
                    first: Some(rows),
                };
                labellers[run].0.work(stepper, &runs[run], tiles);
            }
            if must_stop() {
                pipeline.stop();
            }
        }
    });
    let state = pipeline
        .state
        .into_inner()
        .unwrap_or_else(PoisonError::into_inner);
    match state.error {
        Some(error) => Err(error),
        None if must_stop() => Err(Error::Cancelled),
        None => Ok(state
            .streams
            .into_iter()
            .filter_map(|stream| Some((stream.output?, stream.failed_runs)))
            .unzip()),
    }
}

struct Pipeline<'a, S: Sink> {
    pass: &'a Pass<'a, S>,
    state: Mutex<State<S>>,
    room: Condvar,
}

struct State<S: Sink> {
    /// The next tile to hand out.
    run: usize,
    tile: usize,
    /// Tiles handed out that no sink has taken yet.
    under_way: usize,
    streams: Vec<Stream<S>>,
    error: Option<Error>,
    stopped: bool,
}

struct Stream<S: Sink> {
    next_tile: usize,
    failed_runs: FailedRuns,
    waiting: BTreeMap<usize, BasinMap>,
    sink: Option<S>,
    /// Whether a thread is feeding the sink.
    busy: bool,
    output: Option<S::Output>,
}

impl<S: Sink> Pipeline<'_, S> {
    fn lock(&self) -> MutexGuard<'_, State<S>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn stop(&self) {
        self.lock().stopped = true;
        self.room.notify_all();
    }

    fn is_full(state: &State<S>) -> bool {
        state.under_way >= TILES_PER_THREAD * rayon::current_num_threads() && !state.stopped
    }

    fn take_tile(&self, state: &mut State<S>) -> Option<(usize, Range<usize>)> {
        if state.stopped || state.run == state.streams.len() {
            return None;
        }
        let tile = (state.run, self.pass.tiles.get(state.tile)?.clone());
        (state.run, state.tile) = if state.tile + 1 == self.pass.tiles.len() {
            (state.run + 1, 0)
        } else {
            (state.run, state.tile + 1)
        };
        state.under_way += 1;
        Some(tile)
    }

    /// Only a thread that holds no tile may wait: the tile that blocks the rest is then being
    /// worked on.
    fn wait_for_tile(&self) -> Option<(usize, Range<usize>)> {
        let mut state = self
            .room
            .wait_while(self.lock(), |state| Self::is_full(state))
            .unwrap_or_else(PoisonError::into_inner);
        self.take_tile(&mut state)
    }

    /// Returns whether the tile was there.
    fn take_from_store(&self, run: usize, rows: &Range<usize>) -> bool {
        let tile = self.pass.store.and_then(|store| store.load(run, rows));
        tile.map(|(mut map, failed_runs)| {
            self.pass.labellers[run].0.upgrade(&mut map);
            self.hand_in(run, rows.start, map, failed_runs)
        })
        .is_some()
    }

    fn hand_in(&self, run: usize, first_row: usize, tile: BasinMap, failed_runs: FailedRuns) {
        (self.pass.progress)(run, tile.labels.len() as u64);
        let mut state = self.lock();
        state.streams[run]
            .failed_runs
            .merge(failed_runs, self.pass.region);
        state.streams[run].waiting.insert(first_row, tile);
        while !state.stopped && !state.streams[run].busy {
            let stream = &mut state.streams[run];
            let Some(tile) = self
                .pass
                .tiles
                .get(stream.next_tile)
                .and_then(|rows| stream.waiting.remove(&rows.start))
            else {
                break;
            };
            stream.next_tile += 1;
            stream.busy = true;
            let (sink, is_last) = (
                stream.sink.take(),
                stream.next_tile == self.pass.tiles.len(),
            );
            drop(state);
            let fed = sink
                .map_or_else(|| (self.pass.open_sink)(run), Ok)
                .and_then(|mut sink| {
                    sink.accept(&tile)?;
                    Ok(if is_last {
                        (None, Some(sink.finish()?))
                    } else {
                        (Some(sink), None)
                    })
                });
            state = self.lock();
            match fed {
                Ok((sink, output)) => {
                    (state.streams[run].sink, state.streams[run].output) = (sink, output)
                }
                Err(error) => (state.error, state.stopped) = (Some(error), true),
            }
            state.streams[run].busy = false;
            state.under_way -= 1;
            self.room.notify_all();
        }
    }
}

/// The tiles of one run, for as long as they come without waiting.
struct RunTiles<'a, S: Sink> {
    pipeline: &'a Pipeline<'a, S>,
    run: usize,
    first: Option<Range<usize>>,
}

impl<S: Sink> Tiles for RunTiles<'_, S> {
    fn next(&mut self) -> Option<Range<usize>> {
        let take = || {
            let mut state = self.pipeline.lock();
            let is_cancelled = must_stop();
            let available = !is_cancelled && state.run == self.run && !Pipeline::is_full(&state);
            available
                .then(|| self.pipeline.take_tile(&mut state))?
                .map(|(_, rows)| rows)
        };
        self.first.take().or_else(|| {
            std::iter::from_fn(take).find(|rows| !self.pipeline.take_from_store(self.run, rows))
        })
    }

    fn finished(&mut self, first_row: usize, map: BasinMap, failed_runs: FailedRuns) {
        // A tile that ends after a cancellation may be unfinished.
        let store = self.pipeline.pass.store.filter(|_| !must_stop());
        if let Some(Err(error)) =
            store.map(|store| store.save(self.run, first_row, &map, &failed_runs))
        {
            self.pipeline.lock().error = Some(error);
            self.pipeline.stop();
        }
        self.pipeline.hand_in(self.run, first_row, map, failed_runs);
    }
}

/// Wakes the other threads if this one panics, so that a bug is reported and does not hang.
struct StopOnPanic<'a, S: Sink>(&'a Pipeline<'a, S>);

impl<S: Sink> Drop for StopOnPanic<'_, S> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.stop();
        }
    }
}
