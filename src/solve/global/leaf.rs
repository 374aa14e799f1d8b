//! The boxes at which a subdivision stops, and how those around one solution are joined.

use super::clusters::{group, hull};
use crate::interval::Interval;
use crate::proof::Intervals;
use crate::solve::solution::{Proof, Solution};
use crate::system::Angles;

/// A box that is neither excluded nor split.
pub enum Leaf {
    Unique(Box<Solution>),
    /// It may hold solutions.
    Undecided(Intervals),
}

impl Leaf {
    /// Takes the undecided boxes out of a list.
    pub fn take_undecided(all: &mut Vec<Self>) -> Vec<Intervals> {
        let undecided = all.extract_if(.., |leaf| matches!(leaf, Self::Undecided(_)));
        undecided
            .filter_map(|leaf| {
                if let Self::Undecided(region) = leaf {
                    Some(region)
                } else {
                    None
                }
            })
            .collect()
    }

    /// As [`unique_solution`].
    pub fn unique(tight: Intervals, alone_in: &Intervals, theorem: &str) -> Option<Self> {
        Some(Self::Unique(Box::new(unique_solution(
            &tight, alone_in, theorem,
        )?)))
    }
}

/// `tight` holds a solution, and `alone_in` no other. `None` if there is no room between them for
/// printing.
pub fn unique_solution(tight: &Intervals, alone_in: &Intervals, theorem: &str) -> Option<Solution> {
    let enclosure = tight.map(Interval::widened);
    let alone_in = alone_in.map(|side| Interval::new(side.lo.next_up(), side.hi.next_down()));
    (alone_in.is_finite() && enclosure.is_within(&alone_in)).then(|| Solution {
        isolating_box: Some(alone_in.ends()),
        ..Solution::enclosed(&enclosure, Proof::Unique, theorem)
    })
}

/// The same solution with each angle in its range. One that may lie at the upper end goes to the
/// lower.
pub fn reduced(solution: Solution, angles: &Angles) -> Solution {
    let enclosure = solution.bounds();
    let mut place = enclosure.centre();
    for (k, angle) in angles.iter() {
        let top = enclosure.entries[k].hi;
        place.entries[k] = (angle.reduce(top) - top + place.entries[k].lo).into();
    }
    if place == enclosure.centre() {
        return solution;
    }
    let (isolating, theorem) = (solution.isolating(), solution.theorem_name());
    let (moved, alone_in) =
        angles
            .torus()
            .move_together(&enclosure, isolating.as_ref().unwrap_or(&enclosure), &place);
    let unique = isolating
        .and(alone_in)
        .and_then(|alone_in| unique_solution(&moved, &alone_in, theorem));
    // The move rounds, and may leave no room to show that it is alone.
    unique.unwrap_or_else(|| {
        Solution::enclosed(&moved.map(Interval::widened), Proof::Exists, theorem)
    })
}

/// Joins those whose enclosures meet. `are_distinct` says that no solution is in two of them.
pub fn merge(all: Vec<Solution>, are_distinct: bool) -> Vec<Solution> {
    let dimension = all.first().map_or(1, |first| first.point.len());
    let join = |mut members: Vec<Solution>| {
        let boxes: Vec<_> = members.iter().map(Solution::bounds).collect();
        let is_all =
            |one: &Solution| members.len() == 1 || boxes.iter().all(|other| one.is_alone_in(other));
        if let Some(one) = members.iter().position(is_all) {
            return members.swap_remove(one);
        }
        let count = members
            .iter()
            .map(|member| member.count.filter(|_| are_distinct))
            .sum();
        let are_known = are_distinct && members.iter().all(|member| !member.roots.is_empty());
        let roots = members
            .iter()
            .flat_map(|member| member.roots.clone())
            .filter(|_| are_known)
            .collect();
        Solution {
            count,
            roots,
            ..Solution::enclosed(&hull(&boxes), Proof::Exists, members[0].theorem_name())
        }
    };
    group(all, dimension, |solution, axis| {
        solution.side(axis).widened()
    })
    .into_iter()
    .map(join)
    .collect()
}
