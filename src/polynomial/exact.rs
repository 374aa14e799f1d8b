//! A polynomial in one complex variable with exact coefficients.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::dyadic;
use super::dyadic::Gaussian;
use crate::interval::{Interval, Rectangle};

pub const MAX_DEGREE: usize = 20_000;

/// Σ `coefficients[k]`·zᵏ / `denominator`, of degree 1 or more.
#[derive(Clone, Debug)]
pub struct Polynomial {
    pub coefficients: Vec<Gaussian>,
    pub denominator: BigInt,
    /// How far each coefficient may be from the true one, as with π. Empty if all are exact.
    pub(super) errors: Vec<BigInt>,
}

impl Polynomial {
    /// `None` for a constant.
    pub fn new(mut coefficients: Vec<Gaussian>, denominator: BigInt) -> Option<Self> {
        trim(&mut coefficients);
        (coefficients.len() > 1).then_some(Self {
            coefficients,
            denominator,
            errors: Vec::new(),
        })
    }

    pub fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    pub fn is_exact(&self) -> bool {
        self.errors.is_empty()
    }

    pub(super) fn error(&self, k: usize) -> BigInt {
        self.errors.get(k).cloned().unwrap_or_default()
    }

    /// Bounds on the modulus of a coefficient, before the denominator.
    pub(super) fn moduli(&self, k: usize) -> [BigInt; 2] {
        let square = self.coefficients[k].norm_sqr();
        let root = square.sqrt();
        let is_exact = &root * &root == square;
        [
            &root - self.error(k),
            root + u8::from(!is_exact) + self.error(k),
        ]
    }

    pub(crate) fn enclosures(&self) -> Vec<Rectangle> {
        let part = |part: &BigInt, k: usize| {
            let [lo, hi] = [part - self.error(k), part + self.error(k)]
                .map(|end| dyadic::ratio(&end, 0, &self.denominator));
            lo.hull(hi)
        };
        (0..)
            .zip(&self.coefficients)
            .map(|(k, z)| Rectangle::new(part(&z.re, k), part(&z.im, k)))
            .collect()
    }

    /// A power of two that no root's modulus reaches: Cauchy's radius is below 2·max
    /// |aₙ₋ₖ/aₙ|^(1/k).
    pub fn root_bound(&self) -> f64 {
        let n = self.degree();
        let [leading, _] = self.moduli(n);
        let exponent = |k: usize| {
            let [_, term] = self.moduli(n - k);
            let rough = (term.bits() as i64 - leading.bits() as i64 - 1).div_euclid(k as i64);
            let suffices = |&e: &i64| dyadic::shifted(&leading, e * k as i64) >= term;
            term.is_positive().then(|| (rough..).find(suffices))?
        };
        2f64.powi(
            (1..=n)
                .filter_map(exponent)
                .max()
                .map_or(0, |e| e + 1)
                .clamp(-500, 2000) as i32,
        )
    }

    /// As a map of degree 2 or more, it takes every point beyond this modulus to infinity.
    pub fn escape_radius(&self) -> Option<f64> {
        let mut moduli: Vec<_> = self
            .enclosures()
            .into_iter()
            .map(Rectangle::modulus)
            .collect();
        let leading = moduli.pop().filter(|_| self.degree() >= 2)?;
        let radius = (moduli.iter().fold(Interval::ONE, |sum, &term| sum + term) / leading)
            .hi
            .max(1.0);
        // That bound is no use in small units. Halve it while |aₙ|Rⁿ > Σ|aₖ|Rᵏ + R, which then
        // holds beyond R too.
        let escapes = |&radius: &f64| {
            let lower = moduli
                .iter()
                .enumerate()
                .fold(Interval::ZERO, |sum, (k, &term)| {
                    (sum + term + f64::from(k == 1)) / radius
                });
            lower.hi < leading.lo
        };
        let halved = std::iter::successors(Some(radius / 16.0), |radius| {
            Some(radius / 2.0).filter(|half| half.is_normal())
        });
        radius
            .is_finite()
            .then(|| halved.take_while(escapes).last().unwrap_or(radius))
    }
}

pub(super) fn trim<T: Zero>(coefficients: &mut Vec<T>) {
    coefficients.truncate(
        coefficients
            .iter()
            .rposition(|term| !term.is_zero())
            .map_or(0, |last| last + 1),
    );
}

/// One step of Euclid's first: the library's binary method is slow on numbers of unequal size.
pub fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (small, large) = if a.bits() < b.bits() { (a, b) } else { (b, a) };
    if small.is_zero() {
        large.abs()
    } else {
        num_integer::Integer::gcd(small, &(large % small))
    }
}
