//! The gamma function and Bessel's functions on rectangles. The formulas are those of Olver et al. (2010),
//! chapters 5 and 10.

use super::bounds::Interval;
use super::elementary::pi;
use super::rectangle::Rectangle;
use super::special::{BERNOULLI, LEFTMOST, STIRLING_FROM, steps_up};

/// Euler's constant less log 2, to the nearest double.
const EULER_LESS_LOG_2: f64 = -0.115_931_515_658_412_45;
/// The squares and the powers of a larger argument of Γ may overflow.
const LARGEST_OF_GAMMA: f64 = 1e100;
/// The work for Bessel's functions grows with the argument, and ends at this one.
const LARGEST_OF_BESSEL: f64 = 600.0;
/// An order of J is negligible if it is below this share of the lowest ones.
const NEGLIGIBLE: f64 = 1e-19;

impl Rectangle {
    pub fn gamma(self) -> Self {
        self.log_gamma(0).map_or(Self::ENTIRE, Self::exp)
    }

    pub fn polygamma(self, order: u8) -> Self {
        self.log_gamma(u32::from(order) + 1).unwrap_or(Self::ENTIRE)
    }

    /// The m-th derivative of a logarithm of Γ. `None` if it may hold a pole.
    ///
    /// Γ(z + 1) = z·Γ(z) leads to a point w far to the right. There the remainder of Stirling's series is
    /// Euler and Maclaurin's integral of a bounded function over (w + t)²ᵏ. Since |w + t| ≥ Re w + t, it is at
    /// most twice the first term that is left out, taken at Re w. The same holds for each derivative.
    fn log_gamma(self, m: u32) -> Option<Self> {
        let holds_a_pole = self.im.contains(0.0) && self.re.holds_a_pole_of_gamma();
        let is_moderate = self.re.lo >= LEFTMOST && self.modulus().hi <= LARGEST_OF_GAMMA;
        if holds_a_pole || !is_moderate {
            return None;
        }
        let real = |x: Interval| Self::new(x, 0.0);
        let inverse_power = |z: Self, power: u32| {
            (0..power).fold(real(Interval::ONE), |product, _| product * z.reciprocal())
        };
        // first·(first + 1)·…, with so many factors.
        let rising = |first: u32, factors: u32| {
            (first..first + factors).fold(Interval::ONE, |product, k| product * f64::from(k))
        };
        let sign = Interval::from(if m.is_multiple_of(2) { 1.0 } else { -1.0 });
        let log_derivative = |z: Self, order: u32| match order {
            0 => z.some_log(),
            _ => inverse_power(z, order)
                .scaled(rising(1, order - 1) * if order.is_multiple_of(2) { -1.0 } else { 1.0 }),
        };

        let steps = steps_up(self.re.lo, STIRLING_FROM + f64::from(m));
        let w = self + Self::new(steps.clone().count() as f64, 0.0);
        let half = Interval::from(0.5);
        let leading = match m {
            0 => (w - real(half)) * w.some_log() - w + real((pi() * 2.0).log() * half),
            _ => log_derivative(w, m - 1) - log_derivative(w, m).scaled(half),
        };
        let coefficient = |k: u32| {
            let (top, bottom) = BERNOULLI[k as usize - 1];
            Interval::from(top) / bottom / f64::from(2 * k * (2 * k - 1))
                * rising(2 * k - 1, m)
                * sign
        };
        let left_out = BERNOULLI.len() as u32;
        let series = inverse_power(w, 2).horner((1..left_out).map(|k| real(coefficient(k))))
            * inverse_power(w, m + 1);
        let remainder =
            coefficient(left_out) * (Interval::ONE / w.re.lo).powi(2 * left_out - 1 + m) * 2.0;
        let far = (leading + series).blurred(remainder);
        Some(steps.fold(far, |sum, k| {
            sum - log_derivative(self + Self::new(k, 0.0), m)
        }))
        .filter(|value| value.is_finite())
    }

    pub fn bessel_j(self, order: u8) -> Self {
        let order = u32::from(order);
        self.sum_of_bessel_j(|_| vec![(order, Interval::ONE)])
            .unwrap_or(Self::ENTIRE)
    }

    /// The entire part of Y₀ or Y₁, by [Neumann's series](neumann_weight).
    pub fn entire_part_of_y(self, order: u8) -> Self {
        let terms = |negligible: u32| {
            (u32::from(order)..=negligible)
                .step_by(2)
                .map(|k| (k, neumann_weight(k)))
                .collect()
        };
        self.sum_of_bessel_j(terms).unwrap_or(Self::ENTIRE)
    }

    /// Σ weight·J(order) over the `terms`, whose orders are all even or all odd. It is told the first negligible
    /// order. The result also has room for all later orders, with weights up to 2.
    ///
    /// Jₖ(z) is the mean of exp(i·z·sin θ − i·k·θ) over a turn. The mean over M even steps differs from it by
    /// the sum of ±J at the orders l·M ± k, for l ≥ 1. By symmetry a quarter of the steps will do.
    fn sum_of_bessel_j(self, terms: impl Fn(u32) -> Vec<(u32, Interval)>) -> Option<Self> {
        let (negligible, tail) = self.negligible_orders()?;
        let terms = terms(negligible);
        let &(highest, _) = terms.last()?;
        let steps = (negligible + highest).div_ceil(4);
        // The angles are the odd multiples of an eighth of a turn over `steps`.
        let cosines: Vec<_> = (0..8 * steps)
            .map(|k| (pi() * f64::from(k) / f64::from(4 * steps)).cos())
            .collect();
        let cos = |multiple: u32| cosines[(multiple % (8 * steps)) as usize];
        let sin = |multiple: u32| cos(multiple + 6 * steps);
        let is_even = highest.is_multiple_of(2);
        let mut sum = Self::new(0.0, 0.0);
        for angle in (1..2 * steps).step_by(2) {
            let Self { re: x, im: y } = self.scaled(sin(angle));
            let (value, harmonic): (_, &dyn Fn(u32) -> Interval) = if is_even {
                (Self::new(x.cos() * y.cosh(), -x.sin() * y.sinh()), &cos)
            } else {
                (Self::new(x.sin() * y.cosh(), x.cos() * y.sinh()), &sin)
            };
            let weight = terms.iter().fold(Interval::ZERO, |sum, &(order, weight)| {
                sum + weight * harmonic(order * angle)
            });
            sum = sum + value.scaled(weight / f64::from(steps));
        }
        let weights = terms
            .iter()
            .fold(Interval::ONE, |sum, (_, weight)| sum + weight.abs());
        Some(sum.blurred(weights * tail * 2.0))
    }

    /// An order, and a bound on the sum of all |Jₖ| from there on. Each is at most |z/2|ᵏ·exp |Im z|/k!, and from
    /// k = |z| on that halves at each step.
    fn negligible_orders(self) -> Option<(u32, Interval)> {
        let size = Some(self.modulus().hi).filter(|&size| size <= LARGEST_OF_BESSEL)?;
        let (mut order, mut bound) = (0, Interval::ONE);
        while f64::from(order) < size || bound.hi > NEGLIGIBLE {
            order += 1;
            bound = bound * size / f64::from(2 * order);
        }
        Some((order, bound * self.im.abs().exp() * 2.0))
    }
}

/// The weight of Jₖ in Neumann's series: for an even k in that of (π/2)·Y₀ − J₀·log z, and for an odd k in
/// that of (π/2)·Y₁ − J₁·log z + J₀/z.
pub fn neumann_weight(k: u32) -> Interval {
    let (half, first) = (f64::from(k / 2), Interval::from(EULER_LESS_LOG_2).widened());
    let sign = Interval::from(if (k / 2).is_multiple_of(2) { -1.0 } else { 1.0 });
    match k {
        0 => first,
        1 => first - 1.0,
        _ if k.is_multiple_of(2) => sign * 2.0 / half,
        _ => sign / half + sign / (half + 1.0),
    }
}
