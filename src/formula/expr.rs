//! The operators on expressions and masks, which add nodes to their graph.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::graph::{Expr, Graph, Mask};
use super::node::{Node, NodeId};
use super::operation::{Function, Primitive};

/// An expression, or a number that becomes one.
pub trait IntoExpr<'g>: Copy {
    fn within(self, graph: &'g Graph) -> Expr<'g>;
}

impl<'g> IntoExpr<'g> for Expr<'g> {
    fn within(self, _: &'g Graph) -> Expr<'g> {
        self
    }
}

impl<'g> IntoExpr<'g> for f64 {
    fn within(self, graph: &'g Graph) -> Expr<'g> {
        graph.constant(self)
    }
}

/// Whether two handles are the same node.
impl PartialEq for Expr<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

macro_rules! unary_functions {
    ($($name:ident $function:ident),*) => {$(
        pub fn $name(self) -> Self {
            self.graph.call(Function::$function, self, self)
        }
    )*};
}

impl<'g> Expr<'g> {
    pub(super) fn node(self) -> Node {
        self.graph.node(self.id)
    }

    /// The value, if it is known to be exactly a double.
    pub fn exact(self) -> Option<f64> {
        match self.graph.nodes.borrow()[self.id] {
            Node::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    pub fn is_zero(self) -> bool {
        self.exact() == Some(0.0)
    }

    pub fn unary(self, primitive: Primitive) -> Self {
        self.graph.primitive(primitive, [self; 3])
    }

    pub fn binary(self, primitive: Primitive, other: impl IntoExpr<'g>) -> Self {
        self.graph
            .primitive(primitive, [self, other.within(self.graph), self])
    }

    /// `self·factor + term`, rounded once.
    pub fn mul_add(self, factor: impl IntoExpr<'g>, term: impl IntoExpr<'g>) -> Self {
        let graph = self.graph;
        graph.primitive(
            Primitive::MulAdd,
            [self, factor.within(graph), term.within(graph)],
        )
    }

    unary_functions!(abs Abs, sign Sign, exp Exp, log Log, sin Sin, cos Cos);
    unary_functions!(sinh Sinh, cosh Cosh, tanh Tanh);

    /// A function of one argument.
    pub fn apply(self, function: Function) -> Self {
        self.graph.call(function, self, self)
    }

    pub fn square(self) -> Self {
        self * self
    }

    pub fn sqrt(self) -> Self {
        self.unary(Primitive::Sqrt)
    }

    pub fn floor(self) -> Self {
        self.unary(Primitive::Floor)
    }

    pub fn atan2(self, x: impl IntoExpr<'g>) -> Self {
        self.graph.call(Function::Atan2, self, x.within(self.graph))
    }

    /// The minimum; NaN if either is.
    pub fn min(self, other: impl IntoExpr<'g>) -> Self {
        self.graph
            .call(Function::Min, self, other.within(self.graph))
    }

    /// The maximum; NaN if either is.
    pub fn max(self, other: impl IntoExpr<'g>) -> Self {
        self.graph
            .call(Function::Max, self, other.within(self.graph))
    }

    /// The minimum; `limit` if either is NaN.
    pub fn at_most(self, limit: impl IntoExpr<'g>) -> Self {
        self.binary(Primitive::Lesser, limit)
    }

    /// The maximum; `limit` if either is NaN.
    pub fn at_least(self, limit: impl IntoExpr<'g>) -> Self {
        self.binary(Primitive::Greater, limit)
    }

    pub fn lt(self, other: impl IntoExpr<'g>) -> Mask<'g> {
        Mask(self.binary(Primitive::Less, other))
    }

    pub fn le(self, other: impl IntoExpr<'g>) -> Mask<'g> {
        Mask(self.binary(Primitive::LessEqual, other))
    }

    pub fn gt(self, other: impl IntoExpr<'g>) -> Mask<'g> {
        other.within(self.graph).lt(self)
    }

    pub fn ge(self, other: impl IntoExpr<'g>) -> Mask<'g> {
        other.within(self.graph).le(self)
    }

    pub fn equals(self, other: impl IntoExpr<'g>) -> Mask<'g> {
        Mask(self.binary(Primitive::Equal, other))
    }

    /// The same value. In a tape of double-doubles, it and all that is computed from it have only a
    /// double's digits, which is far cheaper.
    pub fn rounded(self) -> Self {
        if self.exact().is_some() || self.rounded_from().is_some() {
            self
        } else {
            self.binary(Primitive::Or, self)
        }
    }

    /// The value that it is [rounded](Self::rounded) from.
    pub(super) fn rounded_from(self) -> Option<NodeId> {
        match self.node() {
            Node::Primitive(Primitive::Or, [a, b, _]) if a == b => Some(a),
            _ => None,
        }
    }

    pub fn is_finite(self) -> Mask<'g> {
        self.abs().lt(f64::INFINITY)
    }

    pub fn and_bits(self, bits: u64) -> Self {
        self.binary(Primitive::And, f64::from_bits(bits))
    }

    pub fn shift_left(self, by: u8) -> Self {
        self.unary(Primitive::ShiftLeft(by))
    }

    pub fn shift_right(self, by: u8) -> Self {
        self.unary(Primitive::ShiftRight(by))
    }

    /// The float equal to these bits, read as an integer below 2⁵².
    pub fn integer_to_float(self) -> Self {
        let two_to_52 = (1u64 << 52) as f64;
        self.binary(Primitive::Or, two_to_52) - two_to_52
    }
}

impl<'g> Mask<'g> {
    pub fn select(self, then: impl IntoExpr<'g>, otherwise: impl IntoExpr<'g>) -> Expr<'g> {
        let graph = self.0.graph;
        graph.primitive(
            Primitive::Select,
            [self.0, then.within(graph), otherwise.within(graph)],
        )
    }
}

macro_rules! arithmetic {
    ($($operator:ident $method:ident),*) => {$(
        impl<'g> $operator for Expr<'g> {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                self.binary(Primitive::$operator, other)
            }
        }

        impl<'g> $operator<f64> for Expr<'g> {
            type Output = Self;
            fn $method(self, other: f64) -> Self {
                self.binary(Primitive::$operator, other)
            }
        }

        impl<'g> $operator<Expr<'g>> for f64 {
            type Output = Expr<'g>;
            fn $method(self, other: Expr<'g>) -> Expr<'g> {
                other.graph.constant(self).binary(Primitive::$operator, other)
            }
        }
    )*};
}

arithmetic!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Expr<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        self.graph.call(Function::Neg, self, self)
    }
}

impl BitAnd for Mask<'_> {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Mask(self.0.binary(Primitive::And, other.0))
    }
}

impl BitOr for Mask<'_> {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        // A node that is joined with itself would count as rounded.
        if self == other {
            self
        } else {
            Mask(self.0.binary(Primitive::Or, other.0))
        }
    }
}

impl Not for Mask<'_> {
    type Output = Self;
    fn not(self) -> Self {
        Mask(self.0.binary(Primitive::Xor, self.0.graph.truth(true).0))
    }
}
