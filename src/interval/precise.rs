//! Intervals with hundreds of digits, for constants such as cos(1e-9) − 1, in which doubles cancel.

use std::ops::{Add, Mul, Neg, Sub};
use std::sync::LazyLock;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::bounds::Interval;

/// The bits after the binary point: those of the smallest double, and 200 to lose.
const PLACES: u64 = 1280;
/// A number with more bits before the point is far beyond the doubles, and is given up.
const MOST_WHOLE_BITS: u64 = 3000;
/// A series ends with a term of at most this many bits, all in the last places.
const NEGLIGIBLE_BITS: u64 = 8;

static PI: LazyLock<Precise> = LazyLock::new(|| Precise::from(1).atan() * Precise::from(4));
/// ln 2 = 2 atanh(1/3).
static LN_2: LazyLock<Precise> =
    LazyLock::new(|| Precise::from(1).over(3).odd_series(1) * Precise::from(2));

/// Its ends are these integers times 2^−`PLACES`. An operation gives `None` where it may be
/// undefined.
#[derive(Clone, Debug)]
pub struct Precise {
    lo: BigInt,
    hi: BigInt,
}

impl From<i64> for Precise {
    fn from(whole: i64) -> Self {
        Self::whole(whole.into())
    }
}

impl From<&BigRational> for Precise {
    fn from(value: &BigRational) -> Self {
        let scaled = value.numer() << PLACES;
        Self {
            lo: scaled.div_floor(value.denom()),
            hi: scaled.div_ceil(value.denom()),
        }
    }
}

impl Precise {
    fn whole(value: BigInt) -> Self {
        Self {
            lo: &value << PLACES,
            hi: value << PLACES,
        }
    }

    pub fn pi() -> Self {
        PI.clone()
    }

    /// The doubles just outside its ends.
    pub fn to_interval(&self) -> Interval {
        let around = |end: &BigInt| {
            Interval::of_rational(&BigRational::new_raw(end.clone(), BigInt::one() << PLACES))
        };
        around(&self.lo).hull(around(&self.hi))
    }

    /// The double nearest to its middle, or 0 if it holds that.
    pub fn nearest(&self) -> f64 {
        let middle = BigRational::new_raw(&self.lo + &self.hi, BigInt::from(2) << PLACES);
        if self.holds_zero() {
            0.0
        } else {
            middle.to_f64().unwrap_or(f64::NAN)
        }
    }

    pub fn holds_an_integer(&self) -> bool {
        (&self.hi >> PLACES) << PLACES >= self.lo
    }

    fn holds_zero(&self) -> bool {
        !self.lo.is_positive() && !self.hi.is_negative()
    }

    /// The bits of its larger end, with those after the point.
    fn bits(&self) -> u64 {
        self.lo.bits().max(self.hi.bits())
    }

    pub fn is_within_range(&self) -> bool {
        self.bits() <= PLACES + MOST_WHOLE_BITS
    }

    /// Divided by a positive integer.
    pub(super) fn over(&self, divisor: impl Into<BigInt>) -> Self {
        let divisor = divisor.into();
        Self {
            lo: self.lo.div_floor(&divisor),
            hi: self.hi.div_ceil(&divisor),
        }
    }

    /// Wider by `times` the size of `term`, which bounds the remainder of a series.
    pub(super) fn with_remainder(self, term: &Self, times: u8) -> Self {
        let bound = term.abs().hi * times;
        Self {
            lo: self.lo - &bound,
            hi: self.hi + bound,
        }
    }

    pub fn divide(&self, divisor: &Self) -> Option<Self> {
        if divisor.holds_zero() {
            return None;
        }
        let (lo, hi) = (&self.lo << PLACES, &self.hi << PLACES);
        let corners = [
            (&lo, &divisor.lo),
            (&lo, &divisor.hi),
            (&hi, &divisor.lo),
            (&hi, &divisor.hi),
        ];
        let lo = corners.iter().map(|(a, b)| a.div_floor(b)).min()?;
        Some(Self {
            lo,
            hi: corners.iter().map(|(a, b)| a.div_ceil(b)).max()?,
        })
    }

    pub fn sqrt(&self) -> Option<Self> {
        let root = |end: &BigInt| (end << PLACES).sqrt();
        (!self.lo.is_negative()).then(|| Self {
            lo: root(&self.lo),
            hi: root(&self.hi) + 1,
        })
    }

    pub fn floor(&self) -> Self {
        Self {
            lo: (&self.lo >> PLACES) << PLACES,
            hi: (&self.hi >> PLACES) << PLACES,
        }
    }

    pub fn sign(&self) -> Self {
        Self {
            lo: self.lo.signum() << PLACES,
            hi: self.hi.signum() << PLACES,
        }
    }

    pub fn abs(&self) -> Self {
        self.max(&-self.clone()).max(&Self::from(0))
    }

    pub fn max(&self, other: &Self) -> Self {
        Self {
            lo: (&self.lo).max(&other.lo).clone(),
            hi: (&self.hi).max(&other.hi).clone(),
        }
    }

    /// eˣ = (e^(x/2²⁰))^(2²⁰). With |x| < 2¹¹, each term of the series is under half of the last.
    pub fn exp(&self) -> Option<Self> {
        const HALVINGS: u8 = 20;
        if self.bits() > PLACES + 11 {
            return None;
        }
        let small = self.over(1 << HALVINGS);
        let (mut sum, mut term) = (Self::from(0), Self::from(1));
        for k in 1.. {
            (sum, term) = (sum + term.clone(), (term * small.clone()).over(k));
            if term.bits() <= NEGLIGIBLE_BITS {
                break;
            }
        }
        Some(
            (0..HALVINGS).fold(sum.with_remainder(&term, 2), |power, _| {
                power.clone() * power
            }),
        )
    }

    /// Σ signᵏ·x²ᵏ⁺¹/(2k + 1): atanh x for the sign 1, and atan x for −1. It needs |x| < ½.
    fn odd_series(&self, sign: i64) -> Self {
        assert!(self.bits() < PLACES);
        let ratio = self.clone() * self.clone() * Self::from(sign);
        let (mut sum, mut power) = (Self::from(0), self.clone());
        for k in 0.. {
            (sum, power) = (sum + power.over(2 * k + 1), power * ratio.clone());
            if power.bits() <= NEGLIGIBLE_BITS {
                break;
            }
        }
        sum.with_remainder(&power, 2)
    }

    /// log x = k ln 2 + 2 atanh((x − 2ᵏ)/(x + 2ᵏ)).
    pub fn log(&self) -> Option<Self> {
        let top = self.lo.is_positive().then(|| self.hi.bits())?;
        let power = Self {
            lo: BigInt::one() << top,
            hi: BigInt::one() << top,
        };
        let ratio = (self.clone() - power.clone()).divide(&(self.clone() + power))?;
        let twos = Self::from(top as i64 - PLACES as i64) * LN_2.clone();
        (ratio.bits() < PLACES).then(|| twos + ratio.odd_series(1) * Self::from(2))
    }

    /// The remainder of the sine's series is at most its next term.
    pub fn sin(&self) -> Option<Self> {
        let turn = Self::pi() * Self::from(2);
        let turns = Self::whole(self.divide(&turn)?.lo >> PLACES);
        let reduced =
            Some(self.clone() - turns * turn).filter(|angle| angle.bits() <= PLACES + 3)?;
        let ratio = -(reduced.clone() * reduced.clone());
        let (mut sum, mut term) = (Self::from(0), reduced);
        for k in 1.. {
            (sum, term) = (
                sum + term.clone(),
                (term * ratio.clone()).over(2 * k * (2 * k + 1)),
            );
            if term.bits() <= NEGLIGIBLE_BITS {
                break;
            }
        }
        Some(sum.with_remainder(&term, 1))
    }

    pub fn cos(&self) -> Option<Self> {
        (self.clone() + Self::pi().over(2)).sin()
    }

    /// atan x = 2 atan(x/(1 + √(1 + x²))), three times over. For |x| < 2.
    fn atan(&self) -> Self {
        let halved = (0..3).fold(self.clone(), |x, _| {
            let hypotenuse = (x.abs() * x.abs() + Self::from(1))
                .sqrt()
                .expect("a sum of squares");
            x.divide(&(hypotenuse + Self::from(1)))
                .expect("the divisor is above 1")
        });
        halved.odd_series(-1) * Self::from(8)
    }

    /// The angle of the point with this ordinate, in (−π, π].
    pub fn atan2(&self, x: &Self) -> Option<Self> {
        let small_atan = |slope: Self| (slope.bits() <= PLACES + 1).then(|| slope.atan());
        let half_turn = if self.hi.is_negative() {
            -Self::pi()
        } else {
            Self::pi()
        };
        if self.abs().lo > x.abs().lo {
            return Some(half_turn.over(2) - small_atan(x.divide(self)?)?);
        }
        let angle = small_atan(self.divide(x)?)?;
        let crosses_the_cut = self.lo.is_negative() && !self.hi.is_negative();
        if x.lo.is_positive() {
            Some(angle)
        } else {
            (!crosses_the_cut).then(|| angle + half_turn)
        }
    }
}

impl Neg for Precise {
    type Output = Self;
    fn neg(self) -> Self {
        Self {
            lo: -self.hi,
            hi: -self.lo,
        }
    }
}

impl Add for Precise {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            lo: self.lo + other.lo,
            hi: self.hi + other.hi,
        }
    }
}

impl Sub for Precise {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self {
            lo: self.lo - other.hi,
            hi: self.hi - other.lo,
        }
    }
}

impl Mul for Precise {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let mut corners = [
            &self.lo * &other.lo,
            &self.lo * &other.hi,
            &self.hi * &other.lo,
            &self.hi * &other.hi,
        ];
        corners.sort();
        let [lo, _, _, hi] = corners;
        // A shift rounds down.
        Self {
            lo: lo >> PLACES,
            hi: -((BigInt::zero() - hi) >> PLACES),
        }
    }
}

#[cfg(test)]
mod tests {
    use astro_float_num::RoundingMode::ToEven;
    use astro_float_num::{BigFloat, Consts};

    use super::*;

    const BITS: usize = 1600;

    fn big(end: &BigInt) -> BigFloat {
        let (word, scale) = (
            BigFloat::from_f64(2f64.powi(32), BITS),
            BigFloat::from_f64(0.5, BITS),
        );
        let digits = end.magnitude().iter_u32_digits().rev();
        let size = digits.fold(BigFloat::from_u32(0, BITS), |sum, digit| {
            sum.mul(&word, BITS, ToEven)
                .add(&BigFloat::from_u32(digit, BITS), BITS, ToEven)
        });
        let size = size.mul(&scale.powi(PLACES as usize, BITS, ToEven), BITS, ToEven);
        if end.is_negative() { size.neg() } else { size }
    }

    #[test]
    fn functions_hold_the_values_of_another_library_to_300_digits() {
        type Own = fn(&Precise) -> Option<Precise>;
        type Other = fn(&BigFloat, &mut Consts) -> BigFloat;
        let functions: [(&str, Own, Other); 6] = [
            ("exp", Precise::exp, |x, pi| x.exp(BITS, ToEven, pi)),
            (
                "log",
                |x| x.abs().log(),
                |x, pi| x.abs().ln(BITS, ToEven, pi),
            ),
            ("sin", Precise::sin, |x, pi| x.sin(BITS, ToEven, pi)),
            ("cos", Precise::cos, |x, pi| x.cos(BITS, ToEven, pi)),
            (
                "sqrt",
                |x| x.abs().sqrt(),
                |x, _| x.abs().sqrt(BITS, ToEven),
            ),
            (
                "atan",
                |x| x.atan2(&Precise::from(1)),
                |x, pi| x.atan(BITS, ToEven, pi),
            ),
        ];
        let (mut random, mut constants) = (fastrand::Rng::with_seed(2), Consts::new().unwrap());
        for (name, own, other) in functions {
            for _ in 0..12 {
                let x =
                    (random.f64() - 0.5) * 2f64.powi(random.i32(-30..7).max(random.i32(-30..7)));
                let found = own(&Precise::from(&BigRational::from_float(x).unwrap())).unwrap();
                let value = other(&BigFloat::from_f64(x, BITS), &mut constants);
                assert!(
                    big(&found.lo) <= value && value <= big(&found.hi),
                    "{name} of {x}"
                );
                assert!(
                    (found.hi - found.lo).bits() < PLACES - 1000,
                    "{name} of {x}"
                );
            }
        }
    }

    #[test]
    fn angles_lie_in_their_quadrants() {
        for (y, x, eighths) in [
            (0, -1, 4.0),
            (1, -1, 3.0),
            (-1, -1, -3.0),
            (-1, 0, -2.0),
            (0, 1, 0.0),
        ] {
            let angle = Precise::from(y).atan2(&Precise::from(x)).unwrap();
            assert_eq!(
                angle.nearest(),
                eighths * std::f64::consts::FRAC_PI_4,
                "({x}, {y})"
            );
        }
        assert!(
            Precise::pi()
                .sin()
                .unwrap()
                .atan2(&Precise::from(-1))
                .is_none()
        );
    }
}
