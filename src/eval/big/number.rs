//! A floating-point number that knows its precision. An operation takes that of its first operand.

use std::cell::RefCell;
use std::f64::consts::LOG10_2;
use std::ops::{Add, Div, Mul, Neg, Sub};

use astro_float_num::{BigFloat, Consts, RoundingMode, Sign};
use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

use crate::supervision::must_stop;

/// Callers keep guard bits, and correct rounding would compute some values twice.
const ROUNDING: RoundingMode = RoundingMode::None;
/// Above 2 to this power, an argument of exp or sin is given up, since reducing it could take
/// hours.
const LARGEST_ARGUMENT: f64 = 28.0;

/// With more bits one function may take seconds, and cannot be cut short. Stopped work begins none.
const SLOW_BITS: usize = 1 << 15;

/// Up to here, a few divisions find a square root sooner than the crate does.
const MOST_BITS_FOR_HERON: usize = 1024;

thread_local! {
    static CONSTANTS: RefCell<Consts> = RefCell::new(Consts::new().expect("there is memory for π"));
}

#[derive(Clone, Debug)]
pub struct Big {
    value: BigFloat,
    pub bits: usize,
}

macro_rules! functions {
    ($($name:ident $theirs:ident $largest:expr;)*) => {$(
        pub fn $name(&self) -> Self {
            if self.log2() > $largest || self.bits > SLOW_BITS && must_stop() {
                return self.like(f64::NAN);
            }
            self.with(CONSTANTS.with_borrow_mut(|constants| self.value.$theirs(self.bits, ROUNDING, constants)))
        }
    )*};
}

impl Big {
    pub fn new(value: f64, bits: usize) -> Self {
        Self {
            value: BigFloat::from_f64(value, 64),
            bits,
        }
    }

    fn with(&self, value: BigFloat) -> Self {
        Self {
            value,
            bits: self.bits,
        }
    }

    /// Another number with this one's precision.
    pub fn like(&self, value: f64) -> Self {
        Self::new(value, self.bits)
    }

    /// The same number, for operations with so many bits.
    pub fn with_bits(&self, bits: usize) -> Self {
        Self {
            value: self.value.clone(),
            bits,
        } + 0.0
    }

    pub fn of_integer(whole: &BigInt, bits: usize) -> Self {
        let words = whole.magnitude().to_u64_digits();
        let sign = if whole.sign() == num_bigint::Sign::Minus {
            Sign::Neg
        } else {
            Sign::Pos
        };
        if words.is_empty() {
            Self::new(0.0, bits)
        } else {
            Self {
                value: BigFloat::from_words(&words, sign, 64 * words.len() as i32),
                bits,
            }
        }
    }

    pub fn of_rational(value: &BigRational, bits: usize) -> Self {
        Self::of_integer(value.numer(), bits) / Self::of_integer(value.denom(), bits)
    }

    /// The value of a text such as `1.25e-3`.
    pub fn of_decimal(text: &str, bits: usize) -> Self {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let places = mantissa
            .split_once('.')
            .map_or(0, |(_, fraction)| fraction.len());
        match (mantissa.replace('.', "").parse(), exponent.parse::<i32>()) {
            (Ok(digits), Ok(exponent)) => {
                Self::of_integer(&digits, bits).times_ten_to(i64::from(exponent) - places as i64)
            }
            _ => Self::new(text.parse().unwrap_or(f64::NAN), bits),
        }
    }

    fn times_ten_to(&self, exponent: i64) -> Self {
        let power = self.like(10.0).powi(exponent.unsigned_abs() as usize);
        if exponent < 0 {
            self / power
        } else {
            self * power
        }
    }

    pub fn pi(bits: usize) -> Self {
        Self {
            value: CONSTANTS.with_borrow_mut(|constants| constants.pi(bits, ROUNDING)),
            bits,
        }
    }

    pub fn is_finite(&self) -> bool {
        !self.value.is_nan() && !self.value.is_inf()
    }

    /// −1, 0, 1 or NaN.
    pub fn sign(&self) -> f64 {
        match () {
            _ if self.value.is_nan() => f64::NAN,
            _ if self.value.is_zero() => 0.0,
            _ if self.value.is_negative() => -1.0,
            _ => 1.0,
        }
    }

    /// log₂ of its size, which doubles hold where they cannot hold the size.
    pub fn log2(&self) -> f64 {
        match self.value.as_raw_parts() {
            _ if self.sign() == 0.0 => f64::NEG_INFINITY,
            Some((&[.., leading], _, _, exponent, _)) => {
                (leading as f64).log2() - 64.0 + f64::from(exponent)
            }
            _ => f64::INFINITY * self.sign().abs(),
        }
    }

    /// Good to about 13 digits.
    pub fn roughly(&self) -> f64 {
        self.sign() * self.log2().exp2()
    }

    /// A double within one place of it.
    pub fn to_double(&self) -> f64 {
        match self.value.as_raw_parts() {
            Some((&[.., leading], _, _, exponent, _)) if self.sign() != 0.0 => {
                // In two halves, so that neither power leaves the range of doubles.
                let power = exponent.clamp(-1200, 1200) - 64;
                self.sign() * leading as f64 * 2f64.powi(power / 2) * 2f64.powi(power - power / 2)
            }
            _ => self.roughly(),
        }
    }

    /// Rounded to so many significant digits, without zeros at its end.
    pub fn to_decimal(&self, digits: usize) -> String {
        if !self.log2().is_finite() {
            return self.roughly().to_string();
        }
        let shift = digits as i64 - 1 - (self.log2() * LOG10_2 - 1e-9).floor() as i64;
        let scaled = self.abs().times_ten_to(shift) + 0.5;
        let (words, _, _, exponent, _) = scaled.value.as_raw_parts().expect("it is finite");
        let mantissa = BigUint::from_bytes_le(
            &words
                .iter()
                .flat_map(|word| word.to_le_bytes())
                .collect::<Vec<_>>(),
        );
        let excess = 64 * words.len() as i64 - i64::from(exponent);
        let text = if excess >= 0 {
            mantissa >> excess
        } else {
            mantissa << -excess
        }
        .to_string();
        let (sign, exponent) = (
            if self.sign() < 0.0 { "-" } else { "" },
            text.len() as i64 - 1 - shift,
        );
        let (first, rest) = text.trim_end_matches('0').split_at(1);
        match exponent {
            -4..0 => format!(
                "{sign}0.{}{first}{rest}",
                "0".repeat((-1 - exponent) as usize)
            ),
            0..6 => {
                let rest = format!("{rest:0<0$}", exponent as usize);
                let (whole, fraction) = rest.split_at(exponent as usize);
                format!("{sign}{first}{whole}.{fraction}")
                    .trim_end_matches('.')
                    .to_owned()
            }
            _ => format!(
                "{sign}{}e{exponent}",
                format!("{first}.{rest}").trim_end_matches('.')
            ),
        }
    }

    pub fn abs(&self) -> Self {
        self.with(self.value.abs())
    }

    pub fn floor(&self) -> Self {
        self.with(self.value.floor())
    }

    pub fn sqrt(&self) -> Self {
        let start = self.to_double().sqrt();
        if !(start.is_normal() && self.log2().abs() < 1000.0 && self.bits <= MOST_BITS_FOR_HERON) {
            return self.with(self.value.sqrt(self.bits, ROUNDING));
        }
        // Each of Heron's steps doubles the correct bits. With spare bits, the root of a square is exact.
        let (mut root, mut correct) = (self.like(start), 50);
        while correct < self.bits + 32 {
            correct *= 2;
            let square = self.with_bits(correct.min(self.bits) + 64);
            root = (&square / &root + root) * 0.5;
        }
        _ = root.value.set_precision(self.bits, RoundingMode::ToEven);
        self.with(root.value)
    }

    pub fn cbrt(&self) -> Self {
        self.with(self.value.cbrt(self.bits, ROUNDING))
    }

    pub fn powi(&self, exponent: usize) -> Self {
        self.with(self.value.powi(exponent, self.bits, ROUNDING))
    }

    /// A negative number has powers only at integers.
    pub fn pow(&self, exponent: &Self) -> Self {
        let parity = exponent - (exponent.clone() * 0.5).floor() * 2.0;
        let size = || (exponent * self.abs().log()).exp();
        match self.sign() {
            _ if exponent.sign() == 0.0 => self.like(1.0),
            1.0 => size(),
            0.0 if exponent.sign() > 0.0 => self.like(0.0),
            -1.0 if parity.sign() == 0.0 => size(),
            -1.0 if (parity - 1.0).sign() == 0.0 => -size(),
            _ => self.like(f64::NAN),
        }
    }

    pub fn tanh(&self) -> Self {
        if self.roughly().abs() > self.bits as f64 {
            self.like(self.sign())
        } else {
            self.sinh() / self.cosh()
        }
    }

    /// The angle of the point (`x`, `self`), which is π on the negative axis and 0 at the origin.
    pub fn atan2(&self, x: &Self) -> Self {
        let half_turn = Self::pi(self.bits) * if self.sign() < 0.0 { -1.0 } else { 1.0 };
        match x.sign() {
            0.0 => half_turn * (0.5 * self.sign().abs()),
            1.0 => (self / x).atan(),
            _ => (self / x).atan() + half_turn,
        }
    }

    pub fn exp(&self) -> Self {
        // A power of zero goes through the logarithm −∞.
        if self.value.is_inf_neg() {
            self.like(0.0)
        } else {
            self.finite_exp()
        }
    }

    functions! {
        finite_exp exp LARGEST_ARGUMENT;
        log ln f64::MAX;
        sin sin 1024.0;
        cos cos 1024.0;
        sinh sinh LARGEST_ARGUMENT;
        cosh cosh LARGEST_ARGUMENT;
        atan atan f64::MAX;
        asinh asinh f64::MAX;
    }
}

/// log₂ of a vector's Euclidean length.
pub fn log2_norm(entries: impl IntoIterator<Item = Big>) -> f64 {
    let sizes: Vec<_> = entries.into_iter().map(|entry| entry.log2()).collect();
    let largest = sizes.iter().fold(f64::NEG_INFINITY, |largest, &size| {
        if size.is_nan() {
            f64::INFINITY
        } else {
            size.max(largest)
        }
    });
    if largest.is_finite() {
        largest
            + 0.5
                * sizes
                    .iter()
                    .map(|size| (2.0 * (size - largest)).exp2())
                    .sum::<f64>()
                    .log2()
    } else {
        largest
    }
}

/// log₂ of the distance between two points.
pub fn log2_distance(a: &[Big], b: &[Big]) -> f64 {
    log2_norm(a.iter().zip(b).map(|(a, b)| a - b))
}

macro_rules! arithmetic {
    ($($operator:ident $method:ident),*) => {$(
        impl<T: std::borrow::Borrow<Big>> $operator<T> for &Big {
            type Output = Big;
            fn $method(self, other: T) -> Big {
                self.with(self.value.$method(&other.borrow().value, self.bits, ROUNDING))
            }
        }
        impl $operator<Big> for Big {
            type Output = Big;
            fn $method(self, other: Big) -> Big {
                $operator::$method(&self, other)
            }
        }
        impl $operator<&Big> for Big {
            type Output = Big;
            fn $method(self, other: &Big) -> Big {
                $operator::$method(&self, other)
            }
        }
        impl $operator<f64> for Big {
            type Output = Big;
            fn $method(self, other: f64) -> Big {
                $operator::$method(&self, self.like(other))
            }
        }
    )*};
}

arithmetic!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Big {
    type Output = Self;

    fn neg(self) -> Self {
        self.with(BigFloat::neg(&self.value))
    }
}
