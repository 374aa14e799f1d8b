//! Whether a formula is undefined on part of a box. "No solution" then says less than it seems to.

use std::collections::VecDeque;

use crate::formula::{Function, Node, Primitive, Regularity, Template, enclose};
use crate::interval::Interval;
use crate::proof::{Intervals, ranges};
use crate::supervision::must_stop;

/// The most boxes to try, and about the most nodes to evaluate.
const MOST_BOXES: usize = 256;
const MOST_WORK: usize = 500_000;
/// One point that is tried is no round number, since a negative base has a power at whole
/// exponents.
const UNROUND_SHARE: f64 = 0.382;

/// A point of the box at which the formula is proved to be undefined, if one is found.
pub fn undefined_point(formula: &Template, region: &Intervals) -> Option<Vec<f64>> {
    let has_a_domain = |node: &Node| {
        matches!(
            node,
            Node::Primitive(Primitive::Sqrt, _)
                | Node::Call(Function::Log | Function::Power | Function::BesselY(_), _)
        )
    };
    let mut pending = VecDeque::from_iter(
        formula
            .nodes
            .iter()
            .any(has_a_domain)
            .then(|| region.clone()),
    );
    for _ in 0..MOST_BOXES.min(1 + MOST_WORK / formula.nodes.len()) {
        let part = pending.pop_front().filter(|_| !must_stop())?;
        let places: [fn(Interval) -> f64; 3] = [
            |side| side.lo,
            |side| side.hi,
            |side| side.lo + UNROUND_SHARE * side.width(),
        ];
        let is_undefined = |point: &Intervals| ranges(formula, &point.entries).is_none();
        let points = places.map(|place| part.map(|side| place(side).into()));
        if let Some(point) = points.into_iter().find(is_undefined) {
            return Some(point.midpoints().as_slice().to_vec());
        }
        if enclose(formula, &part.entries)
            .is_none_or(|found| found.regularity == Regularity::Broken)
        {
            let share = |k: &usize| part.entries[*k].width() / region.entries[*k].width();
            let widest = (0..part.rows()).max_by(|a, b| share(a).total_cmp(&share(b)));
            pending.extend(part.halves(widest.unwrap_or(0)));
        }
    }
    None
}
