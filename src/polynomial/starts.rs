//! Where Aberth's iteration starts, and how far doubles alone take it. Nothing here is a proof.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rayon::prelude::*;

use super::dyadic::{Dyadic, approximate, bits};
use super::exact::Polynomial;
use super::floating::Floating;
use super::wide::{Number, Wide};
use crate::supervision::must_stop;
use crate::vectorised::vectorised;

/// Within 2 to plus or minus this power, squares of distances stay within the doubles.
pub(super) const MODERATE: i64 = 330;
const MAX_SWEEPS: usize = 200;
/// A last step of Newton's is taken only if it is below this share of the point.
const POLISH: f64 = 1e-10;

/// Circles whose radii are the slopes of the upper hull of log |aₖ| (Bini 1996).
pub(super) fn on_circles(polynomial: &Polynomial) -> Vec<Wide> {
    let mut hull: Vec<(f64, f64)> = Vec::new();
    for (k, term) in polynomial.coefficients.iter().enumerate() {
        let term = term + polynomial.error(k);
        let (x, y) = (
            k as f64,
            bits(&term) as f64 + approximate(&term, -bits(&term)).norm().log2(),
        );
        if y.is_finite() || k == 0 {
            while matches!(hull[..], [.., a, b] if (b.1 - a.1) * (x - a.0) <= (y - a.1) * (b.0 - a.0))
            {
                hull.pop();
            }
            hull.push((x, y.max(0.0)));
        }
    }
    // Rounding to single precision hides the last digits, in which mathematical libraries differ.
    let rounded = |x: f64| f64::from_bits(x.to_bits() >> 29 << 29);
    let circle = |edge: &[(f64, f64)]| {
        let (first, count) = (edge[0].0, edge[1].0 - edge[0].0);
        let log_radius = (edge[0].1 - edge[1].1) / count;
        // The turn keeps the starts off the real axis, which real coefficients would never let them
        // leave. It is a share of their spacing, so that they miss the points between two roots of unity.
        let turn = (0.11 + 0.38 * first).fract();
        (0..count as u32).map(move |k| {
            let z = Complex64::from_polar(
                log_radius.fract().exp2(),
                TAU * (f64::from(k) + turn) / count,
            );
            Wide::new(
                Complex64::new(rounded(z.re), rounded(z.im)),
                log_radius.trunc() as i64,
            )
        })
    };
    hull.windows(2).flat_map(circle).collect()
}

/// Aberth's iteration in doubles, until rounding hides each value, and then a step of Newton's in
/// double-doubles. The starts must be moderate.
pub(super) fn in_floating_point(polynomial: &Floating, starts: &[Wide]) -> Vec<Dyadic> {
    let (mut re, mut im): (Vec<_>, Vec<_>) = starts
        .iter()
        .map(|&z| Complex64::from(z))
        .map(|z| (z.re, z.im))
        .unzip();
    let mut moving: Vec<_> = (0..starts.len()).collect();
    for _ in (0..MAX_SWEEPS).take_while(|_| !must_stop()) {
        let at = |&i: &usize| (i, polynomial.roughly(Complex64::new(re[i], im[i])));
        let values: Vec<_> = moving
            .par_iter()
            .with_min_len(64)
            .map(at)
            .filter(|(_, at)| !at.is_noise)
            .collect();
        moving.clear();
        for (i, at) in values {
            let z = Complex64::new(re[i], im[i]);
            let others = vectorised(
                #[inline(always)]
                || repulsion(z, &re[..i], &im[..i]) + repulsion(z, &re[i + 1..], &im[i + 1..]),
            );
            let next = z - (at.logarithmic_derivative - others).reciprocal();
            if next.is_finite()
                && next != Complex64::ZERO
                && Wide::from(next).exponent.abs() <= MODERATE
            {
                (re[i], im[i]) = (next.re, next.im);
                moving.push(i);
            }
        }
    }
    let polished = |(&re, &im): (&f64, &f64)| {
        let z = Complex64::new(re, im);
        let (point, slope) = (Dyadic::exactly(z), polynomial.roughly(z).derivative);
        let step = polynomial
            .value(&point)
            .map(|value| -Wide::of(&value.value, -value.places) * slope.reciprocal());
        let is_small = |step: &Wide| {
            Wide::from(z * POLISH).exceeds(*step)
                && step.exceeds(Wide::from(z * f64::EPSILON.powi(2)))
        };
        step.filter(is_small).map_or(point.clone(), |step| {
            point.moved(step.mantissa, step.exponent)
        })
    };
    re.par_iter()
        .zip(&im)
        .with_min_len(64)
        .map(polished)
        .collect()
}

/// Σ 1/(z − w) over the points w. The sums are in a fixed order, whatever the width of a vector.
#[inline(always)]
fn repulsion(z: Complex64, re: &[f64], im: &[f64]) -> Complex64 {
    const SUMS: usize = 8;
    let (mut real, mut imaginary) = ([0.0; SUMS], [0.0; SUMS]);
    let mut add = |k: usize, re: f64, im: f64| {
        let (x, y) = (z.re - re, z.im - im);
        let factor = 1.0 / (x * x + y * y);
        real[k] += x * factor;
        imaginary[k] -= y * factor;
    };
    let ((re, last_re), (im, last_im)) = (re.as_chunks::<SUMS>(), im.as_chunks::<SUMS>());
    for (re, im) in re.iter().zip(im) {
        for k in 0..SUMS {
            add(k, re[k], im[k]);
        }
    }
    last_re
        .iter()
        .zip(last_im)
        .for_each(|(&re, &im)| add(0, re, im));
    Complex64::new(real.iter().sum(), imaginary.iter().sum())
}
