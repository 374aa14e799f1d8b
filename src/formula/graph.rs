//! The expression graph: equal subexpressions are one node, and arguments precede their users.

use std::cell::{Cell, OnceCell, RefCell};

use rustc_hash::FxHashMap;

use super::node::{Literal, Node, NodeId};
use super::operation::Primitive;
use crate::interval::Interval;

/// The inputs from here on are coordinates in a space of parameters, such as the two of a plane. They
/// are no function's arguments.
pub(super) const COORDINATES: usize = usize::MAX / 2;

/// An arena of nodes, built through the operators of [`Expr`].
#[derive(Default)]
pub struct Graph {
    pub(super) nodes: RefCell<Vec<Node>>,
    ids: RefCell<FxHashMap<Node, NodeId>>,
    /// The entries of vectors and matrices, kept here so that those are `Copy`.
    pub(super) entries: RefCell<Vec<NodeId>>,
    /// Whether constants are folded even where that rounds. Proofs never read such a graph.
    pub(super) rounds: bool,
    /// What stands for the coordinates of a parameter plane, once that is known.
    coordinates: OnceCell<Vec<NodeId>>,
    pub(super) constants: Constants,
    /// The conditions of the branches of `if` that are being read, from the outermost.
    pub(super) conditions: RefCell<Vec<NodeId>>,
}

impl Graph {
    pub(super) fn rounding() -> Self {
        Self {
            rounds: true,
            ..Self::default()
        }
    }

    pub fn input(&self, index: usize) -> Expr<'_> {
        self.insert(Node::Input(index))
    }

    /// A coordinate of the pixel in a parameter plane. It passes through templates until it is
    /// bound.
    pub fn coordinate(&self, axis: usize) -> Expr<'_> {
        self.coordinates.get().map_or_else(
            || self.input(COORDINATES + axis),
            |ids| self.expr(ids[axis]),
        )
    }

    /// Comes before any template is applied.
    pub fn bind_coordinates<'g>(&'g self, values: impl IntoIterator<Item = Expr<'g>>) {
        self.coordinates
            .get_or_init(|| values.into_iter().map(|value| value.id).collect());
    }

    pub fn constant(&self, value: f64) -> Expr<'_> {
        self.bits(value.to_bits())
    }

    pub fn bits(&self, bits: u64) -> Expr<'_> {
        self.insert(Node::Constant(bits))
    }

    pub fn truth(&self, holds: bool) -> Mask<'_> {
        Mask(self.bits(if holds { u64::MAX } else { 0 }))
    }

    /// The number that `text` spells: a decimal, `pi` or `e`.
    pub fn number(&self, text: &str) -> Expr<'_> {
        let literal = Literal::typed(text);
        if spells_exactly(text, literal.nearest()) {
            self.constant(literal.nearest())
        } else {
            self.insert(Node::Literal(literal))
        }
    }

    pub fn fraction(&self, value: &num_rational::BigRational) -> Expr<'_> {
        self.insert(Node::Literal(Literal::fraction(value.clone())))
    }

    /// A number of which only these bounds are known.
    pub fn within(&self, bounds: Interval) -> Expr<'_> {
        if bounds.lo == bounds.hi {
            self.constant(bounds.lo)
        } else {
            self.insert(Node::Literal(Literal::bounded(bounds)))
        }
    }

    pub(super) fn insert(&self, node: Node) -> Expr<'_> {
        let id = *self
            .ids
            .borrow_mut()
            .entry(node)
            .or_insert_with_key(|node| {
                let mut nodes = self.nodes.borrow_mut();
                nodes.push(node.clone());
                nodes.len() - 1
            });
        self.expr(id)
    }

    /// Of a difference a − b, the node b − a if there is one.
    pub(super) fn known_opposite(&self, difference: Expr<'_>) -> Option<Expr<'_>> {
        let Node::Primitive(Primitive::Sub, [a, b, _]) = self.node(difference.id) else {
            return None;
        };
        self.ids
            .borrow()
            .get(&Node::Primitive(Primitive::Sub, [b, a, b]))
            .map(|&id| self.expr(id))
    }

    pub(super) fn expr(&self, id: NodeId) -> Expr<'_> {
        Expr { graph: self, id }
    }

    pub(super) fn node(&self, id: NodeId) -> Node {
        self.nodes.borrow()[id].clone()
    }

    pub(super) fn snapshot(&self) -> Vec<Node> {
        self.nodes.borrow().clone()
    }

    /// Whether any operation reads this node, even one that simplification has cut off.
    pub fn is_read(&self, value: Expr<'_>) -> bool {
        self.nodes
            .borrow()
            .iter()
            .any(|node| node.arguments().contains(&value.id))
    }

    pub fn size(&self) -> usize {
        self.nodes.borrow().len()
    }

    /// These nodes, which must include their arguments, numbered afresh in their order.
    pub(super) fn renumbered(&self, ids: &[NodeId]) -> Vec<Node> {
        let renumbered = |id: NodeId| ids.binary_search(&id).expect("an argument is among them");
        let node = |&id: &NodeId| match self.node(id) {
            Node::Primitive(primitive, arguments) => {
                Node::Primitive(primitive, arguments.map(renumbered))
            }
            Node::Call(function, arguments) => Node::Call(function, arguments.map(renumbered)),
            leaf => leaf,
        };
        ids.iter().map(node).collect()
    }

    /// The nodes that `roots` depend on, each after its arguments.
    pub(super) fn reachable<'g>(
        &'g self,
        roots: impl IntoIterator<Item = Expr<'g>>,
    ) -> Vec<NodeId> {
        let nodes = self.nodes.borrow();
        let mut seen = rustc_hash::FxHashSet::default();
        let mut pending: Vec<_> = roots.into_iter().map(|root| root.id).collect();
        while let Some(id) = pending.pop() {
            if seen.insert(id) {
                pending.extend(nodes[id].arguments());
            }
        }
        let mut ids: Vec<_> = seen.into_iter().collect();
        ids.sort_unstable();
        ids
    }
}

/// Whether the decimal `text` equals `value`, its nearest double.
fn spells_exactly(text: &str, value: f64) -> bool {
    fn significant_digits(text: &str) -> String {
        let mantissa = text.split(['e', 'E']).next().unwrap_or(text);
        mantissa.replace('.', "").trim_matches('0').to_owned()
    }
    // No double has more than 767 significant digits, so this expansion is exact.
    significant_digits(text) == significant_digits(&format!("{value:.767e}"))
}

/// A real-valued expression.
#[derive(Clone, Copy)]
pub struct Expr<'g> {
    pub graph: &'g Graph,
    pub(super) id: NodeId,
}

/// A condition that holds in some lanes.
#[derive(Clone, Copy, PartialEq)]
pub struct Mask<'g>(pub Expr<'g>);

/// What a graph remembers of its constants.
#[derive(Default)]
pub(super) struct Constants {
    /// For each node so far: `None` if it depends on an input.
    pub(super) enclosures: RefCell<Vec<Option<Interval>>>,
    pub(super) accurate: RefCell<FxHashMap<NodeId, NodeId>>,
    pub(super) work: Cell<usize>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_dyadic_decimals_are_exact() {
        let graph = Graph::default();
        for text in ["0", "0.0e5", "2", "1200", "0.125", "1e22", ".5E1"] {
            assert_eq!(graph.number(text).exact(), text.parse().ok(), "{text}");
        }
        for text in ["0.1", "1e23", "1e-400", "1.00000000000000000001", "pi", "e"] {
            assert_eq!(graph.number(text).exact(), None, "{text}");
        }
    }
}
