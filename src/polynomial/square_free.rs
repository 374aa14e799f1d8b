//! Splits a polynomial by the multiplicity of its roots, exactly.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::dyadic::{Gaussian, bits};
use super::exact::{gcd, trim};

/// A prime with a square root of −1, so that complex integers have residues.
const PRIME: u64 = 998_244_353;
const ROOT_OF_MINUS_ONE: u64 = 911_660_635;
/// About the most operations on pairs of bits.
const MAX_WORK: i64 = 100_000_000_000;

/// The products of the simple roots, the double ones and so on. `None` if all are simple, or it is
/// too much work.
pub fn factors(polynomial: &[Gaussian]) -> Option<Vec<Vec<Gaussian>>> {
    if is_square_free_modulo_prime(polynomial) {
        return None;
    }
    // Each gcd with the derivative lowers every multiplicity by one.
    let (mut chain, mut work) = (vec![polynomial.to_vec()], 0);
    while let Some(last) = chain.last().filter(|last| last.len() > 1) {
        let mut a = last.clone();
        let mut b: Vec<_> = (1u32..)
            .zip(&last[1..])
            .map(|(k, term)| term * BigInt::from(k))
            .collect();
        while !b.is_empty() {
            let remainder = divide(&a, &b, &mut work)?.1;
            (a, b) = (b, remainder);
        }
        chain.push(primitive(a));
    }
    let mut quotients = |list: &[Vec<Gaussian>]| {
        list.windows(2)
            .map(|pair| Some(divide(&pair[0], &pair[1], &mut work)?.0))
            .collect::<Option<Vec<_>>>()
    };
    let mut at_least = quotients(&chain)?;
    at_least.push(vec![Gaussian::one()]);
    quotients(&at_least)
}

/// The quotient and the remainder, each up to a constant factor.
fn divide(
    a: &[Gaussian],
    b: &[Gaussian],
    work: &mut i64,
) -> Option<(Vec<Gaussian>, Vec<Gaussian>)> {
    let (leading, lower) = b.split_last()?;
    let (mut quotient, mut remainder) = (Vec::<Gaussian>::new(), a.to_vec());
    while remainder.len() >= b.len() {
        let top = remainder.pop()?;
        *work += (bits(&top) + 256) * (bits(leading) + 256) * (a.len() as i64 + 64);
        if *work > MAX_WORK {
            return None;
        }
        if !top.is_zero() {
            quotient
                .iter_mut()
                .chain(&mut remainder)
                .for_each(|term| *term *= leading);
            remainder
                .iter_mut()
                .rev()
                .zip(lower.iter().rev())
                .for_each(|(term, own)| *term -= own * &top);
        }
        quotient.insert(0, top);
    }
    Some((primitive(quotient), primitive(remainder)))
}

/// The smallest multiple whose leading coefficient is real.
fn primitive(mut polynomial: Vec<Gaussian>) -> Vec<Gaussian> {
    trim(&mut polynomial);
    if let Some(turn) = polynomial
        .last()
        .filter(|leading| !leading.im.is_zero())
        .map(Gaussian::conj)
    {
        polynomial.iter_mut().for_each(|term| *term *= &turn);
    }
    let parts = polynomial
        .iter()
        .rev()
        .flat_map(|term| [&term.re, &term.im]);
    let content = parts.fold(BigInt::zero(), |content, part| gcd(&content, part));
    polynomial
        .into_iter()
        .map(|term| term.unscale(content.clone()))
        .collect()
}

/// A quick test, which a square-free polynomial fails only by chance.
fn is_square_free_modulo_prime(polynomial: &[Gaussian]) -> bool {
    let residue = |x: &BigInt| {
        x.mod_floor(&PRIME.into())
            .to_u64()
            .expect("it is below the prime")
    };
    let mut a: Vec<_> = polynomial
        .iter()
        .map(|z| (residue(&z.re) + residue(&z.im) * ROOT_OF_MINUS_ONE) % PRIME)
        .collect();
    let mut b: Vec<_> = (1..)
        .zip(&a[1..])
        .map(|(k, term)| k * term % PRIME)
        .collect();
    if a.last() == Some(&0) {
        return false;
    }
    while let Some((&leading, lower)) = b.split_last() {
        while let Some(top) = (a.len() >= b.len()).then(|| a.pop()).flatten() {
            a.iter_mut()
                .for_each(|term| *term = *term * leading % PRIME);
            a.iter_mut()
                .rev()
                .zip(lower.iter().rev())
                .for_each(|(term, own)| *term = (*term + own * (PRIME - top)) % PRIME);
        }
        trim(&mut a);
        (a, b) = (b, a);
    }
    a.len() == 1
}
