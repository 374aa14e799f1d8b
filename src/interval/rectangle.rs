//! Complex intervals, as rectangles.

use std::ops::{Add, Mul, Sub};

use super::bounds::Interval;
use super::elementary::pi;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rectangle {
    pub re: Interval,
    pub im: Interval,
}

impl Rectangle {
    pub(super) const ENTIRE: Self = Self {
        re: Interval::ENTIRE,
        im: Interval::ENTIRE,
    };

    pub fn new(re: impl Into<Interval>, im: impl Into<Interval>) -> Self {
        Self {
            re: re.into(),
            im: im.into(),
        }
    }

    pub fn modulus(self) -> Interval {
        // Squares must stay within the doubles.
        let scale = match self.re.magnitude().max(self.im.magnitude()) {
            1e140.. => 1e-170,
            ..1e-140 => 1e170,
            _ => return (self.re.square() + self.im.square()).sqrt(),
        };
        ((self.re * scale).square() + (self.im * scale).square()).sqrt() / scale
    }

    pub(super) fn is_finite(self) -> bool {
        self.re.is_finite() && self.im.is_finite()
    }

    pub(super) fn scaled(self, factor: Interval) -> Self {
        Self::new(self.re * factor, self.im * factor)
    }

    /// With room for an error of at most this size.
    pub(super) fn blurred(self, error: Interval) -> Self {
        let margin = Interval::symmetric(error.magnitude());
        self + Self::new(margin, margin)
    }

    pub(super) fn reciprocal(self) -> Self {
        let modulus = self.modulus();
        Self::new(self.re / modulus / modulus, -self.im / modulus / modulus)
    }

    pub(super) fn exp(self) -> Self {
        Self::new(self.im.cos(), self.im.sin()).scaled(self.re.exp())
    }

    /// A logarithm of each number in it, which on the left may be a turn off the principal one. It must not
    /// hold zero.
    pub(super) fn some_log(self) -> Self {
        let angle = if self.re.hi < 0.0 {
            (-self.im).atan2(-self.re) + pi()
        } else {
            self.im.atan2(self.re)
        };
        Self::new(self.modulus().log(), angle)
    }

    /// The polynomial with these coefficients, from the constant up.
    pub fn horner(self, coefficients: impl DoubleEndedIterator<Item = Self>) -> Self {
        coefficients.rfold(Self::new(0.0, 0.0), |sum, coefficient| {
            sum * self + coefficient
        })
    }
}

impl Add for Rectangle {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.re + other.re, self.im + other.im)
    }
}

impl Sub for Rectangle {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::new(self.re - other.re, self.im - other.im)
    }
}

impl Mul for Rectangle {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self::new(
            self.re * other.re - self.im * other.im,
            self.re * other.im + self.im * other.re,
        )
    }
}
