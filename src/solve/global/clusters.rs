//! Groups boxes that lie together.

use crate::interval::Interval;
use crate::proof::Intervals;

pub fn hull<'a>(boxes: impl IntoIterator<Item = &'a Intervals>) -> Intervals {
    let mut boxes = boxes.into_iter();
    let first = boxes.next().expect("a group has members").clone();
    boxes.fold(first, |hull, next| hull.zip(next, Interval::hull))
}

/// Splits the items wherever a plane along the axes passes between them. The groups' hulls are
/// disjoint.
pub fn group<T>(
    items: Vec<T>,
    dimension: usize,
    side: impl Fn(&T, usize) -> Interval,
) -> Vec<Vec<T>> {
    // Each entry has the next axis to try, and how many in a row have failed.
    let (mut groups, mut open) = (Vec::new(), vec![(items, 0, 0)]);
    while let Some((mut items, axis, failures)) = open.pop() {
        if items.len() <= 1 || failures == dimension {
            groups.extend((!items.is_empty()).then_some(items));
            continue;
        }
        items.sort_by(|a, b| side(a, axis).lo.total_cmp(&side(b, axis).lo));
        let (mut parts, mut reach) = (Vec::<Vec<T>>::new(), f64::NEG_INFINITY);
        for item in items {
            let side = side(&item, axis);
            match parts.last_mut().filter(|_| side.lo <= reach) {
                Some(part) => part.push(item),
                None => parts.push(vec![item]),
            }
            reach = reach.max(side.hi);
        }
        let failures = if parts.len() == 1 { failures + 1 } else { 1 };
        open.extend(
            parts
                .into_iter()
                .map(|part| (part, (axis + 1) % dimension, failures)),
        );
    }
    groups
}

/// The hulls of the boxes that lie within their own width, or each variable's `gap`, of each other.
pub fn neighbourhoods(boxes: Vec<Intervals>, gap: &[f64]) -> Vec<Intervals> {
    let dimension = boxes.first().map_or(1, Intervals::rows);
    let reach = |region: &Intervals, axis: usize| {
        let side = region.entries[axis];
        let margin = side.width().max(0.5 * gap[axis]);
        Interval::new(side.lo - margin, side.hi + margin)
    };
    group(boxes, dimension, reach).iter().map(hull).collect()
}

/// At most 2^`depth` boxes that cover all of these, each a hull of those on one side of a median.
pub fn cover(boxes: &mut [Intervals], depth: u32) -> Vec<Intervals> {
    if boxes.is_empty() {
        return Vec::new();
    }
    let whole = hull(&*boxes);
    if depth == 0 || boxes.len() == 1 {
        return vec![whole];
    }
    let (axis, middle) = (whole.widest(), boxes.len() / 2);
    boxes.select_nth_unstable_by(middle, |a, b| {
        a.entries[axis].lo.total_cmp(&b.entries[axis].lo)
    });
    let (low, high) = boxes.split_at_mut(middle);
    [cover(low, depth - 1), cover(high, depth - 1)].concat()
}
