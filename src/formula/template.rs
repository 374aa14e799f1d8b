//! A finished function, free of its graph, that can be applied in another.

use super::graph::{COORDINATES, Expr, Graph};
use super::linear::Vector;
use super::node::{Node, NodeId};
use super::operation::{Function, Primitive};

/// A function from inputs to outputs.
///
/// It keeps the nodes that simplification cut off, so that a proof still sees the pole in
/// `0 * (1/x)`.
#[derive(Clone, Debug)]
pub struct Template {
    pub nodes: Vec<Node>,
    pub outputs: Vec<NodeId>,
}

impl Template {
    /// Freezes the graph that `outputs` live in.
    pub fn new(outputs: Vector<'_>) -> Self {
        Self {
            nodes: outputs.graph.snapshot(),
            outputs: outputs.iter().map(|output| output.id).collect(),
        }
    }

    /// Only what `outputs` depend on. It is for constants, whose domain is no question.
    pub fn pruned(outputs: Vector<'_>) -> Self {
        let ids = outputs.graph.reachable(outputs.iter());
        let renumbered = |id: NodeId| ids.binary_search(&id).expect("an argument is reachable");

        Self {
            nodes: outputs.graph.renumbered(&ids),
            outputs: outputs.iter().map(|output| renumbered(output.id)).collect(),
        }
    }

    /// Builds a function of `inputs` numbers in a graph of its own.
    pub fn build(inputs: usize, function: impl for<'g> FnOnce(Vector<'g>) -> Vector<'g>) -> Self {
        Self::new(function(Vector::inputs(&Graph::default(), 0..inputs)))
    }

    /// For each of its first `count` nodes, whether it depends on an input.
    pub fn varying(&self, count: usize) -> Vec<bool> {
        let mut varies = Vec::new();
        for node in &self.nodes[..count] {
            varies.push(
                matches!(node, Node::Input(_)) || node.arguments().iter().any(|&id| varies[id]),
            );
        }
        varies
    }

    /// The arguments that it reads, rising. The coordinates of a parameter plane are none.
    pub fn inputs_read(&self) -> Vec<usize> {
        let index = |node: &Node| match *node {
            Node::Input(index) if index < COORDINATES => Some(index),
            _ => None,
        };
        let mut indices: Vec<_> = self.nodes.iter().filter_map(index).collect();
        indices.sort_unstable();
        indices
    }

    /// Whether it uses a function that is not analytic wherever it is finite.
    pub fn may_have_kinks(&self) -> bool {
        use Function::{Abs, Atan2, Cbrt, Max, Min, Sign, Step};
        let has_kinks = |node: &Node| {
            matches!(
                node,
                Node::Call(Abs | Atan2 | Cbrt | Max | Min | Sign | Step, _)
                    | Node::Primitive(Primitive::Floor | Primitive::Sqrt, _)
            )
        };
        self.nodes.iter().any(has_kinks)
    }

    /// Whether its value may jump as one of its first so many inputs changes.
    pub fn may_jump(&self, inputs: usize) -> bool {
        let mut varies: Vec<bool> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let is_input = matches!(*node, Node::Input(index) if index < inputs);
            varies.push(is_input || node.arguments().iter().any(|&id| varies[id]));
        }
        let jumps = |node: &Node| {
            matches!(
                node,
                Node::Call(Function::Sign | Function::Step, _)
                    | Node::Primitive(Primitive::Floor, _)
            )
        };
        self.nodes
            .iter()
            .zip(varies)
            .any(|(node, varies)| varies && jumps(node))
    }

    /// Whether it uses a function that has no form in double-doubles.
    pub fn has_special_functions(&self) -> bool {
        let is_special =
            |node: &Node| matches!(node, Node::Call(function, _) if function.is_special());
        self.nodes.iter().any(is_special)
    }

    pub fn apply<'g>(&self, inputs: Vector<'g>) -> Vector<'g> {
        let values = self.apply_to_nodes(inputs);
        self.outputs.iter().map(|&id| values[id]).collect()
    }

    /// The value of each of its nodes.
    pub fn apply_to_nodes<'g>(&self, inputs: Vector<'g>) -> Vec<Expr<'g>> {
        self.apply_with(inputs, |_, _| None)
    }

    /// The same, where `replacement` may give a node another value. It sees those of the nodes before.
    pub fn apply_with<'g>(
        &self,
        inputs: Vector<'g>,
        mut replacement: impl FnMut(NodeId, &[Expr<'g>]) -> Option<Expr<'g>>,
    ) -> Vec<Expr<'g>> {
        let graph = inputs.graph;
        let mut values: Vec<Expr> = Vec::with_capacity(self.nodes.len());
        for (id, node) in self.nodes.iter().enumerate() {
            if let Some(value) = replacement(id, &values) {
                values.push(value);
                continue;
            }
            values.push(match *node {
                Node::Input(index @ COORDINATES..) => graph.coordinate(index - COORDINATES),
                Node::Input(index) => inputs.get(index),
                Node::Primitive(primitive, arguments) => {
                    graph.primitive(primitive, arguments.map(|id| values[id]))
                }
                Node::Call(Function::If, [a, b, c]) => values[a].choose(values[b], values[c]),
                Node::Call(function, [a, b, _]) => graph.call(function, values[a], values[b]),
                Node::Constant(_) | Node::Literal(_) => graph.insert(node.clone()),
            });
        }
        values
    }
}
