//! Functions of affine forms: the Taylor polynomial at the centre, and a bound on what that leaves.
//!
//! Each says where it needs a condition to hold. Elsewhere its result means nothing.

use super::affine::Affine;
use super::elementary::{ATAN_ERROR, FIT_ERROR, LARGEST_REDUCED};
use super::graph::{Expr, Mask};
use crate::interval::Interval;

/// The square of a reciprocal does not underflow below this.
const LARGEST_DIVISOR: f64 = 1e150;
/// It is far above an exponential that underflows.
const LEAST_EXPONENTIAL: f64 = 1e-280;

/// A product is cheaper than a quotient, and the rounding is allowed for.
const THIRD: f64 = 1.0 / 3.0;
const SIXTH: f64 = 1.0 / 6.0;

fn cube(x: Expr<'_>) -> Expr<'_> {
    x.square() * x
}

/// An upper bound on eˣ.
fn exp_above(x: Expr<'_>) -> Expr<'_> {
    (1.0 + FIT_ERROR) * x.exp() + LEAST_EXPONENTIAL
}

/// tanh x and sech x, each within a few times [`FIT_ERROR`].
fn tanh_and_sech(x: Expr<'_>) -> (Expr<'_>, Expr<'_>) {
    let decay = (-x.abs()).exp();
    let scale = 1.0 / (1.0 + decay.square());
    (
        x.sign() * ((1.0 - decay.square()) * scale),
        2.0 * decay * scale,
    )
}

impl<'g> Affine<'g> {
    pub(super) fn excludes_zero(self) -> Mask<'g> {
        self.mignitude().gt(0.0)
    }

    pub(super) fn is_positive(self) -> Mask<'g> {
        self.low().gt(0.0)
    }

    pub(super) fn has_a_reciprocal(self) -> Mask<'g> {
        self.excludes_zero() & self.centre.abs().lt(LARGEST_DIVISOR)
    }

    /// It must [have one](Self::has_a_reciprocal). With x = c·(1 + t), 1/x = (1 − t + t²)/c − t³/x.
    pub(super) fn reciprocal(self) -> Self {
        let inverse = 1.0 / self.centre;
        let remainder = cube(self.reach() * inverse.abs()) / self.mignitude();
        self.expanded(inverse, -inverse.square(), [inverse; 2], remainder)
    }

    /// Its true values must not be negative. In the series of √(1 + t), the factors from t⁴ on have sizes that sum to 5/16.
    pub(super) fn sqrt(self) -> Self {
        let (root, inverse) = (self.centre.sqrt(), 1.0 / self.centre);
        let share = self.reach() * inverse;
        let remainder = root * cube(share) * (0.0625 + 0.3125 * share);
        let from_zero = self.between(root.graph.constant(0.0), self.magnitude().sqrt());
        self.expanded(
            root,
            0.5 * root * inverse,
            [-0.125 * root, inverse],
            remainder,
        )
        .if_else(self.is_positive() & self.has_a_reciprocal(), from_zero)
    }

    /// For any slope s within ±1, |x| − s·x is convex and not negative.
    pub(super) fn abs(self) -> Self {
        let slope = (self.centre / self.reach()).at_most(1.0).at_least(-1.0);
        let at_the_ends = ((1.0 - slope) * self.high()).max((1.0 + slope) * -self.low());
        let bend = 0.5 * at_the_ends.max(0.0);
        self.linearised(slope * self.centre + bend, slope, bend)
    }

    pub(super) fn floor(self) -> Self {
        self.between(self.low().floor(), self.high().floor())
    }

    /// 1 where it is positive, and `below` where it is negative. At 0 it is 0.
    pub(super) fn step(self, below: f64) -> Self {
        self.between(
            self.is_positive().select(1.0, below),
            self.high().lt(0.0).select(below, 1.0),
        )
    }

    /// Of a truth value, which is 0 or 1: whether it is 1 throughout.
    pub fn is_true(self) -> Mask<'g> {
        self.is_positive()
    }

    /// Of a truth value: whether it is 0 throughout.
    pub fn is_false(self) -> Mask<'g> {
        self.high().lt(1.0)
    }

    /// `then` where this truth value is 1, and `otherwise` where it is 0.
    pub(super) fn choose(self, then: Self, otherwise: Self) -> Self {
        let either = self.between(
            then.low().min(otherwise.low()),
            then.high().max(otherwise.high()),
        );
        then.if_else(self.is_true(), otherwise.if_else(self.is_false(), either))
    }

    pub(super) fn exp(self) -> Self {
        let (value, most) = (self.centre.exp(), exp_above(self.high()));
        let remainder =
            most * (cube(self.reach()) * SIXTH + FIT_ERROR * (1.0 + self.reach()).square());
        self.expanded(
            value,
            value,
            [0.5 * value, value.graph.constant(1.0)],
            remainder,
        )
    }

    /// It must be [positive](Self::is_positive), and have a reciprocal. In the series of log(1 + t), the terms from t³ on
    /// sum to at most |t|³/(3 − 3|t|).
    pub(super) fn log(self) -> Self {
        let (value, inverse) = (self.centre.log(), 1.0 / self.centre);
        let tail = (self.reach() * inverse).square() * (self.reach() / self.low()) * THIRD;
        let remainder = tail + FIT_ERROR * (1.0 + value.abs());
        self.expanded(
            value,
            inverse,
            [value.graph.constant(-0.5), inverse],
            remainder,
        )
    }

    pub(super) fn sin(self) -> Self {
        let c = self.centre;
        self.sinusoid(c.sin(), c.cos(), c.abs().at_most(1.0))
    }

    pub(super) fn cos(self) -> Self {
        let c = self.centre;
        self.sinusoid(c.cos(), -c.sin(), c.graph.constant(1.0))
    }

    /// The error of the `value` is relative to `scale`.
    fn sinusoid(self, value: Expr<'g>, slope: Expr<'g>, scale: Expr<'g>) -> Self {
        let reach = self.reach();
        let remainder = cube(reach) * SIXTH + FIT_ERROR * (scale + 2.0 * reach);
        let is_narrow = reach.lt(1.0) & self.centre.abs().lt(LARGEST_REDUCED);
        self.expanded(
            value,
            slope,
            [-0.5 * value, value.graph.constant(1.0)],
            remainder,
        )
        .if_else(is_narrow, self.constant(Interval::symmetric(1.0)))
    }

    /// Its second derivative is below 1, and below 8·e^(−2|x|).
    pub(super) fn tanh(self) -> Self {
        let (tanh, sech) = tanh_and_sech(self.centre);
        self.bounded(
            tanh,
            sech.square(),
            8.0 * exp_above(-2.0 * self.mignitude()),
        )
    }

    /// Its second derivative is at most 1, and below 2·e^(−|x|).
    pub(super) fn sech(self) -> Self {
        let (tanh, sech) = tanh_and_sech(self.centre);
        self.bounded(sech, -sech * tanh, 2.0 * exp_above(-self.mignitude()))
    }

    fn bounded(self, value: Expr<'g>, slope: Expr<'g>, curvature: Expr<'g>) -> Self {
        let reach = self.reach();
        let bend = 0.5 * reach.square() * curvature.at_most(1.0);
        self.linearised(value, slope, bend + 16.0 * FIT_ERROR * (1.0 + reach))
    }

    /// The angle of (x, self), and where that is valid: away from the cut. It is the centre's angle and
    /// atan t more, where t − t³/3 ≤ atan t ≤ t.
    pub(super) fn atan2(self, x: Self) -> (Self, Mask<'g>) {
        let (across, up) = (self.exactly(x.centre), self.exactly(self.centre));
        let along = across * x + up * self;
        let tangent = (across * self - up * x) * along.reciprocal();
        let bend = cube(tangent.magnitude()) * THIRD;
        (
            (self.exactly(self.centre.atan2(x.centre)) + tangent).widened(bend + ATAN_ERROR),
            (x.is_positive() | self.excludes_zero()) & along.has_a_reciprocal(),
        )
    }

    /// Its product with the sign of the centre of `other`, where that of 0 is 1.
    pub(super) fn times_sign_of(self, other: Self) -> Self {
        (-self).if_else(other.centre.lt(0.0), self)
    }
}
