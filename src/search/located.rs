//! What a search hands over: enclosures with what is proved of them.

use super::clusters::{group, hull};
use crate::problem::{Angles, Units};
use crate::proof::{Interval, Intervals};
use crate::solution::{Proof, Root};

/// What a test makes of a box that it does not pass on.
pub enum Found {
    Unique(Box<Located>),
    /// It may hold solutions.
    Doubt(Intervals),
}

impl Found {
    /// Takes the doubts out of a list.
    pub fn take_doubts(all: &mut Vec<Self>) -> Vec<Intervals> {
        let doubts = all.extract_if(.., |found| matches!(found, Self::Doubt(_)));
        doubts.filter_map(|found| if let Self::Doubt(region) = found { Some(region) } else { None }).collect()
    }

    /// `tight` holds a solution, and `alone_in` no other. `None` if there is no room between them for printing.
    pub fn unique(tight: Intervals, alone_in: &Intervals, theorem: &'static str) -> Option<Self> {
        let enclosure = tight.map(Interval::widened);
        let alone_in = alone_in.map(|side| Interval::new(side.lo.next_up(), side.hi.next_down()));
        (alone_in.is_finite() && enclosure.is_within(&alone_in)).then(|| {
            Self::Unique(Box::new(Located {
                alone_in: Some(alone_in),
                ..Located::new(enclosure, Proof::Unique, theorem)
            }))
        })
    }
}

/// A box that holds at least one solution, even after its ends are printed.
#[derive(Clone)]
pub struct Located {
    pub enclosure: Intervals,
    pub point: Vec<f64>,
    pub proof: Proof,
    pub theorem: &'static str,
    pub alone_in: Option<Intervals>,
    /// A polynomial's roots in the box, with multiplicity, and each of them if they are told apart.
    pub count: Option<usize>,
    pub roots: Vec<Root>,
}

/// The number with the fewest binary digits in the interval, if it has far fewer than the ends.
fn simplest(side: Interval) -> f64 {
    let rounded = |parts: f64| (side.midpoint() * parts).round() / parts + 0.0;
    [0.0, rounded(1.0), rounded(16.0), rounded(1024.0)]
        .into_iter()
        .find(|&x| side.contains(x))
        .unwrap_or(side.midpoint())
}

impl Located {
    pub fn new(enclosure: Intervals, proof: Proof, theorem: &'static str) -> Self {
        let point = enclosure.entries.iter().map(|&side| simplest(side)).collect();
        Self { enclosure, point, proof, theorem, alone_in: None, count: None, roots: Vec::new() }
    }

    /// The same solution in the user's units.
    pub(super) fn restored(self, units: &Units) -> Self {
        let restored = |region: &Intervals| units.restore_box::<Intervals>(&region.entries);
        let (enclosure, alone_in) = (restored(&self.enclosure), self.alone_in.as_ref().map(restored));
        Self { point: units.restore_point(&self.point), enclosure, alone_in, ..self }
    }

    /// The same solution with each angle in its range. One that may lie at the upper end goes to the lower.
    pub(super) fn reduced(self, angles: &Angles) -> Self {
        let mut place = self.enclosure.centre();
        for (k, angle) in angles.iter() {
            let top = self.enclosure.entries[k].hi;
            place.entries[k] = (angle.reduce(top) - top + place.entries[k].lo).into();
        }
        if place == self.enclosure.centre() {
            return self;
        }
        let (enclosure, alone_in) = angles.torus().move_together(
            &self.enclosure,
            self.alone_in.as_ref().unwrap_or(&self.enclosure),
            &place,
        );
        match alone_in.and_then(|alone_in| Found::unique(enclosure.clone(), &alone_in, self.theorem)) {
            Some(Found::Unique(moved)) if self.alone_in.is_some() => *moved,
            // The move has rounded, and left no room to show that it is alone.
            _ => Self::new(enclosure.map(Interval::widened), Proof::Exists, self.theorem),
        }
    }

    /// Whether it is proved to be the only solution in `region`, if any is there.
    pub fn explains(&self, region: &Intervals) -> bool {
        self.alone_in.as_ref().is_some_and(|alone| region.is_within(alone))
    }
}

/// Joins those whose enclosures meet. `are_distinct` says that no solution is in two of them.
pub fn merge(all: Vec<Located>, are_distinct: bool) -> Vec<Located> {
    let dimension = all.first().map_or(1, |first| first.point.len());
    let join = |mut members: Vec<Located>| {
        let is_all = |one: &Located| members.iter().all(|other| one.explains(&other.enclosure));
        if let Some(one) = if members.len() == 1 { Some(0) } else { members.iter().position(is_all) } {
            return members.swap_remove(one);
        }
        let count = members.iter().map(|member| member.count.filter(|_| are_distinct)).sum();
        let are_known = are_distinct && members.iter().all(|member| !member.roots.is_empty());
        let roots = members.iter().flat_map(|member| member.roots.clone()).filter(|_| are_known).collect();
        let enclosure = hull(members.iter().map(|member| &member.enclosure));
        Located { count, roots, ..Located::new(enclosure, Proof::Exists, members[0].theorem) }
    };
    group(all, dimension, |located, axis| located.enclosure.entries[axis].widened())
        .into_iter()
        .map(join)
        .collect()
}
