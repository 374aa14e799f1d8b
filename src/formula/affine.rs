//! Affine forms on the tape: enclosures that remember how a value depends on a few unknowns
//! (de Figueiredo and Stolfi 2004).
//!
//! A form stands for `centre + Σ slopeⱼ·εⱼ ± error`, where all forms share the unknowns εⱼ in [−1, 1], so that x − x is
//! nearly 0. It also keeps the terms in ε₀², ε₀ε₁ and ε₁². In a long formula, such as a step of Halley's method, those
//! mostly cancel, and would otherwise add up in the error.
//!
//! A tape rounds to nearest. Each operation therefore adds [`ROUNDING`] times a bound on its terms to its
//! error, which covers the rounding of the centre, of the slopes and of the error itself. Fusing a
//! product into a sum only saves a rounding. An overflow leaves an error that is infinite or NaN.

use std::ops::{Add, Mul, Neg, Sub};

use super::graph::{Expr, Mask};
use super::linear::Vector;
use crate::interval::Interval;

/// With this many unknowns, no operation rounds more than 64 times.
pub const MOST_UNKNOWNS: usize = 20;
/// The quadratic terms.
const BENDS: usize = 3;
/// It is 128 roundings.
const ROUNDING: f64 = 64.0 * f64::EPSILON;
/// A product's terms count as at least this large, so that its error also covers underflow.
const LEAST_SIZE: f64 = 1e-280;

#[derive(Clone, Copy)]
pub struct Affine<'g> {
    pub centre: Expr<'g>,
    /// The slopes, and then the factors of the quadratic terms.
    terms: Vector<'g>,
    pub error: Expr<'g>,
    /// At least |centre| + Σ|termⱼ| + error, but for rounding.
    size: Expr<'g>,
}

impl<'g> Affine<'g> {
    /// The parts are taken as exact. There are two slopes or more.
    pub fn new(centre: Expr<'g>, slopes: Vector<'g>, error: Expr<'g>) -> Self {
        assert!((2..=MOST_UNKNOWNS).contains(&slopes.len()));
        Self {
            centre,
            terms: slopes
                .iter()
                .chain([centre.graph.constant(0.0); BENDS])
                .collect(),
            error,
            size: centre.abs() + (slopes.map(Expr::abs).sum() + error),
        }
    }

    /// From parts that have been rounded, and a bound on the numbers that they were made of.
    fn rounded(centre: Expr<'g>, terms: Vector<'g>, error: Expr<'g>, size: Expr<'g>) -> Self {
        Self {
            centre,
            terms,
            error: error + ROUNDING * size,
            size,
        }
    }

    /// With the centre and the error, they describe it only once it is [flattened](Self::flattened).
    pub fn slopes(self) -> Vector<'g> {
        self.terms.slice(0..self.terms.len() - BENDS)
    }

    fn no_slopes(self) -> Vector<'g> {
        self.slopes().map(|slope| slope.graph.constant(0.0))
    }

    /// It has no quadratic terms. A square lies between 0 and 1, so half of it goes to the centre.
    pub fn flattened(self) -> Self {
        let [first, mixed, second] =
            [0, 1, 2].map(|k| self.terms.get(self.terms.len() - BENDS + k));
        let error = self.error + mixed.abs() + 0.5 * (first.abs() + second.abs());
        Self::new(
            self.centre + 0.5 * (first + second),
            self.slopes(),
            error + ROUNDING * self.size,
        )
    }

    /// A form in the same unknowns that is exactly this double.
    pub fn exactly(self, value: Expr<'g>) -> Self {
        Self::new(value, self.no_slopes(), value.graph.constant(0.0))
    }

    /// A form in the same unknowns that holds this constant.
    pub fn constant(self, bounds: Interval) -> Self {
        let centre = bounds.midpoint();
        let [centre, error] =
            [centre, (bounds - centre).magnitude()].map(|part| self.centre.graph.constant(part));
        Self::new(centre, self.no_slopes(), error)
    }

    /// A form in the same unknowns that holds all from `low` to `high`.
    pub fn between(self, low: Expr<'g>, high: Expr<'g>) -> Self {
        let size = low.abs() + high.abs() + LEAST_SIZE;
        let (centre, error) = (0.5 * (low + high), 0.5 * (high - low));
        Self::rounded(centre, 0.0 * self.terms, error, size)
    }

    /// Its range, which no longer remembers the unknowns. That makes its arithmetic far cheaper.
    pub fn hull(self) -> Self {
        Self::new(self.centre, self.no_slopes(), self.reach())
    }

    /// `margin` may have been rounded.
    pub fn widened(self, margin: Expr<'g>) -> Self {
        let size = self.size + margin;
        Self::rounded(self.centre, self.terms, self.error + margin, size)
    }

    /// The reach of its first two slopes, and that of all the rest.
    fn radii(self) -> [Expr<'g>; 2] {
        let of = |terms: Vector<'g>| terms.map(Expr::abs).sum();
        [
            of(self.terms.slice(0..2)),
            of(self.terms.slice(2..self.terms.len())) + self.error,
        ]
    }

    fn radius(self) -> Expr<'g> {
        let [leading, rest] = self.radii();
        leading + rest
    }

    /// No value is further from the centre. It has room for the rounding of the four bounds below.
    pub fn reach(self) -> Expr<'g> {
        self.radius() + ROUNDING * self.size
    }

    pub fn low(self) -> Expr<'g> {
        self.centre - self.reach()
    }

    pub fn high(self) -> Expr<'g> {
        self.centre + self.reach()
    }

    /// No value is larger in size.
    pub fn magnitude(self) -> Expr<'g> {
        self.centre.abs() + self.reach()
    }

    /// No value is smaller in size. It is negative if the form may be 0.
    pub fn mignitude(self) -> Expr<'g> {
        self.centre.abs() - self.reach()
    }

    /// `self` where `condition` holds, else `otherwise`.
    pub fn if_else(self, condition: Mask<'g>, otherwise: Self) -> Self {
        Self {
            centre: condition.select(self.centre, otherwise.centre),
            terms: self.terms.if_else(condition, otherwise.terms),
            error: condition.select(self.error, otherwise.error),
            size: condition.select(self.size, otherwise.size),
        }
    }

    /// A function f of it, given that f(x) is within `remainder` of `value + slope·(x − centre)`
    /// throughout its reach. All three may have been rounded a few times.
    pub(super) fn linearised(self, value: Expr<'g>, slope: Expr<'g>, remainder: Expr<'g>) -> Self {
        let size = value.abs() + (remainder + LEAST_SIZE) + slope.abs() * self.reach();
        let error = remainder + slope.abs() * self.error;
        Self::rounded(value, slope * self.terms, error, size)
    }

    /// The same, where f(x) has the further term `curvature·(unit·(x − centre))²`. The unit keeps both factors
    /// clear of underflow.
    pub(super) fn expanded(
        self,
        value: Expr<'g>,
        slope: Expr<'g>,
        [curvature, unit]: [Expr<'g>; 2],
        remainder: Expr<'g>,
    ) -> Self {
        let linear = self.linearised(value, slope, remainder);
        let offsets = unit * self.terms.slice(0..2);
        let [leading, rest] = self.radii().map(|radius| unit.abs() * radius);
        Self::rounded(
            linear.centre,
            with_products(linear.terms, curvature * offsets, offsets),
            linear.error + curvature.abs() * rest * (2.0 * leading + rest),
            linear.size + curvature.abs() * (leading + rest).square(),
        )
    }

    pub fn square(self) -> Self {
        let [zero, one] = [0.0, 1.0].map(|value| self.centre.graph.constant(value));
        self.expanded(self.centre.square(), 2.0 * self.centre, [one; 2], zero)
    }

    pub(super) fn is_constant(self) -> bool {
        self.centre.exact().is_some()
            && self.error.exact().is_some()
            && self.terms.iter().all(Expr::is_zero)
    }

    fn times_constant(self, factor: Self) -> Self {
        let scale = factor.centre.abs();
        // The 2 makes up for the rounding of the size.
        let error = scale * self.error + (2.0 * factor.error) * self.size;
        let size = (scale + 2.0 * factor.error) * self.size + LEAST_SIZE;
        let (centre, terms) = (factor.centre * self.centre, factor.centre * self.terms);
        Self::rounded(centre, terms, error, size)
    }
}

/// Adds the product of two linear forms in the first two unknowns to the quadratic terms.
fn with_products<'g>(terms: Vector<'g>, a: Vector<'g>, b: Vector<'g>) -> Vector<'g> {
    let (first, product) = (terms.len() - BENDS, |i: usize, j: usize| {
        a.get(i) * b.get(j)
    });
    let bends = [
        terms.get(first) + product(0, 0),
        terms.get(first + 1) + product(0, 1) + product(1, 0),
        terms.get(first + 2) + product(1, 1),
    ];
    terms.iter().take(first).chain(bends).collect()
}

impl Neg for Affine<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        Self {
            centre: -self.centre,
            terms: -self.terms,
            ..self
        }
    }
}

impl Add for Affine<'_> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::rounded(
            self.centre + other.centre,
            self.terms + other.terms,
            self.error + other.error,
            self.size + other.size,
        )
    }
}

impl Sub for Affine<'_> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Affine<'_> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        if other.is_constant() {
            return self.times_constant(other);
        } else if self.is_constant() {
            return other.times_constant(self);
        }
        let (a, b) = (self.centre, other.centre);
        let ([leading, rest], [_, other_rest]) = (self.radii(), other.radii());
        Self::rounded(
            a * b,
            with_products(a * other.terms + b * self.terms, self.terms, other.terms),
            leading * other_rest
                + rest * other.radius()
                + a.abs() * other.error
                + b.abs() * self.error,
            (a.abs() + self.radius()) * (b.abs() + other.radius()) + LEAST_SIZE,
        )
    }
}
