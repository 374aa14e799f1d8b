//! Keeps a batch's lanes full: a lane gets a new run as soon as its own ends.

use crate::method::Batch;

/// A supply of runs, and the judge of when each has ended.
pub(super) trait Runs {
    /// What a lane remembers of its run.
    type Ticket: Copy + Default;

    /// Starts a run in `lane`, if any is left.
    fn start(&mut self, batch: &mut Batch, lane: usize) -> Option<Self::Ticket>;

    /// Whether a lane with this signal needs a look.
    fn is_alert(&self, signal: usize) -> bool;

    /// Looks at a lane, and records its run if that has ended.
    fn has_ended(&mut self, batch: &Batch, lane: usize, ticket: Self::Ticket) -> bool;
}

pub(super) fn drive<R: Runs>(batch: &mut Batch, runs: &mut R) {
    let mut tickets: Vec<_> = (0..batch.lanes()).map_while(|lane| runs.start(batch, lane)).collect();
    let mut alerted = vec![0; batch.lanes()];
    while !tickets.is_empty() {
        batch.tick(tickets.len());
        // No branch here: which lanes are alert cannot be predicted.
        let mut count = 0;
        for (lane, signal) in batch.signals()[..tickets.len()].iter().enumerate() {
            alerted[count] = lane;
            count += usize::from(runs.is_alert(signal.to_bits() as usize));
        }
        // From the last lane down, so that a lane that is moved has had its look.
        for &lane in alerted[..count].iter().rev() {
            if runs.has_ended(batch, lane, tickets[lane]) {
                match runs.start(batch, lane) {
                    Some(ticket) => tickets[lane] = ticket,
                    None => {
                        tickets.swap_remove(lane);
                        batch.move_run(tickets.len(), lane);
                    }
                }
            }
        }
    }
}
