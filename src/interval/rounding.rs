//! The few operations that round outward. All else is built on them.
//!
//! A result is rounded to nearest, and then moved one double down or up if the sign of its exact
//! error asks for that. This needs no rounding mode and no fused multiply-add, so one binary proves
//! the same things on every processor. The crates that switch the rounding mode need AVX at build
//! time.

use wide::{f64x2, i64x2};

use super::bounds::Interval;

/// Between these sizes no part of Dekker's product overflows, and its error does not underflow.
const SMALLEST_PRODUCT: f64 = 1e-290;
const LARGEST_PRODUCT: f64 = 1e290;

/// A result rounded to nearest, and a number with the sign of `exact − nearest`; NaN if that is
/// unknown.
#[derive(Clone, Copy)]
struct Rounded {
    nearest: f64,
    error: f64,
}

impl Rounded {
    #[inline(always)]
    fn down(self) -> f64 {
        if self.error.is_nan() {
            return self.nearest.next_down();
        }
        // The sign of an error cannot be predicted, so this steps by the bits and does not branch.
        let step = i64::from(self.error < 0.0) * if self.nearest > 0.0 { -1 } else { 1 };
        f64::from_bits(self.nearest.to_bits().wrapping_add_signed(step))
    }

    #[inline(always)]
    fn up(self) -> f64 {
        -Self {
            nearest: -self.nearest,
            error: -self.error,
        }
        .down()
    }
}

/// Knuth's two-sum. An overflow makes the error NaN.
#[inline(always)]
fn sum(x: f64, y: f64) -> Rounded {
    let nearest = x + y;
    let from_y = nearest - x;
    Rounded {
        nearest,
        error: (x - (nearest - from_y)) + (y - from_y),
    }
}

/// Veltkamp's split into two halves of 26 bits, whose products are exact. An overflow gives NaN.
#[inline(always)]
fn halves(x: f64) -> (f64, f64) {
    let spread = x * f64::from((1 << 27) + 1);
    let high = spread - (spread - x);
    (high, x - high)
}

/// Dekker's (1971) product. Zero times an infinite end is zero.
#[inline(always)]
fn product(x: f64, y: f64) -> Rounded {
    let nearest = x * y;
    if !(SMALLEST_PRODUCT..LARGEST_PRODUCT).contains(&nearest.abs()) {
        let is_zero = x == 0.0 || y == 0.0;
        return if is_zero {
            Rounded {
                nearest: 0.0,
                error: 0.0,
            }
        } else {
            Rounded {
                nearest,
                error: f64::NAN,
            }
        };
    }
    let ((x_high, x_low), (y_high, y_low)) = (halves(x), halves(y));
    let error = ((x_high * y_high - nearest) + x_high * y_low + x_low * y_high) + x_low * y_low;
    Rounded { nearest, error }
}

/// A number with the sign of `x − a·b`, where a·b is within a few doubles of x, so that they
/// subtract exactly.
#[inline(always)]
fn remainder(x: f64, a: f64, b: f64) -> f64 {
    let Rounded { nearest, error } = product(a, b);
    (x - nearest) - error
}

/// For `y` above zero.
#[inline(always)]
fn quotient(x: f64, y: f64) -> Rounded {
    let nearest = x / y;
    let error = match x {
        0.0 => 0.0,
        _ if nearest.is_normal() => remainder(x, nearest, y),
        _ => f64::NAN,
    };
    Rounded { nearest, error }
}

/// Both ends of a result at once, as a vector. Each is finite, and so is its error.
#[inline(always)]
fn outward(nearest: f64x2, error: f64x2) -> Interval {
    let (outwards, zero) = (f64x2::new([-1.0, 1.0]), f64x2::ZERO);
    let falls_short: i64x2 = wide::bytemuck::cast((error * outwards).simd_gt(zero));
    let shrinks: i64x2 = wide::bytemuck::cast((nearest * outwards).simd_lt(zero));
    // A mask is −1. An end that moves towards zero loses one from its bits, and any other gains one.
    let bits = wide::bytemuck::cast::<_, i64x2>(nearest) - ((falls_short ^ shrinks) - shrinks);
    let [lo, hi] = wide::bytemuck::cast(bits);
    Interval { lo, hi }
}

#[inline(always)]
pub fn add(a: Interval, b: Interval) -> Interval {
    let (x, y) = (f64x2::new([a.lo, a.hi]), f64x2::new([b.lo, b.hi]));
    let nearest = x + y;
    let from_y = nearest - x;
    let error = (x - (nearest - from_y)) + (y - from_y);
    if error.simd_eq(error).all() {
        outward(nearest, error)
    } else {
        extreme(sum, [a.lo, a.hi], [b.lo, b.hi])
    }
}

/// The ends of a result that overflows or underflows, one at a time.
#[cold]
#[inline(never)]
fn extreme(operation: fn(f64, f64) -> Rounded, x: [f64; 2], y: [f64; 2]) -> Interval {
    Interval::new(operation(x[0], y[0]).down(), operation(x[1], y[1]).up())
}

/// Dekker's product for both ends at once, unless its error is not exact.
#[inline(always)]
fn products(x: f64x2, y: f64x2) -> Option<(f64x2, f64x2)> {
    let halves = |x: f64x2| {
        let spread = x * f64::from((1 << 27) + 1);
        let high = spread - (spread - x);
        (high, x - high)
    };
    let (nearest, (x_high, x_low), (y_high, y_low)) = (x * y, halves(x), halves(y));
    let error = ((x_high * y_high - nearest) + x_high * y_low + x_low * y_high) + x_low * y_low;
    let has_a_zero = x.simd_eq(f64x2::ZERO) | y.simd_eq(f64x2::ZERO);
    let is_large = nearest.abs().simd_ge(f64x2::splat(SMALLEST_PRODUCT));
    let is_exact = (is_large | has_a_zero) & error.abs().simd_lt(f64x2::splat(f64::INFINITY));
    // The sum turns −0 into 0.
    is_exact.all().then(|| (nearest + f64x2::ZERO, error))
}

/// From x₀·y₀ rounded down to x₁·y₁ rounded up.
#[inline(always)]
fn between_products(x: [f64; 2], y: [f64; 2]) -> Interval {
    match products(f64x2::new(x), f64x2::new(y)) {
        Some((nearest, error)) => outward(nearest, error),
        None => extreme(product, x, y),
    }
}

#[inline(always)]
pub fn mul(a: Interval, b: Interval) -> Interval {
    // Two masks: whether it reaches below zero, and whether it has no part above zero either.
    let signs = |x: Interval| {
        f64x2::splat(x.lo).simd_lt(f64x2::ZERO) & f64x2::new([x.lo, x.hi]).simd_le(f64x2::ZERO)
    };
    let (of_a, of_b) = (signs(a), signs(b));
    if (of_a.to_bitmask() == 1) & (of_b.to_bitmask() == 1) {
        return mul_around_zero(a, b);
    }
    // Otherwise the signs tell which ends give the extremes: a factor's ends change places where
    // they meet a negative end of the other. Signs cannot be predicted, so this does not branch.
    let reversed = |pair: f64x2| f64x2::new([pair.to_array()[1], pair.to_array()[0]]);
    let ends = |x: Interval, own: f64x2, other: f64x2| {
        let (in_order, meets_negative) = (
            f64x2::new([x.lo, x.hi]),
            own.bitselect(reversed(other), other),
        );
        meets_negative
            .bitselect(reversed(in_order), in_order)
            .to_array()
    };
    between_products(ends(a, of_a, of_b), ends(b, of_b, of_a))
}

/// `a` must not be negative.
#[inline(always)]
pub fn square(a: Interval) -> Interval {
    let Interval { lo, hi } = between_products([a.lo, a.hi], [a.lo, a.hi]);
    Interval {
        lo: if lo > 0.0 { lo } else { 0.0 },
        hi,
    }
}

#[inline(never)]
fn mul_around_zero(a: Interval, b: Interval) -> Interval {
    between_products([a.lo, a.lo], [b.hi, b.lo]).hull(between_products([a.hi, a.hi], [b.lo, b.hi]))
}

/// `b` must not contain zero.
#[inline]
pub fn div(a: Interval, b: Interval) -> Interval {
    let (a, b) = if b.hi < 0.0 { (-a, -b) } else { (a, b) };
    let divisors = [
        if a.lo < 0.0 { b.lo } else { b.hi },
        if a.hi < 0.0 { b.hi } else { b.lo },
    ];
    let (x, y) = (f64x2::new([a.lo, a.hi]), f64x2::new(divisors));
    let nearest = x / y;
    let is_normal = nearest.abs().simd_ge(f64x2::splat(f64::MIN_POSITIVE)) | x.simd_eq(f64x2::ZERO);
    match products(nearest, y).filter(|_| is_normal.all()) {
        Some((product, error)) => outward(nearest, (x - product) - error),
        None => extreme(quotient, [a.lo, a.hi], divisors),
    }
}

/// `a` must not be negative.
pub fn sqrt(a: Interval) -> Interval {
    let root = |x: f64| Rounded {
        nearest: x.sqrt(),
        error: remainder(x, x.sqrt(), x.sqrt()),
    };
    Interval::new(root(a.lo).down(), root(a.hi).up())
}

#[cfg(test)]
mod tests {
    use num_rational::BigRational;

    use super::*;

    fn number(random: &mut fastrand::Rng) -> f64 {
        let edges = [
            0.0,
            5e-324,
            f64::MIN_POSITIVE,
            1e-290,
            1e-145,
            1.0,
            1e154,
            1e290,
            1e300,
            f64::MAX,
        ];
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
        Interval::new(first.min(second), first.max(second))
    }

    fn exact(x: f64) -> BigRational {
        BigRational::from_float(x).unwrap()
    }

    #[test]
    fn results_hold_the_exact_range_and_ordinary_ones_are_tightest() {
        type Exact = fn(BigRational, BigRational) -> BigRational;
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..4000 {
            let (a, b) = (interval(&mut random), interval(&mut random));
            let mut results: Vec<(_, Exact)> =
                vec![(add(a, b), |x, y| x + y), (mul(a, b), |x, y| x * y)];
            if !b.contains(0.0) {
                results.push((div(a, b), |x, y| x / y));
            }
            let is_ordinary = [a.lo, a.hi, b.lo, b.hi]
                .iter()
                .all(|&end| end == 0.0 || (1e-100..1e100).contains(&end.abs()));
            for (found, operation) in results {
                let corners = [(a.lo, b.lo), (a.lo, b.hi), (a.hi, b.lo), (a.hi, b.hi)];
                let corners = corners.map(|(x, y)| operation(exact(x), exact(y)));
                let (lo, hi) = (corners.iter().min().unwrap(), corners.iter().max().unwrap());
                assert!(
                    found.lo == f64::NEG_INFINITY || exact(found.lo) <= *lo,
                    "{a:?} {b:?} {found:?}"
                );
                assert!(
                    found.hi == f64::INFINITY || *hi <= exact(found.hi),
                    "{a:?} {b:?} {found:?}"
                );
                let is_tightest =
                    || *lo < exact(found.lo.next_up()) && exact(found.hi.next_down()) < *hi;
                assert!(!is_ordinary || is_tightest(), "{a:?} {b:?} {found:?}");
            }
            let (square, root) = (a.abs(), sqrt(a.abs()));
            assert!(
                exact(root.lo).pow(2) <= exact(square.lo)
                    && exact(square.hi) <= exact(root.hi).pow(2)
            );
        }
    }

    #[test]
    fn unbounded_intervals_keep_their_finite_ends() {
        let ray = |lo| Interval::new(lo, f64::INFINITY);
        assert_eq!(mul(ray(2.0), Interval::new(0.0, 3.0)), ray(0.0));
        assert_eq!(mul(Interval::ENTIRE, Interval::ZERO), Interval::ZERO);
        assert_eq!(add(ray(2.0), ray(-3.0)), ray(-1.0));
        assert_eq!(sqrt(ray(9.0)), ray(3.0));
        assert_eq!(div(Interval::ONE, ray(4.0)).hi, 0.25);
        assert!(div(ray(1.0), ray(4.0)).lo <= 0.0);
        assert_eq!(mul(f64::MAX.into(), 2.0.into()), ray(f64::MAX));
    }
}
