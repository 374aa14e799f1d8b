//! Double-double arithmetic as primitives: a number is the sum of two doubles, and has about 32
//! digits (Dekker 1971; Hida, Li and Bailey 2001).
//!
//! It needs a graph that [rounds](Graph::rounding), in which nothing is fused or rewritten. An
//! overflow gives NaN.

use super::elementary::negate;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::elementary::times_sign;
use super::graph::{Expr, Graph, Mask};
use super::operation::Primitive;

#[derive(Clone, Copy)]
pub(super) struct DoubleDouble<'g> {
    /// The nearest double, and what that leaves.
    pub high: Expr<'g>,
    pub low: Expr<'g>,
}

impl<'g> From<Expr<'g>> for DoubleDouble<'g> {
    fn from(high: Expr<'g>) -> Self {
        Self {
            high,
            low: high.graph.constant(0.0),
        }
    }
}

/// a + b·c, unless b or c is known to be zero.
fn plus_product<'g>(a: Expr<'g>, b: Expr<'g>, c: Expr<'g>) -> Expr<'g> {
    if b.is_zero() || c.is_zero() {
        a
    } else {
        b.mul_add(c, a)
    }
}

fn plus<'g>(a: Expr<'g>, b: Expr<'g>) -> Expr<'g> {
    if b.is_zero() { a } else { a + b }
}

/// c − a·b, rounded once.
fn minus_product<'g>(c: Expr<'g>, a: Expr<'g>, b: Expr<'g>) -> Expr<'g> {
    a.graph.primitive(Primitive::NegMulAdd, [a, b, c])
}

impl<'g> DoubleDouble<'g> {
    pub fn constant(graph: &'g Graph, [high, low]: [f64; 2]) -> Self {
        Self {
            high: graph.constant(high),
            low: graph.constant(low),
        }
    }

    pub fn like(self, value: f64) -> Self {
        self.high.graph.constant(value).into()
    }

    /// The exact sum, where `small` is no larger than `large`.
    fn normalised(large: Expr<'g>, small: Expr<'g>) -> Self {
        let high = large + small;
        Self {
            high,
            low: small - (high - large),
        }
    }

    /// Whether it is a constant by which a product is exact.
    fn is_a_power_of_two(self) -> bool {
        self.low.is_zero() && self.high.exact().is_some_and(|x| x.to_bits() << 12 == 0)
    }

    /// Changes both parts alike.
    pub fn map(self, change: impl Fn(Expr<'g>) -> Expr<'g>) -> Self {
        Self {
            high: change(self.high),
            low: if self.low.is_zero() {
                self.low
            } else {
                change(self.low)
            },
        }
    }

    pub fn if_else(self, condition: Mask<'g>, otherwise: Self) -> Self {
        Self {
            high: condition.select(self.high, otherwise.high),
            low: condition.select(self.low, otherwise.low),
        }
    }

    /// One of `Less`, `LessEqual` and `Equal`.
    pub fn compare(self, relation: Primitive, other: Self) -> Mask<'g> {
        let on_a_tie = self.high.equals(other.high) & Mask(self.low.binary(relation, other.low));
        if relation == Primitive::Equal {
            on_a_tie
        } else {
            self.high.lt(other.high) | on_a_tie
        }
    }

    pub fn abs(self) -> Self {
        self.map(|part| times_sign(part, self.high))
    }

    pub fn sqrt(self) -> Self {
        let root = self.high.sqrt();
        let correction = plus(minus_product(self.high, root, root), self.low) / (root + root);
        Self::normalised(root, correction).if_else(root.gt(0.0), root.into())
    }

    pub fn floor(self) -> Self {
        let whole = self.high.floor();
        Self::normalised(whole, whole.equals(self.high).select(self.low.floor(), 0.0))
    }
}

impl Neg for DoubleDouble<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self.map(negate)
    }
}

/// The error is about 2⁻¹⁰⁵ of the larger term.
impl Add for DoubleDouble<'_> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let sum = self.high + other.high;
        let taken = sum - self.high;
        let error = (self.high - (sum - taken)) + (other.high - taken);
        Self::normalised(sum, plus(plus(error, self.low), other.low))
    }
}

impl Sub for DoubleDouble<'_> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for DoubleDouble<'_> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        if let Some((power, rest)) = [(self, other), (other, self)]
            .into_iter()
            .find(|&(x, _)| x.is_a_power_of_two())
        {
            return rest.map(|part| part * power.high);
        }
        let product = self.high * other.high;
        let error = self
            .high
            .graph
            .primitive(Primitive::MulSub, [self.high, other.high, product]);
        Self::normalised(
            product,
            plus_product(
                plus_product(error, self.high, other.low),
                self.low,
                other.high,
            ),
        )
    }
}

impl Div for DoubleDouble<'_> {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let quotient = self.high / other.high;
        let remainder = minus_product(
            plus(minus_product(self.high, quotient, other.high), self.low),
            quotient,
            other.low,
        );
        Self::normalised(quotient, remainder / other.high)
    }
}
