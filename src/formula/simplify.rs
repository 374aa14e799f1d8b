//! Rewrites that hold exactly over the reals, applied as each node is made.

use super::graph::{Expr, Graph};
use super::node::Node;
use super::operation::{Function, Primitive};

impl Graph {
    pub(super) fn primitive<'g>(
        &'g self,
        primitive: Primitive,
        [a, b, c]: [Expr<'g>; 3],
    ) -> Expr<'g> {
        let guarded = |places| self.guarded(&Node::Primitive(primitive, [0, 1, 0]), [a, b], places);
        let [a, b, c] = match primitive {
            Primitive::Div => [a, guarded(1..2)[1], c],
            Primitive::Sqrt | Primitive::Floor => [guarded(0..1)[0]; 3],
            _ => [a, b, c],
        };
        if let Some(a) = a.exact()
            && let Some(b) = b.exact()
            && let Some(c) = c.exact()
        {
            let value = primitive.apply(a, b, c);
            if self.rounds || is_exact(primitive, a, b, value) {
                return self.constant(value);
            }
        }
        arithmetic(primitive, a, b)
            .or_else(|| logic(primitive, a, b, c))
            .unwrap_or_else(|| {
                let (a, b) = if primitive == Primitive::Mul && b.id < a.id {
                    (b, a)
                } else {
                    (a, b)
                };
                let c = if primitive.arity() == 3 { c } else { a };
                self.insert(Node::Primitive(primitive, [a.id, b.id, c.id]))
            })
    }

    pub(super) fn call<'g>(&'g self, function: Function, a: Expr<'g>, b: Expr<'g>) -> Expr<'g> {
        use Function::*;
        let guarded = |places| self.guarded(&Node::Call(function, [0, 1, 0]), [a, b], places);
        // In a network, sin(x − y) and sin(y − x) are then computed once.
        if matches!(function, Sin | Cos)
            && let Some(opposite) = self.known_opposite(a).filter(|opposite| opposite.id < a.id)
        {
            let value = self.call(function, opposite, opposite);
            return if function == Sin { -value } else { value };
        }
        let [a, b] = match function {
            Neg | Sin | Cos => [a, b],
            Step => return a.is_positive(),
            _ if function.arity() == 1 => [guarded(0..1)[0]; 2],
            _ => guarded(0..2),
        };
        match (function, a.exact(), negated(a)) {
            (Neg, Some(value), _) => self.constant(0.0 - value),
            (Abs, Some(value), _) => self.constant(value.abs()),
            (Neg, _, Some(inner)) => inner,
            (Sin | Sinh | Tanh | Asinh | Erf | Cbrt | BesselJ(1..), Some(0.0), _)
            | (Log, Some(1.0), _) => self.constant(0.0),
            (Exp | Cos | Cosh | Sech | Erfc | BesselJ(0), Some(0.0), _) => self.constant(1.0),
            _ => self.insert(Node::Call(function, [a.id, b.id, a.id])),
        }
    }
}

/// Whether `value`, the rounded result, is the true one.
fn is_exact(primitive: Primitive, a: f64, b: f64, value: f64) -> bool {
    // In this range the error of a product cannot underflow.
    let moderate = |x: f64| x == 0.0 || (1e-100..1e100).contains(&x.abs());
    let in_range = moderate(a) && moderate(b) && moderate(value);
    match primitive {
        Primitive::Add => in_range && value - a == b && value - b == a,
        Primitive::Sub => in_range && a - value == b && value + b == a,
        Primitive::Mul => in_range && a.mul_add(b, -value) == 0.0,
        Primitive::Div => in_range && value.mul_add(b, -a) == 0.0,
        Primitive::Sqrt => in_range && value.mul_add(value, -a) == 0.0,
        Primitive::MulAdd | Primitive::MulSub | Primitive::NegMulAdd => false,
        _ => true,
    }
}

fn negated(a: Expr<'_>) -> Option<Expr<'_>> {
    match a.graph.nodes.borrow()[a.id] {
        Node::Call(Function::Neg, [inner, ..]) => Some(a.graph.expr(inner)),
        _ => None,
    }
}

/// Drops zeros and ones, and moves negations outward until a sum absorbs them.
fn arithmetic<'g>(primitive: Primitive, a: Expr<'g>, b: Expr<'g>) -> Option<Expr<'g>> {
    use Primitive::*;
    // Dropping a zero would change how a tape's NaNs and signed zeros come out.
    if a.graph.rounds {
        return None;
    }
    Some(match (primitive, a.exact(), b.exact()) {
        (Add, Some(0.0), _) | (Mul, Some(1.0), _) | (Mul, _, Some(0.0)) => b,
        (Add | Sub, _, Some(0.0)) | (Mul | Div, _, Some(1.0)) | (Mul, Some(0.0), _) => a,
        (Sub, Some(0.0), _) | (Mul, Some(-1.0), _) => -b,
        (Mul | Div, _, Some(-1.0)) => -a,
        (Div, _, Some(2.0)) => a * 0.5,
        (Add, ..) if a.id == b.id => a * 2.0,
        _ => match (primitive, negated(a), negated(b)) {
            (Add, _, Some(b)) => a - b,
            (Sub, _, Some(b)) => a + b,
            (Add, Some(a), _) => b - a,
            (Sub, Some(a), _) => -(a + b),
            (Mul | Div, Some(a), _) => -a.binary(primitive, b),
            (Mul | Div, _, Some(b)) => -a.binary(primitive, b),
            _ => return None,
        },
    })
}

fn logic<'g>(primitive: Primitive, a: Expr<'g>, b: Expr<'g>, c: Expr<'g>) -> Option<Expr<'g>> {
    use Primitive::*;
    const ALL: u64 = u64::MAX;
    if !matches!(primitive, And | AndNot | Or | Xor | Select) {
        return None;
    }
    let bits = |x: Expr| x.exact().map(f64::to_bits);
    let inverted = |x: Expr<'g>| match x.graph.nodes.borrow()[x.id] {
        Node::Primitive(Xor, [inner, ones, _]) if bits(x.graph.expr(ones)) == Some(ALL) => {
            Some(x.graph.expr(inner))
        }
        _ => None,
    };
    Some(match (primitive, bits(a), bits(b)) {
        (And, Some(ALL), _) | (And, _, Some(0)) | (Or | Xor | AndNot, Some(0), _) => b,
        (And, _, Some(ALL)) | (And, Some(0), _) | (Or | Xor, _, Some(0)) | (Or, Some(ALL), _) => a,
        (Or, _, Some(ALL)) | (Select, Some(ALL), _) => b,
        (Select, Some(0), _) => c,
        (Select, ..) if b.id == c.id => b,
        (Select, ..) if bits(c) == Some(0) => a.binary(And, b),
        (Select, _, Some(0)) => a.binary(AndNot, c),
        (Select, _, Some(ALL)) => a.binary(Or, c),
        _ => match (primitive, inverted(a), inverted(b)) {
            (Xor, Some(a), _) if bits(b) == Some(ALL) => a,
            (Select, Some(a), _) => a.graph.primitive(Select, [a, c, b]),
            (And, Some(a), _) => a.binary(AndNot, b),
            (And, _, Some(b)) => b.binary(AndNot, a),
            (AndNot, Some(a), _) => a.binary(And, b),
            _ => return None,
        },
    })
}
