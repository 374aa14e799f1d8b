//! Functions of affine forms: the tangent at the centre, and a bound on what that leaves.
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

    /// It must [have one](Self::has_a_reciprocal). With d = x − c, 1/x = 1/c − d/c² + d²/(c²x).
    pub(super) fn reciprocal(self) -> Self {
        let inverse = 1.0 / self.centre;
        let bend = 0.5 * (self.reach() * inverse).square() / self.mignitude();
        let value = inverse + self.centre.gt(0.0).select(bend, -bend);
        self.linearised(value, -inverse.square(), bend)
    }

    /// Its true values must not be negative. The tangent at c lies above √x by d²/(2√c·(√x + √c)²).
    pub(super) fn sqrt(self) -> Self {
        let (root, share) = (self.centre.sqrt(), self.reach() / self.centre);
        let bend = root * share.square() / (16.0 - 12.0 * share);
        let from_zero = self.between(root.graph.constant(0.0), self.magnitude().sqrt());
        self.linearised(root - bend, 0.5 / root, bend)
            .if_else(self.is_positive(), from_zero)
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
        let bend = 0.25 * self.reach().square() * most;
        let misfit = FIT_ERROR * most * (1.0 + self.reach());
        self.linearised(value + bend, value, bend + misfit)
    }

    /// It must be [positive](Self::is_positive), and have a reciprocal.
    pub(super) fn log(self) -> Self {
        let value = self.centre.log();
        let bend = 0.25 * (self.reach() / self.low()).square();
        let misfit = FIT_ERROR * (1.0 + value.abs());
        self.linearised(value - bend, 1.0 / self.centre, bend + misfit)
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
        let bend = 0.5 * reach.square() * (value.abs() + reach).at_most(1.0);
        let is_narrow = reach.lt(1.0) & self.centre.abs().lt(LARGEST_REDUCED);
        self.linearised(value, slope, bend + FIT_ERROR * (scale + reach))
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
        let bend = tangent.magnitude().square() * tangent.magnitude() / 3.0;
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
