//! Elementary functions on intervals, each a series with a bound on its remainder.
//!
//! Nothing here calls the platform's mathematical library.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, LN_2, LOG2_E, PI, SQRT_2};

use super::bounds::Interval;

/// `x − k·c` for the constant c = `head` + `tail`, where `tail` is rounded to nearest.
fn reduce(x: Interval, k: f64, head: f64, tail: f64) -> Interval {
    if k == 0.0 {
        return x;
    }
    // Halves of 26 bits make the leading products exact for moderate k.
    let leading = f64::from_bits(head.to_bits() & !((1 << 27) - 1));
    let k = Interval::from(k);
    x - k * leading - k * (head - leading) - k * Interval::from(tail).widened()
}

fn minus_log_twos(x: Interval, k: f64) -> Interval {
    reduce(x, k, LN_2, 2.3190468138462996e-17)
}

fn minus_half_pis(x: Interval, k: f64) -> Interval {
    reduce(x, k, FRAC_PI_2, 6.123233995736766e-17)
}

pub(super) fn pi() -> Interval {
    Interval::new(PI, PI.next_up())
}

/// 1/k! for k = `first`, `first` + `step`, …. Up to 22! a factorial is a double, so each is rounded
/// once.
const fn inverse_factorials<const N: usize>(first: usize, step: usize) -> [f64; N] {
    let (mut inverses, mut factorial, mut k) = ([0.0; N], 1.0, 1);
    while k <= first + step * (N - 1) {
        factorial *= k as f64;
        if k >= first && (k - first).is_multiple_of(step) {
            inverses[(k - first) / step] = 1.0 / factorial;
        }
        k += 1;
    }
    inverses
}

const FROM_SECOND: [f64; 15] = inverse_factorials(2, 1);
const EVEN_FROM_SECOND: [f64; 10] = inverse_factorials(2, 2);
const ODD_FROM_THIRD: [f64; 10] = inverse_factorials(3, 2);

/// Σ cₖzᵏ over a narrow z, by Horner's rule in doubles. Each term must be at most q = 1/5 of the
/// one before, and those that are left out must add up to less than u·c₀/2, where u = 2⁻⁵³.
///
/// Term k is rounded 2k + 2 times, counting its coefficient. So the rounding errors are below
/// 2u·c₀/(1 − q)² < 3.2u·c₀. The slope is below c₁/(1 − q)² < 1.6c₁.
fn series(z: Interval, coefficients: &[f64]) -> Interval {
    let sum = coefficients.iter().rfold(0.0, |sum, c| sum * z.hi + c);
    let error = 2.0 * f64::EPSILON * coefficients[0] + 2.0 * coefficients[1] * z.width();
    Interval::symmetric(error) + sum
}

/// For |r| ≤ 1: sin r if `square` is −r², and sinh r if it is r².
fn odd_series(r: Interval, square: Interval) -> Interval {
    r * (square * series(square, &ODD_FROM_THIRD)) + r
}

/// Σ zᵏ/(2k + 1), for |z| ≤ ½.
pub(super) fn odd_reciprocal_series(z: Interval) -> Interval {
    assert!(z.magnitude() <= 0.5);
    if z.magnitude() <= 0.2 {
        return z * series(
            z,
            &std::array::from_fn::<_, 23, _>(|k| 1.0 / (2 * k + 3) as f64),
        ) + 1.0;
    }
    // Every tail lies within [−2, 2].
    (0..28).rev().fold(Interval::symmetric(2.0), |tail, k| {
        z * tail + Interval::ONE / f64::from(2 * k + 1)
    })
}

fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

fn exp(x: f64) -> Interval {
    if x.abs() > 750.0 {
        return if x < 0.0 {
            Interval::new(0.0, f64::MIN_POSITIVE)
        } else {
            Interval::new(f64::MAX, f64::INFINITY)
        };
    }
    let k = (x * LOG2_E).round() as i32;
    let r = minus_log_twos(x.into(), k.into());
    let value = (r.square() * series(r, &FROM_SECOND) + r + 1.0)
        * power_of_two(k / 2)
        * power_of_two(k - k / 2);
    value.intersection(Interval::new(0.0, f64::INFINITY))
}

/// log x = k ln 2 + 2 atanh((m − 1)/(m + 1)) for x = m·2ᵏ > 0.
fn log(x: f64) -> Interval {
    let (normal, shift) = if x < f64::MIN_POSITIVE {
        (x * power_of_two(64), 64)
    } else {
        (x, 0)
    };
    let k = (normal.to_bits() >> 52) as i32 - 1023;
    let m = normal / power_of_two(k);
    let (m, k) = if m > SQRT_2 {
        (Interval::from(m / 2.0), k + 1)
    } else {
        (m.into(), k)
    };
    let s = (m - 1.0) / (m + 1.0);
    minus_log_twos(
        s * odd_reciprocal_series(s.square()) * 2.0,
        f64::from(shift - k),
    )
}

/// sin(x + quarter_turns·π/2).
fn sin(x: f64, quarter_turns: f64) -> Interval {
    let k = (x * FRAC_2_PI).round();
    let r = minus_half_pis(x.into(), k);
    if k.abs() > 1e15 || r.magnitude() > 1.0 {
        return Interval::symmetric(1.0);
    }
    let (quadrant, square) = ((k + quarter_turns) as i64 & 3, -r.square());
    let value = if quadrant % 2 == 0 {
        odd_series(r, square)
    } else {
        square * series(square, &EVEN_FROM_SECOND) + 1.0
    };
    if quadrant < 2 { value } else { -value }
}

fn sinh(x: f64) -> Interval {
    let point = Interval::from(x);
    if x.abs() < 1.0 {
        odd_series(point, point.square())
    } else {
        (exp(x) - exp(-x)) * 0.5
    }
}

fn cosh(x: f64) -> Interval {
    (exp(x) + exp(-x)) * 0.5
}

fn tanh(x: f64) -> Interval {
    match x {
        40.0.. => Interval::new(1f64.next_down(), 1.0),
        ..-40.0 => -tanh(-x),
        _ => sinh(x) / cosh(x),
    }
}

/// For |x| ≤ 1, by atan x = 2 atan(x/(1 + √(1 + x²))).
fn small_atan(x: Interval) -> Interval {
    let halved = x / ((x.square() + 1.0).sqrt() + 1.0);
    halved * odd_reciprocal_series(-halved.square()) * 2.0
}

/// The angle of a point other than the origin, in (−π, π].
fn atan2(y: f64, x: f64) -> Interval {
    let sign = if y < 0.0 { -1.0 } else { 1.0 };
    if y.is_infinite() || x.is_infinite() {
        // It stands for all the far points in its direction, which at a corner fill a quadrant.
        let along_x = pi() * if x < 0.0 { sign } else { 0.0 };
        let along_y = pi() * (0.5 * sign);
        match (y.is_infinite(), x.is_infinite()) {
            (true, true) => along_x.hull(along_y),
            (true, false) => along_y,
            _ => along_x,
        }
    } else if y.abs() > x.abs() {
        pi() * (0.5 * sign) - small_atan(Interval::from(x) / y)
    } else {
        small_atan(Interval::from(y) / x) + pi() * if x < 0.0 { sign } else { 0.0 }
    }
}

impl Interval {
    pub(super) fn monotone(self, function: impl Fn(f64) -> Self) -> Self {
        if self.lo == self.hi {
            function(self.lo)
        } else {
            function(self.lo).hull(function(self.hi))
        }
    }

    pub fn exp(self) -> Self {
        self.monotone(exp)
    }

    pub fn log(self) -> Self {
        match self {
            Self { lo: ..=0.0, .. } => Self::ENTIRE,
            Self {
                lo,
                hi: f64::INFINITY,
            } => Self::new(log(lo.min(f64::MAX)).lo, f64::INFINITY),
            _ => self.monotone(log),
        }
    }

    pub fn sin(self) -> Self {
        self.shifted_sine(0.0)
    }

    pub fn cos(self) -> Self {
        self.shifted_sine(1.0)
    }

    /// The values at the ends, and any crest or trough that may lie between them.
    fn shifted_sine(self, quarter_turns: f64) -> Self {
        let quarters = self / (pi() * 0.5) + quarter_turns;
        let may_reach = |phase: f64| ((quarters - phase) * 0.25).holds_an_integer();
        let (has_trough, has_crest) = (may_reach(3.0), may_reach(1.0));
        if has_trough && has_crest {
            return Self::symmetric(1.0);
        }
        let ends = self
            .monotone(|x| sin(x, quarter_turns))
            .intersection(Self::symmetric(1.0));
        Self::new(
            if has_trough { -1.0 } else { ends.lo },
            if has_crest { 1.0 } else { ends.hi },
        )
    }

    pub fn sinh(self) -> Self {
        self.monotone(sinh)
    }

    pub fn cosh(self) -> Self {
        self.abs().monotone(cosh)
    }

    pub fn tanh(self) -> Self {
        self.monotone(tanh)
    }

    /// Whether the box of this ordinate and `x` touches the negative axis or the origin.
    pub fn meets_cut(self, x: Self) -> bool {
        self.contains(0.0) && x.lo <= 0.0
    }

    pub fn atan2(self, x: Self) -> Self {
        if self.meets_cut(x) && (self.lo < 0.0 || x.hi >= 0.0) {
            return Self::symmetric(pi().hi);
        }
        // Off the cut, the angle is extreme at corners.
        self.monotone(|y| x.monotone(|x| atan2(y, x)))
    }
}
