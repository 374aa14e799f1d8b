//! A complex number in high precision. A real one has the imaginary part 0.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::number::{Big, log2_norm};

#[derive(Clone, Debug)]
pub struct Number {
    pub re: Big,
    pub im: Big,
}

impl From<Big> for Number {
    fn from(re: Big) -> Self {
        Self {
            im: re.like(0.0),
            re,
        }
    }
}

impl Number {
    pub fn new([re, im]: [f64; 2], bits: usize) -> Self {
        Self {
            re: Big::new(re, bits),
            im: Big::new(im, bits),
        }
    }

    /// A real number with this one's precision.
    pub fn like(&self, value: f64) -> Self {
        self.re.like(value).into()
    }

    pub fn to_doubles(&self) -> [f64; 2] {
        [self.re.to_double(), self.im.to_double()]
    }

    pub fn with_bits(&self, bits: usize) -> Self {
        Self {
            re: self.re.with_bits(bits),
            im: self.im.with_bits(bits),
        }
    }

    pub fn is_real(&self) -> bool {
        self.im.sign() == 0.0
    }

    pub fn is_zero(&self) -> bool {
        self.is_real() && self.re.sign() == 0.0
    }

    /// log₂ of its modulus.
    pub fn log2(&self) -> f64 {
        if self.is_real() {
            self.re.log2()
        } else {
            log2_norm([self.re.clone(), self.im.clone()])
        }
    }

    pub fn abs(&self) -> Big {
        if self.is_real() {
            self.re.abs()
        } else {
            self.norm_squared().sqrt()
        }
    }

    fn norm_squared(&self) -> Big {
        &self.re * &self.re + &self.im * &self.im
    }

    pub fn conj(&self) -> Self {
        Self {
            re: self.re.clone(),
            im: -self.im.clone(),
        }
    }

    pub fn times_i(&self) -> Self {
        Self {
            re: -self.im.clone(),
            im: self.re.clone(),
        }
    }

    pub fn is_finite(&self) -> bool {
        self.re.is_finite() && self.im.is_finite()
    }

    pub fn plus(&self, term: f64) -> Self {
        Self {
            re: self.re.clone() + term,
            im: self.im.clone(),
        }
    }

    pub fn times(&self, factor: f64) -> Self {
        self * &self.like(factor)
    }

    pub fn exp(&self) -> Self {
        let size = Self::from(self.re.exp());
        if self.is_real() {
            return size;
        }
        &size
            * &Self {
                re: self.im.cos(),
                im: self.im.sin(),
            }
    }

    /// The principal value.
    pub fn log(&self) -> Self {
        Self {
            re: self.abs().log(),
            im: self.im.atan2(&self.re),
        }
    }
}

impl Div for &Number {
    type Output = Number;
    fn div(self, divisor: Self) -> Number {
        let (above, below) = if divisor.is_real() {
            (self.clone(), divisor.re.clone())
        } else {
            (self * &divisor.conj(), divisor.norm_squared())
        };
        Number {
            re: above.re / &below,
            im: above.im / &below,
        }
    }
}

impl Add for &Number {
    type Output = Number;
    fn add(self, other: Self) -> Number {
        Number {
            re: &self.re + &other.re,
            im: &self.im + &other.im,
        }
    }
}

impl Sub for &Number {
    type Output = Number;
    fn sub(self, other: Self) -> Number {
        Number {
            re: &self.re - &other.re,
            im: &self.im - &other.im,
        }
    }
}

impl Mul for &Number {
    type Output = Number;
    fn mul(self, other: Self) -> Number {
        if self.is_real() && other.is_real() {
            return (&self.re * &other.re).into();
        }
        Number {
            re: &self.re * &other.re - &self.im * &other.im,
            im: &self.re * &other.im + &self.im * &other.re,
        }
    }
}

impl Neg for Number {
    type Output = Self;
    fn neg(self) -> Self {
        Self {
            re: -self.re,
            im: -self.im,
        }
    }
}
