//! A polynomial's Taylor coefficients at a point, and the tests that compare their sizes.

use num_complex::Complex64;

use super::dyadic::{Dyadic, Gaussian, ratio};
use super::exact::Polynomial;
use crate::interval::{Interval, Rectangle};

/// Above this degree, exact coefficients take too long for one box.
const MOST_EXACT_DEGREE: usize = 400;

/// An expansion in doubles will do if its terms are this many times their own widths.
const LEAST_SIGNAL_TO_NOISE: f64 = 32.0;

pub struct Expander {
    polynomial: Polynomial,
    coefficients: Vec<Complex64>,
    /// What each coefficient adds to the error of a result, before the powers of the centre.
    errors: Vec<f64>,
}

/// The coefficients of p(centre + w) in powers of w.
pub struct Taylor {
    pub terms: Vec<Rectangle>,
}

/// Horner's rule, repeated: `step` adds the centre times its second argument to its first.
fn shift<T>(terms: &mut [T], step: impl Fn(&mut T, &T)) {
    let degree = terms.len() - 1;
    for first in 0..degree {
        for k in (first..degree).rev() {
            let (lower, higher) = terms.split_at_mut(k + 1);
            step(&mut lower[k], &higher[0]);
        }
    }
}

impl Expander {
    pub fn new(polynomial: &Polynomial) -> Self {
        let enclosures = polynomial.enclosures();
        let coefficients: Vec<_> = enclosures
            .iter()
            .map(|z| Complex64::new(z.re.midpoint(), z.im.midpoint()))
            .collect();
        // On its way into a result a coefficient meets at most n products, each within √5·u, and
        // n + 1 sums (Higham 2002). That is under 4(n + 1)·u in all, with u = ε/2. The last term
        // covers underflow.
        let share = 2.0 * f64::EPSILON * coefficients.len() as f64;
        let error = |(&z, near): (&Rectangle, &Complex64)| {
            ((z - Rectangle::new(near.re, near.im)).modulus() + z.modulus() * share + 1e-300).hi
        };
        let errors = enclosures.iter().zip(&coefficients).map(error).collect();
        Self {
            polynomial: polynomial.clone(),
            coefficients,
            errors,
        }
    }

    /// In doubles.
    pub fn at(&self, centre: Complex64) -> Taylor {
        let (mut terms, mut errors) = (self.coefficients.clone(), self.errors.clone());
        let modulus = Rectangle::new(centre.re, centre.im).modulus().hi;
        shift(&mut terms, |sum, term| *sum += centre * term);
        shift(&mut errors, |sum, term| *sum += modulus * term);
        let term = |(z, error): (Complex64, f64)| {
            // The margin is far above the rounding of the errors' own sums, whose terms are all
            // positive.
            let error = Interval::symmetric(1.000_001 * error);
            Rectangle::new(error + z.re, error + z.im)
        };
        Taylor {
            terms: terms.into_iter().zip(errors).map(term).collect(),
        }
    }

    /// In doubles if their errors are small within `radius`, and else exactly.
    pub fn decisive_at(&self, centre: Complex64, radius: f64) -> Taylor {
        let rough = self.at(centre);
        let sum = |size: fn(Interval) -> f64| {
            rough
                .terms
                .iter()
                .rfold(0.0, |sum, z| sum * radius + size(z.re) + size(z.im))
        };
        let suffices =
            LEAST_SIGNAL_TO_NOISE * sum(|side| side.hi - side.lo) < sum(Interval::magnitude);
        let Polynomial {
            coefficients,
            denominator,
            ..
        } = &self.polynomial;
        if suffices
            || !self.polynomial.is_exact()
            || coefficients.len() > MOST_EXACT_DEGREE
            || !centre.is_finite()
        {
            return rough;
        }
        let Dyadic { mantissa, places } = Dyadic::exactly(centre);
        let scale = |k: usize| places * (coefficients.len() - 1 - k) as i64;
        let mut terms: Vec<_> = (0..)
            .zip(coefficients)
            .map(|(k, z)| Gaussian::new(&z.re << scale(k), &z.im << scale(k)))
            .collect();
        shift(&mut terms, |sum, term| *sum += &mantissa * term);
        let term = |(k, z): (usize, Gaussian)| {
            Rectangle::new(
                ratio(&z.re, -scale(k), denominator),
                ratio(&z.im, -scale(k), denominator),
            )
        };
        Taylor {
            terms: terms.into_iter().enumerate().map(term).collect(),
        }
    }
}

impl Taylor {
    pub fn derivative(&self) -> Self {
        Self {
            terms: (1..)
                .zip(&self.terms[1..])
                .map(|(k, z)| Rectangle::new(z.re * f64::from(k), z.im * f64::from(k)))
                .collect(),
        }
    }

    /// Whether, on the circle of this radius, term `k` is over `factor` times all the others
    /// together. With a factor of 1 the disc then holds exactly k roots (Pellet 1881); with k = 0
    /// this is the test T_K.
    pub fn dominates(&self, k: usize, factor: f64, radius: f64) -> bool {
        let sum = |terms: &mut dyn Iterator<Item = &Rectangle>, step: Interval| {
            terms.fold(Interval::ZERO, |sum, term| (sum + term.modulus()) * step)
        };
        let higher = sum(&mut self.terms[k + 1..].iter().rev(), radius.into());
        let lower = sum(&mut self.terms[..k].iter(), Interval::ONE / radius);
        ((higher + lower) * factor).hi < self.terms[k].modulus().lo
    }

    /// The real part at real offsets from the centre, leaving out the first `skipped` terms and
    /// that many powers.
    pub fn real_range(&self, skipped: usize, offsets: Interval) -> Interval {
        self.terms[skipped..]
            .iter()
            .rfold(Interval::ZERO, |sum, term| sum * offsets + term.re)
    }
}
