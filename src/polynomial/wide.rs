//! Complex doubles with an exponent of any size, and what they share with plain ones.

use std::ops::{Add, Mul, Neg, Sub};

use num_complex::Complex64;

use super::dyadic::{Gaussian, approximate, bits, exponent_of, scale};

/// The numbers that Aberth's iteration works in.
pub trait Number:
    Copy
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
    + From<Wide>
    + Into<Wide>
{
    /// |re| + |im|, as a real number of the same type.
    fn size(self) -> Self;
    /// Whether its size is greater. That is false if either is not a number.
    fn exceeds(self, other: Self) -> bool;
    fn reciprocal(self) -> Self;
    /// Takes a power of two out of it, if a further product might leave its range.
    fn shed(self) -> (Self, i64);

    fn real(x: f64) -> Self {
        Wide::from(Complex64::from(x)).into()
    }
}

impl Number for Complex64 {
    fn size(self) -> Self {
        self.l1_norm().into()
    }

    fn exceeds(self, other: Self) -> bool {
        self.l1_norm() > other.l1_norm()
    }

    fn reciprocal(self) -> Self {
        self.conj() * (1.0 / self.norm_sqr())
    }

    #[inline(always)]
    fn shed(self) -> (Self, i64) {
        if (1e-20..1e20).contains(&self.l1_norm()) {
            return (self, 0);
        }
        let Wide { mantissa, exponent } = self.into();
        (mantissa, if self == Self::ZERO { 0 } else { exponent })
    }
}

/// `mantissa`·2^`exponent`, where the mantissa's size is from 1 to 2, or is zero.
#[derive(Clone, Copy, Debug)]
pub struct Wide {
    pub mantissa: Complex64,
    pub exponent: i64,
}

impl Wide {
    pub const ZERO: Self = Self {
        mantissa: Complex64::ZERO,
        exponent: i64::MIN / 8,
    };

    #[inline(always)]
    pub fn new(z: Complex64, exponent: i64) -> Self {
        match exponent_of(z.l1_norm()) {
            _ if z == Complex64::ZERO => Self::ZERO,
            own @ -1000..1000 => Self {
                mantissa: z * power_of_two(-own),
                exponent: exponent + own,
            },
            own => {
                // It takes two steps to get there from the ends of the doubles.
                let z = z * power_of_two(-own / 2);
                let rest = exponent_of(z.l1_norm()).clamp(-1000, 1000);
                Self {
                    mantissa: z * power_of_two(-rest),
                    exponent: exponent + own / 2 + rest,
                }
            }
        }
    }

    /// `z`·2^`exponent`, within a double's rounding of its size.
    pub fn of(z: &Gaussian, exponent: i64) -> Self {
        Self::new(approximate(z, -bits(z)), bits(z) + exponent)
    }

    pub fn two_to(exponent: i64) -> Self {
        Self {
            mantissa: Complex64::ONE,
            exponent,
        }
    }

    pub fn modulus(self) -> Self {
        Self::new(self.mantissa.norm_sqr().sqrt().into(), self.exponent)
    }
}

/// Zero below the normal doubles. The exponent must not be above them.
#[inline(always)]
pub(super) fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent).max(0) as u64) << 52)
}

impl From<Complex64> for Wide {
    #[inline(always)]
    fn from(z: Complex64) -> Self {
        Self::new(z, 0)
    }
}

impl From<Wide> for Complex64 {
    fn from(Wide { mantissa, exponent }: Wide) -> Self {
        Self::new(scale(mantissa.re, exponent), scale(mantissa.im, exponent))
    }
}

impl Add for Wide {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        Self::new(
            self.mantissa_at(exponent) + other.mantissa_at(exponent),
            exponent,
        )
    }
}

impl Wide {
    /// The mantissa that it has with a larger exponent.
    #[inline(always)]
    fn mantissa_at(self, exponent: i64) -> Complex64 {
        self.mantissa * power_of_two(self.exponent - exponent)
    }
}

impl Neg for Wide {
    type Output = Self;
    fn neg(self) -> Self {
        Self {
            mantissa: -self.mantissa,
            ..self
        }
    }
}

impl Sub for Wide {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Wide {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::new(
            self.mantissa * other.mantissa,
            self.exponent.saturating_add(other.exponent),
        )
    }
}

impl Number for Wide {
    fn size(self) -> Self {
        Self {
            mantissa: self.mantissa.size(),
            ..self
        }
    }

    fn exceeds(self, other: Self) -> bool {
        let are_numbers = self.mantissa.is_finite() && other.mantissa.is_finite();
        are_numbers
            && (self.exponent, self.mantissa.l1_norm()) > (other.exponent, other.mantissa.l1_norm())
    }

    fn reciprocal(self) -> Self {
        // That of zero is no number, whatever its exponent.
        Self::new(
            self.mantissa.reciprocal(),
            if self.mantissa == Complex64::ZERO {
                0
            } else {
                -self.exponent
            },
        )
    }

    fn shed(self) -> (Self, i64) {
        (self, 0)
    }
}
