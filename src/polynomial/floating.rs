//! A polynomial's value in doubles or in double-doubles, with an exponent of any size. Only its
//! terms that are not zero cost time.

use num_bigint::BigInt;
use num_complex::Complex64;
use num_traits::{FromPrimitive, ToPrimitive, Zero};

use super::dyadic::{Dyadic, Gaussian, bits, exponent_of, shifted};
use super::exact::Polynomial;
use super::horner::Value;
use super::wide::{Number, Wide, power_of_two};
use crate::vectorised::vectorised;

/// A complex number in double-doubles, or in doubles with z times its derivative beside it.
pub trait Arithmetic: Copy {
    fn times(self, other: Self) -> Self;
    fn plus(self, other: Self) -> Self;
    /// By a power of two.
    fn scaled(self, factor: f64) -> Self;
}

/// The high and the low part of the real part, and of the imaginary one.
#[derive(Clone, Copy)]
struct Doubled([[f64; 2]; 2]);

/// With u = 2⁻⁵³, a product is within 8u² of its size, and a sum within 10u² of its terms' sizes. So
/// a complex product is within 2⁻¹⁰⁰ of its modulus.
#[inline(always)]
fn product([a, a_low]: [f64; 2], [b, b_low]: [f64; 2]) -> [f64; 2] {
    [a * b, a.mul_add(b, -(a * b)) + (a * b_low + a_low * b)]
}

#[inline(always)]
fn sum([a, a_low]: [f64; 2], [b, b_low]: [f64; 2]) -> [f64; 2] {
    let exact = |a: f64, b: f64| {
        let from_b = (a + b) - a;
        [a + b, (a - ((a + b) - from_b)) + (b - from_b)]
    };
    let [high, error] = exact(a, b);
    exact(high, error + (a_low + b_low))
}

impl Arithmetic for Doubled {
    #[inline(always)]
    fn times(self, Self([c, d]): Self) -> Self {
        let [a, b] = self.0;
        Self([
            sum(product(a, c), product(b, [-d[0], -d[1]])),
            sum(product(a, d), product(b, c)),
        ])
    }

    #[inline(always)]
    fn plus(self, Self([c, d]): Self) -> Self {
        Self([sum(self.0[0], c), sum(self.0[1], d)])
    }

    #[inline(always)]
    fn scaled(self, factor: f64) -> Self {
        let [[a, b], [c, d]] = self.0;
        Self([[a * factor, b * factor], [c * factor, d * factor]])
    }
}

/// Σ aₖzᵏ and Σ k·aₖzᵏ. Both parts of a power of z are that power.
#[derive(Clone, Copy)]
struct WithSlope([Complex64; 2]);

impl Arithmetic for WithSlope {
    #[inline(always)]
    fn times(self, Self([power, _]): Self) -> Self {
        Self([self.0[0] * power, self.0[1] * power])
    }

    #[inline(always)]
    fn plus(self, Self([value, slope]): Self) -> Self {
        Self([self.0[0] + value, self.0[1] + slope])
    }

    #[inline(always)]
    fn scaled(self, factor: f64) -> Self {
        Self([self.0[0] * factor, self.0[1] * factor])
    }
}

/// A number and the sum of its terms' moduli, both times 2^`exponent`. That sum stays from ½ to 2¹⁰⁰,
/// so whatever underflows is negligible beside it.
#[derive(Clone, Copy)]
struct Scaled<T> {
    value: T,
    bound: f64,
    exponent: i64,
}

impl<T: Arithmetic> Scaled<T> {
    #[inline(always)]
    fn at(self, exponent: i64) -> Self {
        let factor = power_of_two(self.exponent - exponent);
        Self {
            value: self.value.scaled(factor),
            bound: self.bound * factor,
            exponent,
        }
    }

    #[inline(always)]
    fn normalised(self) -> Self {
        self.at(self.exponent + exponent_of(self.bound))
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        let product = Self {
            value: self.value.times(other.value),
            bound: self.bound * other.bound,
            exponent: self.exponent + other.exponent,
        };
        if product.bound < 1e20 {
            product
        } else {
            product.normalised()
        }
    }

    /// `other` must be normalised.
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        let own = if other.exponent > self.exponent {
            self.at(other.exponent)
        } else {
            self
        };
        let other = other.at(own.exponent);
        Self {
            value: own.value.plus(other.value),
            bound: own.bound + other.bound,
            ..own
        }
    }

    fn power(self, power: usize) -> Self {
        match power {
            1 => self,
            _ if power % 2 == 1 => self.power(power - 1).times(self),
            _ => {
                let root = self.power(power / 2);
                root.times(root)
            }
        }
    }
}

impl Scaled<Doubled> {
    /// `z`·2^`exponent`, which is not zero, within 2⁻¹⁰³ of its modulus.
    fn of(z: &Gaussian, exponent: i64) -> Self {
        const KEPT: i64 = 120;
        let part = |x: &BigInt| {
            let whole = shifted(x, KEPT - bits(z))
                .to_i128()
                .expect("it has 120 bits");
            [whole as f64, (whole - whole as f64 as i128) as f64]
        };
        let parts = [part(&z.re), part(&z.im)];
        let bound = Complex64::new(parts[0][0], parts[1][0]).norm_sqr().sqrt();
        Self {
            value: Doubled(parts),
            bound,
            exponent: exponent + bits(z) - KEPT,
        }
        .normalised()
    }
}

/// The terms from the highest down, each with how far its power lies below the one before.
struct Terms<T>(Vec<(usize, Scaled<T>)>);

impl<T: Arithmetic> Terms<T> {
    /// Horner's rule.
    #[inline(always)]
    fn at(&self, z: Scaled<T>) -> Scaled<T> {
        let mut sum = self.0[0].1;
        for &(gap, term) in &self.0[1..] {
            sum = sum
                .times(if gap == 1 { z } else { z.power(gap) })
                .plus(term);
        }
        sum.normalised()
    }
}

pub(super) struct Floating {
    degree: usize,
    doubles: Terms<WithSlope>,
    doubled: Terms<Doubled>,
}

/// What doubles tell of a polynomial at a point.
pub(super) struct Rough {
    /// p′/p.
    pub logarithmic_derivative: Complex64,
    pub derivative: Wide,
    /// Whether rounding hides the value.
    pub is_noise: bool,
}

impl Floating {
    /// `None` unless the polynomial is exact, and has a constant term.
    pub fn new(polynomial: &Polynomial) -> Option<Self> {
        let (mut doubles, mut doubled, mut last) = (Vec::new(), Vec::new(), polynomial.degree());
        for (power, term) in polynomial
            .coefficients
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, term)| !term.is_zero())
        {
            let (gap, term) = (
                std::mem::replace(&mut last, power) - power,
                Scaled::of(term, 0),
            );
            let high = Complex64::new(term.value.0[0][0], term.value.0[1][0]);
            doubles.push((
                gap,
                Scaled {
                    value: WithSlope([high, high * power as f64]),
                    bound: term.bound,
                    exponent: term.exponent,
                },
            ));
            doubled.push((gap, term));
        }
        (polynomial.is_exact() && last == 0).then(|| Self {
            degree: polynomial.degree(),
            doubles: Terms(doubles),
            doubled: Terms(doubled),
        })
    }

    /// The square of `z` must be a normal double.
    pub fn roughly(&self, z: Complex64) -> Rough {
        let point = Scaled {
            value: WithSlope([z; 2]),
            bound: z.norm_sqr().sqrt(),
            exponent: 0,
        };
        let Scaled {
            value: WithSlope([value, slope]),
            bound,
            exponent,
        } = self.doubles.at(point.normalised());
        // The point itself is rounded, which changes the value by its slope.
        let noise = 4.0 * f64::EPSILON * (bound + slope.l1_norm());
        let derivative = slope * z.reciprocal();
        Rough {
            logarithmic_derivative: derivative * value.reciprocal(),
            derivative: Wide::new(derivative, exponent),
            is_noise: value.l1_norm() <= noise,
        }
    }

    /// In double-doubles. `None` at zero.
    ///
    /// Each term meets at most n roundings of z, n products and n + 2 sums or conversions, each within
    /// 2⁻¹⁰⁰. So the error is below 4(n + 1)·2⁻¹⁰⁰ times the sum of the terms' moduli, which is below
    /// 2·2^exponent with room for its own rounding.
    pub fn value(&self, z: &Dyadic) -> Option<Value> {
        const PLACES: i64 = 110;
        let point = (!z.mantissa.is_zero()).then(|| Scaled::of(&z.mantissa, -z.places))?;
        let Scaled {
            value: Doubled(parts),
            exponent,
            ..
        } = vectorised(
            #[inline(always)]
            || self.doubled.at(point),
        );
        let whole = |x: f64| BigInt::from_f64(x * power_of_two(PLACES));
        let [re, im] = parts.map(|[high, low]| Some(whole(high)? + whole(low)?));
        Some(Value {
            value: Gaussian::new(re?, im?),
            rounding_bits: PLACES - 100 + 4 + i64::from((self.degree + 1).ilog2()) + 1,
            uncertainty: BigInt::zero(),
            places: PLACES - exponent,
        })
    }
}
