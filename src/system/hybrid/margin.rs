//! How far a step may go before a margin reaches zero.

use crate::formula::{Expr, Mask};

/// Each round squares the distance that is left. If they do not suffice, the next step goes on.
const ROUNDS: usize = 5;

/// What is known, at the start of a step, of a function that must stay positive.
#[derive(Clone, Copy)]
pub struct Margin<'g> {
    /// A step aims this far below zero, so that it does get there.
    pub slack: Expr<'g>,
    /// It may end this far below zero.
    pub tolerance: Expr<'g>,
    /// Whether it depends on the time alone.
    pub is_of_time: bool,
}

/// Whether the terms of a polynomial that fall could use up its constant term within this length.
pub fn may_vanish<'g>(coefficients: &[Expr<'g>], length: Expr<'g>) -> Mask<'g> {
    let falling = |term: Expr<'g>| {
        if term.is_zero() {
            term
        } else {
            term.at_most(0.0)
        }
    };
    let fall = coefficients[1..]
        .iter()
        .rfold(length.graph.constant(0.0), |sum, &term| {
            length * (falling(term) + sum)
        });
    (coefficients[0] + fall).le(0.0)
}

/// A time up to `length` before which this polynomial, raised by `slack`, has no zero. It is close to the first zero
/// if there is one.
///
/// The polynomial lies above each of its tangents less `bend`·d², where d is the time from there. Each round goes to
/// the zero of such a parabola (Breiman and Cutler 1993). So no zero is passed, however briefly it dips.
pub fn longest_safe_step<'g>(
    coefficients: &[Expr<'g>],
    slack: Expr<'g>,
    length: Expr<'g>,
) -> Expr<'g> {
    let zero = length.graph.constant(0.0);
    let mut terms = coefficients.to_vec();
    terms[0] = terms[0].at_least(0.0) + slack + f64::MIN_POSITIVE;
    terms.resize(terms.len().max(3), zero);
    let downward = |k: usize| {
        if terms[k].is_zero() {
            zero
        } else {
            (k * (k - 1) / 2) as f64 * (-terms[k]).at_least(0.0)
        }
    };
    let later = (3..terms.len()).rfold(zero, |sum, k| length * (downward(k) + sum));
    let is_straight = (later - terms[2]).is_zero();
    let bend = if is_straight {
        zero
    } else {
        (later - terms[2]).at_least(0.0)
    };

    let mut time = zero;
    for _ in 0..if is_straight { 1 } else { ROUNDS } {
        let (value, slope) = terms.iter().rfold((zero, zero), |(value, slope), &term| {
            (term + time * value, value + time * slope)
        });
        let value = value.at_least(f64::MIN_POSITIVE);
        let (root, rises) = ((slope.square() + 4.0 * bend * value).sqrt(), slope.gt(0.0));
        // Neither form of the parabola's zero cancels.
        let further =
            rises.select(slope + root, 2.0 * value) / rises.select(2.0 * bend, root - slope);
        time = (time + further).at_most(length);
    }
    time
}
