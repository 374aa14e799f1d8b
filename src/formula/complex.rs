//! Complex expressions as pairs of real ones. Functions take their principal values.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::graph::Expr;
use super::linear::Vector;

/// A real number has an imaginary part that is exactly zero, and its operations simplify away.
#[derive(Clone, Copy)]
pub struct Complex<'g> {
    pub re: Expr<'g>,
    pub im: Expr<'g>,
}

impl<'g> From<Expr<'g>> for Complex<'g> {
    fn from(re: Expr<'g>) -> Self {
        Self {
            re,
            im: re.graph.constant(0.0),
        }
    }
}

impl<'g> Complex<'g> {
    /// The number whose parts are these one or two entries.
    pub fn from_parts(parts: Vector<'g>) -> Self {
        if parts.len() == 1 {
            parts.get(0).into()
        } else {
            Self {
                re: parts.get(0),
                im: parts.get(1),
            }
        }
    }

    /// The real part, and the imaginary one if `count` is 2.
    pub fn parts(self, count: usize) -> Vector<'g> {
        [self.re, self.im].into_iter().take(count).collect()
    }

    pub fn is_zero(self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    pub fn is_real(self) -> bool {
        self.im.is_zero()
    }

    pub fn one(self) -> Self {
        self.re.graph.constant(1.0).into()
    }

    pub fn times_i(self) -> Self {
        Self {
            re: -self.im,
            im: self.re,
        }
    }

    pub fn conj(self) -> Self {
        Self {
            re: self.re,
            im: -self.im,
        }
    }

    pub fn norm_squared(self) -> Expr<'g> {
        self.re.square() + self.im.square()
    }

    pub fn abs(self) -> Expr<'g> {
        self.norm_squared().sqrt()
    }

    fn scale(self, factor: Expr<'g>) -> Self {
        Self {
            re: factor * self.re,
            im: factor * self.im,
        }
    }

    pub(super) fn half(self) -> Self {
        self.scale(self.re.graph.constant(0.5))
    }

    /// An integer power, by repeated squaring.
    pub fn powi(self, exponent: i64) -> Self {
        match exponent {
            ..0 => self.one() / self.powi(-exponent),
            0 => self.one(),
            _ if exponent % 2 == 1 => self.powi(exponent - 1) * self,
            _ => {
                let root = self.powi(exponent / 2);
                root * root
            }
        }
    }

    pub fn exp(self) -> Self {
        Self {
            re: self.im.cos(),
            im: self.im.sin(),
        }
        .scale(self.re.exp())
    }

    pub fn log(self) -> Self {
        Self {
            re: 0.5 * self.norm_squared().log(),
            im: self.im.atan2(self.re),
        }
    }

    pub fn sqrt(self) -> Self {
        let half_angle = 0.5 * self.im.atan2(self.re);
        Self {
            re: half_angle.cos(),
            im: half_angle.sin(),
        }
        .scale(self.abs().sqrt())
    }

    pub fn sin(self) -> Self {
        Self {
            re: self.re.sin() * self.im.cosh(),
            im: self.re.cos() * self.im.sinh(),
        }
    }

    pub fn cos(self) -> Self {
        Self {
            re: self.re.cos() * self.im.cosh(),
            im: -self.re.sin() * self.im.sinh(),
        }
    }

    pub fn sinh(self) -> Self {
        -self.times_i().sin().times_i()
    }

    pub fn cosh(self) -> Self {
        self.times_i().cos()
    }

    pub fn asin(self) -> Self {
        -(self.times_i() + (self.one() - self * self).sqrt())
            .log()
            .times_i()
    }

    pub fn acos(self) -> Self {
        Self::from(self.re.graph.number("pi")).half() - self.asin()
    }

    pub fn atan(self) -> Self {
        ((self.one() - self.times_i()).log() - (self.one() + self.times_i()).log())
            .times_i()
            .half()
    }
}

impl Add for Complex<'_> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            re: self.re + other.re,
            im: self.im + other.im,
        }
    }
}

impl Sub for Complex<'_> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self {
            re: self.re - other.re,
            im: self.im - other.im,
        }
    }
}

impl Neg for Complex<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        Self {
            re: -self.re,
            im: -self.im,
        }
    }
}

impl Mul for Complex<'_> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re * other.re - self.im * other.im,
            im: self.re * other.im + self.im * other.re,
        }
    }
}

impl Div for Complex<'_> {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        if !other.is_real() {
            return (self * other.conj()).scale(1.0 / other.norm_squared());
        }
        Self {
            re: self.re / other.re,
            im: if self.is_real() {
                self.im
            } else {
                self.im / other.re
            },
        }
    }
}
