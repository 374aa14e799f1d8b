//! Carries sets along in lanes until each is within a target or lost, and splits those that are lost.
//!
//! A set's outcome depends on nothing but its start and the targets, so any threads give the same labels.

use std::sync::atomic::{AtomicI32, AtomicUsize, Ordering};

use super::claim::{Claim, Motion, UNDECIDED};
use super::cycle_watch::{self, CycleWatch};
use super::lane::{LANES, Lane, Layout, NO_EXIT, signal};
use super::targets::Targets;
use super::tick::tick;
use crate::eval::{Backend, Columns, Kernel};
use crate::interval::Interval;
use crate::supervision::{announce, must_stop};

/// A thread takes at most so many tasks at once.
const MOST_TAKEN: usize = 64;
/// The ticks between two looks at the supervisor.
const PATIENCE: u32 = 1 << 12;
/// A set gets at least so many ticks, whatever a plain run gets. Those of a flow are short.
const LEAST_TICKS: u32 = 5000;
const FLOW_TICKS: u32 = 20_000;
/// A flow's first step, as a share of its time scale.
const FIRST_STEP: f64 = 1.0 / 16.0;
/// A set is a mere point below this many sizes, and is back where it was within the second.
const POINT: f64 = 1e-6;
const SAME: f64 = 1e-13;

/// In place of a label: the set was carried along well and got nowhere, as its parts would.
pub const HOPELESS: i32 = -2;

/// A part of a task's set: it is cut into 2ᵃˣᵉˢ so many times, and this one is counted in Morton's order.
#[derive(Clone, Copy, Default)]
pub struct Part {
    pub level: u32,
    pub index: u32,
}

/// Some sets of starts.
pub trait Tasks: Sync {
    fn count(&self) -> usize;

    fn start(&self, task: usize, part: Part, lane: &mut Lane);

    /// The axes along which a set that is lost is cut, and how often at most.
    fn splitting(&self) -> (u32, u32) {
        (0, 0)
    }

    /// The ticks that a set is worth, if they are fewer than a cell of the window gets.
    fn most_ticks(&self) -> u32 {
        u32::MAX
    }

    /// Whether a set must move before a target may hold it.
    fn must_move(&self) -> bool {
        false
    }
}

/// Boxes of states: how many, and the sides of each.
pub struct Boxes<F>(pub usize, pub F);

impl<F: Fn(usize) -> I + Sync, I: Iterator<Item = Interval>> Tasks for Boxes<F> {
    fn count(&self) -> usize {
        self.0
    }

    fn start(&self, task: usize, _: Part, lane: &mut Lane) {
        lane.start_in_box(self.1(task));
    }
}

pub struct Driver {
    pub claim: Claim,
    layout: Layout,
    kernel: Kernel,
    weights: Vec<f64>,
    most_ticks: u32,
    first_step: f64,
}

/// What a lane is at.
#[derive(Default)]
struct Run {
    task: usize,
    part: Part,
    /// That of the parts so far.
    label: Option<i32>,
    ticks: u32,
    most_ticks: u32,
    arrivals: u32,
    /// A mixture of its coordinates, when its arrivals last doubled.
    anchor: f64,
    watch: CycleWatch,
}

impl Driver {
    pub fn new(claim: Claim, backend: Backend) -> Self {
        let layout = Layout {
            dimension: claim.dimension(),
        };
        let (most_ticks, first_step) = match claim.motion {
            Motion::Map(_) if claim.is_in_plane() => (cycle_watch::MOST_STEPS, 0.0),
            Motion::Map(_) => (claim.budget.max(LEAST_TICKS), 0.0),
            Motion::Flow { time_scale, .. } => {
                (claim.budget.max(FLOW_TICKS), FIRST_STEP * time_scale)
            }
        };
        Self {
            kernel: Kernel::new(&tick(&claim, layout), LANES, backend),
            weights: claim.weights(),
            claim,
            layout,
            most_ticks,
            first_step,
        }
    }

    fn lane<'a>(&self, columns: &'a mut Columns, index: usize) -> Lane<'a> {
        Lane {
            columns,
            layout: self.layout,
            index,
        }
    }

    fn start(&self, tasks: &impl Tasks, task: usize, part: Part, lane: &mut Lane) {
        tasks.start(task, part, lane);
        lane.set(Layout::TOUCHED, NO_EXIT);
        lane.set(Layout::PHASE, 0.0);
        lane.set(Layout::STEP, self.first_step);
    }

    /// Shows `look` the lane of each task after one tick, if that was not lost and touched no exit.
    pub fn after_one_tick<T>(
        &self,
        tasks: &impl Tasks,
        look: impl Fn(&Lane) -> Option<T>,
    ) -> Option<Vec<T>> {
        let (mut columns, mut seen) = (Columns::new(self.layout.columns(), LANES), Vec::new());
        for first in (0..tasks.count()).step_by(LANES) {
            let lanes = 0..LANES.min(tasks.count() - first);
            for index in lanes.clone() {
                self.start(
                    tasks,
                    first + index,
                    Part::default(),
                    &mut self.lane(&mut columns, index),
                );
            }
            self.kernel.run(&mut columns, lanes.clone());
            for index in lanes {
                let lane = self.lane(&mut columns, index);
                let is_clear = lane.get(Layout::SIGNAL) == signal::ARRIVED
                    && lane.get(Layout::TOUCHED) == NO_EXIT;
                seen.push(is_clear.then(|| look(&lane))??);
            }
        }
        Some(seen)
    }

    /// For each task, the label of all its points; or else [`UNDECIDED`] or [`HOPELESS`]. `activity` is announced,
    /// with the share that is done.
    pub fn decide(&self, tasks: &impl Tasks, targets: &Targets, activity: &str) -> Vec<i32> {
        let (count, next) = (tasks.count(), AtomicUsize::new(0));
        let labels: Vec<_> = (0..count).map(|_| AtomicI32::new(UNDECIDED)).collect();
        let at_once = (count / (LANES * rayon::current_num_threads())).clamp(1, MOST_TAKEN);
        rayon::broadcast(|_| {
            let firsts = std::iter::repeat_with(|| next.fetch_add(at_once, Ordering::Relaxed));
            let mut worker = Worker {
                queue: firsts
                    .take_while(|&first| first < count)
                    .flat_map(|first| first..count.min(first + at_once))
                    .fuse(),
                driver: self,
                labels: &labels,
                tasks,
                targets,
            };
            worker.work(|| {
                let share = next.load(Ordering::Relaxed).min(count) as f64 / count as f64;
                announce(format_args!("{activity}: {:.0}%", 100.0 * share));
            });
        });
        labels.into_iter().map(AtomicI32::into_inner).collect()
    }

    /// The outcome of the lane's set, if the last tick has settled it.
    #[inline(always)]
    fn judge(
        &self,
        lane: &mut Lane,
        run: &mut Run,
        targets: &Targets,
        is_a_candidate: bool,
    ) -> Option<i32> {
        run.ticks += 1;
        match lane.get(Layout::SIGNAL) {
            signal::ARRIVED => {
                let touched = lane.get(Layout::TOUCHED);
                let label = is_a_candidate.then(|| targets.label(lane)).flatten();
                if let Some(label) = label.or_else(|| self.period_label(lane, run)) {
                    let is_sure = touched == NO_EXIT || self.exit_label(touched) == label;
                    return Some(if is_sure { label } else { UNDECIDED });
                } else if self.is_stuck(lane, run) {
                    // Some of its parts may yet take the exit that it has touched.
                    return Some(if touched == NO_EXIT {
                        HOPELESS
                    } else {
                        UNDECIDED
                    });
                }
                targets.steer(lane);
            }
            signal::UNDER_WAY => {}
            exit @ 0.0.. => return Some(self.exit_label(exit)),
            _ => return Some(UNDECIDED),
        }
        (run.ticks >= run.most_ticks).then(|| {
            if self.is_a_point(lane) && lane.get(Layout::TOUCHED) == NO_EXIT {
                HOPELESS
            } else {
                UNDECIDED
            }
        })
    }

    fn exit_label(&self, index: f64) -> i32 {
        self.claim
            .exits
            .as_ref()
            .map_or(UNDECIDED, |(_, labels)| labels[index as usize])
    }

    #[inline]
    fn period_label(&self, lane: &mut Lane, run: &mut Run) -> Option<i32> {
        let Claim {
            periods, angles, ..
        } = &self.claim;
        let period = (!periods.is_empty()).then(|| run.watch.period(lane, run.ticks, angles))??;
        periods.get(period - 1).copied()
    }

    fn is_a_point(&self, lane: &Lane) -> bool {
        let is_narrow = |(k, weight): (usize, &f64)| weight * lane.radius(k) < POINT;
        !self.claim.is_in_plane() && self.weights.iter().enumerate().all(is_narrow)
    }

    /// Whether the set has shrunk onto a cycle that is no target, as Newton's method has them.
    #[inline]
    fn is_stuck(&self, lane: &Lane, run: &mut Run) -> bool {
        run.arrivals += 1;
        if run.arrivals < 16 {
            return false;
        }
        let parts = self
            .weights
            .iter()
            .enumerate()
            .map(|(k, weight)| weight * lane.centre(k));
        let mixture = parts.fold(0.0, |sum, part| std::f64::consts::E * sum + part);
        if run.arrivals.is_power_of_two() {
            run.anchor = mixture;
            return false;
        }
        (mixture - run.anchor).abs() < SAME && self.is_a_point(lane)
    }
}

/// One thread's share of some tasks.
struct Worker<'a, T, Q> {
    driver: &'a Driver,
    tasks: &'a T,
    targets: &'a Targets,
    queue: Q,
    labels: &'a [AtomicI32],
}

impl<T: Tasks, Q: Iterator<Item = usize>> Worker<'_, T, Q> {
    fn work(&mut self, tell_progress: impl Fn()) {
        let driver = self.driver;
        let (mut columns, mut runs) = (Columns::new(driver.layout.columns(), LANES), Vec::new());
        while runs.len() < LANES
            && let Some(task) = self.queue.next()
        {
            let (mut lane, mut run) = (
                driver.lane(&mut columns, runs.len()),
                Run {
                    task,
                    ..Run::default()
                },
            );
            let outcome = self.begin(&mut lane, &mut run);
            if self.go_on(outcome, &mut lane, &mut run) {
                runs.push(run);
            }
        }
        for ticks in (1..=PATIENCE).cycle() {
            if runs.is_empty() || must_stop() {
                return;
            } else if ticks == PATIENCE {
                tell_progress();
            }
            driver.kernel.run(&mut columns, 0..runs.len());
            let centres = |k: usize| {
                columns[driver.layout.centre(k)]
                    .first_chunk()
                    .expect("it has that many lanes")
            };
            let candidates = self.targets.candidates(&centres);
            // From the last, so that one which moves into an idle lane has been judged.
            for index in (0..runs.len()).rev() {
                let (mut lane, run) = (driver.lane(&mut columns, index), &mut runs[index]);
                let outcome = driver.judge(&mut lane, run, self.targets, candidates[index]);
                if outcome.is_some() && !self.go_on(outcome, &mut lane, run) {
                    runs.swap_remove(index);
                    for column in 0..columns.count() {
                        columns.set(column, index, columns.get(column, runs.len()));
                    }
                }
            }
        }
    }

    /// Starts the run's part. Gives its outcome, if it is a box that a target holds as it is.
    fn begin(&self, lane: &mut Lane, run: &mut Run) -> Option<i32> {
        self.driver.start(self.tasks, run.task, run.part, lane);
        (run.ticks, run.arrivals, run.watch) = Default::default();
        run.most_ticks = self.driver.most_ticks.min(self.tasks.most_ticks());
        let is_there = lane.get(Layout::IS_NEW) == 0.0 && !self.tasks.must_move();
        is_there.then(|| self.targets.label(lane)).flatten()
    }

    /// Takes the outcome of the run's part, and starts the next part or task. Returns whether there is one.
    fn go_on(&mut self, mut outcome: Option<i32>, lane: &mut Lane, run: &mut Run) -> bool {
        while let Some(own) = outcome {
            if let Some(label) = run.advance(own, self.tasks.splitting()) {
                self.labels[run.task].store(label, Ordering::Relaxed);
                let Some(task) = self.queue.next() else {
                    return false;
                };
                (run.task, run.part, run.label) = (task, Part::default(), None);
            }
            outcome = self.begin(lane, run);
        }
        true
    }
}

impl Run {
    /// Goes to the next part, depth first. Gives the task's label once that is settled.
    fn advance(&mut self, outcome: i32, (axes, most_levels): (u32, u32)) -> Option<i32> {
        let Part { level, index } = &mut self.part;
        if outcome == UNDECIDED && *level < most_levels {
            (*level, *index) = (*level + 1, *index << axes);
            return None;
        } else if outcome < 0 {
            return Some(outcome);
        } else if *self.label.get_or_insert(outcome) != outcome {
            return Some(UNDECIDED);
        }
        *index += 1;
        while *level > 0 && index.trailing_zeros() >= axes {
            (*level, *index) = (*level - 1, *index >> axes);
        }
        (*level == 0).then_some(outcome)
    }
}
