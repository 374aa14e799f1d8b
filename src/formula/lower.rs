//! From exact mathematics to floating-point primitives: rounds literals, fuses, expands functions.

use rustc_hash::FxHashMap;

use super::complex::Complex;
use super::elementary::{abs, hyperbolic, negate, sin_cos, times_sign};
use super::graph::{Expr, Graph};
use super::linear::Vector;
use super::node::{Node, NodeId};
use super::operation::{Function, Holomorphic, Primitive};
use super::{bessel, complex_special, elementary, special};

/// Copies `values` into the rounding graph `target`.
pub(super) fn lower<'t>(values: Vector<'_>, target: &'t Graph) -> Vector<'t> {
    lower_at(values, target, &|index| target.input(index))
}

/// The same, with a value of `target` for each input.
fn lower_at<'t>(
    values: Vector<'_>,
    target: &'t Graph,
    input: &dyn Fn(usize) -> Expr<'t>,
) -> Vector<'t> {
    let source = values.graph;
    let mut lowered: FxHashMap<NodeId, Expr> = FxHashMap::default();
    for id in source.reachable(values.iter()) {
        let factors = |term: NodeId| match source.node(term) {
            Node::Primitive(Primitive::Mul, [a, b, _]) if lowered[&term].exact().is_none() => {
                Some((lowered[&a], lowered[&b]))
            }
            _ => None,
        };
        let value = match source.node(id) {
            Node::Input(index) => input(index),
            Node::Constant(bits) => target.bits(bits),
            Node::Literal(literal) => target.constant(literal.nearest()),
            Node::Call(function, arguments) => expand(function, arguments.map(|id| lowered[&id])),
            Node::Primitive(Primitive::Or, [a, b, _]) if a == b => lowered[&a],
            // Fusing depends on the node alone, so a formula rounds alike in every tape.
            Node::Primitive(primitive, ids) => {
                let [a, b, c] = ids.map(|id| lowered[&id]);
                let (primitive, arguments) = match (primitive, factors(ids[0]), factors(ids[1])) {
                    (Primitive::Add, _, Some((p, q))) => (Primitive::MulAdd, [p, q, a]),
                    (Primitive::Sub, _, Some((p, q))) => (Primitive::NegMulAdd, [p, q, a]),
                    (Primitive::Add, Some((p, q)), _) => (Primitive::MulAdd, [p, q, b]),
                    (Primitive::Sub, Some((p, q)), _) => (Primitive::MulSub, [p, q, b]),
                    // A processor has more adders to spare than multipliers.
                    (Primitive::Mul, ..) if a.exact() == Some(2.0) => (Primitive::Add, [b; 3]),
                    (Primitive::Mul, ..) if b.exact() == Some(2.0) => (Primitive::Add, [a; 3]),
                    _ => (primitive, [a, b, c]),
                };
                target.primitive(primitive, arguments)
            }
        };
        lowered.insert(id, value);
    }
    values.iter().map(|value| lowered[&value.id]).collect()
}

pub(super) fn expand<'g>(function: Function, [a, b, c]: [Expr<'g>; 3]) -> Expr<'g> {
    match function {
        Function::Neg => negate(a),
        Function::Abs => abs(a),
        Function::Sign => a.gt(0.0).select(1.0, a.lt(0.0).select(-1.0, abs(a))),
        Function::Min => a.equals(a).select(a.at_most(b), a),
        Function::Max => a.equals(a).select(a.at_least(b), a),
        Function::Exp => elementary::exp(a),
        Function::Log => elementary::log(a),
        Function::Sin => sin_cos(a).0,
        Function::Cos => sin_cos(a).1,
        Function::Sinh => times_sign(hyperbolic(a).0, a),
        Function::Cosh => hyperbolic(a).1,
        Function::Sech => 1.0 / hyperbolic(a).1,
        Function::Tanh => {
            let (sinh, cosh) = hyperbolic(a);
            times_sign(abs(a).gt(20.0).select(1.0, sinh / cosh), a)
        }
        Function::Atan2 => elementary::atan2(a, b),
        Function::Power => {
            sign_of_power(a, b)
                * b.equals(0.0)
                    .select(1.0, elementary::exp(b * elementary::log(abs(a))))
        }
        Function::Cbrt => special::cbrt(a),
        Function::Asinh => special::asinh(a),
        Function::Erf => special::erf(a),
        Function::Erfc => special::erfc(a),
        Function::Gamma => special::gamma(a),
        Function::Polygamma(order) => special::polygamma(order, a),
        Function::BesselJ(order) => bessel::first_kind(order, a),
        Function::BesselY(order) => bessel::second_kind(order, a),
        Function::RealPart(function) => expand_holomorphic(function, [a, b]).get(0),
        Function::ImaginaryPart(function) => expand_holomorphic(function, [a, b]).get(1),
        // A condition that is undefined leaves the value undefined.
        Function::Step => a.gt(0.0).select(1.0, a.le(0.0).select(0.0, a)),
        Function::If => a.equals(1.0).select(b, a.equals(0.0).select(c, a)),
    }
}

/// Its algorithm is written in real functions, which are expanded in turn.
fn expand_holomorphic(function: Holomorphic, parts: [Expr<'_>; 2]) -> Vector<'_> {
    let graph = Graph::default();
    let z = Complex::from_parts(Vector::inputs(&graph, 0..2));
    lower_at(
        complex_special::value(function, z).parts(2),
        parts[0].graph,
        &|index| parts[index],
    )
}

/// ±1, or NaN if the base is negative and the exponent no integer.
pub(super) fn sign_of_power<'g>(base: Expr<'g>, exponent: Expr<'g>) -> Expr<'g> {
    let parity = exponent - 2.0 * (0.5 * exponent).floor();
    let of_negative = parity
        .equals(0.0)
        .select(1.0, parity.equals(1.0).select(-1.0, f64::NAN));
    base.ge(0.0)
        .select(1.0, base.lt(0.0).select(of_negative, base))
}

impl Expr<'_> {
    /// The value in floating point, if it depends on no input.
    pub fn approximate(self) -> Option<f64> {
        lower([self].into_iter().collect(), &Graph::rounding())
            .get(0)
            .exact()
    }
}
