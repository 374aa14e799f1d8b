//! Big integers times powers of two, and their enclosures in doubles.

use num_bigint::BigInt;
use num_complex::{Complex, Complex64};
use num_traits::float::FloatCore;
use num_traits::{FromPrimitive, Signed, ToPrimitive};

use crate::interval::{Interval, Rectangle};

/// `x·2^by`, rounded down.
pub fn shifted(x: &BigInt, by: i64) -> BigInt {
    if by >= 0 { x << by } else { x >> -by }
}

/// Factors whose product is 2^exponent, or is at least as far outside the doubles.
fn powers(exponent: i64) -> [f64; 3] {
    let exponent = exponent.clamp(-3000, 3000);
    [exponent / 3, exponent / 3, exponent - 2 * (exponent / 3)]
        .map(|part| f64::from_bits(((1023 + part) as u64) << 52))
}

pub fn scale(x: f64, exponent: i64) -> f64 {
    powers(exponent).into_iter().fold(x, |x, power| x * power)
}

pub fn scale_interval(x: Interval, exponent: i64) -> Interval {
    powers(exponent).into_iter().fold(x, |x, power| x * power)
}

/// Encloses `x` as a moderate interval times a power of two.
pub fn split(x: &BigInt) -> (Interval, i64) {
    let dropped = x.bits().saturating_sub(53);
    let head = (x >> dropped).to_f64().expect("it has 53 bits");
    let is_exact = x.trailing_zeros().is_none_or(|zeros| zeros >= dropped);
    (
        Interval::new(head, head + f64::from(!is_exact)),
        dropped as i64,
    )
}

/// Encloses `x·2^exponent`.
fn enclose(x: &BigInt, exponent: i64) -> Interval {
    let (head, dropped) = split(x);
    scale_interval(head, exponent + dropped)
}

/// Encloses `x·2^exponent / divisor`.
pub fn ratio(x: &BigInt, exponent: i64, divisor: &BigInt) -> Interval {
    let ((head, dropped), (divisor, divisor_dropped)) = (split(x), split(divisor));
    scale_interval(head / divisor, exponent + dropped - divisor_dropped)
}

/// About `z·2^exponent`.
pub fn approximate(z: &Gaussian, exponent: i64) -> Complex64 {
    let part = |x: &BigInt| {
        let dropped = x.bits().saturating_sub(900);
        let head = if dropped == 0 {
            x.to_f64()
        } else {
            (x >> dropped).to_f64()
        };
        scale(head.expect("it has 900 bits"), exponent + dropped as i64)
    };
    Complex64::new(part(&z.re), part(&z.im))
}

pub fn bits(z: &Gaussian) -> i64 {
    z.re.bits().max(z.im.bits()) as i64
}

/// About log₂ of a positive double.
pub fn exponent_of(x: f64) -> i64 {
    (x.to_bits() >> 52 & 0x7ff) as i64 - 1023
}

/// The complex number `mantissa / 2^places`.
#[derive(Clone, Debug, Default)]
pub struct Dyadic {
    pub mantissa: Gaussian,
    pub places: i64,
}

impl Dyadic {
    /// `z` must be finite.
    pub fn exactly(z: Complex64) -> Self {
        let parts = [z.re, z.im].map(|x| {
            let (mantissa, exponent, sign) = FloatCore::integer_decode(x);
            let zeros = mantissa.trailing_zeros() % 64;
            (
                BigInt::from(mantissa >> zeros) * sign,
                if x == 0.0 {
                    0
                } else {
                    i64::from(exponent) + i64::from(zeros)
                },
            )
        });
        let places = -parts[0].1.min(parts[1].1).min(0);
        let [re, im] = parts.map(|(mantissa, exponent)| mantissa << (exponent + places));
        Self {
            mantissa: Gaussian::new(re, im),
            places,
        }
    }

    fn at(&self, places: i64) -> Gaussian {
        Gaussian::new(
            shifted(&self.mantissa.re, places - self.places),
            shifted(&self.mantissa.im, places - self.places),
        )
    }

    /// About `self + step·2^exponent`, with no more places than the finite `step` has digits for.
    pub fn moved(&self, step: Complex64, exponent: i64) -> Self {
        let places = 54 - exponent_of(step.l1_norm()) - exponent;
        let [re, im] = [step.re, step.im]
            .map(|x| BigInt::from_f64(scale(x, places + exponent)).unwrap_or_default());
        let sum = Self {
            mantissa: self.at(places) + Gaussian::new(re, im),
            places,
        };
        Self {
            mantissa: sum.at(places.max(0)),
            places: places.max(0),
        }
    }

    pub fn minus(&self, other: &Self) -> Self {
        let places = self.places.max(other.places);
        Self {
            mantissa: self.at(places) - other.at(places),
            places,
        }
    }

    /// Whether double-doubles come near to holding it.
    pub fn has_few_bits(&self) -> bool {
        bits(&self.mantissa) <= 170
    }

    /// A rectangle around the disc with this centre and a radius of `radius`·2^`exponent`.
    pub fn enclosure(&self, radius: f64, exponent: i64) -> Rectangle {
        // The sum comes before the scaling, which may leave the doubles.
        let common = exponent.max(bits(&self.mantissa) - self.places);
        let side = |x: &BigInt| {
            scale_interval(
                enclose(x, -self.places - common)
                    + scale_interval(Interval::symmetric(radius), exponent - common),
                common,
            )
        };
        Rectangle::new(side(&self.mantissa.re), side(&self.mantissa.im))
    }

    /// Each part in scientific notation, rounded to a multiple of 10^`power`.
    pub fn scientific(&self, power: u32) -> [String; 2] {
        let unit = BigInt::from(10).pow(power) << self.places;
        [&self.mantissa.re, &self.mantissa.im].map(|part| {
            let digits = ((part.abs() + (&unit >> 1u8)) / &unit).to_string();
            let (first, rest) = digits.split_at(1);
            let mantissa = format!(
                "{}{first}.{rest}",
                if part.is_negative() { "-" } else { "" }
            );
            match first {
                "0" => "0".to_owned(),
                _ => format!(
                    "{}e{}",
                    mantissa.trim_end_matches('0').trim_end_matches('.'),
                    power as usize + rest.len()
                ),
            }
        })
    }

    /// Each part, cut off after this many decimal places.
    pub fn decimals(&self, places: usize) -> [String; 2] {
        [&self.mantissa.re, &self.mantissa.im].map(|part| {
            let digits = (part.abs() * BigInt::from(10).pow(places as u32)) >> self.places;
            let sign = if part.is_negative() && digits.is_positive() {
                "-"
            } else {
                ""
            };
            let digits = format!("{digits:00$}", places + 1);
            let (whole, fraction) = digits.split_at(digits.len() - places);
            format!("{sign}{whole}.{fraction}")
                .trim_end_matches('0')
                .trim_end_matches('.')
                .to_owned()
        })
    }
}

pub type Gaussian = Complex<BigInt>;
