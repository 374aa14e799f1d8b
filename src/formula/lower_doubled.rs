//! From exact mathematics to primitives that work in double-doubles.

use rustc_hash::FxHashMap;

use super::double_double::DoubleDouble;
use super::double_functions::call;
use super::graph::{Expr, Graph, Mask};
use super::linear::Vector;
use super::lower::expand;
use super::node::{Node, NodeId};
use super::operation::Primitive;

/// For each column that holds a double-double, the column of its low part.
pub type LowColumns = FxHashMap<usize, usize>;

#[derive(Clone, Copy)]
struct Lowered<'g> {
    value: DoubleDouble<'g>,
    /// Whether it comes from a value that was [rounded](Expr::rounded).
    is_rounded: bool,
}

/// Copies `values` into the rounding graph `target`.
pub(super) fn lower_doubled<'t>(
    values: Vector<'_>,
    lows: &LowColumns,
    target: &'t Graph,
) -> Vec<DoubleDouble<'t>> {
    let source = values.graph;
    let mut lowered: FxHashMap<NodeId, Lowered> = FxHashMap::default();
    let precise = |value| Lowered {
        value,
        is_rounded: false,
    };
    let rounded = |value: Expr<'t>| Lowered {
        value: value.into(),
        is_rounded: true,
    };
    for id in source.reachable(values.iter()) {
        let node = source.node(id);
        let is_rounded = node.arguments().iter().any(|id| lowered[id].is_rounded);
        let whole = |ids: [NodeId; 3]| ids.map(|id| lowered[&id].value);
        let high = |ids| whole(ids).map(|value| value.high);
        let value = match node {
            Node::Input(column) => precise(DoubleDouble {
                high: target.input(column),
                low: lows
                    .get(&column)
                    .map_or(target.constant(0.0), |&low| target.input(low)),
            }),
            Node::Constant(bits) => precise(target.bits(bits).into()),
            Node::Literal(literal) => precise(DoubleDouble::constant(
                target,
                [literal.nearest(), literal.remainder()],
            )),
            Node::Call(function, ids) => {
                let value = (!is_rounded).then(|| call(function, whole(ids))).flatten();
                value.map_or_else(|| rounded(expand(function, high(ids))), precise)
            }
            Node::Primitive(Primitive::Or, [a, b, _]) if a == b => rounded(lowered[&a].value.high),
            Node::Primitive(
                relation @ (Primitive::Less | Primitive::LessEqual | Primitive::Equal),
                ids,
            ) => {
                let [a, b, _] = whole(ids);
                let is_plain = is_rounded || a.low.is_zero() && b.low.is_zero();
                precise(
                    if is_plain {
                        a.high.binary(relation, b.high)
                    } else {
                        a.compare(relation, b).0
                    }
                    .into(),
                )
            }
            Node::Primitive(primitive, ids) if is_rounded => {
                rounded(target.primitive(primitive, high(ids)))
            }
            Node::Primitive(primitive, ids) => precise(apply(primitive, whole(ids))),
        };
        lowered.insert(id, value);
    }
    values
        .iter()
        .map(|value| lowered[&value.id].value)
        .collect()
}

fn apply<'g>(primitive: Primitive, [a, b, c]: [DoubleDouble<'g>; 3]) -> DoubleDouble<'g> {
    let on_bits = || a.high.graph.primitive(primitive, [a.high, b.high, c.high]);
    match primitive {
        Primitive::Add => a + b,
        Primitive::Sub => a - b,
        Primitive::Mul => a * b,
        Primitive::Div => a / b,
        Primitive::Sqrt => a.sqrt(),
        Primitive::Floor => a.floor(),
        Primitive::Lesser => a.if_else(a.compare(Primitive::Less, b), b),
        Primitive::Greater => a.if_else(b.compare(Primitive::Less, a), b),
        Primitive::MulAdd => a * b + c,
        Primitive::MulSub => a * b - c,
        Primitive::NegMulAdd => c - a * b,
        Primitive::Select => b.if_else(Mask(a.high), c),
        // Either may be the mask, whose low part is zero.
        Primitive::And => {
            let [first, second] =
                [(a, b), (b, a)].map(|(mask, value)| mask.high.binary(primitive, value.low));
            DoubleDouble {
                high: on_bits(),
                low: first.binary(Primitive::Or, second),
            }
        }
        Primitive::AndNot => b.map(|part| a.high.binary(primitive, part)),
        _ => on_bits().into(),
    }
}

impl Expr<'_> {
    /// Its high and its low part, if it depends on no input.
    pub fn double_double(self) -> Option<[f64; 2]> {
        let graph = Graph::rounding();
        let value = lower_doubled([self].into_iter().collect(), &LowColumns::default(), &graph)[0];
        Some([value.high.exact()?, value.low.exact()?])
    }
}
