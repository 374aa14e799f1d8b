//! Polynomials and rational functions whose coefficients are complex integers modulo a prime.
//!
//! Their gcds are quick, since no coefficient grows. The prime is 3 modulo 4, so that these numbers
//! are a field.

use std::cell::Cell;

/// The real and the imaginary part.
pub type Residue = [u64; 2];
/// The coefficients from the lowest, with no zero at the end.
pub type Modular = Vec<Residue>;

pub const ONE: Residue = [1, 0];

/// In lowest terms, with a monic denominator.
#[derive(Clone, PartialEq)]
pub struct Ratio {
    pub top: Modular,
    pub bottom: Modular,
}

pub struct PrimeField<'a> {
    /// It is below 2³¹.
    pub prime: u64,
    /// Counts the products.
    pub work: &'a Cell<u64>,
}

impl PrimeField<'_> {
    pub fn add(&self, a: Residue, b: Residue) -> Residue {
        [0, 1].map(|k| (a[k] + b[k]) % self.prime)
    }

    pub fn negate(&self, a: Residue) -> Residue {
        a.map(|part| (self.prime - part) % self.prime)
    }

    pub fn mul(&self, [a, b]: Residue, [c, d]: Residue) -> Residue {
        self.work.set(self.work.get() + 1);
        [
            (a * c + (self.prime - b) * d) % self.prime,
            (a * d + b * c) % self.prime,
        ]
    }

    /// By Fermat's little theorem for the squared modulus. That of zero is zero.
    pub fn reciprocal(&self, [a, b]: Residue) -> Residue {
        let (mut power, mut result, mut exponent) =
            ((a * a + b * b) % self.prime, 1, self.prime - 2);
        while exponent > 0 {
            if exponent % 2 == 1 {
                result = result * power % self.prime;
            }
            (power, exponent) = (power * power % self.prime, exponent / 2);
        }
        self.work.set(self.work.get() + 30);
        self.mul([a, (self.prime - b) % self.prime], [result, 0])
    }

    pub fn value(&self, polynomial: &[Residue], at: Residue) -> Residue {
        polynomial
            .iter()
            .rfold([0; 2], |sum, &term| self.add(self.mul(sum, at), term))
    }

    /// a + factor·b.
    pub fn combine(&self, a: &[Residue], factor: Residue, b: &[Residue]) -> Modular {
        let term =
            |polynomial: &[Residue], k: usize| polynomial.get(k).copied().unwrap_or_default();
        trimmed(
            (0..a.len().max(b.len()))
                .map(|k| self.add(term(a, k), self.mul(factor, term(b, k))))
                .collect(),
        )
    }

    pub fn difference(&self, a: &[Residue], b: &[Residue]) -> Modular {
        self.combine(a, self.negate(ONE), b)
    }

    pub fn product(&self, a: &[Residue], b: &[Residue]) -> Modular {
        let mut product = vec![[0; 2]; a.len() + b.len()];
        for (shift, &factor) in a.iter().enumerate() {
            product[shift..]
                .iter_mut()
                .zip(b)
                .for_each(|(sum, &term)| *sum = self.add(*sum, self.mul(factor, term)));
        }
        trimmed(product)
    }

    pub fn derivative(&self, a: &[Residue]) -> Modular {
        (1..a.len())
            .map(|k| self.mul([k as u64, 0], a[k]))
            .collect()
    }

    /// The quotient and the remainder. `b` must not be zero.
    pub fn divide(&self, a: &[Residue], b: &[Residue]) -> (Modular, Modular) {
        let (mut rest, scale) = (a.to_vec(), self.reciprocal(b[b.len() - 1]));
        let mut quotient = vec![[0; 2]; (a.len() + 1).saturating_sub(b.len())];
        for shift in (0..quotient.len()).rev() {
            quotient[shift] = self.mul(rest[shift + b.len() - 1], scale);
            let factor = self.negate(quotient[shift]);
            rest[shift..]
                .iter_mut()
                .zip(b)
                .for_each(|(sum, &term)| *sum = self.add(*sum, self.mul(factor, term)));
        }
        (quotient, trimmed(rest))
    }

    pub fn monic(&self, a: &[Residue]) -> Modular {
        self.combine(&[], self.reciprocal(a.last().copied().unwrap_or(ONE)), a)
    }

    pub fn gcd(&self, a: &[Residue], b: &[Residue]) -> Modular {
        let (mut a, mut b) = (a.to_vec(), b.to_vec());
        while !b.is_empty() {
            (b, a) = (self.divide(&a, &b).1, b);
        }
        a
    }

    /// The monic polynomial that has each root of `a` once, unless it is also a root of one of
    /// `others`.
    pub fn own_roots(&self, a: &[Residue], others: &[&[Residue]]) -> Modular {
        let without = |a: &[Residue], other: &[Residue]| self.divide(a, &self.gcd(a, other)).0;
        self.monic(
            &others
                .iter()
                .fold(without(a, &self.derivative(a)), |rest, other| {
                    without(&rest, other)
                }),
        )
    }

    /// `None` if `bottom` is zero.
    pub fn ratio(&self, top: &[Residue], bottom: &[Residue]) -> Option<Ratio> {
        let common = self.combine(&[], *bottom.last()?, &self.monic(&self.gcd(top, bottom)));
        Some(Ratio {
            top: self.divide(top, &common).0,
            bottom: self.divide(bottom, &common).0,
        })
    }

    /// The polynomial through these values, and the monic one that vanishes at all the places.
    pub fn interpolate(
        &self,
        places: &[Residue],
        values: impl IntoIterator<Item = Residue>,
    ) -> (Modular, Modular) {
        places.iter().zip(values).fold(
            (Vec::new(), vec![ONE]),
            |(through, vanishing), (&place, value)| {
                let miss = self.add(value, self.negate(self.value(&through, place)));
                let factor = self.mul(miss, self.reciprocal(self.value(&vanishing, place)));
                (
                    self.combine(&through, factor, &vanishing),
                    self.product(&[self.negate(place), ONE], &vanishing),
                )
            },
        )
    }

    /// The monic denominator of the rational function through these values, if that needs clearly
    /// fewer of them.
    pub fn denominator_through(
        &self,
        places: &[Residue],
        values: impl IntoIterator<Item = Residue>,
    ) -> Option<Modular> {
        // Euclid's algorithm, stopped half-way, is Cauchy's interpolation.
        let (mut rest, mut before) = self.interpolate(places, values);
        let (mut denominator, mut earlier) = (vec![ONE], Vec::new());
        while 2 * rest.len() > places.len() {
            let (quotient, remainder) = self.divide(&before, &rest);
            (before, rest) = (rest, remainder);
            (denominator, earlier) = (
                self.difference(&earlier, &self.product(&quotient, &denominator)),
                denominator,
            );
        }
        (rest.len() + denominator.len() < places.len()).then(|| self.monic(&denominator))
    }
}

pub fn trimmed(mut polynomial: Modular) -> Modular {
    while polynomial.pop_if(|last| *last == [0; 2]).is_some() {}
    polynomial
}
