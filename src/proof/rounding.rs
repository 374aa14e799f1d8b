//! The few operations that round outward. All else is built on them.
//!
//! They come from inari where it compiles, which on x86-64 needs AVX and FMA enabled at build time.
//! Elsewhere a result is rounded to nearest, and moved by the sign of its exact error.

pub(super) use implementation::{add, div, mul, sqrt};

#[cfg(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma")))]
mod implementation {
    use crate::proof::Interval;

    fn wrap(x: Interval) -> inari::Interval {
        inari::Interval::try_from((x.lo, x.hi)).unwrap_or(inari::Interval::ENTIRE)
    }

    fn unwrap(x: inari::Interval) -> Interval {
        if x.is_empty() { Interval::ENTIRE } else { Interval::new(x.inf(), x.sup()) }
    }

    pub fn add(a: Interval, b: Interval) -> Interval {
        unwrap(wrap(a) + wrap(b))
    }

    pub fn mul(a: Interval, b: Interval) -> Interval {
        unwrap(wrap(a) * wrap(b))
    }

    /// `b` must not contain zero.
    pub fn div(a: Interval, b: Interval) -> Interval {
        unwrap(wrap(a) / wrap(b))
    }

    /// `a` must not be negative.
    pub fn sqrt(a: Interval) -> Interval {
        unwrap(wrap(a).sqrt())
    }
}

#[cfg(not(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma"))))]
mod implementation {
    use crate::proof::Interval;

    /// Below this the error of a product may underflow to zero.
    const TINY: f64 = 1e-290;

    /// Encloses `nearest + error` from the sign of `error`, which is NaN if it is unknown.
    fn around(nearest: f64, error: f64) -> Interval {
        if nearest.is_nan() {
            return Interval::ENTIRE;
        }
        let known = nearest.is_finite() && error.is_finite();
        let lo = if known && error >= 0.0 { nearest } else { nearest.next_down() };
        let hi = if known && error <= 0.0 { nearest } else { nearest.next_up() };
        Interval::new(lo, hi)
    }

    fn corners(a: Interval, b: Interval, operation: impl Fn(f64, f64) -> Interval) -> Interval {
        operation(a.lo, b.lo)
            .hull(operation(a.lo, b.hi))
            .hull(operation(a.hi, b.lo))
            .hull(operation(a.hi, b.hi))
    }

    pub fn add(a: Interval, b: Interval) -> Interval {
        let sum = |x: f64, y: f64| {
            let (large, small) = if x.abs() >= y.abs() { (x, y) } else { (y, x) };
            around(x + y, small - ((x + y) - large))
        };
        Interval::new(sum(a.lo, b.lo).lo, sum(a.hi, b.hi).hi)
    }

    pub fn mul(a: Interval, b: Interval) -> Interval {
        corners(a, b, |x, y| match x * y {
            _ if x == 0.0 || y == 0.0 => Interval::ZERO,
            product if product.abs() < TINY => around(product, f64::NAN),
            product => around(product, x.mul_add(y, -product)),
        })
    }

    /// `b` must not contain zero.
    pub fn div(a: Interval, b: Interval) -> Interval {
        corners(a, b, |x, y| match x / y {
            _ if x == 0.0 => Interval::ZERO,
            quotient if x.abs().min(quotient.abs()) < TINY => around(quotient, f64::NAN),
            quotient => around(quotient, (-quotient).mul_add(y, x) * y.signum()),
        })
    }

    /// `a` must not be negative.
    pub fn sqrt(a: Interval) -> Interval {
        let root = |x: f64| {
            around(x.sqrt(), if x > 0.0 && x < TINY { f64::NAN } else { (-x.sqrt()).mul_add(x.sqrt(), x) })
        };
        Interval::new(root(a.lo).lo, root(a.hi).hi)
    }
}
