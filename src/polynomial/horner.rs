//! A polynomial's value in fixed point of any precision, with a bound on its error.

use num_bigint::BigInt;
use num_complex::Complex64;
use num_traits::{Signed, Zero};

use super::dyadic::{Dyadic, Gaussian, shifted};
use super::exact::Polynomial;
use super::wide::Wide;
use crate::interval::Interval;

/// All in units of 2^−`places`, and before the polynomial's denominator.
#[derive(Clone, Default)]
pub struct Value {
    pub value: Gaussian,
    /// The error of the arithmetic is below 2 to this power.
    pub rounding_bits: i64,
    /// The error that inexact coefficients add.
    pub uncertainty: BigInt,
    pub places: i64,
}

impl Value {
    /// At least the true value's modulus, but for one rounding.
    pub(super) fn bound(&self) -> Wide {
        let sum = self.value.re.abs()
            + self.value.im.abs()
            + &self.uncertainty
            + (BigInt::from(1) << self.rounding_bits);
        Wide::of(&sum.into(), -self.places)
    }
}

fn horner(coefficients: &[Gaussian], z: &Dyadic, places: i64) -> Gaussian {
    let Gaussian { re: x, im: y } = &z.mantissa;
    coefficients.iter().rfold(Gaussian::zero(), |sum, term| {
        let mut re = (&sum.re * x - &sum.im * y) >> z.places;
        let mut im = (sum.re * y + sum.im * x) >> z.places;
        for (part, term) in [(&mut re, &term.re), (&mut im, &term.im)]
            .into_iter()
            .filter(|(_, term)| !term.is_zero())
        {
            *part += shifted(term, places);
        }
        Gaussian::new(re, im)
    })
}

impl Polynomial {
    pub(super) fn value(&self, z: &Dyadic, places: i64) -> Value {
        let Wide { mantissa, exponent } = Wide::of(&z.mantissa, -z.places).modulus();
        let modulus = mantissa.re * (1.0 + 8.0 * f64::EPSILON);
        // A step rounds each part twice, which is under 3 units, and the later steps multiply that
        // by |z|.
        let bits =
            Interval::from(modulus.max(1.0)).log() / Interval::from(2.0).log() + exponent as f64;
        let rounding_bits = (bits * self.degree() as f64).hi.max(0.0).ceil() as i64
            + i64::from((3 * self.coefficients.len()).ilog2())
            + 1;
        let mut uncertainty = BigInt::zero();
        if !self.is_exact() {
            let errors: Vec<_> = self.errors.iter().cloned().map(Gaussian::from).collect();
            let radius = if modulus > 0.0 {
                Dyadic::default().moved(Complex64::from(modulus), exponent)
            } else {
                Dyadic::default()
            };
            uncertainty = horner(&errors, &radius, places).re + (BigInt::from(1) << rounding_bits);
        }
        Value {
            value: horner(&self.coefficients, z, places),
            rounding_bits,
            uncertainty,
            places,
        }
    }
}
