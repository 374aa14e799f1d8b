//! The branches of `if`.
//!
//! A formula is defined only where all its nodes are, and a derivative multiplies a branch that is
//! not taken by zero. So `if(x > 0, sqrt(x), 0)` must not hold a bare √x. Within a branch, an
//! operation that may be undefined or irregular gets `if(x > 0, x, ½)` for its argument, and is
//! harmless where the branch is not taken.

use std::ops::Range;

use super::complex::Complex;
use super::enclose::enclose_operation;
use super::graph::{Expr, Graph};
use super::node::{Node, NodeId};
use super::operation::{Function, Primitive};
use crate::interval::Interval;

/// Every function is finite and smooth at these arguments.
const HARMLESS: [f64; 2] = [0.5, 1.5];

impl Graph {
    /// What is built from here on matters only where the truth value `condition` is 1.
    pub(super) fn enter_branch(&self, condition: Expr<'_>) {
        self.conditions.borrow_mut().push(condition.id);
    }

    /// Returns the branch's condition.
    pub(super) fn leave_branch(&self) -> Expr<'_> {
        self.expr(
            self.conditions
                .borrow_mut()
                .pop()
                .expect("the parser pairs the branches"),
        )
    }

    /// The arguments of an operation, with those at `places` made harmless outside the current
    /// branch.
    pub(super) fn guarded<'g>(
        &'g self,
        operation: &Node,
        mut arguments: [Expr<'g>; 2],
        places: Range<usize>,
    ) -> [Expr<'g>; 2] {
        if self.conditions.borrow().is_empty() {
            return arguments;
        }
        // A constant stays one, unless the operation may be undefined at it, as 1/a is at a = 0.
        let may_be_undefined = may_be_undefined(operation, arguments);
        for (place, harmless) in places.zip(HARMLESS) {
            let guard = |argument: Expr<'g>, &id: &NodeId| {
                let condition = self.expr(id);
                let is_safe = argument.enclosure().is_some() && !may_be_undefined;
                if is_safe && condition.exact().is_none() {
                    argument
                } else {
                    condition.choose(argument, self.constant(harmless))
                }
            };
            let conditions = self.conditions.borrow();
            arguments[place] = conditions.iter().rfold(arguments[place], guard);
        }
        arguments
    }
}

/// Whether the constants among an operation's arguments may leave it without a value.
fn may_be_undefined(operation: &Node, arguments: [Expr<'_>; 2]) -> bool {
    let [a, b] = arguments.map(|argument| argument.enclosure().unwrap_or(Interval::ONE));
    let is_a_root = matches!(operation, Node::Primitive(Primitive::Sqrt, _));
    !(a.is_finite() && b.is_finite())
        || is_a_root && a.lo < 0.0
        || enclose_operation(operation, [a, b, a]).is_none_or(|(value, _)| !value.is_finite())
}

impl Expr<'_> {
    /// The truth of `self` > 0, as 1 or 0. That of a constant is decided exactly, if it can be.
    pub fn is_positive(self) -> Self {
        match self.accurate().enclosure() {
            Some(value) if value.lo > 0.0 => self.graph.constant(1.0),
            Some(value) if value.hi <= 0.0 => self.graph.constant(0.0),
            _ => self.graph.insert(Node::Call(Function::Step, [self.id; 3])),
        }
    }

    /// `then` where this truth value is 1, and `otherwise` where it is 0.
    pub fn choose(self, then: Self, otherwise: Self) -> Self {
        match self.exact() {
            Some(0.0) => otherwise,
            Some(_) => then,
            None if then == otherwise => then,
            None => self
                .graph
                .insert(Node::Call(Function::If, [self.id, then.id, otherwise.id])),
        }
    }
}

/// The truth value of a comparison, or `None` if it needs real numbers. With `of_modulus` the left
/// side is |a|, and no kink at a = 0 enters the graph.
pub(super) fn compare<'g>(
    sign: char,
    of_modulus: bool,
    a: Complex<'g>,
    b: Complex<'g>,
) -> Option<Expr<'g>> {
    let not = |truth: Expr<'g>| 1.0 - truth;
    let is_zero = |x: Expr<'g>| not(x.is_positive()) * not((-x).is_positive());
    if of_modulus && (!a.is_real() || "≡≠".contains(sign)) {
        return compare(
            sign,
            false,
            if a.is_real() { a.re.abs() } else { a.abs() }.into(),
            b,
        );
    }
    let sides = if of_modulus {
        vec![a.re, -a.re]
    } else {
        vec![a.re]
    };
    let all = |holds: &dyn Fn(Expr<'g>) -> Expr<'g>| {
        sides.iter().map(|&side| holds(side)).reduce(|p, q| p * q)
    };
    match sign {
        '≡' => Some(is_zero(a.re - b.re) * is_zero(a.im - b.im)),
        '≠' => compare('≡', false, a, b).map(not),
        _ if !(a.is_real() && b.is_real()) => None,
        '<' => all(&|side| (b.re - side).is_positive()),
        '≤' => all(&|side| not((side - b.re).is_positive())),
        '>' => compare('≤', of_modulus, a, b).map(not),
        _ => compare('<', of_modulus, a, b).map(not),
    }
}
