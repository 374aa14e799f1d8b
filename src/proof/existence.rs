//! Proofs that a box holds a solution, from the values on its boundary alone. They work where the
//! Jacobian is singular.

use super::krawczyk::Function;
use super::matrix::Intervals;
use crate::formula::{Regularity, Template, enclose};
use crate::interval::Interval;

/// The most parts into which a face or an edge is cut.
const MOST_PARTS: usize = 256;

fn continuous_over(formula: &Template, region: &Intervals) -> Option<Vec<Interval>> {
    let found = enclose(formula, &region.entries)?;
    (found.regularity < Regularity::Broken).then_some(found.values)
}

/// The verdicts on parts that cover a face, in rising order if it is an edge.
fn verdicts<T>(
    face: Intervals,
    whole: &Intervals,
    verdict: impl Fn(&Intervals) -> Option<T>,
) -> Option<Vec<T>> {
    let (mut pending, mut verdicts) = (vec![face], Vec::new());
    for _ in 0..2 * MOST_PARTS {
        let Some(part) = pending.pop() else {
            return Some(verdicts);
        };
        if let Some(verdict) = verdict(&part) {
            verdicts.push(verdict);
            continue;
        }
        // Halving cannot help where even a point has no verdict.
        verdict(&part.centre())?;
        let share = |k: &usize| part.entries[*k].width() / whole.entries[*k].width();
        let axis = (0..part.rows()).max_by(|a, b| share(a).total_cmp(&share(b)))?;
        pending.extend(part.halves(axis).into_iter().rev());
    }
    None
}

/// The low or the high face across an axis, with the thickness that printing its place may move it.
fn face(region: &Intervals, axis: usize, is_high: bool) -> Intervals {
    let side = region.entries[axis];
    region.map(Interval::widened).with_side(
        axis,
        Interval::from(if is_high { side.hi } else { side.lo }).widened(),
    )
}

/// How often two values turn around zero, on the way around a rectangle. Unless that is 0, they have
/// a zero inside. For a holomorphic function it is the number of zeros, with multiplicity.
///
/// `smooth` is the same function with its Jacobian.
pub fn winding_number(
    formula: &Template,
    smooth: &dyn Function,
    region: &Intervals,
) -> Option<i64> {
    continuous_over(formula, &region.map(Interval::widened))?;
    // The half planes are numbered counterclockwise, from the right one.
    let half_plane = |values: &[Interval]| {
        [values[0].lo, values[1].lo, -values[0].hi, -values[1].hi]
            .iter()
            .position(|&end| end > 0.0)
    };
    let verdict = |part: &Intervals| {
        half_plane(&continuous_over(formula, part)?).or_else(|| {
            let centre = part.centre();
            let spread = &smooth.over(part)?.jacobian * &(part.clone() - &centre);
            half_plane(&(spread + &smooth.over(&centre)?.value).entries)
        })
    };
    let mut half_planes = Vec::new();
    for (axis, is_high, is_reversed) in [
        (1, false, false),
        (0, true, false),
        (1, true, true),
        (0, false, true),
    ] {
        let edge = face(region, axis, is_high);
        // Only its length is ever halved, so that the parts come in order.
        let mut along = verdicts(edge, &region.with_side(axis, Interval::ENTIRE), verdict)?;
        if is_reversed {
            along.reverse();
        }
        half_planes.extend(along);
    }
    // Neighbouring parts share a point, so their half planes are not opposite.
    let next = half_planes.iter().cycle().skip(1);
    let quarters = half_planes
        .iter()
        .zip(next)
        .map(|(from, to)| match (to + 4 - from) % 4 {
            2 => None,
            3 => Some(-1),
            forward => Some(forward as i64),
        });
    Some(quarters.sum::<Option<i64>>()? / 4)
}

/// Miranda's (1940) theorem: there is a zero if each variable has an equation of its own, with
/// opposite signs on that variable's two faces.
pub fn changes_sign_across(formula: &Template, region: &Intervals) -> bool {
    let mut equations: Vec<_> = (0..region.rows()).collect();
    let sign_on = |equation: usize, face: Intervals| {
        let sign = |part: &Intervals| {
            Some(continuous_over(formula, part)?[equation])
                .filter(|value| !value.contains(0.0))
                .map(|value| value.lo > 0.0)
        };
        let signs = verdicts(face, region, sign)?;
        signs.iter().all(|&sign| sign == signs[0]).then(|| signs[0])
    };
    let mut take_equation = |axis: usize| {
        let changes = |&equation: &usize| {
            sign_on(equation, face(region, axis, false))
                .is_some_and(|low| sign_on(equation, face(region, axis, true)) == Some(!low))
        };
        equations
            .iter()
            .position(changes)
            .map(|found| equations.swap_remove(found))
            .is_some()
    };
    continuous_over(formula, region).is_some() && (0..region.rows()).all(&mut take_equation)
}

/// Whether the objective is lower at the centre than anywhere on the boundary. Its least value in
/// the box is then a local minimum.
pub fn holds_a_minimum(objective: &Template, region: &Intervals) -> bool {
    let value = |part: &Intervals| Some(continuous_over(objective, part)?[0]);
    let Some(inside) = value(region).and(value(&region.centre())) else {
        return false;
    };
    let is_higher = |part: &Intervals| (value(part)?.lo > inside.hi).then_some(());
    (0..2 * region.rows())
        .all(|k| verdicts(face(region, k / 2, k % 2 == 1), region, is_higher).is_some())
}
