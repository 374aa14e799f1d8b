//! Bessel's functions of whole order on intervals. The formulas are those of Olver et al. (2010),
//! chapter 10.

use std::f64::consts::PI;
use std::ops::{Add, Mul, Neg};

use num_rational::BigRational;

use super::bounds::Interval;
use super::precise::Precise;

/// From here up, Hankel's expansions of the orders 0 and 1 reach rounding within this many terms.
const HANKEL_FROM: f64 = 25.0;
const HANKEL_TERMS: u32 = 26;
/// The power series cancels about 1.44·x bits, and up to here a [`Precise`] has those to spare.
const SERIES_UP_TO: f64 = 600.0;
/// The values at an interval's ends may be as uncertain as this share of its relative width, or as
/// a sum in doubles is.
const SHARE_OF_WIDTH: f64 = 1e-3;
const ROUNDING: f64 = 64.0 * f64::EPSILON;
const EULERS_CONSTANT: f64 = 0.577_215_664_901_532_9;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    First,
    Second,
}

/// What the power series is summed in. Doubles are a hundred times faster, but cancel.
trait Summand: Clone + Add<Output = Self> + Mul<Output = Self> + Neg<Output = Self> {
    /// Of two positive doubles.
    fn quotient(top: f64, bottom: f64) -> Self;
    fn over(&self, divisor: u32) -> Self;
    /// With a remainder of at most twice this term.
    fn enclosure(self, term: &Self) -> Interval;
}

impl Summand for Interval {
    fn quotient(top: f64, bottom: f64) -> Self {
        Self::from(top) / bottom
    }

    fn over(&self, divisor: u32) -> Self {
        *self / f64::from(divisor)
    }

    fn enclosure(self, term: &Self) -> Interval {
        self + Self::symmetric(2.0 * term.magnitude())
    }
}

impl Summand for Precise {
    fn quotient(top: f64, bottom: f64) -> Self {
        let exact = |x| BigRational::from_float(x).expect("it is finite");
        Self::from(&(exact(top) / exact(bottom)))
    }

    fn over(&self, divisor: u32) -> Self {
        Precise::over(self, divisor)
    }

    fn enclosure(self, term: &Self) -> Interval {
        self.with_remainder(term, 2).to_interval()
    }
}

/// The power series, for x > 0.
fn series<T: Summand>(kind: Kind, n: u32, x: f64) -> Interval {
    let whole = |k: u32| T::quotient(k.into(), 1.0);
    let (half, zero, one) = (T::quotient(x, 2.0), whole(0), whole(1));
    let square = half.clone() * half.clone();
    let mut term = (1..=n).fold(one.clone(), |term, k| (term * half.clone()).over(k));
    // Term k of Y has the weight Hₖ + Hₙ₊ₖ, in harmonic numbers.
    let mut weight = (1..=n).fold(zero.clone(), |sum, k| sum + one.over(k));
    let (mut plain, mut weighted) = (zero.clone(), zero.clone());
    // After these terms they fall by a factor of 8 or more each, and are below 2⁻⁶⁰ of the
    // function's size.
    for k in 1..=(1.5 * x) as u32 + 24 {
        if kind == Kind::Second {
            weighted = weighted + term.clone() * weight.clone();
            weight = weight + one.over(k) + one.over(n + k);
        }
        (plain, term) = (
            plain + term.clone(),
            -(term * square.clone()).over(k * (n + k)),
        );
    }
    let first_kind = plain.enclosure(&term);
    if kind == Kind::First {
        return first_kind;
    }
    // Σ (n − k − 1)!/k!·(x/2)²ᵏ⁻ⁿ, for k below n, from its last term back.
    let (mut sum, remainder, reciprocal) = (weighted, term * weight, T::quotient(2.0, x));
    let mut term = (1..n).fold(reciprocal.clone(), |term, k| (term * half.clone()).over(k));
    for k in (0..n).rev() {
        let factor = whole(k * (n - k)) * reciprocal.clone() * reciprocal.clone();
        (sum, term) = (sum + term.clone(), term * factor);
    }
    let logarithm = Interval::from(x).log() - Interval::from(2.0).log()
        + Interval::from(EULERS_CONSTANT).widened();
    (logarithm * first_kind * 2.0 - sum.enclosure(&remainder)) / Interval::from(PI).widened()
}

/// Hankel's expansion, for the order 0 or 1. Each remainder is at most the first term that is left
/// out.
fn hankel(kind: Kind, n: u32, x: f64) -> Interval {
    let (x, mut term, mut sums) = (Interval::from(x), Interval::ONE, [Interval::ZERO; 2]);
    for k in 0..HANKEL_TERMS {
        let signed = if k % 4 < 2 { term } else { -term };
        let sum = &mut sums[k as usize % 2];
        *sum = *sum
            + if k + 2 < HANKEL_TERMS {
                signed
            } else {
                Interval::symmetric(term.magnitude())
            };
        term = term * (f64::from(4 * n * n) - f64::from(2 * k + 1).powi(2))
            / f64::from(8 * (k + 1))
            / x;
    }
    // √2 times the cosine and the sine of x − π/4, which turn by a quarter for the order 1 and for
    // Y.
    let quarters = n + u32::from(kind == Kind::Second);
    let (cos, sin) = (0..quarters).fold((x.cos() + x.sin(), x.sin() - x.cos()), |(cos, sin), _| {
        (sin, -cos)
    });
    (sums[0] * cos - sums[1] * sin) / (Interval::from(PI).widened().sqrt() * x.sqrt())
}

/// For x > 0. A width of `accuracy` times the value is good enough.
fn at(kind: Kind, n: u32, x: f64, accuracy: f64) -> Interval {
    // The recurrence widens an interval by about exp(n²/2x).
    if x <= (0.5 * f64::from(n * n)).clamp(HANKEL_FROM, SERIES_UP_TO) {
        let rough = series::<Interval>(kind, n, x);
        let will_do =
            rough.is_finite() && rough.width() <= accuracy * rough.magnitude() + f64::MIN_POSITIVE;
        return if will_do {
            rough
        } else {
            series::<Precise>(kind, n, x)
        };
    }
    let next =
        |(before, last): (Interval, Interval), k: u32| (last, last * f64::from(2 * k) / x - before);
    (1..=n)
        .fold((hankel(kind, 0, x), hankel(kind, 1, x)), next)
        .0
}

/// For x ≥ 0, and for the second kind x > 0.
fn over(kind: Kind, n: u32, x: Interval) -> Interval {
    let accuracy = (SHARE_OF_WIDTH * (1.0 - x.lo / x.hi)).max(ROUNDING);
    let value = |x: f64| {
        if x == 0.0 {
            f64::from(n == 0).into()
        } else {
            at(kind, n, x, accuracy)
        }
    };
    // Up to here both kinds are monotone. Beyond it their modulus is below 1, and so by Bessel's
    // equation their second derivatives are below 2.
    let turn = if n < 2 { 1.5 } else { f64::from(n) };
    if x.is_finite() && (x.lo == x.hi || x.hi <= turn) {
        return x.monotone(value);
    } else if x.lo < turn {
        return over(kind, n, Interval::new(x.lo, turn)).hull(over(
            kind,
            n,
            Interval::new(turn, x.hi),
        ));
    } else if !x.is_finite() || x.width() > 2.0 {
        return Interval::symmetric(1.0);
    }
    // A function differs from its chord by at most max |f″|·width²/8.
    let sag = ((Interval::from(x.hi) - x.lo).square() / 4.0).hi;
    (x.monotone(value) + Interval::symmetric(sag)).intersection(Interval::symmetric(1.0))
}

impl Interval {
    pub fn bessel_j(self, order: u8) -> Self {
        let of_size = |size: Self| over(Kind::First, order.into(), size);
        match (order.is_multiple_of(2), self.lo < 0.0, self.hi > 0.0) {
            (false, true, true) => {
                of_size(Self::new(0.0, self.hi)).hull(-of_size(Self::new(0.0, -self.lo)))
            }
            (false, true, false) => -of_size(self.abs()),
            _ => of_size(self.abs()),
        }
    }

    /// Of its part that is positive, which must exist.
    pub fn bessel_y(self, order: u8) -> Self {
        if self.lo > 0.0 {
            return over(Kind::Second, order.into(), self);
        }
        // It rises from −∞ at least until 1.
        let rest = over(
            Kind::Second,
            order.into(),
            Self::new(self.hi.min(1.0), self.hi),
        );
        Self::new(f64::NEG_INFINITY, rest.hi)
    }
}
