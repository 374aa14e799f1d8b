//! Complex expressions as pairs of real ones. Functions take their principal values.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::graph::{Expr, Mask};
use super::linear::Vector;
use super::operation::{Function, Holomorphic};
use crate::interval::Interval;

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

    pub(super) fn scale(self, factor: Expr<'g>) -> Self {
        Self {
            re: factor * self.re,
            im: factor * self.im,
        }
    }

    /// `self` where `condition` holds, else `otherwise`.
    pub(super) fn if_else(self, condition: Mask<'g>, otherwise: Self) -> Self {
        Self {
            re: condition.select(self.re, otherwise.re),
            im: condition.select(self.im, otherwise.im),
        }
    }

    pub(super) fn apply(self, function: Holomorphic) -> Self {
        let [re, im] = [
            Function::RealPart(function),
            Function::ImaginaryPart(function),
        ]
        .map(|part| self.re.graph.call(part, self.re, self.im));
        Self { re, im }
    }

    /// The orders 0 and 1 lead to the others by Yₖ₊₁ = (2k/z)·Yₖ − Yₖ₋₁.
    pub(super) fn bessel_y(self, order: u8) -> Self {
        let [j0, j1] = [0, 1].map(|order| self.apply(Holomorphic::BesselJ(order)));
        let entire = |order| self.apply(Holomorphic::EntirePartOfY(order));
        let first = self.log() * j0 + entire(0);
        let value = match order {
            0 => first,
            _ => self.bessel_upward(order, [first, self.log() * j1 - j0 / self + entire(1)]),
        };
        value.scale(2.0 / self.re.graph.number("pi"))
    }

    /// Bessel's function of this order, from those of the orders 0 and 1.
    pub(super) fn bessel_upward(self, order: u8, lowest: [Self; 2]) -> Self {
        let next = |[before, last]: [Self; 2], k: u8| {
            [
                last,
                (last / self).scale(self.re.graph.constant(2.0 * f64::from(k))) - before,
            ]
        };
        (1..order).fold(lowest, next)[usize::from(order > 0)]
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

    /// Its enclosure, if it is a real constant.
    pub(super) fn real_constant(self) -> Option<Interval> {
        self.re.enclosure().filter(|_| self.is_real())
    }

    pub fn log(self) -> Self {
        // An enclosure of the angle could not tell on which side of the cut a constant lies.
        match self.real_constant() {
            Some(value) if value.lo >= 0.0 => self.re.log().into(),
            Some(value) if value.hi < 0.0 => Self {
                re: (-self.re).log(),
                im: self.re.graph.number("pi"),
            },
            _ => Self {
                re: 0.5 * self.norm_squared().log(),
                im: self.im.atan2(self.re),
            },
        }
    }

    pub fn sqrt(self) -> Self {
        match self.real_constant() {
            Some(value) if value.lo >= 0.0 => self.re.sqrt().into(),
            Some(value) if value.hi < 0.0 => Self::from((-self.re).sqrt()).times_i(),
            _ => {
                let half_angle = 0.5 * self.im.atan2(self.re);
                let direction = Self {
                    re: half_angle.cos(),
                    im: half_angle.sin(),
                };
                direction.scale(self.abs().sqrt())
            }
        }
    }

    /// z/|z|, and 0 at 0.
    pub(super) fn sign(self) -> Self {
        let size = self.abs();
        let divisor = size.is_positive().choose(size, self.one().re);
        self / divisor.into()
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
        self.rotated(Self::sin)
    }

    pub fn cosh(self) -> Self {
        self.times_i().cos()
    }

    /// f(i·z)/i, which makes tan of tanh, and asinh of asin.
    pub(super) fn rotated(self, function: fn(Self) -> Self) -> Self {
        -function(self.times_i()).times_i()
    }

    /// Written in tanh x, so that it stays finite where sinh x and cosh x overflow.
    pub(super) fn tanh(self) -> Self {
        let (t, sin, cos) = (self.re.tanh(), self.im.sin(), self.im.cos());
        let above = Self {
            re: t,
            im: sin * cos * (1.0 - t.square()),
        };
        above / (cos.square() + (t * sin).square()).into()
    }

    /// As [`Self::tanh`]. Its reciprocal would have no value at the zeros.
    pub(super) fn coth(self) -> Self {
        let (t, sin, cos) = (self.re.tanh(), self.im.sin(), self.im.cos());
        let above = Self {
            re: t,
            im: sin * cos * (t.square() - 1.0),
        };
        above / (sin.square() + (t * cos).square()).into()
    }

    /// This and the next two are the forms of Kahan (1987). In those with a logarithm the digits
    /// cancel, at large arguments or at small ones.
    pub(super) fn asin(self) -> Self {
        let (below, above) = ((self.one() - self).sqrt(), (self.one() + self).sqrt());
        Self {
            re: self.re.atan2((below * above).re),
            im: (below.conj() * above).im.apply(Function::Asinh),
        }
    }

    pub(super) fn acos(self) -> Self {
        let (below, above) = ((self.one() - self).sqrt(), (self.one() + self).sqrt());
        Self {
            re: 2.0 * below.re.atan2(above.re),
            im: (above.conj() * below).im.apply(Function::Asinh),
        }
    }

    pub(super) fn acosh(self) -> Self {
        let (below, above) = ((self - self.one()).sqrt(), (self + self.one()).sqrt());
        Self {
            re: (below.conj() * above).re.apply(Function::Asinh),
            im: 2.0 * below.im.atan2(above.re),
        }
    }

    /// The real part is ½·log(|1 + z|/|1 − z|), whose digits would cancel near zero.
    pub(super) fn atanh(self) -> Self {
        let (below, above) = (self.one() - self, self.one() + self);
        let sinh = 2.0 * self.re / below.abs() / above.abs();
        let twice = Self {
            re: sinh.apply(Function::Asinh),
            im: above.log().im - below.log().im,
        };
        twice.scale(self.re.graph.constant(0.5))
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
