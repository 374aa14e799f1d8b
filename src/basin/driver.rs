//! Keeps a batch's lanes full: a lane gets a new run as soon as its own ends.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::method::{Batch, Lanes, Stepper};

/// For each signal, whether a lane that gives it needs a look: 1 or 0.
pub(super) type AlertTable = [u8; 1 << u16::BITS];

pub(super) static ALL_BUT_DIGEST_ZERO: AlertTable = {
    let mut alerts = [1; _];
    alerts[Stepper::FIRST_DIGEST] = 0;
    alerts
};

/// A supply of runs, and the judge of when each has ended.
pub(super) trait Runs {
    /// What a lane remembers of its run.
    type Ticket: Copy;

    /// Starts a run in `lane`, if any is left.
    fn start(&mut self, lanes: &mut Lanes, lane: usize) -> Option<Self::Ticket>;

    /// A first look at a lane whose signal is alert. It should not branch: its answer cannot be
    /// predicted.
    fn may_have_ended(&self, _lanes: &Lanes, _lane: usize) -> bool {
        true
    }

    /// Looks at a lane that may have ended, and records its run if that has ended.
    fn has_ended(&mut self, lanes: &Lanes, lane: usize, ticket: Self::Ticket) -> bool;
}

pub(super) fn drive<R: Runs>(
    batch: &mut Batch,
    alerts: &AlertTable,
    cancelled: &AtomicBool,
    runs: &mut R,
) {
    // With the processor's newer instructions, the same code needs fewer.
    pulp::Arch::new().dispatch(
        #[inline(always)]
        || keep_full(batch, alerts, cancelled, runs),
    );
}

#[inline(always)]
fn keep_full<R: Runs>(
    batch: &mut Batch,
    alerts: &AlertTable,
    cancelled: &AtomicBool,
    runs: &mut R,
) {
    let capacity = batch.capacity();
    let mut tickets: Vec<_> = (0..capacity)
        .map_while(|lane| runs.start(&mut batch.lanes(), lane))
        .collect();
    while !tickets.is_empty() && !cancelled.load(Ordering::Relaxed) {
        batch.tick(tickets.len());
        let mut lanes = batch.lanes();
        // From the last lane down, so that a lane that is moved has had its look.
        for first in (0..tickets.len().div_ceil(64)).rev().map(|word| 64 * word) {
            let end = tickets.len().min(first + 64);
            // No branch here: which lanes are alert cannot be predicted.
            let alert = lanes.signals(first..end).fold(0u64, |bits, signal| {
                2 * bits + u64::from(alerts[usize::from(signal)])
            });
            let lane_of = |bit: u32| end - 1 - bit as usize;
            let confirmed = set_bits(alert).fold(0, |bits, bit| {
                bits | u64::from(runs.may_have_ended(&lanes, lane_of(bit))) << bit
            });
            for lane in set_bits(confirmed).map(lane_of) {
                if runs.has_ended(&lanes, lane, tickets[lane]) {
                    match runs.start(&mut lanes, lane) {
                        Some(ticket) => tickets[lane] = ticket,
                        None => {
                            tickets.swap_remove(lane);
                            lanes.move_run(tickets.len(), lane);
                        }
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn set_bits(mut bits: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros())?;
        bits &= bits - 1;
        Some(lowest)
    })
}
