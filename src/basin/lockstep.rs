//! Runs a patch of neighbours in lockstep, before the driver gets those that lag.
//!
//! Neighbours mostly take the same steps to the same end. Starting and ending them together is vector
//! code, and a branch that none of them takes is skipped. But a lane whose run has ended is idle. So
//! once that waste exceeds what it costs to refill lanes one by one, the rest are handed on.

use super::driver::{Alerts, Runs};
use super::patch::{LaneSet, members};
use crate::method::{Batch, Lanes, Stepper};
use crate::supervision::must_stop;
use crate::vectorised::vectorised;

/// What it costs to hand a run on, and later to end it alone, counted in instructions of a tick:
/// so much, and so much for each number of its state.
const COST_OF_A_RUN: usize = 600;
const COST_OF_A_NUMBER: usize = 15;
/// If most of a patch lags, so many more are handed on untried.
const UNTRIED_PATCHES: u32 = 6;
/// Fewer runs than this are ended one by one.
const FEWEST_TOGETHER: u32 = 8;

/// Asking whether to stop costs as much as a tenth of a short tick.
const TICKS_BETWEEN_CHECKS: usize = 16;

/// Runs that can be started a patch at a time.
pub(super) trait Neighbours {
    type Ticket: Copy;

    /// Starts the next patch, if any is left, and gives its lanes.
    fn start_patch(&mut self, lanes: &mut Lanes) -> Option<LaneSet>;

    /// That of a lane of the last patch.
    fn ticket(&self, lane: usize) -> Self::Ticket;

    /// Records some of the `alert` runs of the last patch, which have ended alike. It gives them, and then
    /// some that surely go on.
    fn end_together(&mut self, lanes: &Lanes, alert: LaneSet) -> [LaneSet; 2];

    /// These two are as in [`Runs`].
    fn may_have_ended(&self, lanes: &Lanes, lane: usize) -> bool;
    fn has_ended(&mut self, lanes: &Lanes, lane: usize, ticket: Self::Ticket) -> bool;
}

pub(super) struct Lockstep<'a, N> {
    neighbours: N,
    batch: Batch<'a>,
    alerts: Alerts<'a>,
    /// The instructions of a tick. Without it, all runs are handed on at once.
    tick_cost: Option<usize>,
    hand_on_cost: usize,
    /// The runs of the patch that are still to be handed on.
    lagging: LaneSet,
    /// How many patches are to be handed on untried.
    untried: u32,
}

impl<'a, N: Neighbours> Lockstep<'a, N> {
    pub fn new(neighbours: N, stepper: &'a Stepper, alerts: Alerts<'a>) -> Self {
        Self {
            neighbours,
            batch: stepper.batch(),
            alerts,
            tick_cost: stepper.lockstep_length(),
            hand_on_cost: COST_OF_A_RUN + COST_OF_A_NUMBER * stepper.state(),
            lagging: 0,
            untried: 0,
        }
    }

    /// Runs patches until one has runs that lag.
    #[inline(never)]
    fn find_laggards(&mut self) -> Option<()> {
        vectorised(
            #[inline(always)]
            || {
                while self.lagging == 0 {
                    let going = self.neighbours.start_patch(&mut self.batch.lanes())?;
                    self.lagging = match self.tick_cost.filter(|_| self.untried == 0) {
                        Some(tick_cost) => self.march(going, tick_cost),
                        None => {
                            self.untried = self.untried.saturating_sub(1);
                            going
                        }
                    };
                }
                Some(())
            },
        )
    }

    /// Returns the runs that lag.
    #[inline(always)]
    fn march(&mut self, mut going: LaneSet, tick_cost: usize) -> LaneSet {
        let (started, mut waste) = (going.count_ones() as usize, 0);
        for tick in 1_usize.. {
            if going == 0 || tick.is_multiple_of(TICKS_BETWEEN_CHECKS) && must_stop() {
                break;
            }
            let (width, count) = (going.ilog2() as usize + 1, going.count_ones() as usize);
            waste += (started - count) * tick_cost;
            if waste > count * self.hand_on_cost {
                self.untried = if 2 * count > started {
                    UNTRIED_PATCHES
                } else {
                    0
                };
                break;
            }
            self.batch.tick(width);
            going &= !self.end_runs(going);
        }
        going
    }

    /// Records the runs that have ended in the last tick, and gives them.
    #[inline(always)]
    fn end_runs(&mut self, going: LaneSet) -> LaneSet {
        let (lanes, neighbours) = (self.batch.lanes(), &mut self.neighbours);
        let (mut alert, mut ended) = (going & self.alerts.among(&lanes, 0), 0);
        while alert.count_ones() >= FEWEST_TOGETHER {
            let [together, going_on] = neighbours.end_together(&lanes, alert);
            (alert, ended) = (alert & !(together | going_on), ended | together);
            if (together | going_on).count_ones() < FEWEST_TOGETHER {
                break;
            }
        }
        let mut confirmed = 0;
        for lane in members(alert) {
            confirmed |= u64::from(neighbours.may_have_ended(&lanes, lane)) << lane;
        }
        for lane in members(confirmed) {
            ended |= u64::from(neighbours.has_ended(&lanes, lane, neighbours.ticket(lane))) << lane;
        }
        ended
    }
}

impl<N: Neighbours> Runs for Lockstep<'_, N> {
    type Ticket = N::Ticket;

    #[inline(always)]
    fn start(&mut self, lanes: &mut Lanes, lane: usize) -> Option<N::Ticket> {
        if self.lagging == 0 {
            self.find_laggards()?;
        }
        let from = self.lagging.trailing_zeros() as usize;
        self.lagging &= self.lagging - 1;
        lanes.adopt(lane, &self.batch.lanes(), from);
        Some(self.neighbours.ticket(from))
    }

    #[inline(always)]
    fn may_have_ended(&self, lanes: &Lanes, lane: usize) -> bool {
        self.neighbours.may_have_ended(lanes, lane)
    }

    #[inline(always)]
    fn has_ended(&mut self, lanes: &Lanes, lane: usize, ticket: N::Ticket) -> bool {
        self.neighbours.has_ended(lanes, lane, ticket)
    }
}
