//! The cube root, asinh, the error function and the gamma function on intervals.

use std::f64::consts::{FRAC_2_SQRT_PI, PI};

use super::bounds::Interval;
use super::elementary::odd_reciprocal_series;

/// B₂, B₄, …, as fractions.
pub const BERNOULLI: [(f64, f64); 10] = [
    (1.0, 6.0),
    (-1.0, 30.0),
    (1.0, 42.0),
    (-1.0, 30.0),
    (5.0, 66.0),
    (-691.0, 2730.0),
    (7.0, 6.0),
    (-3617.0, 510.0),
    (43867.0, 798.0),
    (-174611.0, 330.0),
];
/// From here up, the last term of Stirling's series is below rounding.
pub(super) const STIRLING_FROM: f64 = 12.0;
/// Further left than this, the recurrence up to Stirling's series is not tried.
pub(super) const LEFTMOST: f64 = -1000.0;

fn cbrt(x: f64) -> Interval {
    if x < 0.0 {
        return -cbrt(-x);
    } else if x == 0.0 || x.is_infinite() {
        return Interval::new(x.min(f64::MAX), x);
    }
    // One step of interval Newton removes the logarithm's rounding.
    let rough = (Interval::from(x).log() / 3.0).exp();
    let middle = Interval::from(rough.midpoint());
    (middle - (middle.square() * middle - x) / (rough.square() * 3.0)).intersection(rough)
}

fn asinh(x: f64) -> Interval {
    let point = Interval::from(x.min(f64::MAX));
    if x < 0.0 {
        -asinh(-x)
    } else if x <= 1.0 {
        // asinh x = 2 atanh s.
        let s = point / ((point.square() + 1.0).sqrt() + 1.0);
        s * odd_reciprocal_series(s.square()) * 2.0
    } else {
        let value = point.log() + (((Interval::ONE / point).square() + 1.0).sqrt() + 1.0).log();
        if x.is_finite() {
            value
        } else {
            Interval::new(value.lo, x)
        }
    }
}

/// erf x and erfc x.
fn error_functions(x: f64) -> [Interval; 2] {
    if x < 0.0 {
        let [erf, erfc] = error_functions(-x);
        return [-erf, Interval::from(2.0) - erfc];
    }
    // Beyond 28, erfc is below the least double.
    let x = Interval::from(x.min(28.0));
    let gaussian = (-x.square()).exp() * Interval::from(FRAC_2_SQRT_PI).widened();
    if x.hi < 1.5 {
        // Σ (2x²)ᵏ/(2k + 1)!!. Its last ratio is below ½, so its tail lies in [1, 2].
        let term = |tail: Interval, k: u32| x.square() * 2.0 / f64::from(2 * k + 1) * tail + 1.0;
        let erf = gaussian * x * (1..=30).rev().fold(Interval::new(1.0, 2.0), term);
        [erf, Interval::ONE - erf]
    } else {
        // Laplace's continued fraction. Its terms are positive, so every tail is at least x.
        let term = |tail: Interval, k: u32| x + Interval::from(0.5 * f64::from(k)) / tail;
        let erfc = gaussian * 0.5
            / (1..=120)
                .rev()
                .fold(Interval::new(x.lo, f64::INFINITY), term);
        let erfc = Interval::new(if x.hi < 28.0 { erfc.lo.max(0.0) } else { 0.0 }, erfc.hi);
        [Interval::ONE - erfc, erfc]
    }
}

/// Σ B₂ₖ·weight(k)·y⁻²ᵏ. For y > 0 such a series of Stirling's encloses its function: the remainder
/// is at most the first term that is left out (Olver 1974).
fn stirling_sum(y: Interval, weight: impl Fn(f64) -> Interval) -> Interval {
    let ratio = (Interval::ONE / y).square();
    BERNOULLI
        .iter()
        .enumerate()
        .rfold(Interval::ZERO, |tail, (index, &(top, bottom))| {
            let term = Interval::from(top) / bottom * weight(2.0 * (index + 1) as f64);
            (tail
                + if index + 1 == BERNOULLI.len() {
                    term.hull(Interval::ZERO)
                } else {
                    term
                })
                * ratio
        })
}

/// The steps of 1 that take `x` up to `least`.
pub(super) fn steps_up(x: f64, least: f64) -> impl Iterator<Item = f64> + Clone {
    (0..(least - x).ceil().max(0.0) as u32).map(f64::from)
}

fn gamma(x: f64) -> Interval {
    if x > 172.0 {
        return Interval::new(f64::MAX, f64::INFINITY);
    }
    let (point, steps) = (Interval::from(x), steps_up(x, STIRLING_FROM));
    let y = point + steps.clone().count() as f64;
    let series = y * stirling_sum(y, |k| Interval::ONE / (k * (k - 1.0)));
    let logarithm =
        (y - 0.5) * y.log() - y + (Interval::from(PI).widened() * 2.0).log() * 0.5 + series;
    steps.fold(logarithm.exp(), |value, k| value / (point + k))
}

impl Interval {
    pub fn cbrt(self) -> Self {
        self.monotone(cbrt)
    }

    pub fn asinh(self) -> Self {
        self.monotone(asinh)
    }

    pub fn erf(self) -> Self {
        self.monotone(|x| error_functions(x)[0])
            .intersection(Self::symmetric(1.0))
    }

    pub fn erfc(self) -> Self {
        self.monotone(|x| error_functions(x)[1])
    }

    /// Whether it holds one of 0, −1, −2, …
    pub fn holds_a_pole_of_gamma(self) -> bool {
        self.lo <= 0.0 && Self::new(self.lo, self.hi.min(0.0)).holds_an_integer()
    }

    /// Between its poles, log |Γ| is convex: it lies below its chord and above its tangents.
    pub fn gamma(self) -> Self {
        if self.holds_a_pole_of_gamma() || self.lo < LEFTMOST {
            return Self::ENTIRE;
        }
        let ends = self.monotone(gamma);
        let slope = |x: f64| Self::from(x.min(f64::MAX)).polygamma(0);
        if self.lo == self.hi
            || self.lo >= 2.0
            || slope(self.lo).lo >= 0.0
            || slope(self.hi).hi <= 0.0
        {
            return ends;
        }
        let tangent = |x: f64| gamma(x) * (slope(x) * (self - x)).exp();
        // The least value for positive x is 0.8856…
        let least = tangent(self.lo)
            .abs()
            .lo
            .max(if self.lo > 0.0 { 0.88 } else { 0.0 });
        let is_negative = self.lo < 0.0 && self.lo.floor() % 2.0 != 0.0;
        ends.hull(if is_negative { -least } else { least }.into())
    }

    /// (−1)ⁿ⁺¹·ψ⁽ⁿ⁾(x)/n! = Σ (x + k)⁻ⁿ⁻¹, with Stirling's series for the far terms.
    pub fn polygamma(self, order: u8) -> Self {
        if self.holds_a_pole_of_gamma() || self.lo < LEFTMOST {
            return Self::ENTIRE;
        }
        let power = |x: Self, exponent: u32| (0..exponent).fold(Self::ONE, |power, _| power / x);
        let (n, steps) = (
            f64::from(order),
            steps_up(self.lo, STIRLING_FROM + f64::from(order)),
        );
        let y = self + steps.clone().count() as f64;
        // (n + k − 1)!/(n!·k!)
        let weight = |k: f64| {
            (1..k as u32)
                .map(f64::from)
                .fold(Self::ONE / k, |weight, j| weight * (n + j) / j)
        };
        let rest = Self::from(0.5) / y + stirling_sum(y, weight);
        let rest = if order == 0 {
            rest - y.unbounded_log()
        } else {
            power(y, order.into()) * (rest + Self::ONE / n)
        };
        let sum = steps.fold(rest, |sum, k| sum + power(self + k, u32::from(order) + 1));
        (1..=order).fold(-sum, |value, k| value * -f64::from(k))
    }

    /// The logarithm of a positive interval that may reach infinity.
    fn unbounded_log(self) -> Self {
        let finite = Self::new(self.lo.min(f64::MAX), self.hi.min(f64::MAX)).log();
        if self.hi.is_finite() {
            finite
        } else {
            Self::new(finite.lo, self.hi)
        }
    }
}
