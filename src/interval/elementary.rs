//! Elementary functions on finite intervals, each a series with a bound on its remainder.
//!
//! Nothing here calls the platform's mathematical library.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, LN_2, LOG2_E, PI, SQRT_2};

use super::bounds::Interval;

/// `x − k·c` for the constant c = `head` + `tail`, where `tail` is rounded to nearest.
fn reduce(x: Interval, k: f64, head: f64, tail: f64) -> Interval {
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

fn pi() -> Interval {
    Interval::new(PI, PI.next_up())
}

/// 1 + z/d(1)·(1 + z/d(2)·(…)). While |z|/d(k) ≤ ½, every tail in brackets lies within [0, 2].
fn nested_series(z: Interval, divisor: impl Fn(f64) -> f64) -> Interval {
    const TERMS: u32 = 20;
    assert!(z.magnitude() <= 0.5 * divisor(f64::from(TERMS + 1)));
    (1..=TERMS).rev().fold(Interval::new(0.0, 2.0), |tail, k| {
        z / divisor(f64::from(k)) * tail + 1.0
    })
}

/// Σ zᵏ/(2k + 1). While |z| ≤ ½, every tail lies within [−2, 2].
pub(super) fn odd_reciprocal_series(z: Interval) -> Interval {
    assert!(z.magnitude() <= 0.5);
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
    let value = nested_series(minus_log_twos(x.into(), k.into()), |k| k)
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
    let quadrant = (k + quarter_turns).rem_euclid(4.0);
    let value = if quadrant % 2.0 == 0.0 {
        r * nested_series(-r.square(), |k| 2.0 * k * (2.0 * k + 1.0))
    } else {
        nested_series(-r.square(), |k| 2.0 * k * (2.0 * k - 1.0))
    };
    if quadrant < 2.0 { value } else { -value }
}

fn sinh(x: f64) -> Interval {
    let point = Interval::from(x);
    if x.abs() < 1.0 {
        point * nested_series(point.square(), |k| 2.0 * k * (2.0 * k + 1.0))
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
    if y.abs() > x.abs() {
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
        if self.lo > 0.0 {
            self.monotone(log)
        } else {
            Self::ENTIRE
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
        let ends = self
            .monotone(|x| sin(x, quarter_turns))
            .intersection(Self::symmetric(1.0));
        Self::new(
            if may_reach(3.0) { -1.0 } else { ends.lo },
            if may_reach(1.0) { 1.0 } else { ends.hi },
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
