//! From exact mathematics to floating-point primitives: rounds literals, fuses, expands functions.

use rustc_hash::FxHashMap;

use super::elementary;
use super::graph::{Expr, Graph, Node, NodeId};
use super::linear::Vector;
use super::operation::Primitive;

/// Copies `values` into the rounding graph `target`.
pub(super) fn lower<'t>(values: Vector<'_>, target: &'t Graph) -> Vector<'t> {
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
            Node::Input(index) => target.input(index),
            Node::Constant(bits) => target.bits(bits),
            Node::Literal(literal) => target.constant(literal.nearest()),
            Node::Call(function, [a, b, _]) => {
                elementary::expand(function, lowered[&a], lowered[&b])
            }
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

impl Expr<'_> {
    /// The value in floating point, if it depends on no input.
    pub fn approximate(self) -> Option<f64> {
        lower([self].into_iter().collect(), &Graph::rounding())
            .get(0)
            .exact()
    }
}
