//! The operators on intervals. Each contains every exact result.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::bounds::Interval;
use super::rounding;

impl Interval {
    #[inline]
    pub fn square(self) -> Self {
        rounding::square(self.abs())
    }

    pub fn powi(self, power: u32) -> Self {
        match power {
            0 => Self::ONE,
            1 => self,
            2 => self.square(),
            _ if power.is_multiple_of(2) => self.powi(power / 2).square(),
            // An odd power rises, so each end goes its own way.
            _ if self.lo < 0.0 && self.hi > 0.0 => Self::new(self.lo, 0.0)
                .powi(power)
                .hull(Self::new(0.0, self.hi).powi(power)),
            _ => self.powi(power - 1) * self,
        }
    }

    /// The roots of its part that is not negative, which must exist.
    pub fn sqrt(self) -> Self {
        rounding::sqrt(Self::new(self.lo.max(0.0), self.hi))
    }
}

impl Neg for Interval {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self {
            lo: -self.hi,
            hi: -self.lo,
        }
    }
}

impl<T: Into<Self>> Add<T> for Interval {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: T) -> Self {
        rounding::add(self, other.into())
    }
}

impl<T: Into<Self>> Sub<T> for Interval {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: T) -> Self {
        rounding::add(self, -other.into())
    }
}

impl<T: Into<Self>> Mul<T> for Interval {
    type Output = Self;
    #[inline]
    fn mul(self, other: T) -> Self {
        rounding::mul(self, other.into())
    }
}

impl<T: Into<Self>> Div<T> for Interval {
    type Output = Self;
    fn div(self, other: T) -> Self {
        let other = other.into();
        if other.contains(0.0) {
            Self::ENTIRE
        } else {
            rounding::div(self, other)
        }
    }
}
