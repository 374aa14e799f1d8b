//! Keeps a batch's lanes full: a lane gets a new run as soon as its own ends.

use super::patch::{LaneSet, lanes_where, members};
use crate::method::{Batch, Lanes, Stepper};
use crate::supervision::must_stop;
use crate::vectorised::vectorised;

/// For each signal, whether a lane that gives it needs a look: 1 or 0.
pub type AlertTable = [u8; 1 << u16::BITS];

/// The signals at which a lane needs a look.
#[derive(Clone, Copy)]
pub enum Alerts<'a> {
    All,
    AllButDigestZero,
    Listed(&'a AlertTable),
}

impl Alerts<'_> {
    /// A bit for each of the 64 lanes from `first` on. Nothing branches on a lane, since which of them are alert
    /// cannot be predicted.
    #[inline(always)]
    pub(super) fn among(self, lanes: &Lanes, first: usize) -> LaneSet {
        let signals = lanes.signal_bits_from(first);
        match self {
            Self::All => LaneSet::MAX,
            Self::AllButDigestZero => {
                lanes_where(|lane| signals[lane].to_bits() != Stepper::FIRST_DIGEST as u64)
            }
            Self::Listed(table) => {
                // Each byte is a chain of its own.
                let mut bits = 0;
                for eight in signals.as_chunks::<8>().0.iter().rev() {
                    let mut byte = 0;
                    for signal in eight.iter().rev() {
                        byte = 2 * byte + u64::from(table[usize::from(signal.to_bits() as u16)]);
                    }
                    bits = bits << 8 | byte;
                }
                bits
            }
        }
    }
}

/// A supply of runs, and the judge of when each has ended.
pub trait Runs {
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

pub fn drive<R: Runs>(batch: &mut Batch, alerts: Alerts, runs: &mut R) {
    vectorised(
        #[inline(always)]
        || keep_lanes_full(batch, alerts, runs),
    );
}

#[inline(always)]
fn keep_lanes_full<R: Runs>(batch: &mut Batch, alerts: Alerts, runs: &mut R) {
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
            let alert = alerts.among(&lanes, first) & u64::MAX >> unused;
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
