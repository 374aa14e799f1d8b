//! Shares the tiles of all runs among threads, and streams each run's tiles to its sink in order.
//!
//! Whichever thread finishes the tile that a sink waits for feeds the sink, while the others go on
//! computing. The number of tiles under way is bounded, so memory follows the grid's width.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::Ordering;
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};

use super::worker::{Tiles, work};
use super::{BasinMap, Clues, RunPlan, Scene};
use crate::Error;

/// How many tiles may be under way for each thread.
const TILES_PER_THREAD: usize = 16;

/// Takes a run's map, tile by tile from the top.
pub trait Sink: Send {
    type Output: Send;

    fn accept(&mut self, tile: &BasinMap) -> Result<(), Error>;
    fn finish(self) -> Result<Self::Output, Error>;
}

/// Takes nothing, where the tiles are wanted only on the shelf.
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
pub trait Shelf: Sync {
    fn load(&self, run: usize, rows: &Range<usize>) -> Option<(BasinMap, Clues)>;
    fn save(&self, run: usize, first_row: usize, map: &BasinMap, clues: &Clues) -> Result<(), Error>;
}

/// Renders all runs on the current rayon pool. `progress` hears of each tile's run and pixels.
pub fn render<S: Sink>(
    scene: &Scene,
    runs: &[RunPlan],
    open_sink: &(dyn Fn(usize) -> Result<S, Error> + Sync),
    progress: &(dyn Fn(usize, u64) + Sync),
) -> Result<(Vec<S::Output>, Vec<Clues>), Error> {
    let streams = runs.iter().map(|_| Stream {
        next_tile: 0,
        clues: Clues::default(),
        waiting: BTreeMap::new(),
        sink: None,
        busy: false,
        output: None,
    });
    let state =
        State { run: 0, tile: 0, under_way: 0, streams: streams.collect(), error: None, stopped: false };
    let pipeline = Pipeline { scene, open_sink, progress, state: Mutex::new(state), room: Condvar::new() };
    let steppers: Vec<_> = runs.iter().map(|_| OnceLock::new()).collect();
    rayon::broadcast(|_| {
        let _stop_on_panic = StopOnPanic(&pipeline);
        while let Some((run, rows)) = pipeline.wait_for_tile() {
            if !pipeline.take_from_shelf(run, &rows) {
                let stepper = steppers[run].get_or_init(|| scene.stepper(&runs[run]));
                work(
                    scene,
                    stepper,
                    &runs[run].traps,
                    RunTiles { pipeline: &pipeline, run, first: Some(rows) },
                );
            }
            if scene.cancelled.load(Ordering::Relaxed) {
                pipeline.stop();
            }
        }
    });
    let state = pipeline.state.into_inner().unwrap_or_else(PoisonError::into_inner);
    match state.error {
        Some(error) => Err(error),
        None if scene.cancelled.load(Ordering::Relaxed) => Err(Error::Cancelled),
        None => {
            Ok(state.streams.into_iter().filter_map(|stream| Some((stream.output?, stream.clues))).unzip())
        }
    }
}

struct Pipeline<'a, S: Sink> {
    scene: &'a Scene<'a>,
    open_sink: &'a (dyn Fn(usize) -> Result<S, Error> + Sync),
    progress: &'a (dyn Fn(usize, u64) + Sync),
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
    clues: Clues,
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
        let tile = (state.run, self.scene.tiles.get(state.tile)?.clone());
        (state.run, state.tile) = if state.tile + 1 == self.scene.tiles.len() {
            (state.run + 1, 0)
        } else {
            (state.run, state.tile + 1)
        };
        state.under_way += 1;
        Some(tile)
    }

    /// Only a thread that holds no tile may wait: the tile that blocks the rest is then being worked on.
    fn wait_for_tile(&self) -> Option<(usize, Range<usize>)> {
        let mut state = self
            .room
            .wait_while(self.lock(), |state| Self::is_full(state))
            .unwrap_or_else(PoisonError::into_inner);
        self.take_tile(&mut state)
    }

    /// Returns whether the tile was there.
    fn take_from_shelf(&self, run: usize, rows: &Range<usize>) -> bool {
        let tile = self.scene.shelf.and_then(|shelf| shelf.load(run, rows));
        tile.map(|(map, clues)| self.hand_in(run, rows.start, map, clues)).is_some()
    }

    fn hand_in(&self, run: usize, first_row: usize, tile: BasinMap, clues: Clues) {
        (self.progress)(run, tile.labels.len() as u64);
        let mut state = self.lock();
        state.streams[run].clues.merge(clues, self.scene.region);
        state.streams[run].waiting.insert(first_row, tile);
        while !state.stopped && !state.streams[run].busy {
            let stream = &mut state.streams[run];
            let Some(tile) =
                self.scene.tiles.get(stream.next_tile).and_then(|rows| stream.waiting.remove(&rows.start))
            else {
                break;
            };
            stream.next_tile += 1;
            stream.busy = true;
            let (sink, is_last) = (stream.sink.take(), stream.next_tile == self.scene.tiles.len());
            drop(state);
            let fed = sink.map_or_else(|| (self.open_sink)(run), Ok).and_then(|mut sink| {
                sink.accept(&tile)?;
                Ok(if is_last { (None, Some(sink.finish()?)) } else { (Some(sink), None) })
            });
            state = self.lock();
            match fed {
                Ok((sink, output)) => (state.streams[run].sink, state.streams[run].output) = (sink, output),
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
            let is_cancelled = self.pipeline.scene.cancelled.load(Ordering::Relaxed);
            let available = !is_cancelled && state.run == self.run && !Pipeline::is_full(&state);
            available.then(|| self.pipeline.take_tile(&mut state))?.map(|(_, rows)| rows)
        };
        self.first
            .take()
            .or_else(|| std::iter::from_fn(take).find(|rows| !self.pipeline.take_from_shelf(self.run, rows)))
    }

    fn finished(&mut self, first_row: usize, map: BasinMap, clues: Clues) {
        let scene = self.pipeline.scene;
        // A tile that ends after a cancellation may be unfinished.
        let shelf = scene.shelf.filter(|_| !scene.cancelled.load(Ordering::Relaxed));
        if let Some(Err(error)) = shelf.map(|shelf| shelf.save(self.run, first_row, &map, &clues)) {
            self.pipeline.lock().error = Some(error);
            self.pipeline.stop();
        }
        self.pipeline.hand_in(self.run, first_row, map, clues);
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
