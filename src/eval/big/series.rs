//! The error function, the gamma function and Bessel's functions to any precision, by series that
//! converge everywhere.

use std::f64::consts::{FRAC_PI_2, LN_2, LOG2_E};

use super::complex::Number;
use super::number::Big;
use crate::supervision::must_stop;

/// Beyond these arguments the series of Γ, J and Y would take too long.
const LARGEST_ARGUMENT: f64 = 1e4;
const LARGEST_COMPLEX_ARGUMENT: f64 = 500.0;
const GUARD_BITS: usize = 64;

/// Adds terms until one no longer counts. `next` makes term k from the one before.
fn complex_sum_from(first: Number, next: impl Fn(Number, f64) -> Number) -> Number {
    let (mut sum, mut term, mut k) = (first.clone(), first, 0.0);
    let mut largest = term.log2();
    while term.log2() > largest - sum.re.bits as f64 {
        if must_stop() {
            return no_number(&sum);
        }
        k += 1.0;
        term = next(term, k);
        (sum, largest) = (&sum + &term, largest.max(term.log2()));
    }
    sum
}

fn sum_from(first: Big, next: impl Fn(Big, f64) -> Big) -> Big {
    complex_sum_from(first.into(), |term, k| next(term.re, k).into()).re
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

/// Γ and its kin take the incomplete gamma function, at an N beyond which e⁻ᴺ is below the last bit.
struct Incomplete {
    /// The argument with more bits, and the same moved left by so many steps to 1 ≤ Re z < 2.
    wide: Number,
    reduced: Number,
    steps: i32,
    limit: f64,
}

impl Incomplete {
    fn new(z: &Number, more_bits: usize) -> Option<Self> {
        is_moderate(z).then(|| {
            // Γ falls like exp(−π·|Im z|/2), and the terms of its series do not.
            let cancelled = (z.im.roughly().abs() * FRAC_PI_2 * LOG2_E) as usize;
            let wide = z.with_bits(z.re.bits + GUARD_BITS + cancelled + more_bits);
            let steps = z.re.floor().roughly().round() as i32 - 1;
            let limit = (wide.re.bits as f64 * LN_2).ceil() + 20.0;
            Self {
                reduced: wide.plus(-f64::from(steps)),
                wide,
                steps,
                limit,
            }
        })
    }

    /// The factors that lead from Γ(`reduced`) up to Γ(z), and the divisors that lead down to it.
    fn recurrence(&self) -> [Vec<Number>; 2] {
        [(&self.reduced, self.steps), (&self.wide, -self.steps)]
            .map(|(first, count)| (0..count).map(|k| first.plus(f64::from(k))).collect())
    }
}

fn is_moderate(z: &Number) -> bool {
    z.is_finite()
        && z.log2().exp2()
            <= if z.is_real() {
                LARGEST_ARGUMENT
            } else {
                LARGEST_COMPLEX_ARGUMENT
            }
}

fn no_number(z: &Number) -> Number {
    Number::new([f64::NAN; 2], z.re.bits)
}

pub fn gamma(z: &Number) -> Number {
    let Some(incomplete) = Incomplete::new(z, 0) else {
        return no_number(z);
    };
    let (reduced, limit) = (&incomplete.reduced, incomplete.limit);
    let sum = complex_sum_from(&reduced.like(1.0) / reduced, |term, k| {
        &term.times(limit) / &reduced.plus(k)
    });
    let value = &sum * &(&reduced.like(limit).log() * reduced).plus(-limit).exp();
    let [factors, divisors] = incomplete.recurrence();
    let value = factors.iter().fold(value, |value, factor| &value * factor);
    divisors
        .iter()
        .fold(value, |value, divisor| &value / divisor)
        .with_bits(z.re.bits)
}

/// The derivative of this order of Γ′/Γ. It takes the sum of [`gamma`] at z + ε, as a series in ε.
pub fn polygamma(order: u8, z: &Number) -> Number {
    let order = usize::from(order);
    // Taking out the recurrence's terms cancels up to this many bits.
    let cancelled = (order + 1) * z.log2().clamp(0.0, LARGEST_ARGUMENT.log2()).ceil() as usize;
    let Some(incomplete) = Incomplete::new(z, GUARD_BITS + cancelled) else {
        return no_number(z);
    };
    let (reduced, limit) = (&incomplete.reduced, incomplete.limit);
    let zero = reduced.like(0.0);

    let (mut term, mut sum) = (vec![zero.clone(); order + 2], vec![zero.clone(); order + 2]);
    term[0] = reduced.like(1.0);
    for k in 0.. {
        if must_stop() {
            return no_number(z);
        }
        // Times N/(z + k + ε).
        let (divisor, mut lower) = (reduced.plus(f64::from(k)), zero.clone());
        for (coefficient, total) in term.iter_mut().zip(&mut sum) {
            lower = &(&coefficient.times(limit) - &lower) / &divisor;
            (*coefficient, *total) = (lower.clone(), &*total + &lower);
        }
        if term[0].log2() < sum[0].log2() - reduced.re.bits as f64 {
            break;
        }
    }
    // The series of sum′/sum.
    let mut quotient: Vec<Number> = Vec::new();
    for k in 0..=order {
        let known = (0..k).fold(zero.clone(), |known, j| {
            &known + &(&quotient[j] * &sum[k - j])
        });
        quotient.push(&(&sum[k + 1].times((k + 1) as f64) - &known) / &sum[0]);
    }
    let at_reduced = match order {
        0 => &quotient[0] + &reduced.like(limit).log(),
        _ => quotient[order].clone(),
    };
    // ψ(z + 1) = ψ(z) + 1/z.
    let pole = |at: &Number| (0..=order).fold(reduced.like(-1.0), |power, _| -(&power / at));
    let [factors, divisors] = incomplete.recurrence();
    let value = factors
        .iter()
        .fold(at_reduced, |value, at| &value + &pole(at));
    let value = divisors.iter().fold(value, |value, at| &value - &pole(at));
    (1..=order)
        .fold(value, |value, k| value.times(k as f64))
        .with_bits(z.re.bits)
}

/// Half of z, with the bits that an alternating series in it will cancel; and (z/2)ⁿ/n!.
fn bessel_start(order: u8, z: &Number) -> Option<(Number, Number)> {
    is_moderate(z).then(|| {
        let cancelled = (z.log2().exp2() * LOG2_E) as usize;
        let half = z.with_bits(z.re.bits + cancelled + GUARD_BITS).times(0.5);
        let first = (1..=order).fold(half.like(1.0), |term, k| {
            &(&term * &half) / &half.like(k.into())
        });
        (half, first)
    })
}

pub fn bessel_j(order: u8, z: &Number) -> Number {
    let Some((half, first)) = bessel_start(order, z) else {
        return no_number(z);
    };
    let square = &half * &half;
    complex_sum_from(first, |term, k| {
        &(&term * &square) / &half.like(-k * (k + f64::from(order)))
    })
    .with_bits(z.re.bits)
}

/// Olver et al. (2010), 10.8.1.
pub fn bessel_y(order: u8, z: &Number) -> Number {
    let Some((half, mut term)) = bessel_start(order, z).filter(|_| !z.is_zero()) else {
        return no_number(z);
    };
    let (square, one, n) = (&half * &half, half.like(1.0), f64::from(order));
    let over = |above: &Number, below: f64| above / &half.like(below);
    // Each term has the weight 2·log(z/2) − ψ(k + 1) − ψ(n + k + 1).
    let harmonic = (1..=order).fold(half.like(0.0), |sum, k| &sum + &over(&one, k.into()));
    let mut weight = &(&half.log() - &polygamma(0, &one)).times(2.0) - &harmonic;
    let (mut sum, mut largest, mut k) = (half.like(0.0), term.log2(), 0.0);
    while term.log2() > largest - half.re.bits as f64 {
        if must_stop() {
            return no_number(z);
        }
        sum = &sum + &(&term * &weight);
        k += 1.0;
        term = over(&(&term * &square), -k * (k + n));
        weight = &weight - &over(&one.times(2.0 * k + n), k * (k + n));
        largest = largest.max(term.log2());
    }
    let mut term = (1..order).fold(&one / &half, |term, k| over(&(&term * &half), k.into()));
    for k in (0..order).rev().map(f64::from) {
        (sum, term) = (&sum - &term, &term.times(k * (n - k)) / &square);
    }
    (&sum / &Big::pi(half.re.bits).into()).with_bits(z.re.bits)
}
