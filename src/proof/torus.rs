//! Boxes in which some variables are angles, and so stand for all their copies a whole turn apart.

use super::matrix::Intervals;
use crate::interval::Interval;

/// The period of each variable that is an angle.
#[derive(Clone, Debug, Default)]
pub struct Torus(pub Vec<Option<Interval>>);

impl Torus {
    /// The variables of several points may stand end to end.
    pub fn period(&self, variable: usize) -> Option<Interval> {
        self.0.get(variable.checked_rem(self.0.len())?).copied()?
    }

    /// What to add to each side, to bring the box nearest to `to`.
    fn turns(&self, region: &Intervals, to: &Intervals) -> Intervals {
        let shift = |k: usize| {
            let gap = to.entries[k].midpoint() - region.entries[k].midpoint();
            let turns = |period: Interval| {
                Some((gap / period.lo).round()).filter(|turns| turns.is_finite())
            };
            self.period(k)
                .and_then(|period| Some(period * turns(period)?))
                .unwrap_or(Interval::ZERO)
        };
        (0..region.rows()).map(shift).collect()
    }

    /// A box around the copy that is nearest to `to`.
    pub fn nearest_copy(&self, region: &Intervals, to: &Intervals) -> Intervals {
        if self.0.is_empty() {
            region.clone()
        } else {
            self.turns(region, to) + region
        }
    }

    /// `outer` and `inner` moved by the same turns, towards `to`. The first only grows, and the
    /// second only shrinks.
    pub fn move_together(
        &self,
        outer: &Intervals,
        inner: &Intervals,
        to: &Intervals,
    ) -> (Intervals, Option<Intervals>) {
        let turns = self.turns(outer, to);
        let shrunk = |(side, &by): (&Interval, &Interval)| {
            let (lo, hi) = ((by + side.lo).hi, (by + side.hi).lo);
            (lo <= hi).then(|| Interval::new(lo, hi))
        };
        (
            turns.clone() + outer,
            inner
                .entries
                .iter()
                .zip(&turns.entries)
                .map(shrunk)
                .collect(),
        )
    }

    /// A difference less its whole turns. `None` if it is so wide that it may be two different
    /// numbers of turns.
    pub fn shortest(&self, difference: Intervals) -> Option<Intervals> {
        let shortest = self.nearest_copy(&difference, &difference.map(|_| Interval::ZERO));
        let is_under_a_turn = |k: usize| {
            self.period(k)
                .is_none_or(|period| shortest.entries[k].magnitude() < period.lo)
        };
        (0..shortest.rows())
            .all(is_under_a_turn)
            .then_some(shortest)
    }

    /// Whether a copy of `a` may meet `b`.
    pub fn may_meet(&self, a: &Intervals, b: &Intervals) -> bool {
        (0..a.rows()).all(|k| self.sides_may_meet(k, a.entries[k], b.entries[k]))
    }

    /// The same for one variable.
    pub fn sides_may_meet(&self, variable: usize, a: Interval, b: Interval) -> bool {
        match self.period(variable) {
            Some(period) => ((a - b) / period).holds_an_integer(),
            None => a.overlaps(b),
        }
    }
}
