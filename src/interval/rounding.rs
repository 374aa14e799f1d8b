//! The few operations that round outward. All else is built on them.
//!
//! A result is rounded to nearest, and then moved one double down or up if the sign of its exact
//! error asks for that. This needs no rounding mode and no fused multiply-add, so one binary proves
//! the same things on every processor. The crates that switch the rounding mode need AVX at build
//! time.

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

#[inline]
pub fn add(a: Interval, b: Interval) -> Interval {
    Interval::new(sum(a.lo, b.lo).down(), sum(a.hi, b.hi).up())
}

#[inline]
pub fn mul(a: Interval, b: Interval) -> Interval {
    // Unless both hold zero inside, their signs tell which ends give the extremes.
    let (a, b) = if a.lo < 0.0 && a.hi > 0.0 {
        (b, a)
    } else {
        (a, b)
    };
    let (a, b) = if a.hi <= 0.0 { (-a, -b) } else { (a, b) };
    if a.lo < 0.0 {
        let lo = product(a.lo, b.hi).down().min(product(a.hi, b.lo).down());
        return Interval::new(lo, product(a.lo, b.lo).up().max(product(a.hi, b.hi).up()));
    }
    let lo = product(if b.lo < 0.0 { a.hi } else { a.lo }, b.lo).down();
    Interval::new(lo, product(if b.hi < 0.0 { a.lo } else { a.hi }, b.hi).up())
}

/// `b` must not contain zero.
#[inline]
pub fn div(a: Interval, b: Interval) -> Interval {
    let (a, b) = if b.hi < 0.0 { (-a, -b) } else { (a, b) };
    let lo = quotient(a.lo, if a.lo < 0.0 { b.lo } else { b.hi }).down();
    Interval::new(
        lo,
        quotient(a.hi, if a.hi < 0.0 { b.hi } else { b.lo }).up(),
    )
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
