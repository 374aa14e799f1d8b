//! Keeps a batch's lanes full: a lane gets a new run as soon as its own ends.

use super::patch::members;
use crate::method::{Batch, Lanes, Stepper};
use crate::supervision::must_stop;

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

pub(super) fn drive<R: Runs>(batch: &mut Batch, alerts: &AlertTable, runs: &mut R) {
    let capacity = batch.capacity();
    let mut tickets: Vec<_> = (0..capacity)
        .map_while(|lane| runs.start(&mut batch.lanes(), lane))
        .collect();
    while !tickets.is_empty() && !must_stop() {
        batch.tick(tickets.len());
        let mut lanes = batch.lanes();
        // From the last lane down, so that a lane that is moved has had its look.
        for first in (0..tickets.len().div_ceil(64)).rev().map(|word| 64 * word) {
            let unused = (first + 64).saturating_sub(tickets.len());
            let alert = lanes.alert(first, alerts) & u64::MAX >> unused;
            let confirmed = members(alert).fold(0, |bits, bit| {
                bits | u64::from(runs.may_have_ended(&lanes, first + bit)) << (63 - bit)
            });
            for lane in members(confirmed).map(|bit| first + 63 - bit) {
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
