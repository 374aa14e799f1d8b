//! Affine forms on the tape: enclosures that remember how a value depends on a few unknowns
//! (de Figueiredo and Stolfi 2004).
//!
//! A form stands for `centre + Σ slopeⱼ·εⱼ ± error`, where all forms share the unknowns εⱼ in [−1, 1].
//! So x − x is nearly 0, and an enclosure is too wide only by the square of its own width.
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
/// It is 128 roundings.
const ROUNDING: f64 = 64.0 * f64::EPSILON;
/// A product's terms count as at least this large, so that its error also covers underflow.
const LEAST_SIZE: f64 = 1e-280;

#[derive(Clone, Copy)]
pub struct Affine<'g> {
    pub centre: Expr<'g>,
    pub slopes: Vector<'g>,
    pub error: Expr<'g>,
    /// At least |centre| + Σ|slopeⱼ| + error, but for rounding.
    size: Expr<'g>,
}

impl<'g> Affine<'g> {
    /// The parts are taken as exact.
    pub fn new(centre: Expr<'g>, slopes: Vector<'g>, error: Expr<'g>) -> Self {
        assert!(slopes.len() <= MOST_UNKNOWNS);
        Self {
            centre,
            slopes,
            error,
            size: centre.abs() + (slopes.map(Expr::abs).sum() + error),
        }
    }

    /// From parts that have been rounded, and a bound on the terms that they were made of.
    fn rounded(centre: Expr<'g>, slopes: Vector<'g>, error: Expr<'g>, size: Expr<'g>) -> Self {
        Self {
            centre,
            slopes,
            error: error + ROUNDING * size,
            size,
        }
    }

    fn no_slopes(self) -> Vector<'g> {
        self.slopes.map(|slope| slope.graph.constant(0.0))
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
        Self::rounded(centre, self.no_slopes(), error, size)
    }

    /// Its range, which no longer remembers the unknowns. That makes its arithmetic far cheaper.
    pub fn hull(self) -> Self {
        Self::new(self.centre, self.no_slopes(), self.reach())
    }

    /// `margin` may have been rounded.
    pub fn widened(self, margin: Expr<'g>) -> Self {
        let size = self.size + margin;
        Self::rounded(self.centre, self.slopes, self.error + margin, size)
    }

    fn radius(self) -> Expr<'g> {
        self.slopes.map(Expr::abs).sum() + self.error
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
            slopes: self.slopes.if_else(condition, otherwise.slopes),
            error: condition.select(self.error, otherwise.error),
            size: condition.select(self.size, otherwise.size),
        }
    }

    /// A function f of it, given that f(x) is within `remainder` of `value + slope·(x − centre)`
    /// throughout its reach. All three may have been rounded a few times.
    pub(super) fn linearised(self, value: Expr<'g>, slope: Expr<'g>, remainder: Expr<'g>) -> Self {
        let size = value.abs() + (remainder + LEAST_SIZE) + slope.abs() * self.reach();
        let error = remainder + slope.abs() * self.error;
        Self::rounded(value, slope * self.slopes, error, size)
    }

    /// The square of the offset from the centre is never negative, which halves the error.
    pub fn square(self) -> Self {
        let bend = 0.5 * self.reach().square();
        self.linearised(bend + self.centre.square(), 2.0 * self.centre, bend)
    }

    pub(super) fn is_constant(self) -> bool {
        self.centre.exact().is_some()
            && self.error.exact().is_some()
            && self.slopes.iter().all(Expr::is_zero)
    }

    fn times_constant(self, factor: Self) -> Self {
        let scale = factor.centre.abs();
        // The 2 makes up for the rounding of the size.
        let error = scale * self.error + (2.0 * factor.error) * self.size;
        let size = (scale + 2.0 * factor.error) * self.size + LEAST_SIZE;
        let (centre, slopes) = (factor.centre * self.centre, factor.centre * self.slopes);
        Self::rounded(centre, slopes, error, size)
    }
}

impl Neg for Affine<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        Self {
            centre: -self.centre,
            slopes: self.slopes.map(Neg::neg),
            ..self
        }
    }
}

impl Add for Affine<'_> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::rounded(
            self.centre + other.centre,
            self.slopes + other.slopes,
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
        Self::rounded(
            a * b,
            a * other.slopes + b * self.slopes,
            self.radius() * other.radius() + a.abs() * other.error + b.abs() * self.error,
            (a.abs() + self.radius()) * (b.abs() + other.radius()) + LEAST_SIZE,
        )
    }
}
