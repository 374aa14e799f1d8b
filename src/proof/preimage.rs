//! The part of an argument's interval in which a function may take some values. `None` if it has
//! none.
//!
//! Where an inverse is only guessed in floating point, the cut is checked by the function itself.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use crate::interval::Interval;

/// A guess gets this share of its size as a margin.
const MARGIN: f64 = 1e-7;
/// A cut of a smaller share of the interval is not worth its check.
const LEAST_CUT: f64 = 0.01;
/// The halvings with which an end is sought where there is no inverse.
const HALVINGS: usize = 4;

pub(super) fn within(x: Interval, pieces: impl IntoIterator<Item = Interval>) -> Option<Interval> {
    let parts = pieces.into_iter().filter(|piece| piece.overlaps(x));
    parts
        .map(|piece| piece.intersection(x))
        .reduce(Interval::hull)
}

/// Dropping the last digits hides how mathematical libraries differ.
fn shortened(guess: f64) -> f64 {
    f64::from_bits(guess.to_bits() >> 24 << 24)
}

pub(super) fn of_power(x: Interval, power: u32, values: Interval) -> Option<Interval> {
    // The roots of the values that are not negative.
    let roots = |values: Interval| {
        let values = within(values, [Interval::new(0.0, f64::INFINITY)])?;
        if power == 2 {
            return Some(values.sqrt());
        }
        let guess = |value: f64, margin: f64| {
            shortened(value.powf(1.0 / f64::from(power)) * (1.0 + margin))
        };
        let (lo, hi) = (guess(values.lo, -MARGIN), guess(values.hi, MARGIN));
        let powers =
            Interval::from(lo).powi(power).hi..Interval::from(hi.min(f64::MAX)).powi(power).lo;
        Some(Interval::new(
            if powers.start <= values.lo { lo } else { 0.0 },
            if powers.end >= values.hi {
                hi
            } else {
                f64::INFINITY
            },
        ))
    };
    let above = roots(values);
    let below = if power.is_multiple_of(2) {
        above
    } else {
        roots(-values)
    };
    within(x, above.into_iter().chain(below.map(|roots| -roots)))
}

pub(super) fn of_cosine(x: Interval, values: Interval) -> Option<Interval> {
    of_wave(x, values, FRAC_PI_2, Interval::cos)
}

pub(super) fn of_sine(x: Interval, values: Interval) -> Option<Interval> {
    of_wave(x, values, 0.0, Interval::sin)
}

/// `wave` is the sine of its argument plus `phase`.
fn of_wave(
    mut x: Interval,
    values: Interval,
    phase: f64,
    wave: fn(Interval) -> Interval,
) -> Option<Interval> {
    if !x.is_finite() {
        return Some(x);
    }
    let (low, high) = (values.lo.max(-1.0).asin(), values.hi.min(1.0).asin());
    // How far it is, upward or downward, to where the wave rises or falls through the values.
    let distance = |from: f64, direction: f64| {
        let to = |[first, last]: [f64; 2]| {
            let ahead = ((if direction > 0.0 { first } else { last } - from - phase) * direction)
                .rem_euclid(TAU);
            if ahead >= TAU - (last - first) {
                0.0
            } else {
                ahead
            }
        };
        shortened(to([low, high]).min(to([PI - high, PI - low])) - MARGIN * (1.0 + from.abs()))
    };
    let misses = |part: Interval| !wave(part).overlaps(values);
    let [up, down] = [distance(x.lo, 1.0), distance(x.hi, -1.0)];
    if up > LEAST_CUT * x.width() && misses(Interval::new(x.lo, x.hi.min(x.lo + up))) {
        x = (x.lo + up < x.hi).then(|| Interval::new(x.lo + up, x.hi))?;
    }
    if down > LEAST_CUT * x.width() && misses(Interval::new(x.lo.max(x.hi - down), x.hi)) {
        x = (x.lo < x.hi - down).then(|| Interval::new(x.lo, x.hi - down))?;
    }
    Some(x)
}

/// For any function: cuts off the parts at each end over which it `misses` the values.
pub(super) fn by_halving(x: Interval, misses: impl Fn(Interval) -> bool) -> Interval {
    let raised = |x: Interval, misses: &dyn Fn(Interval) -> bool| {
        let mut doubtful = x;
        for _ in (0..HALVINGS).filter(|_| x.is_finite()) {
            let [lower, upper] = [
                Interval::new(doubtful.lo, doubtful.midpoint()),
                Interval::new(doubtful.midpoint(), doubtful.hi),
            ];
            if doubtful.can_be_split() {
                doubtful = if misses(lower) { upper } else { lower };
            }
        }
        Interval::new(doubtful.lo, x.hi)
    };
    -raised(-raised(x, &misses), &|part| misses(-part))
}
