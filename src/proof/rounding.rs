//! The few operations that round outward. All else is built on them.
//!
//! They come from inari where it compiles, which on x86-64 needs AVX and FMA enabled at build time.
//! Elsewhere a result is rounded to nearest, and moved by the sign of its exact error.

#[cfg(not(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma"))))]
pub(super) use by_error_signs::{add, div, mul, sqrt};
#[cfg(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma")))]
pub(super) use by_inari::{add, div, mul, sqrt};

#[cfg(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma")))]
mod by_inari {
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

#[cfg(any(test, not(any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma")))))]
mod by_error_signs {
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

#[cfg(all(test, any(target_arch = "aarch64", all(target_feature = "avx", target_feature = "fma"))))]
mod tests {
    use super::{by_error_signs, by_inari};
    use crate::proof::Interval;

    fn number(random: &mut fastrand::Rng) -> f64 {
        let edges = [0.0, 5e-324, f64::MIN_POSITIVE, 1e-290, 1e-145, 1.0, 1e154, f64::MAX, f64::INFINITY];
        let size = match random.u8(..4) {
            0 => random.choice(edges).unwrap(),
            1 => f64::from_bits(random.u64(..f64::INFINITY.to_bits())),
            2 => f64::from(random.u8(..20)),
            _ => 4.0 * random.f64(),
        };
        if random.bool() { size } else { -size }
    }

    fn interval(random: &mut fastrand::Rng) -> Interval {
        let first = number(random);
        let second = if random.bool() { first } else { number(random) };
        Interval::new(first.min(second).min(f64::MAX), first.max(second).max(f64::MIN))
    }

    #[test]
    fn our_own_rounding_holds_inaris_result_and_is_as_tight() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300_000 {
            let (a, b) = (interval(&mut random), interval(&mut random));
            let mut results = vec![
                (by_error_signs::add(a, b), by_inari::add(a, b)),
                (by_error_signs::mul(a, b), by_inari::mul(a, b)),
            ];
            results
                .extend((b.lo > 0.0 || b.hi < 0.0).then(|| (by_error_signs::div(a, b), by_inari::div(a, b))));
            results.extend((a.lo >= 0.0).then(|| (by_error_signs::sqrt(a), by_inari::sqrt(a))));
            let is_ordinary = [a.lo, a.hi, b.lo, b.hi]
                .iter()
                .all(|&end| end == 0.0 || (1e-100..1e100).contains(&end.abs()));
            for (own, tightest) in results {
                assert!(own.lo <= tightest.lo && tightest.hi <= own.hi, "{a:?} {b:?} {own:?} {tightest:?}");
                assert!(
                    !is_ordinary || (own.lo, own.hi) == (tightest.lo, tightest.hi),
                    "{a:?} {b:?} {own:?} {tightest:?}"
                );
            }
        }
    }
}
