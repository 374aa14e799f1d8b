//! Complex intervals, as rectangles.

use std::ops::{Add, Mul, Sub};

use crate::interval::Interval;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rectangle {
    pub re: Interval,
    pub im: Interval,
}

impl Rectangle {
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
