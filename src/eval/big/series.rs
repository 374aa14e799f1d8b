//! The error function, the gamma function and Bessel's functions to any precision, by series that
//! converge everywhere.

use std::f64::consts::{LN_2, LOG2_E};

use super::number::Big;
use crate::supervision::must_stop;

/// Beyond this argument the series of Γ, J and Y would take too long.
const LARGEST_ARGUMENT: f64 = 1e4;
const GUARD_BITS: usize = 64;

/// Adds terms until one no longer counts. `next` makes term k from the one before.
fn sum_from(first: Big, next: impl Fn(Big, f64) -> Big) -> Big {
    let (mut sum, mut term, mut k) = (first.clone(), first, 0.0);
    let mut largest = term.log2();
    while term.log2() > largest - sum.bits as f64 {
        if must_stop() {
            return sum.like(f64::NAN);
        }
        k += 1.0;
        term = next(term, k);
        (sum, largest) = (sum + &term, largest.max(term.log2()));
    }
    sum
}

/// Whether erfc x is below the last of so many bits.
fn is_far(x: &Big) -> bool {
    x.roughly().powi(2) > (x.bits + GUARD_BITS) as f64 * LN_2
}

pub fn erf(x: &Big) -> Big {
    if is_far(x) {
        return x.like(x.sign());
    }
    let square = x * x;
    sum_from(x.clone(), |term, k| term * &square / (k + 0.5)) * (-square).exp() * 2.0
        / Big::pi(x.bits).sqrt()
}

pub fn erfc(x: &Big) -> Big {
    if x.sign() > 0.0 && is_far(x) {
        // The asymptotic series gets below the last bit before it diverges.
        let square = x * x;
        return sum_from(x.like(1.0) / x, |term, k| term * (0.5 - k) / &square) * (-square).exp()
            / Big::pi(x.bits).sqrt();
    }
    let cancelled = if x.sign() > 0.0 {
        x.roughly().powi(2) * LOG2_E
    } else {
        0.0
    };
    (-erf(&x.with_bits(x.bits + cancelled as usize + GUARD_BITS)) + 1.0).with_bits(x.bits)
}

/// For 1 ≤ x < 2, Γ(x) is the incomplete gamma function at an N beyond which e⁻ᴺ is below the last
/// bit.
pub fn gamma(x: &Big) -> Big {
    if !x.is_finite() || x.roughly().abs() > LARGEST_ARGUMENT {
        return x.like(f64::NAN);
    }
    let (wide, steps) = (
        x.with_bits(x.bits + GUARD_BITS),
        x.floor().roughly().round() as i32 - 1,
    );
    let (reduced, limit) = (
        wide.clone() - f64::from(steps),
        (wide.bits as f64 * LN_2).ceil() + 20.0,
    );
    let sum = sum_from(wide.like(1.0) / &reduced, |term, k| {
        term * limit / (reduced.clone() + k)
    });
    let value = sum * (wide.like(limit).log() * &reduced - limit).exp();
    let value = (0..steps).fold(value, |value, k| value * (reduced.clone() + f64::from(k)));
    (0..-steps)
        .fold(value, |value, k| value / (wide.clone() + f64::from(k)))
        .with_bits(x.bits)
}

/// The derivative of this order of Γ′/Γ. It takes the sum of [`gamma`] at x + ε, as a series in ε.
pub fn polygamma(order: u8, x: &Big) -> Big {
    if !x.is_finite() || x.roughly().abs() > LARGEST_ARGUMENT {
        return x.like(f64::NAN);
    }
    let (order, steps) = (usize::from(order), x.floor().roughly().round() as i32 - 1);
    // Taking out the recurrence's terms cancels up to this many bits.
    let cancelled = (order + 1) * x.log2().max(0.0).ceil() as usize;
    let wide = x.with_bits(x.bits + 2 * GUARD_BITS + cancelled);
    let (reduced, zero) = (wide.clone() - f64::from(steps), wide.like(0.0));
    let limit = (wide.bits as f64 * LN_2).ceil() + 20.0;

    let (mut term, mut sum) = (vec![zero.clone(); order + 2], vec![zero.clone(); order + 2]);
    term[0] = wide.like(1.0);
    for k in 0.. {
        if must_stop() {
            return x.like(f64::NAN);
        }
        // Times N/(x + k + ε).
        let (divisor, mut lower) = (reduced.clone() + f64::from(k), zero.clone());
        for (coefficient, total) in term.iter_mut().zip(&mut sum) {
            lower = (coefficient.clone() * limit - lower) / &divisor;
            (*coefficient, *total) = (lower.clone(), &*total + &lower);
        }
        if term[0].log2() < sum[0].log2() - wide.bits as f64 {
            break;
        }
    }
    // The series of sum′/sum.
    let mut quotient: Vec<Big> = Vec::new();
    for k in 0..=order {
        let known = (0..k).fold(zero.clone(), |known, j| known + &quotient[j] * &sum[k - j]);
        quotient.push((sum[k + 1].clone() * (k + 1) as f64 - known) / &sum[0]);
    }
    let at_reduced = match order {
        0 => &quotient[0] + wide.like(limit).log(),
        _ => quotient[order].clone(),
    };
    // ψ(x + 1) = ψ(x) + 1/x.
    let pole = |at: Big| -(wide.like(-1.0) / at).powi(order + 1);
    let value = (0..steps).fold(at_reduced, |value, k| {
        value + pole(reduced.clone() + f64::from(k))
    });
    let value = (0..-steps).fold(value, |value, k| value - pole(wide.clone() + f64::from(k)));
    (1..=order)
        .fold(value, |value, k| value * k as f64)
        .with_bits(x.bits)
}

/// Half of x, with the bits that an alternating series in it will cancel; and (x/2)ⁿ/n!.
fn bessel_start(order: u8, x: &Big) -> Option<(Big, Big)> {
    let size = Some(x.roughly().abs()).filter(|&size| size <= LARGEST_ARGUMENT)?;
    let half = x.with_bits(x.bits + (size * LOG2_E) as usize + GUARD_BITS) * 0.5;
    let first = (1..=order).fold(half.like(1.0), |term, k| term * &half / f64::from(k));
    Some((half, first))
}

pub fn bessel_j(order: u8, x: &Big) -> Big {
    let Some((half, first)) = bessel_start(order, x) else {
        return x.like(f64::NAN);
    };
    let square = &half * &half;
    sum_from(first, |term, k| {
        term * &square / (-k * (k + f64::from(order)))
    })
    .with_bits(x.bits)
}

/// Olver et al. (2010), 10.8.1.
pub fn bessel_y(order: u8, x: &Big) -> Big {
    let Some((half, mut term)) = bessel_start(order, x).filter(|_| x.sign() > 0.0) else {
        return x.like(f64::NAN);
    };
    let (square, one, n) = (&half * &half, half.like(1.0), f64::from(order));
    // Each term has the weight 2·log(x/2) − ψ(k + 1) − ψ(n + k + 1).
    let harmonic = (1..=order).fold(half.like(0.0), |sum, k| sum + one.clone() / f64::from(k));
    let mut weight = (half.log() - polygamma(0, &one)) * 2.0 - harmonic;
    let (mut sum, mut largest, mut k) = (half.like(0.0), term.log2(), 0.0);
    while term.log2() > largest - half.bits as f64 {
        if must_stop() {
            return x.like(f64::NAN);
        }
        sum = sum + &term * &weight;
        k += 1.0;
        term = term * &square / (-k * (k + n));
        (weight, largest) = (
            weight - one.clone() * (2.0 * k + n) / (k * (k + n)),
            largest.max(term.log2()),
        );
    }
    let mut term = (1..order).fold(&one / &half, |term, k| term * &half / f64::from(k));
    for k in (0..order).rev().map(f64::from) {
        (sum, term) = (sum - &term, term * (k * (n - k)) / &square);
    }
    (sum / Big::pi(half.bits)).with_bits(x.bits)
}
